"""Fitting the constants of the `frame` model, and cross-validating the fit by wall family."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from optiwall import limits
from optiwall.acoustics.bands import BAND_COUNT, RATED_BANDS
from optiwall.acoustics.ratings import rating
from optiwall.arrays import Floats
from optiwall.errors import InputError, unknown
from optiwall.json_values import json_value
from optiwall.lab.measured_walls import MeasuredWalls
from optiwall.lab.validation import Agreement, Validation, covered_walls, validate_methods
from optiwall.models.frame.first_form.constants import PRIORS, FrameConstants
from optiwall.models.frame.first_form.model import Frame
from optiwall.models.method import Accuracy
from optiwall.models.registry import method_named

ANCHORS = ("physics", "builtin")
ENOUGH_TO_STAND_ALONE = 2 * len(PRIORS)
BUILTIN_SPREAD = 0.3  # of the physical priors' spreads, when anchored to the built-in fit
STARTS = 3
MOST_FOLDS = 30
ROBUST_SCALE = 2.0  # rating errors past this count linearly, so one odd wall cannot steer the fit

# A whole rating lies this far under the continuous one, on average. STC's 8 dB rule rounds to
# the nearest decibel and its sum rule rounds down, as Rw does.
ROUNDING = {"Rw": 0.5, "STC": 0.25}

# Against 1 for a rating. Bands are many and correlated, and the outer ones are less repeatable.
BAND_WEIGHTS = np.full(BAND_COUNT, 0.25)
BAND_WEIGHTS[RATED_BANDS] = 0.5


@dataclass(frozen=True)
class Calibrated:
    constants: FrameConstants
    anchor: str
    fitted: Agreement
    cross_validated: Agreement | None  # None when all the walls are of one family
    accuracy: Accuracy


def _constants(logarithms: Floats) -> FrameConstants:
    return FrameConstants(*np.exp(logarithms).tolist())


def _prior(anchor: str) -> tuple[Floats, Floats]:
    """The centre and the spread of the constants' logarithms."""
    spread = np.array([prior.spread for prior in PRIORS.values()])
    if anchor == "physics":
        return np.log([prior.value for prior in PRIORS.values()]), spread
    return np.log(list(method_named("frame").parameters().values())), BUILTIN_SPREAD * spread


def fit_constants(data: MeasuredWalls, anchor: str, seed: int) -> FrameConstants:
    """Robust least squares on ratings and spectra, with a log-normal prior on each constant."""
    centre, spread = _prior(anchor)
    by_stc, target, has_band = data.by_stc, data.rating, ~np.isnan(data.spectra)
    band_weights = np.broadcast_to(BAND_WEIGHTS, has_band.shape)[has_band]
    measured_bands = data.spectra[has_band]

    def residuals(scores: Floats) -> Floats:
        spectra = Frame(_constants(centre + spread * scores)).spectra(data.walls)
        rw, stc = (rating(spectra, name, True) - offset for name, offset in ROUNDING.items())
        error = np.where(by_stc, stc, rw) - target
        softened = error * np.sqrt(2 / (1 + np.hypot(1, error / ROBUST_SCALE)))
        return np.concatenate(
            [softened, band_weights * (spectra[has_band] - measured_bands), scores]
        )

    starts = np.random.default_rng(seed).normal(0, 0.5, (STARTS, len(centre)))
    starts[0] = 0
    fits = [least_squares(residuals, s, bounds=(-6, 6), ftol=1e-5, max_nfev=80) for s in starts]
    best = min(fits, key=lambda fit: fit.cost)
    return FrameConstants(
        *(float(f"{value:.5g}") for value in _constants(centre + spread * best.x))
    )


def calibrate_frame(
    data: MeasuredWalls,
    anchor: str | None = None,
    seed: int = 1,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Calibrated:
    """Each family is predicted by a fit that starts afresh without it."""
    if len(data) > limits.CALIBRATION_ROWS:
        raise InputError(f"calibrate takes {limits.CALIBRATION_ROWS:,} walls at most. Use fewer.")
    if anchor not in (None, *ANCHORS):
        raise unknown("anchor", str(anchor), ANCHORS)
    builtin = method_named("frame")
    data, skipped = covered_walls(data, [builtin])
    anchor = anchor or ("physics" if len(data) >= ENOUGH_TO_STAND_ALONE else "builtin")
    _, family = np.unique(data.families, return_inverse=True)
    fold = family % MOST_FOLDS
    folds = int(fold.max()) + 1

    constants = fit_constants(data, anchor, seed)
    fitted = replace(validate_methods(data, [Frame(constants)]), skipped=skipped)
    if folds == 1:
        accuracy = replace(fitted.accuracy("fitted walls, of one family"), margin_db=None)
        return Calibrated(
            constants, anchor, fitted, None, _no_tighter_than(builtin.accuracy, accuracy)
        )

    predicted, spectra = np.empty(len(data)), np.empty((len(data), BAND_COUNT))
    for left_out in range(folds):
        progress(left_out + 1, folds + 1)
        model = Frame(fit_constants(data.take(fold != left_out), anchor, seed))
        unseen = validate_methods(data.take(fold == left_out), [model])
        predicted[fold == left_out], spectra[fold == left_out] = unseen.predicted, unseen.spectra
    cross_validated = replace(fitted, predicted=predicted, spectra=spectra)
    accuracy = cross_validated.accuracy("cross-validated, leaving out whole wall families")
    if anchor == "builtin":
        accuracy = _no_tighter_than(builtin.accuracy, accuracy)
    return Calibrated(constants, anchor, fitted, cross_validated, accuracy)


def _no_tighter_than(builtin: Accuracy | None, own: Accuracy) -> Accuracy:
    """A few walls cannot show that the model has become better on all the others."""
    margins = [a.margin_db for a in (builtin, own) if a and a.margin_db is not None]
    return replace(own, margin_db=max(margins, default=None))


@dataclass(frozen=True)
class Calibration:
    """Fitted constants of `frame`. Judge them by `cross_validated`, not by `fitted`."""

    constants: dict[str, float]
    anchor: str
    seed: int
    margin_db: float | None
    cross_validated: Validation | None
    fitted: Validation
    notes: list[str]

    def to_frame(self) -> pd.DataFrame:
        """One row a constant."""
        return pd.DataFrame(
            {"constant": list(self.constants), "value": list(self.constants.values())}
        )

    def to_dict(self) -> dict[str, Any]:
        return json_value(vars(self))
