import pytest
from examples import STEEL, flags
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


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"gap_mm": -5}, ["gap_mm", "negative"]),
        ({"fill_mm": 120}, ["fill_mm", "deeper than the 75 mm cavity", "thinner"]),
        ({"leaf_a": "12.5 gypsm"}, ["leaf_a", "'gypsm'", "Did you mean 'gypsum'"]),
        ({"stud_spacing_mm": 0.6}, ["stud_spacing_mm", "metres", "600"]),
        ({"stud_spacing_mm": 16}, ["16 in"]),
        ({"framing": "steal"}, ["Did you mean 'steel'"]),
        ({"fill": "none"}, ["the fill is none"]),
        ({"channels": 1, "gap_mm": 75}, ["88 mm"]),
        ({"channels": 3}, ["0, 1 or 2"]),
        ({"width_m": 4000}, ["millimetres"]),
        ({"leaf_a": "500x12.5 gypsum"}, ["12 layers"]),
        ({"leaf_a": "0.0125 gypsum"}, ["millimetres"]),
        ({"leaf_a": '2-5/8" gypsum'}, ["one thick layer or several"]),
        ({"leaf_b": "-"}, ["leaf_b", "cavity"]),
    ],
)
def test_an_impossible_wall_gets_one_message(cli, change, words):
    message = cli("predict", *flags(STEEL | change)).error
    assert all(word in message for word in words), message
    assert "problems" not in message


def test_gap_and_stud_depth_give_each_other():
    by_stud = STEEL | {"channels": 1}
    by_gap = by_stud | {"stud_depth_mm": None, "gap_mm": 88}
    first, second = optiwall.predict([by_stud, by_gap]).to_dict()
    assert first | {"id": 0} == second | {"id": 0}
    assert first["thickness_mm"] == 25 + 88 + 12.5
    assert any("400 mm is assumed" in text for text in first["warnings"])


def test_cost_is_the_sum_worked_by_hand():
    wall = STEEL | {
        "framing": "steel-double",
        "channels": 1,
        "channel_spacing_mm": 400,
        "height_m": 3,
    }
    boards, joints = 3 * (3.4 + 5.0), 2 * (0.8 + 4.0)
    studs, tracks = 2 / 0.6 * (2.2 + 2.6), 4 / 3 * (2.0 + 2.5)
    channels, fill = 1 / 0.4 * (1.4 + 1.6), 2.8 + 2.0
    (found,) = optiwall.predict(wall).to_dict(details=True)
    assert found["cost"] == pytest.approx(boards + joints + studs + tracks + channels + fill)
    assert sum(line["material"] + line["labour"] for line in found["bill"]) == pytest.approx(
        found["cost"]
    )
    assert all(line["illustrative"] for line in found["bill"])


OWN_TOML = """
currency = "GBP"
exchange_rate = 0.5
[board.gypsum]
labour = 1
prices = { 12.5 = 10 }
[board.hush]
density_kg_m3 = 1400
modulus_gpa = 3
labour = 2
prices = { "15" = 20 }
"""
OWN_SHEET = """Product;Kind;Thickness (mm);Price (GBP);Labor;density_kg_m3;modulus_gpa;exchange_rate
Plasterboard;;12,5;10,00;1;;;0,5
hush;board;15;20;2;1400;3;
"""


@pytest.mark.parametrize(("name", "text"), [("own.toml", OWN_TOML), ("own.csv", OWN_SHEET)])
def test_a_users_catalogue_overrides_and_adds(write, name, text):
    wall = STEEL | {"leaf_b": "15 hush"}
    (found,) = optiwall.predict(wall, catalogue=write(name, text)).to_dict(details=True)
    the_rest = 2 * 4.8 + (2.2 + 2.6) / 0.6 + 0.8 * 4.5 + 4.8
    assert found["currency"] == "GBP"
    assert found["cost"] == pytest.approx(2 * 11 + 22 + 0.5 * the_rest)
    assert [line["illustrative"] for line in found["bill"][:2]] == [False, True]
    weighed = optiwall.predict(STEEL | {"leaf_b": "15 gypsum", "mass_b_kg_m2": 21}).to_dict()[0]
    assert found["mass_kg_m2"] == weighed["mass_kg_m2"]


def test_a_foreign_currency_with_built_in_prices_is_said(cli, write):
    own = write("own.toml", 'currency = "JPY"\n[board.gypsum]\nprices = { "12.5" = 600 }')
    assert "one for one as JPY" in cli("predict", *flags(STEEL), "--catalogue", own).text


@pytest.mark.parametrize("name", ["all.toml", "all.csv", "all.xlsx"])
def test_an_exported_catalogue_reads_back_whole(cli, name):
    exported = cli("catalogue", "--save", name, "--json").json
    assert cli("catalogue", "--catalogue", name, "--json").json == exported
    assert {product["source"] for product in exported["products"]} == {"illustrative"}
    assert "exists already" in cli("catalogue", "--save", name).error


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("c.toml", '[board.gypsm]\nprices = { "12.5" = 3 }', "Did you mean 'gypsum'"),
        ("c.toml", "[board.gypsum]\nlabor = 3", "Did you mean 'labour'"),
        ("c.toml", '[board.gypsum]\nprices = { "12.5" = -3 }', "price of 0 or more"),
        ("c.toml", "format = 2", "Upgrade optiwall"),
        ("c.csv", "name,size_mm,price\ngypsum,12.5,3\ngypsum,12.5,4\n", "row 3"),
        ("c.csv", "name,size_mm,price,unit\ngypsum,12.5,9,sheet\n", "priced per m²"),
    ],
)
def test_a_bad_catalogue_is_refused(cli, write, name, text, words):
    assert words in cli("catalogue", "--catalogue", write(name, text)).error
