"""Which levels are best, and what a test of them should give."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
from examples import ROOT
from statsmodels.formula.api import ols

import optiwall
from optiwall.lab.anova import ratio
from optiwall.text.notes import Say

CASES = ROOT / "tests" / "cases"
IMPACT, LEAKAGE = (CASES / "12-smaller-is-better" / f"{name}.csv" for name in ("impact", "leakage"))
LONG = CASES / "11-replicates-across" / "long.csv"


def test_lower_is_better_for_an_impact_level_unless_the_user_says_otherwise(cli):
    for options, best in {
        (): ["rubber", "70", "hangers"],
        ("--better", "lower"): ["rubber", "70", "hangers"],
        ("--better", "higher"): ["foam", "40", "direct"],
    }.items():
        found = cli("anova", IMPACT, *options, "--json").json
        assert list(found["responses"]["Ln,w"]["best_combination"].values()) == best
        assert [factor["best_overall"] for factor in found["summary"].values()] == best
    assert "Did you mean 'lower'" in cli("anova", IMPACT, "--better", "lowr").error


def test_responses_of_opposite_senses_agree_on_what_suits_both():
    runs = pd.read_csv(IMPACT).assign(Rw=lambda runs: 90 - runs["Ln,w"] / 2)
    result = optiwall.anova(runs)
    assert [s.best_overall for s in result.summary.values()] == ["rubber", "70", "hangers"]


@pytest.mark.parametrize(
    ("better", "expected"), [("higher", 24.025), ("lower", -25.032), ("nominal", 13.717)]
)
def test_the_ratios_of_run_1_of_byrne_and_taguchis_connector_study(better, expected):
    repeats = np.array([15.6, 9.5, 16.9, 19.9, 19.6, 19.6, 20.0, 19.1])
    assert ratio(repeats, better) == pytest.approx(expected, abs=0.0005)


@pytest.mark.parametrize("layout", ["across", "named", "down"])
def test_the_analysis_of_signal_to_noise(layout):
    runs = pd.read_csv(LEAKAGE)
    if layout == "down":
        runs = runs.melt(list(runs.columns[:4]), value_name="Leak").drop(columns="variable")
    named = "Leak 1,Leak 2,Leak 3" * (layout == "named")
    leak = optiwall.anova(runs, responses=named, better="lower", signal_to_noise=True).responses[
        "Leak"
    ]
    ratios = [-10.142, -9.484, -6.666, -8.145, -5.295, -5.465, -2.585, -3.570, -2.266]
    assert leak.signal_to_noise == pytest.approx(ratios, abs=0.0005)
    assert [e.F for e in leak.factors.values()] == pytest.approx([401.88, 53.09, 42.00], abs=0.005)
    assert leak.best_combination == {"Sealant": "butyl", "Bead": "9", "Tape": "foil"}
    worked = -2.807 - 4.799 - 4.849 - 2 * np.mean(ratios)
    assert leak.predicted_signal_to_noise.value == pytest.approx(worked, abs=0.002)


def test_nominal_takes_the_least_scatter_and_names_the_factor_that_sets_the_mean():
    runs = pd.DataFrame(product(["loose", "tight"], [10, 20, 30]), columns=["jig", "feed"])
    scatter = np.where(runs["jig"] == "tight", 0.01, 0.1)
    runs = runs.assign(y1=runs["feed"] * (1 - scatter), y2=runs["feed"] * (1 + scatter))
    assert optiwall.anova(runs, better="nominal").responses["y"].best_combination["jig"] == "tight"
    notes = optiwall.anova(runs, target=21, signal_to_noise=True).notes
    assert any("feed 20 comes nearest to 21" in note for note in notes)


@pytest.mark.parametrize("target", [0, 43.3, 46.1, 47.75, 99])
def test_a_target_gets_the_combination_that_comes_nearest(target):
    runs = pd.read_csv(LONG).astype({"Gap": str, "Spacing": str})
    factors = list(runs.columns[:4])
    every = pd.DataFrame(product(*(set(runs[name]) for name in factors)), columns=factors)
    misses = (ols("y ~ " + "+".join(factors), runs).fit().predict(every) - target).abs()
    found = optiwall.anova(runs, target=target).responses["y"].predicted.value
    assert abs(found - target) == pytest.approx(misses.min())


def test_what_has_no_ratio_is_refused(cli, write):
    assert "two or more repeats" in cli("anova", IMPACT, "--better", "nominal").error
    assert "nominal" in cli("anova", IMPACT, "--better", "lower", "--target", 3).error
    negative = write("n.csv", LEAKAGE.read_text().replace("2.23", "-2.23"))
    assert "Bead 9, Tape foil" in cli("anova", negative, "--signal-to-noise").error


@pytest.mark.parametrize(
    ("missing", "pool"),
    [([], []), ([3, 14], []), ([], ["Spacing"])],
    ids=["whole", "gaps", "pooled"],
)
def test_the_prediction_matches_statsmodels(missing, pool):
    runs = pd.read_csv(LONG).astype({"Gap": str, "Spacing": str}).drop(missing)
    analysis = optiwall.anova(runs, pool=pool, alpha=0.1).responses["y"]
    fit = ols("y ~ " + "+".join(name for name in runs.columns[:4] if name not in pool), runs).fit()
    expected = fit.get_prediction(pd.DataFrame([analysis.best_combination])).summary_frame(0.1)
    columns = ["mean", "obs_ci_lower", "obs_ci_upper", "mean_ci_lower", "mean_ci_upper"]
    assert list(vars(analysis.predicted).values()) == pytest.approx(
        expected[columns].iloc[0].tolist()
    )


def test_levels_that_no_run_can_vouch_for_get_no_prediction():
    runs = pd.read_csv(LONG).assign(twin=lambda runs: runs["Board"] + "!")
    assert optiwall.anova(runs, target=46).responses["y"].predicted is None


def test_an_interaction_shows_as_lack_of_fit():
    runs = pd.DataFrame(product([0, 1], [0, 1], [-0.1, 0, 0.1]), columns=["a", "b", "y"])
    for interaction in (0, 2):
        varied = runs.assign(y=runs["y"] + runs["a"] + interaction * runs["a"] * runs["b"])
        notes = optiwall.anova(varied, factors="a,b").notes
        assert any((n.code, n.field) == (Say.DOUBTFUL, "factors") for n in notes) == bool(
            interaction
        )


def test_small_values_keep_their_figures(cli):
    text = cli("anova", CASES / "15-small-values" / "tau.csv", "--responses", "tau").text
    assert re.search(r"50 6.173e-05 1.98e-05 \d \d+ 75 4.913e-05 100 4.193e-05", text)
    assert "Gap * 6.026e-10 2 1076.14" in text
    assert "215.11 3.6 < 0.0001" in cli("anova", LONG).text


@pytest.mark.parametrize("scale", [1e-12, 1e9])
def test_the_tests_and_ranks_do_not_depend_on_the_unit(scale):
    runs = pd.read_csv(CASES / "15-small-values" / "tau.csv")
    effects = optiwall.anova(runs.assign(tau=runs["tau"] * scale)).responses["tau"].factors.values()
    assert [e.F for e in effects] == pytest.approx([1076.14, 330.75, 4237.54], abs=0.005)
    assert [e.rank for e in effects] == [2, 3, 1]
