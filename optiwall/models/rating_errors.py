"""How far a predicted rating may be out, and the margin and the chance of passing that follow.

Errors are taken as logistic. Real ones have longer tails than a normal curve, as this has.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices, Mask
from optiwall.options.declaration import USUAL_CONFIDENCE

_SCALE_OVER_SD = math.sqrt(3) / math.pi
_SLACK_DB = 1e-9  # so that a margin of exactly 2 is not rounded up to 2.1


def deviations(confidence: float) -> float:
    """How many standard deviations an error stays under, with this confidence."""
    return _SCALE_OVER_SD * math.log(confidence / (1 - confidence))


@dataclass(frozen=True)
class RatingError:
    """Predicted less real rating, in dB, for each wall. NaN where it is not known."""

    bias: Floats
    sd: Floats
    decimals: int = 1  # of a margin

    def but_none_for(self, rows: Mask) -> "RatingError":
        return replace(self, bias=np.where(rows, 0.0, self.bias), sd=np.where(rows, 0.0, self.sd))

    def widened(self, sd_db: float) -> "RatingError":
        """With a further, independent error."""
        return replace(self, sd=np.hypot(self.sd, sd_db)) if sd_db else self

    def margin(self, confidence: float) -> Floats:
        """The dB to take off a rating, rounded up."""
        limit = np.maximum(self.bias + deviations(confidence) * self.sd, 0)
        return np.abs(np.ceil((limit - _SLACK_DB) * 10**self.decimals)) / 10**self.decimals

    def chance_within(self, headroom_db: Floats | float) -> Floats:
        """The chance of meeting a target that lies this far under the predicted rating."""
        spare = headroom_db + 2 * _SLACK_DB - self.bias
        return (1 + np.tanh(spare / np.maximum(2 * _SCALE_OVER_SD * self.sd, 1e-12))) / 2


@dataclass(frozen=True, kw_only=True)
class StudentError(RatingError):
    """The error of a regression, which follows Student's t.

    So that it can be added to others, `sd` is that of a logistic error with the same 90 % margin.
    """

    degrees_of_freedom: float

    @classmethod
    def of(cls, prediction_sd: Floats, degrees_of_freedom: float) -> "StudentError":
        sd = prediction_sd * _t_over_logistic(degrees_of_freedom)
        return cls(np.zeros(len(sd)), sd, decimals=2, degrees_of_freedom=degrees_of_freedom)

    @property
    def _scale(self) -> Floats:
        return np.maximum(self.sd / _t_over_logistic(self.degrees_of_freedom), 1e-12)

    def margin(self, confidence: float) -> Floats:
        """The distance to the lower one-sided prediction limit."""
        return (_t_quantile(self.degrees_of_freedom, confidence) * self._scale).round(self.decimals)

    def chance_within(self, headroom_db: Floats | float) -> Floats:
        from scipy.special import stdtr

        rounding = 0.5 / 10**self.decimals  # of the rating and of its margin
        return stdtr(self.degrees_of_freedom, (headroom_db + rounding) / self._scale)


def _t_quantile(degrees_of_freedom: float, confidence: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, confidence))


def _t_over_logistic(degrees_of_freedom: float) -> float:
    return _t_quantile(degrees_of_freedom, USUAL_CONFIDENCE) / deviations(USUAL_CONFIDENCE)


class Evidence(NamedTuple):
    """For each wall, how many measured walls are of its kind, and from how many publishers."""

    walls: Indices
    publishers: Indices
