"""Walls that the tests share. None of them is a measurement."""

import numpy as np
import pandas as pd
import pytest

from tools import reference

ROOT = reference.ROOT
STUDIES = ROOT / "studies"
STORED = ROOT / "tests" / "stored"
CASES = ROOT / "tests" / "cases"
needs_reference = pytest.mark.skipif(not reference.present(), reason=reference.ABSENT)

STEEL = {
    "framing": "steel",
    "stud_depth_mm": 75,
    "stud_spacing_mm": 600,
    "leaf_a": "2x12.5 gypsum",
    "leaf_b": "12.5 gypsum",
    "fill": "glass-wool",
    "fill_mm": 60,
}
WOOD = STEEL | {"framing": "wood", "stud_depth_mm": 89, "stud_spacing_mm": 400, "fill_mm": 89}
BLOCKS = {"gap_mm": 60, "leaf_a": "100 aac + 10 plaster", "leaf_b": "115 brick"}
FRAMINGS = ["wood", "wood-staggered", "wood-double", "steel", "steel-loadbearing", "steel-double"]


def flags(wall):
    return [part for name, value in wall.items() for part in (f"--{name.replace('_', '-')}", value)]


def random_walls(count, seed=0):
    generator = np.random.default_rng(seed)
    framing = generator.choice(FRAMINGS, count)
    channels = generator.choice([0, 0, 1, 2], count)
    is_wide = np.isin(framing, ["wood-staggered", "wood-double", "steel-double"])
    gap = generator.uniform(50, 160, count) + 75 * is_wide + 13 * channels
    boards = ["12.5 gypsum", "15.9 gypsum-x", "12.5 gypsum-dense", "12.5 gypsum-fibre"]
    leaves = [f"{sheets}x{board}" for sheets in (1, 2) for board in boards]
    return pd.DataFrame(
        {
            "framing": framing,
            "gap_mm": gap,
            "stud_spacing_mm": generator.uniform(300, 650, count),
            "channels": channels,
            "channel_spacing_mm": generator.uniform(400, 600, count),
            "leaf_a": generator.choice(leaves, count),
            "leaf_b": generator.choice(leaves, count),
            "fill": generator.choice(["glass-wool", "mineral-wool", "polyester"], count),
            "fill_mm": (gap - 20) * generator.random(count) * (generator.random(count) < 0.75),
        }
    )
