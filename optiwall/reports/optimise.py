"""The report of `optimise`. The terminal shows its answer and warnings, and the rest on request."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from optiwall.building.field_ratings import FIELD_RATINGS, as_printed
from optiwall.models.method import UNTESTED
from optiwall.reports.bills import bill_table, order_table, price_notes
from optiwall.reports.document import (
    Figure,
    Report,
    ReportTable,
    build_report,
    counted,
    frame_table,
    listed,
)
from optiwall.reports.flanking import (
    building_figures,
    building_notes,
    building_tables,
    flanking_method,
)
from optiwall.reports.method_notes import LABORATORY_NOTE, error_sentence, method_paragraphs
from optiwall.reports.search_answer import (
    answer_paragraphs,
    field_target,
    named,
    price_move_sentence,
)
from optiwall.search.aims import AIMS
from optiwall.search.answer import SearchResult
from optiwall.search.design import Design
from optiwall.walls.carbon import carbon_notes
from optiwall.walls.descriptions import outline

FRONT_SHOWN_BELOW_DB = 3
THICK_MM = 160.0  # past the usual partition of 100 mm studs and two boards a side


def _roles(result: SearchResult) -> dict[str, Design]:
    """Each wall of the answer once, the one to build first."""
    roles = {"safe": result.safe, "best": result.best, "symmetric": result.symmetric}
    distinct: dict[str, Design] = {}
    for role, design in (
        roles | {"reachable": result.near_ceiling or result.best_reachable}
    ).items():
        if design and design not in distinct.values():
            distinct[role] = design
    return distinct


def _coverage(result: SearchResult) -> str:
    steps = listed([f"{name} in steps of {step:g}" for name, step in result.steps.items()])
    space = f"in the market {result.market}" + f" ({steps})" * bool(steps)
    if result.proved_optimal and result.space_size == 1:
        return f"The study holds only one buildable wall {space}."
    if result.proved_optimal:
        proof = "Proved optimal: all" if result.best else "All"
        return f"{proof} {result.space_size:,} buildable walls {space} were covered."
    if result.interrupted:
        return (
            f"Interrupted after {counted(result.trials, 'trial')}, so not proved optimal. With"
            " --storage, the same command resumes."
        )
    return (
        f"Not proved optimal: {counted(result.trials, 'trial')} sampled up to"
        f" {result.space_size:,} walls {space}."
    )


def _comparisons(result: SearchResult) -> list[ReportTable]:
    aim = AIMS[result.minimise]
    names = dict.fromkeys(map(as_printed, result.targets), "g")
    figures = {"Cost": ".2f", "Chance, %": ".0f", "kg CO₂e": ".1f", "mm": ".0f"}
    figures |= {"kg/m²": ".1f"} if result.minimise == "mass" else {}

    def cells(design: Design) -> list[object]:
        chance = design.pass_chance and int(100 * min(design.pass_chance, 0.99) + 1e-9)
        values = [design.cost, chance, design.carbon_kg_m2, design.thickness_mm, design.mass_kg_m2]
        return [*design.achieved.values(), *values[: len(figures)]]

    def wall(design: Design) -> str:
        doubt = " (less certain)" * any(UNTESTED in text for text in design.warnings)
        doubt = " (unvalidated)" if design.margin_db is None else doubt
        return outline(design.wall) + doubt + " (apparent R′)" * design.apparent

    def value(design: Design) -> float:
        return getattr(design, aim.attribute)

    passing = sorted(filter(None, result.by_framing.values()), key=value)
    failing = [name for name, design in result.by_framing.items() if design is None]
    top = min([0, *(design.headroom_db for design in result.front[-1:])])
    front = [
        [*cells(design), value(design) - value(before) if before else None, wall(design)]
        for before, design in pairwise([None, *result.front])
        if design and design.headroom_db >= top - FRONT_SHOWN_BELOW_DB
    ]
    return [
        ReportTable(
            "by_framing",
            f"The {aim.superlative} of each framing",
            names | figures | {"Side a | framing, studs@spacing, fill | side b": ""},
            [[*cells(design), wall(design)] for design in passing],
            f"No wall passes with framing {listed(failing)}." if failing else "",
        ),
        ReportTable(
            "front",
            "What the next decibel costs",
            names | figures | {"Extra": "+.2f", "Wall": ""},
            front,
            f"Extra: the step in {result.minimise}. Chance: of meeting the target.",
        ),
    ]


def _tables(result: SearchResult) -> list[ReportTable]:
    roles, market = _roles(result), result.search.market
    tables = []
    if result.best:
        role, design = next(iter(roles.items()))
        size = design.work.column("width_m")[0], design.work.column("height_m")[0]
        tables.append(
            order_table(
                "order", f"To order for the {role} wall", result.order, size, market, result.waste
            )
        )
        tables += [
            bill_table(
                f"bill_{role}",
                f"Bill of materials, {role}",
                each.bill,
                result.currency,
                market=market,
            )
            for role, each in roles.items()
            if each.bill
        ]
    return [replace(table, in_terminal=False) for table in tables + _comparisons(result)]


def _figures(result: SearchResult) -> Iterator[Figure]:
    from optiwall.reports.figures.front import carbon_figure, front_figure
    from optiwall.reports.figures.section import section_figure
    from optiwall.reports.figures.spectra import predicted_figure

    roles, name = _roles(result), field_target(result)
    subjects = {role: f"The {role.replace('reachable', 'best reachable')} wall" for role in roles}
    for number, (role, design) in enumerate(roles.items()):
        yield section_figure(f"section_{role}", subjects[role], design.predicted.walls, 0)
        if number == 0:  # what bears on the choice comes before the other walls
            if design.building and name in design.building.ratings:
                yield from building_figures(design.building, name, target=result.targets.get(name))
            yield front_figure(result)
            yield from carbon_figure(result)
    for role, design in roles.items():
        if role != "symmetric":
            yield from predicted_figure(f"spectrum_{role}", subjects[role], design.predicted, 0)


def _notes(result: SearchResult) -> tuple[list[str], list[str]]:
    """Those that must be seen, and the background."""
    roles, options = _roles(result), result.search.options
    shown = [*roles.values(), *filter(None, result.by_framing.values()), *result.front]
    notes = [_coverage(result), *([result.code.sentence] if result.code else []), *result.notes]
    warned: dict[str, list[str]] = {}
    for role, design in roles.items():
        for text in design.warnings:
            warned.setdefault(text, []).append(role)
    notes += [f"{listed(who).capitalize()}: {text}" for text, who in warned.items()]
    if result.safe and set(result.search.wall_ratings) - {"Rw", "STC"}:
        notes.append(
            "The margin was measured on Rw and STC. Ratings that weigh low frequencies more are"
            " less certain."
        )
    if len({design.apparent for design in shown}) > 1 and set(result.targets) - set(FIELD_RATINGS):
        notes.append(
            "As you asked, apparent R′ and laboratory R are ranked together. They do not measure"
            " the same thing."
        )
    notes += price_notes(
        result.search.catalogue, [line for design in shown for line in design.bill]
    )
    notes += price_move_sentence(result)
    is_unpriced = not (
        result.search.catalogue.floor_price or options.max_thickness_mm or options.existing
    )
    if (
        result.safe
        and result.minimise == "cost"
        and is_unpriced
        and result.safe.thickness_mm > THICK_MM
    ):
        notes.append("Floor space is taken as free. For a thinner wall, set --max-thickness-mm.")
    if not result.search.rooms and any(not design.apparent for design in roles.values()):
        notes.append(LABORATORY_NOTE)
    notes.append(result.search.height_rule.sentence())

    background = [
        error_sentence(d.predicted.method(0)) for d in roles.values() if d.margin_db is not None
    ]
    for role, design in list(roles.items())[:1]:
        background.append(
            f"The evidence for the {role} wall: {counted(design.evidence['walls'], 'tested wall')}"
            f" of its kind, from {counted(design.evidence['publishers'], 'publisher')}."
        )
        background += carbon_notes(design.work, 0) if design.bill else []
        if design.stored_carbon_kg_m2:
            background.append(
                f"Apart from that, it stores {design.stored_carbon_kg_m2:.1f} kg CO₂/m²."
            )
        if options.openings:
            area = design.work.column("width_m")[0] * design.work.column("height_m")[0]
            notes.append(
                f"Openings are combined by their single-number ratings, in a wall of {area:g} m²."
                " Their cost is left out."
            )
    return notes, background


@build_report.register
def search_report(result: SearchResult, for_page: bool = True) -> Report:
    roles, name = _roles(result), field_target(result)
    shown = [*roles.values(), *filter(None, result.by_framing.values()), *result.front]
    (notes, background), tables = _notes(result), _tables(result)
    method = method_paragraphs(design.predicted.method(0) for design in shown)
    building = next((design.building for design in roles.values()), None)
    if building and name in building.ratings:
        shares, *paths = building_tables(building, name)
        tables = [replace(shares, in_terminal=False), *tables, *paths]
        *assumed, model_error = building_notes(building, name)
        notes[1:1] = assumed
        background.append(model_error)
        method.append(flanking_method(building))
    return Report(
        f"The {AIMS[result.minimise].superlative} wall",
        answer_paragraphs(result),
        tables + ([frame_table("walls", result.to_frame())] if for_page else []),
        notes,
        list(dict.fromkeys(method)),
        lambda: _figures(result),
        result.search.options.seed if result.sampled else None,
        background,
        main_figure="cost_against_rating",
        main_table="by_framing",
    )


@build_report.register
def design_report(design: Design, for_page: bool = True) -> Report:
    """One wall of a search's answer, on its own."""
    catalogue, predicted = design.work.catalogue, design.predicted
    achieved = listed(
        [f"{named(name, design)} {value:g}" for name, value in design.achieved.items()]
    )

    def figures() -> Iterator[Figure]:
        from optiwall.reports.figures.section import section_figure
        from optiwall.reports.figures.spectra import predicted_figure

        yield section_figure("section", "The wall", predicted.walls, 0)
        yield from predicted_figure("spectrum", "The wall", predicted, 0)

    return Report(
        "A wall",
        [
            f"{achieved} at {design.cost:.2f} {catalogue.currency}/m²: {outline(design.wall)}",
            design.description,
        ],
        [bill_table("bill", "Bill of materials", design.bill, catalogue.currency)],
        [*design.warnings, *price_notes(catalogue, design.bill)],
        method_paragraphs([predicted.method(0)]),
        figures,
    )
