"""Builders' words mean what their metric spellings do."""

from pathlib import Path

import pandas as pd
import pytest
from examples import needs_reference

import optiwall
from optiwall.files.tables.columns import read_table
from optiwall.files.wall_tables import read_walls
from optiwall.files.wall_words import in_plain_words
from optiwall.text.errors import InputError
from optiwall.walls.catalogue import builtin_catalogue
from tools import reference

CASE = Path(__file__).parents[1] / "cases" / "14-builders-words"
WALL = {"leaf_a": "12.5 gypsum", "leaf_b": "12.5 gypsum"}
FRAME = {"framing": "wood", "stud_depth_mm": 89, "stud_spacing_mm": 400}


def read(wall):
    return read_walls([read_table(WALL | wall)], builtin_catalogue())


def test_a_builders_table_gives_what_the_metric_one_gives():
    builder, metric = (optiwall.predict(CASE / name) for name in ("builder.csv", "metric.csv"))
    frames = [found.to_frame().drop(columns="warnings") for found in (builder, metric)]
    pd.testing.assert_frame_equal(*frames)
    assert "taken as 89 mm of glass-wool" in " ".join(builder.to_dict()[0]["warnings"])


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        ({"stud_depth_mm": "2x4"}, {"framing": "wood", "stud_depth_mm": 89}),
        ({"stud_depth_mm": '2" × 6" studs'}, {"framing": "wood", "stud_depth_mm": 140}),
        ({"stud_depth_mm": "38x63 CLS"}, {"framing": "wood", "stud_depth_mm": 63}),
        ({"stud_depth_mm": "4x2", "framing": "wood-double"}, {"framing": "wood-double"}),
        ({"stud_depth_mm": "CW 75"}, {"framing": "steel", "stud_depth_mm": 75}),
        ({"stud_depth_mm": "cw100/125"}, {"framing": "steel", "stud_depth_mm": 100}),
        ({"stud_depth_mm": "CW 75/50/0,6"}, {"framing": "steel", "stud_depth_mm": 75}),
        ({"stud_depth_mm": "92mm C stud"}, {"framing": "steel", "stud_depth_mm": 92}),
        ({"framing": "W115", "stud_depth_mm": "CW 50"}, {"framing": "steel-double"}),
        (FRAME | {"fill": "R-13 kraft-faced batt insulation"}, {"fill": "glass-wool"}),
        ({"stud_depth_mm": "98/48"}, {"framing": "steel", "stud_depth_mm": 48}),
        ({"stud_depth_mm": "M48"}, {"framing": "steel", "stud_depth_mm": 48}),
        ({"stud_depth_mm": "70 S 50"}, {"framing": "steel", "stud_depth_mm": 70}),
        ({"stud_depth_mm": "75龙骨"}, {"framing": "steel", "stud_depth_mm": 75}),
        ({"stud_depth_mm": "250S125-18"}, {"framing": "steel", "stud_depth_mm": 64}),
        ({"stud_depth_mm": "362S162-33"}, {"framing": "steel-loadbearing", "stud_depth_mm": 92}),
        ({"stud_depth_mm": '3-5/8" 25 ga'}, {"framing": "steel", "stud_depth_mm": 92}),
        ({"stud_depth_mm": '3 5/8" metal stud'}, {"framing": "steel", "stud_depth_mm": 92}),
        ({"framing": "staggered 2x4"}, {"framing": "wood-staggered", "stud_depth_mm": 89}),
        ({"framing": "twin CW 50"}, {"framing": "steel-double", "stud_depth_mm": 50}),
        ({"framing": "20 ga steel", "gap_mm": 92}, {"framing": "steel-loadbearing"}),
        ({"framing": '2x6 @ 24" o.c.', "stud_spacing_mm": None}, {"stud_spacing_mm": 609.6}),
        (FRAME | {"stud_spacing_mm": '16" O.C.'}, {"stud_spacing_mm": 406.4}),
        (FRAME | {"stud_spacing_mm": "24 oc"}, {"stud_spacing_mm": 609.6}),
        (FRAME | {"stud_spacing_mm": "16 in on center"}, {"stud_spacing_mm": 406.4}),
        (FRAME | {"stud_spacing_mm": "600mm c/c"}, {"stud_spacing_mm": 600}),
        (FRAME | {"stud_spacing_mm": "entraxe 60 cm"}, {"stud_spacing_mm": 600}),
        (FRAME | {"channels": "RC-1"}, {"channels": 1}),
        (FRAME | {"height_m": "8'-6\""}, {"height_m": 2.5908}),
        (FRAME | {"stud_spacing_mm": "1'200"}, {"stud_spacing_mm": 1200}),
        (FRAME | {"fill": "R11 batts"}, {"fill": "glass-wool", "fill_mm": 89}),
        (FRAME | {"fill": "R-15 Rockwool"}, {"fill": "mineral-wool", "fill_mm": 89}),
        (FRAME | {"fill": "Roxul", "fill_mm": "R-13"}, {"fill": "mineral-wool", "fill_mm": 89}),
        (FRAME | {"fill": "45 mm laine de verre"}, {"fill": "glass-wool", "fill_mm": 45}),
        (FRAME | {"fill": "3.5\" Safe'n'Sound"}, {"fill": "mineral-wool", "fill_mm": 89}),
        ({"framing": "2x6", "fill": "R-19"}, {"fill_mm": 140}),
        ({"framing": "double 2x4", "fill": "R-13", "fill_mm": 178}, {"fill_mm": 178}),
        (
            FRAME | {"lining_b": "BA13", "lining_b_fixing": "battens", "lining_b_fill": "R-11"},
            {"lining_b_fill_mm": 89, "fill_mm": 0},
        ),
    ],
)
def test_words_in_a_table_and_among_choices(words, meant):
    wall = {"stud_spacing_mm": 600} | words
    found = read(wall).walls.row(0)
    assert meant.items() <= found.items()
    choices = {name: value for name, value in wall.items() if value is not None}
    assert read(in_plain_words(choices)[0]).walls.row(0) == found


@pytest.mark.parametrize(
    ("wall", "words"),
    [
        (FRAME | {"framing": "steel", "stud_depth_mm": "2x4"}, "'2x4' means framing wood"),
        (FRAME | {"stud_depth_mm": "CW 75"}, "'CW 75' means framing steel"),
        (FRAME | {"framing": "none", "stud_depth_mm": "2x4"}, "means framing wood"),
        (FRAME | {"framing": "2x6"}, "means stud_depth_mm 140, but that is given as 89"),
        (FRAME | {"framing": "steel 2x4"}, "not a frame that optiwall knows"),
        (FRAME | {"fill": "R-13", "fill_mm": 50}, "means fill_mm 89"),
        (FRAME | {"fill": "R-99"}, "'R-99' is not a known batt"),
        (FRAME | {"channels": "hat channel"}, "stiffer than a resilient channel"),
    ],
)
def test_a_contradiction_is_refused(wall, words):
    for reader in (read, in_plain_words):
        with pytest.raises(InputError, match=words):
            reader(wall)


@pytest.mark.parametrize("leaf", ["12.7 lightweight drywall", "12.5 fermacell osb", "2 layers"])
def test_a_word_that_may_matter_is_not_passed_over(leaf):
    with pytest.raises(InputError):
        read(FRAME | {"leaf_a": leaf})


def test_a_brand_that_may_be_lighter_is_noted():
    flags = read(FRAME | {"leaf_a": "15 SoundBloc"}).assumed
    assert any("some brands are lighter" in flag.note for flag in flags)


def test_lists_and_ranges_keep_their_form():
    plain, notes = in_plain_words(
        {
            "stud_depth_mm": ["2x4", "2x6"],
            "stud_spacing_mm": {"min": "16 o.c.", "max": 600},
            "fill": ("none", "R-13"),
        }
    )
    assert plain == {
        "stud_depth_mm": ["89 mm", "140 mm"],
        "stud_spacing_mm": {"min": "16 in", "max": 600},
        "fill": ("none", "glass-wool"),
        "framing": "wood",
        "fill_mm": 89,
    }
    assert len(notes) == 2
    with pytest.raises(InputError, match="only some of its values say the stud_depth_mm"):
        in_plain_words({"framing": ["2x4", "steel"]})


PLAIN_STUDS = {
    "framing": "wood",
    "stud_depth_mm": 89,
    "stud_spacing_mm": 400,
    "leaf_a": "15.9 gypsum-x",
    "leaf_b": "15.9 gypsum-x",
    "fill_mm": 89,
}


@pytest.mark.parametrize(
    ("words", "sides"), [("clips and hat channel", 1), ("RSIC-1 both sides", 2)]
)
def test_isolation_clips_are_softer_channels_at_their_own_depth(words, sides):
    (clips,) = optiwall.predict(PLAIN_STUDS | {"channels": words}).to_dict(details=True)
    as_channels = PLAIN_STUDS | {"channels": sides, "gap_mm": 89 + 41 * sides}
    assert 0 < clips["Rw"] - optiwall.predict(as_channels).Rw[0] < 6
    assert clips["thickness_mm"] == pytest.approx(2 * 15.9 + 89 + 41 * sides)
    assert "rests on two tests" in " ".join(clips["warnings"])
    assert "packing" not in " ".join(clips["warnings"])
    (line,) = [line for line in clips["bill"] if line["part"] == "channels"]
    assert (line["product"], line["quantity"]) == ("hat channel on isolation clips", 2.5 * sides)
    best = optiwall.optimise(target=30, wall=PLAIN_STUDS | {"channels": words}).best
    assert (best.wall["gap_mm"], best.wall["channel_depth_mm"]) == (89 + 41 * sides, 41)
    assert "isolation clips" in best.description


@needs_reference
def test_the_reference_tests_on_clips_lie_near_the_prediction():
    walls = pd.read_csv(reference.FOLDER / "clips_and_damped.csv").query("channels > 0")
    predicted = optiwall.predict(walls.assign(channel_depth_mm=41), market="usa").to_frame()["STC"]
    assert len(walls) == 2
    assert (walls["STC"] - predicted).between(-2, 2).all()


@pytest.mark.parametrize(
    ("layer", "words"),
    [("Green Glue", "compound between boards is not modelled"), ("3 MLV", "only by its mass")],
)
def test_what_is_not_modelled_of_damping_and_vinyl_is_said(layer, words):
    with pytest.raises(optiwall.InputError, match=words):
        optiwall.predict(PLAIN_STUDS | {"leaf_a": f"12.5 gypsum + {layer} + 12.5 gypsum"})
