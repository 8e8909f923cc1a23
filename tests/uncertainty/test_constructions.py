"""Sensitivity of every kind of wall, in the laboratory and in rooms."""

import numpy as np
import pytest
from examples import BLOCKS, STEEL

import optiwall

one_method = pytest.mark.usefixtures("one_method")

BRICK = {"leaf_a": "13 plaster + 115 brick + 13 plaster"}
LINED = BRICK | {
    "lining_a": "12.5 gypsum",
    "lining_a_fixing": "free-standing",
    "lining_a_gap_mm": 60,
    "lining_a_fill_mm": 50,
}
DOUBLE = STEEL | {"framing": "steel-double", "gap_mm": 200}
OF_STUDS = ["stud_spacing_mm", "gap_mm"]
FLANK = {"volume_m3": 50, "flank": [{"name": "floor", "Dnfw": 50, "length_m": 4.5}]}


def unrounded(*walls):
    return optiwall.rate(optiwall.predict(list(walls)).R, continuous=True).Rw


@one_method
@pytest.mark.parametrize(
    ("wall", "factors"),
    [
        (BRICK, ["thickness_a_mm", "brick.density_kg_m3"]),
        ({"leaf_a": "190 hollow-concrete", "mass_a_kg_m2": 200}, ["thickness_a_mm"]),
        ({"leaf_a": "100 clt"}, ["thickness_a_mm", "clt.density_kg_m3"]),
        (LINED, ["thickness_a_mm", "lining_a_gap_mm"]),
        (BLOCKS | {"ties": "flexible"}, ["thickness_a_mm", "gap_mm"]),
        (STEEL | {"framing": "steel-acoustic"}, OF_STUDS),
        (DOUBLE | {"framing": "steel-braced"}, OF_STUDS),
        (DOUBLE | {"leaf_middle": "12.5 gypsum"}, OF_STUDS),
        (
            STEEL | {"lining_b": "12.5 gypsum", "lining_b_fixing": "battens"},
            [*OF_STUDS, "lining_b_gap_mm"],
        ),
    ],
)
def test_each_construction_has_usual_factors_whose_curves_pass_through_it(wall, factors):
    result = optiwall.sensitivity(wall, samples=16)
    assert list(result.factors) == [curve.factor for curve in result.curves] == factors
    assert result.value == pytest.approx(unrounded(wall)[0])
    for curve in result.curves:
        assert np.interp(curve.own, curve.values, curve.output) == pytest.approx(
            result.value, abs=0.05
        )
    assert result.steps
    assert all(step.low < step.gain_db < step.high for step in result.steps)


@one_method
@pytest.mark.parametrize(
    ("wall", "factor", "levels", "walls"),
    [
        (
            LINED,
            "lining_a",
            ["none", "2x12.5 gypsum"],
            [BRICK, LINED | {"lining_a": "2x12.5 gypsum"}],
        ),
        (BRICK, "lining_b", ["none", "15 gypsum"], [BRICK, BRICK | {"lining_b": "15 gypsum"}]),
        (
            LINED,
            "lining_a_gap_mm",
            [30, 90],
            [
                LINED | {"lining_a_gap_mm": gap, "lining_a_fill_mm": min(gap, 50)}
                for gap in (30, 90)
            ],
        ),
        (LINED, "lining_a_fill", ["none", "glass-wool"], [LINED | {"lining_a_fill_mm": 0}, LINED]),
        (
            LINED,
            "lining_a_fixing",
            ["dabs", "battens"],
            [
                LINED | {"lining_a_fixing": "bonded", "lining_a_gap_mm": 10, "lining_a_fill_mm": 0},
                LINED | {"lining_a_fixing": "battens"},
            ],
        ),
        (BLOCKS, "ties", ["none", "rigid"], [BLOCKS, BLOCKS | {"ties": "rigid"}]),
        (BLOCKS, "edges", ["rigid", "parted"], [BLOCKS, BLOCKS | {"edges": "parted"}]),
        (DOUBLE, "leaf_middle", ["none", "15 osb"], [DOUBLE, DOUBLE | {"leaf_middle": "15 osb"}]),
        (DOUBLE, "gap_mm", [135, 200], [DOUBLE | {"gap_mm": 135, "stud_depth_mm": 65}, DOUBLE]),
    ],
)
def test_a_factor_makes_the_walls_that_a_builder_would(wall, factor, levels, walls):
    (curve,) = optiwall.sensitivity(wall, vary={factor: levels}, samples=16).curves
    assert curve.output == pytest.approx(unrounded(*walls))


@one_method
def test_in_rooms_the_wall_and_one_light_flank_add_as_energies():
    """With 10 m² of wall and the laboratory's length, the flank's R is its Dn,f,w."""
    alone, result = (
        optiwall.sensitivity(STEEL, samples=16, rooms=rooms) for rooms in (None, FLANK)
    )
    expected = -10 * np.log10(10 ** (-alone.curves[0].output / 10) + 10**-5)
    assert (result.output, result.curves[0].output) == ("R'w", pytest.approx(expected))
    assert all(0 < change.gain_db + result.value < 50 for change in result.changes)
    level = optiwall.sensitivity(STEEL, samples=16, rooms=FLANK, output="DnT,w").value
    assert level - result.value == pytest.approx(10 * np.log10(0.32 * 50 / 10))


@one_method
def test_a_study_file_holds_the_rooms_and_a_field_target(write):
    study = write(
        "study.toml",
        'volume_m3 = 50\n[target]\n"DnT,w+Ctr" = 45\n[wall]\nleaf_a = "200 concrete"\n'
        '[[flank]]\nname = "floor"\nmass_kg_m2 = 300\njunction = "cross"\nlength_m = 4',
    )
    result = optiwall.sensitivity(study, samples=16)
    assert (result.output, result.target) == ("DnT,w+Ctr", 45)
    assert result.value == pytest.approx(result.building.ratings["DnT,w+Ctr"], abs=1)
    assert not [note for note in result.notes if "use" in note]


def test_without_rooms_only_an_apparent_result_is_a_field_rating():
    options = {"method": "zakharov", "samples": 16}
    apparent = optiwall.sensitivity(BLOCKS, output="R'w", **options)
    assert apparent.value == optiwall.sensitivity(BLOCKS, **options).value
    assert apparent.by_method["cavity"] == "gives no R'w"
    for refused in ({"output": "R'w"}, options | {"output": "DnT,w"}):
        with pytest.raises(optiwall.InputError, match="Give rooms="):
            optiwall.sensitivity(BLOCKS, **refused)
