"""A whole job, against a worked example and against brute force."""

import csv
from itertools import combinations

import numpy as np
import openpyxl
import pandas as pd
import pytest
from brute_force import buildable_walls, judged
from examples import ROOT

import optiwall
from optiwall.job import candidates
from optiwall.job.fewest_types import cheapest_by_types

CASE = ROOT / "tests/cases/46-schedule-of-partitions/schedule.csv"
STEEL = {"framing": "steel"}
BOARDS = ["12.5 gypsum", "2x12.5 gypsum", "15 gypsum-x", "2x12.5 gypsum-x", "2x15 gypsum-dense"]
CHOICES = {
    "framing": ["wood", "steel", "steel-double"],
    "stud_depth_mm": [50, 75, 89, 150],
    "stud_spacing_mm": [400, 600],
    "channels": [0],
    "channel_spacing_mm": [400],
    "fill": ["none", "glass-wool"],
    "fill_mm": [40, 75],
    "leaf_a": BOARDS,
    "leaf_b": BOARDS,
}


def by_brute_force(cost):
    """The least total with each number of types."""
    cost = np.unique(cost[np.isfinite(cost).any(axis=1)], axis=0)
    cost = cost[[(cost <= row).all(axis=1).sum() == 1 for row in cost]]
    return {
        count: min(
            cost[list(types)].min(axis=0).sum() for types in combinations(range(len(cost)), count)
        )
        for count in range(1, min(len(cost), 4) + 1)
    }


def test_the_worked_example():
    """Nine types and seven groups, whose totals were found by trying every set."""
    price = np.array([42.48, 46.72, 47.36, 51.04, 55.76, 59.44, 65.01, 66.88, 71.76])
    rw, fire = [40, 40, 45, 45, 50, 50, 55, 50, 55], [15, 60, 15, 60, 15, 60, 60, 120, 120]
    areas = np.array([1200, 800, 300, 400, 250, 120, 60])
    meets = np.greater_equal.outer(rw, [40, 45, 45, 50, 50, 55, 50])
    meets &= np.greater_equal.outer(fire, [0, 0, 60, 0, 60, 60, 120])
    choices, is_proved = cheapest_by_types(np.where(meets, np.outer(price, areas), np.inf))
    totals = [224_608.8, 175_808.8, 164_104.8, 158_248.8, 155_728.8, 154_256.8, 153_154.0]
    assert is_proved
    assert [each.total for each in choices.values()] == pytest.approx(totals)
    assert set(choices[4].types + 1) == {1, 3, 6, 9}


@pytest.mark.parametrize("seed", range(4))
def test_the_types_are_those_of_brute_force(seed, monkeypatch):
    monkeypatch.setattr(candidates, "WALLS_A_CHUNK", 61)
    generator = np.random.default_rng(seed)
    rows = pd.DataFrame(
        {
            "Rw": generator.integers(34, 58, 6),
            "fire": generator.choice([0, 30, 60], 6),
            "height_m": generator.choice([2.4, 3.0, 4.2], 6),
            "max_thickness_mm": generator.choice([150, 400], 6),
            "area_m2": generator.integers(10, 300, 6),
        }
    )
    cost = []
    for row in rows.itertuples():
        walls = buildable_walls(CHOICES | {"height_m": [row.height_m]})
        limits = {"thickness_mm": row.max_thickness_mm}
        _, found = judged(walls, {"target": {"Rw": row.Rw}, "fire": row.fire, "limits": limits})
        cost.append(row.area_m2 * found["cost"][found["safe"]].reindex(walls.index).fillna(np.inf))
    cost = np.column_stack(cost)
    is_met = np.isfinite(cost).any(axis=0)
    expected = by_brute_force(cost[:, is_met])

    job = optiwall.schedule(rows, wall=CHOICES, max_types=3)
    assert job.proved_optimal
    assert [row.type is not None for row in job.rows] == is_met.tolist()
    least = cost[:, is_met].min(axis=0).sum()
    assert min(job.total_by_types.values()) == pytest.approx(least, abs=0.02)
    for count, total in expected.items():
        usual = np.inf if count < min(job.total_by_types) else least
        assert job.total_by_types.get(count, usual) == pytest.approx(total, abs=0.02)
    assert job.total == pytest.approx(expected[3], abs=0.02)


def test_case_46_and_each_wall_as_predict_sees_it(cli):
    job = cli("schedule", CASE, "--max-types", 4, "--json").json
    assert len(job["types"]) == 4 and job["proved_optimal"]
    assert sum(row["area_m2"] for row in job["rows"]) == 1063
    assert job["total"] == pytest.approx(
        sum(r["area_m2"] * r["cost"] for r in job["rows"]), abs=0.01
    )
    assert job["total"] == pytest.approx(job["total_by_types"]["4"], abs=0.02)
    walls, asked = optiwall.predict([r["wall"] for r in job["rows"]]).to_frame(), pd.read_csv(CASE)
    assert (walls["Rw"] - walls["margin_db"] >= asked["Target Rw"]).all()
    assert (walls["max_height_m"] >= asked["Height (m)"]).all()
    assert (walls["fire_minutes"] >= [0, 30, 30, 60, 120, 120, 30, 60]).all()
    assert walls["cost"].tolist() == pytest.approx([row["cost"] for row in job["rows"]])
    assert "optiwall schedule" in cli("optimise", CASE).error


def test_a_code_with_rooms_gets_the_wall_that_optimise_finds():
    asked = [("germany-terrace", "terraced-house"), ("germany-dwelling", "concrete-frame")]
    job = optiwall.schedule([{"area_m2": 9, "code": code, "rooms": rooms} for code, rooms in asked])
    alone = [optiwall.optimise(code=code, rooms=rooms).safe.cost for code, rooms in asked]
    assert [row.cost for row in job.rows] == pytest.approx(alone)


def test_a_row_that_no_wall_meets_is_named_and_the_rest_are_designed(cli, write):
    lines = "id,area_m2,Rw,fire,height_m,max_thickness_mm\nA,10,40,,2.5,\nLoud,10,95,,2.5,\n"
    lines += "Thin,10,50,,2.5,80\nHot,10,40,240,2.5,\nLow,10,40,,0.8,\n"
    ran = cli("schedule", write("s.csv", lines), "--framing", "steel")
    assert ran.status == 1 and "1 type of wall for 1 of 5 rows" in ran.text
    assert "No wall for Loud. No wall is safe for the sound target" in ran.text
    assert "No wall for Thin. A safe wall exists only without the thickness limit of 80" in ran.text
    assert "No wall for Hot. A safe wall exists only without the fire class of 240" in ran.text
    assert "No wall for Low. No method covers these walls at the height of 0.8 m" in ran.text


def test_too_few_types_are_said_to_be_so():
    rows = [{"area_m2": 9, "Rw": 35, "max_thickness_mm": 100}, {"area_m2": 9, "Rw": 55}]
    job = optiwall.schedule(rows, wall=STEEL, max_types=1)
    assert list(job.total_by_types) == [2] and not job.is_met
    assert "1 type cannot serve all the rows" in repr(job)


REVIT = """Wall Schedule\t\t\t\t\t
Type Mark\tLength\tUnconnected Height\tArea\tFire Rating\tAcoustic Rating
\t\t\t\t\t
Level 1\t\t\t\t\t
A1\t10' - 0"\t9' - 6"\t95 SF\t1 HR\tSTC 40
A1\t20' - 0"\t9' - 6"\t190 SF\t1 HR\tSTC 40
A1: 2\t30' - 0"\t19' - 0"\t285 SF\t\t
=B2\t12' - 0"\t10' - 0"\t120 SF\t0 HR\tSTC 35
\t\t\t120 SF\t\t
Grand total: 3\t\t29' - 0"\t405 SF\t\t115
"""


def test_revit_text_is_read_and_written_back(cli, write, tmp_path):
    job = cli("schedule", write("w.txt", REVIT, "utf-16"), "--json", "--out", "o").json
    rows = pd.DataFrame(job["rows"])
    assert rows["id"].tolist() == ["A1", "A1", "=B2"] and job["market"] == "north-america"
    assert rows["area_m2"].tolist() == pytest.approx(np.array([95, 190, 120]) * 0.3048**2)
    assert rows["height_m"].tolist() == [2.896, 2.896, 3.048]
    assert rows["fire_needed"].tolist() == [60, 60, 0]
    sheet = openpyxl.load_workbook(tmp_path / "o/designed_schedule.xlsx").active
    cells = list(sheet.values)
    assert cells[0][:7] == (*REVIT.splitlines()[1].split("\t"), "Wall type")
    assert cells[2][:4] == ("A1", "10' - 0\"", "9' - 6\"", "95 SF")
    assert [row[6] for row in cells[1:] if row[6]] == rows["type"].tolist()
    assert {cell.data_type for cell in sheet["A"] if cell.value} == {"s"}
    with open(tmp_path / "o/designed_schedule.csv", encoding="utf-8-sig") as file:
        assert "'=B2" in [row[0] for row in csv.reader(file)]


def test_lengths_bare_millimetres_and_options_for_empty_cells():
    rows = {"Mark": ["A", "B"], "Length": [4000, 6000], "Height": [2500, 3000], "Rw": [44, None]}
    job = optiwall.schedule(pd.DataFrame(rows), target=38, fire=30, wall=STEEL)
    assert [row.area_m2 for row in job.rows] == [10, 18]
    assert [(row.targets["Rw"], row.fire_needed) for row in job.rows] == [(44, 30), (38, 30)]
    assert sum("taken in mm" in note for note in job.notes) == 2


def test_a_wall_with_no_target_is_not_taken_for_a_sum():
    rows = {"id": ["A", "B", "C"], "area_m2": [10, 10, 20], "Rw": [40, None, None]}
    job = optiwall.schedule(pd.DataFrame(rows), wall=STEEL)
    assert [row.id for row in job.rows] == ["A", "B", "C"]
    assert any("No sound target is given for 'B', 'C'" in note for note in job.notes)


def test_renamed_and_ignored_columns_are_written_back_as_they_were(cli, write, tmp_path):
    table = write("s.csv", "Wall,Qty,Goal,Code\nA,12,40,X1\n")
    meanings = ("Qty=area_m2", "Goal=target", "Code=ignore")
    assert "Code=ignore" in cli("schedule", table, "--column", meanings[0]).error
    ran = cli("schedule", table, "--out", "o", *(f"--column={each}" for each in meanings))
    assert ran.status == 0
    back = pd.read_csv(tmp_path / "o/designed_schedule.csv")
    assert back.iloc[0, :5].to_dict() == {
        "Wall": "A",
        "Qty": 12,
        "Goal": 40,
        "Code": "X1",
        "Wall type": "T1",
    }


@pytest.mark.parametrize(
    ("lines", "field"),
    [
        ("id,Rw\nA,40", "area_m2"),
        ("id,area_m2\nA,40", "target"),
        ("id,area_m2,Rw\nA,-4,40", "area_m2"),
        ("id,area_m2,Rw\nA,,40\nB,3,40", "area_m2"),
        ("id,area_m2,Rw\nA,4,loud", "Rw"),
        ("id,area_m2,DnT_w\nA,4,50", "rooms"),
        ("id,area_m2,Rw,height_m\nA,4,40,2700", "height_m"),
    ],
)
def test_bad_rows_are_refused(write, lines, field):
    with pytest.raises(optiwall.InputError) as refused:
        optiwall.schedule(write("s.csv", lines))
    assert refused.value.problems[0].field == field
