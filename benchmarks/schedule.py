"""A synthetic schedule of 500 rows, with 30 distinct requirements."""

import numpy as np
import pandas as pd

ROWS, REQUIREMENTS = 500, 30


def synthetic_schedule() -> pd.DataFrame:
    generator, distinct = np.random.default_rng(1), set[tuple[float, ...]]()
    levels = (range(38, 64, 2), (0, 30, 60, 90, 120), (2.7, 3.0, 3.3, 3.6, 4.2, 5.0), (0, 0, 300))
    while len(distinct) < REQUIREMENTS:
        distinct.add(tuple(float(generator.choice(each)) for each in levels))
    asked = np.array(sorted(distinct))[np.arange(ROWS) % REQUIREMENTS]
    table = pd.DataFrame(asked, columns=["Rw", "fire", "height_m", "max_thickness_mm"])
    table["max_thickness_mm"] = table["max_thickness_mm"].replace(0, np.nan)
    return table.assign(
        id=[f"W{row + 1}" for row in range(ROWS)], area_m2=generator.uniform(5, 60, ROWS).round(1)
    )
