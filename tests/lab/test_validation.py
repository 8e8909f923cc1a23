import numpy as np
import pandas as pd
import pytest
from examples import STEEL, WOOD

import optiwall
from optiwall.acoustics.bands import OCTAVES
from optiwall.lab.measured_walls import one_sided_margin


def test_the_margin_covers_a_further_wall_nine_times_in_ten():
    errors = np.random.default_rng(0).exponential(2, (4000, 20))
    covered = [sample[-1] <= one_sided_margin(sample[:-1]) for sample in errors]
    assert np.mean(covered) == pytest.approx(0.9, abs=0.02)
    assert one_sided_margin(errors[0, :8]) is None


def test_validate_reports_known_errors(cli, write):
    walls = pd.DataFrame([STEEL, WOOD, STEEL, STEEL])
    predicted = optiwall.predict(walls).to_frame()
    walls["Rw"] = [predicted["Rw"][0] - 4, predicted["Rw"][1] + 1, None, None]
    walls["STC"] = [None, None, predicted["STC"][2], None]
    found = cli("validate", write("tests.csv", walls.to_csv(index=False)), "--json").json
    assert [row["error"] for row in found["rows"]] == [4, -1, 0]
    assert [found[key] for key in ("n", "mae", "bias", "within_3")] == pytest.approx(
        [3, 5 / 3, 1, 2 / 3], abs=1e-3
    )
    assert list(found["skipped"]) == ["4"]


def test_ra_is_set_against_rw_plus_c():
    predicted = optiwall.predict(STEEL).to_dict()[0]
    found = optiwall.validate([STEEL | {"RA": predicted["Rw"] + predicted["C"] - 2}])
    assert predicted["C"] < 0
    assert found.to_frame()[["rating", "error"]].to_numpy().tolist() == [["RA", 2]]


def test_an_octave_is_the_energy_mean_of_three_thirds():
    thirds = optiwall.predict(WOOD).R[0]
    means = [-10 * np.log10(np.mean(10 ** (-thirds[i : i + 3] / 10))) for i in range(0, 21, 3)]
    octaves = {f"R{band}": value - 1 for band, value in zip(OCTAVES, means, strict=True)}
    among_thirds = STEEL | {"Rw": 50, "R100": 20, "R125": 25}
    for walls in ([WOOD | octaves], [WOOD | octaves, among_thirds]):
        row = optiwall.validate(walls).to_dict()["rows"][0]
        assert (row["rating"], row["spectrum_rms"]) == ("Rw", 1)
    stated = optiwall.validate([WOOD | octaves | {"STC": 40}]).to_dict()["rows"][0]
    assert (stated["rating"], stated["measured"]) == ("STC", 40)


def test_coverage_is_by_each_walls_own_margin():
    walls = pd.DataFrame([STEEL, STEEL, WOOD | {"leaf_a": "3x12.5 gypsum"}, STEEL])
    predicted = optiwall.predict(walls).to_frame()
    assert predicted["margin_db"][0] < 4 < predicted["margin_db"][2]
    walls["Rw"] = predicted["Rw"] - [0, 4, 4, -9]
    assert optiwall.validate(walls).covered == 0.75
    assert optiwall.validate(walls, confidence=0.99).covered == 1


def test_steps_are_taken_between_walls_of_one_publisher_that_differ_in_one_thing():
    changes = {
        "gap": {"stud_depth_mm": 100, "fill_mm": 80},
        "stud spacing": {"stud_spacing_mm": 400},
        "fill": {"fill": "none", "fill_mm": 0},
        "layers": {"leaf_b": "2x12.5 gypsum"},
    }
    unpaired = [{"stud_depth_mm": 50, "leaf_a": "15 gypsum-x"}, {"gap_mm": 120, "publisher": "B"}]
    base = STEEL | {"publisher": "A", "fill_mm": 60}
    unpaired[0]["fill_mm"] = 40
    walls = pd.DataFrame([base | change for change in ({}, *changes.values(), *unpaired)])
    ours = optiwall.predict(walls).Rw
    steps = optiwall.validate(walls.assign(Rw=[45, 48, 44, 38, 50, 40, 60])).steps
    assert {name: (step.pairs, step.measured) for name, step in steps.items()} == {
        "gap": (1, 3),
        "stud spacing": (1, 1),
        "fill": (1, 7),
        "layers": (1, 5),
    }
    assert steps["gap"].bias == ours[1] - ours[0] - 3
    assert steps["fill"].predicted == ours[0] - ours[3]


def test_what_is_not_understood_is_named():
    wall = STEEL | {"Rw": 45, "C": -3, "basis": "hearsay", "colour": "grey"}
    notes = " ".join(optiwall.validate([wall]).notes)
    assert "'hearsay'" in notes
    assert "this column is not used: 'colour'" in notes


def test_a_column_c_that_is_no_adaptation_term_is_named_as_not_used():
    for cell in ("(3)", 20):
        walls = [STEEL | {"Rw": 45, "C": cell}, STEEL | {"Rw": 45, "C": None}]
        assert "not used: 'C'" in " ".join(optiwall.validate(walls).notes)
    assert optiwall.validate([STEEL | {"Rw": 45, "C": each} for each in ("−3", "")]).notes == []
