"""Whatever a study gives is used, or named in a note, or refused."""

import pytest
from examples import STEEL, flags

import optiwall

SMALL = {"framing": "steel", "stud_depth_mm": 75, "leaf_a": "12.5 gypsum", "fill_mm": [0, 60]}


def notes(study=None, **options):
    return optiwall.optimise({"target": 35, "wall": SMALL} | (study or {}), **options).notes


def test_a_study_that_uses_everything_gets_no_note():
    wall = SMALL | {"channels": [0, 1], "channel_spacing_mm": 600, "height_m": 3, "ties": "none"}
    assert [note for note in notes({"wall": wall}) if "used" in note or "no wall" in note] == []


@pytest.mark.parametrize(
    ("wall", "words"),
    [
        ({"channel_spacing_mm": 600}, "channel_spacing_mm is not used"),
        ({"fill_mm": 0, "fill_density_kg_m3": 30}, "fill_density_kg_m3 is not used"),
        ({"flanking_db": 7}, "flanking_db is not used"),
        ({"panel_layer_mm": 10}, "panel_layer_mm is not used"),
        ({"framing": ["steel", "none"]}, "framing: no wall of this search can be built with none"),
        ({"gap_mm": [75, 77]}, "gap_mm: no wall of this search can be built with 77"),
        ({"fill_mm": [60, 200]}, "fill_mm: no wall of this search can be built with 200"),
        ({"leaf_a": ["12.5 gypsum", "100 aac"]}, "can be built with 100 aac"),
        ({"ties": ["none", "rigid"]}, "ties: no wall of this search can be built with rigid"),
        ({"leaf_middle": ["none", "15 osb"]}, "can be built with 15 osb"),
    ],
)
def test_a_choice_that_no_wall_has_is_named(wall, words):
    assert any(words in note for note in notes({"wall": SMALL | wall}))


@pytest.mark.parametrize(
    ("study", "options", "words"),
    [
        ({}, {"trials": 5}, "trials is not used"),
        ({}, {"seed": 5}, "seed is not used"),
        ({}, {"study_name": "mine"}, "study name is not used"),
        ({"vary": {"gap_mm": [75, 100]}}, {}, "optimise does not use vary"),
        ({"opening": [{"area_m2": 1, "Rw": 40, "STC": 40}]}, {}, "STC is not used"),
    ],
)
def test_an_option_that_changes_nothing_is_named(study, options, words):
    assert any(words in note for note in notes(study, **options))


def test_predict_names_the_keys_and_columns_that_it_does_not_read(write):
    study = write("s.toml", '[target]\nRw = 50\n[wall]\nleaf_a = "150 concrete"')
    assert optiwall.predict(study).notes == [f"{study}: predict does not use target."]
    assert "'colour'" in optiwall.predict(STEEL | {"colour": "blue"}).notes[0]


@pytest.mark.parametrize(
    "column", ["channel_spacing_mm", "panel_layer_mm", "edge_fixity", "coupling_db"]
)
def test_predict_names_a_column_for_a_part_that_the_wall_lacks(cli, column):
    value = {"edge_fixity": 0.9, "coupling_db": 3}.get(column, 150)
    (row,) = cli("predict", *flags(STEEL | {column: value}), "--json").json
    assert any(column in warning for warning in row["warnings"])


@pytest.mark.parametrize(
    ("given", "side_b"),
    [
        ({"thickness_b_mm": 15}, {"leaf_b": "15 gypsum"}),
        ({"mass_b_kg_m2": 12}, {"leaf_b": "12.5 gypsum", "mass_b_kg_m2": 12}),
        ({"mass_a_kg_m2": 11}, {"leaf_b": "12.5 gypsum", "mass_b_kg_m2": 11}),
        ({"thickness_a_mm": 15}, {"leaf_b": "15 gypsum"}),
    ],
)
def test_the_same_leaf_takes_side_bs_own_thickness_and_mass(write, given, side_b):
    wall = STEEL | {"leaf_a": "12.5 gypsum", "leaf_b": "same"} | given
    best = optiwall.optimise(target=30, wall=wall).best
    assert side_b.items() <= best.wall.items()
    text = "\n".join(f"{name} = {value!r}" for name, value in wall.items())
    assert (
        optiwall.predict(write("s.toml", f"[wall]\n{text}")).R == optiwall.predict(best.wall).R
    ).all()


def test_3000_leaves_a_side_are_allowed_and_no_more():
    def search(most):
        masses = {"min": 6, "max": 6 + (most - 1) / 100, "step": 0.01}
        return optiwall.optimise(target=35, wall=STEEL | {"mass_b_kg_m2": masses})

    assert search(3000).space_size == 3000
    with pytest.raises(optiwall.InputError, match="3,000 different"):
        search(3001)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[wall]\ngap_mm = 75\nGap-mm = 100", "gap_mm is given twice"),
        ("[target]\nRw = 50\nrw = 55", "Rw is given twice"),
        ("tested = 45", "Add --existing"),
        ("confidence = 90", "such as 0.95"),
        ('[wall]\nleaf_a = "150 concrete"\nflank_walls_kg_m2 = 300', "go together"),
        ('[wall]\nlining_b = "same"\nlining_b_gap_mm = 50', "repeats face a"),
        ('[wall]\nlining_a = "100 aac"', "holds masonry"),
        ('[wall]\nties = "string"', "unknown choice"),
    ],
)
def test_what_cannot_be_used_is_refused(cli, write, text, words):
    assert words in cli("optimise", write("s.toml", text), "--target", 50).error
