"""Walls with what was measured on them, and the statistics of a method's error."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from optiwall.acoustics.bands import RATED_BANDS
from optiwall.acoustics.ratings import RATING_NAMES
from optiwall.acoustics.weighting import rating
from optiwall.arrays import Floats, Indices, Mask
from optiwall.models.method import Accuracy
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import MATERIAL_GROUPS
from optiwall.walls.framings import FRAMING_NAMES, NO_FRAME
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.parts.connections import FIXINGS
from optiwall.walls.parts.linings import NO_LINING
from optiwall.walls.wall_table import given_or

FEWEST_FOR_A_MARGIN = 9  # the largest of fewer errors is not yet a 90 % limit
MEASURED_RATINGS = ("Rw", "STC", "RA")  # a wall is judged by the first that it has
TERM_NAMES = ("C", "Ctr")


class SdFactors(NamedTuple):
    """Factors on the standard deviations of a published figure's errors."""

    level: float  # of the error that it shares with the publisher's other figures
    wall: float  # of its own error


# Assumed, for each value of the `basis` column.
BASES = {
    "lab": SdFactors(0.8, 1.0),
    "catalogue": SdFactors(1.0, 1.0),
    "survey": SdFactors(0.2, 0.75),  # drawn from hundreds of tests, so its level is sure
    "minimum": SdFactors(2.5, 1.0),  # meant to be met, so it leans low
    "typical": SdFactors(2.0, 2.0),
    "unknown": SdFactors(2.0, 2.0),
}
USUAL_BASIS = "catalogue"


@dataclass(frozen=True)
class MeasuredWalls:
    """Walls with their measured ratings and spectra.

    NaN marks what was not measured. An octave's value stands in its middle third.
    """

    walls: WallBatch
    ids: list[str]
    rw: Floats
    stc: Floats
    ra: Floats
    terms: Floats  # C and Ctr
    spectra: Floats
    in_octaves: Mask
    families: list[str]
    publishers: list[str]  # empty for a wall that names none
    bases: list[str]

    def __len__(self) -> int:
        return len(self.walls)

    def take(self, rows: Mask) -> "MeasuredWalls":
        def taken(values: Any) -> Any:
            if isinstance(values, list):
                return list(compress(values, rows))
            return values.take(rows) if isinstance(values, WallBatch) else values[rows]

        return MeasuredWalls(*(taken(getattr(self, name)) for name in self.__dataclass_fields__))

    @cached_property
    def judged_by(self) -> Indices:
        """Positions in MEASURED_RATINGS."""
        return np.argmin(np.isnan([self.rw, self.stc, self.ra]), axis=0)

    @cached_property
    def rating(self) -> Floats:
        return np.choose(self.judged_by, [self.rw, self.stc, self.ra])

    @cached_property
    def ratings(self) -> dict[str, Floats]:
        """Every rating that is given, or that follows from a spectrum in thirds."""
        thirds = np.where(self.in_octaves[:, None], np.nan, self.spectra)
        found = {name: rating(thirds, name) for name in RATING_NAMES}
        given = {"Rw": self.rw, "STC": self.stc}
        given |= {
            f"Rw+{name}": self.rw + term
            for name, term in zip(TERM_NAMES, self.terms.T, strict=True)
        }
        return found | {name: given_or(values, found[name]) for name, values in given.items()}

    @cached_property
    def sd_factor(self) -> Floats:
        return np.array([BASES[basis].wall for basis in self.bases])

    @property
    def level_sd_factor(self) -> Floats:
        return np.array([BASES[basis].level for basis in self.bases])

    @property
    def framings(self) -> list[str]:
        return [FRAMING_NAMES[int(code)] for code in self.walls.column("framing")]


def as_measured(spectra: Floats, in_octaves: Mask) -> Floats:
    """Spectra in the form of the measurements: an octave is the energy mean of its three thirds."""
    if not in_octaves.any():
        return spectra
    transmission = 10 ** (-spectra[in_octaves].reshape(in_octaves.sum(), -1, 3) / 10)
    shaped = np.where(in_octaves[:, None], np.nan, spectra)
    shaped[in_octaves, 1::3] = -10 * np.log10(transmission.mean(axis=2))
    return shaped


def construction_family(walls: WallBatch, wall: int) -> str:
    """The name of a wall's family, which cross-validation leaves out as a whole.

    Stud walls alike in framing, channels, layer count and stud depth (to 25 mm) are one family.
    This gives the W1, S4 and other families of the Canadian code table, and it also puts the
    same construction from another source in with them, so that no twin is left to learn from.
    Other walls go by their material, their mass to a factor of two, and their linings.
    """
    framing, depth_mm, sides, middle = (
        walls.cores[name][walls.core[wall]]
        for name in ("framing", "stud_depth_mm", "channels", "middle")
    )
    leaves = walls.leaves[[walls.leaf_a[wall], walls.leaf_b[wall]]]
    if framing == NO_FRAME:
        mass = 25 * 2.0 ** np.round(np.log2(max(leaves["mass"].sum(), 1) / 25))
        parts = [f"{MATERIAL_GROUPS[leaves['group'][0]]} {mass:.0f} kg/m²"]
        if walls.leaf_b[wall] != NO_LEAF:
            parts.append("two leaves")
    else:
        fewer, more = sorted(leaves["sheets"])
        parts = [f"{FRAMING_NAMES[framing]} {25 * round(depth_mm / 25)}, {fewer:g}+{more:g}"]
        if sides:
            parts.append("channels")
        if middle:
            parts.append("middle leaf")
    linings = [side[wall] for side in walls.lined or () if side[wall] != NO_LINING]
    parts += sorted(f"{FIXINGS[walls.linings['fixing'][each]]} lining" for each in linings)
    return ", ".join(parts)


def one_sided_margin(errors: Floats) -> float | None:
    """The overestimate that a further wall stays within at least 9 times in 10.

    It is the ceil(0.9 (n + 1))-th smallest error, which assumes no distribution.
    """
    if len(errors) < FEWEST_FOR_A_MARGIN:
        return None
    rank = -(-9 * (len(errors) + 1) // 10)
    return round(max(0.0, float(np.sort(errors)[rank - 1])), 2)


def accuracy_of(
    errors: Floats, basis: str, publishers: int = 1, weights: Floats | None = None
) -> Accuracy:
    """Statistics of predicted less measured ratings."""

    def mean(values: Floats | Mask) -> float:
        return round(float(np.average(values, weights=weights)), 4)

    size = len(errors)
    variance = np.average((errors - np.average(errors, weights=weights)) ** 2, weights=weights)
    return Accuracy(
        n=size,
        mae=mean(np.abs(errors)),
        bias=mean(errors),
        within_3=mean(np.abs(errors) <= 3),
        sd=round(float(np.sqrt(variance * size / max(size - 1, 1))), 4),
        margin_db=one_sided_margin(errors),
        basis=basis,
        publishers=publishers,
    )


def spectrum_rms(predicted: Floats, measured: Floats) -> Floats:
    """RMS error from 100 to 3150 Hz over the bands measured; NaN for a wall with none."""
    squares = (predicted - measured)[:, RATED_BANDS] ** 2
    count = (~np.isnan(squares)).sum(axis=1)
    return np.sqrt(np.nansum(squares, axis=1) / np.where(count, count, np.nan))
