"""ISO 717-2."""

import numpy as np

from optiwall.acoustics.weighting import impact_ratings

CURVE = np.array([62, 62, 62, 62, 62, 62, 61, 60, 59, 58, 57, 54, 51, 48, 45, 42])
OCTAVE_CURVE = np.array([67, 67, 65, 62, 49])


def test_the_standards_example():
    text = "62.1 63.2 63.5 66.2 68.5 70.0 71.7 73.1 73.8 73.5 73.8 73.3 73.1 73.0 72.4 71.2"
    levels = np.full((1, 21), np.nan)
    levels[0, 3:19] = text.split()
    rated = impact_ratings(levels)
    assert (rated["Ln,w"][0], rated["CI"][0], np.isnan(rated["CI50_2500"][0])) == (79, -11, True)


def by_shifting(levels, curve, most_tenths):
    """The lowest whole shift at which the excesses are within the limit."""
    tenths = np.rint(levels * 10)
    return next(
        s for s in range(-90, 90) if np.maximum(tenths - 10 * (curve + s), 0).sum() <= most_tenths
    )


def test_random_spectra_rate_as_the_shifted_curve_says():
    levels = np.random.default_rng(1).integers(400, 750, (200, 21)) / 10
    thirds = [60 + by_shifting(row[3:19], CURVE, 320) for row in levels]
    assert impact_ratings(levels)["Ln,w"].tolist() == thirds
    octaves = [65 - 5 + by_shifting(row[1:6], OCTAVE_CURVE, 100) for row in levels[:, :7]]
    assert impact_ratings(levels[:, :7])["Ln,w"].tolist() == octaves
