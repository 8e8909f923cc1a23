"""`iso12354`: a single homogeneous leaf in a laboratory (ISO 12354-1, annex B)."""

import math

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES, HALF_BAND
from optiwall.acoustics.jit import formula, kernel
from optiwall.acoustics.plates import (
    AIR_IMPEDANCE,
    coincidence_radiation,
    critical_frequency,
    forced_radiation,
    free_radiation,
    mass_reactance,
)
from optiwall.arrays import Floats, Indices, Record, Records
from optiwall.models.method import (
    WALL_SIZES,
    Accuracy,
    Method,
    Range,
    Workings,
    needs_materials,
    needs_one_leaf,
    run_transmission_kernel,
)
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.framings import NO_FRAME
from optiwall.walls.parts.frame import Channels, Studs
from optiwall.walls.wall_table import Flag


@formula
def laboratory_loss(frequency: float, leaf: Record) -> float:
    """η = η_int + m/(485 √f): the edges carry energy into the test frame."""
    return leaf["loss_factor"] + leaf["mass"] / (485 * math.sqrt(frequency))


@formula
def thick_wall_floor(impedance: float, loss: float) -> float:
    """The transmission at which a thick wall levels off."""
    return (4 * AIR_IMPEDANCE / (1.1 * impedance)) ** 2 * 0.02 / loss


@formula
def radiation_limit(critical: float, width: float, height: float) -> float:
    """Not the standard's: a masonry wall is too few wavelengths across to reach σ = 2.

    With the standard's limit alone, walls of 100 to 300 kg/m² fall up to 7 dB under the mass
    curves of DIN 4109-32. The factor 0.6 is set against those curves.
    """
    return max(1.0, 0.6 * coincidence_radiation(critical, width, height))


@formula
def leaf_transmission(frequency: float, leaf: Record, width: float, height: float) -> float:
    critical = critical_frequency(leaf["mass"], leaf["stiffness"])
    loss = laboratory_loss(frequency, leaf)
    at_coincidence = critical / HALF_BAND <= frequency <= critical * HALF_BAND
    sigma = free_radiation(critical if at_coincidence else frequency, critical, width, height)
    excess = math.pi * min(sigma, radiation_limit(critical, width, height)) ** 2 / (2 * loss)
    if not at_coincidence:
        excess *= critical / frequency
        if frequency < critical:
            stiffened = (1 - (frequency / critical) ** 2) ** 2
            excess += 2 * forced_radiation(frequency, width, height) / stiffened
    transmission = excess / mass_reactance(frequency, leaf["mass"]) ** 2
    return max(transmission, thick_wall_floor(leaf["impedance"], loss))


@kernel
def _iso12354_kernel(
    cores: Records, leaves: Records, core_of: Indices, leaf_a: Indices, leaf_b: Indices, out: Floats
) -> None:
    for wall in range(len(out)):
        core, leaf = cores[core_of[wall]], leaves[leaf_a[wall]]
        for band in range(BAND_COUNT):
            out[wall, band] = leaf_transmission(
                FREQUENCIES[band], leaf, core["width_m"], core["height_m"]
            )


class Iso12354(Method):
    name = "iso12354"
    covers = "A single leaf of masonry, concrete or board"
    citation = "ISO 12354-1 annex B, from a second-hand transcription"
    parts = (Studs, Channels)
    needs = (needs_one_leaf, needs_materials)
    ranges = (Range("leaf_mass_kg_m2", 5, 720), *WALL_SIZES)

    def __init__(self, accuracy: Accuracy | None = None) -> None:
        self.accuracy = accuracy

    def cautions(self, walls: WallBatch) -> list[Flag]:
        framed = walls.where_core(walls.cores["framing"] != NO_FRAME)
        left_out = Note("iso12354 leaves out the studs behind the leaf.", Say.UNUSED, "framing")
        return [Flag(framed, left_out)]

    def own_spectra(self, walls: WallBatch) -> Floats:
        return run_transmission_kernel(_iso12354_kernel, walls)

    def workings(self, wall: WallBatch) -> Workings:
        leaf = wall.leaves[wall.leaf_a[0]]
        return Workings({"coincidence a": critical_frequency(leaf["mass"], leaf["stiffness"])})
