"""The search keeps to one market's stock, and to the wall's height."""

import pytest

import optiwall
from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.takeoff import wall_items


@pytest.mark.parametrize("name", MARKET_NAMES)
def test_no_wall_mixes_markets(name):
    market, products = load_market(name), builtin_catalogue().products
    result = optiwall.optimise(target=55, market=name)
    assert result.market == name
    for design in [result.safe, *result.front, *filter(None, result.by_framing.values())]:
        assert design.wall["stud_spacing_mm"] in (None, *market.stud_spacings_mm)
        for _, (position,), (size,), (quantity,) in wall_items(design.work):
            if (
                position >= 0
                and quantity
                and products[position].kind in ("board", "stud", "track", "fill", "masonry")
            ):
                assert size in market.sizes(products[position]), design.wall


@pytest.mark.parametrize(
    ("target", "market"),
    [("Rw=45", "europe"), ("STC=45", "north-america"), ("OITC=30", "north-america")],
)
def test_the_target_chooses_the_market_and_it_is_said(cli, target, market):
    assert (
        f"in the market {market}" in cli("optimise", "--target", target, "--framing", "steel").text
    )


@pytest.mark.parametrize(
    "wall",
    [
        {"stud_depth_mm": 89},
        {"stud_depth_mm": "3.5 in", "fill_mm": "3.5 in"},
        {"gap_mm": 89, "framing": "wood"},
        {"framing": "steel-loadbearing"},
        {"framing": "steel", "fill": "polyester"},
        {"framing": "steel", "leaf_a": "15.9 gypsum-x"},
    ],
)
def test_what_the_user_names_is_allowed_in_any_market(wall):
    best = optiwall.optimise(target=35, wall=wall, market="europe").best
    assert {
        name: 89 if value == "3.5 in" else value for name, value in wall.items()
    }.items() <= best.wall.items()


def test_a_size_that_the_user_prices_is_searched(write):
    cheap = write(
        "p.toml", 'stud.steel.prices = { "92" = 0.01 }\ntrack.steel.prices = { "92" = 0.01 }'
    )
    best = optiwall.optimise(target=35, wall={"framing": "steel"}, catalogue=cheap).best
    assert best.wall["stud_depth_mm"] == 92


def test_a_high_wall_gets_deeper_studs_and_height_is_named_when_it_binds(cli):
    arguments = ["optimise", "--target", 35, "--framing", "steel", "--height-m", "16 ft", "--json"]
    assert cli(*arguments).json["safe"]["max_height_m"] >= 4.87
    slender = cli(*arguments, "--stud-depth-mm", 50)
    assert slender.status == 1
    assert "What binds is the height of 4.8768 m" in slender.json["binding_limits"][0]
    assert (
        cli(*arguments, "--stud-depth-mm", 50, "--load-pa", 50, "--deflection-limit", 120).status
        == 0
    )


def test_predict_warns_of_a_wall_that_is_too_high():
    low, high = optiwall.predict({"leaf_a": "100 aac", "height_m": [3.0, 3.1]}).to_dict()
    assert low["max_height_m"] == 3  # thirty thicknesses
    assert [any("too high" in text for text in row["warnings"]) for row in (low, high)] == [
        False,
        True,
    ]
    assert (
        optiwall.predict({"leaf_a": "100 aac"}, slenderness=36).to_dict()[0]["max_height_m"] == 3.6
    )


def test_waste_is_added_to_the_order_list_alone(cli):
    arguments = ["optimise", "--target", 40, "--framing", "steel", "--width-m", 12, "--json"]
    net, gross = cli(*arguments).json, cli(*arguments, "--waste", "50%").json
    assert (net["waste"], gross["waste"], net["safe"]) == (0, 0.5, gross["safe"])
    assert all(
        more["quantity"] > less["quantity"]
        for less, more in zip(net["order"], gross["order"], strict=True)
    )
    assert "such as 10% or 0.1" in cli(*arguments, "--waste", 80).error


def test_carbon_is_not_minimised_over_a_product_with_no_factor(cli, write):
    board = '[board.gypsum-new]\ndensity_kg_m3 = 800\nmodulus_gpa = 2\nprices = { "12.5" = 1 }'
    arguments = ["optimise", "--target", 40, "--catalogue", write("p.toml", board)]
    assert "not known for gypsum-new" in cli(*arguments, "--minimise", "carbon").error
    assert "Did you mean 'carbon'" in cli(*arguments, "--minimise", "carbn").error


@pytest.mark.parametrize(("market", "clearance"), [("europe", 5), ("north-america", 25)])
def test_two_rows_stand_as_far_apart_as_the_market_builds_them(market, clearance):
    wall = optiwall.optimise(target=50, wall={"framing": "steel-double"}, market=market).best.wall
    assert wall["gap_mm"] == 2 * wall["stud_depth_mm"] + clearance


def test_a_hall_is_searched_and_its_height_alone_decides():
    hall = {"width_m": 20, "height_m": 6}
    assert optiwall.optimise(target=45, wall=hall).safe.max_height_m >= 6
    too_high = optiwall.optimise(target=45, wall=hall | {"framing": "steel", "height_m": 8})
    assert "What binds is the height of 8 m" in too_high.binding_limits[0]


def test_bare_masonry_that_falls_short_is_sent_to_a_lining_that_works(cli):
    arguments = ["optimise", "--target", 55, "--leaf-a", "115 brick"]
    advice = cli(*arguments).text.partition("as with ")[2].partition(".")[0]
    assert cli(*arguments, *advice.split(), "--json").json["best"]["Rw"] >= 55
