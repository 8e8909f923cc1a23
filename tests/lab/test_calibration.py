import json

import numpy as np
import pandas as pd
import pytest
from examples import STEEL, WOOD, needs_reference, random_walls

import optiwall
from optiwall.acoustics.bands import BAND_COLUMNS
from optiwall.lab.measured_walls import one_sided_margin
from optiwall.models.registry import method_named
from tools import reference
from tools.accuracy_tables import dips


@pytest.fixture(scope="module")
def calibration():
    return optiwall.calibrate(reference.FILES)


@needs_reference
def test_cross_validated_errors_meet_the_targets(calibration):
    unseen = calibration.cross_validated
    assert len(calibration.constants) <= 30
    assert unseen.n == 133
    assert unseen.mae <= 1.5
    assert unseen.within_3 >= 0.95
    assert abs(unseen.bias) <= 0.5
    assert len(unseen.by_framing) == 6
    assert max(figures.mae for figures in unseen.by_framing.values()) <= 2.5
    assert (unseen.to_frame()["error"] <= calibration.margin_db).mean() >= 0.9
    assert unseen.to_frame()["spectrum_rms"].max() <= 4


@needs_reference
def test_no_family_of_the_code_table_is_split_between_folds(calibration):
    rows = calibration.cross_validated.to_frame()
    named = rows["id"].str.extract(r"^NBC-([WS]\d+)")[0]
    assert named.nunique() > 10
    assert (rows.groupby(named)["family"].nunique() == 1).all()


@needs_reference
def test_the_built_in_fit_is_what_calibrate_gives(calibration):
    builtin = optiwall.validate(reference.FILES)
    assert (
        np.abs(builtin.to_frame()["predicted"] - calibration.fitted.to_frame()["predicted"]).mean()
        < 0.1
    )
    assert method_named("frame").accuracy.mae == pytest.approx(
        calibration.cross_validated.mae, abs=0.1
    )
    assert optiwall.predict(STEEL).to_dict()[0]["margin_db"] == calibration.margin_db


@needs_reference
def test_both_dips_fall_in_the_measured_bands():
    walls = pd.read_csv(reference.SPECTRA)
    measured, predicted = walls[list(BAND_COLUMNS)].to_numpy(), optiwall.predict(walls).R
    for ours, theirs in zip(predicted, measured, strict=True):
        assert dips(ours)[1] == dips(theirs)[1]
        assert ours[3:8].argmin() == theirs[3:8].argmin()  # among the rated bands
        assert abs(ours[:8].argmin() - theirs[:8].argmin()) <= 1  # and within a band below them


@needs_reference
@pytest.mark.parametrize("name", ["erofeev", "liu"])
def test_published_errors_are_current(name):
    measured, published = (
        optiwall.validate(reference.FILES, method=name),
        method_named(name).accuracy,
    )
    assert (measured.n, measured.margin_db) == (published.n, published.margin_db)
    assert measured.mae == pytest.approx(published.mae, abs=0.02)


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


def test_users_can_calibrate_on_their_own_tests_and_load_the_result(cli, write, tmp_path):
    """The synthetic laboratory reads 3 dB under the built-in model."""
    walls = random_walls(18, seed=3).assign(family=["a", "b", "c"] * 6)
    path = write("lab.csv", walls.assign(Rw=optiwall.predict(walls).Rw - 3).to_csv(index=False))
    found = cli("calibrate", path, "--save", "own.json", "--json").json
    assert found["anchor"] == "builtin"
    assert found["cross_validated"]["mae"] < 1.5
    assert optiwall.calibrate(path).constants == found["constants"]
    assert json.loads((tmp_path / "own.json").read_text())["format"] == 1
    assert (
        cli("validate", path, "--method", "own.json", "--json").json["mae"]
        == found["fitted"]["mae"]
    )
    assert "is an input" in cli("calibrate", path, "--save", path).error
