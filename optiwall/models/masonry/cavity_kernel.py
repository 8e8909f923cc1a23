"""Transmission through two leaves without studs: by the air, the ties and the edges."""

import math

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import formula, kernel
from optiwall.acoustics.plates import AIR_MODULUS, SOUND_SPEED, spring_resonance
from optiwall.arrays import Floats, Indices, Record, Records
from optiwall.models.masonry.constants import CavityConstants
from optiwall.models.masonry.leaf import LeafBands
from optiwall.models.masonry.leaf_kernel import WOOD_GROUP
from optiwall.walls.connections import ELASTIC_EDGES, FLEXIBLE_TIES, NO_TIES, RIGID_EDGES

TIES_A_SQUARE_METRE = 2.5
USUAL_LEAF_KG_M2 = 150.0
DAMPING_RESISTANCE = 150.0  # Pa s/m: the flow resistance of a fill that does most of what fill can
HEAT_CAPACITY_RATIO = 1.4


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
    """The edge path over the τ of the two leaves as one. Heavy leaves shake their frame more."""
    mean_mass = math.sqrt(side_a["mass"] * side_b["mass"])
    load = 2 / (1 + (USUAL_LEAF_KG_M2 / mean_mass) ** k.edge_mass_exponent)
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
