"""Leaves as people type them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import optiwall
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.leaf_notation import format_leaf, parse_leaf

CATALOGUE = builtin_catalogue()


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2 × 12,5 Gypsum", "2x12.5 gypsum"),
        ("2*12.5mm plasterboard", "2x12.5 gypsum"),
        ("12.5 drywall + 12.5 DRYWALL", "2x12.5 gypsum"),
        ('5/8" Type X', "15.875 gypsum-x"),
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
