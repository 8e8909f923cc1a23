"""Range analysis and analysis of variance of a table of runs, main effects only."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.stats import f as f_distribution

from optiwall import limits
from optiwall.arrays import Floats
from optiwall.errors import InputError, quoted, unknown
from optiwall.lab.anova_result import AnovaResult, Effect, FactorSummary, ResponseAnalysis
from optiwall.lab.main_effects import MainEffects
from optiwall.walls.problems import Labels

ERROR_TERMS = ("residual", "smallest")
SMALLEST_NOTE = (
    "The error term is the factor with the smallest sum of squares, as in Liu and others. This"
    " overstates significance, because the term is picked for being small."
)
_WAY_FORWARD = (
    "Range analysis and sums of squares are given, but no F. To test significance, repeat some"
    " runs, or pool factors that you had reason to think weak (--pool)."
)


def _is_zero_to_rounding(ss: float, df: int, total: float, values: Floats) -> bool:
    decimals = next((d for d in range(7) if np.allclose(values, values.round(d), 0, 1e-9)), 7)
    at_resolution = ss / df <= 10.0 ** (-2 * decimals) / 4
    return ss <= 1e-12 * total or (at_resolution and ss <= 1e-4 * total)


def _analyse(
    factors: Mapping[str, Labels], measured: Floats, error: str, pool: Sequence[str], alpha: float
) -> ResponseAnalysis:
    rows = np.flatnonzero(~np.isnan(measured))
    values, names, notes = measured[rows], list(factors), []
    design = MainEffects(factors, rows, values)
    total = design.total_ss
    residual_ss, residual_df = design.residual(names)
    ss, df = {}, {}
    for name in names:  # type II: what the factor adds to all the others
        without_ss, without_df = design.residual([n for n in names if n != name])
        df[name], ss[name] = without_df - residual_df, max(0.0, without_ss - residual_ss)
        if len(design.levels[name]) < 2:
            notes.append(f"{quoted(name)} has one level in the runs that were measured.")
        elif df[name] < len(design.levels[name]) - 1:
            notes.append(design.confounding(name))
    separable, orthogonal = not notes, design.is_orthogonal()
    if missing := len(measured) - len(rows):
        notes.append(f"{missing} of the {len(measured)} runs have no value and are left out.")
    if not orthogonal:
        notes.append(
            "The design is not orthogonal, so type II sums of squares are used, which need not"
            " add up to the total."
            + " Ranges and best levels come from means adjusted for the other factors."
            * separable
        )

    term, (error_ss, error_df) = (
        "residual",
        design.residual([n for n in names if n not in pool]),
    )
    if pool:
        term = f"residual with {', '.join(pool)}"
    elif error == "smallest" and any(df.values()):
        term = min((name for name in names if df[name]), key=ss.__getitem__)
        error_ss, error_df = ss[term], df[term]
    testable = (
        bool(error_df) and total > 0 and not _is_zero_to_rounding(error_ss, error_df, total, values)
    )
    if not total:
        notes.append("The response is the same in every run, so there is nothing to test.")
    elif not testable:
        cause = "is zero to rounding" if error_df else "has no degrees of freedom"
        source = "residual" if term == "residual" else "error term"
        notes.append(f"The {source} {cause}. {_WAY_FORWARD}")

    means = {name: design.means(name) for name in names}
    adjusted = design.adjusted_means() if separable and not orthogonal else {}
    judged = adjusted or means
    ranges = {name: float(np.ptp(judged[name])) for name in names}
    effects = {}
    for name, levels in design.levels.items():
        ratio = critical = p = None
        if testable and df[name] and name not in pool:
            ratio = (ss[name] / df[name]) / (error_ss / error_df)
            critical = float(f_distribution.isf(alpha, df[name], error_df))
            p = float(f_distribution.sf(ratio, df[name], error_df))
        effects[name] = Effect(
            means=dict(zip(levels, means[name].tolist(), strict=True)),
            adjusted_means=dict(zip(levels, adjusted[name].tolist(), strict=True))
            if adjusted
            else None,
            range=ranges[name],
            rank=1 + sum(other > ranges[name] + 1e-9 for other in ranges.values()),
            best=levels[int(judged[name].argmax())],
            ss=ss[name] if df[name] else None,
            df=df[name],
            F=ratio,
            F_critical=critical,
            p=p,
            share=ss[name] / total if df[name] and total else None,
            pooled=name in pool,
        )
    best = {name: effect.best for name, effect in effects.items()}
    return ResponseAnalysis(
        effects,
        len(rows),
        orthogonal,
        term,
        error_ss,
        error_df,
        residual_ss,
        residual_df,
        total,
        best,
        notes,
    )


def _summarise(name: str, responses: Mapping[str, ResponseAnalysis], alpha: float) -> FactorSummary:
    effects = {response: analysis.factors[name] for response, analysis in responses.items()}
    shares = [effect.share for effect in effects.values() if effect.share is not None]
    means = pd.DataFrame([effect.adjusted_means or effect.means for effect in effects.values()])
    return FactorSummary(
        float(np.mean(shares)) if shares else None,
        float(np.mean([effect.range for effect in effects.values()])),
        [response for response, effect in effects.items() if effect.rank == 1],
        [response for response, e in effects.items() if e.p is not None and e.p < alpha],
        str(means.sub(means.mean(axis=1), axis=0).mean().idxmax()),
    )


def analyse_runs(
    factors: Mapping[str, Labels],
    responses: Mapping[str, Floats],
    error: str = "residual",
    pool: Sequence[str] = (),
    alpha: float = 0.05,
) -> AnovaResult:
    """NaN in a response marks a run that is missing for it. The highest mean counts as best."""
    if error not in ERROR_TERMS:
        raise unknown("error term", error, ERROR_TERMS)
    if pool and error == "smallest":
        raise InputError(
            "pooling and --error smallest both choose the error term. Use one of them."
        )
    if not 0 < alpha < 1:
        raise InputError("alpha must lie between 0 and 1, such as 0.05.")
    runs = len(next(iter(responses.values())))
    if (
        runs > limits.ANOVA_RUNS
        or sum(len(f.texts) for f in factors.values()) > limits.ANOVA_LEVELS
    ):
        raise InputError(
            f"anova takes {limits.ANOVA_RUNS:,} runs and {limits.ANOVA_LEVELS} levels in all at"
            " most. Check that each factor is a column with a few levels."
        )
    for name, labels in factors.items():
        if len(labels.texts) < 2:
            raise InputError(
                f"factor {quoted(name)} has one level, so it has no effect. Leave it out."
            )
    usable = {name: values for name, values in responses.items() if (~np.isnan(values)).sum() >= 2}
    if not usable:
        raise InputError("no response has values for two runs or more. Fill in the measurements.")
    analyses = {
        name: _analyse(factors, values, error, pool, alpha) for name, values in usable.items()
    }

    notes = [SMALLEST_NOTE] * (error == "smallest")
    if empty := [name for name in responses if name not in usable]:
        notes.append(f"Left out, having no values: {', '.join(empty)}.")
    for note in dict.fromkeys(note for analysis in analyses.values() for note in analysis.notes):
        where = [name for name, analysis in analyses.items() if note in analysis.notes]
        notes.append(note if len(where) == len(analyses) else f"{', '.join(where)}: {note}")
    summary = {name: _summarise(name, analyses, alpha) for name in factors}
    return AnovaResult(analyses, summary, error, alpha, notes)
