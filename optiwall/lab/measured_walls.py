"""Walls with what was measured on them, and the statistics of a method's error."""

from dataclasses import dataclass

import numpy as np

from optiwall.acoustics.bands import RATED_BANDS
from optiwall.arrays import Floats, Indices, Mask
from optiwall.models.method import Accuracy
from optiwall.walls.batch import WallBatch
from optiwall.walls.framings import FRAMING_NAMES

FEWEST_FOR_A_MARGIN = 9  # the largest of fewer errors is not yet a 90 % limit


@dataclass(frozen=True)
class MeasuredWalls:
    """NaN marks what was not measured."""

    walls: WallBatch
    ids: list[str]
    rw: Floats
    stc: Floats
    spectra: Floats
    families: list[str]

    def __len__(self) -> int:
        return len(self.walls)

    def take(self, rows: Indices | Mask) -> "MeasuredWalls":
        rows = np.arange(len(self))[rows]
        ids, families = [self.ids[i] for i in rows], [self.families[i] for i in rows]
        measured = self.rw[rows], self.stc[rows], self.spectra[rows]
        return MeasuredWalls(self.walls.take(rows), ids, *measured, families)

    @property
    def by_stc(self) -> Mask:
        """Walls that are judged by STC, because they have no Rw."""
        return np.isnan(self.rw)

    @property
    def rating(self) -> Floats:
        return np.where(self.by_stc, self.stc, self.rw)

    @property
    def framings(self) -> list[str]:
        return [FRAMING_NAMES[int(code)] for code in self.walls.column("framing")]


def construction_family(walls: WallBatch, wall: int) -> str:
    """Walls alike in framing, channels, layer count and stud depth (to 25 mm) are one family.

    This gives the W1, S4 and other families of the Canadian code table, and it also puts the
    same construction from another source in with them, so that no twin is left to learn from.
    """
    framing, depth_mm, sides = (
        walls.cores[name][walls.core[wall]] for name in ("framing", "stud_depth_mm", "channels")
    )
    sheets = sorted(walls.leaves["sheets"][[walls.leaf_a[wall], walls.leaf_b[wall]]])
    depth = 25 * round(depth_mm / 25)
    channels = ", channels" * bool(sides)
    return f"{FRAMING_NAMES[framing]} {depth}, {sheets[0]:g}+{sheets[1]:g}{channels}"


def one_sided_margin(errors: Floats) -> float | None:
    """The overestimate that a further wall stays within at least 9 times in 10.

    It is the ceil(0.9 (n + 1))-th smallest error, which assumes no distribution.
    """
    if len(errors) < FEWEST_FOR_A_MARGIN:
        return None
    rank = -(-9 * (len(errors) + 1) // 10)
    return round(max(0.0, float(np.sort(errors)[rank - 1])), 2)


def accuracy_of(errors: Floats, basis: str) -> Accuracy:
    """Statistics of predicted less measured ratings."""
    return Accuracy(
        len(errors),
        round(float(np.abs(errors).mean()), 4),
        round(float(errors.mean()), 4),
        round(float((np.abs(errors) <= 3).mean()), 4),
        round(float(errors.std(ddof=1)) if len(errors) > 1 else 0.0, 4),
        one_sided_margin(errors),
        basis,
    )


def spectrum_rms(predicted: Floats, measured: Floats) -> Floats:
    """RMS error from 100 to 3150 Hz over the bands measured; NaN for a wall with none."""
    squares = (predicted - measured)[:, RATED_BANDS] ** 2
    count = (~np.isnan(squares)).sum(axis=1)
    return np.sqrt(np.nansum(squares, axis=1) / np.where(count, count, np.nan))
