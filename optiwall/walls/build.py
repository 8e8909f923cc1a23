"""From a wall table to a batch: names resolved, defaults applied, impossible walls refused."""

from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices, Mask, Records
from optiwall.errors import InputError
from optiwall.walls import checks
from optiwall.walls.batch import Flag, WallBatch
from optiwall.walls.catalogue import Catalogue, plain_name
from optiwall.walls.columns import WALL_NUMBERS
from optiwall.walls.cores import Cores, make_cores
from optiwall.walls.framings import NO_FRAME, WOOD, framing_code
from optiwall.walls.leaf_notation import Leaf, parse_leaf
from optiwall.walls.leaves import NO_LEAF, Stacks, leaf_records
from optiwall.walls.problems import Problems
from optiwall.walls.quantities import is_missing
from optiwall.walls.wall_table import WallTable

NO_FILL, FILL_NOT_GIVEN = -1, -2
FRAMING_NOT_GIVEN = -1
NO_LAYERS: Leaf = ()


class LeafTable(NamedTuple):
    """Distinct leaves, and which of them each row of a wall table has on each side."""

    leaves: Records
    stacks: Stacks
    weighed: Floats
    leaf_a: Indices
    leaf_b: Indices


def fill_code(text: str, catalogue: Catalogue) -> int:
    """A position in the catalogue, NO_FILL or FILL_NOT_GIVEN."""
    if plain_name(text) in ("none", "empty", "air", "no"):
        return NO_FILL
    return FILL_NOT_GIVEN if is_missing(text) else catalogue.position(text, "fill")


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
    for side in "ab":
        labels = table.labels(f"leaf_{side}")
        parsed = problems.parsed(
            labels, f"leaf_{side}", lambda t: parse_leaf(t, catalogue), NO_LAYERS
        )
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
    return LeafTable(leaves, stacks, masses, *positions)


def build_cores(
    table: WallTable,
    catalogue: Catalogue,
    problems: Problems,
    has_cavity: Mask,
    framing_if_not_given: Indices | int = NO_FRAME,
) -> tuple[Cores, Mask, Indices]:
    """The cores, whether each row named its framing, and the fill that each row named."""
    framings, fills, panels = (table.labels(name) for name in ("framing", "fill", "panel"))
    framing = np.array(problems.parsed(framings, "framing", _framing_code, WOOD))[framings.codes]
    named_fill = np.array(
        problems.parsed(fills, "fill", lambda text: fill_code(text, catalogue), FILL_NOT_GIVEN)
    )[fills.codes]
    panel = problems.parsed(panels, "panel", lambda text: parse_panel(text, catalogue), NO_LAYERS)

    usual_fill = np.where(table.number("fill_mm") > 0, catalogue.position("glass-wool", "fill"), -1)
    named_framing = framing != FRAMING_NOT_GIVEN
    cores = make_cores(
        table,
        np.where(named_framing, framing, framing_if_not_given),
        np.where(named_fill == FILL_NOT_GIVEN, usual_fill, named_fill),
        Stacks.of(panel).take(panels.codes),
        has_cavity,
        catalogue,
    )
    return cores, named_framing, named_fill


def build_walls(
    table: WallTable, catalogue: Catalogue, problems: Problems | None = None
) -> tuple[WallBatch, list[Flag]]:
    """The walls, and what was assumed about them. One InputError reports all bad rows."""
    problems = problems or Problems(table.place)
    checks.check_ranges(table, WALL_NUMBERS, problems)
    sides = build_leaves(table, catalogue, problems)
    # A table for the wood-frame regression has masses and a spacing, and nothing else.
    masses_only = sides.leaves["thickness_mm"][sides.leaf_a] == 0
    assume_wood = masses_only & ~np.isnan(table.number("stud_spacing_mm"))
    cores, named_framing, named_fill = build_cores(
        table, catalogue, problems, sides.leaf_b != NO_LEAF, np.where(assume_wood, WOOD, NO_FRAME)
    )
    walls = WallBatch(catalogue, cores, *sides[:3], np.arange(table.size), *sides[3:])
    checks.check_walls(table, walls, named_framing, named_fill == NO_FILL, problems)
    problems.refuse()
    assumed = [
        Flag(~named_framing & assume_wood, "No framing is given: wood studs are assumed."),
        Flag(
            (named_fill == FILL_NOT_GIVEN) & (cores["fill"] >= 0),
            "The fill is not named: glass wool is assumed.",
        ),
        *checks.assumptions(table, walls),
    ]
    return walls, [flag for flag in assumed if flag.rows.any()]
