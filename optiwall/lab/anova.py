"""Range analysis and analysis of variance of a table of runs: each response, and all together.

Either the values are analysed, or Taguchi's signal-to-noise ratios, of which higher is better.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from optiwall import limits
from optiwall.arrays import Floats
from optiwall.lab.anova_result import AnovaResult, FactorSummary, ResponseAnalysis
from optiwall.lab.design_terms import CURVATURE, Terms
from optiwall.lab.orthogonal_arrays import combination_codes
from optiwall.lab.variance_table import ErrorTerm, VarianceTable, first_highest
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Note, Say, option
from optiwall.walls.wall_table import Labels

FORMULAS = {
    "higher": "−10 lg(mean of 1/y²)",
    "lower": "−10 lg(mean of y²)",
    "nominal": "20 lg(mean / standard deviation)",
}
_NEEDS = {
    "higher": "values above 0",
    "lower": "values that are not negative and not all 0",
    "nominal": "two or more repeats that differ, with a mean above 0",
}


SMALLEST_NOTE = Note(
    "The error term is the factor with the smallest sum of squares, as in Liu and others. This"
    " overstates significance, because the term is picked for being small.",
    Say.DOUBTFUL,
    "error",
)


def ratio(repeats: Floats, better: str) -> float:
    """One run's ratio in dB, or NaN where it has none.

    >>> round(ratio(np.array([15.6, 9.5, 16.9, 19.9, 19.6, 19.6, 20.0, 19.1]), "higher"), 3)
    24.025
    """
    if better == "higher" and repeats.min() > 0:
        return float(-10 * np.log10((repeats**-2).mean()))
    if better == "lower" and repeats.min() >= 0 and repeats.any():
        return float(-10 * np.log10((repeats**2).mean()))
    if better == "nominal" and repeats.mean() > 0 and np.ptp(repeats):
        return float(20 * np.log10(repeats.mean() / repeats.std(ddof=1)))
    return np.nan


def run_ratios(
    factors: Mapping[str, Labels], name: str, values: Floats, better: str
) -> tuple[dict[str, Labels], Floats]:
    """The runs' levels and their ratios, NaN for a run without values.

    A run's repeats lie across its row of `values`, or else in the rows that share its levels.
    """
    runs = np.arange(len(values))
    if values.shape[1] == 1:
        runs = combination_codes([labels.codes for labels in factors.values()])
    first_rows = np.unique(runs, return_index=True)[1]
    ratios = np.full(len(first_rows), np.nan)
    for run, row in enumerate(first_rows):
        repeats = values[runs == run].ravel()
        if not len(repeats := repeats[~np.isnan(repeats)]):
            continue
        ratios[run] = ratio(repeats, better)
        if not np.isfinite(ratios[run]):
            levels = ", ".join(f"{factor} {f.texts[f.codes[row]]}" for factor, f in factors.items())
            with_target = f" with {option('target')} and" if better == "nominal" else ""
            raise InputError(
                f"the {better}-is-better signal-to-noise ratio needs {_NEEDS[better]}, and"
                f" {quoted(name)} has {', '.join(f'{value:g}' for value in repeats[:8])} at"
                f" {levels}. Name the repeats with {option('repeats')}, or analyse the values"
                f" themselves,{with_target} without {option('signal_to_noise', True)}.",
                Say.IMPOSSIBLE,
                "signal_to_noise",
            )
    return {name: Labels(f.codes[first_rows], f.texts) for name, f in factors.items()}, ratios


class Goal(NamedTuple):
    """What is best for each response: "higher", "lower" or "nominal"; and any nominal value."""

    better: Mapping[str, str]
    target: float | None = None
    signal_to_noise: bool = False


def _adjustment(
    values: VarianceTable, ratios: VarianceTable, best: dict[str, str], target: float | None
) -> list[Note]:
    """Taguchi's second step: move the mean by a factor that hardly moves the ratio."""
    if not (values.model.total_ss and ratios.model.total_ss):
        return []
    shares = {
        name: (values.ss[name] / values.model.total_ss, ratios.ss[name] / ratios.model.total_ss)
        for name in best
    }
    name = max(shares, key=lambda name: shares[name][0] - shares[name][1])
    advice = (
        f"The best levels are those that scatter least. Set the mean with {name}, which has"
        f" {shares[name][0]:.0%} of the variance of the values and {shares[name][1]:.0%} of that"
        " of the ratios."
    )
    if target is None:
        return [
            Note(f"{advice} Give {option('target')} to be told which level.", Say.ADVICE, "target")
        ]
    means = {
        level: forecast.value
        for level in values.model.levels[name]
        if (forecast := values.forecast(best | {name: level}))
    }
    if not means:
        return [Note(advice, Say.ADVICE, "target")]
    level = min(means, key=lambda level: abs(means[level] - target))
    advice += f" {name} {level} comes nearest to {target:g}, with {means[level]:.4g}."
    return [Note(advice, Say.ADVICE, "target")]


def _analyse(
    factors: Mapping[str, Labels],
    name: str,
    measured: Floats,
    error: ErrorTerm,
    goal: Goal,
    terms: Terms,
) -> tuple[ResponseAnalysis, VarianceTable, VarianceTable]:
    """The analysis, the table that it is of, and the table of the response's own values."""
    better = goal.better[name]
    table = values = VarianceTable(factors, measured, error, terms)
    ratios = None
    if goal.signal_to_noise:
        runs, ratios = run_ratios(factors, name, measured, better)
        table = VarianceTable(runs, ratios[:, None], error, terms)
        best = table.best_levels("higher")
        if table.model.size == values.model.size:
            text = "Without repeats, the ratio tells nothing of the scatter."
            table.notes.append(Note(text, Say.LIMIT, "repeats"))
        elif values.model.size < measured.size:
            text = "Some repeats have no value. Each ratio is of those that do."
            table.notes.append(Note(text, Say.READ_AS, "repeats"))
        if better == "nominal":
            table.notes += _adjustment(values, table, best, goal.target)
    else:
        best = table.best_levels(better, goal.target)
    analysis = ResponseAnalysis(
        factors=table.effects(best),
        runs=table.model.size,
        orthogonal=table.orthogonal,
        error_term=table.error_term,
        error_ss=table.error_ss,
        error_df=table.error_df,
        residual_ss=table.residual_ss,
        residual_df=table.residual_df,
        total_ss=table.model.total_ss,
        best_combination=best,
        notes=table.notes + table.centre_note(),
        better=better,
        predicted=values.forecast(best),
        signal_to_noise=None if ratios is None else ratios.tolist(),
        predicted_signal_to_noise=None if ratios is None else table.forecast(best),
    )
    return analysis, table, values


def _best_overall(
    responses: Mapping[str, ResponseAnalysis], tables: Mapping[str, VarianceTable], goal: Goal
) -> dict[str, str]:
    """The levels with the best mean gain. Factors that interact are chosen together."""
    analyses, choices = responses.values(), [table.choices() for table in tables.values()]
    signs = np.array(
        [-1.0 if a.better == "lower" and not goal.signal_to_noise else 1.0 for a in analyses]
    )
    if np.ptp(signs):  # then they are in different units, so each counts by its own spread
        signs /= [np.sqrt(a.total_ss / a.runs) or 1 for a in analyses]
    best: dict[str, str] = {}
    for group in choices[0]:
        if goal.target is not None and not goal.signal_to_noise:
            bests = [tuple(a.best_combination[name] for name in group) for a in analyses]
            levels = max(bests, key=bests.count)
        else:
            means = pd.DataFrame([each[group] for each in choices])
            gains = means.sub(means.mean(axis=1), axis=0).mul(signs, axis=0)
            levels = tuple(gains.columns[first_highest(gains.mean().to_numpy())])
        best |= zip(group, levels, strict=True)
    return best


def _summarise(
    name: str, responses: Mapping[str, ResponseAnalysis], alpha: float, best: str | None
) -> FactorSummary:
    effects = {response: analysis.factors[name] for response, analysis in responses.items()}
    shares = [effect.share for effect in effects.values() if effect.share is not None]
    return FactorSummary(
        float(np.mean(shares)) if shares else None,
        float(np.mean([effect.range for effect in effects.values()])),
        [response for response, effect in effects.items() if effect.rank == 1],
        [response for response, e in effects.items() if e.p is not None and e.p < alpha],
        best,
    )


def _check(factors: Mapping[str, Labels], values: int, error: ErrorTerm) -> None:
    if error.pool and error.kind == "smallest":
        raise InputError(
            f"pooling and {option('error', 'smallest')} both choose the error term. Use one of"
            " them.",
            Say.CONFLICT,
            "pool",
        )
    levels = sum(len(labels.texts) for labels in factors.values())
    if values > limits.ANOVA_RUNS or levels > limits.ANOVA_LEVELS:
        raise InputError(
            f"anova takes {limits.ANOVA_RUNS:,} runs and {limits.ANOVA_LEVELS} levels in all at"
            " most. Check that each factor is a column with a few levels.",
            Say.TOO_LARGE,
            "runs",
        )
    for name, labels in factors.items():
        if len(labels.texts) < 2:
            raise InputError(
                f"factor {quoted(name)} has one level, so it has no effect. Leave it out.",
                Say.IMPOSSIBLE,
                name,
            )


def analyse_runs(
    factors: Mapping[str, Labels],
    responses: Mapping[str, Floats],
    error: ErrorTerm,
    goal: Goal,
    terms: Terms,
) -> AnovaResult:
    """The analysis of each response, and a summary of each factor across them.

    A response has a row for each run and a column for each repeat, with NaN for no value.
    """
    _check(factors, max(values.size for values in responses.values()), error)
    analyses, judged, tables = {}, {}, {}
    corners = factors[CURVATURE].codes == 0 if terms.centre else slice(None)
    for name, values in responses.items():
        if (~np.isnan(values[corners])).any(axis=1).sum() >= 2:
            analyses[name], judged[name], tables[name] = _analyse(
                factors, name, values, error, goal, terms
            )
    if not analyses:
        raise InputError(
            "no response has values for two runs or more. Fill in the measurements.",
            Say.MISSING,
            "responses",
        )

    notes = [SMALLEST_NOTE] if error.kind == "smallest" else []
    if empty := [name for name in responses if name not in analyses]:
        notes.append(
            Note(f"Left out, having no values: {', '.join(empty)}.", Say.UNUSED, "responses")
        )
    for note in dict.fromkeys(note for analysis in analyses.values() for note in analysis.notes):
        where = [name for name, analysis in analyses.items() if note in analysis.notes]
        notes.append(note if len(where) == len(analyses) else note.after(", ".join(where)))
    overall = _best_overall(analyses, judged, goal)
    names = next(iter(analyses.values())).factors
    summary = {name: _summarise(name, analyses, error.alpha, overall.get(name)) for name in names}
    forecasts = {name: table.forecast(overall) for name, table in tables.items()}
    return AnovaResult(
        responses=analyses,
        summary=summary,
        error=error.kind,
        alpha=error.alpha,
        notes=notes,
        target=goal.target,
        at_best_overall=forecasts,
    )
