"""Users' catalogues and price lists."""

import re

import pytest
from examples import STEEL, STORED, flags

import optiwall
from optiwall.files.catalogue_file import read_catalogue
from optiwall.walls.catalogue import builtin_catalogue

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


@pytest.mark.parametrize("name", ["exported.toml", "exported.csv"])
def test_an_export_of_the_first_release_changes_nothing(name):
    own = read_catalogue(STORED / "format1" / name)
    assert (own.products, own.notes) == (builtin_catalogue().products, ())


def test_products_added_since_an_export_follow_its_currency(write):
    text = (STORED / "format1" / "exported.toml").read_text("utf-8").replace("EUR", "JPY")
    in_yen = re.sub(
        r'^((?:"?[\d.]+"?|labour) = )(.+)', lambda m: f"{m[1]}{160 * float(m[2])}", text, flags=re.M
    )
    own = read_catalogue(write("yen.toml", in_yen))
    assert own.product("gypsum", "board").prices[12.5] == 544
    assert own.product("clt", "masonry").prices[100] == 160 * 72
    assert "times 160" in own.caveat


def test_an_export_in_another_currency_stays_illustrative(cli, write):
    first = cli(
        "catalogue", "--catalogue", write("own.toml", OWN_TOML), "--save", "a.csv", "--json"
    )
    assert cli("catalogue", "--catalogue", "a.csv", "--json").json == first.json


def test_a_price_typed_in_is_the_users_even_if_it_is_the_built_in_one(write):
    own = read_catalogue(write("own.csv", "name,size_mm,price\ngypsum-x,15.9,6.3"))
    assert own.product("gypsum-x", "board").own_sizes == [15.9]


@pytest.mark.parametrize("name", ["fermacell", "cmu", "clt"])
def test_a_product_given_in_full_keeps_a_name_that_optiwall_has_since_learnt(write, name):
    text = f'[board.{name}]\ndensity_kg_m3 = 900\nmodulus_gpa = 3\nprices = {{ "10" = 9 }}'
    own = read_catalogue(write("own.toml", text))
    found = own.product(name, "board", "masonry")
    assert (found.kind, found.name, found.sizes, found.loss_factor) == ("board", name, [10], 0.01)
    assert own.product("gypsum-fibre", "board").density_kg_m3 == 1150
