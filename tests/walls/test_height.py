"""The height screen, against the beam formula and a code's table."""

import numpy as np
import pandas as pd
import pytest
from examples import BLOCKS, STEEL, WOOD
from wall_batches import batch

import optiwall
from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.text.errors import InputError
from optiwall.walls.height import HeightRule, max_height_m
from tools import reference

HEIGHTS = reference.FOLDER.parent / "practice" / "heights.csv"
BLOCK = {"leaf_a": "10 plaster + 200 aac + 10 plaster"}


def height(wall, **rule):
    return max_height_m(batch(wall), HeightRule(**rule))[0]


def beam(gpa, cm4, spacing_m, pascals=240, limit=240):
    metres = (384 * gpa * 10 * cm4 / (5 * limit * pascals * spacing_m)) ** (1 / 3)
    return pytest.approx(metres, abs=0.02)


@pytest.mark.skipif(not HEIGHTS.is_file(), reason="the table of heights is absent")
@pytest.mark.parametrize("rule", [HeightRule(), load_market("north-america").height])
def test_no_height_exceeds_ontarios(rule):
    rows = pd.read_csv(HEIGHTS).query("verified == 'obc'")
    boards = {"leaf_a": "12.7 gypsum", "leaf_b": "12.7 gypsum"}
    walls = [
        boards
        | {"framing": r.framing, "stud_depth_mm": r.depth_mm, "stud_spacing_mm": r.spacing_mm}
        for r in rows.itertuples()
    ]
    ratios = max_height_m(batch(*walls), rule) / rows.max_height_m
    assert len(ratios) == 14 and ratios.between(0.7, 1).all()


def test_a_stud_is_a_simply_supported_beam():
    assert height(STEEL | {"stud_spacing_mm": 625}) == beam(205, 10.7, 0.625)
    assert height(WOOD) == beam(9, 3.8 * 8.9**3 / 12, 0.4)
    assert height(WOOD, load_pa=480, deflection_limit=360) == beam(9, 223.2, 0.4, 480, 360)
    assert height(STEEL | {"framing": "steel-loadbearing", "stud_depth_mm": 92}) == beam(
        205, 18.3, 0.6
    )


@pytest.mark.parametrize("change", [{"framing": "steel-double"}, {"channels": 1}])
def test_boards_stiffen_a_stud_only_if_screwed_to_both_its_flanges(change):
    light = STEEL | {"stud_depth_mm": 92}
    assert height(light) == beam(205, 1.4 * 10.1, 0.6)
    assert height(light | change) == beam(205, 10.1, 0.6)


def test_braced_rows_share_the_load():
    assert height(STEEL | {"framing": "steel-braced"}) == beam(205, 2 * 10.7, 0.6)


def test_masonry_goes_by_its_thinnest_leaf_without_plaster():
    assert (height(BLOCK), height(BLOCK, slenderness=20), height(BLOCKS)) == (6, 4, 3)
    assert height(WOOD | {"leaf_b": "70 brick"}) == 2.1


def test_a_timber_panel_bends():
    assert height({"leaf_a": "80 clt"}) == beam(4 / (1 - 0.2**2), 100 * 8**3 / 12, 1)


def test_only_a_free_standing_lining_limits_the_height():
    lined = BLOCK | {"lining_b": "12.5 gypsum", "lining_b_gap_mm": 60}
    assert height(lined | {"lining_b_fixing": "free-standing"}) == beam(205, 4.3, 0.6)
    assert height(lined | {"lining_b_fixing": "battens"}) == 6


def test_a_leaf_known_only_by_its_weight_has_no_height():
    assert np.isnan(height({"mass_a_kg_m2": 200}))


@pytest.mark.parametrize("name", MARKET_NAMES)
@pytest.mark.parametrize("framing", ["steel", "steel-double"])
def test_a_markets_deeper_stud_is_never_lower(name, framing):
    depths = load_market(name).sizes(batch(STEEL).catalogue.product("steel", "stud"))
    walls = [STEEL | {"framing": framing, "stud_depth_mm": d, "fill_mm": 40} for d in depths]
    assert (np.diff(max_height_m(batch(*walls), HeightRule())) > 0).all()


def test_the_rule_is_stated_and_checked():
    assert "height/360 under 200 Pa, or 20 times" in HeightRule(200, 360, 20).sentence()
    with pytest.raises(InputError, match=r"load_pa: 0\.24 is not possible"):
        HeightRule(load_pa=0.24)


@pytest.mark.parametrize(
    ("market", "depth", "spacing", "board", "makers"),
    [
        ("north-america", 152, 609.6, "15.9 gypsum-x", 5.84),  # ClarkDietrich
        ("north-america", 92, 406.4, "15.9 gypsum-x", 4.72),
        ("australia", 150, 600, "13 gypsum", 7.01),  # Rondo
        ("australia", 64, 600, "16 gypsum-x", 3.78),
        ("europe", 100, 625, "2x12.5 gypsum", 6.5),  # Knauf, Norgips and Siniat
    ],
)
def test_a_markets_table_gives_its_makers_height(market, depth, spacing, board, makers):
    wall = {"framing": "steel", "stud_depth_mm": depth, "stud_spacing_mm": spacing}
    wall |= {"leaf_a": board, "leaf_b": board}

    def height(**options):
        changes = options.pop("changes", {})
        return optiwall.predict(wall | changes, market=market, **options).max_height_m[0]

    assert height() == height(load_pa=100) == makers
    assert height(load_pa=480) == pytest.approx(makers / 2 ** (1 / 3), abs=0.01)
    assert height(changes={"channels": 1}) < makers
    assert height(changes={"leaf_b": "9.5 gypsum"}) <= makers


@pytest.mark.parametrize("market", ["europe", "uk", "north-america", "australia"])
def test_a_wall_six_metres_high_is_still_drywall(market):
    safe = optiwall.optimise(target=45, market=market, wall={"height_m": 6}).safe
    assert safe.wall["framing"] == "steel"
