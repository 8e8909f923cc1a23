"""Predicted walls in rooms, each held against `flanking` for a tested wall with its figures."""

from math import hypot, log, log10, pi, sqrt

import numpy as np
import pandas as pd
import pytest
from examples import BLOCKS, STEEL, random_walls

import optiwall
from optiwall.acoustics.ratings import FIELD_RATINGS, laboratory_rating, rating_name
from optiwall.assessment.assessment import Assessment, Conditions
from optiwall.building.rooms import PRESETS, Opening
from optiwall.files.rooms_file import read_rooms
from tools.conformance.flanking import H3

SOLID = {"leaf_a": "175 calcium-silicate"}
CAVITY = SOLID | {"leaf_b": "175 calcium-silicate", "gap_mm": 50}
LINED_A = {"lining_a": "12.5 gypsum", "lining_a_fixing": "free-standing", "lining_a_fill_mm": 90}
LINED_B = {"lining_b": "12.5 gypsum", "lining_b_fixing": "battens", "lining_b_fill_mm": 50}
MODEL_MARGIN = 2 * sqrt(3) / pi * log(9)  # 90 % of a logistic law with an SD of 2 dB


def in_rooms(walls, rooms=H3, openings=(), method=None, confidence=0.9):
    predicted = optiwall.predict(walls, method=method).predicted
    assert len(set(predicted.chosen)) == 1
    conditions = Conditions(read_rooms(rooms), tuple(openings), confidence)
    names = conditions.field_ratings(predicted.method(0))
    return Assessment.of(predicted.method(0), predicted.walls, conditions, names)


def as_tested(wall, construction):
    row = optiwall.predict(wall).to_dict()[0]
    figures = {key: row[key] for key in ("Rw", "C", "Ctr", "mass_kg_m2")}
    return figures | {"area_m2": 11.5, "construction": construction}


@pytest.mark.parametrize(
    ("typed", "name", "rests_on"),
    [
        ("R'w", "R'w", "Rw"),
        ("R′w + C", "R'w+C", "Rw+C"),
        ("r’w+ctr", "R'w+Ctr", "Rw+Ctr"),
        ("Rw'", "R'w", "Rw"),
        ("DnTw", "DnT,w", "Rw"),
        ("Dn,T,w + Ctr", "DnT,w+Ctr", "Rw+Ctr"),
    ],
)
def test_field_ratings_as_people_type_them(typed, name, rests_on):
    assert (rating_name(typed), laboratory_rating(name)) == (name, rests_on)


@pytest.mark.parametrize("typed", ["Dn,w", "DnT,A", "R'w+C50-3150", "ASTC", "STC'", "NNIC"])
def test_other_field_ratings_never_pass_for_laboratory_ones(typed):
    with pytest.raises(optiwall.InputError, match="does not predict"):
        rating_name(typed)


@pytest.mark.parametrize(
    ("wall", "construction"),
    [(STEEL, "stud"), (SOLID, "solid"), (CAVITY, "cavity"), ({"leaf_a": "120 clt"}, "clt")],
)
def test_a_predicted_wall_gives_what_a_tested_one_does(wall, construction):
    expected = optiwall.flanking(H3 | {"separating": as_tested(wall, construction)}).ratings
    found = in_rooms(wall)
    assert {name: found.value(name)[0] for name in FIELD_RATINGS} == expected
    assert found.in_rooms.building().ratings == expected


def test_each_lining_gains_on_the_paths_that_cross_it():
    bare, side_a, side_b, both = optiwall.predict(
        pd.DataFrame([SOLID, SOLID | LINED_A, SOLID | LINED_B, SOLID | LINED_A | LINED_B])
    ).Rw
    assert side_a > side_b > bare
    plain, lined = (
        {path.path: path.R for path in in_rooms(wall).in_rooms.building().paths[:4]}
        for wall in (SOLID, SOLID | LINED_A | LINED_B)
    )
    assert {route: lined[route] - plain[route] for route in plain} == pytest.approx(
        {"Dd": both - bare, "Ff": 0, "Fd": side_b - bare, "Df": side_a - bare}
    )


def test_parted_edges_count_only_where_the_rooms_part_their_flanks():
    parted = CAVITY | {"edges": "parted"}
    joined = in_rooms(parted, "masonry-house").in_rooms.building()
    assert joined.ratings == in_rooms(CAVITY, "masonry-house").in_rooms.building().ratings
    assert "rated with rigid edges" in " ".join(joined.notes)
    limit = min(optiwall.predict(parted).Rw[0], 28 * log10(630) - 18 + 12)
    assert in_rooms(parted, "terraced-house").value("R'w")[0] == pytest.approx(limit, abs=0.7)


@pytest.mark.parametrize(
    ("method", "columns"),
    [("zakharov", {}), ("c125", {"flank_walls_kg_m2": 300, "flank_floors_kg_m2": 430})],
)
def test_an_apparent_rating_gets_no_more_flanking(method, columns):
    found = in_rooms(BLOCKS | columns, method=method)
    own = optiwall.predict(BLOCKS | columns, method=method).Rw[0]
    assert found.value("R'w")[0] == own
    assert found.value("DnT,w")[0] == round(own + 10 * log10(0.32 * 50 / 11.5), 1)
    assert [path.path for path in found.in_rooms.building().paths] == ["Dd"]


def test_a_door_joins_the_direct_path():
    ceiling = {"name": "ceiling", "Dnfw": 50, "length_m": 4.5}
    found = in_rooms(STEEL, {"depth_m": 4, "flank": [ceiling]}, [Opening("door", 2, {"Rw": 32})])
    through = 0.8 * 10 ** (-optiwall.predict(STEEL).Rw[0] / 10) + 0.2 * 10**-3.2 + 10**-5
    assert found.value("R'w")[0] == round(-10 * log10(through), 1)
    assert found.in_rooms.building().remedy("R'w", 42).elements == ("door",)
    with pytest.raises(optiwall.InputError, match=r"openings have 12 m².* only 11\.5"):
        in_rooms(STEEL, H3, [Opening("door", 12, {"Rw": 32})])


def test_a_presets_lengths_and_volume_follow_the_wall():
    found = in_rooms(STEEL | {"width_m": 6, "height_m": 3}, "timber-frame").in_rooms.building()
    paths = {path.flank: path.R for path in found.paths}
    assert paths["floor"] == pytest.approx(67 + 10 * log10(4.5 / 6 * 18 / 10))
    assert paths["outer wall"] == pytest.approx(68 + 10 * log10(2.8 / 3 * 18 / 10))
    assert found.ratings["DnT,w"] - found.ratings["R'w"] == pytest.approx(0.5, abs=0.1)
    assert "3.5 m deep, and well-made junctions: floor Dn,f,w 67" in " ".join(found.notes)


def test_a_disagreement_with_the_rooms_file_is_said():
    notes = " ".join(in_rooms(STEEL | {"width_m": 6, "height_m": 3}).in_rooms.building().notes)
    assert "area, 11.5 m², is used for the paths. The wall is rated and priced at 6 × 3 m" in notes
    assert "takes the place of the rooms' own separating wall, of Rw 57" in notes
    agreeing = in_rooms(STEEL | {"width_m": 4.5, "height_m": 2.55}).in_rooms.building().notes
    assert "priced" not in " ".join(agreeing)


def test_the_safe_value_allows_for_the_wall_and_for_the_flanking_model():
    alone = in_rooms(STEEL, {"depth_m": 4})
    error = alone.method.rating_error(alone.walls)
    bias, margin = error.bias[0], error.margin(0.9)[0]
    expected = alone.value("R'w")[0] - bias - hypot(margin - bias, MODEL_MARGIN)
    assert alone.safe_value("R'w")[0] == pytest.approx(expected, abs=0.051)
    flanked = in_rooms(STEEL, {"depth_m": 4, "flank": [{"Dnfw": 20, "length_m": 2.5}]})
    assert flanked.safe_value("R'w")[0] == round(20 - MODEL_MARGIN, 1)


@pytest.mark.parametrize("confidence", [0.5, 0.9, 0.99])
def test_the_chance_of_passing_agrees_with_the_safe_value(confidence):
    found = in_rooms(random_walls(300), "concrete-frame", confidence=confidence)
    spare, chance = found.safe_value("R'w") - 48, found.chance("R'w", 48)
    assert 30 < (spare >= 0).sum() < 270
    assert (chance[spare >= 0] >= confidence).all()
    assert (chance[spare < -1] < confidence).all()


@pytest.mark.parametrize("preset", PRESETS)
def test_a_walls_value_does_not_depend_on_its_batch(preset):
    walls = [
        base | lining | size
        for base in (SOLID, {"leaf_a": "100 aac"}, {"leaf_a": "100 clt"})
        for lining in (LINED_A, LINED_B, LINED_A | LINED_B)
        for size in ({}, {"width_m": 5, "height_m": 3})
    ]
    batch = in_rooms(pd.DataFrame(walls), preset)
    for row in range(len(walls)):
        alone = Assessment.of(
            batch.method, batch.walls.take([row]), batch.conditions, FIELD_RATINGS
        )
        assert alone.in_rooms.building().to_dict() == batch.in_rooms.building(row).to_dict()
        for name in ("R'w", "DnT,w+Ctr"):
            assert alone.in_rooms.building().ratings[name] == batch.value(name)[row]
            np.testing.assert_array_equal(
                batch.take([row]).safe_value(name), alone.safe_value(name)
            )
