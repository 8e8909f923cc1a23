import pytest
from examples import STEEL, WOOD

import optiwall
from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.walls.catalogue import builtin_catalogue

pytestmark = pytest.mark.usefixtures("one_method")

EMPTY = STEEL | {"stud_spacing_mm": 417, "leaf_a": "12.5 gypsum", "fill": "none", "fill_mm": 0}
AMERICAN = WOOD | {"leaf_a": "15.9 gypsum-x", "leaf_b": "15.9 gypsum-x", "stud_spacing_mm": 406.4}
BRICK = {"leaf_a": "115 brick"}
DABBED = BRICK | {"lining_a": "12.5 gypsum", "lining_a_fixing": "bonded", "lining_a_gap_mm": 10}
CAVITY = BRICK | {"leaf_b": "100 aac", "gap_mm": 50, "ties": "rigid"}


def changes(wall, **options):
    return {c.kind: c for c in optiwall.sensitivity(wall, samples=16, **options).changes}


@pytest.mark.parametrize(
    ("wall", "kinds"),
    [
        (EMPTY, {"deeper studs", "wider spacing", "fill", "board", "channels", "lining", "frame"}),
        (BRICK | {"mass_a_kg_m2": 190}, {"thicker leaf", "plaster", "free-standing lining"}),
        (DABBED, {"lining battens", "lining free-standing", "lining board"}),
        (CAVITY, {"deeper gap", "fill", "ties", "edges", "denser leaf"}),
    ],
)
def test_each_change_is_what_predict_gives_and_they_are_ranked_by_value(wall, kinds):
    found = changes(wall)
    assert kinds <= found.keys()
    predicted = optiwall.predict([wall, *(change.wall for change in found.values())])
    ratings = optiwall.rate(predicted.R, continuous=True).Rw
    assert [c.gain_db for c in found.values()] == pytest.approx(ratings[1:] - ratings[0])
    assert [c.cost_added for c in found.values()] == pytest.approx(
        predicted.cost[1:] - predicted.cost[0]
    )
    assert all(c.low < c.gain_db < c.high for c in found.values())
    prices = [
        max(c.cost_added, 0) / c.gain_db for c in found.values() if c.in_range and c.gain_db > 0.05
    ]
    assert prices == sorted(prices)


def test_wider_spacing_saves_the_studs_that_it_leaves_out():
    change = changes(EMPTY)["wider spacing"]
    assert change.cost_added == pytest.approx((2.2 + 2.6) * (1 / 0.625 - 1 / 0.417))
    assert (change.db_per_cost, change.thickness_added_mm) == (None, 0)


@pytest.mark.parametrize("name", MARKET_NAMES)
def test_only_the_markets_own_sizes_are_added(name):
    market, product = load_market(name), builtin_catalogue().product
    found = changes(EMPTY, market=name)
    fill, board = found["fill"].wall, found["free-standing lining"].wall["lining_a"].split()
    assert found["deeper studs"].wall["stud_depth_mm"] in market.sizes(product("steel", "stud"))
    assert fill["fill_mm"] in market.sizes(product(fill["fill"], "fill"))
    assert float(board[0]) in market.sizes(product(board[1], "board"))


@pytest.mark.parametrize(
    ("wall", "output", "market"),
    [
        (STEEL, "Rw", "europe"),
        (STEEL, "STC", "europe"),
        (AMERICAN, "Rw", "north-america"),
        (WOOD, "Rw", "uk"),
        (STEEL | {"stud_depth_mm": 81}, "Rw", "europe"),
        (STEEL | {"stud_depth_mm": 81}, "OITC", "north-america"),
    ],
)
def test_the_market_is_the_walls_own_or_else_the_ratings(wall, output, market):
    assert optiwall.sensitivity(wall, output=output, samples=16).market == market


def test_a_users_prices_and_sizes_count(write):
    prices = write("prices.toml", '[fill.cellulose]\nlabour = 0\nprices = { "70" = 0.5 }')
    change = changes(EMPTY, catalogue=prices)["fill"]
    assert (change.wall["fill"], change.wall["fill_mm"], change.cost_added) == (
        "cellulose",
        70,
        pytest.approx(0.5),
    )


@pytest.mark.parametrize("limit", [{"leaf_b": "9.5 gypsum"}, {"stud_depth_mm": 50, "height_m": 4}])
def test_spacing_that_the_boards_or_the_height_forbid_is_not_offered(limit):
    assert "wider spacing" not in changes(EMPTY | limit)


def test_a_change_that_the_method_cannot_describe_is_left_out():
    found = changes(WOOD, method="liu")
    assert "wider spacing" in found
    assert not {"channels", "frame", "lining"} & found.keys()


def test_a_target_gives_each_change_its_chance():
    rating = int(optiwall.predict(EMPTY).Rw[0])
    found = changes(EMPTY, target=rating + 3)
    assert 0 < found["deeper studs"].pass_chance < found["fill"].pass_chance <= 1
    assert "never-safe" in [note.code for note in found["frame"].warnings]
    assert found["frame"].pass_chance is None
