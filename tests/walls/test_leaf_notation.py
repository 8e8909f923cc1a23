"""Leaves as people type them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import optiwall
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.leaves import format_leaf, parse_leaf

CATALOGUE = builtin_catalogue()


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2 × 12,5 Gypsum", "2x12.5 gypsum"),
        ("2*12.5mm plasterboard", "2x12.5 gypsum"),
        ("12.5 drywall + 12.5 DRYWALL", "2x12.5 gypsum"),
        ('5/8" Type X', "15.9 gypsum-x"),
        ('two layers of 5/8" Type X', "2x15.9 gypsum-x"),
        ('2 layers 5/8" type X drywall', "2x15.9 gypsum-x"),
        ("(2) 5/8 in. Firecode", "2x15.9 gypsum-x"),
        ("double 1/2-inch Sheetrock", "2x12.7 gypsum"),
        ('1/2" gyp. bd. over 2 ply 5/8" Type X', "12.7 gypsum + 2x15.9 gypsum-x"),
        ("BA13", "12.5 gypsum"),
        ("2 BA13 + BA10", "2x12.5 gypsum + 9.5 gypsum"),
        ("2xBA 15", "2x15 gypsum"),
        ("deux plaques de BA13 phonique", "2x12.5 gypsum-dense"),
        ("Placoflam BA13", "12.5 gypsum-x"),
        ("2-lagig 12,5 mm GKF", "2x12.5 gypsum-x"),
        ("Gipsfaserplatte 2x12,5", "2x12.5 gypsum-fibre"),
        ("2x GKB 12,5 mm", "2x12.5 gypsum"),
        ("12 纸面石膏板", "12 gypsum"),
        ('8" CMU', "190 hollow-concrete"),
        ('7 5/8" cinder block', "193.675 hollow-concrete"),
        ("10 Putz + 17,5 cm KS", "10 plaster + 175 calcium-silicate"),
        ("100 dense concrete block", "100 dense-block"),
        ("12.6 gypsum", "12.6 gypsum"),
        ("2 x ½″ gypsum", "2x12.7 gypsum"),
        ("1 1/2 in plywood", "38.1 plywood"),
        ("12.5 gypsum fiber", "12.5 gypsum-fibre"),
        ("0.1 m aerated concrete+2 cm render", "100 aac + 20 plaster"),
        ("20 mortar", "20 plaster"),
        ("15\u00a0OSB", "15 osb"),
    ],
)
def test_leaves_as_people_type_them(typed, meant):
    assert format_leaf(parse_leaf(typed, CATALOGUE), CATALOGUE) == meant


PIECES = [
    "2",
    "x",
    "×",
    "12.5",
    ",",
    ".",
    "/",
    "0",
    " ",
    "+",
    "gypsum",
    "osb",
    "mm",
    "in",
    '"',
    "e9",
    "-",
    "٣",
]


@given(st.text(max_size=40) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_gives_a_leaf_or_a_clear_error(text):
    try:
        leaf = parse_leaf(text, CATALOGUE)
    except optiwall.InputError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert all(1 <= layer.thickness_mm <= 1500 and layer.sheets for layer in leaf)
        assert len(parse_leaf(format_leaf(leaf, CATALOGUE), CATALOGUE)) == len(leaf)
