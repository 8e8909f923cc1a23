"""Refitting the wood-frame regression to measured walls, and choosing the walls to test next."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from optiwall import limits
from optiwall.arrays import Floats
from optiwall.lab.estimation import (
    FEWEST_SPARE_ROWS,
    Estimate,
    Estimator,
    estimate,
    expected_covariance,
    identify,
    inflations,
    leave_one_out,
)
from optiwall.lab.measured_walls import MeasuredWalls, accuracy_of
from optiwall.lab.refit_result import NextTest, RefitResult, RefitRow, Term
from optiwall.lab.stocked_walls import stocked_walls
from optiwall.models.method import (
    needs_studs,
)
from optiwall.models.papers.liu import (
    PUBLISHED,
    Liu,
    Regression,
    Uncertainty,
    design_matrix,
    parts_tested,
    unsuited,
)
from optiwall.text.errors import InputError, unknown
from optiwall.text.notes import Note, Say, option
from optiwall.walls.batch import WallBatch
from optiwall.walls.cost import wall_costs
from optiwall.walls.descriptions import describe
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.walls.market import Market
from optiwall.walls.wall_table import Flag

# Widening the prior by this makes a term that nothing fixes outweigh any that is merely loose.
VAGUENESS = 100.0


FURTHER_TERMS = ("channels", "framing")
FEWEST_ROWS, MOST_NAMED = 3, 10
ROWS_A_TERM = 3  # with fewer, shrinkage is suggested
HIGH_INFLATION = 10.0
# The order in which terms get their chance: the fill is held sooner than the cavity.
_PRIORITY = ("intercept", "log_mass", "gap", "stud_spacing", "fill_thickness", "fill_density")
# Assumed: how far a true coefficient may lie from the published one (from 0 for further terms).
_PRIOR_SD = {"intercept": np.inf, "log_mass": 3, "gap": 30, "stud_spacing": 10}
_PRIOR_SD |= {"fill_thickness": 25, "fill_density": 0.05}
_FURTHER_PRIOR_SD = 10.0


def _choose(
    estimator: Estimator, tested: Floats, stocked: Floats, costs: Floats, count: int
) -> list[int]:
    """The positions of the walls to test, by a greedy I-optimal design.

    Each wall in turn most lowers the formula's mean variance over all the stocked walls. Of walls
    that do equally well, it is the cheapest.
    """
    movable = [term not in estimator.hold for term in estimator.terms]
    tested, stocked = tested[:, movable], stocked[:, movable]
    information = tested.T @ tested + np.diag((VAGUENESS * estimator.prior_sd[movable]) ** -2)
    moments = stocked.T @ stocked / len(stocked)
    chosen: list[int] = []
    for _ in range(min(count, len(stocked)) if any(movable) else 0):
        directions = np.linalg.solve(information, stocked.T).T
        gains = ((directions @ moments) * directions).sum(axis=1) / (
            1 + (directions * stocked).sum(axis=1)
        )
        gains[chosen] = -1
        wall = int(np.where(gains >= gains.max() * (1 - 1e-9), costs, np.inf).argmin())
        information += np.outer(stocked[wall], stocked[wall])
        chosen.append(wall)
    return chosen


def _formula_error(estimator: Estimator, tested: Floats, stocked: Floats, variance: float) -> float:
    """The RMS standard error of the formula over the stocked walls, once these rows are tested."""
    covariance = expected_covariance(estimator, tested, variance)
    return float(np.sqrt(max(0, ((stocked @ covariance) * stocked).sum(axis=1).mean())))


def next_tests(
    estimator: Estimator,
    tested: Floats,
    fit: Estimate,
    walls: WallBatch,
    market: Market,
    count: int,
) -> tuple[float, list[NextTest]]:
    """The formula's error over the stocked `walls` as it stands, and the walls to test."""
    stocked, variance = (
        design_matrix(walls, estimator.terms),
        fit.margin_uncertainty.residual_variance,
    )
    error_now, held, tests = _formula_error(estimator, tested, stocked, variance), fit.held, []
    for wall in _choose(estimator, tested, stocked, wall_costs(walls), count):
        tested = np.vstack([tested, stocked[wall]])
        still_held = identify(estimator, tested)[1]
        test = NextTest(
            walls.row(wall),
            describe(walls, wall, market),
            float(stocked[wall] @ fit.values),
            [term for term in held if term not in still_held],
            _formula_error(estimator, tested, stocked, variance),
            describe(walls, wall, market, is_brief=True),
        )
        tests.append(test)
        held = still_held
    return error_now, tests


def _usable(data: MeasuredWalls, response: str, notes: list[Note]) -> tuple[MeasuredWalls, Floats]:
    if len(data) > limits.REFIT_ROWS:
        raise InputError(
            f"refit takes {limits.REFIT_ROWS:,} rows at most. Use fewer.", Say.TOO_LARGE, "walls"
        )
    measured, other = (data.rw, data.stc) if response == "Rw" else (data.stc, data.rw)
    reasons = [
        Flag(np.isnan(measured), Note(f"it needs a measured {response}", Say.MISSING, response)),
        needs_studs(data.walls),
        Flag(data.walls.is_lined, Note("it does not model linings", Say.NOT_MODELLED)),
        *unsuited(data.walls),
    ]
    usable, left_out = np.ones(len(data), dtype=bool), []
    for rows, reason in reasons:
        if ids := [data.ids[row] for row in np.flatnonzero(rows & usable)]:
            more = f" and {len(ids) - MOST_NAMED:,} more" if len(ids) > MOST_NAMED else ""
            text = f"The fit leaves out {', '.join(ids[:MOST_NAMED])}{more}: {reason}."
            left_out.append(Note(text, Say.UNUSED, "walls"))
        usable &= ~rows
    if usable.sum() < FEWEST_ROWS:
        instead = "STC" if response == "Rw" else "Rw"
        has_other = (~np.isnan(other)).sum() >= FEWEST_ROWS
        hint = f", or use {option('response', instead)}" if has_other else ""
        raise InputError(
            f"refit needs {FEWEST_ROWS} stud walls or more with a measured {response} or a full"
            f" spectrum, and there are {usable.sum()}. Add some{hint}.",
            Say.MISSING,
            "walls",
        )
    notes += left_out
    return data.take(usable), measured[usable]


def _estimator(
    framings: list[str],
    further: Sequence[str],
    hold: Mapping[str, float | None],
    shrink: bool,
    robust: bool,
) -> Estimator:
    for name in set(further) - set(FURTHER_TERMS):
        raise unknown("further term", name, FURTHER_TERMS, "terms")
    terms = [*_PRIORITY, "channels"] if "channels" in further else list(_PRIORITY)
    terms += [f"framing_{name}" for name in framings[1:] if "framing" in further]
    for name in hold.keys() - set(terms):
        raise unknown("coefficient", name, terms, "hold")
    fixed = PUBLISHED | {name: value for name, value in hold.items() if value is not None}
    prior_sd = np.array([_PRIOR_SD.get(term, _FURTHER_PRIOR_SD) for term in terms], dtype=float)
    fallback = np.array([fixed.get(term, 0.0) for term in terms], dtype=float)
    return Estimator(terms, fallback, prior_sd, frozenset(hold), robust, shrink)


def _terms(estimator: Estimator, fit: Estimate, inflation: dict[str, float]) -> dict[str, Term]:
    t_quantile, terms = float(stdtrit(fit.interval_uncertainty.degrees_of_freedom, 0.975)), {}
    for name, value, variance in zip(
        estimator.terms,
        fit.values.tolist(),
        np.diag(fit.interval_uncertainty.covariance),
        strict=True,
    ):
        error = float(np.sqrt(max(variance, 0)))
        term = Term(value, PUBLISHED.get(name), vif=inflation.get(name), held=fit.held.get(name))
        if not term.held:
            low, high = value - t_quantile * error, value + t_quantile * error
            term = replace(term, standard_error=error, low=low, high=high)
        terms[name] = term
    return {name: terms[name] for name in dict.fromkeys([*PUBLISHED, *terms])}


def _advice(
    data: MeasuredWalls, estimator: Estimator, terms: dict[str, Term], further: Sequence[str]
) -> list[Note]:
    notes = []
    for name, term in terms.items():
        if term.held and name not in estimator.hold:
            published = "its published value, " if name in PUBLISHED else ""
            text = (
                f"{name} cannot be identified: {term.held}. It is held at {published}"
                f"{term.value:g}; the intervals and margins allow for an assumed error in that."
            )
            notes.append(Note(text, Say.ASSUMED, name))
    shrinking = option("shrink", True)
    if collinear := [name for name, term in terms.items() if (term.vif or 0) > HIGH_INFLATION]:
        text = (
            f"Collinear terms (variance inflation over {HIGH_INFLATION:g}): {', '.join(collinear)}."
            f" Their sum is better known than each alone; {option('hold')} or {shrinking} would"
            " steady them."
        )
        notes.append(Note(text, Say.DOUBTFUL, "hold"))
    if estimator.shrink:
        text = "The estimates are shrunk toward the published values, by assumed amounts."
        notes.append(Note(text, Say.ASSUMED, "shrink"))
    elif len(data) < ROWS_A_TERM * len(estimator.terms):
        text = (
            f"{len(data)} rows are few. {shrinking} draws the estimates toward the published"
            " values."
        )
        notes.append(Note(text, Say.ADVICE, "shrink"))
    if "framing" in further and len(set(data.framings)) == 1:
        text = f"{option('terms', 'framing')} adds nothing, since the rows have one framing."
        notes.append(Note(text, Say.UNUSED, "terms"))
    mixed = {"framing": data.framings, "channels": data.walls.column("channels").tolist()}
    if ignored := [
        name for name, cells in mixed.items() if len(set(cells)) > 1 and name not in further
    ]:
        text = (
            f"The rows differ in {' and '.join(ignored)}, for which the formula has no term. Add"
            f" {option('terms', ','.join(ignored))}."
        )
        notes.append(Note(text, Say.NOT_MODELLED, "terms"))
    return notes


def _suggestion_notes(
    estimator: Estimator, fit: Estimate, tests: Sequence[NextTest], market: Market
) -> list[Note]:
    freed = {*estimator.hold, *(term for test in tests for term in test.frees)}
    if not (stuck := [term for term in fit.held if term not in freed]) and tests:
        return []
    lack = (
        f"The walls to test next do not free {', '.join(stuck)}"
        if tests
        else "No wall to test next is found"
    )
    text = (
        f"{lack}, among those that {market.name} stocks. Try another {option('market')} or"
        f" {option('suggest')}."
    )
    return [Note(text, Say.LIMIT, "suggest")]


def _data_range(data: MeasuredWalls) -> dict[str, tuple[float, float]]:
    columns = {"leaf_mass_kg_m2": np.concatenate(data.walls.leaf_column("mass"))}
    for name in ("gap_mm", "fill_density_kg_m3", "fill_mm", "stud_spacing_mm"):
        columns[name] = data.walls.column(name)
    return {name: (float(values.min()), float(values.max())) for name, values in columns.items()}


def refit_regression(
    data: MeasuredWalls,
    market: Market,
    response: str = "Rw",
    hold: Mapping[str, float | None] | None = None,
    further: Sequence[str] = (),
    robust: bool = False,
    shrink: bool = False,
    notes: Sequence[Note] = (),
    suggest: int = 0,
) -> RefitResult:
    """The regression fitted to these walls, with its errors and the walls to test next.

    `hold` maps a coefficient to its fixed value, or to None for the published one.
    """
    notes = list(notes)
    data, measured = _usable(data, response, notes)
    framings = [name for name in FRAMING_NAMES if name in set(data.framings)]
    estimator = _estimator(framings, further, hold or {}, shrink, robust)
    matrix = design_matrix(data.walls, estimator.terms)
    fit = estimate(estimator, matrix, measured)
    fitted, left_out = matrix @ fit.values, leave_one_out(estimator, matrix, measured, fit)
    published = matrix @ np.array([PUBLISHED.get(term, 0.0) for term in estimator.terms])

    needed = len(estimator.terms) - len(fit.held) + FEWEST_SPARE_ROWS
    is_robust = robust and len(data) >= needed
    if robust and not is_robust:
        text = (
            f"{option('robust', True)} needs {needed} rows to tell an outlier from the fit, so"
            f" least squares is used. Add rows, or {option('hold')} some coefficients."
        )
        notes.append(Note(text, Say.UNUSED, "robust"))
    covariance, variance, degrees = fit.margin_uncertainty
    free = max(1, len(estimator.terms) - len(fit.held))
    cooks = (left_out - measured) ** 2 * fit.leverage / (free * max(variance, 1e-12))
    influential = (
        (cooks > max(4 / len(data), 0.5)) | (fit.leverage > 1 - 1e-6) | (fit.weights < 0.5)
    )
    columns = (measured, fitted, left_out, published, fit.leverage, cooks, fit.weights, influential)
    rows = [RefitRow(*row) for row in zip(data.ids, *(c.tolist() for c in columns), strict=True)]

    def rms(predicted: Floats) -> float:
        return float(np.sqrt(((predicted - measured) ** 2).mean()))

    terms = _terms(estimator, fit, inflations(estimator, matrix, fit))
    regression = Regression(
        coefficients=dict(zip(estimator.terms, fit.values.tolist(), strict=True)),
        response=response,
        framings=framings,
        channels=sorted({int(sides) for sides in data.walls.column("channels")}),
        data_range=_data_range(data),
        uncertainty=Uncertainty(covariance.tolist(), variance, degrees),
        tested=parts_tested(data.walls),
    )
    stocked = stocked_walls(data.walls, market, "channels" in further) if suggest else None
    formula_error, tests = None, list[NextTest]()
    if stocked is not None:
        formula_error, tests = next_tests(estimator, matrix, fit, stocked, market, suggest)
    notes += _advice(data, estimator, terms, further)
    notes += _suggestion_notes(estimator, fit, tests, market) if suggest else []
    technique = "Huber's robust fit" if is_robust else "least squares"
    return RefitResult(
        coefficients={name: term.value for name, term in terms.items()},
        terms=terms,
        held=list(fit.held),
        response=response,
        n=len(data),
        rmse=rms(fitted),
        loo_rmse=rms(left_out),
        loo_mae=float(np.abs(left_out - measured).mean()),
        published_rmse=rms(published),
        published_mae=float(np.abs(published - measured).mean()),
        estimator=f"{technique}, shrunk" if shrink else technique,
        rows=rows,
        notes=notes,
        margin_db=round(float(np.median(Liu(regression).margin(data.walls))), 2),
        market=market.name,
        formula_error_db=formula_error,
        next_tests=tests,
        regression=regression,
        accuracy=accuracy_of(
            left_out - measured,
            "leave-one-out, on the rows it was fitted to",
            len(set(data.publishers)),
        ),
    )
