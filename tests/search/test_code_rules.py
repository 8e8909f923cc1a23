"""A code brings its market, its fire class and its rules of construction."""

import pytest

import optiwall


def fields(result):
    return {note.field for note in result.notes}


def test_australias_wall_is_discontinuous():
    result = optiwall.optimise(code="australia-house")
    assert result.market == "australia"
    assert fields(result) >= {"market", "fire", "any_construction"}
    for design in (result.safe, result.best, *result.front):
        wall = design.wall
        assert wall["framing"] in ("steel-double", "wood-double", "none")
        assert wall["gap_mm"] - 2 * (wall["stud_depth_mm"] or 0) >= 20
        assert design.fire_minutes >= 60
    assert result.safe.achieved["Rw+Ctr"] - result.safe.margins_db["Rw+Ctr"] >= 50


def test_each_rule_can_be_set_aside():
    elsewhere = optiwall.optimise(code="australia-house", market="europe", fire="none")
    wall = elsewhere.best.wall
    assert wall["gap_mm"] - 2 * wall["stud_depth_mm"] == 20  # where 5 is usual
    assert not fields(elsewhere) & {"market", "fire"}
    single = {"code": "australia-house", "wall": {"framing": "steel"}}
    assert [note.field for note in optiwall.optimise(**single).binding_limits] == [
        "any_construction"
    ]
    assert optiwall.optimise(**single, any_construction=True).best


def test_a_german_terrace_has_a_safe_wall_by_the_standards_calculation():
    safe = optiwall.optimise(code="germany-terrace", rooms="terraced-house").safe
    walls = optiwall.predict(safe.wall).predicted.walls
    masses = [side[0] for side in walls.leaf_column("mass")]
    assert min(masses) >= 150
    assert (safe.wall["ties"], safe.wall["edges"]) == ("none", "parted")
    assert safe.wall["fill_mm"] >= 30
    assert safe.achieved["R'w"] >= 62 + 2
    assert any("DIN 4109-2's calculation" in note for note in safe.warnings)


@pytest.mark.parametrize("size", [150, 175])
def test_the_routine_terrace_walls_are_safe_only_while_they_meet_its_conditions(size):
    wall = {"leaf_a": f"10 plaster + {size} calcium-silicate", "gap_mm": 40, "fill_mm": 40}
    wall |= {"leaf_b": f"{size} calcium-silicate + 10 plaster", "fill": "mineral-wool"}
    study = {"target": {"R'w": 64}, "rooms": "terraced-house"}
    assert optiwall.optimise(**study, wall=wall).safe
    assert not optiwall.optimise(**study, wall=wall | {"ties": "flexible"}).safe


@pytest.mark.parametrize("rooms", ["timber-frame", "concrete-frame"])
def test_england_gets_no_plain_single_row(rooms):
    result = optiwall.optimise(code="england-dwelling", rooms=rooms)
    assert result.market == "uk"
    assert result.safe
    for design in (result.safe, result.best, *result.front):
        assert design.wall["framing"] in ("steel-double", "steel-braced", "none")


def test_a_calculation_that_loses_too_little_says_so():
    wall = {"framing": "steel", "stud_depth_mm": 70}
    study = {"target": {"DnT,w": 40}, "rooms": "concrete-frame", "market": "uk", "wall": wall}
    design = optiwall.optimise(**study).best
    (note,) = [note for note in design.warnings if note.field == "rooms"]
    assert note.values["allowance_db"] == 7
    assert note.values["loss_db"] == pytest.approx(design.Rw - design.achieved["DnT,w"])
