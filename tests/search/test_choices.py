"""Which walls a study's choices stand for, counted and checked by hand."""

import numpy as np
import pytest
from examples import STEEL, WOOD

import optiwall

ONE = {"stud_spacing_mm": 600, "leaf_a": "2x12.5 gypsum", "leaf_b": "same", "fill": "none"}
BRICK = {"leaf_a": "13 plaster + 115 brick + 13 plaster"}


def walls_of(wall, **options):
    """Every wall of the space, as rows."""
    space = optiwall.optimise(target=30, wall=wall, **options).outcome.space
    batches = [block.walls(np.arange(block.size)) for block in space.blocks]
    return [batch.row(number) for batch in batches for number in range(len(batch))]


def values(walls, *names):
    return sorted({tuple(wall.get(name) for name in names) for wall in walls}, key=str)


def test_a_double_frame_takes_only_gaps_that_clear_both_rows_and_the_channels():
    wall = ONE | {"framing": "steel-double", "stud_depth_mm": 50, "channels": 1}
    assert values(walls_of(wall | {"gap_mm": [100, 117, 118, 150]}), "gap_mm") == [(118,), (150,)]


def test_staggered_studs_stand_on_plates_that_are_wider_than_they_are():
    wall = ONE | {"framing": "wood-staggered", "stud_depth_mm": 80, "channels": 0}
    assert values(walls_of(wall), "gap_mm") == [(100,), (120,)]


def test_fill_fits_between_the_channels_and_round_the_middle_leaf():
    filled = ONE | {"stud_depth_mm": 50, "fill": "glass-wool"}
    channelled = filled | {"framing": "steel", "channels": 1, "fill_mm": [50, 60]}
    assert values(walls_of(channelled), "gap_mm", "fill_mm") == [(63, 50)]
    middle = filled | {"leaf_middle": "2x12.5 gypsum", "fill_mm": [100, 120]}
    assert values(walls_of(middle), "framing", "gap_mm", "fill_mm") == [
        ("steel-braced", 130, 100),
        ("steel-double", 130, 100),
    ]


def test_a_board_spans_just_its_own_supports_and_a_limit_may_be_met_exactly():
    wall = STEEL | {"channels": 1, "channel_spacing_mm": 475, "leaf_a": "9.5 gypsum"}
    result = optiwall.optimise(
        target=30, wall=wall | {"leaf_b": ["9.5 gypsum", "12.5 gypsum"]}, max_thickness_mm=110
    )
    assert (result.space_size, result.best.thickness_mm) == (1, 110)
    assert optiwall.optimise(target=30, wall={"leaf_a": "100 aac", "height_m": 3}).best


@pytest.mark.parametrize(
    ("wall", "expected"),
    [
        ({"framing": "none", "gap_mm": 60}, [("none", 60)]),
        ({"ties": "flexible", "gap_mm": 75}, [("none", 75)]),
        (
            {"leaf_middle": "12.5 gypsum", "gap_mm": 120, "fill": "none"},
            [("steel-braced", 120), ("steel-double", 120)],
        ),
    ],
)
def test_a_part_that_is_asked_for_leaves_out_the_walls_that_lack_it(wall, expected):
    assert values(walls_of(wall), "framing", "gap_mm") == expected


def test_the_default_masonry_is_bare_lined_and_cavity():
    walls = walls_of({"framing": "none"})
    fixings = {wall.get("lining_a_fixing") for wall in walls}
    assert fixings == {None, "bonded", "battens", "channels", "free-standing"}
    assert {wall.get("edges") for wall in walls} == {None, "rigid", "elastic"}
    assert all(wall.get("lining_a_fill_mm", 0) <= wall.get("lining_a_gap_mm", 0) for wall in walls)
    free = [wall for wall in walls if wall.get("lining_a_fixing") == "free-standing"]
    assert {wall["lining_a_gap_mm"] for wall in free} == {60, 85, 110}  # CW 50, 75 and 100


def test_parted_floors_are_searched_only_where_the_rooms_have_them():
    walls = walls_of({"framing": "none", "gap_mm": 50}, rooms="terraced-house")
    assert values(walls, "edges") == [("parted",)]


def test_a_cavity_wall_plastered_on_both_outer_faces_has_like_sides():
    wall = {"leaf_a": "10 plaster + 115 brick", "leaf_b": "115 brick + 10 plaster", "gap_mm": 50}
    result = optiwall.optimise(target=30, wall=wall)
    assert [block.has_like_sides for block in result.outcome.space.blocks] == [True]


def test_a_named_lining_leaves_the_other_face_bare_and_its_fill_must_fit():
    lining = {"lining_a": "12.5 gypsum", "lining_a_fixing": "battens", "lining_a_gap_mm": 50}
    walls = walls_of(BRICK | lining | {"lining_a_fill": "glass-wool", "lining_a_fill_mm": [40, 60]})
    assert [(wall["lining_a_fill_mm"], "lining_b" in wall) for wall in walls] == [(40, False)]


def test_unlike_leaves_keep_both_ways_round_if_only_one_face_may_be_lined():
    leaves = dict.fromkeys(("leaf_a", "leaf_b"), ("12.5 gypsum", "2x12.5 gypsum"))
    lining = {"lining_a": ["none", "12.5 gypsum"], "lining_a_fixing": "bonded"}
    assert (
        len(walls_of(STEEL | leaves | lining)) == 3 + 4
    )  # bare, where one is a mirror image; lined


def test_work_on_like_sides_counts_once_and_on_unlike_sides_both_ways():
    def count(wall):
        lining = {"": ["none", "12.5 gypsum"], "_fixing": "bonded"}
        choices = {f"lining_{side}{part}": value for side in "ab" for part, value in lining.items()}
        return len(walls_of(wall | choices, existing=True))

    assert (count(BRICK), count(WOOD)) == (3, 4)


def test_an_existing_wall_is_excused_only_the_limits_that_it_is_past_already():
    wall = STEEL | {"stud_spacing_mm": 700, "leaf_a": "3x12.5 gypsum", "lining_b": "none"}
    result = optiwall.optimise(target=30, wall=wall, existing=True)
    assert any("validity range" in warning for warning in result.best.warnings)
    assert result.space_size == len(walls_of(wall, existing=True)) - 8  # four boards, once or twice


def test_a_test_of_another_rating_does_not_spare_the_wall_its_margin():
    result = optiwall.optimise(target={"Rw+Ctr": 30}, wall=STEEL, existing=True, tested=48)
    assert (result.best.cost, result.best.margin_db > 0) == (0, True)


def test_of_walls_alike_in_cost_and_rating_the_thinner_wins(write):
    prices = 'prices = { "75" = 2, "76" = 2 }'
    level = write("p.toml", f"stud.steel.{prices}\ntrack.steel.{prices}")
    wall = STEEL | {"stud_depth_mm": [75, 76]}
    assert len(set(optiwall.predict(wall, catalogue=level).Rw)) == 1
    assert optiwall.optimise(target=30, wall=wall, catalogue=level).best.wall["stud_depth_mm"] == 75


def test_a_wall_far_from_every_tested_one_is_never_safe():
    wall = {"framing": "wood-staggered", "leaf_a": "3x15 gypsum-dense", "leaf_b": "same"}
    result = optiwall.optimise(target=40, wall=wall)
    assert result.front[-1].headroom_db > result.front[-1].margin_db
    assert result.safe is None


@pytest.mark.parametrize("confidence", [0.6, 0.9, 0.99])
def test_the_chance_of_passing_is_the_confidence_at_which_a_wall_turns_safe(confidence):
    (row,) = optiwall.predict(STEEL, confidence=confidence).to_dict()
    targets = {"Rw": row["Rw"] - row["margin_db"], "STC": 20}
    result = optiwall.optimise(target=targets, wall=STEEL, confidence=confidence)
    assert confidence <= result.safe.pass_chance < confidence + 0.025  # a margin goes by 0.1 dB


def test_in_rooms_too_more_confidence_asks_more_of_the_wall():
    asked = {"target": {"R'w": 45}, "wall": {"framing": "steel"}, "rooms": "concrete-frame"}
    usual, surer = (optiwall.optimise(**asked, confidence=each).safe for each in (0.9, 0.99))
    assert usual.pass_chance < 0.99 <= surer.pass_chance


@pytest.mark.parametrize(("method", "column"), [("cavity", "leaf_b"), ("lining", "lining_a")])
def test_a_method_for_one_construction_gets_walls_of_it(method, column):
    assert optiwall.optimise(target=48, method=method).best.wall[column]


@pytest.mark.parametrize("wall", [{}, {"leaf_a": ["100 aac", "115 brick"]}])
@pytest.mark.parametrize(
    ("method", "own"), [("zakharov", {}), ("c125", {}), (None, {"flanking_db": 9})]
)
def test_a_method_for_double_walls_searches_them_unasked(method, own, wall):
    wall = wall | own | {"framing": "none"}
    found = optiwall.optimise(target=99, method=method, wall=wall)
    single = optiwall.optimise(target=99, method=method, wall=wall | {"leaf_b": "none"})
    assert found.space_size > single.space_size
    assert found.best_reachable.wall["leaf_b"]
    assert not single.best_reachable.wall["leaf_b"]
