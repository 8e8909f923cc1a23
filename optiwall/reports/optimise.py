"""The report of `optimise`. The terminal shows its answer and warnings, and the rest on request."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from optiwall.acoustics.ratings import FIELD_RATINGS, as_printed
from optiwall.reports.bills import bill_table, mix_notes, order_table, price_notes
from optiwall.reports.document import (
    Figure,
    Report,
    ReportTable,
    build_report,
    bulleted,
    counted,
    frame_table,
)
from optiwall.reports.flanking import (
    building_figures,
    building_notes,
    building_tables,
    flanking_method,
)
from optiwall.reports.search_answer import (
    ROLE_NAMES,
    answer_paragraphs,
    chance_percent,
    field_target,
    named,
    price_move_sentence,
)
from optiwall.reports.wording import LABORATORY_NOTE, error_note, method_paragraphs
from optiwall.search.answer import SearchResult
from optiwall.search.blocks import AIMS
from optiwall.search.design import Design, in_brief, layers_of
from optiwall.text.notes import Note, Say, listed, option
from optiwall.walls.carbon import carbon_notes
from optiwall.walls.columns import OF_SIZE
from optiwall.walls.cost import illustrative_costs
from optiwall.walls.fire import fire_note
from optiwall.walls.local_names import height_words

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


def _coverage(result: SearchResult) -> Note:
    space = f"in the market {result.market}"
    if result.steps:
        space += f" ({listed([f'{name} in steps of {mm:g}' for name, mm in result.steps.items()])})"
    if result.proved_optimal and result.space_size == 1:
        return Note(f"The study holds only one buildable wall {space}.", Say.METHOD)
    if result.proved_optimal:
        proof = "Proved optimal: all" if result.best else "All"
        return Note(
            f"{proof} {result.space_size:,} buildable walls {space} were covered.", Say.METHOD
        )
    if result.interrupted:
        return Note(
            f"Interrupted after {counted(result.trials, 'trial')}, so not proved optimal. With"
            f" {option('storage')}, the same command resumes.",
            Say.LIMIT,
            "storage",
        )
    return Note(
        f"Not proved optimal: {counted(result.trials, 'trial')} sampled up to"
        f" {result.space_size:,} walls {space}.",
        Say.LIMIT,
        "trials",
    )


def _comparisons(result: SearchResult) -> list[ReportTable]:
    aim = AIMS[result.minimise]
    names = dict.fromkeys(map(as_printed, result.targets), "g")
    figures = {"Cost": ".2f", "Chance, %": ".0f", "Fire": "g", "kg CO₂e": ".1f", "mm": ".0f"}
    figures |= {"kg/m²": ".1f"} if result.minimise == "mass" else {}

    def cells(design: Design) -> list[object]:
        chance = design.pass_chance and chance_percent(design.pass_chance)
        values = [
            design.cost,
            chance,
            design.fire_minutes,
            design.carbon_kg_m2,
            design.thickness_mm,
            design.mass_kg_m2,
        ]
        return [*design.achieved.values(), *values[: len(figures)]]

    def wall(design: Design) -> str:
        words = in_brief(design).rstrip(".")
        if design.margin_db is None:
            words += " (unvalidated)"
        elif any(note.code is Say.UNTESTED for note in design.warnings):
            words += " (less certain)"
        return f"{words} (apparent R′)" if design.apparent else words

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
            names | figures | {"Wall": ""},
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
    roles, market, money = _roles(result), result.search.market, result.search.money
    order, tables = [], []
    if result.best:
        role, design = next(iter(roles.items()))
        width, height = (height_words(design.work.column(n)[0], market) for n in OF_SIZE)
        size = money.area_words(result.area_m2) if result.area_m2 else f"{width} wide"
        title = f"To order for the {ROLE_NAMES[role]} wall, {size} and {height} high"
        is_asked = bool(result.area_m2)
        order = [order_table(title, result.order, result.search, is_asked)]
        tables += [
            bill_table(
                f"bill_{role}",
                f"Bill of materials, {ROLE_NAMES[role]}",
                each.bill,
                money.currency,
                market=market,
            )
            for role, each in roles.items()
            if each.bill
        ]
    return order + [replace(table, in_terminal=False) for table in tables + _comparisons(result)]


def _figures(result: SearchResult) -> Iterator[Figure]:
    from optiwall.reports.figures.front import carbon_figure, front_figure
    from optiwall.reports.figures.section import section_figure
    from optiwall.reports.figures.spectra import predicted_figure

    roles, name = _roles(result), field_target(result)
    subjects = {role: ROLE_NAMES[role].capitalize() for role in roles}
    market = result.search.market
    for number, (role, design) in enumerate(roles.items()):
        yield section_figure(f"section_{role}", subjects[role], design.predicted.walls, 0, market)
        if number == 0:  # what bears on the choice comes before the other walls
            if design.building and name in design.building.ratings:
                yield from building_figures(design.building, name, target=result.targets.get(name))
            yield front_figure(result)
            yield from carbon_figure(result)
    for role, design in roles.items():
        if role != "symmetric":
            yield from predicted_figure(
                f"spectrum_{role}", subjects[role], design.predicted, 0, market=market
            )


def _shown(result: SearchResult) -> list[Design]:
    return [*_roles(result).values(), *filter(None, result.by_framing.values()), *result.front]


def _notes(result: SearchResult) -> Iterator[Note]:
    """Those that must be seen."""
    roles, search, shown = _roles(result), result.search, _shown(result)
    if result.code:
        yield result.code.sentence
    yield from result.notes
    warned: dict[Note, list[str]] = {}
    for role, design in roles.items():
        for note in design.warnings:
            warned.setdefault(note, []).append(ROLE_NAMES[role])
    for note, who in warned.items():
        yield note if len(who) == len(roles) else note.after(listed(who).capitalize())
    if len({design.apparent for design in shown}) > 1 and set(result.targets) - set(FIELD_RATINGS):
        yield Note(
            "As you asked, apparent R′ and laboratory R are ranked together. They do not measure"
            " the same thing.",
            Say.DOUBTFUL,
            "mix_apparent",
        )
    yield from price_notes(
        search.catalogue, [line for design in shown for line in design.bill], search.market
    )
    for design in list(roles.values())[:1]:
        area, what = (result.area_m2, "the total") if result.area_m2 else (1, "a square metre")
        part = float(illustrative_costs(design.work)[0])
        yield from mix_notes(search.catalogue, design.cost * area, part * area, what)
    is_floor_free = result.minimise == "cost" and not (
        search.catalogue.floor_price or search.options.max_thickness_mm or search.options.existing
    )
    if is_floor_free and result.safe and result.safe.thickness_mm > THICK_MM:
        text = (
            f"Floor space is taken as free. For a thinner wall, set {option('max_thickness_mm')}."
        )
        yield Note(text, Say.ASSUMED, "max_thickness_mm")
    if not search.rooms and any(not design.apparent for design in roles.values()):
        yield LABORATORY_NOTE
    for design in list(roles.values())[:1]:
        yield fire_note(design.predicted.walls, search.market.fire, search.height_rule)
    if search.options.openings and roles:
        design = next(iter(roles.values()))
        area = design.work.column("width_m")[0] * design.work.column("height_m")[0]
        yield Note(
            f"Openings are combined by their single-number ratings, in a wall of {area:g} m²."
            " Their cost is left out.",
            Say.METHOD,
            "openings",
        )


def _background(result: SearchResult, roles: dict[str, Design]) -> Iterator[Note]:
    if result.price_move:
        yield Note(price_move_sentence(result, result.price_move), Say.METHOD, "catalogue")
    yield result.search.height_rule.sentence()
    yield from (
        error_note(d.predicted.method(0)) for d in roles.values() if d.margin_db is not None
    )
    for role, design in list(roles.items())[:1]:
        walls, publishers = design.evidence.values()
        yield Note(
            f"The evidence for the {ROLE_NAMES[role]} wall:"
            f" {counted(walls, 'reference wall')} like it,"
            f" from {counted(publishers, 'publisher')}.",
            Say.METHOD,
        )
        if design.bill:
            yield from carbon_notes(design.work, 0)
        if stored := design.stored_carbon_kg_m2:
            yield Note(f"Apart from that, it stores {stored:.1f} kg CO₂/m².", Say.METHOD)


@build_report.register
def search_report(result: SearchResult, for_page: bool = True) -> Report:
    roles, name = _roles(result), field_target(result)
    notes, background, tables = (
        list(_notes(result)),
        list(_background(result, roles)),
        _tables(result),
    )
    method = method_paragraphs(design.predicted.method(0) for design in _shown(result))
    building = next((design.building for design in roles.values()), None)
    if building and name in building.ratings:
        shares, *paths = building_tables(building, name)
        tables = [replace(shares, in_terminal=False), *tables, *paths]
        *assumed, model_error = building_notes(building, name)
        notes = assumed + notes
        background.append(model_error)
        method.append(flanking_method(building))
    return Report(
        f"The {AIMS[result.minimise].superlative} wall",
        answer_paragraphs(result),
        tables + ([frame_table("walls", result.to_frame())] if for_page else []),
        [_coverage(result), *notes],
        list(dict.fromkeys(method)),
        figures=lambda: _figures(result),
        seed=result.search.options.seed if result.sampled else None,
        background=background,
        main_figure="cost_against_rating",
        main_table="by_framing",
        in_summary=(f"section_{next(iter(roles), '')}", "cost_against_rating"),
    )


@build_report.register
def design_report(design: Design, for_page: bool = True) -> Report:
    """One wall of a search's answer, on its own."""
    catalogue, predicted, market = design.work.catalogue, design.predicted, design.search.market
    money = design.search.money
    achieved = listed(
        [f"{named(name, design)} {value:g}" for name, value in design.achieved.items()]
    )

    def figures() -> Iterator[Figure]:
        from optiwall.reports.figures.section import section_figure
        from optiwall.reports.figures.spectra import predicted_figure

        yield section_figure("section", "The wall", predicted.walls, 0, market)
        yield from predicted_figure("spectrum", "The wall", predicted, 0, market=market)

    return Report(
        "A wall",
        [
            f"{achieved} at {money.words(design.cost)}: {in_brief(design)}",
            bulleted(layers_of(design)),
        ],
        [bill_table("bill", "Bill of materials", design.bill, money.currency)],
        [*design.warnings, *price_notes(catalogue, design.bill, market)],
        method_paragraphs([predicted.method(0)]),
        figures,
    )
