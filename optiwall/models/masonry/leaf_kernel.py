"""Transmission through one leaf: forced waves, free waves, and the plateau of a thick wall."""

import math

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import formula, kernel
from optiwall.acoustics.plates import (
    SOUND_SPEED,
    coincidence_radiation,
    critical_frequency,
    forced_radiation,
    mass_reactance,
)
from optiwall.arrays import Floats, Record, Records
from optiwall.models.masonry.constants import LeafConstants
from optiwall.models.masonry.iso12354 import thick_wall_floor
from optiwall.walls.catalogue import MATERIAL_GROUPS

AERATED_GROUP, WOOD_GROUP = MATERIAL_GROUPS.index("aac"), MATERIAL_GROUPS.index("wood")
HEAVIEST_FOR_EDGE_LOSS = 800.0  # kg/m², where ISO 12354-1's formula ends
BENDING_OVER_SHEAR_MODULUS = 3.0  # E/(1 − ν²) over κG, for ν = 0.2 and κ = 5/6


@formula
def coincidence(leaf: Record, k: LeafConstants) -> float:
    of_boards = k.grain_stiffness if leaf["group"] == WOOD_GROUP else k.board_stiffness
    as_built = k.masonry_stiffness if leaf["is_masonry"] else of_boards
    return critical_frequency(leaf["mass"], as_built * leaf["stiffness"])


@formula
def total_loss(frequency: float, leaf: Record, k: LeafConstants) -> float:
    """Internal loss, and what the edges carry into the test frame."""
    edges = k.edge_loss * min(leaf["mass"], HEAVIEST_FOR_EDGE_LOSS) / (485 * math.sqrt(frequency))
    loss = leaf["loss_factor"] + k.mounting_loss + edges
    return loss * k.aerated_loss if leaf["group"] == AERATED_GROUP else loss


@formula
def density(leaf: Record) -> float:
    return 1000 * leaf["mass"] / leaf["thickness_mm"]


@formula
def longitudinal_speed(leaf: Record) -> float:
    """From the bending stiffness, so that it holds for a plastered or a weighed leaf."""
    return 1000 * math.sqrt(12 * leaf["stiffness"] / leaf["mass"]) / leaf["thickness_mm"]


@formula
def hollowness(leaf: Record, k: LeafConstants) -> float:
    """1 for half voids at 1000 kg/m³. A lighter unit has thinner webs, and a grouted one none."""
    return 2 * leaf["void_share"] * (1000 / density(leaf)) ** k.web_exponent


@formula
def shear_give(leaf: Record, k: LeafConstants) -> float:
    """(c/c_shear)². Free waves cannot outrun shear waves, so a thick leaf has more modes."""
    if not leaf["is_masonry"]:
        return 0.0
    if leaf["group"] == WOOD_GROUP:
        return k.timber_shear
    solid = BENDING_OVER_SHEAR_MODULUS * (SOUND_SPEED / longitudinal_speed(leaf)) ** 2
    return k.solid_shear * solid + k.hollow_shear * hollowness(leaf, k)


@formula
def share_above_coincidence(ratio: float, width: float) -> float:
    """Rises from 0 to 1 as f/fc passes 1: no real leaf has one sharp critical frequency."""
    return 1 / (1 + ratio ** (-1 / width))


@formula
def free_radiation_squared(ratio: float, peak: float) -> float:
    """σ² = 1/(1 − fc/f) above coincidence, held to the peak that a finite leaf can reach."""
    inverse = min(1 / ratio, 1.0)
    return 1 / (1 - inverse + inverse / peak)


@kernel
def leaf_kernel(
    leaves: Records,
    widths: Floats,
    heights: Floats,
    k: LeafConstants,
    weights: tuple[float, float, float],
    transmission: Floats,
    losses: Floats,
) -> None:
    """τ and η of each leaf by band. `weights` multiply the forced, free and plateau terms."""
    for row in range(len(leaves)):
        leaf, width, height = leaves[row], widths[row], heights[row]
        critical, shear = coincidence(leaf, k), shear_give(leaf, k)
        is_uniform = not leaf["is_masonry"] and leaf["group"] != WOOD_GROUP
        spread = k.board_width if is_uniform else k.masonry_width
        peak = k.peak_radiation * coincidence_radiation(critical, width, height) ** 2
        impedance = density(leaf) * longitudinal_speed(leaf)
        thick = (k.solid_plateau + k.hollow_plateau * hollowness(leaf, k)) * leaf["is_masonry"]
        for band in range(BAND_COUNT):
            frequency = FREQUENCIES[band]
            ratio, loss = frequency / critical, total_loss(frequency, leaf, k)
            above = share_above_coincidence(ratio, spread)
            forced = 2 * k.forced_strength * forced_radiation(frequency, width, height)
            free = math.pi / (2 * loss) * free_radiation_squared(ratio, peak) * (1 / ratio + shear)
            waves = weights[0] * (1 - above) * forced + weights[1] * above * free
            plateau = weights[2] * thick * thick_wall_floor(impedance, loss)
            inertia = mass_reactance(frequency, leaf["mass"]) ** 2
            transmission[row, band] = min(waves / (waves + inertia) + plateau, 1.0)
            losses[row, band] = loss
