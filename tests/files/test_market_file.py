"""Markets: the built-in ones hang together, and a user can add one."""

import json
import pickle
from dataclasses import asdict

import numpy as np
import pytest

from optiwall.files.catalogue_file import read_catalogue
from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.text.errors import InputError
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.framings import FRAMINGS

CATALOGUE = builtin_catalogue()
FRANCE = """
stud_spacings_mm = [400, "0.6 m"]
row_clearance_mm = "2 cm"
[height]
deflection_limit = 500
[board.plasterboard]
sizes_mm = [12.5]
size_names = ["BA13"]
[stud.steel]
sizes_mm = [48, 70, 90]
"""


@pytest.mark.parametrize("name", MARKET_NAMES)
def test_a_market_stocks_whole_walls(name):
    market = load_market(name)

    def sizes(product, kind):
        return market.sizes(CATALOGUE.product(product, kind))

    for framing in FRAMINGS[:-1]:
        assert set(sizes(framing.stud, "stud")) <= set(sizes(framing.track, "track"))
    plates, timber = sizes("wood", "track"), sizes("wood", "stud")
    assert not timber or any(25 <= plate - timber[0] <= 55 for plate in plates)
    assert max(sizes("glass-wool", "fill")) >= 175
    assert 50 * max(sizes("gypsum", "board")) >= max(market.stud_spacings_mm)
    assert sizes("batten", "stud") and sizes("plaster", "plaster") == [market.plaster_mm]
    for row in market.stock:
        product = CATALOGUE.product(row.product, row.kind)
        assert row.source != "yours" and all(map(product.supplies, market.sizes(product)))
    assert pickle.loads(pickle.dumps(market)) == market
    assert json.loads(json.dumps(asdict(market)))["name"] == name


def test_built_in_prices_rise_with_size():
    for product in CATALOGUE.products:
        assert (np.diff([product.prices[size] for size in product.sizes]) >= 0).all(), product.name


def test_a_size_that_the_user_prices_joins_the_market(write):
    text = '[board.gypsum]\nprices = { "12.7" = 3 }\n[board.osb]\nprices = { "22" = 9 }'
    own, europe = read_catalogue(write("own.toml", text)), load_market("Europe")
    found = [europe.sizes(own.product(name, "board")) for name in ("gypsum", "osb", "glass")]
    assert found == [[12.5, 12.7, 15], [22], []]


def test_a_size_between_priced_ones_follows_the_users_prices(write):
    own = read_catalogue(write("own.toml", '[stud.wood]\nprices = { "63" = 10, "89" = 36 }'))
    assert own.product("wood", "stud").prices[80] == 27


def test_a_user_adds_a_market(write):
    france = load_market(write("france.toml", FRANCE))
    assert (france.name, france.channel_spacings_mm) == ("france", (400, 600))
    assert france.sizes(CATALOGUE.product("steel", "stud")) == [48, 70, 90]
    assert france.stock_of(CATALOGUE.product("gypsum", "board")).size_name(12.5) == "BA13"
    assert france.row_clearance_mm == 20
    assert (france.height.deflection_limit, france.height.load_pa) == (500, 240)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("plasterboard", "gypsm", "Did you mean 'gypsum'"),
        ('["BA13"]', '["BA13", "BA15"]', "one value for each"),
        ('size_names = ["BA13"]', "pack_m2 = [3]", "means nothing for a board"),
        ("= 500", "= 0.002", "height.deflection_limit: 0.002 is not possible"),
        ('"0.6 m"', "0.6", "stud_spacings_mm"),
    ],
)
def test_a_bad_market_is_refused(write, old, new, words):
    with pytest.raises(InputError, match=words):
        load_market(write("france.toml", FRANCE.replace(old, new)))


def test_an_unknown_market_is_refused():
    with pytest.raises(InputError, match="Did you mean 'europe'"):
        load_market("eruope")


@pytest.mark.parametrize("name", ["us.csv", "us.toml"])
def test_a_markets_stock_is_listed_and_exported(cli, name):
    assert "wood plate 2x4, 2x6, 2x8" in cli("catalogue", "--market", "north-america").text
    rows = cli("catalogue", "--market", "north-america", "--save", name, "--json").json["products"]
    assert {row["size_mm"] for row in rows if row["kind"] == "board"} == {12.7, 15.9}
    read_back = read_catalogue(name)
    assert not read_back.notes and not any(product.own_sizes for product in read_back.products)
