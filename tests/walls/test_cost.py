"""Cost, against sums worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from examples import BLOCKS, STEEL, WOOD
from wall_batches import EVERY_CONSTRUCTION, batch

import optiwall
from optiwall.files.catalogue_file import read_catalogue
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.cost import bill_of_materials, spending, wall_costs

BOARD, JOINTS = 3.4 + 5.0, 0.8 + 4.0
LEAVES = 3 * BOARD + 2 * JOINTS  # of STEEL and of WOOD
STEEL_ROW = (2.2 + 2.6) / 0.6 + 2 / 2.5 * (2.0 + 2.5)
STEEL_WALL = LEAVES + STEEL_ROW + (2.8 + 2.0)
BRICK = {"leaf_a": "115 brick"}
BRICK_WALL = 38 + 45
BLOCK_WALL = (18 + 26) + (2.4 + 10) + BRICK_WALL
LINED = BRICK | {"lining_a": "12.5 gypsum"}
LINED_WALL = BRICK_WALL + BOARD + JOINTS

SUMS = {
    "staggered studs stand on plates as wide as the frame": (
        WOOD | {"framing": "wood-staggered"},
        LEAVES + 2 / 0.4 * (2.7 + 3.0) + 2 / 2.5 * (4.3 + 2.5) + (4.0 + 2.0),
    ),
    "channels do not widen staggered plates": (
        WOOD | {"framing": "wood-staggered", "channels": 2, "channel_spacing_mm": 500},
        LEAVES + 5 * 5.7 + 0.8 * 6.8 + 6.0 + 2 / 0.5 * (1.4 + 1.6),
    ),
    "double timber has plates for each row": (
        WOOD | {"framing": "wood-double"},
        LEAVES + 5 * 5.7 + 1.6 * (2.7 + 2.5) + 6.0,
    ),
    "acoustic studs stand in plain track": (
        STEEL | {"framing": "steel-acoustic"},
        STEEL_WALL + (4.0 - 2.2) / 0.6,
    ),
    "a higher wall has less track": (STEEL | {"height_m": 4}, STEEL_WALL - (0.8 - 0.5) * 4.5),
    "braces": (STEEL | {"framing": "steel-braced"}, STEEL_WALL + STEEL_ROW + (0.6 + 2.0)),
    "a middle leaf is not jointed": (
        STEEL | {"framing": "steel-double", "leaf_middle": "2x15 gypsum"},
        STEEL_WALL + STEEL_ROW + 2 * (4.6 + 5.0),
    ),
    "panels on their mat": (
        STEEL | {"fill_mm": 40, "panel": "10 gypsum-fibre", "panel_layer_mm": 20},
        LEAVES + STEEL_ROW + (2.0 + 2.0) + (8.6 + 7.0) + (3.6 + 2.0),
    ),
    "masonry is not jointed": (BLOCKS, BLOCK_WALL),
    "flexible ties": (BLOCKS | {"ties": "flexible"}, BLOCK_WALL + 0.8 + 1.0),
    "rigid ties": (BLOCKS | {"ties": "rigid"}, BLOCK_WALL + 0.6 + 1.0),
    "strips go round one leaf": (
        BLOCKS | {"edges": "elastic", "width_m": 5, "height_m": 3},
        BLOCK_WALL + 16 / 15 * (2.0 + 1.5),
    ),
    "parted floors cost the wall nothing": (BLOCKS | {"edges": "parted"}, BLOCK_WALL),
    "a bonded lining": (LINED, LINED_WALL + 2.0 + 1.5),
    "a lining on battens": (
        LINED | {"lining_a_fixing": "battens", "lining_a_gap_mm": 50, "lining_a_fill_mm": 40},
        LINED_WALL + (1.7 + 2.5) / 0.6 + (2.0 + 2.0),
    ),
    "a lining on channels": (LINED | {"lining_a_fixing": "channels"}, LINED_WALL + 3.0 / 0.6),
    "channels on battens": (
        LINED | {"lining_a_fixing": "channels", "lining_a_gap_mm": 38},
        LINED_WALL + (3.0 + 0.9 + 2.5) / 0.6,
    ),
    "unlike linings, one free-standing": (
        LINED
        | {"lining_b": "2x12.5 gypsum", "lining_b_fixing": "free-standing", "height_m": 3.2}
        | {"lining_b_gap_mm": 85},
        LINED_WALL + 3.5 + 2 * BOARD + JOINTS + 4.8 / 0.6 + 2 / 3.2 * (2.0 + 2.5),
    ),
    "between sizes": ({"leaf_a": "135 concrete"}, 27 + 70),
    "above the sizes": ({"leaf_a": "300 concrete"}, 60 + 70),
    "below the sizes": ({"leaf_a": "50 concrete"}, 10 + 70),
}


def billed(walls, wall=0):
    return sum(line.material + line.labour for line in bill_of_materials(walls, wall))


@pytest.mark.parametrize(("wall", "cost"), SUMS.values(), ids=SUMS)
def test_each_part_costs_its_sum(wall, cost):
    walls = batch(wall)
    assert (wall_costs(walls)[0], billed(walls)) == pytest.approx((cost, cost))


def test_walls_cost_the_same_in_a_batch():
    walls, costs = zip(*SUMS.values(), strict=True)
    assert wall_costs(batch(*walls)) == pytest.approx(costs)


def test_the_floor_under_a_wall_and_its_lining_is_paid_for():
    dear_floor = replace(builtin_catalogue(), floor_price=2000)
    walls = batch(STEEL, LINED | {"height_m": 4}, catalogue=dear_floor)
    costs = [STEEL_WALL + 2000 * 0.1125 / 2.5, LINED_WALL + 3.5 + 2000 * 0.1275 / 4]
    assert wall_costs(walls) == pytest.approx(costs)
    assert [billed(walls, 0), billed(walls, 1)] == pytest.approx(costs)


def test_a_leaf_known_only_by_its_weight_has_no_cost():
    walls = batch({"mass_a_kg_m2": 10, "mass_b_kg_m2": 10, "gap_mm": 89, "stud_spacing_mm": 400})
    assert np.isnan(wall_costs(walls)[0])


def test_mirrored_walls_cost_exactly_the_same():
    first, second = "9.5 gypsum + 15.9 gypsum-x + 11 osb", "11 osb + 9.5 gypsum + 15.9 gypsum-x"
    costs = wall_costs(batch(*(STEEL | {"leaf_a": leaf} for leaf in (first, second))))
    assert costs[0] == costs[1] == round(STEEL_WALL - 2 * BOARD + 8.0 + 11.7 + 12.0, 6)


def test_a_bill_parts_material_from_labour():
    lines = bill_of_materials(batch(STEEL), 0)
    assert [(line.part, line.size_mm, line.unit) for line in lines] == [
        ("side a", 12.5, "m²"), ("side a", None, "m²"), ("studs", 75, "m"), ("tracks", 75, "m"),
        ("fill", 60, "m²"), ("side b", 12.5, "m²"), ("side b", None, "m²"),
    ]  # fmt: skip
    assert (lines[0].quantity, lines[0].material, lines[0].labour) == (2, 6.8, 10)


@pytest.mark.parametrize(
    ("entry", "thickness", "illustrative"),
    [
        ('labour = 1\nprices = { "120" = 9, "150" = 10 }', 135, False),
        ('labour = 1\nprices = { "120" = 9 }', 135, True),
        ('labour = 1\nprices = { "150" = 9 }', 135, True),
        ('prices = { "120" = 9 }', 120, True),
    ],
)
def test_a_line_is_illustrative_if_any_figure_behind_it_is(write, entry, thickness, illustrative):
    own = read_catalogue(write("own.toml", f"[masonry.concrete]\n{entry}"))
    (line,) = bill_of_materials(batch({"leaf_a": f"{thickness} concrete"}, catalogue=own), 0)
    assert line.illustrative == illustrative


def test_spending_is_the_cost_by_product():
    walls = batch(STEEL, *EVERY_CONSTRUCTION)
    spent, at = spending(walls), walls.catalogue.position
    assert sum(spent.values()) == pytest.approx(wall_costs(walls))
    assert spent[at("gypsum", "board")][0] == pytest.approx(3 * BOARD)
    assert spent[at("steel", "stud")][0] == pytest.approx(8)
    assert at("glass", "board") not in spent


def test_hundreds_of_products_each_keep_their_price(write):
    rows = "".join(f"masonry,block{n},100,{n},7,1800,10\n" for n in range(300))
    own = write("own.csv", f"kind,name,size_mm,price,labour,density_kg_m3,modulus_gpa\n{rows}")
    order = np.random.default_rng(1).integers(300, size=500)
    found = optiwall.predict({"leaf_a": [f"100 block{n}" for n in order]}, catalogue=own)
    assert found.cost.tolist() == (order + 7).tolist()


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
