"""How far the model may be out: in a wall's output, and in a step from one wall to another.

Most of a wall's error is shared by walls like it, and drops out of a step. What is left is the
uncertainty of the constants, found by drawing them, and the scatter that published pairs of walls
show beyond that.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from optiwall.arrays import Floats, Mask
from optiwall.assessment.assessment import FLANKING_SD_DB
from optiwall.models.method import Method
from optiwall.models.rating_errors import deviations
from optiwall.uncertainty.output import Output
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import CORE_COLUMNS, OF_SIZE, TEXT_COLUMNS, numeric
from optiwall.walls.parts.linings import NO_LINING

COVERAGE = 0.9  # of every interval
DEVIATIONS = deviations((1 + COVERAGE) / 2)
DRAWS = 32
# Both are assumed SDs. They are above those of the fitted methods, since less is known.
UNVALIDATED_DB, UNCHECKED_STEP_DB = 5.0, 3.0
USUAL_BAND_RATIO = 2.0  # assumed, of a band's error to the rating's, where that is not known
_JOINTS = ("channels", *(name for name in CORE_COLUMNS if name in TEXT_COLUMNS and name != "fill"))
# The others follow from these, or are no size of the wall's make-up.
_NO_STEP = ("stud_depth_mm", "channels", "channel_depth_mm", "fill_density_kg_m3", *OF_SIZE)
_SIZES_OF_A_CORE = (
    *(name for name in numeric(CORE_COLUMNS) if name not in _NO_STEP),
    "flow_resistivity",
)
_WHOLE_STEP = 2 / 7  # a change by a third, as a share of the mean of its ends


def step_size(start: Any, end: Any) -> Floats:
    """The size of a step from 0 to 1, which scales its error. A change by a third or more is 1."""
    if isinstance(start, str) or start is None:
        return np.ones(np.shape(end))
    mean = np.maximum((np.abs(start) + np.abs(end)) / 2, 1e-12)
    return np.minimum(np.abs(np.subtract(end, start)) / mean / _WHOLE_STEP, 1.0)


def step_sizes(start: WallBatch, ends: WallBatch) -> Floats:
    """The `step_size` of whichever size or mass changes most."""

    def sizes(walls: WallBatch) -> list[Floats]:
        linings = [walls.linings[at] for at in (walls.lining_a, walls.lining_b)]
        return [
            *map(walls.column, _SIZES_OF_A_CORE),
            *walls.leaf_column("mass"),
            *walls.leaf_column("loss_factor"),
            *(lining[name] for lining in linings for name in ("gap_mm", "fill_mm", "mass")),
        ]

    return step_size(np.array(sizes(start)), np.array(sizes(ends))).max(axis=0)


def _rating_rms(method: Method, walls: WallBatch) -> Floats:
    error = method.rating_error(walls)
    return np.nan_to_num(np.hypot(error.bias, error.sd), nan=UNVALIDATED_DB)


def _is_built_otherwise(start: WallBatch, ends: WallBatch) -> Mask:
    def traits(walls: WallBatch) -> list[np.ndarray]:
        joints = [walls.column(name) for name in _JOINTS]
        faces = walls.lining_a, walls.lining_b
        fixings = [np.where(at == NO_LINING, -1, walls.linings["fixing"][at]) for at in faces]
        return [*joints, *fixings, walls.column("middle_mm") > 0]

    return np.any(np.array(traits(start)) != traits(ends), axis=0)


class ModelError:
    """The model's error in one output, near one wall, as standard deviations in dB."""

    def __init__(self, output: Output, wall: WallBatch, seed: int) -> None:
        self.output, self.wall, self.seed = output, wall, seed
        self._drawn: dict[Method | None, list[Method]] = {
            method: method.draws(DRAWS, seed) if method else []
            for method in (output.bare, output.lined)
        }

    @cached_property
    def _draws(self) -> list[Output]:
        """Outputs as likely as the study's own. In rooms, the wall's lead on its flanks varies."""
        output = self.output
        bare, lined = self._drawn[output.bare], self._drawn[output.lined]
        against_flanks = np.hypot(output.each(self.wall, _rating_rms)[0], FLANKING_SD_DB)
        offsets = np.random.default_rng(self.seed).normal(0, against_flanks, DRAWS)
        draws = []
        for draw, offset in enumerate(offsets):
            if lined:
                drawn = Output.by(lined[draw], output.name, output.rooms)
            else:
                drawn = Output.by(bare[draw], output.name, output.rooms) if bare else output
            draws.append(replace(drawn, overrated_db=float(offset)))
        return draws

    def draws(self, *batches: WallBatch) -> list[Output]:
        """The drawn outputs; or the study's own alone, if none would differ for these walls."""
        output, is_lined = self.output, any(walls.is_lined.any() for walls in batches)
        differ = output.rooms or self._drawn[output.lined if is_lined else output.bare]
        return self._draws if differ else [output]

    def is_checked(self, method: Method) -> bool:
        """Whether the error of its steps is known, and not assumed."""
        return bool(self._drawn[method] and method.step_scatter_db)

    def scatter(self, walls: WallBatch) -> Floats:
        """The error of a whole step in each wall's own rating, beyond what the draws show."""

        def scatter(method: Method, group: WallBatch) -> Floats:
            if self.is_checked(method):
                return np.full(len(group), method.step_scatter_db)
            # With no record of its steps, half of a method's variance is taken to be shared.
            own = method.step_scatter_db or _rating_rms(method, group)
            return np.maximum(np.full(len(group), UNCHECKED_STEP_DB), own)

        return self.output.each(walls, scatter)

    def band_ratios(self) -> Floats:
        """The error of R in each band, over that of the rating."""
        bands = self.output.each(self.wall, lambda method, group: method.band_scatter(group))[0]
        ratios = bands / max(self.output.each(self.wall, _rating_rms)[0], 1e-9)
        return np.maximum(np.nan_to_num(ratios, nan=USUAL_BAND_RATIO), 1)

    def level_sd(self, walls: WallBatch) -> Floats:
        """The error of each wall's output."""
        own = self.output.each(walls, _rating_rms) * self.output.reach(walls)
        return np.hypot(own, FLANKING_SD_DB) if self.output.rooms else own

    def step_sd(self, start: WallBatch, ends: WallBatch, sizes: Floats | float) -> Floats:
        """The error of the steps from one wall to each of several, or pair by pair.

        `sizes` holds each step's `step_size`. A step to another construction has at least the error
        of that wall's rating. One to a less well known wall has at least the difference of errors.
        """
        output, passed_on = self.output, self.output.reach(ends)
        steps = [
            (draw.of_described(ends) - draw.of_described(start))[:, 0]
            for draw in self.draws(start, ends)
        ]
        drawn = np.var(steps, axis=0, ddof=len(steps) > 1)
        before, after = (output.each(walls, _rating_rms) for walls in (start, ends))
        is_other = _is_built_otherwise(start, ends)
        scatter = np.where(is_other, 1, sizes) * np.maximum(self.scatter(start), self.scatter(ends))
        of_like_walls = (passed_on * scatter) ** 2
        of_like_walls += np.maximum(drawn, passed_on**2 * np.abs(after**2 - before**2))
        return np.maximum(np.sqrt(of_like_walls), is_other * passed_on * after)
