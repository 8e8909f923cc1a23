"""The equations of the `frame` model, which docs/methods/frame.md sets out.

Sound crosses through the spring between the leaves, the reverberant cavity, the studs and the
wall's edges, and a little goes round the wall. Terms of a leaf or a core alone are worked out once.
"""

import math
from typing import Annotated, NamedTuple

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
from optiwall.models.fitted import Prior
from optiwall.walls.columns import DEEPEST_CHANNEL_MM
from optiwall.walls.framings import (
    STEEL,
    STEEL_ACOUSTIC,
    STEEL_BRACED,
    STEEL_DOUBLE,
    STEEL_LOADBEARING,
    WOOD,
    WOOD_DOUBLE,
    WOOD_STAGGERED,
)


class FrameConstants(NamedTuple):
    """The fitted constants, all positive.

    Connections are given for 92 mm studs and leaves of 14 kg/m² each.
    """

    board_stiffness: Annotated[float, Prior(1.1, 0.15, "Stiffness as built, over the catalogue's")]
    layer_grip: Annotated[float, Prior(0.1, 0.5, "Stiffness that screwed sheets gain together")]
    mounting_loss: Annotated[float, Prior(0.03, 0.5, "Loss factor added by screws and edges")]
    mounting_exponent: Annotated[float, Prior(3.0, 0.05, "Stiff boards lose more, to this power")]
    layer_loss: Annotated[float, Prior(0.01, 0.7, "Loss factor added by each further sheet")]
    coincidence_width: Annotated[float, Prior(0.2, 0.4, "Relative width of the coincidence dip")]
    damped_slip: Annotated[float, Prior(18.0, 0.5, "Softening of damped board, by its loss factor")]
    damped_bridge: Annotated[float, Prior(8.0, 0.8, "Its damping of the stud path, likewise")]
    damped_cavity: Annotated[float, Prior(2.0, 1.0, "Its damping of the cavity path, likewise")]
    damped_resonance: Annotated[float, Prior(2.0, 0.8, "Loss that it adds to f0, likewise")]

    stiffness_corner: Annotated[float, Prior(40.0, 0.4, "The wall's own stiffness rules below, Hz")]

    empty_spring: Annotated[float, Prior(1.4, 0.4, "Stiffness of open air in the gap, over ρc²/d")]
    filled_spring: Annotated[float, Prior(0.8, 0.3, "Stiffness of air in the fill, over ρc²/d")]
    air_spring_loss: Annotated[float, Prior(0.5, 0.7, "Loss factor of the air spring")]
    stud_spring_loss: Annotated[float, Prior(0.15, 0.7, "Loss factor of the board-and-stud spring")]
    edge_fixity: Annotated[float, Prior(2.0, 0.2, "Bay resonance over that of hinged edges")]
    fixity_exponent: Annotated[float, Prior(0.8, 0.1, "Screws clamp stiff boards less, to this")]
    span_exponent: Annotated[float, Prior(2.0, 0.2, "Bay resonance falls as span to this power")]
    steel_spring: Annotated[float, Prior(1.2, 1.0, "Light steel studs at 600 mm, MN/m³")]
    loadbearing_spring: Annotated[float, Prior(3.0, 1.0, "Load-bearing studs at 600 mm, MN/m³")]
    staggered_spring: Annotated[float, Prior(1.0, 1.0, "Staggered studs and their plates, MN/m³")]
    plate_spring: Annotated[float, Prior(0.2, 1.0, "The plates of a double wood frame, MN/m³")]
    plate_exponent: Annotated[float, Prior(3.0, 0.3, "They bend as the gap to this power")]
    brace_spring: Annotated[float, Prior(0.3, 1.0, "The braces between two rows of studs, MN/m³")]
    channel_spring: Annotated[float, Prior(1.0, 1.0, "Channels at 400 mm, MN/m³")]
    clip_softening: Annotated[float, Prior(2.0, 0.5, "Compliance of clips, over that of channels")]
    acoustic_softening: Annotated[float, Prior(0.6, 0.7, "Compliance that an acoustic stud adds")]
    depth_exponent: Annotated[float, Prior(1.0, 0.7, "A steel web softens as depth to this power")]
    load_exponent: Annotated[float, Prior(0.5, 0.5, "Connections stiffen as mass to this power")]

    empty_absorption: Annotated[float, Prior(0.1, 1.5, "Cavity damping a metre of gap, at 250 Hz")]
    fill_absorption: Annotated[float, Prior(3.0, 1.5, "Cavity damping a metre of fill, at 250 Hz")]
    cavity_mass_exponent: Annotated[float, Prior(1.8, 0.2, "Cavity path falls as m1 m2 to this")]
    cavity_resonance: Annotated[float, Prior(3.0, 1.0, "Gain of the cavity path near resonance")]
    middle_loss: Annotated[float, Prior(0.5, 0.5, "Loss factor of a middle leaf's resonance")]
    middle_barrier: Annotated[float, Prior(0.7, 1.0, "What 10 kg/m² of it takes off other paths")]

    bridge_strength: Annotated[float, Prior(0.4, 1.0, "Stud path over a rigid line's, at 500 Hz")]
    bridge_resonance: Annotated[float, Prior(2.0, 1.0, "Gain of the stud path near resonance")]
    fill_damping: Annotated[float, Prior(2.0, 0.5, "Damping of the stud path by 70 mm of fill")]
    steel_give: Annotated[float, Prior(1.0, 0.7, "Give of a light steel stud")]
    loadbearing_give: Annotated[float, Prior(0.4, 0.7, "Give of a load-bearing steel stud")]
    channel_give: Annotated[float, Prior(2.0, 0.7, "Give of channels at 400 mm")]
    timber_plates: Annotated[float, Prior(1.0, 1.2, "τ by one frame's plates at 500 Hz, × 10⁶")]
    staggered_bridges: Annotated[float, Prior(0.4, 0.7, "Common plates, as studs a metre")]
    wood_double_bridges: Annotated[float, Prior(0.2, 1.2, "Edges of a double wood frame, likewise")]
    steel_double_bridges: Annotated[float, Prior(0.02, 1.2, "And of a double steel frame")]
    brace_bridges: Annotated[float, Prior(0.4, 0.7, "Braces, as studs a metre")]

    edge_path: Annotated[float, Prior(1.0, 1.5, "τ round the fill and the studs at 500 Hz, × 10⁷")]
    edge_slope: Annotated[float, Prior(2.0, 0.3, "It falls as frequency to this power")]
    laboratory_limit: Annotated[float, Prior(1.5, 0.7, "τ round the whole wall at 500 Hz, × 10⁸")]


# The sizes at which the fitted constants are quoted.
USUAL_LEAF_MASS, USUAL_MIDDLE_MASS, USUAL_CRITICAL_HZ = 14.0, 10.0, 2800.0
USUAL_STUD_MM, CLOSE_SPACING_MM, WIDE_SPACING_MM, USUAL_FILL_M = 92.0, 400.0, 600.0, 0.07
USUAL_TWIN_GAP_MM = 200.0

# Assumed, for the reference walls cannot settle them.
EDGE_RADIATION = 0.005  # radiation efficiency of a board just below coincidence
HALF_RESISTIVITY = 2.0  # kPa s/m²: a fill this open has half the effect of a dense one
PLAIN_LOSS = 0.02  # a board's loss factor beyond this comes from a damping layer
MIDDLE_LEAK = 0.03  # the share of the cavity's sound that gets round a middle leaf

SQUARED_FREQUENCY = FREQUENCIES**2
CAVITY_SLOPE = 250 * FREQUENCIES**3  # two mass laws, and damping that falls as 1/f
BRIDGE_SLOPE = 1 / (500 * FREQUENCIES)
PLATE_SLOPE = (500 / FREQUENCIES) ** 2
LINE_BRIDGE = 8 * AIR_IMPEDANCE**2 * SOUND_SPEED / math.pi**3


class LeafTerms(NamedTuple):
    mass: Floats  # kg/m²
    critical: Floats  # Hz
    bay_compliance: Floats  # m³/N, of the boards bending between supports 400 mm apart
    cavity_weight: Floats
    damping: Floats  # the loss factor that a damping layer adds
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
        mass = terms.mass[index] = leaf["mass"]
        if leaf["stiffness"] == 0:
            continue
        sheets, damping = max(leaf["sheets"], 1.0), max(leaf["loss_factor"] - PLAIN_LOSS, 0.0)
        grip = 1 + constants.layer_grip * min(sheets - 1, 1.0)
        as_built = constants.board_stiffness * grip / (1 + constants.damped_slip * damping)
        critical = critical_frequency(mass, leaf["stiffness"] * as_built)
        limpness = critical / USUAL_CRITICAL_HZ
        mounting = constants.mounting_loss / limpness**constants.mounting_exponent
        loss = leaf["loss_factor"] + mounting + constants.layer_loss * (sheets - 1)
        hinged_bay = SOUND_SPEED**2 / (4 * (CLOSE_SPACING_MM / 1000) ** 2 * critical)
        fixity = constants.edge_fixity * limpness**constants.fixity_exponent
        bay_stiffness = mass * (2 * math.pi * fixity * hinged_bay) ** 2
        terms.critical[index] = critical
        terms.bay_compliance[index] = 1 / bay_stiffness
        by_mass = (mass / USUAL_LEAF_MASS) ** (constants.cavity_mass_exponent - 2)
        terms.cavity_weight[index] = by_mass * (1 + constants.damped_cavity * damping)
        terms.damping[index] = damping
        driven = 1 / (1 + constants.damped_bridge * damping)
        for band in range(BAND_COUNT):
            ratio = FREQUENCIES[band] / critical
            below, sigma = radiation_efficiency(ratio, constants.coincidence_width)
            terms.airborne[index, band] = math.sqrt(below + math.pi * sigma**2 / (4 * ratio * loss))
            terms.radiation[index, band] = driven * (below + sigma / (2 * loss * math.sqrt(ratio)))


class Connection(NamedTuple):
    """What joins the leaves."""

    compliance: float  # m³/MN, at low frequency
    give: float  # how much it yields, against the boards' own impedance
    bridges: float  # line connections a metre


@formula
def studs(core: Record, constants: FrameConstants) -> Connection:
    framing, sparseness = core["framing"], core["stud_spacing_mm"] / WIDE_SPACING_MM
    one_row = 2 * math.sqrt(500 / core["stud_spacing_mm"])  # close studs share their near fields
    if framing in (STEEL, STEEL_ACOUSTIC, STEEL_BRACED, STEEL_DOUBLE):
        depth, give = core["stud_depth_mm"] / USUAL_STUD_MM, constants.steel_give
        if framing == STEEL_DOUBLE:
            return Connection(math.inf, give, constants.steel_double_bridges)
        web = depth**constants.depth_exponent * sparseness / constants.steel_spring
        if framing == STEEL_BRACED:
            bridges = constants.steel_double_bridges + constants.brace_bridges
            return Connection(web + 1 / constants.brace_spring, give, bridges)
        slots = 1 + constants.acoustic_softening * (framing == STEEL_ACOUSTIC)
        return Connection(web * slots, give * slots, one_row)
    if framing == STEEL_LOADBEARING:
        compliance = sparseness / constants.loadbearing_spring
        return Connection(compliance, constants.loadbearing_give, one_row)
    if framing == WOOD_STAGGERED:
        return Connection(1 / constants.staggered_spring, 0.0, constants.staggered_bridges)
    if framing == WOOD_DOUBLE:
        span = (core["gap_mm"] / USUAL_TWIN_GAP_MM) ** constants.plate_exponent
        return Connection(span / constants.plate_spring, 0.0, constants.wood_double_bridges / span)
    return Connection(0.0, 0.0, one_row)


class CoreTerms(NamedTuple):
    air_spring: float  # N/m³
    span_a: float  # each leaf's bay compliance, over that at 400 mm
    span_b: float
    compliance: float  # m³/N, of studs and channels together
    bridges: float  # rigid, undamped line connections a metre that would carry as much
    plates: float  # τ at 500 Hz by the head and sole plates, which channels hardly isolate
    damping: float  # of the cavity, at 250 Hz


@formula
def core_terms(core: Record, constants: FrameConstants) -> CoreTerms:
    gap, resistivity = (core["gap_mm"] - core["middle_mm"]) / 1000, core["flow_resistivity"]
    fill = min(core["fill_mm"] / 1000, gap) * resistivity / (resistivity + HALF_RESISTIVITY)
    connection, sides = studs(core, constants), core["channels"]
    channels = sides * core["channel_spacing_mm"] / CLOSE_SPACING_MM
    if core["channel_depth_mm"] > DEEPEST_CHANNEL_MM:
        channels *= constants.clip_softening
    yielding = (1 + connection.give + channels * constants.channel_give) ** 2
    plates = (
        1e-6
        * constants.timber_plates
        * (USUAL_STUD_MM / core["stud_depth_mm"]) ** 2
        / max(sides, 1)
    )
    on_channels = max(core["channel_spacing_mm"], core["stud_spacing_mm"])  # channels flex too
    support_a = on_channels if sides > 0 else core["stud_spacing_mm"]
    support_b = on_channels if sides > 1 else core["stud_spacing_mm"]
    span_b = (support_b / CLOSE_SPACING_MM) ** (2 * constants.span_exponent)
    span_a = span_b
    if support_a != support_b:
        span_a = (support_a / CLOSE_SPACING_MM) ** (2 * constants.span_exponent)
    return CoreTerms(
        AIR_MODULUS / ((gap - fill) / constants.empty_spring + fill / constants.filled_spring),
        span_a,
        span_b,
        (connection.compliance + channels / constants.channel_spring) * 1e-6,
        connection.bridges / (yielding * (1 + constants.fill_damping * fill / USUAL_FILL_M)),
        plates if core["framing"] == WOOD else 0.0,
        constants.empty_absorption * gap + constants.fill_absorption * fill,
    )


class PairTerms(NamedTuple):
    """Of two leaves, whatever is between them."""

    mass: float
    reduced_mass: float
    softness: float  # of the connections, under this load
    bay_a: float
    bay_b: float
    loss: float  # that damping layers add at f0
    barrier: float  # both mass laws, at 1 Hz
    impedance: float  # squared, as a line bridge meets it
    edges: float


@formula
def pair_terms(terms: LeafTerms, a: int, b: int, constants: FrameConstants) -> PairTerms:
    mass_a, mass_b = terms.mass[a], terms.mass[b]
    reduced_mass = mass_a * mass_b / (mass_a + mass_b)
    barrier = (mass_reactance(1.0, mass_a) * mass_reactance(1.0, mass_b)) ** 2
    return PairTerms(
        mass_a + mass_b,
        reduced_mass,
        (2 * reduced_mass / USUAL_LEAF_MASS) ** -constants.load_exponent,
        terms.bay_compliance[a],
        terms.bay_compliance[b],
        constants.damped_resonance * (terms.damping[a] + terms.damping[b]) / 2,
        barrier * (terms.cavity_weight[a] * terms.cavity_weight[b]),
        (mass_a * math.sqrt(terms.critical[b]) + mass_b * math.sqrt(terms.critical[a])) ** 2,
        (USUAL_LEAF_MASS**2 / (mass_a * mass_b)) ** 2,
    )


class WallTerms(NamedTuple):
    per_f0_squared: float
    loss: float  # of that resonance
    with_frame: float  # below f0 the whole wall moves as one
    whole_mass_law: float
    barrier: float
    line: float
    edges: float


@formula
def wall_terms(
    core: CoreTerms,
    core_mass: float,
    middle_mass: float,
    pair: PairTerms,
    constants: FrameConstants,
) -> WallTerms:
    """The air is one spring. Beside it, the leaves' bending and the connection act in series."""
    bays = pair.bay_a * core.span_a + pair.bay_b * core.span_b
    stud_spring = 1 / (bays + core.compliance * pair.softness)
    per_spring = 1 / (core.air_spring + stud_spring)
    lossy = constants.air_spring_loss * core.air_spring + constants.stud_spring_loss * stud_spring
    past_middle = 1 / (1 + constants.middle_barrier * middle_mass / USUAL_MIDDLE_MASS)
    return WallTerms(
        4 * math.pi**2 * pair.reduced_mass * per_spring,
        lossy * per_spring + pair.loss,
        (pair.mass / (pair.mass + core_mass)) ** 2,
        mass_reactance(1.0, pair.mass) ** 2,
        pair.barrier * core.damping,
        past_middle * LINE_BRIDGE * constants.bridge_strength * core.bridges / pair.impedance,
        past_middle * pair.edges,
    )


@formula
def band_terms(frequency: float, constants: FrameConstants) -> tuple[float, float, float]:
    """What the wall's own stiffness leaves of τ; the edge path's slope; the laboratory's limit."""
    return (
        1 / (1 + (constants.stiffness_corner / frequency) ** 4),
        1e-7 * constants.edge_path * (500 / frequency) ** constants.edge_slope,
        1e-8 * constants.laboratory_limit * 500 / frequency,
    )


@formula
def through(
    wall: WallTerms,
    plates: float,
    band: int,
    airborne: float,
    radiated: float,
    weights: tuple[float, float, float, float],
    constants: FrameConstants,
) -> float:
    """τ in one band. `weights` are of the spring, the cavity, the studs and the edges."""
    squared = SQUARED_FREQUENCY[band]
    tuning = squared * wall.per_f0_squared
    detuning = (1 - tuning) ** 2 + wall.loss * wall.loss * tuning
    above = tuning * tuning / (1 + tuning * tuning)
    near_resonance = tuning / detuning

    moving = weights[0] * (above + (1 - above) * wall.with_frame)
    spring_path = moving * airborne / (1 + wall.whole_mass_law * squared * detuning)
    cavity_gain = weights[1] * (1 + constants.cavity_resonance * near_resonance)
    cavity_path = cavity_gain * airborne / (1 + wall.barrier * CAVITY_SLOPE[band])
    stud_gain = 1 + constants.bridge_resonance * near_resonance
    carried = stud_gain * wall.line * BRIDGE_SLOPE[band] + plates * PLATE_SLOPE[band]
    stud_path = weights[2] * carried * radiated
    edge_path = weights[3] * wall.edges * radiated
    return spring_path + above * (cavity_path + stud_path + edge_path)


@formula
def middle_resonance(core: CoreTerms, middle_mass: float, outer_mass: float) -> float:
    """The square of the frequency at which a middle leaf bounces between the other two."""
    return core.air_spring * (1 / middle_mass + 1 / outer_mass) / math.pi**2


@formula
def through_middle(tuning: float, loss: float) -> float:
    """What a middle leaf does to sound in the cavity, at `tuning` = (f over its resonance)²."""
    detuning = (1 - tuning) ** 2 + loss * loss * tuning
    return 1 / detuning + MIDDLE_LEAK * tuning * tuning / (1 + tuning * tuning)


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
    path_weights: tuple[float, float, float, float, float],
) -> None:
    """τ by band. `path_weights` are 1, or 0 to leave a path out."""
    use_spring, use_cavity, use_studs, use_edges, use_limit = path_weights
    forced, transmission = np.empty(BAND_COUNT), np.empty(BAND_COUNT)
    stiffened, edge_slope, limit = np.empty(BAND_COUNT), np.empty(BAND_COUNT), np.empty(BAND_COUNT)
    middle = np.ones(BAND_COUNT)
    for band in range(BAND_COUNT):
        stiffened[band], slope, least = band_terms(FREQUENCIES[band], constants)
        edge_slope[band], limit[band] = use_edges * slope, use_limit * least
    width = height = middle_mass = 0.0
    current = core_of[0]
    core = core_terms(cores[current], constants)
    for wall in range(len(out)):
        record, a, b = cores[core_of[wall]], leaf_a[wall], leaf_b[wall]
        if core_of[wall] != current:
            current, core = core_of[wall], core_terms(record, constants)
        if record["width_m"] != width or record["height_m"] != height:
            width, height = record["width_m"], record["height_m"]
            for band in range(BAND_COUNT):
                forced[band] = use_spring * 2 * forced_radiation(FREQUENCIES[band], width, height)

        pair = pair_terms(terms, a, b, constants)
        if record["middle"]:
            middle_mass = terms.mass[record["middle"]]
            f1_squared = middle_resonance(core, middle_mass, pair.mass)
            for band in range(BAND_COUNT):
                tuning = SQUARED_FREQUENCY[band] / f1_squared
                middle[band] = through_middle(tuning, constants.middle_loss)
        elif middle_mass:
            middle_mass, middle[:] = 0.0, 1.0
        whole = wall_terms(core, record["mass"], middle_mass, pair, constants)
        for band in range(BAND_COUNT):
            airborne = terms.airborne[a, band] * terms.airborne[b, band] * middle[band]
            radiated = terms.radiation[a, band] * terms.radiation[b, band]
            weights = forced[band], use_cavity, use_studs, edge_slope[band]
            passed = through(whole, core.plates, band, airborne, radiated, weights, constants)
            transmission[band] = stiffened[band] * passed + limit[band]
        for band in range(BAND_COUNT):  # a loop that writes only its own array vectorises
            out[wall, band] = transmission[band]


@kernel
def resonance_frequencies(
    core: Record, a: int, b: int, terms: LeafTerms, constants: FrameConstants
) -> tuple[float, float]:
    """Of the two outer leaves, and of a middle leaf, which is infinite if there is none."""
    of_core, pair = core_terms(core, constants), pair_terms(terms, a, b, constants)
    f0_squared = 1 / wall_terms(of_core, 0.0, 0.0, pair, constants).per_f0_squared
    f1_squared = middle_resonance(of_core, terms.mass[core["middle"]], pair.mass)
    return math.sqrt(f0_squared), math.sqrt(f1_squared)
