"""The built-in fits against the reference walls."""

import numpy as np
import pandas as pd
import pytest
from examples import needs_reference

import optiwall
from optiwall.acoustics.bands import BAND_COLUMNS
from optiwall.lab.calibration import fit_method
from optiwall.lab.validation import covered_walls
from optiwall.models.registry import method_named
from tools import calibrate_builtin, reference

pytestmark = needs_reference


@pytest.mark.parametrize("name", calibrate_builtin.FITTED)
def test_the_built_in_fit_is_what_calibrate_gives(name):
    builtin, data = calibrate_builtin.method_and_walls(name)
    data, _ = covered_walls(data, [builtin])
    priors = builtin.priors().values()
    start = [
        np.log(value / p.value) / p.spread
        for value, p in zip(builtin.constants, priors, strict=True)
    ]
    fresh, _ = fit_method(builtin, data, "physics", np.array([start]))
    assert np.abs(fresh.spectra(data.walls) - builtin.spectra(data.walls)).mean() < 0.15
    assert np.abs(fresh.margin(data.walls) - builtin.margin(data.walls)).max() < 0.25
    np.testing.assert_array_equal(fresh.evidence(data.walls), builtin.evidence(data.walls))


@pytest.mark.parametrize("name", calibrate_builtin.PUBLISHED)
def test_published_errors_are_current(name):
    walls, _ = calibrate_builtin.PUBLISHED[name]
    measured, published = optiwall.validate(walls(), method=name), method_named(name).accuracy
    assert measured.n == published.n
    assert measured.mae == pytest.approx(published.mae, abs=0.02)


def test_frame_on_the_reference_walls():
    found = optiwall.validate(reference.stud_walls())
    rows = found.to_frame()
    assert found.by_publisher["NBC 2020"].mae <= 1.3
    assert len(found.by_framing) == 8
    assert found.mean_margin_db <= 4
    covered = rows["error"] <= rows["margin_db"]
    assert covered.groupby(reference.stud_walls()["framing"]).mean().min() >= 0.9
    assert (rows["error"] - rows["margin_db"]).max() <= 2
    assert rows["spectrum_rms"][reference.stud_walls()["basis"] == "lab"].median() <= 3.5
    assert max(abs(steps.bias) for steps in found.steps.values()) <= 0.6


def test_no_family_of_the_code_table_is_split_between_folds():
    rows = optiwall.validate(reference.STC_WALLS).to_frame()
    named = rows["id"].str.extract(r"^NBC-([WS]\d+)")[0]
    assert named.nunique() > 10
    assert (rows.groupby(named)["family"].nunique() == 1).all()


def test_both_dips_fall_in_the_measured_bands():
    walls = pd.read_csv(reference.SPECTRA)
    measured, predicted = (
        walls[list(BAND_COLUMNS)].to_numpy(),
        optiwall.predict(walls, market="usa").R,
    )
    for ours, theirs in zip(predicted, measured, strict=True):
        assert ours[15:].argmin() == theirs[15:].argmin()
        assert ours[3:8].argmin() == theirs[3:8].argmin()  # among the rated bands
        assert abs(ours[:8].argmin() - theirs[:8].argmin()) <= 1  # and within a band below them
