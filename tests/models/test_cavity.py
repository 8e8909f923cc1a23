import numpy as np
import pandas as pd
import pytest
from examples import needs_reference

import optiwall
from optiwall.acoustics.weighting import rating
from tools import reference

LEAF = "10 plaster + 175 calcium-silicate + 10 plaster"  # 349 kg/m²
PAIR = {"leaf_a": LEAF, "leaf_b": LEAF, "gap_mm": 50, "fill_mm": 40}
LEAVES = ["75 aac", "100 clt", "115 hollow-brick", "175 calcium-silicate", "2x12.5 gypsum"]


def unrounded(walls):
    return rating(optiwall.predict(walls).R, "Rw", continuous=True)


@pytest.fixture(scope="module")
def walls():
    pick = np.random.default_rng(1).choice
    choices = {
        "leaf_a": LEAVES,
        "leaf_b": LEAVES,
        "gap_mm": [30, 50, 100],
        "fill_mm": [0, 20],
        "ties": ["none", "flexible", "rigid"],
        "edges": ["rigid", "elastic", "parted"],
        "framing": ["none"],
    }
    return pd.DataFrame({name: pick(options, 200) for name, options in choices.items()})


@pytest.mark.parametrize(
    ("column", "rising"),
    [
        ("ties", ["rigid", "flexible", "none"]),
        ("edges", ["rigid", "elastic", "parted"]),
        ("gap_mm", [25, 50, 150]),
        ("fill_mm", [0, 10, 30]),
    ],
)
def test_a_looser_deeper_or_fuller_cavity_is_never_worse(walls, column, rising):
    steps = np.diff([unrounded(walls.assign(**{column: value})) for value in rising], axis=0)
    assert steps.min() > -0.05
    assert steps.max(axis=1).min() > 0.3


def test_it_is_the_same_from_either_side(walls):
    mirrored = walls.assign(leaf_a=walls["leaf_b"], leaf_b=walls["leaf_a"])
    np.testing.assert_allclose(optiwall.predict(mirrored).R, optiwall.predict(walls).R)


def test_no_cavity_wall_is_much_worse_than_its_better_leaf(walls):
    alone = [unrounded({"leaf_a": walls[side].tolist()}) for side in ("leaf_a", "leaf_b")]
    assert (unrounded(walls) - np.maximum(*alone)).min() > -1.5


def test_a_shared_base_leaves_little_gain_and_parted_leaves_stay_under_din():
    one = optiwall.predict({"leaf_a": LEAF}).Rw[0]
    shared, parted = optiwall.predict(PAIR | {"edges": ["rigid", "parted"]}).Rw
    din = 28 * np.log10(2 * 349) - 18  # DIN 4109-2, before its 3 to 14 dB for the joint
    assert one + 2 <= shared <= din + 3
    assert din + 6 <= parted <= din + 14


def test_the_paths_of_the_workings_add_up_to_the_spectrum():
    found = optiwall.predict(PAIR | {"ties": "rigid"})
    curves = found.workings().curves
    assert len(curves) == 3
    total = sum(10 ** (-curve / 10) for curve in curves.values())
    np.testing.assert_allclose(-10 * np.log10(total), found.R[0])


def test_flexible_ties_raise_the_resonance_as_hopkins_finds():
    """Sound Insulation: leaves of 140 kg/m², 75 mm apart, go from 26 to 50 Hz with 2 MN/m ties."""
    wall = {"leaf_a": "100 brick", "leaf_b": "100 brick", "mass_a_kg_m2": 140, "mass_b_kg_m2": 140}
    found = optiwall.predict(wall | {"gap_mm": 75, "ties": ["none", "flexible"]})
    resonances = [found.workings(row).frequencies["resonance"] for row in (0, 1)]
    assert resonances == pytest.approx([26, 50], rel=0.06)


def test_two_boards_without_studs_rate_near_a_double_frame():
    boards = {"leaf_a": "2x12.5 gypsum", "leaf_b": "2x12.5 gypsum", "gap_mm": 155, "fill_mm": 100}
    framings = [{"framing": "none"}, {"framing": "steel-double", "stud_spacing_mm": 600}]
    free, framed = optiwall.predict([boards | framing for framing in framings]).to_dict()
    assert (free["method"], framed["method"]) == ("cavity", "frame")
    assert abs(free["Rw"] - framed["Rw"]) <= 5


@needs_reference
@pytest.mark.parametrize("name", ["masonry_cavity", "clt"])
def test_the_reference_walls_as_they_are_transcribed(name):
    found = optiwall.validate(reference.FOLDER / f"{name}.csv")
    rows = found.to_frame()
    assert found.mae <= 3.5
    assert (rows["error"] - rows["margin_db"]).max() <= 1


def _party_wall(unit, size, gap, plaster=10, **columns):
    leaves = {
        "leaf_a": f"{plaster} plaster + {size} {unit}",
        "leaf_b": f"{size} {unit} + {plaster} plaster",
    }
    wall = leaves | {"gap_mm": gap} | columns
    return optiwall.predict(wall, rooms="terraced-house").building().ratings


@pytest.mark.parametrize(("size", "table"), [(115, 65), (150, 67), (175, 69)])
def test_it_follows_a_design_table_that_it_was_not_fitted_to(size, table):
    """KS-Original's table 11 for an upper storey, which is net of the 2 dB safety term."""
    assert table - 1.5 <= _party_wall("calcium-silicate", size, 30, fill_mm=30)["R'w"] <= table + 2


def test_it_follows_british_site_results_that_it_was_not_fitted_to():
    """A Robust Detail averages DnT,w+Ctr 50 or more. H+H's untied aircrete gave 55 to 57."""
    for unit in ("dense-block", "aac"):
        assert 50 <= _party_wall(unit, 100, 75, 13, ties="flexible")["DnT,w+Ctr"] <= 60
    assert _party_wall("aac", 100, 75, 13, fill_mm=75)["DnT,w+Ctr"] == pytest.approx(56, abs=2)


def test_a_wider_cavity_gains():
    narrow, wide = (_party_wall("calcium-silicate", 150, gap, fill_mm=30) for gap in (30, 60))
    assert 1 <= wide["R'w"] - narrow["R'w"] <= 4
