"""Walls in a builder's words, and in a market's."""

from dataclasses import replace

import pytest
from examples import BLOCKS, STEEL, WOOD
from wall_batches import batch

import optiwall
from optiwall.files.catalogue_file import read_catalogue
from optiwall.files.market_file import load_market
from optiwall.reports.bills import bill_table, price_notes
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.cost import bill_of_materials
from optiwall.walls.descriptions import describe
from optiwall.walls.local_names import Money

AMERICAN = WOOD | {"stud_spacing_mm": 406.4, "leaf_a": "15.9 gypsum-x", "leaf_b": "15.9 gypsum-x"}
LINED = {"leaf_a": "115 brick", "lining_a": "12.5 gypsum"}


def test_north_america_has_inches_beside_the_metric_figures():
    market = load_market("north-america")
    walls = optiwall.predict(AMERICAN, market="north-america").predicted.walls
    assert describe(walls, 0, market) == (
        "One row of 89 mm (2x4) wood studs at 406.4 mm (16 in) centres; a cavity 89 mm (3-1/2 in)"
        " deep with 89 mm (3-1/2 in) fiberglass batt; each side 15.9 mm (5/8 in) Type X drywall"
        " (at least 11.0 kg/m² or 2.2 psf)."
    )
    lines = bill_of_materials(walls, 0, market)
    board = bill_table("b", "Bill", lines, "EUR", market=market).rows[0]
    assert board[1] == "15.9 mm (5/8 in) Type X drywall *"
    assert board[-1] == pytest.approx((6.3 + 5.4) / 10.7639, rel=1e-5)


def test_only_illustrative_euros_pass_as_dollars():
    builtin, market = builtin_catalogue(), load_market("north-america")
    assert Money.of(builtin, market).words(100) == "9.29 USD/sq ft"
    assert Money.of(replace(builtin, currency="CAD"), market).words(100) == "9.29 CAD/sq ft"
    assert Money.of(builtin, load_market("china")).words(100) == "100.00 EUR/m²"
    assert "in EUR, shown unconverted as USD" in price_notes(builtin, market=market)[0]


@pytest.mark.parametrize(
    ("wall", "words"),
    [
        (STEEL, "One row of CW 75 steel studs (0.6 mm thick) at 600 mm centres"),
        (STEEL, "side a 2 × 12.5 mm standard plasterboard (GKB, at least 7.9 kg/m²)"),
        (STEEL | {"leaf_b": "15 gypsum-dense"}, "plasterboard (at least 15.0 kg/m²)"),
        (STEEL | {"mass_b_kg_m2": 9}, "side b 12.5 mm standard plasterboard (GKB), weighing 9 kg"),
        (STEEL | {"framing": "steel-double", "fill_mm": 120}, "5 mm apart; a cavity 155 mm deep"),
        (STEEL | {"framing": "steel-double", "fill_mm": 120}, "with 2 × 60 mm glass wool"),
        (STEEL | {"fill_density_kg_m3": 30}, "60 mm glass wool of 30 kg/m³"),
        (BLOCKS | {"ties": "rigid"}, "Two leaves with rigid ties and a shared base and edges"),
        ({"leaf_a": "10 plaster + 115 brick + 10 plaster"}, "10 mm mortar plaster on each face."),
        (LINED | {"lining_a_fixing": "bonded", "lining_a_gap_mm": 10}, "on dabs, 10 mm off"),
        (LINED | {"lining_a_fixing": "free-standing"}, "on CW 50 steel studs"),
        (LINED | {"lining_a_fixing": "channels", "lining_a_gap_mm": 43}, "across 30 mm timber"),
    ],
)
def test_each_construction_is_described(wall, words):
    assert words in describe(batch(wall), 0, load_market("europe"))


def test_a_users_label_comes_before_the_markets(write):
    own = read_catalogue(write("own.toml", '[board.gypsum]\nlabel = "house board"'))
    assert "12.5 mm house board" in describe(batch(STEEL, catalogue=own), 0, load_market("uk"))
