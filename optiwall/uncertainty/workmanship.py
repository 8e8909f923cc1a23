"""The spread of a rating when a wall is built a little differently from its drawing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from optiwall.arrays import Floats
from optiwall.assessment.assessment import FLANKING_SD_DB
from optiwall.results import json_value
from optiwall.text.errors import InputError, about, unknown
from optiwall.text.notes import Say
from optiwall.text.quantities import parse_quantity
from optiwall.uncertainty.output import Output
from optiwall.uncertainty.variation import Variation, is_laminate
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import NUMBER_COLUMNS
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
    """How the rating spreads when the wall is built a little differently from its drawing.

    Attributes
    ----------
    tolerances : dict
        The half-width for each size: in mm or kg/m², or in per cent.
    assumed : list of str
        The tolerances that were not given.
    target : float
        The rating that the chances refer to, in dB.
    percentiles, percentiles_with_model_error : dict or None
        The 5th, 50th and 95th percentile of the unrounded rating, in dB: from the tolerances
        alone, and with the model's error too, if that is known.
    chance, chance_with_model_error : float or None
        The chance that the rounded rating reaches the target; None if the wall is never safe.
    ratings, ratings_with_model_error : ndarray or None
        The unrounded rating of each simulated build, in dB.
    unused : list of str
        The tolerances for parts that the wall does not have.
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
                raise unknown("tolerance", name, ASSUMED_TOLERANCES, "tolerances")
            self.named[name] = str(value).removesuffix(".0")
            self._half_width(name, 0.0)  # refused even if the wall has no such part
        self.tolerances, self.generator = ASSUMED_TOLERANCES | self.named, generator
        self.used: set[str] = set()
        self._delivery = generator.triangular(-1, 0, 1, BUILDS)  # all layers come from one

    def _half_width(self, name: str, nominal: float) -> float:
        text = (ASSUMED_TOLERANCES | self.named)[name].strip().lstrip("±")
        with about("tolerances", f"tolerance {name}"):
            if text.endswith("%"):
                width = parse_quantity(text[:-1]) / 100 * nominal
            else:
                width = parse_quantity(text, "kg/m2" if name == "mass" else "mm")
        if name in self.named and not (width >= 0 and (width <= nominal / 2 or not nominal)):
            most = f"half of {nominal:g}" if nominal else "half of the size"
            raise InputError(
                f"tolerance {name}: give a value from 0 to {most}, or 0 to 50%.",
                Say.IMPOSSIBLE,
                "tolerances",
            )
        return min(width, nominal / 2)

    def draw(self, name: str, nominal: float) -> Floats:
        self.used.add(name)
        draws = self._delivery if name == "mass" else self.generator.triangular(-1, 0, 1, BUILDS)
        return nominal + self._half_width(name, nominal) * draws


def _masses(wall: WallBatch, builds: _Builds) -> dict[str, Floats]:
    """The density of each material, and any weighed mass, in each build.

    Densities vary, since a mass would count as weighed and replace the method's own.
    A material in several leaves varies by the tolerance of the heaviest.
    """
    linings = wall.linings["leaf"][[wall.lining_a[0], wall.lining_b[0]]]
    leaves = {*linings, wall.column("middle")[0], wall.leaf_a[0], wall.leaf_b[0]} - {NO_LEAF}
    values, masses = {}, wall.leaves["mass"]
    for leaf in sorted(leaves, key=lambda leaf: masses[leaf]):
        share = builds.draw("mass", masses[leaf]) / masses[leaf]
        for layer in wall.stacks.leaf(leaf):
            material = wall.catalogue.products[layer.product]
            values[f"{material.name}.density_kg_m3"] = material.density_kg_m3 * share
    weighed = {name: mass for name, mass in wall.row(0).items() if name.startswith("mass_")}
    return values | {name: builds.draw("mass", mass) for name, mass in weighed.items()}


def _sizes(wall: WallBatch, builds: _Builds) -> dict[str, Floats]:
    """The sizes in each build. A thick fill is squeezed; a laminate is as deep as its fill."""
    row, values = wall.row(0), {}
    for cavity in _CAVITIES:
        gap, fill = f"{cavity}gap_mm", f"{cavity}fill_mm"
        if cavity and is_laminate(row, cavity.rstrip("_")):
            values[fill] = builds.draw("fill_mm", row[fill])
            values[gap] = values[fill] + (row[gap] - row[fill])
        elif row.get(gap):
            least = min(row[gap], NUMBER_COLUMNS["gap_mm"].low)
            values[gap] = np.maximum(builds.draw("gap_mm", row[gap]), least)
            if row[fill]:
                values[fill] = np.minimum(builds.draw("fill_mm", row[fill]), values[gap])
    if row["stud_spacing_mm"]:
        values["stud_spacing_mm"] = builds.draw("stud_spacing_mm", row["stud_spacing_mm"])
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
    error = output.method_of(wall).rating_error(wall)
    if not np.isnan(error.sd[0]):
        of_wall, of_flanks = generator.logistic(0, _LOGISTIC_SCALE, (2, BUILDS))
        errors = (error.bias + error.sd * of_wall) * output.reach(wall)
        with_error = ratings - errors
        if output.rooms:
            with_error -= FLANKING_SD_DB * of_flanks
    if output.method_of(wall).can_be_safe(wall)[0]:
        chance = float((whole >= target).mean())
        # A build that strays past a range keeps its chance, for the wall as drawn is inside it.
        chances = output.assessed(walls, lambda assessed: assessed.chance(output.name, target))
        chance_with_error = float(chances.mean())
    return Workmanship(
        tolerances=builds.tolerances,
        assumed=[name for name in builds.tolerances if name not in builds.named],
        target=target,
        percentiles=_percentiles(ratings),
        chance=chance,
        percentiles_with_model_error=None if with_error is None else _percentiles(with_error),
        chance_with_model_error=chance_with_error,
        ratings=ratings,
        ratings_with_model_error=with_error,
        unused=[name for name in builds.tolerances if name not in builds.used],
    )
