"""The spread of a rating when a wall is built a little differently from its drawing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from optiwall.arrays import Floats
from optiwall.errors import InputError, unknown
from optiwall.json_values import json_value
from optiwall.models.method import Method
from optiwall.uncertainty.response import respond
from optiwall.uncertainty.variation import Variation
from optiwall.walls.batch import WallBatch
from optiwall.walls.quantities import parse_quantity

BUILDS = 10_000
ASSUMED_TOLERANCES = {"mass": "5%", "gap_mm": "3", "stud_spacing_mm": "10", "fill_mm": "10%"}
_SYNONYMS = {"board_mass": "mass", "gap": "gap_mm", "spacing": "stud_spacing_mm", "fill": "fill_mm"}
PERCENTILES = (5, 50, 95)


@dataclass(frozen=True)
class Workmanship:
    """Chances are of the whole rating reaching the target; the percentiles are unrounded."""

    tolerances: dict[str, str]
    assumed: list[str]
    target: float
    percentiles: dict[int, float]
    chance: float
    percentiles_with_model_error: dict[int, float] | None
    chance_with_model_error: float | None
    ratings: Floats = field(repr=False)
    ratings_with_model_error: Floats | None = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return json_value({k: v for k, v in vars(self).items() if not k.startswith("ratings")})


def _half_width(name: str, tolerance: str, nominal: float) -> float:
    text = tolerance.strip().lstrip("±")
    try:
        if text.endswith("%"):
            width = parse_quantity(text[:-1]) / 100 * nominal
        else:
            width = parse_quantity(text, "kg/m2" if name == "mass" else "mm")
    except InputError as error:
        raise InputError(f"tolerance {name}: {error}") from None
    if not (width >= 0 and (width <= nominal / 2 or not nominal)):
        raise InputError(
            f"tolerance {name}: give a value from 0 to half of {nominal:g}, or 0 to 50%."
        )
    return width if nominal else 0.0


def workmanship(
    wall: WallBatch,
    method: Method,
    output: str,
    target: float,
    given: Mapping[str, Any],
    seed: int,
) -> Workmanship:
    """Each tolerance bounds a triangular distribution. A fill thicker than the gap is squeezed."""
    named = {
        _SYNONYMS.get(name, name): str(value).removesuffix(".0") for name, value in given.items()
    }
    for name in named.keys() - ASSUMED_TOLERANCES.keys():
        raise unknown("tolerance", name, ASSUMED_TOLERANCES)
    tolerances, row = ASSUMED_TOLERANCES | named, wall.row(0)
    generator = np.random.default_rng(seed)
    draws = dict(
        zip(tolerances, generator.triangular(-1, 0, 1, (len(tolerances), BUILDS)), strict=True)
    )

    values = {}
    for side, (mass,) in zip("ab", wall.leaf_column("mass"), strict=True):
        if mass:  # both leaves come from one delivery
            width = _half_width("mass", tolerances["mass"], mass)
            values[f"mass_{side}_kg_m2"] = mass + width * draws["mass"]
    for name in ("gap_mm", "stud_spacing_mm", "fill_mm"):
        width = _half_width(name, tolerances[name], row[name] or 0)
        if row[name]:
            values[name] = row[name] + width * draws[name]
    if "fill_mm" in values:
        values["fill_mm"] = np.minimum(values["fill_mm"], values["gap_mm"])
    builds = Variation(row, wall.catalogue, (), studs_follow_gap=True).walls(values)
    ratings, whole = (respond(method, builds, output, smooth)[:, 0] for smooth in (True, False))

    def percentiles(sample: Floats) -> dict[int, float]:
        return dict(
            zip(PERCENTILES, np.percentile(sample, PERCENTILES).round(2).tolist(), strict=True)
        )

    with_error = chance_with_error = None
    if method.accuracy and not np.isnan(method.margin(wall)[0]):
        errors = generator.normal(method.accuracy.bias, method.accuracy.sd, BUILDS)
        with_error = ratings - errors
        # The errors were measured between whole ratings, so they apply to the whole rating.
        chance_with_error = float((np.floor(whole - errors + 0.5) >= target).mean())
    return Workmanship(
        tolerances,
        [name for name in tolerances if name not in named],
        target,
        percentiles(ratings),
        float((whole >= target).mean()),
        None if with_error is None else percentiles(with_error),
        chance_with_error,
        ratings,
        with_error,
    )
