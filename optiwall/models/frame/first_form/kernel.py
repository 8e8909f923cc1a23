"""The equations of `frame` in its first form.

Sound crosses by three paths: through the spring between the leaves, through the reverberant
cavity, and through the studs. Terms of a leaf or a core alone are worked out once.
"""

import math
from typing import NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import formula, kernel
from optiwall.acoustics.plates import (
    AIR_IMPEDANCE,
    AIR_MODULUS,
    SOUND_SPEED,
    critical_frequency,
    forced_radiation,
    mass_reactance,
)
from optiwall.arrays import Floats, Indices, Record, Records
from optiwall.models.frame.first_form.constants import FrameConstants
from optiwall.walls.framings import (
    STEEL,
    STEEL_DOUBLE,
    STEEL_LOADBEARING,
    WOOD_DOUBLE,
    WOOD_STAGGERED,
)

# The sizes at which the fitted constants are quoted.
USUAL_LEAF_MASS = 14.0
USUAL_STUD_MM, CLOSE_SPACING_MM, WIDE_SPACING_MM, USUAL_FILL_M = 92.0, 400.0, 600.0, 0.07

# Assumed, for the reference walls cannot settle them.
EDGE_RADIATION = 0.005  # radiation efficiency of a board just below coincidence
HALF_RESISTIVITY = 2.0  # kPa s/m²: a fill this open has half the effect of a dense one

SQUARED_FREQUENCY = FREQUENCIES**2
FILL_SLOPE = 250 / FREQUENCIES  # a fill's resistance, against the inertia of the air in it
GIVE_SLOPE = np.sqrt(FREQUENCIES / 500)
BRIDGE_SLOPE = 500 / FREQUENCIES**3  # a line's 1/f², and 1/f more for the stud's own inertia
LINE_BRIDGE = 8 * AIR_IMPEDANCE**2 * SOUND_SPEED / math.pi**3


class LeafTerms(NamedTuple):
    critical: Floats  # Hz
    bay_compliance: Floats  # m³/N, of the boards bending between supports 400 mm apart
    cavity_weight: Floats
    airborne: Floats  # by band: the root of the leaf's transmission over the mass law's
    radiation: Floats  # by band: what a line force radiates, over its near field alone


@formula
def radiation_efficiency(ratio: float, width: float) -> tuple[float, float]:
    """At `ratio` = f/fc: the share of a band that lies below coincidence, and σ, both smoothed."""
    below = 1 / (1 + ratio ** (2 / width))
    coincident = 1 / math.sqrt(math.sqrt((1 - 1 / ratio) ** 2 + width**2))
    return below, below * EDGE_RADIATION * math.sqrt(ratio) + (1 - below) * coincident


@kernel
def fill_leaf_terms(leaves: Records, constants: FrameConstants, terms: LeafTerms) -> None:
    for index in range(len(leaves)):
        leaf = leaves[index]
        if leaf["stiffness"] == 0:
            continue
        mass = leaf["mass"]
        further_sheets = max(leaf["sheets"] - 1, 0.0)
        grip = 1 + constants.layer_grip * min(further_sheets, 1.0)
        critical = critical_frequency(mass, leaf["stiffness"] * constants.board_stiffness * grip)
        loss = leaf["loss_factor"] + constants.mounting_loss + constants.layer_loss * further_sheets
        hinged_bay = SOUND_SPEED**2 / (4 * (CLOSE_SPACING_MM / 1000) ** 2 * critical)
        bay_stiffness = mass * (2 * math.pi * constants.edge_fixity * hinged_bay) ** 2
        terms.critical[index] = critical
        terms.bay_compliance[index] = 1 / bay_stiffness
        terms.cavity_weight[index] = (mass / USUAL_LEAF_MASS) ** (
            constants.cavity_mass_exponent - 2
        )
        for band in range(BAND_COUNT):
            ratio = FREQUENCIES[band] / critical
            below, sigma = radiation_efficiency(ratio, constants.coincidence_width)
            terms.airborne[index, band] = math.sqrt(below + math.pi * sigma**2 / (4 * ratio * loss))
            terms.radiation[index, band] = below + sigma / (2 * loss * math.sqrt(ratio))


class CoreTerms(NamedTuple):
    air_spring: float  # N/m³
    span_a: float  # each leaf's bay compliance, over that at 400 mm
    span_b: float
    compliance: float  # m³/N, of what joins the leaves, at low frequency
    give: float  # how much it yields, against the boards' own impedance, at 500 Hz
    bridges: float  # line connections a metre, less what the fill damps
    empty_damping: float
    fill_damping: float


@formula
def _connection(core: Record, constants: FrameConstants) -> tuple[float, float, float]:
    """Compliance, give and bridges a metre for the studs and channels."""
    framing, spacing = core["framing"], core["stud_spacing_mm"]
    depth = core["stud_depth_mm"] / USUAL_STUD_MM
    sparseness = spacing / WIDE_SPACING_MM
    compliance, give, bridges = 0.0, constants.rigid_give, 1000 / spacing
    if framing in (STEEL, STEEL_DOUBLE):
        web = depth**constants.depth_exponent
        compliance, give = (
            web * sparseness / constants.steel_spring,
            constants.steel_give * math.sqrt(depth),
        )
    elif framing == STEEL_LOADBEARING:
        compliance = sparseness / constants.loadbearing_spring
    elif framing == WOOD_STAGGERED:
        compliance, bridges = 1 / constants.staggered_spring, constants.staggered_bridges
    if framing in (WOOD_DOUBLE, STEEL_DOUBLE):
        compliance, bridges = math.inf, constants.double_bridges
    channels = core["channels"] * core["channel_spacing_mm"] / CLOSE_SPACING_MM
    compliance += channels * sparseness / constants.channel_spring
    return compliance * 1e-6, give + channels * constants.channel_give, bridges


@formula
def core_terms(core: Record, constants: FrameConstants) -> CoreTerms:
    gap, resistivity = core["gap_mm"] / 1000, core["flow_resistivity"]
    fill = core["fill_mm"] / 1000 * resistivity / (resistivity + HALF_RESISTIVITY)
    compliance, give, bridges = _connection(core, constants)
    support_a = core["channel_spacing_mm"] if core["channels"] > 0 else core["stud_spacing_mm"]
    support_b = core["channel_spacing_mm"] if core["channels"] > 1 else core["stud_spacing_mm"]
    span_b = (support_b / CLOSE_SPACING_MM) ** (2 * constants.span_exponent)
    span_a = span_b
    if support_a != support_b:
        span_a = (support_a / CLOSE_SPACING_MM) ** (2 * constants.span_exponent)
    return CoreTerms(
        AIR_MODULUS / ((gap - fill) / constants.empty_spring + fill / constants.filled_spring),
        span_a,
        span_b,
        compliance,
        give,
        bridges / (1 + constants.fill_damping * math.sqrt(fill / USUAL_FILL_M)),
        constants.empty_absorption * gap,
        constants.fill_absorption * fill,
    )


@formula
def resonance(
    core: CoreTerms, reduced_mass: float, bay_a: float, bay_b: float, constants: FrameConstants
) -> tuple[float, float, float]:
    """f0², its loss factor, and how far this load changes the connections' compliance.

    The air is one spring. Beside it, the two leaves' bending and the connection act in series.
    """
    softness = (2 * reduced_mass / USUAL_LEAF_MASS) ** -constants.load_exponent
    stud_spring = 1 / ((bay_a * core.span_a + bay_b * core.span_b) + core.compliance * softness)
    spring = core.air_spring + stud_spring
    lossy = constants.air_spring_loss * core.air_spring + constants.stud_spring_loss * stud_spring
    return spring / (4 * math.pi**2 * reduced_mass), lossy / spring, softness


@kernel
def frame_kernel(
    cores: Records,
    leaves: Records,
    core_of: Indices,
    leaf_a: Indices,
    leaf_b: Indices,
    out: Floats,
    terms: LeafTerms,
    constants: FrameConstants,
    path_weights: tuple[float, float, float],
) -> None:
    """τ by band. `path_weights` are 1, or 0 to leave out the spring, cavity or stud path."""
    use_spring, use_cavity, use_studs = path_weights
    forced, transmission = np.empty(BAND_COUNT), np.empty(BAND_COUNT)
    stiffened = 1 / (1 + (constants.stiffness_corner**2 / SQUARED_FREQUENCY) ** 2)
    width = height = 0.0
    current = core_of[0]
    core = core_terms(cores[current], constants)
    for wall in range(len(out)):
        record, a, b = cores[core_of[wall]], leaf_a[wall], leaf_b[wall]
        if core_of[wall] != current:
            current, core = core_of[wall], core_terms(record, constants)
        if record["width_m"] != width or record["height_m"] != height:
            width, height = record["width_m"], record["height_m"]
            for band in range(BAND_COUNT):
                forced[band] = 2 * forced_radiation(FREQUENCIES[band], width, height)

        mass_a, mass_b = leaves[a]["mass"], leaves[b]["mass"]
        mass = mass_a + mass_b
        bay_a, bay_b = terms.bay_compliance[a], terms.bay_compliance[b]
        f0_squared, loss, softness = resonance(
            core, mass_a * mass_b / mass, bay_a, bay_b, constants
        )
        with_frame = (mass / (mass + record["mass"])) ** 2  # below f0 the whole wall moves as one
        whole_mass_law = mass_reactance(1.0, mass) ** 2
        two_mass_laws = (mass_reactance(1.0, mass_a) * mass_reactance(1.0, mass_b)) ** 2
        two_mass_laws *= terms.cavity_weight[a] * terms.cavity_weight[b]
        impedance = mass_a * math.sqrt(terms.critical[b]) + mass_b * math.sqrt(terms.critical[a])
        line = LINE_BRIDGE * constants.bridge_strength * core.bridges / impedance**2
        give, per_f0_squared = core.give * softness, 1 / f0_squared

        for band in range(BAND_COUNT):
            squared = SQUARED_FREQUENCY[band]
            tuning = squared * per_f0_squared
            detuning = (1 - tuning) ** 2 + loss * loss * tuning
            above = tuning * tuning / (1 + tuning * tuning)
            near_resonance = tuning / detuning
            airborne = terms.airborne[a, band] * terms.airborne[b, band]

            moving = forced[band] * (above + (1 - above) * with_frame)
            spring_path = moving * airborne / (1 + whole_mass_law * squared * detuning)

            damping = core.empty_damping + core.fill_damping * FILL_SLOPE[band]
            cavity_gain = 1 + constants.cavity_resonance * near_resonance
            cavity_path = cavity_gain * airborne**2 / (1 + two_mass_laws * squared**2 * damping)

            radiated = terms.radiation[a, band] * terms.radiation[b, band]
            stud_gain = 1 + constants.bridge_resonance * near_resonance
            yielding = (1 + give * GIVE_SLOPE[band]) ** 2
            stud_path = stud_gain * line * radiated * BRIDGE_SLOPE[band] / yielding

            apart = use_cavity * cavity_path + use_studs * stud_path
            transmission[band] = stiffened[band] * (use_spring * spring_path + above * apart)
        for band in range(BAND_COUNT):  # a loop that writes only its own array vectorises
            out[wall, band] = transmission[band]


@kernel
def resonance_frequency(
    core: Record, masses: Floats, bays: Floats, constants: FrameConstants
) -> float:
    reduced_mass = masses[0] * masses[1] / (masses[0] + masses[1])
    terms = core_terms(core, constants)
    return math.sqrt(resonance(terms, reduced_mass, bays[0], bays[1], constants)[0])
