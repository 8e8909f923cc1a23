"""The user's tested systems, held against what a search asks for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from optiwall.acoustics.ratings import as_printed
from optiwall.arrays import Floats, Indices
from optiwall.assessment.assessment import Assessment
from optiwall.lab.measured_walls import MeasuredWalls
from optiwall.models.registry import NO_METHOD, assign, by_method, candidates
from optiwall.results import json_value, public_fields
from optiwall.search.design import Design
from optiwall.search.request import Search
from optiwall.text.errors import quoted, some_of
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import LABORATORY_HEIGHT_M, LABORATORY_WIDTH_M, WallRow
from optiwall.walls.cost import wall_costs
from optiwall.walls.descriptions import describe
from optiwall.walls.height import max_height_m
from optiwall.walls.wall_table import given_or

FAR_ABOVE_DB = 5  # about twice the methods' mean error


@dataclass(frozen=True)
class System:
    """A tested system from the user's table.

    Attributes
    ----------
    id, source : str
    wall : dict
        A row of a wall table.
    description : str
    cost : float or None
        Of 1 m²: its listed price, or else its materials and labour from the catalogue.
    currency : str
    price_is_listed : bool
    saving : float or None
        How much less 1 m² of the predicted wall costs.
    Rw : float or None
        As listed, in dB. `ratings` holds all that are listed.
    ratings, achieved : dict of float
        The wall's own, and what they give for each target with the rooms and the openings.
    fire_minutes : int or None
        As listed.
    max_height_m : float or None
        As listed, or else by the height screen.
    thickness_mm : float
    """

    id: str
    source: str
    wall: WallRow
    description: str
    cost: float | None
    currency: str
    price_is_listed: bool
    saving: float | None
    ratings: dict[str, float]
    achieved: dict[str, float]
    fire_minutes: int | None
    max_height_m: float | None
    thickness_mm: float

    @property
    def Rw(self) -> float | None:
        return self.ratings.get("Rw")

    def to_dict(self) -> dict[str, Any]:
        shown = public_fields(self)
        return json_value(shown | {"Rw": None} | shown.pop("ratings"))


def _traits(walls: WallBatch) -> Floats:
    """Scaled so that a step of 1 in any of them is worth a few decibels."""
    side_a, side_b = walls.leaf_column("mass")
    gap = walls.column("gap_mm")
    return np.column_stack(
        [
            3 * np.log1p(np.maximum(side_a, side_b)),
            3 * np.log1p(np.minimum(side_a, side_b)),
            2 * np.log(gap + 20),
            walls.column("fill_mm") / np.maximum(gap, 1) + (walls.column("fill_mm") > 0),
            walls.column("stud_spacing_mm") / 400,
            walls.column("channels"),
            np.add(walls.lining_a > 0, walls.lining_b > 0, dtype=float),
        ]
    )


@dataclass(frozen=True)
class Systems:
    """NaN marks what the table does not give."""

    measured: MeasuredWalls
    fire_minutes: Floats
    max_height_m: Floats
    price: Floats
    currency: str
    sources: list[str]

    def _ids(self, rows: Indices) -> str:
        return some_of([quoted(self.measured.ids[row]) for row in rows], 5)

    def cheapest(self, search: Search, beside: Design | None) -> System | None:
        """The one that meets all that the search asks, by its listed ratings, fire and height."""
        walls, options = self.measured.walls, search.options
        for name, usual in (("width_m", LABORATORY_WIDTH_M), ("height_m", LABORATORY_HEIGHT_M)):
            size = beside.work.column(name)[0] if beside else search.numbers(name, [usual])[0]
            walls = walls.with_size(name, size)
        highest = given_or(self.max_height_m, max_height_m(walls, search.height_rule))
        limits = search.limits(search.screens(walls, walls))
        limits["height_m"] = walls.column("height_m") <= highest + 1e-9
        limits["fire"] = np.nan_to_num(self.fire_minutes) >= search.fire_minutes
        if options.only_priced:
            limits["only_priced"] |= ~np.isnan(self.price)
        cost, methods = given_or(self.price, wall_costs(walls)), candidates(None)
        chosen = assign(walls, methods)
        chosen[~np.logical_and.reduce([*limits.values()])] = NO_METHOD
        listed, passing = self.measured.ratings, {}
        for method, rows, group in by_method(walls, methods, chosen):
            rated = {name: listed[name][rows] for name in search.wall_ratings}
            conditions = replace(search.conditions, tested=None, is_published=True)
            assessed = Assessment.of(method, group, conditions, search.targets, rated)
            meets = assessed.shortfall(search.least_predictions) <= 0
            for at in np.flatnonzero(meets & assessed.is_safe(search.targets)):
                passing[int(rows[at])] = {name: assessed.value(name)[at] for name in search.targets}
        if not passing:
            return None
        row = min(passing, key=lambda row: (np.nan_to_num(cost[row], nan=np.inf), row))
        is_comparable = beside and self.currency == search.catalogue.currency
        return System(
            id=self.measured.ids[row],
            source=self.sources[row],
            wall=walls.row(row),
            description=describe(walls, row, search.market),
            cost=json_value(cost[row]),
            currency=self.currency,
            price_is_listed=not np.isnan(self.price[row]),
            saving=json_value(round(cost[row] - beside.cost, 6))
            if beside and is_comparable
            else None,
            ratings={n: float(each[row]) for n, each in listed.items() if not np.isnan(each[row])},
            achieved={name: round(float(value), 2) for name, value in passing[row].items()},
            fire_minutes=json_value(self.fire_minutes[row]),
            max_height_m=json_value(highest[row]),
            thickness_mm=round(float(walls.thickness_mm[row]), 6),
        )

    def nearest(self, design: Design) -> str:
        """The id of the system whose build-up is most like a predicted wall's."""
        walls, wall = self.measured.walls, design.predicted.walls
        distance = np.abs(_traits(walls) - _traits(wall)).sum(axis=1)
        distance += 2 * (walls.column("framing") != wall.column("framing"))
        return self.measured.ids[int(distance.argmin())]

    def notes(self, searches: list[Search]) -> Iterator[Note]:
        """On listed ratings that are hard to believe, and on what the table lacks."""
        walls, methods = self.measured.walls, candidates(None)
        chosen = assign(walls, methods)
        for name in dict.fromkeys(name for search in searches for name in search.wall_ratings):
            listed, predicted = self.measured.ratings[name], np.full(len(walls), np.nan)
            for method, rows, group in by_method(walls, methods, chosen):
                predicted[rows] = method.rate(group, [name])[0]
            far = [
                f"{quoted(self.measured.ids[row])} ({listed[row]:g} against {predicted[row]:g})"
                for row in np.flatnonzero(listed - predicted > FAR_ABOVE_DB)
            ]
            if far:
                yield Note(
                    f"The listed {as_printed(name)} is far above the prediction for"
                    f" {some_of(far, 5)}. Check the row against its test report.",
                    Say.DOUBTFUL,
                    "systems",
                )
            if len(rows := np.flatnonzero(np.isnan(listed))):
                text = f"No {as_printed(name)} is listed for {self._ids(rows)}, so none is met."
                yield Note(text, Say.UNUSED, "systems")
        needs_fire = any(search.fire_minutes for search in searches)
        lacks = {
            "No method describes {}, so they are left out.": chosen == NO_METHOD,
            "No fire class is listed for {}, so none is met.": np.isnan(self.fire_minutes)
            & needs_fire,
            "No height is listed for {}, so the height screen is used.": np.isnan(
                self.max_height_m
            ),
            "No price is listed for {}, so they are priced from the catalogue.": np.isnan(
                self.price
            ),
        }
        for text, is_lacking in lacks.items():
            if is_lacking.any():
                ids = self._ids(np.flatnonzero(is_lacking))
                yield Note(text.format(ids), Say.ASSUMED, "systems")
