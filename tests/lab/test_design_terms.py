"""Interactions and centre points, against hand calculations. All the runs are synthetic."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from examples import ROOT

import optiwall

CENTRED = ROOT / "tests" / "cases" / "26-centre-points" / "runs.csv"
L8 = ROOT / "tests" / "cases" / "27-interaction-columns" / "l8.csv"


def residual(columns, values):
    matrix = np.column_stack([np.ones(len(values)), *columns])
    return ((values - matrix @ np.linalg.lstsq(matrix, values)[0]) ** 2).sum()


@pytest.mark.parametrize(
    "levels",
    [
        (400, 500, 600),
        (-1, 0, 1),
        ("-", "0", "+"),
        ("low", "mid", "high"),
        ("40 cm", "50 cm", "60 cm"),
    ],
)
def test_centre_points_give_curvature_and_the_best_corner(levels):
    runs = pd.read_csv(CENTRED)
    runs["spacing"] = runs["spacing"].map(dict(zip((400, 500, 600), levels, strict=True)))
    result = optiwall.anova(runs.assign(CenterPt=[1] * 8 + [0] * 3))
    found = result.responses["Rw"]
    assert [e.range for e in found.factors.values()] == pytest.approx([2, 4.9, 4, 1.3])
    assert found.best_combination == {"spacing": str(levels[2]), "gap": "150", "wool": "50"}
    assert found.predicted.value == pytest.approx(46 + (2 + 4.9 + 4) / 2)
    curvature, ss = found.factors["curvature"], 8 * 3 / 11 * 1.3**2
    assert (curvature.ss, curvature.F) == pytest.approx((ss, ss / (0.08 / 2)))
    assert (found.factors["gap"].ss, found.residual_df) == (pytest.approx(2 * 4.9**2), 6)
    assert found.orthogonal
    assert [note.code for note in found.notes] == ["read-as"]


def test_one_centre_point_and_a_lost_corner_agree_with_a_regression():
    runs = pd.read_csv(CENTRED).iloc[1:9]
    lines = [runs[name] for name in ("spacing", "gap", "wool")]
    error = residual([*lines, runs["gap"] == 100], runs["Rw"])
    result = optiwall.anova(runs)
    expected = (residual(lines, runs["Rw"]) - error) / (error / 3)
    assert pytest.approx(expected) == result.responses["Rw"].factors["curvature"].F
    assert not [note for note in result.notes if note.code in ("doubtful", "limit")]


@pytest.mark.parametrize("title", ["A×B", "AB", "A*B", "AxB", "B x A", "A:B", "交互作用 A×B"])
def test_an_interaction_has_no_best_level(title):
    result = optiwall.anova(pd.read_csv(L8).rename(columns={"A×B": title}))
    found = result.responses["Rw"]
    assert found.best_combination == {"A": "2", "B": "1", "C": "2"}
    assert found.predicted.value == result.at_best_overall["Rw"].value == pytest.approx(49.9)
    assert list(found.factors[title].means.values()) == pytest.approx([39.7, 45.3, 48.7, 46.3])
    assert (found.factors[title].best, found.factors[title].ss) == (None, pytest.approx(32))


@pytest.mark.parametrize("titles", ["(A×B)1|(A×B)2", "AB|AB²", "A×B|A×B"])
def test_two_columns_of_a_three_level_array_are_one_interaction(write, titles):
    cells = np.array([[40, 44, 41], [47, 42, 43], [44, 45, 46]])
    rows = [
        (
            a + 1,
            b + 1,
            (a + b) % 3 + 1,
            (2 * a + b) % 3 + 1,
            c + 1,
            cells[a, b] + c + a * b * c / 10,
        )
        for a, b, c in product(range(3), repeat=3)
    ]
    runs = pd.DataFrame(rows, columns=["A", "B", *titles.split("|"), "C", "Rw"])
    path = write("l27.csv", runs.to_csv(index=False))
    found = optiwall.anova(path).responses["Rw"]
    means = runs.groupby(["A", "B"])["Rw"].mean().unstack().to_numpy()
    rest = means - means.mean(axis=0) - means.mean(axis=1)[:, None] + means.mean()
    effect = found.factors["A×B"]
    assert (effect.ss, effect.df) == (pytest.approx(3 * (rest**2).sum()), 4)
    assert list(effect.means.values()) == pytest.approx(means.ravel())
    assert found.best_combination == {"A": "2", "B": "1", "C": "3"}
    assert optiwall.anova(path, pool="A×B").responses["Rw"].best_combination["A"] == "3"


def test_a_title_alone_makes_no_interaction():
    result = optiwall.anova(pd.read_csv(L8).rename(columns={"A×B": "D", "C": "AB"}))
    assert list(result.responses["Rw"].best_combination) == ["A", "B", "D", "AB"]
    assert any(note.code == "doubtful" and note.field == "AB" for note in result.notes)


@pytest.mark.parametrize("path", [L8, CENTRED])
def test_they_are_reported_with_any_goal(tmp_path, path):
    assert optiwall.anova(path).report(tmp_path).exists()
    for options in ({"target": 45}, {"signal_to_noise": True}, {"error": "smallest"}):
        assert len(optiwall.anova(path, **options).responses["Rw"].best_combination) == 3
