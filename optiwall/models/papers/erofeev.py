"""`erofeev`: light partitions with anti-resonant panels (Erofeev and others, 2023).

The paper leaves A, F1i, F2i, θ2 and f_bm0n0 undefined. Each function named `closure_…` supplies
one of them. They are optiwall's, not the authors'; docs/methods/erofeev.md gives the grounds.
"""

import math
from dataclasses import replace

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES, HALF_BAND
from optiwall.acoustics.jit import formula, kernel
from optiwall.acoustics.plates import (
    SOUND_SPEED,
    critical_frequency,
    edge_radiation,
    first_mode,
    forced_radiation,
    mass_reactance,
    spring_resonance,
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
)
from optiwall.models.rating_errors import RatingError
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.cores import NO_PANEL
from optiwall.walls.framings import TRACK_ROWS
from optiwall.walls.parts.cavity import Fill, Panels
from optiwall.walls.parts.frame import Studs
from optiwall.walls.wall_table import Flag

AIR_DYNAMIC_MODULUS = 0.14e6  # Pa
MEAN_COSINE = math.cos(math.radians(51.76))
BAND_WIDTH = HALF_BAND - 1 / HALF_BAND  # relative; it rounds off the zeros of eqs 12, 14 and 16
ROWS = ("Resonant part, −10 lg τr", "Inertial part, −10 lg τi", "Eq. 19 in every band", "Result")
RESULT = ROWS.index("Result")

# Fitted to the paper's account of its Figs 4 and 5, not to measurements.
CELL_EDGE_GAIN = 3.95


@formula
def closure_response(frequency: float, core: Record) -> float:
    """F1i² = F2i²: the wall's forced radiation as a share of its limit, 2."""
    return forced_radiation(frequency, core["width_m"], core["height_m"]) / 2


@formula
def closure_self_consistency(frequency: float, critical: float, core: Record) -> float:
    """A⁴, which makes eq. 13 the resonant transmission of one frame cell with fixed edges."""
    sigma = 1.0
    if frequency < critical:
        cell = edge_radiation(frequency, critical, core["stud_spacing_mm"] / 1000, core["height_m"])
        gain = 1 + (CELL_EDGE_GAIN - 1) * (1 - frequency / critical)  # none at coincidence
        sigma = min(1.0, gain * cell)
    return 1.15 * math.pi**2 / 16 * MEAN_COSINE**2 * critical / frequency * sigma**2


@formula
def closure_cavity_cosine() -> float:
    """cos θ2: the field in the gap is taken to be as diffuse as that in the room."""
    return MEAN_COSINE


@formula
def closure_lowest_resonance(critical: float, core: Record) -> float:
    """f_bm0n0: the first mode of the sheathing."""
    return first_mode(critical, core["width_m"], core["height_m"])


@formula
def closure_panelled_mass(frequency: float, leaf: Record, core: Record) -> float:
    """The mass in τ2r of eq. 11: below f_msm(ARP) the panels move with the sheathing."""
    if core["panel"] < 0:
        return leaf["mass"]
    return leaf["mass"] + core["panel_mass"] * (
        1 - _share_above(frequency, panel_resonance(leaf, core))
    )


@formula
def _share_above(frequency: float, threshold: float) -> float:
    """How much of the band at `frequency` lies above a threshold."""
    return min(1.0, max(0.0, 0.5 + math.log(frequency / threshold) / (2 * math.log(HALF_BAND))))


@formula
def gap_resonance(core: Record, side_a: Record, side_b: Record) -> float:
    """Eq. 8, for leaves that need not be alike."""
    spring = AIR_DYNAMIC_MODULUS / (core["gap_mm"] / 1000)
    return spring_resonance(spring, side_a["mass"], side_b["mass"])


@formula
def panel_resonance(leaf: Record, core: Record) -> float:
    """Eq. 9."""
    spring = core["panel_layer_modulus"] / (core["panel_layer_mm"] / 1000)
    return spring_resonance(spring, leaf["mass"], core["panel_mass"])


@formula
def diffuseness_limit(width: float, height: float) -> float:
    """The frequency at which eq. 18 reaches n0 = 1. f_b is the next band centre above."""
    return SOUND_SPEED / 2 * math.sqrt(width**-2 + height**-2)


@formula
def through_spring(frequency: float, mass: float, resonance: float, coupling: float) -> float:
    """Eq. 12 with `coupling` = A², and eq. 16 with `coupling` = F²."""
    detuning = ((frequency / resonance) ** 2 - 1) ** 2 + BAND_WIDTH**2
    return 1 / (mass_reactance(frequency, mass) ** 2 * detuning / coupling + 1)


@formula
def resonant_leaf(
    frequency: float, leaf: Record, mass: float, cosine: float, core: Record
) -> float:
    """Eq. 13 below coincidence and eq. 14, with its +1 outside the root, above."""
    critical = critical_frequency(leaf["mass"], leaf["stiffness"])
    if frequency < closure_lowest_resonance(critical, core):
        return 0.0
    damped = mass_reactance(frequency, mass) ** 2 * leaf["loss_factor"]
    consistency = closure_self_consistency(frequency, critical, core)
    incomplete = 1 / (1.15 * math.pi / 8 * damped * cosine**2 / consistency + 1)
    root = math.sqrt(max(1 - critical / frequency, BAND_WIDTH / 4))
    total = 1 / (8 / math.pi * damped * frequency / critical * cosine * root + 1)
    above = _share_above(frequency, critical)
    return (1 - above) * incomplete + above * total


@formula
def resonant_transmission(frequency: float, core: Record, side_a: Record, side_b: Record) -> float:
    """Stage 2: eqs 10 and 11."""
    critical_a = critical_frequency(side_a["mass"], side_a["stiffness"])
    critical_b = critical_frequency(side_b["mass"], side_b["stiffness"])
    consistency_a = closure_self_consistency(frequency, critical_a, core)
    consistency = (consistency_a * closure_self_consistency(frequency, critical_b, core)) ** 0.25
    mass, resonance = side_a["mass"] + side_b["mass"], gap_resonance(core, side_a, side_b)
    first = resonant_leaf(frequency, side_a, side_a["mass"], MEAN_COSINE, core)
    panelled = closure_panelled_mass(frequency, side_b, core)
    second = resonant_leaf(frequency, side_b, panelled, closure_cavity_cosine(), core)
    return through_spring(frequency, mass, resonance, consistency) + first * second


@formula
def inertial_transmission(
    frequency: float, core: Record, side_a: Record, side_b: Record, response: float
) -> float:
    """Stage 3: eqs 15 to 17, with `response` = F²."""
    mass, resonance = side_a["mass"] + side_b["mass"], gap_resonance(core, side_a, side_b)
    oblique_a = mass_reactance(frequency, side_a["mass"]) * MEAN_COSINE
    oblique_b = mass_reactance(frequency, side_b["mass"]) * closure_cavity_cosine()
    in_turn = 1 / ((oblique_a**2 / response + 1) * (oblique_b**2 / response + 1))
    return through_spring(frequency, mass, resonance, response) + in_turn


@kernel
def _erofeev_kernel(
    cores: Records,
    leaves: Records,
    core_of: Indices,
    leaf_a: Indices,
    leaf_b: Indices,
    out: Floats,
    row: int,
) -> None:
    for wall in range(len(out)):
        core, side_a, side_b = cores[core_of[wall]], leaves[leaf_a[wall]], leaves[leaf_b[wall]]
        diffuse_from = diffuseness_limit(core["width_m"], core["height_m"])  # stage 4
        for band in range(BAND_COUNT):
            frequency = FREQUENCIES[band]
            resonant = resonant_transmission(frequency, core, side_a, side_b)
            response = closure_response(frequency, core)
            inertial = inertial_transmission(frequency, core, side_a, side_b, response)
            result = resonant + inertial  # stage 5
            if frequency <= diffuse_from:  # stage 6
                result = inertial_transmission(frequency, core, side_a, side_b, 1.0)
            out[wall, band] = (resonant, inertial, resonant + inertial, result)[row]


def incomplete_resonance_threshold(width: float, height: float, critical: float) -> float:
    """Eqs 5 and 6, raised to the next natural frequency of a hinged plate of that size."""
    start = SOUND_SPEED * math.hypot(width, 2 * height) / (4 * width * height)
    orders = np.arange(1, 200)
    modes = (
        SOUND_SPEED**2
        / (4 * critical)
        * np.add.outer((orders / width) ** 2, (orders / height) ** 2)
    )
    return float(modes[modes >= min(start, modes.max())].min())


class Erofeev(Method):
    name = "erofeev"
    covers = "Light stud partitions, with or without anti-resonant panels"
    citation = "Erofeev, Monich, Grebnev and Pavlov (2023), doi:10.34910/MCE.121.3"
    caveat = Note(
        "erofeev rests on terms that its paper leaves undefined and optiwall supplies.",
        Say.DOUBTFUL,
    )
    parts = (Studs, Fill, Panels)
    needs = (needs_studs, needs_two_leaves, needs_boards, needs_materials, needs_plain_frame)
    ranges = (
        Range("both_leaves_kg_m2", 20, 100),
        Range("gap_mm", 45, 310),
        Range("stud_spacing_mm", 300, 650),
        Range("width_m", 2, 6),
        Range("height_m", 1.2, 3),
    )

    def __init__(self, accuracy: Accuracy | None = None) -> None:
        self.accuracy = accuracy

    def cautions(self, walls: WallBatch) -> list[Flag]:
        left_out = Note("erofeev does not model the fill.", Say.UNUSED, "fill")
        return [Flag(walls.where_core(walls.cores["fill"] >= 0), left_out)]

    def omitted_paths(self, walls: WallBatch) -> list[Flag]:
        is_bridged = walls.where_core(TRACK_ROWS[walls.cores["framing"]] == 1)
        text = (
            "erofeev has no path through the studs or plates that join these leaves, so the wall is"
            " never called safe."
        )
        return [Flag(is_bridged, Note(text, Say.NEVER_SAFE, "framing"))]

    def rating_error(self, walls: WallBatch) -> RatingError:
        """No measured wall has panels."""
        error = super().rating_error(walls)
        return replace(error, sd=np.where(walls.column("panel") >= 0, np.nan, error.sd))

    def own_spectra(self, walls: WallBatch) -> Floats:
        return run_transmission_kernel(_erofeev_kernel, walls, RESULT, optional=tuple(NO_PANEL))

    def workings(self, wall: WallBatch) -> Workings:
        core = wall.core_of(0)
        side_a, side_b = wall.leaves[wall.leaf_a[0]], wall.leaves[wall.leaf_b[0]]
        width, height, cell = core["width_m"], core["height_m"], core["stud_spacing_mm"] / 1000
        critical = critical_frequency(side_a["mass"], side_a["stiffness"])
        diffuse_from = diffuseness_limit(width, height)
        frequencies = {
            "resonance": gap_resonance(core, side_a, side_b),
            "coincidence a": critical,
            "coincidence b": critical_frequency(side_b["mass"], side_b["stiffness"]),
            "f_bm0n0": closure_lowest_resonance(critical, core),
            "f_bmn0, wall": incomplete_resonance_threshold(width, height, critical),
            "f_bmn0, frame cell": incomplete_resonance_threshold(cell, height, critical),
            "n0 = 1": diffuse_from,
            "f_b": FREQUENCIES[np.searchsorted(FREQUENCIES, diffuse_from, side="right")],
        }
        if core["panel"] >= 0:
            frequencies["f_msm(ARP)"] = panel_resonance(side_b, core)
        curves = {
            name: run_transmission_kernel(_erofeev_kernel, wall, row, optional=tuple(NO_PANEL))[0]
            for row, name in enumerate(ROWS)
        }
        return Workings(frequencies, curves)
