"""Embodied carbon, against sums worked by hand."""

import numpy as np
import pytest
from examples import STEEL, WOOD
from wall_batches import EVERY_CONSTRUCTION, batch

from optiwall.files.catalogue_file import read_catalogue
from optiwall.walls.carbon import carbon_notes, stored_carbon, wall_carbon

GYPSUM, JOINTS = 7.875 * 0.227, 0.4 * 0.227
STEEL_FRAME = (1 / 0.6 + 2 / 2.5) * 0.6 * 2.41
STEEL_WALL = 3 * GYPSUM + 2 * JOINTS + STEEL_FRAME + 0.06 * 16 * 0.89
HUSH = '[board.hush]\ndensity_kg_m3 = 1000\nmodulus_gpa = 3\nprices = { "10" = 9 }\n'


def test_carbon_is_each_mass_times_its_factor():
    lined = {"leaf_a": "100 brick", "lining_a": "12.5 gypsum", "lining_a_fixing": "free-standing"}
    lining = GYPSUM + JOINTS + (1 / 0.6 + 2 / 2.5) * 0.4 * 2.41
    assert wall_carbon(batch(STEEL, lined)) == pytest.approx([STEEL_WALL, 180 * 0.251 + lining])


def test_weighed_masses_count():
    weighed = STEEL | {"mass_b_kg_m2": 10, "fill_density_kg_m3": 32}
    extra = (10 - 7.875) * 0.227 + 0.06 * 16 * 0.89
    assert wall_carbon(batch(weighed))[0] == pytest.approx(STEEL_WALL + extra)


def test_stored_carbon_is_kept_apart():
    timber = (1 / 0.4 + 2 / 2.5) * 89 * 0.0171
    fossil = 3 * GYPSUM + 2 * JOINTS + timber * 0.0735 + 0.089 * 16 * 0.89
    assert wall_carbon(batch(WOOD))[0] == pytest.approx(fossil)
    assert stored_carbon(batch(WOOD, STEEL)) == pytest.approx([1.6 * timber, 0])


def test_every_built_in_product_has_a_mass_and_a_factor_with_its_source():
    walls = batch(*EVERY_CONSTRUCTION)
    assert (wall_carbon(walls) > 0).all()
    for product in walls.catalogue.products:
        is_work_alone = product.name == "stripping"
        assert (product.unit_mass_kg(10.0) * product.carbon_kg_per_kg > 0) != is_work_alone
        assert product.carbon_source.startswith(("Boverket: ", "assumed"))


def test_a_product_without_a_factor_makes_only_its_own_walls_unknown(write):
    own = read_catalogue(write("own.toml", HUSH))
    walls = batch(STEEL, STEEL | {"leaf_b": "10 hush"}, catalogue=own)
    assert wall_carbon(walls) == pytest.approx([STEEL_WALL, np.nan], nan_ok=True)
    assert "give carbon_kg_per_kg for hush" in carbon_notes(walls, 1)[0]


def test_a_catalogue_gives_and_overrides_factors(write):
    text = f"{HUSH}carbon_kg_per_kg = 0.5\n[board.gypsum]\ncarbon_kg_per_kg = 0.1"
    walls = batch(STEEL | {"leaf_b": "10 hush"}, catalogue=read_catalogue(write("own.toml", text)))
    assert wall_carbon(walls)[0] == pytest.approx(STEEL_WALL - 3 * GYPSUM + 1.575 + 5)
    assert "your own factors" in carbon_notes(walls, 0)[0]


def test_an_assumed_factor_is_said():
    assert "assumed factors for aerated" in carbon_notes(batch({"leaf_a": "100 aac"}), 0)[0]
