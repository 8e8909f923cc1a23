"""The fire screen. Expected minutes are those of code tables, and makers' lowest classes."""

from itertools import product

import numpy as np
import pytest
from examples import STEEL, WOOD, flags, random_walls

import optiwall
from optiwall.files.market_file import MARKET_NAMES
from optiwall.text.fire_classes import parse_fire_class

AMERICAN = STEEL | {"stud_depth_mm": 92, "stud_spacing_mm": 610, "fill_mm": 89}


def minutes(wall, side_a=None, side_b=None, **options):
    sides = {"leaf_a": side_a, "leaf_b": side_b or side_a} if side_a else {}
    return optiwall.predict(wall | sides, **options).to_dict()[0]["fire_minutes"]


@pytest.mark.parametrize(
    ("wall", "side_a", "side_b", "expected"),
    [
        (STEEL, "12.5 gypsum", "2x12.5 gypsum-x", 15),
        (STEEL, "12.5 gypsum-dense", None, 15),  # dense is no fire type
        (STEEL, "12.5 gypsum-x", None, 30),
        (STEEL | {"fill": "mineral-wool"}, "12.5 gypsum-x", None, 60),
        (STEEL | {"fill": "mineral-wool", "fill_density_kg_m3": 10}, "12.5 gypsum-x", None, 30),
        (STEEL | {"fill": "mineral-wool", "fill_mm": 40}, "12.5 gypsum-x", None, 30),
        (STEEL, "15 gypsum-x", None, 60),
        (STEEL, "12.5 gypsum + 12.5 gypsum-x", None, 60),
        (STEEL, "3x12.5 gypsum", None, 60),
        (STEEL, "2x12.5 gypsum-x", None, 120),
        (STEEL | {"height_m": 9, "stud_depth_mm": 150}, "2x12.5 gypsum-x", None, None),
        (STEEL | {"height_m": 4.5, "stud_spacing_mm": 300}, "15 gypsum-x", None, None),
        (STEEL | {"channels": 1}, "2x12.5 gypsum-x", None, None),
        (STEEL, "2x12.5 gypsum-fibre", None, None),
        (STEEL, "2x9.5 gypsum", None, None),
        (WOOD, "2x12.5 gypsum-x", None, None),
    ],
)
def test_continental_stud_walls(wall, side_a, side_b, expected):
    assert minutes(wall, side_a, side_b) == expected


@pytest.mark.parametrize(
    ("side_a", "side_b", "on_wood", "on_steel"),
    [
        ("12.7 gypsum", None, 30, None),
        ("12.7 gypsum-x", None, 45, None),
        ("15.9 gypsum-x", None, 60, 45),
        ("2x12.7 gypsum-x", "12.7 gypsum-x", 60, 60),
        ("15.9 gypsum-x", "2x15.9 gypsum-x", 60, 60),
        ("2x12.7 gypsum", None, 60, 60),
        ("2x12.7 gypsum-x", None, 90, 90),
        ("2x5/8 in type X", None, 120, 120),
        ("2x12.5 gypsum-x", None, None, None),
    ],
)
def test_the_canadian_table(side_a, side_b, on_wood, on_steel):
    found = [minutes(wall, side_a, side_b, market="north-america") for wall in (WOOD, AMERICAN)]
    assert found == [on_wood, on_steel]


@pytest.mark.parametrize(
    ("market", "wall", "expected"),
    [
        ("usa", {"leaf_a": "190 hollow-concrete"}, 90),
        ("usa", {"leaf_a": "140 hollow-concrete"}, 60),
        ("usa", {"leaf_a": "90 brick", "leaf_b": "90 brick", "gap_mm": 50}, 60),  # of one leaf
        (
            "usa",
            AMERICAN | {"leaf_a": "2x15.9 gypsum-x", "leaf_b": "2x15.9 gypsum-x", "channels": 1},
            None,
        ),
        (
            "europe",
            {"leaf_a": "100 aac", "lining_a": "2x15 gypsum-x"},
            90,
        ),  # no credit for a lining
        ("europe", {"leaf_a": "240 calcium-silicate"}, 90),
        ("europe", {"leaf_a": "100 aac", "height_m": 4}, None),  # too slender
        ("europe", {"leaf_a": "160 clt"}, None),
        ("china", {"leaf_a": "200 concrete"}, None),
        ("uk", STEEL | {"leaf_b": "2x12.5 gypsum"}, 30),
        ("uk", STEEL | {"leaf_a": "2x15 gypsum-x", "leaf_b": "2x15 gypsum-x"}, 60),
        ("uk", WOOD | {"leaf_a": "2x15 gypsum-x", "leaf_b": "2x15 gypsum-x"}, 30),
        ("australia", STEEL | {"leaf_a": "16 gypsum-x", "leaf_b": "2x16 gypsum-x"}, 60),
        ("australia", STEEL | {"leaf_a": "2x13 gypsum", "leaf_b": "2x13 gypsum"}, None),
    ],
)
def test_masonry_and_the_cautious_floors(market, wall, expected):
    assert minutes(wall, market=market) == expected


@pytest.mark.parametrize("market", MARKET_NAMES)
def test_one_more_board_never_lowers_the_class_and_turning_round_changes_nothing(market):
    walls = random_walls(300, seed=4).assign(channels=0)

    def screened(rows):
        return np.nan_to_num(optiwall.predict(rows, market=market).fire_minutes)

    plain = screened(walls)
    assert plain.any() == (market != "china")
    assert (screened(walls.assign(leaf_a=walls["leaf_a"] + " + 16 gypsum-x")) >= plain).all()
    turned = walls.rename(columns={"leaf_a": "leaf_b", "leaf_b": "leaf_a"})
    assert (screened(turned) == plain).all()


def test_a_user_adds_a_rule_and_a_fire_type(write):
    wall = AMERICAN | {"leaf_a": "15.9 gypsum-x", "leaf_b": "15.9 gypsum-x"}
    rule = 'minutes = 60\nframing = "steel"\nlayers = 1\nboard_mm = 15.9\nfire_type = "fire"\n'
    own = write("us.toml", f'based_on = "north-america"\n[[fire]]\nsource = "my listing"\n{rule}')
    assert minutes(wall, market=own) == 60
    assert minutes(wall, "2x15.9 gypsum-x", market=own) == 120  # the market's rules stay
    dense = write("dense.toml", '[board.gypsum-dense]\nfire_type = "fire"\n')
    assert minutes(STEEL, "2x12.5 gypsum-dense", catalogue=dense) == 120


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ('framing = "steel"', "minutes: is missing"),
        ("minutes = 60\nlayer = 2", "Did you mean 'layers'"),
        ('minutes = 60\nframing = "stel"', "Did you mean 'steel'"),
        ("minutes = 60\nboard_mm = 15", "board_mm needs layers"),
        ("minutes = 60\ncases = 3", "cases should be a list"),
        ("minutes = 60\nheights_m = { deep = 3 }", "'deep' will not do"),
    ],
)
def test_a_bad_rule_is_refused(cli, write, rule, said):
    market = write("own.toml", f'based_on = "europe"\n[[fire]]\n{rule}\n')
    error = cli("predict", *flags(STEEL), "--market", market).error
    assert "own.toml, fire 1" in error
    assert said in error


def test_fire_classes_as_people_write_them():
    hour = [60, 60.0, "60", "EI 60", "EI60", "ei-60", "F60", "F 60-A", "1 h", "1 HR", "1-hour"]
    assert {parse_fire_class(text) for text in [*hour, "-/60/60", "FRL -/60/60", "60 min"]} == {60}
    assert [parse_fire_class(text) for text in ("1.5 h", "1,5 h", "3/4 hr")] == [90, 90, 45]
    assert {parse_fire_class(text) for text in ("none", "None", 0, "-/-/-", "NR")} == {0}
    for text in ("REI 60", "60/60/60", "R 90", "E 60", "2", "soon", 6000, True):
        with pytest.raises(optiwall.InputError):
            parse_fire_class(text)


@pytest.mark.parametrize(("target", "fire"), list(product([40, 55], ["EI 60", "2 h"])))
def test_every_wall_of_an_answer_has_the_class(cli, target, fire):
    found = cli("optimise", "--target", target, "--fire", fire, "--json").json
    walls = [found["safe"], found["best"], *found["front"]]
    assert found["proved_optimal"]
    assert min(wall["fire_minutes"] for wall in walls) >= parse_fire_class(fire)
    assert minutes(found["safe"]["wall"]) == found["safe"]["fire_minutes"]


def test_the_answer_asks_for_a_tested_system_or_names_fire_as_the_cause(cli):
    assert "specify a tested system" in " ".join(cli("optimise", "--target", 45).out.split())
    (reason,) = optiwall.optimise(target=45, fire=60, market="china").binding_limits
    assert reason.field == "fire"
    assert "no fire rule applies" in reason
