"""The design space: blocks of walls, in which every core goes with every pair of faces.

What a search minimises is a sum of a part for the core and a part for the faces. Its floors rest
on that.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optiwall import limits
from optiwall.arrays import Floats, Indices, Mask
from optiwall.search.choices import Choices, Span
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.carbon import FOSSIL, Carbon
from optiwall.walls.columns import LINING_COLUMNS, NUMBER_COLUMNS, OWN_NUMBERS
from optiwall.walls.cores import CORE_FIELDS, Cores
from optiwall.walls.cost import Costs
from optiwall.walls.framings import NO_FRAME
from optiwall.walls.geometry import supports_mm
from optiwall.walls.takeoff import DECIMALS

ROUNDING = 1e-5  # a floor is a sum of values that were each rounded
CORES_A_LOOK = 4096
Measure = Callable[[WallBatch], Floats]  # what a search minimises, for walls of some tables
Work = Callable[[WallBatch], WallBatch]


def whole_wall(walls: WallBatch) -> WallBatch:
    return walls


def is_core_column(name: str) -> bool:
    return name in CORE_FIELDS or name in OWN_NUMBERS


def on_core(walls: WallBatch, core: int) -> WallBatch:
    return replace(walls, core=np.broadcast_to(np.intp(core), len(walls.leaf_a)))


def on_each_core(faces: WallBatch) -> WallBatch:
    """Every core of the table between the first of the faces."""
    cores = len(faces.cores)
    return replace(faces.take(np.zeros(cores, dtype=np.intp)), core=np.arange(cores))


class Faces(NamedTuple):
    """Pairs of leaves with their linings, by rising `floor`.

    A pair adds at least its floor to the value of any core, over what the first pair adds.
    """

    walls: WallBatch
    floor: Floats

    @classmethod
    def by_value(cls, walls: WallBatch, measure: Measure) -> "Faces":
        """What a face adds is linear in 1/height, so it is least on the lowest or highest wall."""
        heights = walls.cores["height_m"]
        extremes = dict.fromkeys((int(heights.argmax()), int(heights.argmin())))
        values = np.array([measure(on_core(walls, core)) for core in extremes])
        first = values[0].argmin()
        floor = (values - values[:, [first]]).min(axis=0)
        order = np.argsort(floor.round(6), kind="stable")
        # Relative to the pair that now comes first, which need not be `first`.
        return cls(walls.take(order), floor[order] - (values[:, order[0]] - values[:, first]).max())


@dataclass(frozen=True)
class Block:
    """Walls of one framing. Wall number i has core i // faces and the faces i % faces.

    Cores and faces are in order of value, so those that can matter are a run from the start.
    """

    framing: int
    has_like_sides: bool
    faces: WallBatch  # over the block's tables
    measure: Measure
    core_floor: Floats
    face_floor: Floats  # a wall's value is at least the sum of its two floors
    work: Work  # the part of each wall that is still to be built, and so is priced and limited

    @classmethod
    def of(
        cls,
        cores: Cores,
        faces: Faces,
        has_like_sides: bool,
        measure_for: Callable[[WallBatch], Measure],
        work: Work = whole_wall,
    ) -> "Block":
        unordered = on_each_core(replace(faces.walls, cores=cores))
        floor = measure_for(unordered)(unordered)
        order = np.argsort(floor, kind="stable")
        walls = on_core(replace(faces.walls, cores=cores.take(order)), 0)
        framing = int(cores["framing"][0])
        return cls(
            framing, has_like_sides, walls, measure_for(walls), floor[order], faces.floor, work
        )

    @property
    def cores(self) -> Cores:
        return self.faces.cores

    @property
    def size(self) -> int:
        return len(self.cores) * len(self.faces)

    def walls(self, numbers: Indices) -> WallBatch:
        core, face = np.divmod(numbers, len(self.faces))
        return replace(self.faces.take(face), core=core)

    def next_within(self, bound: float, start: int, stop: int, most: int) -> tuple[Indices, int]:
        """Up to `most` walls from `start` whose floor is within `bound`, and where to go on."""
        width = len(self.faces)
        cores = np.arange(start // width, min(start // width + CORES_A_LOOK, -(-stop // width)))
        reach = np.searchsorted(self.face_floor, bound + ROUNDING - self.core_floor[cores], "right")
        firsts = np.maximum(cores * width, start)
        counts = np.maximum(np.minimum(cores * width + reach, stop) - firsts, 0)
        before = np.cumsum(counts) - counts
        taken = np.clip(most - before, 0, counts)
        numbers = np.repeat(firsts - before, taken) + np.arange(taken.sum())
        if counts.sum() > most:
            return numbers, int(numbers[-1]) + 1
        return numbers, (int(cores[-1]) + 1) * width if reach[-1] else stop

    def values(self, name: str) -> Floats:
        """A column's value for each core or, if it is a leaf's or a lining's, for each face."""
        if is_core_column(name):
            return self.cores.optional(name)
        sides = self.faces.leaf_column("mass" if name.startswith("mass") else "thickest_mm")
        return sides["_b_" in name]

    def spans_its_supports(self, walls: WallBatch) -> Mask:
        if self.framing == NO_FRAME:
            return np.ones(len(walls), dtype=bool)
        (span_a, span_b), (support_a, support_b) = (
            walls.leaf_column("span_mm"),
            supports_mm(self.cores),
        )
        return (span_a >= support_a[walls.core]) & (span_b >= support_b[walls.core])


_NEVER_CONTINUOUS = ("stud_depth_mm", "channels", "fill_mm", *LINING_COLUMNS)


@dataclass(frozen=True)
class Space:
    blocks: tuple[Block, ...]
    steps: dict[str, float]  # of each column that is searched as a continuous one

    def __post_init__(self) -> None:
        if not self.size:
            raise InputError(
                "no wall can be built from these choices. Boards need studs and two leaves, masonry"
                " needs framing 'none', the gap must suit a stocked stud, and the fill must fit the"
                " frame. Widen the choices.",
                Say.CONFLICT,
            )
        check_size(self.size)

    @property
    def size(self) -> int:
        """Before the walls that cannot be built or predicted are left out."""
        return sum(block.size for block in self.blocks)


def check_size(walls: int) -> None:
    if walls > limits.SEARCH_WALLS:
        raise InputError(
            f"the choices give over {limits.SEARCH_WALLS:,} walls, which is the most that a search"
            " takes. Use larger steps or shorter lists.",
            Say.TOO_LARGE,
        )


def continuous_steps(choices: Choices) -> dict[str, float]:
    return {
        name: choice.step_in(NUMBER_COLUMNS[name].unit)
        for name, choice in choices.items()
        if isinstance(choice, Span) and name not in _NEVER_CONTINUOUS and choice.high > choice.low
    }


class Aim(NamedTuple):
    superlative: str
    unit: str  # empty for money
    attribute: str  # of a Design
    measure_for: Callable[[WallBatch], Measure]  # from a batch's tables


def _carbon_for(tables: WallBatch) -> Measure:
    carbon = Carbon.of(tables)
    if any(np.isnan(part).any() for part in carbon):
        lacking = [p.name for p in tables.catalogue.products if getattr(p, FOSSIL) is None]
        raise InputError(
            f"carbon cannot be minimised, for it is not known for {', '.join(lacking[:5])}. Give"
            f" {FOSSIL} in your catalogue.",
            Say.MISSING,
            "minimise",
        )
    return carbon.total


AIMS = {
    "cost": Aim("cheapest", "", "cost", lambda tables: Costs.of(tables).total),
    "carbon": Aim("lowest-carbon", "kg CO₂e/m²", "carbon_kg_m2", _carbon_for),
    "thickness": Aim(
        "thinnest", "mm", "thickness_mm", lambda _: lambda walls: walls.thickness_mm.round(DECIMALS)
    ),
    "mass": Aim(
        "lightest", "kg/m²", "mass_kg_m2", lambda _: lambda walls: walls.mass_kg_m2.round(DECIMALS)
    ),
}
