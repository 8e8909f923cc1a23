"""What a lining does to the wall behind it: a mass on a spring, and the paths that bridge it."""

from typing import NamedTuple

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import formula, kernel
from optiwall.acoustics.plates import AIR_MODULUS, critical_frequency, spring_resonance
from optiwall.arrays import Floats, Indices, Record, Records
from optiwall.models.cavity import undamped_share
from optiwall.models.lining.constants import LiningConstants
from optiwall.walls.connections import BATTENS, BONDED, CHANNELS
from optiwall.walls.cores import ROUNDING_MM
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.linings import NO_LINING

USUAL_CRITICAL_HZ = 2800.0  # of the board for which the bridges are given
COINCIDENCE_GAIN = 3.0  # of a bridge, once the boards radiate their free waves


class LiningTerms(NamedTuple):
    """What depends on a lining alone."""

    mass: Floats  # of its boards
    soft_depth_mm: Floats  # of the air that would be as stiff as the gap
    fixing_spring: Floats  # N/m³
    loss: Floats
    oblique: Floats  # the strength of the resonances above f0, which a fill damps
    bridge: Floats  # by band


@formula
def is_laminate(lining: Record) -> bool:
    """Bonded boards that rest on their fill alone. With room beside the fill, dabs bridge it."""
    is_full = lining["fill_mm"] >= lining["gap_mm"] - ROUNDING_MM
    return lining["fixing"] == BONDED and lining["fill_mm"] > 0 and is_full


@formula
def fixing_terms(lining: Record, k: LiningConstants) -> tuple[float, float]:
    """The spring of a lining's fixing in N/m³, and its bridge."""
    if is_laminate(lining):
        return 1e9 * k.laminate_modulus / (lining["fill_mm"] + k.trapped_air_mm), k.laminate_bridge
    if lining["fixing"] == BONDED:
        return 1e6 * k.dab_spring, k.bonded_bridge
    if lining["fixing"] == BATTENS:
        return 1e6 * k.batten_spring, k.batten_bridge
    if lining["fixing"] == CHANNELS:
        return 1e6 * k.channel_spring, k.channel_bridge
    return 0.0, k.free_bridge


@kernel
def fill_lining_terms(
    linings: Records, leaves: Records, k: LiningConstants, terms: LiningTerms
) -> None:
    for row in range(len(linings)):
        lining = linings[row]
        if lining["leaf"] == NO_LEAF:  # the absent lining, whose terms are never read
            continue
        boards = leaves[lining["leaf"]]
        critical = critical_frequency(boards["mass"], boards["stiffness"])
        undamped = undamped_share(lining["fill_mm"], lining["flow_resistivity"])
        gap_mm = max(lining["gap_mm"], k.trapped_air_mm)
        empty_mm = gap_mm - lining["fill_mm"]
        terms.mass[row] = boards["mass"]
        terms.soft_depth_mm[row] = empty_mm / k.empty_spring + lining["fill_mm"] / k.filled_spring
        terms.fixing_spring[row], bridge = fixing_terms(lining, k)
        terms.loss[row] = k.gap_loss * (1 + (k.viscous_mm / gap_mm) ** 2)
        terms.loss[row] += k.fill_loss * (1 - undamped)
        terms.oblique[row] = k.empty_field * undamped
        for band in range(BAND_COUNT):
            radiating = 1 + COINCIDENCE_GAIN / (1 + (critical / FREQUENCIES[band]) ** 6)
            share = bridge * USUAL_CRITICAL_HZ / critical * radiating
            terms.bridge[row, band] = share / (1 + share)


@formula
def resonance_frequency(terms: LiningTerms, row: int, wall_mass: float, pores_mm: float) -> float:
    air = 1000 * AIR_MODULUS / (terms.soft_depth_mm[row] + pores_mm)
    return spring_resonance(air + terms.fixing_spring[row], terms.mass[row], wall_mass)


@kernel
def lining_kernel(
    terms: LiningTerms,
    lining_of: Indices,
    bypass_of: Floats,
    pores_mm: Floats,
    wall_mass: Floats,
    share: Floats,
) -> None:
    """Multiply `share` by τ with the lining of one face over τ without it.

    The boards resonate against the whole wall. For a double wall that is exact far below and far
    above its resonances.
    """
    for wall in range(len(share)):
        row = lining_of[wall]
        if row == NO_LINING:
            continue
        resonance = resonance_frequency(terms, row, wall_mass[wall], pores_mm[wall])
        heavier = 1 / (1 + terms.mass[row] / wall_mass[wall]) ** 2
        bypass = bypass_of[wall]
        damping = terms.loss[row] ** 2
        for band in range(BAND_COUNT):
            tuning = (FREQUENCIES[band] / resonance) ** 2
            sprung = (1 + damping) / ((1 - tuning) ** 2 + damping)
            sprung += terms.oblique[row] * tuning / (1 + tuning**2)
            rigid = bypass + (1 - bypass) * terms.bridge[row, band]
            share[wall, band] *= heavier * (rigid + (1 - rigid) * sprung)
