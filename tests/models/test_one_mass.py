"""The mass that is predicted with is the one that is printed and ordered."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
from examples import STEEL

import optiwall
from optiwall.files.market_file import MARKET_NAMES


@pytest.mark.parametrize(
    ("market", "board", "low", "high"),
    [
        ("europe", "12.5 gypsum", 7.5, 8.5),
        ("uk", "12.5 gypsum", 8.0, 8.6),
        ("uk", "12.5 gypsum-dense", 10.3, 11.5),
        ("north-america", "12.7 gypsum", 7.8, 8.3),
        ("north-america", "15.9 gypsum-x", 10.7, 11.5),
        ("australia", "13 gypsum", 8.4, 8.6),
    ],
)
def test_boards_weigh_what_they_are_sold_at(market, board, low, high):
    assert (
        low
        <= optiwall.predict({"leaf_a": board}, market=market).to_frame()["mass_kg_m2"][0]
        <= high
    )


@pytest.mark.parametrize("market", MARKET_NAMES)
def test_the_printed_mass_given_as_a_weighed_one_changes_nothing(market):
    layers = {"boards": ["gypsum", "gypsum-x"], "max_layers": 1}
    result = optiwall.optimise(target=40, market=market, wall={"leaf_a": layers, "leaf_b": "same"})
    design = result.safe
    mass = float(re.search(r"at least ([\d.]+) kg/m²", design.description)[1])
    assert any(f"at least {mass} kg/m²" in line.product for line in result.order)
    plain = {name: value for name, value in design.wall.items() if not name.startswith("mass")}
    searched = optiwall.predict(plain, market=market).R
    weighed = optiwall.predict(plain | {"mass_a_kg_m2": mass, "mass_b_kg_m2": mass}).R
    np.testing.assert_allclose(weighed, searched, atol=0.15)  # the print is rounded to 0.1 kg/m²
    np.testing.assert_allclose(optiwall.predict(design.wall).R, searched)


@pytest.mark.parametrize("market", MARKET_NAMES)
def test_a_thicker_board_does_not_rate_lower(market):
    sizes = [12.5, 12.7, 13, 15, 15.9, 16]
    framings, boards = ("steel", "wood", "steel-double"), ("gypsum", "gypsum-x")
    rows = [
        STEEL
        | {"framing": framing, "stud_spacing_mm": spacing, "fill_mm": fill}
        | dict.fromkeys(("leaf_a", "leaf_b"), f"{sheets}x{size} {board}")
        for framing, spacing, fill, sheets, board, size in product(
            framings, (400, 600), (0, 60), (1, 2), boards, sizes
        )
    ]
    rated = optiwall.predict(pd.DataFrame(rows), market=market).Rw.reshape(-1, len(sizes))
    assert np.diff(rated).min() >= 0


def test_inch_boards_without_a_market_get_a_note():
    wall = STEEL | {"leaf_b": "5/8 in type X"}
    assert "market" in [note.field for note in optiwall.predict(wall).predicted.warnings(0)]
    assert "market" not in [
        note.field for note in optiwall.predict(wall, market="usa").predicted.warnings(0)
    ]
