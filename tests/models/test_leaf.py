import math

import numpy as np
import pytest
from examples import needs_reference

import optiwall
from optiwall.acoustics.bands import BANDS
from optiwall.acoustics.weighting import rating
from tools import masonry_reference

MASONRY = ("concrete", "brick", "calcium-silicate", "aac", "hollow-concrete", "hollow-brick", "clt")


def unrounded(walls):
    return rating(optiwall.predict(walls).R, "Rw", continuous=True) - 0.5


def din_aerated(mass):
    return np.where(mass < 150, 32.6 * np.log10(mass) - 22.5, 26.1 * np.log10(mass) - 8.4)


@pytest.mark.parametrize(
    ("material", "density", "masses", "law", "within"),
    [
        ("concrete", 2200, (130, 720), lambda m: 30.9 * np.log10(m) - 22.2, 2),  # DIN 4109-32
        ("calcium-silicate", 1800, (90, 720), lambda m: 30.9 * np.log10(m) - 22.2, 2),
        ("brick", 1800, (90, 720), lambda m: 30.9 * np.log10(m) - 22.2, 2),
        ("aac", 650, (50, 300), din_aerated, 3),
        ("clt", 480, (35, 160), lambda m: 25 * np.log10(m) - 7, 2.5),  # two tests lie 3 under it
    ],
)
def test_it_follows_mass_laws_that_it_was_not_fitted_to(material, density, masses, law, within):
    mass = np.geomspace(*masses, 12)
    found = unrounded({"leaf_a": f"100 {material}", "thickness_a_mm": 1000 * mass / density})
    assert np.abs(found - law(mass)).max() < within


@pytest.mark.parametrize("material", MASONRY)
def test_thickness_mass_and_plaster_each_raise_the_rating(material):
    wall = {"leaf_a": f"150 {material}"}
    coats = [f"150 {material}" + " + 10 plaster" * count for count in range(3)]
    for more in (
        {"thickness_a_mm": np.linspace(60, 365, 40)},
        {"mass_a_kg_m2": np.linspace(50, 400, 40)},
        {"leaf_a": coats},
    ):
        assert (np.diff(unrounded(wall | more)) > 0).all()


def test_a_thin_board_rises_as_the_mass_law_and_dips_at_coincidence():
    light, heavy = optiwall.predict({"leaf_a": ["12.5 gypsum", "2x12.5 gypsum"]}).R
    assert (heavy - light)[BANDS.index(500)] == pytest.approx(20 * math.log10(2), abs=0.1)
    critical = 343**2 / (2 * math.pi) * math.sqrt(7.875 / (1.88e9 * 0.0125**3 / 12 / 0.91))
    dip = BANDS[BANDS.index(1000) + light[BANDS.index(1000) :].argmin()]
    assert abs(math.log2(dip / critical)) < 1 / 3


def test_hollow_clay_does_worse_than_solid_of_the_same_mass_most_at_the_top():
    walls = {"leaf_a": ["240 hollow-brick", "120 brick"], "mass_a_kg_m2": 216}
    found = optiwall.predict(walls)
    assert found.Rw[0] < found.Rw[1]
    assert np.diff(found.R[:, BANDS.index(4000)]) > 5


def test_walls_of_several_sizes_in_one_table_are_each_predicted_as_alone():
    walls = [{"leaf_a": "100 aac", "width_m": width} for width in (2.5, 8)]
    together = optiwall.predict(walls).R
    assert np.abs(together[0] - together[1]).max() > 0.5
    np.testing.assert_array_equal(together, [optiwall.predict(wall).R[0] for wall in walls])


def test_the_terms_of_the_workings_add_up_to_the_spectrum():
    found = optiwall.predict({"leaf_a": "175 hollow-brick"})
    total = sum(10 ** (-curve / 10) for curve in found.workings().curves.values())
    np.testing.assert_allclose(-10 * np.log10(total), found.R[0], atol=0.02)


def test_a_wall_far_from_the_tested_ones_has_a_wider_margin_and_no_evidence():
    usual, thick = optiwall.predict({"leaf_a": ["100 clt", "300 clt"]}).to_dict()
    assert thick["margin_db"] > usual["margin_db"] + 2
    assert (usual["evidence"]["walls"] > 0, thick["evidence"]["walls"]) == (True, 0)


@needs_reference
def test_the_reference_leaves():
    found = optiwall.validate(masonry_reference.single_leaves())
    rows = found.to_frame()
    assert found.mae <= 2
    assert (rows["error"] <= rows["margin_db"]).mean() >= 0.9
    assert rows["spectrum_rms"].median() <= 3
