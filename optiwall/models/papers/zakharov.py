"""`zakharov`: massive walls as lumped masses and springs (Zakharov and Saltykov, 2020)."""

import math

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import formula, kernel
from optiwall.arrays import Floats, Indices, Mask, Record, Records
from optiwall.models.method import (
    Accuracy,
    Method,
    Range,
    Workings,
    needs_no_studs,
    not_modelled,
    run_kernel,
    unread_connections,
)
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import OWN_COLUMNS
from optiwall.walls.parts.cavity import Fill
from optiwall.walls.parts.connections import Edges, Ties
from optiwall.walls.wall_table import Flag

READS = tuple(OWN_COLUMNS["zakharov"])
SOUND_SPEED = 340.0  # the paper's
PLATEAU_DB = 65.0
USUAL_FLANKING_DB = 6.0  # the safe end of the paper's 6 to 12
ROWS = ("One leaf", "R_a", "Direct path", "Flanking path", "Compound")
COMPOUND = ROWS.index("Compound")


@formula
def ultimate_frequency(speed: float, length: float) -> float:
    """Eq. 1: above it a body carries waves, and is no longer a lumped mass or spring."""
    return speed / (2 * math.pi * length)


@formula
def speed_times_thickness(leaf: Record) -> float:
    """c_dil h. Taken from the bending stiffness, so that it holds for a plastered leaf too."""
    return math.sqrt(12 * leaf["stiffness"] / leaf["mass"])


@formula
def limiting_frequency(leaf: Record) -> float:
    """f_L = c²/(1.8 c_dil h), which Table 1 uses and the text omits."""
    return SOUND_SPEED**2 / (1.8 * speed_times_thickness(leaf))


@formula
def leaf_insulation(frequency: float, leaf: Record) -> float:
    """Eqs 8 and 9, which are eqs 6 and 7 less 6 dB for resonances, up to the plateau."""
    offset = 48.0 if frequency < limiting_frequency(leaf) else 58.0
    return max(0.0, min(PLATEAU_DB, 20 * math.log10(leaf["mass"] * frequency) - offset))


@formula
def free_frequency(gap: float, mass_a: float, mass_b: float) -> float:
    """Eq. 12."""
    return 60 * math.sqrt((mass_a + mass_b) / (gap * mass_a * mass_b))


@formula
def air_gap_gain(frequency: float, resonance: float) -> float:
    """Eq. 11, held at 0 dB or more: as printed it is infinite at f0."""
    return 20 * math.log10(max(1.0, abs(1 - (frequency / resonance) ** 2)))


@formula
def _rows(
    frequency: float, core: Record, side_a: Record, side_b: Record
) -> tuple[float, float, float, float, float]:
    if side_b["mass"] == 0:
        alone = leaf_insulation(frequency, side_a)
        return alone, 0.0, alone, alone, alone
    first, second = leaf_insulation(frequency, side_a), leaf_insulation(frequency, side_b)
    thicker = side_a["thickness_mm"] - side_b["thickness_mm"]
    one_leaf = first if (thicker if thicker else side_a["mass"] - side_b["mass"]) >= 0 else second
    gap = core["gap_mm"] / 1000
    gain = air_gap_gain(frequency, free_frequency(gap, side_a["mass"], side_b["mass"]))
    lumped = frequency < ultimate_frequency(SOUND_SPEED, gap)
    direct = one_leaf + gain if lumped else first + second  # eq. 10, or eq. 13
    allowance = USUAL_FLANKING_DB if math.isnan(core["flanking_db"]) else core["flanking_db"]
    return one_leaf, gain, direct, one_leaf + allowance, min(direct, one_leaf + allowance)


@kernel
def _zakharov_kernel(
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
        for band in range(BAND_COUNT):
            out[wall, band] = _rows(FREQUENCIES[band], core, side_a, side_b)[row]


def _needs_masonry(walls: WallBatch) -> Flag:
    light = walls.where_leaf(~walls.leaves["is_masonry"])
    return Flag(light, not_modelled("it is for leaves of masonry"))


class Zakharov(Method):
    name = "zakharov"
    covers = "Single and double masonry walls in a building, with a flanking allowance"
    citation = "Zakharov and Saltykov (2020), doi:10.22337/2587-9618-2020-16-4-111-120"
    is_for_double_walls = True
    kind_of_result = "R′"
    parts = (Fill, Ties, Edges)
    needs = (needs_no_studs, _needs_masonry)
    ranges = (
        Range("leaf_mass_kg_m2", 50, 800),
        Range("gap_mm", 20, 200),
        Range("flanking_db", 6, 12, holds_for_zero=True),
    )

    def __init__(self, accuracy: Accuracy | None = None) -> None:
        self.accuracy = accuracy

    def cautions(self, walls: WallBatch) -> list[Flag]:
        no_allowance = (
            walls.where_core(np.isnan(walls.cores.optional("flanking_db"))) & ~walls.is_single
        )
        assumed = f"flanking_db is not given: {USUAL_FLANKING_DB:g} dB is assumed."
        return [
            Flag(
                walls.where_core(walls.cores["fill"] >= 0),
                Note("zakharov does not model the fill.", Say.UNUSED, "fill"),
            ),
            Flag(no_allowance, Note(assumed, Say.ASSUMED, "flanking_db")),
        ]

    def unread(self, walls: WallBatch) -> list[Flag]:
        return [*super().unread(walls), *unread_connections(walls, self.name)]

    def is_apparent(self, walls: WallBatch) -> Mask:
        return np.ones(len(walls), dtype=bool)

    def own_spectra(self, walls: WallBatch) -> Floats:
        return run_kernel(_zakharov_kernel, walls, COMPOUND, optional=READS)

    def workings(self, wall: WallBatch) -> Workings:
        side_a, side_b = wall.leaves[wall.leaf_a[0]], wall.leaves[wall.leaf_b[0]]
        thickness = side_a["thickness_mm"] / 1000
        frequencies = {
            "coincidence a": limiting_frequency(side_a),
            "ultimate, leaf a": ultimate_frequency(
                speed_times_thickness(side_a) / thickness, thickness
            ),
        }
        if wall.is_single[0]:
            return Workings(frequencies)
        gap = wall.column("gap_mm")[0] / 1000
        frequencies |= {
            "coincidence b": limiting_frequency(side_b),
            "resonance": free_frequency(gap, side_a["mass"], side_b["mass"]),
            "ultimate, air gap": ultimate_frequency(SOUND_SPEED, gap),
        }
        curves = {
            name: run_kernel(_zakharov_kernel, wall, row, optional=READS)[0]
            for row, name in enumerate(ROWS)
        }
        return Workings(frequencies, curves)
