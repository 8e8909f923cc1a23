"""`frame` as 0.1.0 had it, so that a calibration saved then predicts as it did. Never change it."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import formula, in_chunks, kernel
from optiwall.acoustics.plates import (
    AIR_IMPEDANCE,
    AIR_MODULUS,
    SOUND_SPEED,
    critical_frequency,
    forced_radiation,
    mass_reactance,
)
from optiwall.arrays import Floats, Indices, Record, Records
from optiwall.models.method import (
    Accuracy,
    Method,
    Range,
    Workings,
    needs_boards,
    needs_materials,
    needs_plain_frame,
    needs_studs,
    needs_two_leaves,
    run_transmission_kernel,
    untested,
)
from optiwall.models.rating_errors import RatingError
from optiwall.walls.batch import WallBatch
from optiwall.walls.framings import (
    STEEL,
    STEEL_DOUBLE,
    STEEL_LOADBEARING,
    WOOD_DOUBLE,
    WOOD_STAGGERED,
)
from optiwall.walls.parts.cavity import Fill
from optiwall.walls.parts.frame import Channels, Studs
from optiwall.walls.wall_table import Flag


class FirstConstants(NamedTuple):
    """All positive. Connections are given for 92 mm studs and leaves of 14 kg/m² each."""

    board_stiffness: float  # Stiffness as built, over the catalogue's
    layer_grip: float  # Stiffness that screwed sheets gain together
    mounting_loss: float  # Loss factor added by screws and edges
    layer_loss: float  # Loss factor added by each further sheet
    coincidence_width: float  # Relative width of the coincidence dip

    stiffness_corner: float  # The wall's own stiffness rules below, Hz

    empty_spring: float  # Stiffness of open air in the gap, over ρc²/d
    filled_spring: float  # Stiffness of air in the fill, over ρc²/d
    air_spring_loss: float  # Loss factor of the air spring
    stud_spring_loss: float  # Loss factor of the board-and-stud spring
    edge_fixity: float  # Bay resonance over that of hinged edges
    span_exponent: float  # Bay resonance falls as span to this power
    steel_spring: float  # Light steel studs at 600 mm, MN/m³
    loadbearing_spring: float  # Load-bearing studs at 600 mm, MN/m³
    staggered_spring: float  # Staggered studs and their plates, MN/m³
    channel_spring: float  # Channels on a 400 × 600 mm grid, MN/m³
    depth_exponent: float  # A steel web softens as depth to this power
    load_exponent: float  # Connections stiffen as mass to this power

    empty_absorption: float  # Cavity damping a metre of gap
    fill_absorption: float  # Cavity damping a metre of fill, at 250 Hz
    cavity_mass_exponent: float  # Cavity path falls as m1 m2 to this
    cavity_resonance: float  # Gain of the cavity path near resonance

    bridge_strength: float  # Stud path over a rigid line's, at 500 Hz
    bridge_resonance: float  # Gain of the stud path near resonance
    fill_damping: float  # Damping of the stud path by 70 mm of fill
    rigid_give: float  # Give of a screw in timber or heavy steel
    steel_give: float  # Give of a light steel stud
    channel_give: float  # Give of channels at 400 mm
    staggered_bridges: float  # Common plates, as studs a metre
    double_bridges: float  # Edges of a double frame, as studs a metre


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


class FirstLeafTerms(NamedTuple):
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
def fill_leaf_terms(leaves: Records, constants: FirstConstants, terms: FirstLeafTerms) -> None:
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


class FirstCoreTerms(NamedTuple):
    air_spring: float  # N/m³
    span_a: float  # each leaf's bay compliance, over that at 400 mm
    span_b: float
    compliance: float  # m³/N, of what joins the leaves, at low frequency
    give: float  # how much it yields, against the boards' own impedance, at 500 Hz
    bridges: float  # line connections a metre, less what the fill damps
    empty_damping: float
    fill_damping: float


@formula
def _connection(core: Record, constants: FirstConstants) -> tuple[float, float, float]:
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
def core_terms(core: Record, constants: FirstConstants) -> FirstCoreTerms:
    gap, resistivity = core["gap_mm"] / 1000, core["flow_resistivity"]
    fill = core["fill_mm"] / 1000 * resistivity / (resistivity + HALF_RESISTIVITY)
    compliance, give, bridges = _connection(core, constants)
    support_a = core["channel_spacing_mm"] if core["channels"] > 0 else core["stud_spacing_mm"]
    support_b = core["channel_spacing_mm"] if core["channels"] > 1 else core["stud_spacing_mm"]
    span_b = (support_b / CLOSE_SPACING_MM) ** (2 * constants.span_exponent)
    span_a = span_b
    if support_a != support_b:
        span_a = (support_a / CLOSE_SPACING_MM) ** (2 * constants.span_exponent)
    return FirstCoreTerms(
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
    core: FirstCoreTerms, reduced_mass: float, bay_a: float, bay_b: float, constants: FirstConstants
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
    terms: FirstLeafTerms,
    constants: FirstConstants,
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
    core: Record, masses: Floats, bays: Floats, constants: FirstConstants
) -> float:
    reduced_mass = masses[0] * masses[1] / (masses[0] + masses[1])
    terms = core_terms(core, constants)
    return math.sqrt(resonance(terms, reduced_mass, bays[0], bays[1], constants)[0])


# Among the walls of the calibration that came with 0.1.0, in kg/m² and mm.
HEAVIEST_MEASURED_LEAF, THINNEST_MEASURED_BOARD = 25.0, 12.0
MOST_LEAVES_KEPT = 10_000
_PATHS = {
    "Spring path alone": (1.0, 0.0, 0.0),
    "Cavity path alone": (0.0, 1.0, 0.0),
    "Stud path alone": (0.0, 0.0, 1.0),
}


class FirstFrame(Method):
    takes_market_masses = False
    name = "frame"
    covers = "Boards on wood or steel studs: single, staggered or double; channels; any fill"
    citation = "After Sharp and Davy, with constants fitted to measured walls"
    parts = (Studs, Channels, Fill)
    needs = (needs_studs, needs_two_leaves, needs_boards, needs_plain_frame, needs_materials)
    ranges = (
        Range("gap_mm", 45, 310),
        Range("stud_depth_mm", 45, 200),
        Range("stud_spacing_mm", 300, 650),
        Range("channel_spacing_mm", 400, 650),
        Range("leaf_mass_kg_m2", 5.5, 48),
        Range("leaf_board_mm", 9, 20),
        Range("leaf_sheets", 1, 3),
        Range("fill_share_of_gap", 0.3, 1),
        Range("flow_resistivity", 2, 60),
        Range("width_m", 2, 12),
        Range("height_m", 2, 5),
    )

    def __init__(
        self, constants: FirstConstants, accuracy: Accuracy | None = None, name: str = "frame"
    ) -> None:
        self.constants, self.accuracy, self.name = constants, accuracy, name
        self._kept_terms: tuple[Records, FirstLeafTerms] | None = None

    def parameters(self) -> Any:
        return self.constants._asdict()

    def rating_error(self, walls: WallBatch) -> RatingError:
        """Its margin is to two decimals, as it was saved."""
        return replace(super().rating_error(walls), decimals=2)

    def cautions(self, walls: WallBatch) -> list[Flag]:
        framing, channels = walls.cores["framing"], walls.cores["channels"]
        soft_frame = np.isin(framing, (STEEL, STEEL_DOUBLE, WOOD_DOUBLE))
        novelties = {
            "boards other than gypsum": walls.where_leaf(~walls.leaves["is_all_gypsum"]),
            f"a leaf over {HEAVIEST_MEASURED_LEAF:g} kg/m²": walls.where_leaf(
                walls.leaves["mass"] > HEAVIEST_MEASURED_LEAF
            ),
            f"boards under {THINNEST_MEASURED_BOARD:g} mm": walls.where_leaf(
                walls.leaves["thickest_mm"] < THINNEST_MEASURED_BOARD
            ),
            "channels on both sides": walls.where_core(channels == 2),
            "channels on light steel or a double frame": walls.where_core(
                soft_frame & (channels > 0)
            ),
            "load-bearing steel without channels": walls.where_core(
                (framing == STEEL_LOADBEARING) & (channels == 0)
            ),
        }
        return [Flag(rows, untested(what)) for what, rows in novelties.items()]

    def leaf_terms(self, leaves: Records) -> FirstLeafTerms:
        """The last table's terms are kept, for a search brings the same one again and again."""
        if (kept := self._kept_terms) and kept[0] is leaves:
            return kept[1]
        size = len(leaves)
        by_band = (size, BAND_COUNT)
        terms = FirstLeafTerms(*(np.ones(shape) for shape in (size, size, size, by_band, by_band)))

        def fill(rows: slice) -> None:
            fill_leaf_terms(
                leaves[rows], self.constants, FirstLeafTerms(*(term[rows] for term in terms))
            )

        in_chunks(fill, size)
        self._kept_terms = (leaves, terms) if size <= MOST_LEAVES_KEPT else None
        return terms

    def own_spectra(self, walls: WallBatch) -> Floats:
        terms = self.leaf_terms(walls.leaves)
        return run_transmission_kernel(frame_kernel, walls, terms, self.constants, (1.0, 1.0, 1.0))

    def workings(self, wall: WallBatch) -> Workings:
        terms = self.leaf_terms(wall.leaves)
        sides = [wall.leaf_a[0], wall.leaf_b[0]]
        masses, bays = wall.leaves["mass"][sides], terms.bay_compliance[sides]
        core = wall.core_of(0, optional=())
        return Workings(
            {
                "resonance": resonance_frequency(core, masses, bays, self.constants),
                "coincidence a": terms.critical[sides[0]],
                "coincidence b": terms.critical[sides[1]],
            },
            {
                name: run_transmission_kernel(frame_kernel, wall, terms, self.constants, weights)[0]
                for name, weights in _PATHS.items()
            },
        )
