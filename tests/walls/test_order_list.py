"""Order lists, against counts worked by hand."""

import numpy as np
import pytest
from examples import STEEL, WOOD
from wall_batches import EVERY_CONSTRUCTION, batch

import optiwall
from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.reports.document import report_of
from optiwall.text.errors import InputError
from optiwall.walls.order_list import order_list


def ordered(wall, market="europe", waste=0.0):
    lines = order_list([(batch(wall), None)], load_market(market), waste)
    return [(line.quantity, line.unit, line.each) for line in lines]


def test_a_stud_wall_in_sheets_lengths_and_packs():
    wall = STEEL | {"stud_spacing_mm": 625, "width_m": 5, "height_m": 2.7}
    assert ordered(wall) == [
        (3 * 4, "sheets", "1250 × 2750 mm"),
        (2 * 13.5, "m²", ""),
        (8 + 1, "lengths", "3000 mm"),
        (3, "lengths", "4000 mm"),
        (2, "packs", "10 m²"),
    ]
    assert [line[0] for line in ordered(wall, waste=0.1)] == [14, 29.7, 10, 3, 2]


def test_a_tall_double_wall():
    wall = STEEL | {"framing": "steel-double", "fill_mm": 120, "width_m": 2.5, "height_m": 4.5}
    sheets, _, studs, tracks, fill = ordered(wall)
    assert sheets == (9, "sheets", "1250 × 3000 mm, jointed in the height")  # 6, and 6 halves
    assert studs == (2 * (5 + 1), "lengths", "4500 mm, cut to order")
    assert (tracks[0], fill) == (3, (3, "packs", "10 m²"))  # 10 m; two layers of 11.25 m²


def test_feet_in_north_america():
    wall = WOOD | {"stud_spacing_mm": 406.4, "channels": 1, "channel_spacing_mm": 609.6}
    wall |= {"leaf_a": "12.7 gypsum", "leaf_b": "12.7 gypsum", "width_m": 3.6576}
    sheets, _, studs, plates, channels, _ = ordered(wall | {"height_m": 2.4384}, "north-america")
    assert sheets == (6, "sheets", "1219 × 2438 mm (4 ft × 8 ft)")
    assert (studs[0] * int(studs[2][:4]), plates[0], channels[0]) == (10 * 2438, 2, 5)


def test_masonry_in_blocks_bricks_and_cubic_metres():
    assert ordered({"leaf_a": "115 aac"}) == [(64, "blocks", "625 × 250 mm with joints")]
    assert ordered({"leaf_a": "215 brick"}, "uk")[0][:2] == (1186, "bricks")  # 10 m² × 2 × 59.26
    assert ordered({"leaf_a": "180 concrete + 10 plaster"}) == [(1.8, "m³", ""), (10, "m²", "")]


def test_a_lining_has_its_own_studs_and_tracks():
    wall = {"leaf_a": "180 concrete", "lining_b": "15 osb", "lining_b_fixing": "free-standing"}
    _, sheets, _, studs, tracks = ordered(wall)
    assert (sheets[0], studs, tracks[0]) == (4, (7 + 1, "lengths", "2600 mm"), 2)


@pytest.mark.parametrize("market", MARKET_NAMES)
def test_the_sheets_cover_any_wall(market):
    for width, height in np.random.default_rng(3).uniform((1, 1), (12, 6), (40, 2)):
        count, _, each = ordered(STEEL | {"width_m": width, "height_m": height}, market)[0]
        wide, long = (int(figure) / 1000 for figure in each.split()[0:3:2])
        assert count * wide * long >= 0.999 * 3 * width * height
        assert long > height - 0.001 or "jointed" in each
    walls = batch(*EVERY_CONSTRUCTION)
    for wall in range(len(walls)):
        lines = order_list([(walls.take([wall]), None)], load_market(market))
        assert all(line.quantity > 0 for line in lines)


def test_the_table_says_the_size_and_the_waste():
    wall = WOOD | {"width_m": 4, "height_m": 2.5}
    result = optiwall.optimise(target=20, market="north-america", wall=wall, waste="10%")
    (table,) = (each for each in report_of(result).tables if each.slug == "order")
    assert "4 m (13 ft 1 in) wide and 2.5 m (8 ft 2 in) high" in table.title
    assert "10 % is added for waste" in table.note
    with pytest.raises(InputError) as refused:
        optiwall.optimise(target=45, waste=80)
    assert refused.value.problems[0].field == "waste"
