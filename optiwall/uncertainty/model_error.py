"""How far the model may be out: in a wall's output, and in a step from one wall to another.

Most of a wall's error is shared by walls like it, and drops out of a step. What is left is the
uncertainty of the constants, found by drawing them, and the scatter that published pairs of walls
show beyond that.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from optiwall.arrays import Floats, Mask
from optiwall.assessment.assessment import FLANKING_SD_DB
from optiwall.models.method import Method
from optiwall.models.rating_errors import deviations
from optiwall.models.steps import FILL, GAP, LAYERS, OTHER, SPACING, step_sizes
from optiwall.uncertainty.output import Output
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import CORE_COLUMNS, TEXT_COLUMNS
from optiwall.walls.parts.linings import NO_LINING

COVERAGE = 0.9  # of every interval
DEVIATIONS = deviations((1 + COVERAGE) / 2)
DRAWS = 32
# Both are assumed SDs. They are above those of the fitted methods, since less is known.
UNVALIDATED_DB, UNCHECKED_STEP_DB = 5.0, 3.0
LEAST_SHARE_OF_GAIN = 0.1  # assumed: more board or fill always gains at least this much of it
_JOINTS = ("channels", *(name for name in CORE_COLUMNS if name in TEXT_COLUMNS and name != "fill"))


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

    def _scatter(self, walls: WallBatch, step: str, size: Floats) -> Floats:
        found = np.empty(len(walls))
        for method, rows, group in self.output.groups(walls):
            if self.is_checked(method):
                found[rows] = method.step_sd(group, step, size[rows])
            else:  # with no record of its steps, half of a method's variance is taken to be shared
                own = method.step_scatter_db or _rating_rms(method, group)
                found[rows] = np.minimum(size[rows], 1) * np.maximum(UNCHECKED_STEP_DB, own)
        return found

    def scatter(self, start: WallBatch, ends: WallBatch, otherwise: Floats | float = 0.0) -> Floats:
        """The error of each step in the wall's own rating, beyond what the draws show.

        It is that of the quantity whose change is least sure. `otherwise` is the size of a step in
        something that `step_sizes` does not know. A step to another construction is one whole step.
        """
        sizes = {step: np.abs(size) for step, size in step_sizes(start, ends).items()}
        is_other, is_known = _is_built_otherwise(start, ends), sum(sizes.values()) > 1e-9
        sizes = {step: size * ~is_other for step, size in sizes.items()}
        sizes[OTHER] = np.select([is_other, is_known], [1.0, sizes[OTHER]], otherwise)
        return np.max([self._scatter(ends, *each) for each in sizes.items()], axis=0)

    def level_sd(self, walls: WallBatch) -> Floats:
        """The error of each wall's output."""
        own = self.output.each(walls, _rating_rms) * self.output.reach(walls)
        return np.hypot(own, FLANKING_SD_DB) if self.output.rooms else own

    def step_sd(self, start: WallBatch, ends: WallBatch, otherwise: Floats | float = 0.0) -> Floats:
        """The error of the steps from one wall to each of several, or pair by pair.

        A step away from the tested walls takes the error which that adds to the rating. One to
        another construction has at least the error of that wall's rating.
        """
        output, passed_on = self.output, self.output.reach(ends)
        steps = [
            (draw.of_described(ends) - draw.of_described(start))[:, 0]
            for draw in self.draws(start, ends)
        ]
        before, after = (
            output.each(walls, lambda method, group: method.variance_by_distance(group))
            for walls in (start, ends)
        )
        variance = np.maximum(
            np.var(steps, axis=0, ddof=len(steps) > 1), passed_on**2 * abs(after - before)
        )
        variance += (passed_on * self.scatter(start, ends, otherwise)) ** 2
        of_rating = _is_built_otherwise(start, ends) * passed_on * output.each(ends, _rating_rms)
        return np.maximum(np.sqrt(variance), of_rating)

    def step_bounds(
        self, start: WallBatch, ends: WallBatch, otherwise: Floats | float = 0.0
    ) -> tuple[Floats, Floats]:
        """The interval of each step's gain.

        A step that only adds, and is predicted to gain, cannot lose. If it adds board or fill, it
        gains something. The step back is the same, turned round.
        """
        gain = (self.output.of_described(ends) - self.output.of_described(start))[:, 0]
        half_width, sizes = (
            DEVIATIONS * self.step_sd(start, ends, otherwise),
            step_sizes(start, ends),
        )
        along = {
            step: np.sign(gain) * sizes[step].round(9) for step in (GAP, SPACING, FILL, LAYERS)
        }
        least, most = np.min([*along.values()], axis=0), np.max([*along.values()], axis=0)
        only_adds = (least >= 0) & (most > 0) & ~_is_built_otherwise(start, ends)
        share = LEAST_SHARE_OF_GAIN * (along[FILL] + along[LAYERS] > 0)
        inward = np.where(only_adds, np.minimum(half_width, (1 - share) * abs(gain)), half_width)
        return gain - np.where(gain > 0, inward, half_width), gain + np.where(
            gain < 0, inward, half_width
        )
