"""A study's output over the unit cube of its factors, as Sobol and Morris sample it."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtri

from optiwall.arrays import Floats
from optiwall.text.notes import Note
from optiwall.uncertainty.factors import Factor
from optiwall.uncertainty.model_error import ModelError, step_size
from optiwall.uncertainty.output import COST
from optiwall.uncertainty.variation import Variation
from optiwall.walls.batch import any_flag

WALLS_A_CHUNK = 65_536
PLAUSIBLE_MODELS = 192
# Evenly spread quantiles settle an interval far sooner than random values do.
_NORMAL = ndtri((np.arange(PLAUSIBLE_MODELS) + 0.5) / PLAUSIBLE_MODELS)


def _missed_effects(factor: Factor, unit: Floats, generator: np.random.Generator) -> Floats:
    """Effects that the model may miss, as (models, points), with an SD of 1 for a whole step.

    A number's is a slope, and a text's is an offset for each level.
    """
    if factor.is_text:
        offsets = np.transpose([generator.permutation(_NORMAL) for _ in factor.levels]) / np.sqrt(2)
        return offsets[:, factor.level_at(unit)]
    low, high = factor.span
    slopes = generator.permutation(_NORMAL) * step_size(low, high)
    return np.outer(slopes, (factor.at(unit) - low) / (high - low))


class Response:
    """A study's output over the unit cube of its factors, as Sobol and Morris sample it.

    It keeps the share of the last samples that lay outside each validity range.
    """

    def __init__(self, variation: Variation, error: ModelError) -> None:
        self.variation, self.error, self.output = variation, error, error.output
        self.outside: dict[Note, float] = {}
        self.outside_any = 0.0

    def __call__(self, unit: Floats) -> Floats:
        parts, self.outside, self.outside_any = [], {}, 0.0
        for start in range(0, len(unit), WALLS_A_CHUNK):
            walls = self.variation.walls_at(unit[start : start + WALLS_A_CHUNK])
            parts.append(self.output.of(walls))
            flags = self.output.out_of_range(walls) if self.output.name != COST else []
            self.outside_any += any_flag(flags, len(walls)).sum() / len(unit)
            for rows, note in flags:
                self.outside[note] = self.outside.get(note, 0) + rows.sum() / len(unit)
        return np.concatenate(parts)

    def plausible(self, unit: Floats, is_modelled: Sequence[bool]) -> Iterator[Floats]:
        """The outputs of many models, each as likely as this one to be true. Cost has no error."""
        if self.output.name == COST:
            return
        error, walls = self.error, self.variation.walls_at(unit)
        generator = np.random.default_rng(error.seed)
        missed = np.zeros((PLAUSIBLE_MODELS, len(unit)))
        for position in np.flatnonzero(is_modelled):
            factor = self.variation.factors[position]
            missed += _missed_effects(factor, unit[:, position], generator)
        sizes = (
            error.scatter(error.wall) * np.r_[self.output.reach(walls).mean(), error.band_ratios()]
        )
        draws = error.draws(walls)
        for draw, effects in zip(draws, np.array_split(missed, len(draws)), strict=True):
            outputs = draw.of_described(walls)
            yield from (outputs + np.outer(each, sizes[: outputs.shape[1]]) for each in effects)

    def warnings(self) -> list[Note]:
        return [
            Note(
                f"{note} This holds for {share:.1%} of the samples, which are computed all the"
                " same.",
                note.code,
                note.field,
                **note.values,
            )
            for note, share in self.outside.items()
        ]
