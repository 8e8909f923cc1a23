"""The files in tests/cases, against ratings that were worked out separately from the standards."""

from pathlib import Path

import numpy as np
import pytest

import optiwall

CASES = Path(__file__).parent.parent / "cases"
METER = "30.0 34.1 38.0 42.1 43.7 48.3 49.2 52.4 53.2 55.1 55.9 57.6 59.6 55.5 49.7 57.3"
# The file, its room and wall, Rw with C and Ctr, and R from 100 to 3150 Hz.
RAW = [
    ("04/rooms.csv", 52, 11.5, (49, -2, -6),
     "27.1 31.3 35.2 36.5 39.7 42.4 45.6 46.9 49.7 49.2 54.6 53.9 54.7 49.9 47.6 51.5"),
    ("04/positions.csv", 52, 11.5, (49, -2, -6),
     "29.0 28.9 37.6 36.7 39.8 43.0 47.1 47.5 50.0 49.4 53.2 55.5 54.0 51.4 45.4 50.7"),
    ("06/levels.csv", 55, 10, (52, -2, -7),
     "29.8 31.8 36.9 41.0 43.1 46.8 47.8 49.2 52.1 52.3 55.2 56.7 56.5 53.3 50.2 54.9"),
    ("07/background.csv", 62, 10.8, (58, -2, -6),
     "36.1 40.7 42.6 44.8 48.3 51.3 55.2 57.2 58.3 59.5 61.3 60.8 64.5 58.6 57.1 60.2"),
    ("07/positions.csv", 62, 10.8, (57, -2, -6),
     "37.8 38.1 40.7 44.9 49.0 49.9 52.4 54.1 57.1 57.7 61.7 61.6 62.1 58.4 58.0 58.9"),
    *(
        (name, 48, 12, (53, -2, -7), METER)
        for name in ("13/t2.csv", "13/lfeq.csv", "13/block.txt", "13/block_t2.txt",
                     "17/id.csv", "17/quantity.csv", "17/frequency.csv")
    ),
]  # fmt: skip


def case(name):
    (path,) = CASES.glob(name.replace("/", "-*/"))
    return path


def rated(row, name="Rw"):
    return row[name], row["C"], row["Ctr"]


@pytest.mark.parametrize(
    ("name", "volume", "area", "rating", "bands"), RAW, ids=[r[0] for r in RAW]
)
def test_raw_levels_give_one_wall(name, volume, area, rating, bands):
    result = optiwall.rate(case(name), volume_m3=volume, area_m2=area)
    (row,) = result.to_dict()
    assert (row["quantity"], rated(row)) == ("R", rating)
    assert result.R[0, 3:19] == pytest.approx(np.array(bands.split(), float), abs=0.0501)
    assert not [note for note in result.notes if "not used" in note.casefold()]


@pytest.mark.parametrize(
    ("name", "rating", "limits"),
    [("07/background.csv", (60, -1, -6), [100, 125, 500]), ("07/positions.csv", (59, -1, -5), [])],
)
def test_levels_also_give_dntw_and_their_limits(cli, name, rating, limits):
    arguments = ["rate", case(name), "--volume", 62, "--area", 10.8]
    (row,) = cli(*arguments, "--json").json
    assert (row["DnT,w"], row["DnT,w+C"] - rating[0], row["DnT,w+Ctr"] - rating[0]) == rating
    assert (row["limit_bands"], len(row["warnings"])) == (limits, bool(limits))
    shown = cli(*arguments)
    assert ("at least Rw" in shown.text) == bool(limits)
    assert len(shown.out.splitlines()) <= 40
    (row,) = cli("rate", case(name), "--quantity", "DnT", "--json").json
    assert (row["quantity"], row["Rw"], rated(row, "DnT,w")) == ("DnT", None, rating)


def test_zeros_at_the_ends_are_not_measurements():
    ends = optiwall.rate(case("05/unmeasured_ends.csv"))
    (row,) = ends.to_dict()
    assert rated(row) == (54, -2, -7)
    assert {row[name] for name in ("STC", "OITC", "C50_3150", "Ctr100_5000")} == {None}
    assert "50, 63, 80, 4000, 5000 Hz" in ends.notes[0]
    (row,) = optiwall.rate(case("05/unmeasured_100.csv")).to_dict()
    assert (rated(row), row["STC"]) == ((None, None, None), 47)


def test_other_quantities_go_under_their_own_names(cli):
    (row,) = cli("rate", case("08/dnt.csv"), "--json").json
    assert (row["quantity"], row["Rw"], rated(row, "DnT,w")) == ("DnT", None, (58, -2, -7))
    (row,) = cli("rate", case("08/impact.csv"), "--json").json
    assert (row["quantity"], row["L'nT,w"], row["CI"]) == ("Ln", 57, -1)
    assert rated(row) == (None, None, None)
    assert "Rw" not in cli("rate", case("08/impact.csv")).out + cli("rate", case("08/dnt.csv")).out


def test_a_total_is_left_out():
    result = optiwall.rate(case("08/total.csv"))
    assert [(row["id"], *rated(row)) for row in result.to_dict()] == [
        ("North", 43, -2, -6),
        ("South", 50, -2, -6),
    ]
    assert "'Total' is the sum" in result.notes[0]


@pytest.mark.parametrize("name", ["from_6_3_hz", "starred_across", "starred_down"])
def test_low_and_starred_bands(name):
    (row,) = optiwall.rate(case(f"09/{name}.csv")).to_dict()
    assert (*rated(row), row["STC"], row["C50_3150"], row["Ctr50_3150"]) == (
        50,
        -2,
        -7,
        50,
        -3,
        -11,
    )


def test_losses_with_minus_signs_are_turned_round():
    result = optiwall.rate(case("16/negative.csv"))
    assert rated(result.to_dict()[0]) == (23, -1, -3)
    assert "signs are reversed" in result.notes[0]


def test_rows_keep_their_names_and_a_room_that_is_not_needed_is_named():
    result = optiwall.rate(case("17/partitions.csv"), volume_m3=48, area_m2=12)
    assert [(row["id"], row["Rw"]) for row in result.to_dict()] == [
        ("Office", 41),
        ("Meeting room", 53),
    ]
    assert [(note.code, note.field) for note in result.notes] == [
        ("unused", "volume_m3"),
        ("unused", "area_m2"),
    ]
