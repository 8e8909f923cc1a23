"""The walls that a refit suggests testing next."""

import numpy as np
import pandas as pd
import pytest
from examples import STUDIES

import optiwall
from optiwall.files.market_file import load_market
from optiwall.lab.stocked_walls import stocked_walls
from optiwall.models.papers.liu import PUBLISHED, design_matrix
from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.wall_table import WallTable


def batch(rows):
    return build_walls(WallTable.of_rows(rows), builtin_catalogue())[0]


def lab(spacings=(400, 600), fill=lambda depth, turn: depth - 20 * (turn % 3)):
    """Synthetic tests, of the published formula with 1 dB of noise."""
    generator = np.random.default_rng(0)
    rows = [
        {
            "framing": "wood",
            "stud_depth_mm": (depth := (89, 140)[turn % 2]),
            "stud_spacing_mm": generator.choice(spacings),
            "leaf_a": f"{generator.integers(1, 3)}x12.7 gypsum",
            "leaf_b": "12.7 gypsum",
            "fill": generator.choice(["glass-wool", "mineral-wool"]),
            "fill_mm": fill(depth, turn),
        }
        for turn in range(12)
    ]
    rw = design_matrix(batch(rows), list(PUBLISHED)) @ list(PUBLISHED.values())
    return pd.DataFrame(rows).assign(Rw=rw + generator.normal(size=len(rows)))


def test_the_first_wall_is_the_best_of_all_stocked_ones_by_brute_force():
    tested = lab()
    result, walls = optiwall.refit(tested, market="north-america"), batch(tested.to_dict("records"))
    matrix = design_matrix(walls, list(PUBLISHED))
    stocked = design_matrix(stocked_walls(walls, load_market("north-america")), list(PUBLISHED))
    variance = np.linalg.lstsq(matrix, tested["Rw"])[1][0] / (len(tested) - 6)

    def error_with(rows):
        return np.sqrt(
            variance * np.trace(stocked @ np.linalg.solve(rows.T @ rows, stocked.T)) / len(stocked)
        )

    assert result.formula_error_db == pytest.approx(error_with(matrix))
    best = min(error_with(np.vstack([matrix, wall])) for wall in stocked)
    errors = [test.formula_error_db for test in result.next_tests]
    assert errors[0] == pytest.approx(best)
    assert result.formula_error_db > errors[0] > errors[1] > errors[2]


@pytest.mark.parametrize("market", ["europe", "uk", "north-america", "australia"])
def test_testing_them_frees_what_was_held(market):
    tested = lab(spacings=[600], fill=lambda depth, turn: depth)
    result = optiwall.refit(tested, market=market, suggest=2)
    freed = sorted(term for test in result.next_tests for term in test.frees)
    assert freed == sorted(result.held) == ["fill_thickness", "stud_spacing"]
    added = pd.DataFrame([test.wall | {"Rw": test.predicted} for test in result.next_tests])
    assert optiwall.refit([tested, added]).held == []
    stock = load_market(market)
    assert set(added["stud_spacing_mm"]) <= set(stock.stud_spacings_mm)
    assert set(added["stud_depth_mm"]) <= set(
        stock.sizes(builtin_catalogue().product("wood", "stud"))
    )


def test_a_coefficient_that_the_user_holds_is_not_freed():
    result = optiwall.refit(lab(spacings=[600]), hold="stud_spacing")
    assert [test.frees for test in result.next_tests] == [[], [], []]
    assert not any(note.field == "suggest" for note in result.notes)
    assert optiwall.refit(lab(), hold=list(PUBLISHED)).next_tests == []


def test_a_term_for_channels_brings_a_wall_with_channels():
    (test,) = optiwall.refit(lab(), terms="channels", suggest=1).next_tests
    assert (test.wall["channels"], test.frees) == (1, ["channels"])


def test_what_the_walls_do_not_free_is_said():
    notes = optiwall.refit(lab(spacings=[600]), terms="channels", suggest=1).notes
    assert any("do not free" in note for note in notes)
    without_timber = optiwall.refit(lab(), market="china")
    assert (without_timber.next_tests, without_timber.formula_error_db) == ([], None)
    assert any("that china stocks" in note for note in without_timber.notes)


def test_the_page_comes_with_a_wall_table(cli, tmp_path):
    ran = cli("refit", STUDIES / "synthetic_lab_walls.csv", "--suggest", 4, "--out", "report")
    assert "Walls to test next" in ran.out
    assert len(optiwall.predict(tmp_path / "report" / "next_walls.csv").Rw) == 4
    assert "0 to 50" in cli("refit", STUDIES / "synthetic_lab_walls.csv", "--suggest", -1).error
