"""From a wall table to a batch: names resolved, defaults applied, impossible walls refused."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices, Records
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import unit_hint, unit_words
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import (
    FILL_COLUMNS,
    LAYER_COLUMNS,
    LINING_COLUMNS,
    NUMBER_COLUMNS,
    OF_SIZE,
    OWN_NUMBERS,
    TEST_OFFSET,
    Column,
    numeric,
)
from optiwall.walls.cores import NO_PANEL, Cores
from optiwall.walls.framings import NO_FRAME, WOOD
from optiwall.walls.geometry import gap_for_mm, studs_for_mm
from optiwall.walls.leaves import NO_LEAF, Leaf, Stacks, leaf_records, read_leaf
from optiwall.walls.parts import CORE_PARTS
from optiwall.walls.parts.cavity import fill_remarks
from optiwall.walls.parts.frame import FRAMING_NOT_GIVEN
from optiwall.walls.parts.linings import LINING, NO_LINING, UNLINED, read_linings
from optiwall.walls.parts.part import Reading, assumed, unused
from optiwall.walls.wall_table import Flag, Problems, WallTable, given_or

# People write 0 here for "there is none".
_ZERO_MEANS_NONE = (
    "stud_depth_mm",
    "stud_spacing_mm",
    "gap_mm",
    "channel_spacing_mm",
    "fill_density_kg_m3",
)
NO_LAYERS: Leaf = ()


class LeafTable(NamedTuple):
    """Distinct leaves, and which of them each row of a wall table has in each of LAYER_COLUMNS."""

    leaves: Records
    stacks: Stacks
    weighed: Floats
    positions: dict[str, Indices]
    remarks: list[Flag]  # on how their words were read


def range_problem(name: str, value: float, column: Column) -> str | None:
    """Why a column cannot hold this value, if it cannot."""
    unit, low, high = column[:3]
    if name == "channels":
        return None if value in (0, 1, 2) else f"{value:g} is not a number of sides. Use 0, 1 or 2."
    if unit == "mm" and 0 < value < max(low, 1) and max(low, 1) <= value * 1000 <= high:
        return f"{value:g} looks like metres. Give millimetres ({value * 1000:g}) or '{value:g} m'."
    if low <= value <= high:
        return None
    if unit == "m" and low <= value / 1000 <= high:
        return f"{value:g} looks like millimetres. Give metres ({value / 1000:g})."
    cause = "cannot be negative" if value < 0 <= low else "is not possible"
    span = f"{low:g} to {high:g} {unit.replace('db', 'dB')}".strip()
    hint = unit_hint(value, unit, *(column.plausible or (low, high)))
    return f"{value:g} {cause}. Give a value from {span}.{hint}"


def _check_ranges(table: WallTable, problems: Problems) -> None:
    for name, values in table.numbers.items():
        if not (column := NUMBER_COLUMNS.get(name)):
            continue
        bad = (values < column.low) | (values > column.high)
        if name == "channels":
            bad |= values % 1 > 0
        if name in _ZERO_MEANS_NONE:
            bad &= values != 0

        def explain(row: int, name: str = name) -> str:
            return range_problem(name, table.numbers[name][row], NUMBER_COLUMNS[name]) or ""

        problems.add(bad, name, explain)


def check_flanking_columns(table: WallTable, problems: Problems) -> None:
    walls, floors = (np.isnan(table.number(f"flank_{part}_kg_m2")) for part in ("walls", "floors"))
    text = "and flank_floors_kg_m2 go together. Give both, or neither."
    problems.add(problems.unreported(walls != floors), "flank_walls_kg_m2", text, Say.MISSING)


def build_leaves(table: WallTable, catalogue: Catalogue, problems: Problems) -> LeafTable:
    """One leaf for each distinct notation, or one a row where numbers set the rows apart."""
    varied = {name: values for name, values in table.numbers.items() if "." in name}
    notations: list[Leaf] = [()]
    remarks: list[Flag] = []
    source, row_of_leaf = [np.array([NO_LEAF])], [np.array([0])]
    weighed, thickness, positions = [np.array([np.nan])], [np.array([np.nan])], []
    for column in LAYER_COLUMNS:
        if column not in table.text and column not in ("leaf_a", "leaf_b"):
            positions.append(np.broadcast_to(np.intp(NO_LEAF), table.size))
            continue
        labels, side = table.labels(column), column.removeprefix("leaf_")
        read = problems.parsed(
            labels, column, lambda t: read_leaf(t, catalogue), (NO_LAYERS, list[Note]())
        )
        parsed = [leaf for leaf, _ in read]
        remarks += labels.flags([notes for _, notes in read], column)
        mass, size = table.number(f"mass_{side}_kg_m2"), table.number(f"thickness_{side}_mm")
        present = np.array([bool(leaf) for leaf in parsed])[labels.codes] | ~np.isnan(mass)
        own = np.flatnonzero(present & (bool(varied) | ~np.isnan(mass) | ~np.isnan(size)))
        shared = len(parsed)
        position = labels.codes.copy()
        position[own] = shared + np.arange(len(own))
        positions.append(np.where(present, sum(map(len, source)) + position, NO_LEAF))
        source.append(len(notations) + np.concatenate([np.arange(shared), labels.codes[own]]))
        row_of_leaf.append(np.concatenate([np.zeros(shared, dtype=np.intp), own]))
        weighed.append(np.concatenate([np.full(shared, np.nan), mass[own]]))
        thickness.append(np.concatenate([np.full(shared, np.nan), size[own]]))
        notations += parsed
    stacks = Stacks.of(notations).take(np.concatenate(source))
    stacks = stacks.with_thickest(np.concatenate(thickness))
    rows, masses = np.concatenate(row_of_leaf), np.concatenate(weighed)
    leaves = leaf_records(stacks, catalogue, masses, {k: v[rows] for k, v in varied.items()})
    return LeafTable(
        leaves, stacks, masses, dict(zip(LAYER_COLUMNS, positions, strict=True)), remarks
    )


def build_cores(reading: Reading) -> Cores:
    """The cores with every default applied. What a wall does not have is 0."""
    table, core = reading.table, reading.core
    for part in CORE_PARTS:
        part.read(reading)
        is_there = part.is_in(core)
        for name, column in numeric(part.columns).items():
            if name not in core.maps[0] and (name not in NO_PANEL or np.any(is_there)):
                core[name] = np.where(is_there, table.number_or(name, column.usual), 0.0)
    core.update(
        {name: table.number_or(name, column.usual) for name, column in numeric(OF_SIZE).items()}
    )

    # Where the stud depth or the gap is not given, the framing's usual layout gives it.
    framing, beside = core["framing"], sum(part.beside_studs_mm(core) for part in CORE_PARTS)
    stud = given_or(
        table.number("stud_depth_mm"), studs_for_mm(framing, table.number("gap_mm"), beside)
    )
    gap = given_or(table.number("gap_mm"), gap_for_mm(framing, stud, beside))
    core["gap_mm"] = np.where(reading.has_cavity, gap, 0.0)
    core["stud_depth_mm"] = np.where(framing == NO_FRAME, 0.0, given_or(stud, 0.0))
    room = core["gap_mm"] - beside
    for part in CORE_PARTS:
        part.fit(reading, room)
    core["mass"] = sum(part.mass_kg_m2(reading) for part in CORE_PARTS)
    passed_on = table.numbers.keys() & {TEST_OFFSET, *OWN_NUMBERS} - NO_PANEL.keys()
    fields = core.maps[0] | {name: v for name, v in table.numbers.items() if name in passed_on}
    return Cores({name: np.broadcast_to(values, table.size) for name, values in fields.items()})


def _check_leaves(reading: Reading, walls: WallBatch) -> None:
    table, double = reading.table, ~walls.is_single
    if "leaf_a" not in table.text:
        text = "is missing. Give it, or delete the row."
        reading.refuse(walls.leaf_a == NO_LEAF, "mass_a_kg_m2", Say.MISSING, text)
    text = "is missing. Give layers, such as '2x12.5 gypsum'."
    reading.refuse(walls.leaf_a == NO_LEAF, "leaf_a", Say.MISSING, text)
    is_unframed = (reading.named["framing"] == FRAMING_NOT_GIVEN) & (
        walls.cores["framing"] == NO_FRAME
    )
    reading.refuse(
        double & walls.where_leaf(~walls.leaves["is_masonry"]) & is_unframed,
        "framing",
        Say.MISSING,
        "is missing. Give one, such as wood or steel, or none for leaves that stand alone.",
    )
    is_hollow = (table.number("gap_mm") > 0) | (table.number("fill_mm") > 0)
    reading.refuse(
        ~double & (is_hollow | (walls.cores["panel"] >= 0)),
        "leaf_b",
        Say.MISSING,
        "is missing, yet the wall has a cavity. Give leaf_b, or leave out the gap and the fill.",
    )
    text = "is missing or 0. Give the gap, or the stud depth."
    reading.refuse(double & ~(walls.cores["gap_mm"] > 0), "gap_mm", Say.MISSING, text)


def _implausible(table: WallTable) -> Iterator[Flag]:
    for name, values in table.numbers.items():
        if (column := NUMBER_COLUMNS.get(name)) and column.plausible:
            low, high = column.plausible
            if (rows := (values != 0) & ((values < low) | (values > high))).any():
                usual = f"{low:g} to {high:g} {unit_words(column.unit)}"
                hint = unit_hint(float(values[rows][0]), column.unit, low, high)
                yield Flag(
                    rows, Note(f"{name} is seldom outside {usual}.{hint}", Say.DOUBTFUL, name)
                )


def _assumptions(reading: Reading, walls: WallBatch) -> Iterator[Flag]:
    """What is assumed about incomplete walls, and which of their columns go unused."""
    table = reading.table
    text = f"Every band is moved by {TEST_OFFSET}, to agree with a test of the wall."
    if TEST_OFFSET in table.numbers:
        yield assumed(walls.test_offset_db != 0, TEST_OFFSET, text)
    for name in (name for name in FILL_COLUMNS if name in table.text):
        labels = table.labels(name)
        yield from labels.flags(
            [fill_remarks(text, walls.catalogue) for text in labels.texts], name
        )
    yield from _implausible(table)
    for part in CORE_PARTS:
        yield from part.assumptions(reading, walls)
        is_there = part.is_in(walls.cores)
        for name, column in numeric(part.columns).items():
            if column.usual and column.is_usual_said:
                usual = f"{column.usual:g} {unit_words(column.unit)}".strip()
                yield assumed(
                    is_there & reading.lacks(name),
                    name,
                    f"{name} is not given: {usual} is assumed.",
                )
            if name in table.numbers:
                yield unused(
                    ~is_there & (table.numbers[name] > 0), name, f"the wall has no {part.noun}"
                )
    for side, thickness in zip("ab", walls.leaf_column("thickness_mm"), strict=True):
        is_given = table.number(name := f"thickness_{side}_mm") > 0
        yield unused(is_given & (thickness == 0), name, f"the wall has no layers on side {side}")


def _with_linings(
    walls: WallBatch, table: WallTable, positions: dict[str, Indices], problems: Problems
) -> tuple[WallBatch, list[Flag]]:
    if not any(name in table.text or name in table.numbers for name in LINING_COLUMNS):
        return walls, []
    records, lined, found = [UNLINED], [], []
    for side in "ab":
        boards = positions[f"lining_{side}"]
        linings, flags = read_linings(table, side, boards, walls.leaves, walls.catalogue, problems)
        present = boards != NO_LEAF
        place = sum(map(len, records)) + np.cumsum(present) - 1
        lined.append(np.where(present, place, NO_LINING))
        records.append(linings[present])
        found += flags
    return replace(
        walls, linings=np.concatenate(records, dtype=LINING), lined=(lined[0], lined[1])
    ), found


def build_walls(
    table: WallTable,
    catalogue: Catalogue,
    problems: Problems | None = None,
    are_floors_parted: bool = False,
) -> tuple[WallBatch, list[Flag]]:
    """The walls, and what was assumed about them. One InputError reports all bad rows."""
    problems = problems or Problems(table.place)
    _check_ranges(table, problems)
    check_flanking_columns(table, problems)
    leaves, stacks, weighed, positions, remarks = build_leaves(table, catalogue, problems)
    leaf_a, leaf_b = positions["leaf_a"], positions["leaf_b"]
    # A table for the wood-frame regression has masses and a spacing, and nothing else.
    masses_only = leaves["thickness_mm"][leaf_a] == 0
    assume_wood = masses_only & ~np.isnan(table.number("stud_spacing_mm"))
    reading = Reading(
        table=table,
        catalogue=catalogue,
        problems=problems,
        leaves=leaves,
        has_cavity=leaf_b != NO_LEAF,
        middle=positions["leaf_middle"],
        usual_framing=np.where(assume_wood, WOOD, NO_FRAME),
        are_floors_parted=are_floors_parted,
    )
    bare = WallBatch(
        catalogue=catalogue,
        cores=build_cores(reading),
        leaves=leaves,
        stacks=stacks,
        weighed=weighed,
        core=np.arange(table.size),
        leaf_a=leaf_a,
        leaf_b=leaf_b,
    )
    walls, of_linings = _with_linings(bare, table, positions, problems)
    _check_leaves(reading, walls)
    for part in CORE_PARTS:
        part.check(reading, walls)
    problems.refuse()
    return walls, [
        flag for flag in (*remarks, *_assumptions(reading, walls), *of_linings) if flag.rows.any()
    ]
