from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from examples import STUDIES
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

import optiwall
from optiwall.lab.orthogonal_arrays import arrays
from optiwall.text.notes import Say

LIU = STUDIES / "liu_l9_reconstructed.csv"


@pytest.mark.parametrize("array", list(arrays()), ids=lambda array: f"L{array.shape}")
def test_every_pair_of_columns_holds_each_pair_of_levels_equally_often(array):
    for first, second in combinations(array.T, 2):
        assert pd.crosstab(first, second).stack().nunique() == 1


@pytest.mark.parametrize(
    ("levels", "name"),
    [
        ([2] * 3, "L4"), ([2] * 7, "L8"), ([4, 2, 2], "L8"), ([3] * 4, "L9"), ([2, 3, 3, 3], "L9"),
        ([2] * 11, "L12"), ([2] * 15, "L16"), ([4] * 5, "L16"), ([2] + [3] * 7, "L18"),
        ([6, 3, 3], "L18"), ([5] * 6, "L25"), ([5, 2, 4], "L25"), ([3] * 13, "L27"),
    ],
)  # fmt: skip
def test_the_smallest_array_is_chosen_and_dummy_levels_stay_proportional(levels, name):
    plan = optiwall.plan({f"f{i}": list(range(count)) for i, count in enumerate(levels)})
    runs = plan.to_frame()[list(plan.factors)]
    assert (plan.array, runs.nunique().tolist()) == (name, levels)
    for first, second in combinations(runs, 2):
        counts = pd.crosstab(runs[first], runs[second]).to_numpy()
        assert (counts * len(runs) == np.outer(counts.sum(axis=1), counts.sum(axis=0))).all()


def test_the_order_is_seeded():
    factors = {"a": "1,2,3", "b": "x,y,z"}
    first, again, other = (optiwall.plan(factors, seed=seed).runs for seed in (1, 1, 2))
    assert first == again != other
    with pytest.raises(optiwall.InputError, match="no array"):
        optiwall.plan({"a": list(range(7))})


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.xlsx"])
def test_a_filled_sheet_is_the_input_of_anova(cli, name):
    options = [
        "--factor",
        "stud=89,140",
        "--factor",
        "fill=none,glass,=rock",
        "--responses",
        "Rw",
        "--replicates",
        2,
    ]
    assert cli("plan", *options, "--save", name).status == 0
    assert "no response has values" in cli("anova", name).error
    sheet = pd.read_csv(name) if name.endswith("csv") else pd.read_excel(name, engine="openpyxl")
    sheet["Rw"] = (
        40
        + 3 * (sheet["stud"].astype(int) == 140)
        + 5 * (sheet["fill"] != "none")
        + np.where(sheet.duplicated("array_row"), 0.5, -0.5)
    )
    sheet.to_csv("filled.csv", index=False)
    effects = cli("anova", "filled.csv", "--json").json["responses"]["Rw"]["factors"]
    assert {name: effect["range"] for name, effect in effects.items()} == pytest.approx(
        {"stud": 3, "fill": 5}
    )
    assert effects["stud"]["best"] == "140"
    assert "exists already" in cli("plan", *options, "--save", name).error


def noisy_runs(replicates=2):
    runs = optiwall.plan(
        {"a": "p,q", "b": "1,2,3", "c": "u,v,w"}, replicates=replicates
    ).to_frame()[["a", "b", "c"]]
    noise = np.random.default_rng(1).normal(size=len(runs))
    return runs.assign(y=40 + 2 * (runs["a"] == "q") + runs["b"].astype(int) + noise)


@pytest.mark.parametrize(
    "missing", [[], [4]], ids=["replicated, with a dummy level", "a run missing"]
)
def test_the_table_matches_statsmodels_own_anova(missing):
    runs = noisy_runs()
    runs.loc[missing, "y"] = np.nan
    expected = anova_lm(ols("y ~ a + b + c", runs).fit(), typ=2)
    result = optiwall.anova(runs, factors="a,b,c")
    analysis = result.responses["y"]
    for name, effect in analysis.factors.items():
        assert [effect.ss, effect.df, effect.F, effect.p] == pytest.approx(
            expected.loc[name].tolist()
        )
        assert effect.means == pytest.approx(runs.groupby(name)["y"].mean().to_dict())
    assert analysis.orthogonal == (not missing)
    assert any((n.code, n.field) == (Say.METHOD, "runs") for n in result.notes) == bool(missing)


def test_adjusted_means_undo_a_missing_run():
    runs = noisy_runs(1).assign(y=lambda r: 40.0 + 2 * (r["a"] == "q") + r["b"].astype(int)).drop(0)
    effects = optiwall.anova(runs, factors="a,b,c").responses["y"].factors
    assert [effect.range for effect in effects.values()] == pytest.approx([2, 2, 0], abs=1e-9)


def test_pooling_is_leaving_the_factor_out():
    runs = noisy_runs(1)
    pooled = optiwall.anova(runs, factors="a,b,c", pool="c").responses["y"].factors
    expected = anova_lm(ols("y ~ a + b", runs).fit(), typ=2)
    assert pytest.approx(expected["F"][:2].tolist()) == [pooled["a"].F, pooled["b"].F]
    assert (pooled["c"].pooled, pooled["c"].F) == (True, None)


def test_a_saturated_array_has_no_f_and_says_what_to_do():
    runs = (
        optiwall.plan(dict.fromkeys("ABC", "1,2"))
        .to_frame()
        .sort_values("array_row")
        .assign(y=[1.0, 2, 4, 9])
    )
    result = optiwall.anova(runs, factors="A,B,C", responses="y")
    effects = result.responses["y"].factors.values()
    assert sorted(effect.ss for effect in effects) == pytest.approx([4, 9, 25])
    assert all(effect.F is None and effect.p is None for effect in effects)
    assert "no degrees of freedom" in result.notes[0]
    assert "pool=" in result.notes[0]


def test_the_reconstructed_runs_have_no_residual_and_smallest_is_flagged(cli):
    options = ["anova", LIU, "--factors", "stud,spacing_mm,layers,fill", "--json"]
    found = cli(*options).json
    assert len(found["responses"]) == 11
    assert all(
        e["F"] is None and e["ss"] > 0
        for r in found["responses"].values()
        for e in r["factors"].values()
    )
    assert "zero to rounding" in found["notes"][0]
    smallest = cli(*options, "--error", "smallest").json
    assert "overstates significance" in smallest["notes"][0]
    assert smallest["summary"]["stud"]["significant_in"] == [
        "R100",
        "R125",
        "R160",
        "R315",
        "R400",
        "R800",
    ]


def test_confounded_factors_are_named():
    runs = noisy_runs().assign(twin=lambda r: r["b"] + "!")
    result = optiwall.anova(runs, factors="a,b,twin")
    effects = result.responses["y"].factors
    assert (effects["b"].ss, effects["twin"].F) == (None, None)
    assert effects["a"].F > 1
    assert any((n.field, n.values) == ("b", {"partners": ["twin"]}) for n in result.notes)


def test_odd_column_names_stay_text():
    runs = noisy_runs()
    odd = runs.rename(columns={"a": "C", "b": "print(1/0)", "c": "a b ~ Q('x')", "y": "1 + $y$"})
    found = optiwall.anova(odd, factors=list(odd.columns[:3])).to_frame()
    assert found["F"].tolist() == optiwall.anova(runs, factors="a,b,c").to_frame()["F"].tolist()


def test_a_constant_response_and_a_misspelt_factor():
    result = optiwall.anova(noisy_runs().assign(y=0.1), factors="a,b")
    assert result.responses["y"].factors["a"].F is None
    assert (result.notes[0].code, result.notes[0].field) == (Say.LIMIT, "responses")
    with pytest.raises(optiwall.InputError, match="Did you mean 'layers'"):
        optiwall.anova(LIU, factors="stud,layrs")


@pytest.mark.parametrize("size", [90, 900, 18_000])
def test_confounding_is_counted_rightly_however_many_runs(size):
    run = np.arange(size)
    runs = pd.DataFrame({"a": run % 3, "b": run % 3, "c": run // 3 % 3})
    runs["y"] = runs["a"] + 2 * runs["c"] + np.random.default_rng(0).normal(size=size)
    analysis = optiwall.anova(runs, factors="a,b,c").responses["y"]
    assert [effect.df for effect in analysis.factors.values()] == [0, 0, 2]
    assert analysis.residual_df == size - 5
    between = size / 3 * ((runs.groupby("c")["y"].mean() - runs["y"].mean()) ** 2).sum()
    assert analysis.factors["c"].ss == pytest.approx(between)
