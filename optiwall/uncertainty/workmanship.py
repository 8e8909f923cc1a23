"""The spread of a rating when a wall is built a little differently from its drawing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from optiwall.arrays import Floats
from optiwall.building.in_rooms import MODEL_SD_DB
from optiwall.models.columns import NUMBER_COLUMNS
from optiwall.results import json_value
from optiwall.text.errors import InputError, unknown
from optiwall.text.quantities import parse_quantity
from optiwall.uncertainty.lining_columns import is_laminate
from optiwall.uncertainty.model_error import known_error
from optiwall.uncertainty.output import Output
from optiwall.uncertainty.variation import Variation
from optiwall.walls.batch import WallBatch
from optiwall.walls.framings import STUD_ROWS
from optiwall.walls.leaves import NO_LEAF

BUILDS = 10_000
ASSUMED_TOLERANCES = {"mass": "5%", "gap_mm": "3", "stud_spacing_mm": "10", "fill_mm": "10%"}
_SYNONYMS = {"board_mass": "mass", "gap": "gap_mm", "spacing": "stud_spacing_mm", "fill": "fill_mm"}
PERCENTILES = (5, 50, 95)
_CAVITIES = ("", "lining_a_", "lining_b_")
_LOGISTIC_SCALE = np.sqrt(3) / np.pi  # for an SD of 1


@dataclass(frozen=True)
class Workmanship:
    """Chances are of the whole rating reaching the target; the percentiles are unrounded.

    They are None for a wall that is never safe. `unused` names the tolerances for parts that the
    wall does not have.
    """

    tolerances: dict[str, str]
    assumed: list[str]
    target: float
    percentiles: dict[int, float]
    chance: float | None
    percentiles_with_model_error: dict[int, float] | None
    chance_with_model_error: float | None
    ratings: Floats = field(repr=False)
    ratings_with_model_error: Floats | None = field(repr=False)
    unused: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return json_value({k: v for k, v in vars(self).items() if not k.startswith("ratings")})


class _Builds:
    """Sizes as they are built. Each tolerance bounds a triangular distribution."""

    def __init__(self, given: Mapping[str, Any], generator: np.random.Generator) -> None:
        self.named: dict[str, str] = {}
        for spelt, value in given.items():
            name = _SYNONYMS.get(spelt, spelt)
            if name not in ASSUMED_TOLERANCES:
                raise unknown("tolerance", name, ASSUMED_TOLERANCES)
            self.named[name] = str(value).removesuffix(".0")
            self._half_width(name, 0.0)  # refused even if the wall has no such part
        self.tolerances, self.generator = ASSUMED_TOLERANCES | self.named, generator
        self.used: set[str] = set()
        self._delivery = generator.triangular(-1, 0, 1, BUILDS)  # all layers come from one

    def _half_width(self, name: str, nominal: float) -> float:
        text = (ASSUMED_TOLERANCES | self.named)[name].strip().lstrip("±")
        try:
            if text.endswith("%"):
                width = parse_quantity(text[:-1]) / 100 * nominal
            else:
                width = parse_quantity(text, "kg/m2" if name == "mass" else "mm")
        except InputError as error:
            raise InputError(f"tolerance {name}: {error}") from None
        if name in self.named and not (width >= 0 and (width <= nominal / 2 or not nominal)):
            most = f"half of {nominal:g}" if nominal else "half of the size"
            raise InputError(f"tolerance {name}: give a value from 0 to {most}, or 0 to 50%.")
        return min(width, nominal / 2)

    def of(self, name: str, nominal: float) -> Floats:
        self.used.add(name)
        draws = self._delivery if name == "mass" else self.generator.triangular(-1, 0, 1, BUILDS)
        return nominal + self._half_width(name, nominal) * draws


def _masses(wall: WallBatch, builds: _Builds) -> dict[str, Floats]:
    """The densities vary, since a mass would count as weighed and replace the method's own.

    A material in several leaves varies by the tolerance of the heaviest.
    """
    linings = wall.linings["leaf"][[wall.lining_a[0], wall.lining_b[0]]]
    leaves = {*linings, wall.column("middle")[0], wall.leaf_a[0], wall.leaf_b[0]} - {NO_LEAF}
    values, masses = {}, wall.leaves["mass"]
    for leaf in sorted(leaves, key=lambda leaf: masses[leaf]):
        share = builds.of("mass", masses[leaf]) / masses[leaf]
        for layer in wall.stacks.leaf(leaf):
            material = wall.catalogue.products[layer.product]
            values[f"{material.name}.density_kg_m3"] = material.density_kg_m3 * share
    weighed = {name: mass for name, mass in wall.row(0).items() if name.startswith("mass_")}
    return values | {name: builds.of("mass", mass) for name, mass in weighed.items()}


def _sizes(wall: WallBatch, builds: _Builds) -> dict[str, Floats]:
    """A fill thicker than its gap is squeezed, and a laminate is as deep as its fill."""
    row, values = wall.row(0), {}
    for cavity in _CAVITIES:
        gap, fill = f"{cavity}gap_mm", f"{cavity}fill_mm"
        if cavity and is_laminate(row, cavity.rstrip("_")):
            values[fill] = builds.of("fill_mm", row[fill])
            values[gap] = values[fill] + (row[gap] - row[fill])
        elif row.get(gap):
            least = min(row[gap], NUMBER_COLUMNS["gap_mm"].low)
            values[gap] = np.maximum(builds.of("gap_mm", row[gap]), least)
            if row[fill]:
                values[fill] = np.minimum(builds.of("fill_mm", row[fill]), values[gap])
    if row["stud_spacing_mm"]:
        values["stud_spacing_mm"] = builds.of("stud_spacing_mm", row["stud_spacing_mm"])
    if row["gap_mm"] and STUD_ROWS[wall.column("framing")[0]] == 1:
        values["stud_depth_mm"] = row["stud_depth_mm"] + values["gap_mm"] - row["gap_mm"]
    return {
        name: np.clip(sizes, NUMBER_COLUMNS[name].low, NUMBER_COLUMNS[name].high)
        for name, sizes in values.items()
    }


def _percentiles(sample: Floats) -> dict[int, float]:
    return dict(zip(PERCENTILES, np.percentile(sample, PERCENTILES).round(2).tolist(), strict=True))


def workmanship(
    wall: WallBatch, output: Output, target: float, given: Mapping[str, Any], seed: int
) -> Workmanship:
    generator = np.random.default_rng(seed)
    builds = _Builds(given, generator)
    values = _masses(wall, builds) | _sizes(wall, builds)
    walls = Variation(wall.row(0), wall.catalogue, ()).walls(values)
    ratings, whole = (output.of(walls, continuous)[:, 0] for continuous in (True, False))

    with_error = chance = chance_with_error = None
    ((bias, sd),) = output.each(wall, lambda m, one: np.column_stack(known_error(m, one)))
    if not np.isnan(sd):
        of_wall, of_flanks = generator.logistic(0, _LOGISTIC_SCALE, (2, BUILDS))
        errors = (bias + sd * of_wall) * output.reach(wall)
        with_error = ratings - errors - MODEL_SD_DB * of_flanks * bool(output.rooms)
    if output.can_be_safe(wall)[0]:
        chance = float((whole >= target).mean())
        chance_with_error = float(output.pass_chance(walls, target).mean())
    return Workmanship(
        builds.tolerances,
        [name for name in builds.tolerances if name not in builds.named],
        target,
        _percentiles(ratings),
        chance,
        None if with_error is None else _percentiles(with_error),
        chance_with_error,
        ratings,
        with_error,
        [name for name in builds.tolerances if name not in builds.used],
    )
