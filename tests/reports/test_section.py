import pytest
from examples import STEEL
from matplotlib.patches import Rectangle

import optiwall
from optiwall.files.tables.columns import read_table
from optiwall.files.wall_tables import read_walls
from optiwall.reports.figures.section import section_figure
from optiwall.walls.catalogue import builtin_catalogue

BLOCK = {"leaf_a": "190 hollow-concrete"}
CAVITY = {"leaf_a": "100 brick", "leaf_b": "100 clt", "gap_mm": 75}
TWIN = STEEL | {"stud_depth_mm": 50, "gap_mm": 150, "fill_mm": 50}


def lined(side, fixing, gap_mm, fill_mm=0):
    parts = {"": "12.5 gypsum", "_fixing": fixing, "_gap_mm": gap_mm, "_fill_mm": fill_mm}
    return {f"lining_{side}{part}": value for part, value in parts.items()}


@pytest.mark.parametrize(
    ("wall", "in_order"),
    [
        (BLOCK | lined("a", "bonded", 10), ["lining a", "dabs", "hollow"]),
        (BLOCK | lined("b", "free-standing", 60, 50), ["hollow", "wool", "studs", "lining b"]),
        (BLOCK | lined("a", "channels", 50), ["lining a", "channels", "battens", "hollow"]),
        (CAVITY | {"ties": "flexible"}, ["brick", "flexible ties", "rigid edges", "timber"]),
        (CAVITY | {"edges": "elastic"}, ["brick", "cavity", "elastic edges", "timber"]),
        (TWIN | {"framing": "steel-braced"}, ["a: ", "braces", "two rows", "b: "]),
        (TWIN | {"framing": "steel-double", "leaf_middle": "15 osb"}, ["a: ", "middle", "b: "]),
    ],
)
def test_a_section_names_its_parts_from_side_a_and_is_as_thick_as_the_wall(wall, in_order):
    walls = read_walls([read_table(wall)], builtin_catalogue()).walls
    (axes,) = section_figure("section", "A wall", walls, 0).drawing.axes
    labels = " | ".join(" ".join(text.get_text().split()) for text in axes.texts)
    places = [labels.index(words) for words in in_order]
    assert places == sorted(places)
    boxes = [patch.get_bbox() for patch in axes.patches if isinstance(patch, Rectangle)]
    assert min(box.y0 for box in boxes) == pytest.approx(0)
    thickness_mm = optiwall.predict(wall).to_dict()[0]["thickness_mm"]
    assert max(box.y1 for box in boxes) == pytest.approx(thickness_mm)
