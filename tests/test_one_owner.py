"""Commands that share a concept must agree on it."""

import numpy as np
import pytest
from examples import BLOCKS, STEEL, WOOD

import optiwall
from optiwall.files.market_file import MARKET_NAMES
from optiwall.models.method import Range
from optiwall.models.registry import builtin_methods
from optiwall.text.notes import Note
from optiwall.walls.parts import PARTS

BRICK = {"leaf_a": "115 brick"}
DOUBLE = STEEL | {"framing": "steel-double", "stud_depth_mm": 48, "fill_mm": 25}
WITH_PART = {
    "Studs": WOOD,
    "Channels": WOOD | {"channels": 1},
    "Fill": BLOCKS | {"fill": "glass-wool", "fill_mm": 25},
    "MiddleLeaf": DOUBLE | {"leaf_middle": "12.5 gypsum"},
    "Ties": BLOCKS | {"ties": "rigid"},
    "Edges": BLOCKS | {"edges": "parted"},
    "Panels": STEEL | {"panel": "12.5 gypsum-fibre", "fill_mm": 25},
    "Linings": BRICK | {"lining_a": "12.5 gypsum"},
}


@pytest.mark.parametrize("part", PARTS, ids=lambda part: type(part).__name__)
def test_a_method_refuses_a_part_that_it_does_not_declare(part):
    wall = optiwall.predict(WITH_PART[type(part).__name__]).predicted.walls
    assert part.is_in_walls(wall)[0]
    others = [m for m in builtin_methods() if not (isinstance(part, m.parts) or m.takes_linings)]
    assert others
    for method in others:
        assert part.refusal in [flag.note for flag in method.refusals(wall) if flag.rows[0]]


def test_suggested_tests_keep_the_markets_clearance_between_rows():
    generator = np.random.default_rng(0)
    tested = [  # synthetic ratings
        DOUBLE
        | {"stud_depth_mm": stud, "gap_mm": 2 * stud + 25, "stud_spacing_mm": spacing}
        | {"leaf_a": f"{sheets}x12.5 gypsum", "Rw": 50 + 3 * sheets + generator.normal()}
        for stud in (48, 70)
        for spacing in (400, 600)
        for sheets in (1, 2)
    ]
    suggested = [test.wall for test in optiwall.refit(tested, market="uk", suggest=8).next_tests]
    assert len(suggested) == 8
    assert {wall["gap_mm"] - 2 * wall["stud_depth_mm"] for wall in suggested} == {25}


@pytest.mark.parametrize("market", MARKET_NAMES)
def test_sensitivity_offers_only_linings_that_the_search_has(market):
    blocks = optiwall.optimise(
        target=50, wall=BRICK, existing=True, market=market
    ).outcome.space.blocks
    faces = blocks[-1].faces
    searched = [faces._lining_columns("lining_a", lining) for lining in faces.linings[1:]]
    changes = optiwall.sensitivity(BRICK, market=market, samples=16).changes
    offered = [
        {name: c.wall[name] for name in searched[0]} for c in changes if "lining_a" in c.wall
    ]
    assert len(offered) >= 2
    assert [lining for lining in offered if lining not in searched] == []


@pytest.mark.parametrize("market", MARKET_NAMES)
def test_sensitivity_offers_only_boards_that_the_search_has(market):
    found = optiwall.optimise(target=45, wall={"framing": "steel"}, market=market)
    stacks = found.outcome.space.blocks[0].faces.stacks
    searched = {layer[1:] for row in range(len(stacks.sheets)) for layer in stacks.leaf(row)}
    changes = optiwall.sensitivity(found.best.wall, market=market, samples=16).changes
    walls = optiwall.predict([change.wall for change in changes]).predicted.walls
    offered = {
        layer[1:] for row in (*walls.leaf_a, *walls.leaf_b) for layer in walls.stacks.leaf(row)
    }
    assert offered <= searched


def test_rewording_a_warning_changes_no_search(monkeypatch):
    def upgrade():
        return optiwall.optimise(target=50, wall=BRICK | {"height_m": 1.5}, existing=True)

    before, warning = upgrade(), Range.warning

    def reworded(span, method):
        note = warning(span, method)
        return Note(f"({span}) is not valid in {method}", note.code, note.field, **note.values)

    monkeypatch.setattr(Range, "warning", reworded)
    after = upgrade()
    assert any(note.code == "out-of-range" for note in after.best.warnings)
    assert after.best.warnings != before.best.warnings
    assert (after.space_size, after.best.wall) == (before.space_size, before.best.wall)


def test_predict_the_search_and_sensitivity_give_one_chance_and_one_field_rating():
    options = {"rooms": "concrete-frame", "target": {"R'w": 50}}
    design = optiwall.optimise(wall={"framing": "steel"}, **options).safe
    assert (
        optiwall.predict(design.wall, rooms="concrete-frame").building().ratings["R'w"]
        == (design.achieved["R'w"])
    )
    study = optiwall.sensitivity(design.wall, rooms="concrete-frame", target=50, samples=16)
    change = next(change for change in study.changes if change.pass_chance is not None)
    again = optiwall.optimise(
        wall={k: v for k, v in change.wall.items() if v is not None}, **options
    )
    assert again.front[-1].pass_chance == pytest.approx(change.pass_chance, abs=0.002)
