"""The report of `optimise`."""

from itertools import pairwise

from optiwall.models.method import UNTESTED
from optiwall.reports.bills import bill_table, price_notes
from optiwall.reports.document import Figure, Report, Table, counted, frame_table, listed
from optiwall.reports.method_notes import LABORATORY_NOTE, error_sentence, method_paragraphs
from optiwall.search.answer import SearchResult
from optiwall.search.design import Design
from optiwall.walls.descriptions import outline

FRONT_SHOWN_BELOW_DB = 3
NOT_CHECKED = "Fire resistance and structural strength are not checked."


def _named(name: str, design: Design | None) -> str:
    return name.replace("Rw", "R′w") if design and design.apparent else name


def _facts(result: SearchResult, design: Design) -> str:
    achieved = listed(
        [f"{_named(name, design)} {value:g}" for name, value in design.achieved.items()]
    )
    if result._brief.spec.openings:
        achieved += (
            f" with its openings (the wall alone: {_named('Rw', design)} {design.Rw or 0:g})"
        )
    return (
        f"{design.description} Predicted {achieved} by {design.method};"
        f" {design.thickness_mm:g} mm thick, {design.mass_kg_m2:.0f} kg/m²."
    )


def _answer(result: SearchResult) -> list[str]:
    best, safe, money = result.best, result.safe, f"{result.currency}/m²"
    wanted = listed([f"{_named(name, best)} {value:g}" for name, value in result.targets.items()])
    if best is None:
        lines = [
            f"No wall {'found so far' if result.interrupted else 'in this space'} meets {wanted}."
        ]
        if reached := result.best_reachable:
            lines.append(
                f"Best reachable, at {reached.cost:.2f} {money}: {_facts(result, reached)}"
            )
        elif not result.interrupted:
            lines.append("No wall is even within the limits.")
        return lines + result.binding_limits
    found = "" if result.proved_optimal else " found so far" if result.interrupted else " found"
    prices = " at illustrative prices" * all(line.illustrative for line in best.bill)
    lines = [f"The cheapest wall{found} for {wanted} costs {best.cost:.2f} {money}{prices}"]
    lines.append(f"Best: {_facts(result, best)}")
    if safe is None:
        lines[0] += "."
        cause = (
            "its method is unvalidated"
            if best.margin_db is None
            else f"none was found that passes with {best.margin_db:g} dB in hand"
        )
        lines.append(f"No wall is offered as safe: {cause}.")
    elif safe == best:
        lines[0] += f", and it passes with the model's {safe.margin_db:g} dB margin too."
    else:
        lines[0] += f"; with the model's {safe.margin_db:g} dB margin, {safe.cost:.2f}."
        lines.append(f"Safe: {_facts(result, safe)}")
    return lines


def _superseded(result: SearchResult) -> list[str]:
    if not (old := result.superseded):
        return []
    answer = "It had found no wall that passes"
    if old.wall:
        answer = f"Its best wall was {outline(old.wall)}, at {old.cost:.2f} {result.currency}/m²"
    return [
        f"Superseded: optiwall {old.version} stored this search, and the built-in models or"
        f" figures have changed since. {answer}. Its trials are kept, and the answer above comes"
        " from a fresh search beside them."
    ]


def _coverage(result: SearchResult) -> str:
    steps = listed([f"{name} in steps of {step:g}" for name, step in result.steps.items()])
    steps = f" ({steps})" if steps else ""
    if result.proved_optimal:
        proof = "Proved optimal: all" if result.best else "All"
        return f"{proof} {result.space_size:,} buildable walls of the space were covered{steps}."
    if result.interrupted:
        return (
            f"Interrupted after {counted(result.trials, 'trial')}, so not proved optimal. With"
            " --storage, the same command resumes."
        )
    return (
        f"Not proved optimal: {counted(result.trials, 'trial')} sampled a space of up to"
        f" {result.space_size:,} walls{steps}."
    )


def _tables(result: SearchResult) -> list[Table]:
    names = dict.fromkeys(result.targets, "g")

    def cells(design: Design) -> list[object]:
        doubt = " (less certain)" * any(UNTESTED in text for text in design.warnings)
        doubt = " (unvalidated)" if design.margin_db is None else doubt
        return [
            design.thickness_mm,
            outline(design.wall) + doubt + " (apparent R′)" * design.apparent,
        ]

    passing = sorted((d for d in result.by_framing.values() if d), key=lambda design: design.cost)
    failing = [name for name, design in result.by_framing.items() if design is None]
    by_framing = Table(
        "by_framing",
        "The cheapest of each framing",
        {**names, "Cost": ".2f", "mm": ".0f", "Side a | framing, studs@spacing, fill | side b": ""},
        [[*design.achieved.values(), design.cost, *cells(design)] for design in passing],
        f"No wall passes with framing {listed(failing)}." if failing else "",
    )
    top = min([0, *(design.headroom_db for design in result.front[-1:])])
    front = [
        [
            *design.achieved.values(),
            design.cost,
            design.cost - before.cost if before else None,
            *cells(design),
        ]
        for before, design in pairwise([None, *result.front])
        if design and design.headroom_db >= top - FRONT_SHOWN_BELOW_DB
    ]
    columns = {**names, "Cost": ".2f", "Extra": "+.2f", "mm": ".0f", "Wall": ""}
    bills = [
        bill_table(f"bill_{role}", f"Bill of materials, {role}", design.bill, result.currency)
        for role, design in _roles(result).items()
        if result.best
    ]
    return [*bills, by_framing, Table("front", "What the next decibel costs", columns, front)]


def _roles(result: SearchResult) -> dict[str, Design]:
    roles = {"best": result.best, "safe": None if result.safe == result.best else result.safe}
    return {role: d for role, d in (roles | {"reachable": result.best_reachable}).items() if d}


def _figures(result: SearchResult) -> list[Figure]:
    from optiwall.reports.figures.front import front_figure
    from optiwall.reports.figures.section import section_figure
    from optiwall.reports.figures.spectra import predicted_figure

    sections, spectra = [], []
    for role, design in _roles(result).items():
        subject = f"The {role.replace('reachable', 'best reachable')} wall"
        sections.append(section_figure(f"section_{role}", subject, design._predicted.walls, 0))
        spectra += predicted_figure(f"spectrum_{role}", subject, design._predicted, 0)
    return [*sections, *([front_figure(result)] if result.front else []), *spectra]


def search_report(result: SearchResult, for_page: bool = True) -> Report:
    roles, spec = _roles(result), result._brief.spec
    shown = [*roles.values(), *filter(None, result.by_framing.values()), *result.front]
    notes = [_coverage(result), *result.notes]
    notes += [f"{role.capitalize()}: {text}" for role, d in roles.items() for text in d.warnings]
    notes += [
        error_sentence(d._predicted.method(0)) for d in roles.values() if d.margin_db is not None
    ]
    if result.safe and set(result.targets) - {"Rw", "STC"}:
        notes.append(
            "The margin was measured on Rw and STC. Ratings that weigh low frequencies more are"
            " less certain."
        )
    if spec.openings and shown:
        area = shown[0]._predicted.walls.column("width_m") * shown[0]._predicted.walls.column(
            "height_m"
        )
        notes.append(
            f"Openings are combined by their single-number ratings, in a wall of {area[0]:g} m²."
            " Their cost is left out."
        )
    if len({design.apparent for design in shown}) > 1:
        notes.append(
            "As you asked, apparent R′ and laboratory R are ranked together. They do not measure"
            " the same thing."
        )
    notes += price_notes(
        result._brief.catalogue, [line for design in shown for line in design.bill]
    )
    notes += [LABORATORY_NOTE] * any(not design.apparent for design in roles.values())
    method = method_paragraphs(design._predicted.method(0) for design in shown)
    walls = [frame_table("walls", result.to_frame())] if for_page else []
    return Report(
        "The cheapest wall",
        _answer(result) + _superseded(result),
        _tables(result) + walls,
        [*notes, NOT_CHECKED],
        method,
        lambda: _figures(result),
        spec.seed,
    )
