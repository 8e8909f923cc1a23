"""Ratings against the standards' procedures, carried out step by step in exact fractions."""

import math
from fractions import Fraction

import numpy as np
import pytest
from examples import STUDIES

import optiwall
from optiwall.acoustics.bands import BANDS

ISO = [33, 36, 39, 42, 45, 48, 51, 52, 53, 54, 55, 56, 56, 56, 56, 56]
ASTM = [-16, -13, -10, -7, -4, -1, 0, 1, 2, 3, 4, 4, 4, 4, 4, 4]
PINK = [-29, -26, -23, -21, -19, -17, -15, -13, -12, -11, -10, -9, -9, -9, -9, -9]
TRAFFIC = [-20, -20, -18, -16, -15, -14, -13, -12, -11, -9, -8, -9, -10, -11, -13, -15]
PINK_5000 = [
    -30,
    -27,
    -24,
    -22,
    -20,
    -18,
    -16,
    -14,
    -13,
    -12,
    -11,
    -10,
    -10,
    -10,
    -10,
    -10,
    -10,
    -10,
]
SOURCES = {
    "C": (3, PINK),
    "Ctr": (3, TRAFFIC),
    "C50_3150": (0, [-40, -36, -33, *PINK]),
    "Ctr50_3150": (0, [-25, -23, -21, *TRAFFIC]),
    "C50_5000": (0, [-41, -37, -34, *PINK_5000]),
    "Ctr50_5000": (0, [-25, -23, -21, *TRAFFIC, -16, -18]),
    "C100_5000": (3, PINK_5000),
    "Ctr100_5000": (3, [*TRAFFIC, -16, -18]),
}
OUTDOOR = [103, 102, 101, 98, 97, 95, 94, 93, 93, 91, 90, 89, 89, 88, 88, 87, 85, 84]


def half_up(value, steps):
    return Fraction(math.floor(Fraction(str(value)) * steps + Fraction(1, 2)), steps)


def shift_contour(levels, contour, total, largest=math.inf):
    for shift in range(150, -100, -1):
        short = [
            max(0, point + shift - level) for point, level in zip(contour, levels, strict=True)
        ]
        if sum(short) <= total and max(short) <= largest:
            return shift


def level_difference(source, levels):
    return -10 * math.log10(sum(10 ** ((a - b) / 10) for a, b in zip(source, levels, strict=True)))


def a_weighting(band):
    """The closed form of IEC 61672, to 0.1 dB as tables give it."""
    f2 = (1000 * 10 ** ((BANDS.index(band) - 13) / 10)) ** 2
    poles = (f2 + 20.6**2) * math.sqrt((f2 + 107.7**2) * (f2 + 737.9**2)) * (f2 + 12194**2)
    return round(20 * math.log10(12194**2 * f2**2 / poles) + 2.0, 1)


def random_spectra(count, decimals):
    generator = np.random.default_rng(decimals)
    slopes = generator.uniform(0, 3, (count, 1)) * np.arange(21)
    return (
        generator.uniform(5, 40, (count, 1)) + slopes + generator.normal(0, 4, (count, 21))
    ).round(decimals)


@pytest.mark.parametrize("decimals", [0, 1, 2])
def test_every_rating_matches_the_procedure(decimals):
    spectra = random_spectra(150, decimals)
    outdoor = [level + a_weighting(band) for level, band in zip(OUTDOOR, BANDS[2:20], strict=True)]
    for levels, rated in zip(spectra.tolist(), optiwall.rate(spectra).to_dict(), strict=True):
        tenths = [half_up(level, 10) for level in levels]
        rw = 52 + shift_contour(tenths[3:19], ISO, 32)
        assert rated["Rw"] == rw
        assert rated["STC"] == shift_contour([half_up(x, 1) for x in levels[4:20]], ASTM, 32, 8)
        assert rated["OITC"] == math.floor(100.13 + level_difference(outdoor, levels[2:20]) + 0.5)
        for name, (first, source) in SOURCES.items():
            difference = level_difference(source, tenths[first : first + len(source)])
            assert rated[name] == math.floor(difference + 0.5) - rw


@pytest.mark.parametrize(
    ("nudge", "rw"), [(0, 54), (-0.04, 54), (-0.05, 54), (-0.06, 53), (-0.1, 53)]
)
def test_a_shortfall_of_exactly_32_db_passes(nudge, rw):
    levels = np.array(ISO, dtype=float)
    levels[5] += nudge
    assert optiwall.rate(levels, bands=BANDS[3:19]).Rw[0] == rw


def test_one_deep_dip_sets_the_stc():
    levels = 60.0 + np.array(ASTM)
    levels[13] = 40  # where the contour is +4, and 8 dB under it is allowed
    assert optiwall.rate(levels, bands=BANDS[4:20]).to_dict()[0]["STC"] == 44


def test_octaves_use_their_own_contour_and_spectra():
    spectra = random_spectra(80, 1)[:, 4:17:3]
    rated = optiwall.rate(spectra, bands=[125, 250, 500, 1000, 2000]).to_dict()
    for levels, found in zip(spectra.tolist(), rated, strict=True):
        rw = 52 + shift_contour([half_up(x, 10) for x in levels], [36, 45, 52, 55, 56], 10)
        assert (found["Rw"], found["STC"], found["C50_3150"]) == (rw, None, None)
        assert found["C"] == math.floor(level_difference([-21, -14, -8, -5, -4], levels) + 0.5) - rw
        assert (
            found["Ctr"] == math.floor(level_difference([-14, -10, -7, -4, -6], levels) + 0.5) - rw
        )


def test_extended_octave_terms_agree_with_thirds_on_stepped_spectra():
    octaves = random_spectra(200, 1)[:, 1::3]
    coarse = optiwall.rate(octaves, bands=BANDS[1::3], continuous=True).to_frame()
    fine = optiwall.rate(np.repeat(octaves, 3, axis=1), continuous=True).to_frame()
    for term in ("C50_5000", "Ctr50_5000", "C100_5000", "Ctr100_5000"):
        assert np.abs(coarse[term] + coarse["Rw"] - fine[term] - fine["Rw"]).max() < 0.6


@pytest.mark.parametrize("band", range(21))
def test_a_missing_band_nulls_just_the_ratings_that_need_it(band):
    spectra = random_spectra(2, 1)
    whole = optiwall.rate(spectra).to_dict()
    spectra[0, band] = np.nan
    holed = optiwall.rate(spectra).to_dict()
    spans = {name: range(first, first + len(source)) for name, (first, source) in SOURCES.items()}
    for name, span in (
        spans | {"Rw": range(3, 19), "STC": range(4, 20), "OITC": range(2, 20)}
    ).items():
        assert holed[0][name] == (None if band in span else whole[0][name])
    assert holed[1] == whole[1]


def test_the_continuous_rating_leaves_a_shortfall_of_just_32_db():
    spectra = random_spectra(9000, 1)
    smooth = optiwall.rate(spectra, continuous=True).Rw
    shortfall = np.maximum(np.array(ISO) - 52 + smooth[:, None] - spectra[:, 3:19], 0).sum(axis=1)
    assert shortfall == pytest.approx(32)
    assert (np.floor(smooth + 1e-9) == optiwall.rate(spectra).Rw).all()


def test_the_command_rates_the_standards_example(cli):
    (rated,) = cli("rate", STUDIES / "iso717_example.csv", "--json").json
    assert (rated["id"], rated["Rw"], rated["C"], rated["Ctr"]) == ("iso-717-1", 30, -2, -3)


def test_an_array_of_another_shape_is_not_guessed_at():
    with pytest.raises(optiwall.InputError, match="bands="):
        optiwall.rate(np.ones((3, 16)))
