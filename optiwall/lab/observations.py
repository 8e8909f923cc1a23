"""Measured walls as a fit sees them: ratings, bands and adaptation terms, and how each may err."""

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, RATED_BANDS
from optiwall.acoustics.ratings import rating
from optiwall.arrays import Floats
from optiwall.lab.effects import RandomEffects, groups
from optiwall.lab.measured_walls import TERM_NAMES, MeasuredWalls, as_measured
from optiwall.models.fitted import FittedMethod, Scatter

# A whole rating lies this far under the continuous one, on average. STC's 8 dB rule rounds to
# the nearest decibel and its sum rule rounds down, as Rw does.
RW_ROUNDING, STC_ROUNDING = 0.5, 0.25

# Assumed standard deviations, in dB. A spectrum's level is loose, since its rating gives that.
BAND_NOISE, WALL_OCTAVE, WALL_LEVEL, PUBLISHER_OCTAVE, PUBLISHER_LEVEL = 1.3, 1.4, 3.0, 1.2, 1.2
TERM_NOISE, PUBLISHER_TERM = 1.2, 0.7
BAND_SD_FACTOR = np.full(BAND_COUNT, 1.5)  # the outer bands repeat less well between laboratories
BAND_SD_FACTOR[RATED_BANDS] = 1.0
SMOOTHED_POWER = 1.6  # a handbook's curve is less sure in its shape than in its rating


class Observations:
    """The measured values that a fit must match, and the model of their errors.

    A vector of errors has the ratings first, then the measured bands, then the adaptation terms.
    """

    def __init__(self, method: FittedMethod, data: MeasuredWalls) -> None:
        self.data, self.kind = data, method.kind_of(data.walls)
        self.has_band = ~np.isnan(data.spectra)
        self.has_term = ~np.isnan(data.terms + data.rw[:, None])
        self.has_term &= ~self.has_band.any(axis=1, keepdims=True)
        self.publisher = groups(data.publishers)
        self.publisher_kind = groups(self.publisher, self.kind)
        is_filled = data.walls.column("fill_mm") > 0
        self.family = groups(self.publisher_kind, data.families, is_filled)
        self._bands, self._terms = self._band_effects(), self._term_effects()

    def _band_effects(self) -> RandomEffects:
        wall, band = np.nonzero(self.has_band)
        sd_factor = BAND_SD_FACTOR[band] * self.data.sd_factor[wall] ** SMOOTHED_POWER
        publisher, octave = self.publisher[wall], band // 3
        shared = (
            (groups(wall), WALL_LEVEL),
            (groups(wall, octave), WALL_OCTAVE),
            (groups(publisher), PUBLISHER_LEVEL),
            (groups(publisher, octave), PUBLISHER_OCTAVE),
        )
        return RandomEffects(
            BAND_NOISE * sd_factor, [(group, sd * sd_factor) for group, sd in shared]
        )

    def _term_effects(self) -> RandomEffects:
        wall, term = np.nonzero(self.has_term)
        shared = (self.publisher[wall], self.publisher_kind[wall])
        noise = TERM_NOISE * self.data.sd_factor[wall]
        return RandomEffects(noise, [(groups(group, term), PUBLISHER_TERM) for group in shared])

    def rating_effects(
        self, scatter: Scatter, weights: Floats, level_sd_factor: Floats
    ) -> RandomEffects:
        """The error model of the ratings.

        `level_sd_factor` scales the errors that a publisher's walls share. `weights` are low
        for outliers.
        """
        shared = (
            (self.publisher, scatter.publisher * level_sd_factor),
            (self.publisher_kind, scatter.kind * level_sd_factor),
            (self.family, scatter.family * level_sd_factor),
        )
        return RandomEffects(scatter.wall * self.data.sd_factor / np.sqrt(weights), shared)

    def errors(self, method: FittedMethod) -> Floats:
        """Predicted less measured, with ratings unrounded and no publisher's offset."""
        data, spectra = self.data, method.model_spectra(self.data.walls)
        rw = rating(spectra, "Rw", True) - RW_ROUNDING
        with_terms = np.column_stack([rating(spectra, f"Rw+{name}", True) for name in TERM_NAMES])
        stc = rating(spectra, "STC", True) - STC_ROUNDING
        return np.concatenate(
            [
                np.choose(data.judged_by, [rw, stc, with_terms[:, 0]]) - data.rating,
                (as_measured(spectra, data.in_octaves) - data.spectra)[self.has_band],
                (with_terms - rw[:, None] - data.terms)[self.has_term],
            ]
        )

    def rating_part(self, errors: Floats) -> Floats:
        return errors[: len(self.data)]

    def band_part(self, errors: Floats) -> Floats:
        return errors[len(self.data) :][: self.has_band.sum()]

    def whiten_bands_and_terms(self, errors: Floats) -> Floats:
        """The errors of bands and terms, in standard deviations."""
        term_part = errors[len(self.data) + self.has_band.sum() :]
        return np.concatenate(
            [self._bands.whiten(self.band_part(errors)), self._terms.whiten(term_part)]
        )
