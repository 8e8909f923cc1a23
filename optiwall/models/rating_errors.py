"""How far a predicted rating may be out, and the margin and the chance of passing that follow.

Errors are taken as logistic. Real ones have longer tails than a normal curve, as this has.
"""

import math
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices

_SCALE_OVER_SD = math.sqrt(3) / math.pi
_SLACK_DB = 1e-9  # so that a margin of exactly 2 is not rounded up to 2.1


def deviations(confidence: float) -> float:
    """How many standard deviations an error stays under, with this confidence."""
    return _SCALE_OVER_SD * math.log(confidence / (1 - confidence))


class RatingError(NamedTuple):
    """Predicted less real rating, in dB, for each wall. NaN where it is not known."""

    bias: Floats
    sd: Floats

    def margin(self, confidence: float, decimals: int = 1) -> Floats:
        limit = np.maximum(self.bias + deviations(confidence) * self.sd, 0)
        return np.abs(np.ceil((limit - _SLACK_DB) * 10**decimals)) / 10**decimals

    def chance_within(self, headroom_db: Floats | float) -> Floats:
        spare = headroom_db + 2 * _SLACK_DB - self.bias
        return (1 + np.tanh(spare / np.maximum(2 * _SCALE_OVER_SD * self.sd, 1e-12))) / 2


class Evidence(NamedTuple):
    """For each wall, how many measured walls are of its kind, and from how many publishers."""

    walls: Indices
    publishers: Indices
