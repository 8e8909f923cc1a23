"""From raw levels to a refit in one go. All the levels are synthetic."""

import numpy as np
import pandas as pd
import pytest
from examples import STUDIES

import optiwall
from optiwall.acoustics.bands import BANDS

WALLS = pd.read_csv(STUDIES / "synthetic_lab_walls.csv", skiprows=1)[:10]
BARE, ROOM = WALLS.drop(columns="Rw"), {"volume_m3": 50, "area_m2": 10}


def levels(area_m2=10):
    """A flat R rates as itself. With T = 1.6 s, A = 0.16 V / T is 5 m²."""
    return pd.DataFrame(
        {"id": wall, "Frequency": band, "L1": 95, "L2": 95 - rw + 10 * np.log10(area / 5), "T": 1.6}
        for wall, rw, area in WALLS[["id", "Rw"]].assign(area=area_m2)[::-1].to_numpy()
        for band in BANDS[3:19]
    )


def measured(result):
    return {row.id: row.measured for row in result.rows}


@pytest.fixture
def save(write):
    return lambda name, frame, **options: write(name, frame.to_csv(index=False, **options))


EXPECTED = dict(WALLS[["id", "Rw"]].to_numpy())


def test_raw_levels_give_the_fit_that_their_ratings_give(cli, save):
    raw = save(
        "levels.csv", levels().assign(id=lambda f: f["id"].str.upper()), sep=";", decimal=","
    )
    found = cli("refit", raw, save("walls.csv", BARE), "--volume-m3", 50, "--area-m2", 10, "--json")
    assert found.json["coefficients"] == pytest.approx(optiwall.refit(WALLS).coefficients)
    assert "--volume-m3" in cli("refit", "walls.csv", raw).error


def test_each_walls_area_may_stand_in_the_wall_table(save):
    areas = np.linspace(4, 16, len(WALLS))
    files = [save("walls.csv", BARE.assign(area_m2=areas)), save("levels.csv", levels(areas))]
    assert measured(optiwall.refit(files, volume_m3=50)) == EXPECTED


def test_a_file_a_wall_is_joined_by_its_name(save):
    files = [save(f"{wall}.csv", rows.drop(columns="id")) for wall, rows in levels().groupby("id")]
    assert measured(optiwall.refit([BARE, *files], **ROOM)) == EXPECTED
    stray = save("monday.csv", levels()[:16].drop(columns="id"))
    with pytest.raises(optiwall.InputError, match="name the file for its wall"):
        optiwall.refit([BARE, stray], **ROOM)


def test_ratings_alone_are_joined_too_and_what_finds_no_partner_is_named():
    ratings = WALLS[["id", "Rw"]].replace({"s3": "x3"})
    result = optiwall.refit([BARE, ratings[::-1]])
    assert measured(result) == {wall: rw for wall, rw in EXPECTED.items() if wall != "s3"}
    assert any("No wall has the id of these measurements: 'x3'" in note for note in result.notes)
    assert any("nothing for s3" in note for note in result.notes)


def test_the_rooms_options_are_used_or_named():
    across = levels().pivot(index="id", columns="Frequency")
    across.columns = [f"{quantity}_{band}" for quantity, band in across.columns]
    result = optiwall.refit(BARE.merge(across.reset_index()).assign(area_m2=20), **ROOM)
    assert measured(result) == EXPECTED
    assert any("area_m2=10 is used in place of the 20" in note for note in result.notes)
    for rated in (WALLS, [BARE, WALLS[["id", "Rw"]]]):
        assert any("volume_m3= is not used" in n for n in optiwall.refit(rated, **ROOM).notes)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ([BARE.drop(columns="id"), WALLS[["id", "Rw"]]], "its walls have no id"),
        ([BARE.replace({"s2": "S1"}), WALLS[["id", "Rw"]]], "two walls have the id 'S1'"),
        ([BARE, WALLS[["id", "Rw"]].replace({"s2": "s1"})], "'s1' is measured twice"),
        ([BARE, WALLS[["Rw"]].assign(id=range(10))], "no measurement has the id of a wall"),
        ([WALLS, WALLS[["id"]].assign(Rw=WALLS["Rw"] + 1)], "differs from the measurement file"),
    ],
)
def test_a_join_that_could_be_wrong_is_refused(tables, cause):
    with pytest.raises(optiwall.InputError, match=cause):
        optiwall.refit(tables)
