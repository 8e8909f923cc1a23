"""A wall with doors and windows in it."""

from collections.abc import Sequence

import numpy as np

from optiwall.arrays import Floats


def combined_rating(
    wall: Floats, total_area: Floats | float, openings: Sequence[tuple[float, float]]
) -> Floats:
    """-10 lg of the area-weighted transmission of a wall and its (area, rating) openings.

    >>> combined_rating(np.array([50.0]), 10, [(1, 30)]).round(1)
    array([39.6])
    """
    wall_area = total_area - sum(area for area, _ in openings)
    through_openings = sum(area * 10 ** (-rating / 10) for area, rating in openings)
    return -10 * np.log10((wall_area * 10 ** (-wall / 10) + through_openings) / total_area)


def wall_rating_needed(
    target: float, total_area: Floats, openings: Sequence[tuple[float, float]]
) -> Floats:
    """The inverse of `combined_rating`. Infinite if the openings alone prevent the target.

    >>> wall_rating_needed(39.6, np.array([10.0]), [(1, 30)]).round()
    array([50.])
    """
    wall_area = total_area - sum(area for area, _ in openings)
    through_openings = sum(area * 10 ** (-rating / 10) for area, rating in openings)
    allowed = np.maximum(total_area * 10 ** (-target / 10) - through_openings, 0)
    with np.errstate(divide="ignore"):
        return -10 * np.log10(allowed / wall_area)
