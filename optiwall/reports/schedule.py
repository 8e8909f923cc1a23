"""The report of `schedule`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from optiwall.acoustics.ratings import as_printed
from optiwall.job.answer import Schedule, ScheduleRow
from optiwall.reports.bills import mix_notes, order_table, price_notes
from optiwall.reports.document import (
    Figure,
    Report,
    ReportTable,
    build_report,
    bulleted,
    counted,
    csv_table,
    frame_table,
)
from optiwall.reports.flanking import flanking_method
from optiwall.reports.search_answer import SYSTEMS_NOTE, chance_percent
from optiwall.reports.wording import LABORATORY_NOTE, error_note, method_paragraphs
from optiwall.search.design import layers_of
from optiwall.text.errors import some_of
from optiwall.text.notes import Note, Say, listed, option

MOST_ROWS_IN_TERMINAL = 40
_PLAIN_NUMBER = re.compile(r"(?:0|[1-9]\d{0,8})(?:\.\d{0,1}[1-9])?")
_FIRE_NOTE = Note(
    "Fire is screened by the usual build-ups of walls that carry no load. That is no rating:"
    " specify a tested system for each type.",
    Say.ADVICE,
    "fire",
)


def _ratings(values: dict[str, float] | None) -> str:
    return ", ".join(f"{as_printed(name)} {value:g}" for name, value in (values or {}).items())


def _ids(rows: list[ScheduleRow]) -> str:
    return some_of(list(dict.fromkeys(row.id for row in rows)), 12)


def _answer(job: Schedule) -> Iterator[str]:
    built, unmet = [row for row in job.rows if row.type], defaultdict(list)
    for row in job.rows:
        unmet[row.cause].append(row)
    if not built:
        yield "No row of the schedule has a safe wall."
    else:
        area = sum(row.area_m2 for row in built)
        rows = counted(len(job.rows), "row")
        rows = rows if len(built) == len(job.rows) else f"{len(built):,} of {rows}"
        prices = " at illustrative prices" if job.illustrative_total >= job.total else ""
        carbon = f", with {job.carbon_kg / 1000:,.1f} t CO₂e" if job.carbon_kg else ""
        too_few = ""
        if job.max_types and len(job.types) > job.max_types:
            too_few = f"{counted(job.max_types, 'type')} cannot serve all the rows. "
        yield (
            f"{too_few}Recommended: {counted(len(job.types), 'type')} of wall for {rows},"
            f" {job.search.money.area_words(area)},"
            f" {job.total:,.0f} {job.search.money.currency}{prices}{carbon}."
        )
    for cause, named in unmet.items():
        if cause:
            yield f"No wall for {_ids(named)}. {cause}"
    for each in job.types:
        nearest = f" The nearest listed system is {each.nearest_system}." * bool(
            each.nearest_system
        )
        served = _ids([row for row in built if row.type == each.id])
        yield f"{each.id}, for {served}.{nearest}\n{bulleted(layers_of(each.design))}"


def _of_row(job: Schedule, row: ScheduleRow) -> dict[str, Any]:
    """What the design adds to a row of the user's."""
    chance = row.pass_chance and chance_percent(row.pass_chance)
    added: dict[str, Any] = {
        "Wall type": row.type,
        "Build-up": row.design and row.design.description,
        "Predicted": _ratings(row.achieved),
        "Chance, %": chance,
        "Fire screen, min": row.fire_minutes,
        "Thickness, mm": row.design and row.design.thickness_mm,
        "Area priced, m²": row.area_m2,
        f"Cost, {job.search.money.currency}/m²": row.cost and round(row.cost, 2),
        f"Total, {job.search.money.currency}": row.total,
        "Why no wall": row.cause,
    }
    if job.search.options.systems:
        added |= {"Listed system": row.system and row.system.id}
        added |= {"Its cost, a m²": row.system and row.system.cost}
    return added


def _written_back(job: Schedule) -> ReportTable:
    """The user's own columns and lines, then the design."""
    headings, lines = job.as_given
    added = {row.line: _of_row(job, row) for row in job.rows}
    new = list(added[job.rows[0].line])
    rows = [
        [
            *(float(c) if isinstance(c, str) and _PLAIN_NUMBER.fullmatch(c) else c for c in cells),
            *added.get(line, dict.fromkeys(new)).values(),
        ]
        for line, cells in enumerate(lines)
    ]
    distinct: list[str] = []
    for heading in (*headings, *new):
        while heading in distinct:
            heading += " "
        distinct.append(heading)
    return replace(csv_table("designed_schedule", distinct, rows), is_workbook_too=True)


def _systems_table(job: Schedule) -> ReportTable:
    rows: list[list[Any]] = [
        [
            row.id,
            *(
                [system.id, _ratings(system.achieved), system.fire_minutes, system.cost]
                if (system := row.system)
                else ["none meets it", None, None, None]
            ),
            row.cost,
            row.area_m2 * system.saving if system and system.saving is not None else None,
        ]
        for row in job.rows
    ]
    columns = {"Row": "", "System": "", "Listed": "", "Fire": "g", "Its cost": ".2f"}
    saving = sum(row[-1] or 0 for row in rows)
    return ReportTable(
        "systems",
        "The cheapest listed system for each row",
        columns | {"Predicted wall": ".2f", "Saving": ",.0f"},
        rows if job.search.options.systems else [],
        f"Costs are for 1 m². Saving: of the predicted wall, over the row's area; {saving:,.0f}"
        f" {job.search.money.currency} in all. {SYSTEMS_NOTE}",
        len(rows) <= MOST_ROWS_IN_TERMINAL,
    )


def _tables(job: Schedule) -> list[ReportTable]:
    least = min(job.total_by_types.values(), default=0)
    by_types = [
        [
            count,
            total,
            100 * (total / least - 1) if least else 0,
            "this design" * (count == len(job.types)),
        ]
        for count, total in job.total_by_types.items()
    ]
    types = [
        [
            t.id,
            t.ratings[job.search.wall_ratings[0]],
            t.fire_minutes,
            t.max_height_m,
            t.thickness_mm,
            t.area_m2,
            t.cost,
            t.total,
        ]
        for t in job.types
    ]
    rows = [
        [
            *(row.id, _ratings(row.targets), row.fire_needed or None, row.height_m, row.area_m2),
            *(row.type, row.pass_chance and chance_percent(row.pass_chance), row.cost, row.total),
        ]
        for row in job.rows
    ]
    money = {"m²": ",.6g", "A m²": ".2f", "Total": ",.0f"}
    return [
        ReportTable(
            "total_by_types",
            f"The total against the number of types ({job.search.money.currency})",
            {"Types": "d", "Total": ",.0f", "Over the lowest, %": ".1f", "": ""},
            by_types,
            f"Choose the number with {option('max_types')}.",
        ),
        ReportTable(
            "types",
            f"The types ({job.search.money.currency})",
            {"Type": "", as_printed(job.search.wall_ratings[0]): "g", "Fire, min": "g"}
            | {"Up to, m": "g", "Thick, mm": ".0f"}
            | money,
            types,
            leads=True,
        ),
        ReportTable(
            "rows",
            f"The rows ({job.search.money.currency})",
            {"Row": "", "Target": "", "Fire": "g", "High, m": "g", "m²": ",.6g", "Type": ""}
            | {"Chance, %": ".0f"}
            | money,
            rows,
            in_terminal=len(rows) <= MOST_ROWS_IN_TERMINAL,
        ),
        _systems_table(job),
        order_table("To order for the job", job.order, job.search, False),
    ]


def _notes(job: Schedule) -> Iterator[Note]:
    designs = {row.type: row.design for row in job.rows if row.design}
    if job.types and not job.proved_optimal:
        yield Note(
            "Not proved optimal: the choice of types ran out of time.", Say.LIMIT, "max_types"
        )
    elif job.types:
        text = f"Proved optimal: every buildable wall in the market {job.market} was covered"
        yield Note(f"{text}, at each row's height.", Say.METHOD)
    yield from job.notes
    warned: dict[Note, dict[str, None]] = defaultdict(dict)
    for row in job.rows:
        for note in row.design.warnings if row.design else ():
            warned[note][str(row.type)] = None
    yield from (note.after(listed(list(types))) for note, types in warned.items())
    bills = [line for design in designs.values() for line in design.bill]
    yield from price_notes(job.search.catalogue, bills, job.search.market)
    yield from mix_notes(job.search.catalogue, job.total, job.illustrative_total, "the total")
    if any(row.fire_needed for row in job.rows):
        yield _FIRE_NOTE
    if any(row.design and not row.design.building for row in job.rows):
        yield LABORATORY_NOTE


@build_report.register
def schedule_report(job: Schedule, for_page: bool = True) -> Report:
    methods = [each.design.predicted.method(0) for each in job.types]
    buildings = [row.design.building for row in job.rows if row.design and row.design.building]

    def figures() -> Iterator[Figure]:
        from optiwall.reports.figures.schedule import types_figure
        from optiwall.reports.figures.section import section_figure

        yield from [types_figure(job)] if job.types else []
        for each in job.types:
            yield section_figure(
                f"section_{each.id}", each.id, each.design.predicted.walls, 0, job.search.market
            )

    files = [_written_back(job), frame_table("walls", job.to_frame())] if for_page else []
    return Report(
        "A schedule of walls",
        list(_answer(job)),
        _tables(job) + files,
        list(_notes(job)),
        list(dict.fromkeys([*method_paragraphs(methods), *map(flanking_method, buildings)])),
        figures,
        background=[job.search.height_rule.sentence(), *map(error_note, methods)],
        main_table="types",
        in_summary=(*(f"section_{each.id}" for each in job.types[:3]), "total_by_types"),
    )
