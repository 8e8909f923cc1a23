"""Tables of runs as laboratories lay them out. The figures were worked out by hand."""

import pandas as pd
import pytest
from examples import ROOT

import optiwall
from optiwall.files.runs.titles import lower_is_better

CASES = ROOT / "tests" / "cases"
NUMBERED = CASES / "03-run-number-columns"
WIDE, LONG = (CASES / "11-replicates-across" / name for name in ("wide.csv", "long.csv"))
IMPACT = CASES / "12-smaller-is-better" / "impact.csv"
L9 = CASES / "19-empty-array-column" / "l9.csv"


def only(result):
    (analysis,) = result.responses.values()
    return analysis


def f_ratios(result):
    return [effect.F for effect in only(result).factors.values()]


def left_out(result):
    notes = [note for note in result.notes if note.code == "unused"]
    return {title for note in notes for title in note.values["columns"]}


def continental(write, frame):
    return write("runs.csv", frame.to_csv(index=False, sep=";", decimal=","), "utf-8-sig")


@pytest.mark.parametrize("factors", ["", "Gap,Spacing,Fill"])
@pytest.mark.parametrize(
    ("name", "counters"),
    [("exp_no", {"Exp. No."}), ("trial", {"Trial"}), ("std_run_order", {"StdOrder", "RunOrder"})],
)
def test_run_numbers_are_neither_factors_nor_responses(name, counters, factors):
    result = optiwall.anova(NUMBERED / f"{name}.csv", factors=factors)
    assert f_ratios(result) == pytest.approx([122.28, 73.00, 292.25], abs=0.005)
    assert only(result).best_combination == {"Gap": "100", "Spacing": "600", "Fill": "stone"}
    assert left_out(result) == counters


@pytest.mark.parametrize("factors", ["", "Gap,Spacing,Fill"])
@pytest.mark.parametrize(
    "cells",
    [
        [4, 9, 1, 7, 3, 8, 2, 6, 5],
        range(9),
        range(101, 110),
        [1, 2, 3, 4, 6, 7, 8, 9, 10],
        [f"V-{number}" for number in range(9)],
    ],
    ids=str,
)
def test_run_numbers_are_told_by_content_under_any_title(write, cells, factors):
    runs = pd.read_csv(NUMBERED / "trial.csv").rename(columns={"Rw": "Dämmung"})
    runs = runs.drop(columns="Trial").assign(Pos=cells)
    result = optiwall.anova(continental(write, runs), factors=factors)
    assert f_ratios(result) == pytest.approx([122.28, 73.00, 292.25], abs=0.005)
    assert left_out(result) == {"Pos"}


def test_a_column_that_is_named_is_used_whatever_it_holds():
    runs = NUMBERED / "std_run_order.csv"
    assert list(optiwall.anova(runs, responses="RunOrder").responses) == ["RunOrder"]
    assert "RunOrder" in optiwall.anova(runs, factors="Gap,RunOrder").summary


def test_ratings_that_happen_to_count_up_are_still_the_response():
    runs = pd.DataFrame({"A": [1, 1, 2, 2], "B": [1, 2, 1, 2], "R'w": [41, 42, 43, 44]})
    assert [e.range for e in only(optiwall.anova(runs)).factors.values()] == [2, 1]


def test_every_column_is_used_or_named():
    others = {
        "Blocks": 1,
        "Bemerkung": ["", "ok", "ok"] * 3,
        "Mass": [20.1, 22.4, 25.0, 21.7, 23.3, 20.9, 26.2, 24.8, 21.1],
        "C": [-1, -2, -2, -1, -3, -2, -1, -2, -2],
        "Checked": ["x"] + [""] * 8,
    }
    result = optiwall.anova(pd.read_csv(NUMBERED / "trial.csv").assign(**others))
    assert (list(result.summary), left_out(result)) == (
        ["Gap", "Spacing", "Fill"],
        {"Trial", *others},
    )


def check_repeats(result):
    assert f_ratios(result) == pytest.approx([215.11, 137.86, 1.63, 475.84], abs=0.005)
    assert (only(result).residual_ss, only(result).residual_df) == (pytest.approx(2.16), 18)
    assert only(result).best_combination["Spacing"] == "400"  # the first of two that tie


@pytest.mark.parametrize(
    ("titles", "name"),
    [
        ("y1|y2|y3", "y"),
        ("Messung 1|Messung 2|Messung 3", "Messung"),
        ("1. måling|2. måling|3. måling", "måling"),
        ("1er essai|2e essai|3e essai", "essai"),
        ("Ensayo I|Ensayo II|Ensayo III", "Ensayo"),
        ("Rw 1 (dB)|Rw 2 (dB)|Rw 3 (dB)", "Rw"),
        ("Rw_a|Rw_b|Rw_c", "Rw"),
        ("Rw|Rw|Rw", "Rw"),
        ("1|2|3", "response"),
        ("R500 (1)|R500 (2)|R500 (3)", "R500"),
        ("DnT,w 1|DnT,w 2|DnT,w 3", "DnT,w"),
    ],
)
def test_repeats_across_are_found(write, titles, name):
    runs = pd.read_csv(WIDE)
    runs["Ø"] = runs[["y1", "y2", "y3"]].mean(axis=1).round(1)
    runs.columns = ["Run", "A", "B", "Spacing", "C", *titles.split("|"), "Ø"]
    result = optiwall.anova(continental(write, runs))
    check_repeats(result)
    assert (list(result.responses), left_out(result)) == ([name], {"Run", "Ø"})


def test_repeats_down_give_the_same_with_their_run_and_replicate_numbers():
    runs = pd.read_csv(LONG).assign(
        Wand=list(range(1, 10)) * 3, Gentagelse=[1] * 9 + [2] * 9 + [3] * 9
    )
    result = optiwall.anova(runs)
    check_repeats(result)
    assert left_out(result) == {"Wand", "Gentagelse"}


def test_repeats_can_be_named_or_kept_apart(cli, write):
    runs = pd.read_csv(WIDE).rename(columns={"y1": "Mon", "y2": "Tue", "y3": "Wed, late"})
    check_repeats(optiwall.anova(runs, repeats="Mon,Tue,Wed, late"))
    assert any("repeats=" in note for note in optiwall.anova(runs).notes)
    assert list(optiwall.anova(runs, signal_to_noise=True).responses) == ["response"]
    apart = cli("anova", WIDE, "--responses", "y1,y2,y3", "--json").json
    assert list(apart["responses"]) == ["y1", "y2", "y3"]
    assert any("--repeats" in note for note in apart["notes"])
    assert "two or more" in cli("anova", WIDE, "--repeats", "y1").error
    assert "named twice" in cli("anova", WIDE, "--repeats", "y1,y2", "--responses", "y1").error


def test_different_quantities_are_not_repeats():
    runs = pd.read_csv(WIDE).assign(y2=lambda runs: runs["y2"] + 40).drop(columns="y3")
    assert list(optiwall.anova(runs).responses) == ["y1", "y2"]


def test_a_missing_repeat_is_a_missing_row():
    wide, long = pd.read_csv(WIDE), pd.read_csv(LONG)
    wide.loc[4, "y2"] = None
    assert f_ratios(optiwall.anova(wide)) == pytest.approx(f_ratios(optiwall.anova(long.drop(13))))


def test_a_rating_of_zero_is_a_missing_run():
    runs = pd.read_csv(LONG).rename(columns={"y": "Rw"})
    runs.loc[13, "Rw"] = 0
    assert f_ratios(optiwall.anova(runs)) == pytest.approx(f_ratios(optiwall.anova(runs.drop(13))))


@pytest.mark.parametrize("typed", ["Ln,w", '"Ln,w"', "Lnw", "ln, w"])
def test_a_name_may_hold_a_comma(cli, typed):
    effects = cli("anova", IMPACT, "--responses", typed, "--json").json["responses"]["Ln,w"][
        "factors"
    ]
    assert [e["F"] for e in effects.values()] == pytest.approx([227.15, 50.74, 385.56], abs=0.005)


def test_so_may_a_factor_a_pooled_one_and_a_planned_one():
    runs = pd.read_csv(IMPACT).rename(columns={"Screed": "Estrich, Dicke (mm)"})
    result = optiwall.anova(runs, factors="Underlay,Estrich, Dicke,Ceiling", pool="Estrich, Dicke")
    assert [effect.pooled for effect in only(result).factors.values()] == [False, True, False]
    planned = optiwall.plan({"board": '"12,5",15'}, responses="Rw,Ln,w")
    assert (planned.factors, list(planned.runs[0])[-2:]) == (
        {"board": ["12,5", "15"]},
        ["Rw", "Ln,w"],
    )


@pytest.mark.parametrize("pooled", [False, True])
@pytest.mark.parametrize(
    "title",
    ["空列", "Blank", "Error", "e", "E", "D (empty)", "Leerspalte", "Columna vacía",
     "Colonne d'erreur", "Tom søjle"],
)  # fmt: skip
def test_an_arrays_empty_column_is_the_error(write, title, pooled):
    runs = continental(write, pd.read_csv(L9).rename(columns={"空列": title}))
    result = optiwall.anova(runs, pool=[title] * pooled)
    assert f_ratios(result) == pytest.approx([160.09, 40.21, 1.03], abs=0.005)
    assert only(result).best_combination == {"A": "3", "B": "3", "C": "3"}
    assert left_out(result) == {title}


def test_a_real_factor_is_not_taken_for_the_empty_column():
    runs = pd.read_csv(L9)
    assert "E" in optiwall.anova(runs.rename(columns={"C": "D", "空列": "E"})).summary
    modulus = runs.assign(E=runs["空列"] + 1.5).drop(columns="空列")
    assert "E" in optiwall.anova(modulus).summary
    assert any("pool='空列'" in note for note in optiwall.anova(L9, factors="A,空列").notes)


def test_totals_under_the_runs_are_left_out(write):
    text = (NUMBERED / "trial.csv").read_text() + "K1,134.2,136.2,130.8,\nk1,44.7,45.4,43.6,\n"
    result = optiwall.anova(write("runs.csv", text + "R,3.3,2.5,4.7,\n"))
    assert f_ratios(result) == pytest.approx([122.28, 73.00, 292.25], abs=0.005)
    assert any("K1, k1, R" in note for note in result.notes)


def test_a_title_tells_when_lower_is_better():
    lower = ["Ln,w", "L'nT,w (dB)", "L′n,w + CI", "Norm-Trittschallpegel", "τ", "Fuga", "Coût (€)"]
    higher = ["Rw", "DnT,w", "ΔLw", "Trittschallminderung", "Impact level reduction", "Length", "y"]
    lower += ["Trinlyd (dB)", "Bruit de choc", "Aislamiento a impactos (L'nT,w)"]
    higher += ["ΔLn,w", "Impact insulation class", "Trinlyddæmpning"]
    assert [title for title in lower + higher if lower_is_better(title)] == lower


@pytest.mark.parametrize("spacings", [{}, {300: 200, 600: 630}], ids=["usual", "all like bands"])
@pytest.mark.parametrize(
    "titles",
    [
        "Versuch Nr.|Hohlraum (mm)|Ständerabstand|Dämmstoff|Rw in dB",
        "Nº ensayo|Cámara|Separación|Relleno|Índice de aislamiento (dB)",
        "N° d'essai|Lame d'air|Entraxe|Isolant|RA (dB)",
        "Forsøg|Hulrum|Afstand|Fyld|y",
    ],
)
def test_titles_in_other_languages(write, titles, spacings):
    """Levels such as 100 and 400 must not pass for a header of bands."""
    runs = pd.read_csv(NUMBERED / "trial.csv").replace({"Spacing": spacings})
    result = optiwall.anova(continental(write, runs.set_axis(titles.split("|"), axis=1)))
    assert f_ratios(result) == pytest.approx([122.28, 73.00, 292.25], abs=0.005)


@pytest.mark.parametrize("title", ["N", "No.", "Nr", "Row", "Note", "№"])
def test_a_title_alone_does_not_drop_a_factor(title):
    runs = pd.read_csv(CASES / "24-factor-named-n" / "runs.csv").rename(columns={"N": title})
    result = optiwall.anova(runs)
    assert f_ratios(result) == pytest.approx([570.68, 73.20, 16.90], abs=0.005)
    assert any(note.field == title for note in result.notes)


def test_one_column_is_settled_and_the_others_are_found(write):
    runs = pd.read_csv(CASES / "24-factor-named-n" / "runs.csv").rename(columns={"N": "Повтор"})
    assert left_out(optiwall.anova(runs)) == {"Run", "Повтор"}
    result = optiwall.anova(continental(write, runs), column={"Повтор": "factor"})
    assert f_ratios(result) == pytest.approx([570.68, 73.20, 16.90], abs=0.005)
    assert list(optiwall.anova(runs, column={"G": "response"}).responses) == ["G", "Rw"]
    days = {"y1": "Mon", "y2": "Tue", "y3": "Wed"}
    wide = pd.read_csv(WIDE).rename(columns=days)
    check_repeats(optiwall.anova(wide, column=dict.fromkeys(days.values(), "repeat")))


def test_noise_is_made_low_and_its_reduction_high():
    found = only(optiwall.anova(CASES / "31-noise-is-maximised" / "runs.csv"))
    assert found.best_combination == {"boards": "triple", "gap": "100", "fill": "full"}
    lower = ["SPL", "Schalldruckpegel", "Niveau sonore", "Уровень шума, дБ", "室内噪声", "y, dB(A)"]
    lower += ["Noise after insulation", "LAeq,T", "Lp (dB)"]
    higher = ["Noise reduction (dBA)", "Pegeldifferenz", "RA (dBA)", "Снижение шума", "降噪量"]
    higher += ["Insertion loss, dBA", "Индекс изоляции воздушного шума", "DnT,A (dBA)", "R (dBA)"]
    assert [title for title in lower + higher if lower_is_better(title)] == lower


@pytest.mark.parametrize("title", ["Rw (C; Ctr)", "Rw(C;Ctr) [dB]"])
def test_a_rating_may_have_its_terms(title):
    runs = pd.read_csv(CASES / "35-rw-with-its-terms" / "runs.csv")
    result = optiwall.anova(runs.rename(columns={"Rw (C; Ctr)": title}))
    assert list(result.responses) == ["Rw"]
    assert f_ratios(result) == pytest.approx([72.2, 168.2, 16.2])


@pytest.mark.parametrize(
    "labels", ["", "均值1|均值2|均值3|极差", "Уровень 1|Уровень 2|Уровень 3|Размах", "|||"]
)
@pytest.mark.parametrize(
    ("name", "ranges"), [("l9", [3.67, 0.5, 5.17, 0.17]), ("l9_k", [3.83, 1, 4.83, 1.17])]
)
def test_totals_are_told_under_any_label(write, name, ranges, labels):
    runs = pd.read_csv(CASES / "37-total-rows-with-j" / f"{name}.csv")
    if labels:
        runs.iloc[9:, 0] = labels.split("|")
        runs.iloc[9, -1] = runs.iloc[:9, -1].sum()
    found = only(optiwall.anova(continental(write, runs)))
    assert [e.range for e in found.factors.values()] == pytest.approx(ranges, abs=0.005)


def test_last_runs_with_labels_of_their_own_are_not_totals():
    runs = pd.read_csv(CASES / "26-centre-points" / "runs.csv")
    runs.insert(0, "Run", [*"12345678", "C1", "C2", "C3"])
    assert only(optiwall.anova(runs)).runs == 11
