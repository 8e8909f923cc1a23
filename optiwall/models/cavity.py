"""`cavity`: two leaves without studs. The default method for them.

Sound passes by the air, the ties and the edges.
"""

import math
from typing import Annotated, Any, ClassVar, NamedTuple, cast

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import formula, in_chunks, kernel
from optiwall.acoustics.plates import AIR_MODULUS, SOUND_SPEED, spring_resonance
from optiwall.arrays import Floats, Indices, Mask, Record, Records
from optiwall.models.fitted import Fit, FittedMethod, Prior
from optiwall.models.leaf import WOOD_GROUP, LeafBands, SingleLeaf, coincidence, leaf_bands
from optiwall.models.method import (
    WALL_SIZES,
    Method,
    Range,
    Workings,
    needs_materials,
    needs_no_studs,
    needs_two_leaves,
    run_transmission_kernel,
)
from optiwall.walls.batch import WallBatch
from optiwall.walls.parts.cavity import Fill
from optiwall.walls.parts.connections import (
    EDGES,
    ELASTIC_EDGES,
    FLEXIBLE_TIES,
    NO_TIES,
    RIGID_EDGES,
    Edges,
    Ties,
)

TIES_A_SQUARE_METRE = 2.5
USUAL_LEAF_KG_M2, USUAL_GAP_MM = 150.0, 50.0
DAMPING_RESISTANCE = 150.0  # Pa s/m: the flow resistance of a fill that does most of what fill can
HEAT_CAPACITY_RATIO = 1.4
_PATHS = {
    "Air path alone": (1.0, 0.0, 0.0),
    "Tie path alone": (0.0, 1.0, 0.0),
    "Edge path alone": (0.0, 0.0, 1.0),
}
BOARDS, TIMBER, MASONRY = range(3)


class CavityConstants(NamedTuple):
    """The fitted constants, all positive.

    An edge path is given over the τ of the two leaves moving as one.
    """

    air_coupling: Annotated[float, Prior(1.0, 0.5, "The gap as a spring, over Sharp's")]
    empty_field: Annotated[float, Prior(3.0, 0.5, "τ/(τ1 τ2) across an empty gap, at most")]
    filled_field: Annotated[float, Prior(0.25, 0.7, "τ/(τ1 τ2) across a well-filled gap")]
    empty_resonance: Annotated[float, Prior(3.0, 0.5, "Gain at resonance across an empty gap")]
    filled_resonance: Annotated[float, Prior(0.7, 0.5, "The same across a well-filled gap")]
    flexible_tie: Annotated[float, Prior(2.0, 0.5, "Stiffness of a flexible tie, MN/m")]
    rigid_tie: Annotated[float, Prior(50.0, 0.5, "Stiffness of a rigid tie, MN/m")]
    rigid_edges: Annotated[float, Prior(0.6, 0.7, "Path by rigid edges, for leaves of 150 kg/m²")]
    elastic_edges: Annotated[float, Prior(0.1, 0.7, "The same by elastic strips")]
    parted_edges: Annotated[float, Prior(0.025, 0.3, "The same by parted floors")]
    edge_mass_exponent: Annotated[float, Prior(1.0, 0.5, "Light leaves pass less, to this power")]
    edge_gap_exponent: Annotated[float, Prior(0.35, 0.3, "A wide gap passes less, to this power")]
    timber_edges: Annotated[float, Prior(0.05, 1.0, "Screwed edges of CLT, over mortared ones")]
    board_edges: Annotated[float, Prior(0.01, 1.0, "Edges of boards, over mortared ones")]


@formula
def gap_spring(gap_mm: float, fill_mm: float) -> float:
    """N/m³. Air among fibres keeps its temperature, and so is softer."""
    return 1000 * AIR_MODULUS / (gap_mm + (HEAT_CAPACITY_RATIO - 1) * fill_mm)


@formula
def undamped_share(fill_mm: float, flow_resistivity: float) -> float:
    """1 for an empty gap, tending to 0 as the fill resists the air's flow along it."""
    return 1 / (1 + fill_mm * flow_resistivity / DAMPING_RESISTANCE) ** 2


@formula
def tie_stiffness(core: Record, k: CavityConstants) -> float:
    """N/m, of one tie."""
    if core["ties"] == NO_TIES:
        return 0.0
    return 1e6 * (k.flexible_tie if core["ties"] == FLEXIBLE_TIES else k.rigid_tie)


@formula
def resonance_frequency(core: Record, side_a: Record, side_b: Record, k: CavityConstants) -> float:
    """Of the leaves on the air and on flexible ties. Rigid ties bend the leaves instead."""
    ties = TIES_A_SQUARE_METRE * tie_stiffness(core, k) * (core["ties"] == FLEXIBLE_TIES)
    spring = gap_spring(core["gap_mm"], core["fill_mm"]) + ties
    return spring_resonance(spring, side_a["mass"], side_b["mass"])


@formula
def point_mobility(leaf: Record) -> float:
    return 1 / (8 * math.sqrt(leaf["stiffness"] * leaf["mass"]))


@formula
def edge_grip(leaf: Record, k: CavityConstants) -> float:
    """What a leaf's edges pass on, over mortared ones."""
    if not leaf["is_masonry"]:
        return k.board_edges
    return k.timber_edges if leaf["group"] == WOOD_GROUP else 1.0


@formula
def edge_share(core: Record, side_a: Record, side_b: Record, k: CavityConstants) -> float:
    """The edge path over the τ of the two leaves as one.

    Heavy leaves shake their frame more, and it carries less across a wide gap.
    """
    mean_mass = math.sqrt(side_a["mass"] * side_b["mass"])
    load = 2 / (1 + (USUAL_LEAF_KG_M2 / mean_mass) ** k.edge_mass_exponent)
    load *= 2 / (1 + (core["gap_mm"] / USUAL_GAP_MM) ** (2 * k.edge_gap_exponent))
    rigid = k.rigid_edges * math.sqrt(edge_grip(side_a, k) * edge_grip(side_b, k))
    if core["edges"] == RIGID_EDGES:
        return load * rigid
    # Strips and joints are in series with the fixing, so they never make a wall worse.
    eased = k.elastic_edges if core["edges"] == ELASTIC_EDGES else k.parted_edges
    return load / (1 / rigid + 1 / eased)


@kernel
def cavity_kernel(
    cores: Records,
    leaves: Records,
    core_of: Indices,
    leaf_a: Indices,
    leaf_b: Indices,
    out: Floats,
    bands_a: LeafBands,
    bands_b: LeafBands,
    k: CavityConstants,
    weights: tuple[float, float, float],
) -> None:
    """τ by band. `weights` multiply the air, tie and edge paths."""
    for wall in range(len(out)):
        core, side_a, side_b = cores[core_of[wall]], leaves[leaf_a[wall]], leaves[leaf_b[wall]]
        row_a, row_b = bands_a.of_wall[wall], bands_b.of_wall[wall]
        resonance = resonance_frequency(core, side_a, side_b, k)
        depth = AIR_MODULUS / gap_spring(core["gap_mm"], core["fill_mm"])
        undamped = undamped_share(core["fill_mm"], core["flow_resistivity"])
        field = k.filled_field + k.empty_field * undamped
        gain = k.filled_resonance + k.empty_resonance * undamped
        edge_strength, tie = edge_share(core, side_a, side_b, k), tie_stiffness(core, k)
        mobility_a, mobility_b = point_mobility(side_a), point_mobility(side_b)
        tie_strength = TIES_A_SQUARE_METRE * math.sqrt(
            mobility_a * mobility_b / (side_a["mass"] * side_b["mass"])
        )
        for band in range(BAND_COUNT):
            omega = 2 * math.pi * FREQUENCIES[band]
            first, second = bands_a.transmission[row_a, band], bands_b.transmission[row_b, band]
            mean, better = math.sqrt(first * second), min(first, second)
            as_one = first * second / (first + second + 2 * mean)

            across = k.air_coupling * (SOUND_SPEED / (2 * omega * depth)) ** 2 + field
            detuning = FREQUENCIES[band] / resonance - resonance / FREQUENCIES[band]
            air = 1 / (1 / as_one + 1 / (first * second * across))
            air *= 1 + gain / (1 + detuning**2)

            ties = 0.0
            if tie > 0:  # Hopkins's coupling loss factor, over the leaves' own
                loss = math.sqrt(bands_a.loss[row_a, band] * bands_b.loss[row_b, band])
                give = (mobility_a + mobility_b) ** 2 + (omega / tie) ** 2
                ties = 1 / (omega * loss * give / (tie_strength * mean) + 1 / better)
            edges = edge_strength * as_one
            held = min(1.0, better / (ties + edges))  # no joint passes more than a leaf alone
            out[wall, band] = weights[0] * air + held * (weights[1] * ties + weights[2] * edges)


def is_mortared(leaves: Records) -> Mask:
    return leaves["is_masonry"] & (leaves["group"] != WOOD_GROUP)


def is_all_mortared(walls: WallBatch) -> Mask:
    return ~walls.where_leaf(~is_mortared(walls.leaves))


class Cavity(FittedMethod):
    name = "cavity"
    covers = "Two leaves of masonry, CLT or board without studs: the air, tie and edge paths"
    citation = "After Sharp and Hopkins, with constants fitted to measured walls"
    parts = (Fill, Ties, Edges)
    needs = (needs_no_studs, needs_two_leaves, needs_materials)
    ranges = (
        Range("leaf_mass_kg_m2", 8, 450),
        Range("gap_mm", 20, 200),
        *WALL_SIZES,
    )
    constants_type = CavityConstants
    kinds = ("boards without studs", "double CLT", "cavity masonry")
    variants = (*(f"{edges} edges" for edges in EDGES), "tied or empty")
    far_factors: ClassVar = {"its lighter leaf": 1.4, "its heavier leaf": 1.4, "its gap": 1.6}

    def __init__(self, fit: Fit, leaf: SingleLeaf) -> None:
        super().__init__(fit)
        self.leaf = leaf

    def parameters(self) -> Any:
        return [super().parameters(), self.leaf.constants._asdict()]

    def draws(self, count: int, seed: int) -> list[Method]:
        drawn = cast(list[Cavity], super().draws(count, seed + 1))
        for cavity, leaf in zip(drawn, self.leaf.draws(count, seed), strict=True):
            cavity.leaf = cast(SingleLeaf, leaf)
        return [*drawn]

    def kind_of(self, walls: WallBatch) -> Indices:
        has_boards = walls.where_leaf(~walls.leaves["is_masonry"])
        return np.select([has_boards, is_all_mortared(walls)], [BOARDS, MASONRY], TIMBER)

    def variant_of(self, walls: WallBatch) -> Indices:
        """Ties and fill set a wall apart, unless mortared edges govern it."""
        edges = walls.column("edges")
        is_plain = (walls.column("ties") == NO_TIES) & (walls.column("fill_mm") > 0)
        return np.where(
            is_plain | (is_all_mortared(walls) & (edges == RIGID_EDGES)), edges, len(EDGES)
        )

    def descriptors(self, walls: WallBatch) -> dict[str, Floats]:
        masses = walls.leaf_column("mass")
        return {
            "its lighter leaf": np.minimum(*masses),
            "its heavier leaf": np.maximum(*masses),
            "its gap": walls.column("gap_mm"),
        }

    def _insulation(self, walls: WallBatch, weights: tuple[float, float, float]) -> Floats:
        out = np.empty((len(walls), BAND_COUNT))

        def run(rows: slice) -> None:
            some = walls.take(rows)
            sides = [leaf_bands(some, s, self.leaf.constants) for s in (some.leaf_a, some.leaf_b)]
            out[rows] = run_transmission_kernel(
                cavity_kernel, some, *sides, self.constants, weights
            )

        in_chunks(run, len(walls))
        return out

    def model_spectra(self, walls: WallBatch) -> Floats:
        return self._insulation(walls, (1.0, 1.0, 1.0))

    def workings(self, wall: WallBatch) -> Workings:
        side_a, side_b = wall.leaves[[wall.leaf_a[0], wall.leaf_b[0]]]
        core = wall.core_of(0, optional=())
        curves = {name: self._insulation(wall, weights)[0] for name, weights in _PATHS.items()}
        return Workings(
            {
                "resonance": resonance_frequency(core, side_a, side_b, self.constants),
                "coincidence a": coincidence(side_a, self.leaf.constants),
                "coincidence b": coincidence(side_b, self.leaf.constants),
            },
            {name: curve for name, curve in curves.items() if np.isfinite(curve).all()},
        )
