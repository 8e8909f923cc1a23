"""A method's predictions beside measurements: of each wall, and of the steps between walls."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from optiwall.arrays import Floats, Indices, Mask
from optiwall.assessment.prediction import predict_batch
from optiwall.lab.measured_walls import (
    MEASURED_RATINGS,
    MeasuredWalls,
    accuracy_of,
    as_measured,
    spectrum_rms,
)
from optiwall.models.method import Accuracy, Method
from optiwall.models.registry import NO_METHOD, assign, explain_refusal
from optiwall.models.steps import FILL, GAP, LAYERS, SPACING
from optiwall.options.declaration import USUAL_CONFIDENCE
from optiwall.results import Result, internal, json_value, public_fields
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import any_flag
from optiwall.walls.columns import CORE_COLUMNS, OF_FILL

FULL_SHARE = 0.75  # a cavity this full counts as full, and its fill may grow with the gap
LEAST_CHANGE = 1.05  # 600 and 610 mm are one spacing
# Two walls are a pair only if they agree in these, which no step changes.
_STEPPED = ("gap_mm", "stud_depth_mm", "stud_spacing_mm", "height_m", *OF_FILL)
_CORE = (*(name for name in CORE_COLUMNS if name not in _STEPPED), "middle_mm")


@dataclass(frozen=True)
class Steps:
    """How well one change to a wall is predicted, over the pairs of walls that show it.

    Attributes
    ----------
    pairs : int
        The number of pairs.
    measured, predicted : float
        The mean gain on going to the larger value, in rating points.
    mae : float
        The mean absolute error of the gain, in rating points.
    bias : float
        The mean error, in rating points. It is positive if the gain is overstated.
    """

    pairs: int
    measured: float
    predicted: float
    mae: float
    bias: float


def _features(data: MeasuredWalls) -> pd.DataFrame:
    walls = data.walls
    names = (*_CORE, "height_m", "gap_mm", "stud_depth_mm", "stud_spacing_mm", "fill_mm")
    columns = {name: walls.column(name) for name in names}
    for side, leaves in zip("ab", (walls.leaf_a, walls.leaf_b), strict=True):
        leaf = walls.leaves[leaves]
        sheets = np.maximum(leaf["sheets"], 1)
        columns |= {
            f"sheets_{side}": leaf["sheets"],
            f"mass_{side}": leaf["mass"].round(2),
            f"sheet_mass_{side}": (leaf["mass"] / sheets).round(),
            f"sheet_stiffness_{side}": (leaf["stiffness"] / sheets).round(3),
        }
    is_full = columns["fill_mm"] > FULL_SHARE * columns["gap_mm"]
    return pd.DataFrame(columns).assign(
        publisher=data.publishers,
        judged_by=data.judged_by,
        fill=walls.column("flow_resistivity"),
        fill_or_full=np.where(is_full, -1, columns["fill_mm"]),
        sheets=columns["sheets_a"] + columns["sheets_b"],
    )[~walls.is_lined & ~walls.is_single]


def _neighbours(features: pd.DataFrame, varied: str, *free: str) -> tuple[Indices, Indices]:
    """Walls that are next to each other in `varied`, and alike in all else but `free`."""
    alike = features.drop(columns=[varied, *free])
    group = pd.util.hash_pandas_object(alike, index=False).to_numpy()
    values, rows = features[varied].to_numpy(), features.index.to_numpy()
    order = np.lexsort([values, group])
    lower, upper = order[:-1], order[1:]
    is_pair = (group[lower] == group[upper]) & (values[upper] > LEAST_CHANGE * values[lower])
    return rows[lower[is_pair]], rows[upper[is_pair]]


def pairs(data: MeasuredWalls) -> dict[str, tuple[Indices, Indices]]:
    """For each change, the walls before and after it. Both are always of one publisher."""
    features = _features(data)
    emptier, fuller = _neighbours(features, "fill_mm", "fill", "fill_or_full")
    fill = data.walls.column("flow_resistivity")
    same_fill = (fill[emptier] == fill[fuller]) | (fill[emptier] == 0)
    return {
        GAP: _neighbours(features, "gap_mm", "stud_depth_mm", "fill_mm"),
        SPACING: _neighbours(features, "stud_spacing_mm"),
        FILL: (emptier[same_fill], fuller[same_fill]),
        LAYERS: _neighbours(features, "sheets", "sheets_a", "sheets_b", "mass_a", "mass_b"),
    }


def steps_of(data: MeasuredWalls, measured: Floats, predicted: Floats) -> dict[str, Steps]:
    """The measured and predicted steps, for each change that some pair of walls shows."""
    found = {}
    for name, (before, after) in pairs(data).items():
        if len(before):
            theirs, ours = (values[after] - values[before] for values in (measured, predicted))
            means = (each.mean() for each in (theirs, ours, abs(ours - theirs), ours - theirs))
            found[name] = Steps(len(before), *(round(float(mean), 4) for mean in means))
    return found


@dataclass(frozen=True)
class Agreement:
    """Predicted and measured ratings, for the walls that have both."""

    measured_walls: MeasuredWalls
    methods: list[str]
    compared: list[str]  # "Rw", "STC", "RA", or such as "Rw against STC"
    predicted: Floats
    measured: Floats
    spectra: Floats
    margins: Floats
    margins_by_rating: Floats  # a column for each of MAIN_RATINGS
    can_be_safe: Mask
    in_range: list[bool]
    skipped: dict[str, str] = field(default_factory=dict)  # by id: why

    @property
    def errors(self) -> Floats:
        return (self.predicted - self.measured).round(2)

    @property
    def rms(self) -> Floats:
        return spectrum_rms(self.spectra, self.measured_walls.spectra)

    def accuracy(self, basis: str = "") -> Accuracy:
        return accuracy_of(self.errors, basis, len(set(self.measured_walls.publishers)))

    def accuracy_over_publishers(self, basis: str = "") -> Accuracy:
        """The accuracy when each publisher has the same weight, however many walls it has."""
        _, publisher, counts = np.unique(
            self.measured_walls.publishers, return_inverse=True, return_counts=True
        )
        return accuracy_of(self.errors, basis, len(counts), 1 / counts[publisher])

    @property
    def coverage(self) -> tuple[float | None, float | None]:
        """Of the walls that have a margin: the share overrated by no more than it, and its mean."""
        if not (has_one := ~np.isnan(self.margins)).any():
            return None, None
        covered, margins = (self.errors <= self.margins)[has_one], self.margins[has_one]
        return round(float(covered.mean()), 4), round(float(margins.mean()), 1)

    def by_group(self, groups: Sequence[str]) -> dict[str, Accuracy]:
        walls = pd.DataFrame({"error": self.errors, "publisher": self.measured_walls.publishers})
        return {
            str(name): accuracy_of(group["error"].to_numpy(), "", group["publisher"].nunique())
            for name, group in walls.groupby(np.array(groups), sort=False)
        }


def covered_walls(
    data: MeasuredWalls,
    methods: Sequence[Method],
    own_reason: Callable[[int], str] = lambda row: "",
) -> tuple[MeasuredWalls, dict[str, str]]:
    """The walls that have a rating and a method, and why each of the others is left out."""
    unrated, uncovered = np.isnan(data.rating), assign(data.walls, methods) == NO_METHOD
    skipped: dict[str, str] = {}
    reasons: dict[str, str] = {}  # by family, since finding a reason takes a millisecond
    for row in np.flatnonzero(unrated | uncovered).tolist():
        if unrated[row]:
            reason = "it has no measured Rw, STC, RA or full spectrum. Add one."
        elif own_reason(row):
            reason = own_reason(row)
        elif len(skipped) < 1000 or data.families[row] not in reasons:
            reason = reasons[data.families[row]] = explain_refusal(data.walls, row, methods)
        else:
            reason = reasons[data.families[row]]
        name = data.ids[row]
        skipped[f"{name} (wall {row + 1})" if name in skipped else name] = reason
    if len(skipped) == len(data):
        name, reason = next(iter(skipped.items()))
        code = Say.MISSING if unrated[0] else Say.NOT_MODELLED
        raise InputError(f"none of the walls can be used. Wall {name}: {reason}", code, "walls")
    return data.take(~(unrated | uncovered)), skipped


def validate_methods(
    data: MeasuredWalls, methods: Sequence[Method], confidence: float = USUAL_CONFIDENCE
) -> Agreement:
    """Predictions of the measured walls, beside what was measured.

    Each wall is judged by Rw if it has one, else by STC, and else by RA, which is Rw + C.
    """
    data, skipped = covered_walls(data, methods)
    result = predict_batch(data.walls, methods, confidence=confidence)
    predicted = np.array([result.ratings["Rw"], result.ratings["STC"], result.ratings["Rw"]])
    predicted[2] += result.ratings["C"]
    measured, wall = np.array([data.rw, data.stc, data.ra]), np.arange(len(data))
    in_both = ~np.isnan(predicted + measured)
    shared, first_shared = in_both.any(axis=0), in_both.argmax(axis=0)
    given = np.where(shared, first_shared, np.isnan(predicted).argmin(axis=0))
    taken = np.where(shared, first_shared, data.judged_by)
    names = MEASURED_RATINGS
    compared = [
        names[ours] if ours == theirs else f"{names[ours]} against {names[theirs]}"
        for ours, theirs in zip(given.tolist(), taken.tolist(), strict=True)
    ]
    in_range = np.ones(len(data), dtype=bool)
    for position, method in enumerate(methods):
        in_range &= (result.chosen != position) | ~any_flag(
            method.out_of_range(data.walls), len(data)
        )
    return Agreement(
        measured_walls=data,
        methods=[result.method(wall).name for wall in range(len(data))],
        compared=compared,
        predicted=predicted[given, wall],
        measured=measured[taken, wall],
        spectra=as_measured(result.spectra, data.in_octaves),
        margins=result.margin_db,
        margins_by_rating=np.column_stack([*result.margins_db().values()]),
        can_be_safe=result.can_be_safe,
        in_range=in_range.tolist(),
        skipped=skipped,
    )


@dataclass(frozen=True, repr=False)
class Validation(Result, report="validate"):
    """Predicted ratings against measured ones: what `validate` returns.

    An error is the predicted rating less the measured one. `to_frame` gives each wall's.

    Attributes
    ----------
    n : int
        The number of walls compared.
    mae, bias : float
        The mean absolute error and the mean error, in rating points.
    within_3 : float
        The fraction of the walls whose error is 3 points or less.
    margin_db : float or None
        The one margin that would cover 9 in 10 of these walls. None for fewer than 9 walls.
    covered : float or None
        Of the walls that have a margin, the fraction overrated by no more than it.
    mean_margin_db : float or None
        The mean of those margins.
    by_framing, by_method, by_publisher : dict of str to Accuracy
        The errors of each group of walls.
    steps : dict of str to Steps
        The errors between walls that differ in one thing.
    skipped : dict of str to str
        The walls that were left out, each with the reason.
    notes : list of Note
        Warnings, and how the table was read.

    Examples
    --------
    >>> import optiwall
    >>> optiwall.validate([{"leaf_a": "200 concrete", "Rw": 58}]).n
    1
    """

    n: int
    mae: float
    bias: float
    within_3: float
    margin_db: float | None
    covered: float | None
    mean_margin_db: float | None
    by_framing: dict[str, Accuracy]
    by_method: dict[str, Accuracy]
    by_publisher: dict[str, Accuracy]
    steps: dict[str, Steps]
    skipped: dict[str, str]
    notes: list[Note]
    agreement: Agreement = internal()
    methods: tuple[Method, ...] = internal()

    @classmethod
    def of(
        cls, agreement: Agreement, methods: tuple[Method, ...], notes: list[Note]
    ) -> "Validation":
        overall, walls = agreement.accuracy(), agreement.measured_walls
        if unlike := sorted(set(agreement.compared) - set(MEASURED_RATINGS)):
            text = f"Some rows compare {unlike[0]}, two ratings that can differ by a few points."
            notes = [*notes, Note(text, Say.DOUBTFUL, "walls")]
        covered, mean_margin_db = agreement.coverage
        return cls(
            n=overall.n,
            mae=overall.mae,
            bias=overall.bias,
            within_3=overall.within_3,
            margin_db=overall.margin_db,
            covered=covered,
            mean_margin_db=mean_margin_db,
            by_framing=agreement.by_group(walls.framings),
            by_method=agreement.by_group(agreement.methods),
            by_publisher=agreement.by_group(walls.publishers) if any(walls.publishers) else {},
            steps=steps_of(walls, agreement.measured, agreement.predicted),
            skipped=agreement.skipped,
            notes=notes,
            agreement=agreement,
            methods=tuple(method for method in methods if method.name in agreement.methods),
        )

    def to_frame(self) -> pd.DataFrame:
        """One row a wall."""
        found, walls = self.agreement, self.agreement.measured_walls
        return pd.DataFrame(
            {
                "id": walls.ids,
                "family": walls.families,
                "method": found.methods,
                "rating": found.compared,
                "measured": found.measured,
                "predicted": found.predicted,
                "error": found.errors,
                "spectrum_rms": found.rms.round(2),
                "in_range": found.in_range,
                "publisher": walls.publishers,
                "margin_db": found.margins,
                "can_be_safe": found.can_be_safe,
            }
        )

    def to_dict(self) -> dict[str, Any]:
        shown = public_fields(self)
        return json_value(shown | {"rows": self.to_frame().to_dict("records")})
