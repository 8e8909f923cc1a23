"""An area to build, and its order at the user's own prices."""

import math

import pytest

import optiwall
from optiwall.reports.document import report_of

PRICES = """SKU,Product,Price (£),Unit
PB-1,Gyproc WallBoard 2400 x 1200 x 12.5mm,8.64,sheet
ST-7,Metal C stud 70mm x 3000mm,4.50,length
GW-5,Glass wool 50mm 15.6m2,31.20,roll
"""
WALL = {
    "framing": "steel",
    "stud_depth_mm": 70,
    "stud_spacing_mm": 600,
    "leaf_a": "12.5 gypsum",
    "leaf_b": "12.5 gypsum",
    "fill": "glass-wool",
    "fill_mm": 50,
    "height_m": 2.4,
}


def test_an_area_is_a_quantity_and_leaves_the_physics_alone():
    asked = {"target": {"R'w": 48}, "rooms": "concrete-frame", "wall": {"framing": "steel"}}
    one, many = optiwall.optimise(**asked), optiwall.optimise(**asked, area_m2=140)
    assert many.safe.to_dict() == one.safe.to_dict()
    assert many.total == pytest.approx(140 * one.safe.cost, abs=0.005) and one.total is None
    ordered = sum(line.material + line.labour for line in many.order)
    assert many.total <= ordered <= 1.1 * many.total


def test_a_width_that_is_really_a_quantity_is_pointed_to_the_area(cli):
    asked = "optimise", "--target", 40, "--framing", "steel", "--width-m"
    assert "--area-m2" in cli(*asked, 52).error
    assert "--area-m2" in cli(*asked, 26).text


def test_the_order_has_the_users_names_codes_sizes_and_prices(write):
    asked = {"target": 30, "wall": WALL, "market": "uk", "area_m2": 144}
    result = optiwall.optimise(**asked, catalogue=write("p.csv", PRICES))
    own = {line.code: line for line in result.order if line.own_price}
    counts = {"PB-1": 2 * 60 / 1.2, "ST-7": 60 / 0.6 + 1, "GW-5": math.ceil(144 / 15.6)}
    assert {code: line.quantity for code, line in own.items()} == pytest.approx(counts)
    assert [line.price for line in own.values()] == pytest.approx([8.64, 4.5, 31.2])
    assert own["PB-1"].product.startswith("Gyproc WallBoard 2400 x 1200 x 12.5mm (at least")
    assert (own["PB-1"].each, own["PB-1"].material) == ("1200 × 2400 mm", 864)
    theirs = 144 * (2 * 8.64 / 2.88 + 4.5 / 3 / 0.6 + 2)
    assert f"{result.total - theirs:,.2f}" in (text := " ".join(report_of(result).notes))
    assert "is illustrative euros, not converted" in text


def test_only_priced_keeps_to_the_users_products(write):
    asked = {"target": 44, "market": "uk", "catalogue": write("p.csv", PRICES)}
    dear = write("q.csv", PRICES.replace("8.64", "20"))
    for prices in (asked["catalogue"], dear):
        result = optiwall.optimise(**asked | {"catalogue": prices}, only_priced=True)
        for design in (result.safe, result.best, *result.front):
            assert design.wall["stud_depth_mm"] == 70 and design.wall["fill_mm"] in (0, 50)
            assert {design.wall[side].split("x")[-1] for side in ("leaf_a", "leaf_b")} == {
                "12.5 gypsum"
            }
    free = optiwall.optimise(**asked | {"catalogue": dear})
    assert free.safe.cost < result.safe.cost
    with pytest.raises(optiwall.InputError, match="needs prices of your own"):
        optiwall.optimise(target=44, only_priced=True)
