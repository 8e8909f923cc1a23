"""A whole sensitivity study of one wall."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from optiwall.acoustics.bands import BANDS
from optiwall.errors import InputError
from optiwall.json_values import json_value
from optiwall.models.method import Method
from optiwall.models.prediction import Predicted
from optiwall.models.registry import builtin_methods, refusal
from optiwall.uncertainty import sweeps
from optiwall.uncertainty.factors import Factor, check_factors, usual_factors
from optiwall.uncertainty.indices import (
    FIRST_SAMPLE,
    NOT_MODELLED,
    USUAL_CAP,
    USUAL_TOLERANCE,
    Analysis,
    Index,
    Interaction,
    sobol_indices,
)
from optiwall.uncertainty.morris import morris_screening
from optiwall.uncertainty.response import COST, Response, respond
from optiwall.uncertainty.variation import Variation
from optiwall.uncertainty.workmanship import Workmanship, workmanship

MOST_FACTORS_FOR_SOBOL = 12


@dataclass(frozen=True)
class Settings:
    output: str | None = None
    target: float | None = None
    tolerances: Mapping[str, Any] = field(default_factory=dict)
    samples: int | None = None
    precision: float = USUAL_TOLERANCE
    max_samples: int = USUAL_CAP
    morris: bool | None = None
    seed: int = 1


@dataclass(frozen=True)
class SensitivityResult:
    """How much each factor matters to one wall. `value` is its own unrounded output."""

    wall: dict[str, Any]
    method: str
    output: str
    value: float
    target: float | None
    factors: dict[str, str]
    technique: str
    samples: int
    converged: bool | None
    indices: list[Index]
    second_order: list[Interaction]
    bands: dict[str, dict[str, dict[int, float]]]  # S1 or ST, then the factor, then the band
    curves: list[sweeps.Curve]
    contour: sweeps.Map | None
    steps: list[sweeps.Step]
    workmanship: Workmanship | None
    by_method: dict[str, list[Index] | str]  # text where a method cannot give indices
    currency: str
    seed: int
    notes: list[str]
    warnings: list[str]
    _predicted: Predicted = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        return json_value(
            {name: value for name, value in vars(self).items() if name != "_predicted"}
        )

    def to_frame(self) -> pd.DataFrame:
        """One row a factor."""
        frame = pd.DataFrame(vars(index) for index in self.indices)
        return frame.dropna(axis="columns", how="all")


def _analyse(response: Response, settings: Settings, samples: int | None) -> Analysis:
    names = [factor.name for factor in response.variation.factors]
    if settings.morris or (settings.morris is None and len(names) > MOST_FACTORS_FOR_SOBOL):
        levels = {factor.name: len(factor.levels) for factor in response.variation.factors}
        return morris_screening(response, levels, settings.seed, settings.samples)
    return sobol_indices(
        response, names, settings.seed, samples, settings.precision, settings.max_samples
    )


def _under(
    method: Method, variation: Variation, output: str, settings: Settings, warnings: list[str]
) -> list[Index] | str:
    if output not in method.gives:
        return f"gives no {output}"
    response = Response(variation, method, output)
    try:
        sample = response(
            np.random.default_rng(settings.seed).random((256, len(variation.factors)))
        )
    except InputError:
        return "cannot describe all these walls"
    if np.ptp(sample, axis=0).max() < 1e-9:
        return [Index(factor.name, NOT_MODELLED) for factor in variation.factors]
    try:
        indices = _analyse(response, settings, FIRST_SAMPLE).indices
    except InputError:
        return f"{output} is constant"
    if outside := max(response.outside.values(), default=0):
        warnings.append(
            f"In the comparison, {outside:.0%} or more of the samples are outside the validity"
            f" range of {method.name}."
        )
    return indices


def _by_band(analysis: Analysis) -> dict[str, dict[str, dict[int, float]]]:
    tables = analysis.further
    return {
        order: {
            index.factor: dict(zip(BANDS, row.tolist(), strict=True))
            for index, row in zip(analysis.indices, table, strict=True)
        }
        for order, table in tables.items()
        if table is not None and table.size
    }


def study_wall(
    predicted: Predicted, factors: Sequence[Factor], settings: Settings
) -> SensitivityResult:
    """`predicted` holds the one wall, and the method for it."""
    wall, method = predicted.walls, predicted.method(0)
    output = settings.output or method.gives[0]
    if output not in (COST, *method.gives):
        raise InputError(
            f"{method.name} gives {method.gives[0]} alone, not {output}. Ask for that."
        )
    factors = factors or usual_factors(wall, method)
    check_factors(factors)
    variation = Variation.about(wall.row(0), wall.catalogue, factors)
    response = Response(variation, method, output)
    analysis = _analyse(response, settings, settings.samples)

    warnings = [*predicted.warnings(0), *response.warnings()]
    widest = analysis.widest_interval
    converged = None if widest is None else widest <= settings.precision
    if converged is False:
        warnings.append(
            f"At {analysis.samples:,} samples the widest interval is ±{widest:.3f}, not within"
            f" ±{settings.precision:g}. More samples would narrow it."
        )
    by_method: dict[str, list[Index] | str] = {method.name: analysis.indices}
    target, built = settings.target, None
    if output != COST:
        for other in builtin_methods():
            if other is not method and not refusal(wall, 0, other):
                by_method[other.name] = _under(other, variation, output, settings, warnings)
        if target is None:
            target = float(np.floor(respond(method, wall, output, continuous=False)[0, 0]))
        built = workmanship(wall, method, output, target, settings.tolerances, settings.seed)

    return SensitivityResult(
        wall=wall.row(0),
        method=method.name,
        output=output,
        value=float(respond(method, wall, output)[0, 0]),
        target=target,
        factors={factor.name: str(factor) for factor in factors},
        technique=analysis.technique,
        samples=analysis.samples,
        converged=converged,
        indices=analysis.indices,
        second_order=analysis.interactions,
        bands=_by_band(analysis),
        curves=sweeps.curves(variation, method, output),
        contour=sweeps.contour_map(variation, method, output),
        steps=sweeps.practical_steps(variation, method, output),
        workmanship=built,
        by_method=by_method,
        currency=wall.catalogue.currency,
        seed=settings.seed,
        notes=variation.notes,
        warnings=warnings,
        _predicted=predicted,
    )
