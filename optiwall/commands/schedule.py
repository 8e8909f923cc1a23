"""`schedule`: every wall of a job, in few types."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from optiwall.acoustics.ratings import FIELD_RATINGS, as_printed
from optiwall.building.rooms import rooms_needed
from optiwall.commands.command import command, read_options
from optiwall.commands.loading import usual_market
from optiwall.commands.optimise import load_search
from optiwall.files.code_file import code_named
from optiwall.files.schedule_table import SCHEDULE, Asked, read_schedule
from optiwall.files.systems_table import read_systems, read_systems_table
from optiwall.files.tables.columns import Table, read_table
from optiwall.files.tables.overrides import Overrides
from optiwall.job.answer import Partition, Schedule, design_schedule, distinct_requirements
from optiwall.options.design import OptimiseOptions, ScheduleOptions
from optiwall.search.answer import choice_notes
from optiwall.search.request import Search
from optiwall.search.running import space_of
from optiwall.search.usable import check_space, unused_notes
from optiwall.text.errors import InputError, about, quoted, some_of
from optiwall.text.notes import Note, Say, option
from optiwall.walls.columns import LABORATORY_HEIGHT_M

NO_TARGET = {"Rw": 0.0}


def _with_options(rows: Sequence[Asked], options: ScheduleOptions) -> list[Asked]:
    """An option stands in for a cell that is empty."""
    with about("code", ""):
        code = code_named(options.code) if options.code else None
    return [
        row._replace(
            targets=row.targets or ({} if row.code else options.target),
            code=row.code or (None if row.targets else code),
            fire=options.fire if row.fire is None else row.fire,
            max_thickness_mm=row.max_thickness_mm or options.max_thickness_mm,
            rooms=row.rooms or options.rooms,
        )
        for row in rows
    ]


def _shared_search(rows: Sequence[Asked], options: ScheduleOptions, overrides: Overrides) -> Search:
    """With what is the same for every row: the market, the prices and the choice of walls."""
    ratings = [
        name for row in rows for name in row.targets | (row.code.targets if row.code else {})
    ]
    if not ratings:
        raise InputError(
            f"no row has a target. Add a column Rw or code, or give {option('target', 45)}.",
            Say.MISSING,
            "target",
        )
    markets = sorted({row.code.market for row in rows if row.code and row.code.market})
    if markets[1:] and not options.market:
        text = f"the codes are of the markets {' and '.join(markets)}. Choose {option('market')}."
        raise InputError(text, Say.CONFLICT, "market")
    shared = {name: getattr(options, name) for name in options.declared()}
    shared = {name: value for name, value in shared.items() if name in OptimiseOptions.declared()}
    market = options.market or next(iter(markets), usual_market(ratings))
    shared |= {"target": NO_TARGET, "code": None, "market": market}
    return load_search(replace(read_options(OptimiseOptions, {}), **shared), overrides)


def _partitions(rows: Sequence[Asked], shared: Search, table: Table) -> Iterator[Partition]:
    usual_height, *others = shared.numbers("height_m", [LABORATORY_HEIGHT_M])
    if others:
        raise InputError("height_m has one value here. Give just one.", Say.CONFLICT, "height_m")
    known: dict[Any, Search] = {}
    for row in rows:
        height = round(row.height_m or usual_height, 3)
        own = row.targets or ({} if row.code else NO_TARGET)
        in_rooms = {*own, *(row.code.targets if row.code else ())}.intersection(FIELD_RATINGS)
        if in_rooms and not row.rooms:
            with about("rooms", table.place(row.line)):
                raise rooms_needed(as_printed(min(in_rooms)))
        rooms = row.rooms if in_rooms else None
        key = (*sorted(own.items()), row.fire, height, row.max_thickness_mm, row.code, id(rooms))
        if key not in known:
            asked = {"fire": row.fire, "max_thickness_mm": row.max_thickness_mm, "rooms": rooms}
            search = replace(shared, code=row.code).with_options(target=own, **asked)
            known[key] = search.at_height(height)
        area = row.area_m2 or round((row.length_m or 0) * height, 6)
        yield Partition(row.line, row.id, area, known[key])


def _notes(
    asked: Sequence[Asked], rows: Sequence[Asked], options: ScheduleOptions
) -> Iterator[Note]:
    def ids(chosen: Iterator[Asked]) -> str:
        return some_of(list(dict.fromkeys(quoted(row.id) for row in chosen)))

    if silent := ids(row for row in rows if not (row.targets or row.code)):
        text = f"No sound target is given for {silent}: any wall that meets the rest will do."
        yield Note(text, Say.ASSUMED, "target")
    if "height_m" not in options.wall and (low := ids(row for row in rows if not row.height_m)):
        text = f"No height is given for {low}, so {LABORATORY_HEIGHT_M:g} m is assumed."
        yield Note(text, Say.ASSUMED, "height_m")
    if options.code and 0 < sum(bool(row.targets) for row in asked) < len(asked):
        text = f"{option('code')} is used only for the rows that have no target of their own."
        yield Note(text, Say.ASSUMED, "code")
    is_overridden = {
        "target": all(row.targets or row.code for row in asked),
        "code": all(row.targets or row.code for row in asked),
        "fire": all(row.fire is not None for row in asked),
        "max_thickness_mm": all(row.max_thickness_mm for row in asked),
        "rooms": all(row.rooms for row in asked),
        "height_m": all(row.height_m for row in asked),
    }
    for name in (name for name in [*options.given, *options.wall] if is_overridden.get(name)):
        yield Note(f"{option(name)} is not used: every row has its own.", Say.UNUSED, name)


def _as_given(table: Table, options: ScheduleOptions) -> tuple[list[str], list[list[Any]]]:
    """`column` renames and drops columns, which the user's copy must keep."""
    if options.column:
        again = read_table(
            options.table, options.sheet, options.encoding, schema=SCHEDULE, expected=options.column
        )
        table = again if again.size == table.size else table
    cells = zip(*(column.cells.tolist() for column in table.columns), strict=True)
    return [column.title for column in table.columns], list(map(list, cells))


@command(ScheduleOptions)
def schedule(options: ScheduleOptions) -> Schedule:
    """A safe wall for every row of a schedule, with the cheapest set of types and one order.

    A row that no wall meets has its `cause`, and the rest are still designed.

    Returns
    -------
    Schedule

    Examples
    --------
    >>> rows = [{"id": "A", "area_m2": 80, "Rw": 40}, {"id": "B", "area_m2": 20, "Rw": 50}]
    >>> len(schedule(rows, max_types=1, wall={"framing": "steel"}).types)
    1
    """
    overrides, source = Overrides(options.column or {}), options.table
    table = read_table(
        source, options.sheet, options.encoding, schema=SCHEDULE, overrides=overrides
    )
    listing = read_systems_table(options.systems, overrides) if options.systems else None
    as_given = _as_given(table, options)
    asked = read_schedule(
        table, Path(source).parent if isinstance(source, str | os.PathLike) else Path()
    )
    rows = _with_options(asked, options)
    shared = _shared_search(rows, options, overrides)
    partitions = list(_partitions(rows, shared, table))
    requirements = distinct_requirements(partitions)
    space = space_of(requirements[0])
    for each in {(*each.targets, each.rooms is None): each for each in requirements}.values():
        check_space(each, space)
    notes = [*table.notes, *_notes(asked, rows, options), *options.wall.notes]
    notes += [each.code.sentence for each in requirements if each.code]
    notes += [note for each in requirements for note in choice_notes(each)]
    notes += [note for note in unused_notes(shared, space) if note.field != "height_m"]
    if any(row.rooms for row in rows) and not any(each.rooms for each in requirements):
        notes.append(Note("The rooms are not used: no target is in rooms.", Say.UNUSED, "rooms"))
    systems, of_systems = read_systems(listing, shared.catalogue) if listing else (None, [])
    notes += [*of_systems, *(systems.notes(requirements) if systems else ())]
    return design_schedule(
        partitions,
        options.max_types,
        systems,
        options.progress or (lambda done, total: None),
        notes=list(dict.fromkeys([*notes, *shared.catalogue.notes])),
        as_given=as_given,
    )
