"""Work on a wall that is already there."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from brute_force import prune_hard
from examples import STEEL, WOOD, flags

import optiwall
from optiwall.walls.cost import wall_costs

BRICK = {"leaf_a": "13 plaster + 115 brick + 13 plaster"}
LININGS = {
    "": ["none", "12.5 gypsum", "2x12.5 gypsum-dense"],
    "_fixing": ["battens", "free-standing"],
    "_gap_mm": [60, 85],
    "_fill": ["glass-wool"],
    "_fill_mm": [40],
}


def upgrade(wall, target, **options):
    return optiwall.optimise(target=target, wall=wall, existing=True, **options)


@pytest.mark.parametrize(("wall", "gain"), [(BRICK, 4), (BRICK, 12), (WOOD, 5)])
def test_the_upgrade_equals_brute_force_on_what_is_added(wall, gain, monkeypatch):
    prune_hard(monkeypatch)
    lined = list(product(LININGS[""][1:], *list(LININGS.values())[1:]))

    def columns(side, lining):
        return dict(zip((f"lining_{side}{part}" for part in LININGS), lining, strict=False))

    rows = [wall | columns("a", a) | columns("b", b) for a, b in product([(), *lined], repeat=2)]
    found = optiwall.predict(pd.DataFrame(rows))
    every = found.to_frame().assign(can_be_safe=found.predicted.can_be_safe)
    added = ["cost", "thickness_mm", "mass_kg_m2"]
    every[added] -= every.loc[0, added].astype(float)
    target = every["Rw"][0] + gain
    every = every[~every["warnings"].str.contains("validity range")].sort_values("cost")
    safe = every[every["can_be_safe"] & (every["Rw"] - every["margin_db"] >= target)]

    choices = columns("a", LININGS.values()) | columns("b", LININGS.values())
    result = upgrade(wall | choices, target)
    best = every[every["Rw"] >= target].iloc[0]
    assert [getattr(result.best, name) for name in added] == pytest.approx(
        [*best[added]], abs=0.011
    )
    assert (result.safe and result.safe.cost) == (
        pytest.approx(safe["cost"].min()) if len(safe) else None
    )
    assert optiwall.predict(result.best.wall).Rw[0] == result.best.Rw


def test_the_wall_given_is_free_and_need_not_be_of_stocked_sizes(cli):
    wall = {"leaf_a": "17 plaster + 102.5 brick", "mass_a_kg_m2": 222}
    best = cli("optimise", "--target", 35, "--existing", *flags(wall), "--json").json["best"]
    assert (best["cost"], best["thickness_mm"], best["bill"]) == (0, 0, [])
    assert wall.items() <= best["wall"].items()
    assert best["description"] == "Leave the wall as it is."


def test_boards_added_to_a_weighed_leaf_cost_and_weigh_what_they_should():
    wall = STEEL | {"leaf_a": "12.5 gypsum", "mass_a_kg_m2": 9, "lining_b": "none"}
    bare = optiwall.predict(wall).Rw[0]
    best = upgrade(wall, bare + 1).best
    # One 12.5 mm board of 630 kg/m³ at 3.40 + 5.00, and its joints at 0.80 + 4.00.
    assert (best.wall["leaf_a"], best.wall["mass_a_kg_m2"]) == ("2x12.5 gypsum", 9 + 7.875)
    assert (best.cost, best.thickness_mm) == (pytest.approx(13.2), 12.5)


def test_a_face_whose_lining_is_none_is_left_alone():
    result = upgrade(WOOD | {"lining_b": "none"}, 60)
    assert any("lining_a" in design.wall for design in result.front)
    assert all(
        d.wall["leaf_b"] == WOOD["leaf_b"] and "lining_b" not in d.wall for d in result.front
    )


def test_a_limit_is_on_what_is_added():
    result = upgrade(BRICK, 55, max_thickness_mm="3 in")
    assert 60 < max(design.thickness_mm for design in result.front) <= 76.2


@pytest.mark.parametrize("shift", [-4, 3])
def test_a_test_moves_every_rating_and_spares_the_wall_itself_a_margin(shift):
    predicted = optiwall.predict(BRICK).Rw[0]
    tested = upgrade(BRICK, predicted + 6 + shift, tested=predicted + shift)
    plain = upgrade(BRICK, predicted + 6)
    assert tested.best.wall == plain.best.wall | {"test_offset_db": shift}
    assert tested.best.Rw == plain.best.Rw + shift == optiwall.predict(tested.best.wall).Rw[0]
    assert tested.best.margin_db == plain.best.margin_db
    enough = upgrade(BRICK, predicted + shift, tested=predicted + shift).safe
    assert (enough.cost, enough.margin_db) == (0, 0)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "existing wall is not described"),
        (["--leaf-a", "115 brick;240 brick"], "one value"),
        (["--leaf-a", "115 brick", "--tested", "R'w=45"], "laboratory rating here"),
    ],
)
def test_an_unclear_existing_wall_is_refused(cli, arguments, words):
    assert words in cli("optimise", "--target", 55, "--existing", *arguments).error


def test_a_tests_offset_cannot_be_searched_or_fitted():
    with pytest.raises(optiwall.InputError, match="is for an existing wall"):
        optiwall.optimise(target=50, wall={"test_offset_db": [0, 10]})
    with pytest.raises(optiwall.InputError, match="Delete the column"):
        optiwall.validate(WOOD | {"Rw": 40, "test_offset_db": 3})


@pytest.mark.parametrize("method", ["frame", "erofeev", "liu"])
def test_every_method_takes_a_tests_offset(method):
    plain, moved = (
        optiwall.predict(WOOD | more, method=method).Rw[0] for more in ({}, {"test_offset_db": -3})
    )
    assert moved == pytest.approx(plain - 3)


LINING_A = {"lining_a": "12.5 gypsum", "lining_a_fixing": "battens", "lining_a_gap_mm": 27}


def test_a_lining_that_is_there_is_free(cli):
    rating = optiwall.predict(BRICK | LINING_A).Rw[0]
    asked = ["optimise", "--target", rating, "--existing", *flags(BRICK | LINING_A)]
    best = cli(*asked, "--existing-linings", "a", "--json").json["best"]
    assert (best["cost"], best["Rw"], best["thickness_mm"], best["bill"]) == (0, rating, 0, [])
    assert LINING_A.items() <= best["wall"].items()
    assert "priced as new work. If it is there already" in cli(*asked).text


def test_boards_are_added_to_a_lining_that_is_there():
    wall = BRICK | LINING_A | {"lining_b": "none"}
    thicker = optiwall.predict(wall | {"lining_a": "2x12.5 gypsum"}).Rw[0]
    best = upgrade(wall, thicker, existing_linings="a").best
    assert (best.wall["lining_a"], best.wall["lining_a_gap_mm"]) == ("2x12.5 gypsum", 27)
    assert (best.cost, best.thickness_mm) == (
        pytest.approx(13.2),
        12.5,
    )  # the board, and its joints


def test_a_test_of_a_lined_wall_is_held_against_the_lined_prediction():
    wall = BRICK | LINING_A | {"lining_b": "same"}
    predicted = optiwall.predict(BRICK | LINING_A | on_face_b(LINING_A)).Rw[0]
    safe = upgrade(wall, predicted - 2, tested=predicted - 2, existing_linings="both").safe
    assert (safe.cost, safe.Rw, safe.wall["test_offset_db"]) == (0, predicted - 2, -2)


def on_face_b(lining):
    return {name.replace("_a", "_b", 1): value for name, value in lining.items()}


def test_an_existing_lining_must_be_described():
    with pytest.raises(optiwall.InputError, match="lining_b is not given"):
        upgrade(BRICK | LINING_A, 55, existing_linings="both")


EMPTY_2X4 = {"framing": "wood", "stud_depth_mm": 89, "stud_spacing_mm": 406.4}
EMPTY_2X4 |= {"leaf_a": "12.7 gypsum", "leaf_b": "12.7 gypsum"}


@pytest.mark.parametrize("target", [35, 40, 45, 50])
def test_an_empty_stud_wall_has_a_safe_upgrade_that_is_an_ordinary_wall(target):
    safe = upgrade(EMPTY_2X4, {"STC": target}).safe
    (again,) = optiwall.predict(safe.wall, market="usa").to_dict()
    assert (again["method"], again["STC"]) == ("frame", safe.ratings["STC"])
    assert again["STC"] - again["margin_db"] >= target
    (old,) = optiwall.predict(EMPTY_2X4, market="usa").to_dict()
    for name in ("thickness_mm", "mass_kg_m2"):
        assert getattr(safe, name) == pytest.approx(again[name] - old[name], abs=0.011)


def test_stripping_is_priced_and_the_neighbours_side_is_named():
    safe = upgrade(EMPTY_2X4 | {"lining_b": "none"}, {"STC": 40}).safe
    assert safe.description.startswith("Strip the boards off side a; fill the cavity with")
    stripping = [line for line in safe.bill if line.product.startswith("stripping")]
    assert [(line.material, line.labour) for line in stripping] == [(2, 8)]
    assert safe.cost == pytest.approx(sum(line.material + line.labour for line in safe.bill))
    assert "lining_b" not in [note.field for note in safe.warnings]
    on_b = upgrade(BRICK | {"lining_a": "none"}, 55).best
    assert any("neighbour's side" in note for note in on_b.warnings)


def test_a_tested_wall_that_is_filled_keeps_its_margin():
    result = upgrade(EMPTY_2X4, {"STC": 35}, tested={"STC": 33}, max_thickness_mm=10)
    assert result.best.wall["fill"] == "blown-fibre"
    assert (result.best.thickness_mm, result.best.margin_db > 2) == (0, True)
    assert any("assumed to do as well as batts" in note for note in result.best.warnings)


@pytest.mark.parametrize(("target", "fire"), [(38, 0), (46, 0), (40, 60), (50, 60)])
def test_work_on_the_frame_equals_brute_force(target, fire, monkeypatch):
    """Over the walls without linings, since a lined stud wall is never safe."""
    prune_hard(monkeypatch)
    result = upgrade(EMPTY_2X4, {"STC": target}, fire=fire)
    found = []
    for block in result.outcome.space.blocks:
        walls = block.walls(np.arange(block.size))
        if len(walls := walls.take(~walls.is_lined)):
            every = optiwall.predict(list(map(walls.row, range(len(walls)))), market="usa")
            is_safe = every.predicted.can_be_safe & (np.nan_to_num(every.fire_minutes) >= fire)
            is_safe &= every.predicted.ratings["STC"] - every.predicted.margin_db >= target
            found += [*wall_costs(block.work(walls))[is_safe]]
    assert result.safe.cost == min(found)
