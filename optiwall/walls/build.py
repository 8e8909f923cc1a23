"""From a wall table to a batch: names resolved, defaults applied, impossible walls refused."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices, Mask, Records
from optiwall.text.errors import InputError
from optiwall.text.quantities import is_missing
from optiwall.walls import checks
from optiwall.walls.assumptions import assumptions, unused_columns
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue, plain_name
from optiwall.walls.columns import LAYER_COLUMNS, LINING_COLUMNS, WALL_NUMBERS
from optiwall.walls.connections import EDGES, NOT_GIVEN, TIES, connection_code
from optiwall.walls.cores import CoreParts, Cores, make_cores
from optiwall.walls.fills import FILL_NOT_GIVEN, NO_FILL, fill_code, named_or_usual
from optiwall.walls.framings import NO_FRAME, WOOD, framing_code
from optiwall.walls.leaf_notation import Leaf, parse_leaf
from optiwall.walls.leaves import NO_LEAF, Stacks, leaf_records
from optiwall.walls.linings import LINING, NO_LINING, UNLINED, read_linings
from optiwall.walls.problems import Flag, Problems
from optiwall.walls.wall_table import WallTable

FRAMING_NOT_GIVEN = -1
NO_LAYERS: Leaf = ()


class LeafTable(NamedTuple):
    """Distinct leaves, and which of them each row of a wall table has in each of LAYER_COLUMNS."""

    leaves: Records
    stacks: Stacks
    weighed: Floats
    positions: dict[str, Indices]


def parse_panel(text: str, catalogue: Catalogue) -> Leaf:
    panel = parse_leaf(text, catalogue)
    if sum(layer.sheets for layer in panel) > 1:
        raise InputError("a panel is one board. Write it like '12.5 gypsum-fibre'.")
    return panel


def _framing_code(text: str) -> int:
    not_given = is_missing(text) and plain_name(text) != "none"
    return FRAMING_NOT_GIVEN if not_given else framing_code(text)


def build_leaves(table: WallTable, catalogue: Catalogue, problems: Problems) -> LeafTable:
    """One leaf for each distinct notation, or one a row where numbers set the rows apart."""
    varied = {name: values for name, values in table.numbers.items() if "." in name}
    notations: list[Leaf] = [()]
    source, row_of_leaf = [np.array([NO_LEAF])], [np.array([0])]
    weighed, thickness, positions = [np.array([np.nan])], [np.array([np.nan])], []
    for column in LAYER_COLUMNS:
        if column not in table.text and column not in ("leaf_a", "leaf_b"):
            positions.append(np.broadcast_to(np.intp(NO_LEAF), table.size))
            continue
        labels, side = table.labels(column), column.removeprefix("leaf_")
        parsed = problems.parsed(labels, column, lambda t: parse_leaf(t, catalogue), NO_LAYERS)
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
    return LeafTable(leaves, stacks, masses, dict(zip(LAYER_COLUMNS, positions, strict=True)))


def build_cores(
    table: WallTable,
    catalogue: Catalogue,
    problems: Problems,
    has_cavity: Mask,
    leaves: Records,
    middle: Indices,
    framing_if_not_given: Indices | int = NO_FRAME,
) -> tuple[Cores, Mask, Indices]:
    """The cores, whether each row named its framing, and the fill that each row named."""
    framing = table.codes("framing", _framing_code, WOOD, problems)
    fill = table.codes("fill", partial(fill_code, catalogue=catalogue), FILL_NOT_GIVEN, problems)
    panels = table.labels("panel")
    panel = problems.parsed(panels, "panel", lambda text: parse_panel(text, catalogue), NO_LAYERS)

    def connection(name: str, names: tuple[str, ...]) -> Indices:
        """The first of `names` is the usual one."""
        if name not in table.text:
            return np.broadcast_to(np.intp(0), table.size)
        codes = table.codes(name, partial(connection_code, names=names), NOT_GIVEN, problems)
        return np.maximum(codes, 0)

    named_framing = framing != FRAMING_NOT_GIVEN
    parts = CoreParts(
        np.where(named_framing, framing, framing_if_not_given),
        named_or_usual(fill, table.number("fill_mm"), catalogue),
        Stacks.of(panel).take(panels.codes),
        middle,
        connection("ties", TIES),
        connection("edges", EDGES),
    )
    return make_cores(table, parts, leaves, has_cavity, catalogue), named_framing, fill


def _with_linings(
    walls: WallBatch, table: WallTable, positions: dict[str, Indices], problems: Problems
) -> tuple[WallBatch, list[Flag]]:
    if not any(name in table.text or name in table.numbers for name in LINING_COLUMNS):
        return walls, []
    records, lined, assumed = [UNLINED], [], []
    for side in "ab":
        boards = positions[f"lining_{side}"]
        linings, flags = read_linings(table, side, boards, walls.leaves, walls.catalogue, problems)
        present = boards != NO_LEAF
        place = sum(map(len, records)) + np.cumsum(present) - 1
        lined.append(np.where(present, place, NO_LINING))
        records.append(linings[present])
        assumed += flags
    return replace(
        walls, linings=np.concatenate(records, dtype=LINING), lined=(lined[0], lined[1])
    ), assumed


def build_walls(
    table: WallTable, catalogue: Catalogue, problems: Problems | None = None
) -> tuple[WallBatch, list[Flag]]:
    """The walls, and what was assumed about them. One InputError reports all bad rows."""
    problems = problems or Problems(table.place)
    checks.check_ranges(table, WALL_NUMBERS, problems)
    leaves, stacks, weighed, positions = build_leaves(table, catalogue, problems)
    leaf_a, leaf_b = positions["leaf_a"], positions["leaf_b"]
    # A table for the wood-frame regression has masses and a spacing, and nothing else.
    masses_only = leaves["thickness_mm"][leaf_a] == 0
    assume_wood = masses_only & ~np.isnan(table.number("stud_spacing_mm"))
    cores, named_framing, named_fill = build_cores(
        table,
        catalogue,
        problems,
        leaf_b != NO_LEAF,
        leaves,
        positions["leaf_middle"],
        np.where(assume_wood, WOOD, NO_FRAME),
    )
    rows = np.arange(table.size)
    bare = WallBatch(catalogue, cores, leaves, stacks, weighed, rows, leaf_a, leaf_b)
    walls, of_linings = _with_linings(bare, table, positions, problems)
    checks.check_walls(table, walls, named_framing, named_fill == NO_FILL, problems)
    problems.refuse()
    assumed = [
        Flag(~named_framing & assume_wood, "No framing is given: wood studs are assumed."),
        Flag(
            (named_fill == FILL_NOT_GIVEN) & (cores["fill"] >= 0),
            "The fill is not named: glass wool is assumed.",
        ),
        *assumptions(table, walls),
        *unused_columns(table, walls, named_fill >= 0),
        *of_linings,
    ]
    return walls, [flag for flag in assumed if flag.rows.any()]
