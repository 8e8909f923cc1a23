"""A whole sensitivity study of one wall."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from optiwall.acoustics.bands import BANDS
from optiwall.acoustics.ratings import FIELD_RATINGS, laboratory_rating
from optiwall.arrays import Floats
from optiwall.assessment.assessment import Conditions
from optiwall.assessment.prediction import Predicted
from optiwall.building.one_wall import Building
from optiwall.building.rooms import Rooms
from optiwall.models.method import Method
from optiwall.models.registry import refusal, rivals
from optiwall.options.declaration import USUAL_SEED
from optiwall.options.design import SensitivityOptions
from optiwall.results import Result, internal
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say
from optiwall.uncertainty import sweeps
from optiwall.uncertainty.agreement import Opinion, agreement, range_warnings, serious_dissent
from optiwall.uncertainty.changes import Change, ranked_changes
from optiwall.uncertainty.factors import Factor, check_factors, usual_factors
from optiwall.uncertainty.indices import (
    FIRST_SAMPLE,
    NO_CHANGE,
    NOT_MODELLED,
    Analysis,
    Index,
    Interaction,
    leading_factor,
    morris_screening,
    sobol_indices,
)
from optiwall.uncertainty.model_error import ModelError
from optiwall.uncertainty.output import COST, Output
from optiwall.uncertainty.stocked_changes import Stocked
from optiwall.uncertainty.variation import Variation
from optiwall.uncertainty.workmanship import Workmanship, workmanship
from optiwall.walls.batch import WallBatch, any_flag
from optiwall.walls.columns import WallRow
from optiwall.walls.market import Market

WALLS_A_CHUNK = 65_536
PLAUSIBLE_MODELS = 192
# Evenly spread quantiles settle an interval far sooner than random values do.
_NORMAL = ndtri((np.arange(PLAUSIBLE_MODELS) + 0.5) / PLAUSIBLE_MODELS)
MOST_FACTORS_FOR_SOBOL = 12


def _missed_effects(factor: Factor, unit: Floats, generator: np.random.Generator) -> Floats:
    """Effects that the model may miss, as (models, points), with an SD of 1 from end to end.

    A number's is a slope, and a text's is an offset for each level.
    """
    if factor.is_text:
        offsets = np.transpose([generator.permutation(_NORMAL) for _ in factor.levels]) / np.sqrt(2)
        return offsets[:, factor.level_at(unit)]
    low, high = factor.span
    return np.outer(generator.permutation(_NORMAL), (factor.at(unit) - low) / (high - low))


class Response:
    """A study's output over the unit cube of its factors, as Sobol and Morris sample it.

    It keeps the share of the last samples that lay outside each validity range.
    """

    def __init__(self, variation: Variation, error: ModelError) -> None:
        self.variation, self.error, self.output = variation, error, error.output
        self.outside: dict[Note, float] = {}
        self.outside_any = 0.0

    def __call__(self, unit: Floats) -> Floats:
        parts, self.outside, self.outside_any = [], {}, 0.0
        for start in range(0, len(unit), WALLS_A_CHUNK):
            walls = self.variation.walls_at(unit[start : start + WALLS_A_CHUNK])
            parts.append(self.output.of(walls))
            flags = self.output.out_of_range(walls) if self.output.name != COST else []
            self.outside_any += any_flag(flags, len(walls)).sum() / len(unit)
            for rows, note in flags:
                self.outside[note] = self.outside.get(note, 0) + rows.sum() / len(unit)
        return np.concatenate(parts)

    def _scatter(self, position: int) -> float:
        """The error of one factor's effect from end to end, with the others in the middle."""
        factor, unit = (
            self.variation.factors[position],
            np.full((2, len(self.variation.factors)), 0.5),
        )
        unit[:, position] = 0, 1
        walls, size = self.variation.walls_at(unit), factor.step_size(*factor.at(unit[:, position]))
        return float(self.error.scatter(walls.take([0]), walls.take([1]), size)[0])

    def plausible(self, unit: Floats, is_modelled: Sequence[bool]) -> Iterator[Floats]:
        """The outputs of many models, each as likely as this one to be true. Cost has no error."""
        if self.output.name == COST:
            return
        error, walls = self.error, self.variation.walls_at(unit)
        generator = np.random.default_rng(error.seed)
        missed = np.zeros((PLAUSIBLE_MODELS, len(unit)))
        for position in np.flatnonzero(is_modelled).tolist():
            factor = self.variation.factors[position]
            missed += self._scatter(position) * _missed_effects(
                factor, unit[:, position], generator
            )
        # What is missed is missed alike in every band: a band's own error is shared by these walls.
        sizes = np.r_[self.output.reach(walls).mean(), np.ones(len(BANDS))]
        draws = error.draws(walls)
        for draw, effects in zip(draws, np.array_split(missed, len(draws)), strict=True):
            outputs = draw.of_described(walls)
            yield from (outputs + np.outer(each, sizes[: outputs.shape[1]]) for each in effects)

    def warnings(self) -> list[Note]:
        return [
            Note(
                f"{note} This holds for {share:.1%} of the samples, which are computed all the"
                " same.",
                note.code,
                note.field,
                **note.values,
            )
            for note, share in self.outside.items()
        ]


@dataclass(frozen=True)
class Settings:
    """The options of a study, other than its wall and its factors."""

    output: str
    market: Market
    rooms: Rooms | None = None
    target: float | None = None
    tolerances: Mapping[str, Any] = field(default_factory=dict)
    samples: int | None = None
    precision: float = SensitivityOptions.precision
    max_samples: int = SensitivityOptions.max_samples
    morris: bool | None = None
    seed: int = USUAL_SEED


@dataclass(frozen=True, repr=False)
class SensitivityResult(Result, report="sensitivity"):
    """What to change in one wall, and how much each factor matters to it.

    Attributes
    ----------
    wall : dict
        The wall, as columns of a wall table.
    method : str
        The method that predicts it.
    output : str
        What is studied: a rating, or "cost".
    value : float
        The wall's own output, unrounded: in dB, or in `currency` for each m².
    target : float or None
        The rating that chances refer to, in dB; None if the output is cost.
    changes : list of Change
        The best change of each kind, ranked by decibels for the money.
    market : str
        The market whose stock the changes use.
    factors : dict
        The range or the levels of each factor, as text.
    technique : str
        "Sobol" or "Morris".
    samples : int
        The size of Sobol's base sample, or the number of Morris's trajectories.
    converged : bool or None
        Whether the sampling noise is within the precision; None for Morris.
    indices : list of Index
        How much each factor matters.
    leading_factor : str or None
        The factor whose interval lies above those of all the others, if there is one.
    second_order : list of Interaction
        How much each pair of factors matters.
    bands : dict
        The Sobol indices of R in each band, as ``bands["ST"][factor][hertz]``. The first key is
        "S1", "ST", or an end of an interval such as "ST_low".
    curves : list of Curve
        The output against each factor.
    contour : Map or None
        The output against two factors.
    steps : list of Step
        The gain of a practical step in gap, spacing and each factor, with a verdict.
    workmanship : Workmanship or None
        The spread of the rating within building tolerances; None if the output is cost.
    by_method : dict
        The indices under each method that applies, or the reason why it gives none.
    agreement : str
        Whether those methods agree, in words.
    building : Building or None
        The wall in its rooms, if the output is a rating in a building.
    currency : str
    seed : int
    notes, warnings : list of Note

    Examples
    --------
    >>> import optiwall
    >>> result = optiwall.sensitivity({"leaf_a": "150 concrete"}, samples=64)
    >>> result.method, result.output, result.technique
    ('leaf', 'Rw', 'Sobol')
    >>> list(result.factors)
    ['thickness_a_mm', 'concrete.density_kg_m3']
    """

    wall: WallRow
    method: str
    output: str
    value: float
    target: float | None
    changes: list[Change]
    market: str
    factors: dict[str, str]
    technique: str
    samples: int
    converged: bool | None
    indices: list[Index]
    leading_factor: str | None
    second_order: list[Interaction]
    bands: dict[str, dict[str, dict[int, float]]]
    curves: list[sweeps.Curve]
    contour: sweeps.Map | None
    steps: list[sweeps.Step]
    workmanship: Workmanship | None
    by_method: dict[str, list[Index] | str]
    agreement: str
    building: Building | None
    currency: str
    seed: int
    notes: list[Note]
    warnings: list[Note]
    stock: Market = internal()
    predicted: Predicted = internal()

    def to_frame(self) -> pd.DataFrame:
        """One row a factor."""
        frame = pd.DataFrame(vars(index) for index in self.indices)
        return frame.dropna(axis="columns", how="all")


def _analyse(response: Response, settings: Settings, samples: int | None) -> Analysis:
    levels = {factor.name: len(factor.levels) for factor in response.variation.factors}
    seed, plausible = settings.seed, response.plausible
    if settings.morris or (settings.morris is None and len(levels) > MOST_FACTORS_FOR_SOBOL):
        return morris_screening(response, levels, seed, settings.samples, plausible)
    return sobol_indices(
        response,
        list(levels),
        seed=seed,
        samples=samples,
        tolerance=settings.precision,
        cap=settings.max_samples,
        plausible=plausible,
    )


def _output(method: Method, wall: WallBatch, settings: Settings) -> Output | None:
    """The study's output by this method; None if the method does not give it."""
    name, is_field = settings.output, settings.output in FIELD_RATINGS
    if name != COST and laboratory_rating(name) not in method.gives:
        return None
    if is_field and not settings.rooms and not method.is_apparent(wall)[0]:
        return None
    return Output.by(method, name, settings.rooms if is_field else None)


def _opinion(
    method: Method,
    wall: WallBatch,
    variation: Variation,
    moves: Sequence[sweeps.Move],
    settings: Settings,
) -> Opinion:
    if not (output := _output(method, wall, settings)):
        return Opinion(method, f"gives no {settings.output}")
    response = Response(variation, ModelError(output, wall, settings.seed))
    unit = np.random.default_rng(settings.seed).random((256, len(variation.factors)))
    try:
        sample = output.of(variation.walls_at(unit))
    except InputError:
        return Opinion(method, "cannot describe all these walls")
    if np.ptp(sample, axis=0).max() < NO_CHANGE:
        return Opinion(method, [Index(factor.name, NOT_MODELLED) for factor in variation.factors])
    try:
        indices = _analyse(response, settings, min(FIRST_SAMPLE, settings.max_samples)).indices
    except InputError:
        return Opinion(method, f"{output.name} is constant")
    gains = [None if output.refusals(move.walls) else move.gain(output) for move in moves]
    return Opinion(method, indices, gains, response.outside_any)


def _by_band(analysis: Analysis) -> dict[str, dict[str, dict[int, float]]]:
    return {
        key: {
            index.factor: dict(zip(BANDS, row.tolist(), strict=True))
            for index, row in zip(analysis.indices, table, strict=True)
        }
        for key, table in analysis.further.items()
    }


def _sampling_warnings(analysis: Analysis, precision: float) -> list[Note]:
    widest = analysis.widest_interval or 0
    if widest > precision:
        text = (
            f"At {analysis.samples:,} samples the widest sampling interval is ±{widest:.3f}, not"
            f" within ±{precision:g}. More samples would narrow it."
        )
        return [Note(text, Say.LIMIT, "samples")]
    return []


def study_wall(
    predicted: Predicted, factors: Sequence[Factor], settings: Settings
) -> SensitivityResult:
    """The whole study of the one wall in `predicted`, by the method that it has there."""
    wall, method, seed = predicted.walls, predicted.method(0), settings.seed
    if not (output := _output(method, wall, settings)):
        raise InputError(
            f"{method.name} gives {method.gives[0]} alone, not {settings.output}. Ask for that.",
            Say.NOT_MODELLED,
            "output",
        )
    stocked = Stocked(wall, settings.market)
    factors = factors or usual_factors(wall, method, stocked.usual_steps())
    check_factors(factors)
    variation = Variation.plan(wall.row(0), wall.catalogue, factors)
    error = ModelError(output, wall, seed)
    response = Response(variation, error)
    analysis = _analyse(response, settings, settings.samples)
    unsettled = _sampling_warnings(analysis, settings.precision)
    warnings = [*predicted.warnings(0), *response.warnings(), *unsettled]

    in_decibels = error if output.name != COST else ModelError(output.in_decibels, wall, seed)
    if not in_decibels.is_checked(method):
        assumed = in_decibels.scatter(wall, wall, 1.0)[0]
        text = (
            f"The steps of {method.name} are not checked against measured walls, so their intervals"
            f" assume an error of {assumed:.1f} dB (one standard deviation)."
        )
        warnings.append(Note(text, Say.ASSUMED, "method"))
    warnings += output.bare.step_cautions(wall)
    moves = sweeps.practical_moves(variation, in_decibels.output, stocked)
    steps = [sweeps.step_of(move, in_decibels) for move in moves]
    own, others, target, built = Opinion(method, analysis.indices), [], None, None
    if output.name != COST:
        others = [
            _opinion(other, wall, variation, moves, settings)
            for other in rivals(wall, 0)
            if other.name != method.name and not refusal(wall, 0, other)
        ]
        warnings += [*range_warnings(others), *serious_dissent(own, steps, others)]
        target = settings.target or float(np.floor(output.of(wall, continuous=False)[0, 0]))
        built = workmanship(wall, output, target, settings.tolerances, seed)

    return SensitivityResult(
        wall=wall.row(0),
        method=method.name,
        output=output.name,
        value=float(output.of(wall)[0, 0]),
        target=target,
        changes=ranked_changes(in_decibels, settings.market, target and settings.target),
        market=settings.market.name,
        stock=settings.market,
        factors={factor.name: str(factor) for factor in factors},
        technique=analysis.technique,
        samples=analysis.samples,
        converged=None if analysis.widest_interval is None else not unsettled,
        indices=analysis.indices,
        leading_factor=leading_factor(analysis.indices),
        second_order=analysis.interactions,
        bands=_by_band(analysis),
        curves=sweeps.curves(variation, error),
        contour=sweeps.contour_map(variation, output),
        steps=steps,
        workmanship=built,
        by_method={opinion.method.name: opinion.indices for opinion in (own, *others)},
        agreement="Cost is the same under every method."
        if output.name == COST
        else agreement(own, steps, others),
        building=next(
            (one.building() for _, one in predicted.in_rooms(Conditions(output.rooms))), None
        ),
        currency=wall.catalogue.currency,
        seed=seed,
        notes=[*(note for factor in factors for note in factor.notes), *variation.notes],
        warnings=warnings,
        predicted=predicted,
    )
