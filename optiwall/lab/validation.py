"""A method's predictions beside measurements."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from optiwall.arrays import Floats
from optiwall.errors import InputError
from optiwall.json_values import json_value
from optiwall.lab.measured_walls import MeasuredWalls, accuracy_of, spectrum_rms
from optiwall.models.method import Accuracy, Method
from optiwall.models.prediction import predict_batch
from optiwall.models.registry import NO_METHOD, assign, explain_refusal
from optiwall.walls.batch import any_flag


@dataclass(frozen=True)
class Agreement:
    """Predicted and measured ratings, for the walls that have both."""

    measured_walls: MeasuredWalls
    methods: list[str]
    compared: list[str]  # "Rw", "STC", or such as "Rw against STC"
    predicted: Floats
    measured: Floats
    spectra: Floats
    in_range: list[bool]
    skipped: dict[str, str] = field(default_factory=dict)  # by id: why

    @property
    def errors(self) -> Floats:
        return (self.predicted - self.measured).round(2)

    @property
    def rms(self) -> Floats:
        return spectrum_rms(self.spectra, self.measured_walls.spectra)

    def accuracy(self, basis: str = "") -> Accuracy:
        return accuracy_of(self.errors, basis)

    def by_group(self, groups: Sequence[str]) -> dict[str, Accuracy]:
        labels = np.array(groups)
        return {
            name: accuracy_of(self.errors[labels == name], "") for name in dict.fromkeys(groups)
        }


def covered_walls(
    data: MeasuredWalls, methods: Sequence[Method]
) -> tuple[MeasuredWalls, dict[str, str]]:
    """The walls that have a rating and a method, and why each of the others is left out."""
    unrated, uncovered = np.isnan(data.rating), assign(data.walls, methods) == NO_METHOD
    skipped: dict[str, str] = {}
    reasons: dict[str, str] = {}  # by family, since finding a reason takes a millisecond
    for row in np.flatnonzero(unrated | uncovered).tolist():
        if unrated[row]:
            reason = "it has no measured Rw, STC or full spectrum. Add one."
        elif len(skipped) < 1000 or data.families[row] not in reasons:
            reason = reasons[data.families[row]] = explain_refusal(data.walls, row, methods)
        else:
            reason = reasons[data.families[row]]
        name = data.ids[row]
        skipped[f"{name} (wall {row + 1})" if name in skipped else name] = reason
    if len(skipped) == len(data):
        name, reason = next(iter(skipped.items()))
        raise InputError(f"none of the walls can be used. Wall {name}: {reason}")
    return data.take(~(unrated | uncovered)), skipped


def validate_methods(data: MeasuredWalls, methods: Sequence[Method]) -> Agreement:
    """Each wall is judged by Rw if it has one, and else by STC."""
    data, skipped = covered_walls(data, methods)
    result = predict_batch(data.walls, methods)
    has_rw, has_stc = (~np.isnan(result.ratings[name]) for name in ("Rw", "STC"))
    measured_stc = data.by_stc | (~has_rw & ~np.isnan(data.stc))
    predicted_stc = np.where(measured_stc, has_stc, ~has_rw)
    names = ("Rw", "STC")
    compared = [
        names[given] if given == taken else f"{names[given]} against {names[taken]}"
        for given, taken in zip(predicted_stc.tolist(), measured_stc.tolist(), strict=True)
    ]
    in_range = np.ones(len(data), dtype=bool)
    for position, method in enumerate(methods):
        in_range &= (result.chosen != position) | ~any_flag(
            method.out_of_range(data.walls), len(data)
        )
    return Agreement(
        data,
        [result.method(wall).name for wall in range(len(data))],
        compared,
        np.where(predicted_stc, result.ratings["STC"], result.ratings["Rw"]),
        np.where(measured_stc, data.stc, data.rw),
        result.spectra,
        in_range.tolist(),
        skipped,
    )


@dataclass(frozen=True)
class Validation:
    """Errors are predicted less measured, in rating points. `within_3` is a fraction."""

    n: int
    mae: float
    bias: float
    within_3: float
    margin_db: float | None
    by_framing: dict[str, Accuracy]
    by_method: dict[str, Accuracy]
    skipped: dict[str, str]
    notes: list[str]
    _agreement: Agreement = field(repr=False)
    _methods: tuple[Method, ...] = field(repr=False)

    @classmethod
    def of(
        cls, agreement: Agreement, methods: tuple[Method, ...], notes: list[str]
    ) -> "Validation":
        overall = agreement.accuracy()
        if unlike := sorted({name for name in agreement.compared if " " in name}):
            notes = [
                *notes,
                f"Some rows compare {unlike[0]}, two ratings that can differ by a few points.",
            ]
        return cls(
            overall.n,
            overall.mae,
            overall.bias,
            overall.within_3,
            overall.margin_db,
            agreement.by_group(agreement.measured_walls.framings),
            agreement.by_group(agreement.methods),
            agreement.skipped,
            notes,
            agreement,
            tuple(method for method in methods if method.name in agreement.methods),
        )

    def to_frame(self) -> pd.DataFrame:
        """One row a wall."""
        found, walls = self._agreement, self._agreement.measured_walls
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
            }
        )

    def to_dict(self) -> dict[str, Any]:
        shown = {name: value for name, value in vars(self).items() if name[0] != "_"}
        return json_value(shown | {"rows": self.to_frame().to_dict("records")})
