"""The report of `anova`."""

import math
from collections.abc import Collection

from optiwall.lab.anova import FORMULAS
from optiwall.lab.anova_result import AnovaResult, Effect, Forecast, ResponseAnalysis
from optiwall.reports.document import Figure, Report, ReportTable, build_report, frame_table
from optiwall.text.notes import Note, Say, as_flag, listed

SMALLEST_P = 0.0001
MOST_RESPONSES_NAMED = 3


def _number_format(values: Collection[float]) -> str:
    """A format with four significant figures, or more if needed to tell the values apart."""
    largest, spread = max(map(abs, values)), max(values) - min(values)
    needed = math.ceil(math.log10(largest / spread)) + 1 if spread > 1e-9 * largest else 0
    return f".{max(4, needed)}g"


def _means(effect: Effect) -> dict[str, float]:
    return effect.adjusted_means or effect.means


def _subject(name: str, analysis: ResponseAnalysis) -> str:
    return name if analysis.signal_to_noise is None else f"S/N of {name}"


def _range_table(number: int, name: str, analysis: ResponseAnalysis, shown: bool) -> ReportTable:
    spec = _number_format([m for e in analysis.factors.values() for m in _means(e).values()])
    rows = [
        [factor, level, mean, effect.range, effect.rank, effect.best]
        if row == 0
        else ["", level, mean, "", "", ""]
        for factor, effect in analysis.factors.items()
        for row, (level, mean) in enumerate(_means(effect).items())
    ]
    columns = {"Factor": "", "Level": "", "Mean": spec, "Range": ".4g", "Rank": "d", "Best": ""}
    title = f"{_subject(name, analysis)}: range analysis"
    return ReportTable(f"ranges_{number}", title, columns, rows, in_terminal=shown)


def _source(factor: str, effect: Effect, alpha: float) -> str:
    name = f"{factor} (pooled)" if effect.pooled else factor
    return f"{name} *" if effect.p is not None and effect.p < alpha else name


def _variance_table(
    number: int, name: str, analysis: ResponseAnalysis, alpha: float, shown: bool
) -> ReportTable:
    rows: list[list[object]] = [
        [
            _source(factor, e, alpha),
            e.ss,
            e.df,
            e.F,
            e.F_critical,
            f"< {SMALLEST_P:g}" if e.p is not None and e.p < SMALLEST_P else e.p,
            e.share,
        ]
        for factor, e in analysis.factors.items()
    ]
    share = analysis.residual_ss / analysis.total_ss if analysis.total_ss else None
    rows.append(["residual", analysis.residual_ss, analysis.residual_df, None, None, None, share])
    rows.append(["total", analysis.total_ss, analysis.runs - 1, None, None, None, None])
    columns = {
        "Source": "",
        "Sum of squares": ".4g",
        "df": "d",
        "F": ".2f",
        "Critical F": ".1f",
        "p": ".4f",
        "Share": ".1%",
    }
    is_tested = any(effect.F is not None for effect in analysis.factors.values())
    note = f"Error term: {analysis.error_term}. * Significant at {alpha:g}." if is_tested else ""
    title = f"{_subject(name, analysis)}: analysis of variance"
    return ReportTable(f"variance_{number}", title, columns, rows, note, in_terminal=shown)


def _summary_table(result: AnovaResult, ranked: list[str]) -> ReportTable:
    columns = {
        "Factor": "",
        "Mean share": ".1%",
        "Mean range": ".3g",
        "Largest range in": "",
        "Significant in": "",
    }

    def which(names: list[str]) -> str | None:
        return "all" if len(names) == len(result.responses) else ", ".join(names) or None

    rows = [
        [name, s.mean_share, s.mean_range, which(s.ranks_first_in), which(s.significant_in)]
        for name, s in ((name, result.summary[name]) for name in ranked)
    ]
    return ReportTable("summary", "Summary across responses", columns, rows)


def _confidence(result: AnovaResult) -> str:
    return f"{100 * (1 - result.alpha):g} %"


def _forecast_table(result: AnovaResult) -> ReportTable:
    forecasts = dict(result.at_best_overall)
    if len(result.responses) == 1:
        ((name, analysis),) = result.responses.items()
        forecasts[_subject(name, analysis)] = analysis.predicted_signal_to_noise or forecasts[name]
    columns = ("Predicted", "One test, from", "to", "Mean of many, from", "to ")
    return ReportTable(
        "confirmation",
        "At the best combination",
        {"Response": ""} | dict.fromkeys(columns, ".4g"),
        [[name, *vars(forecast).values()] for name, forecast in forecasts.items() if forecast],
        f"{_confidence(result)} intervals. A test outside the first suggests that factors"
        " interact.",
        in_terminal=False,
    )


def _ratio_table(result: AnovaResult) -> ReportTable:
    ratios = {name: analysis.signal_to_noise or [] for name, analysis in result.responses.items()}
    rows = [
        [name, run, ratio] for name, found in ratios.items() for run, ratio in enumerate(found, 1)
    ]
    columns = {"Response": "", "Run": "d", "S/N, dB": ".3f"}
    return ReportTable(
        "signal_to_noise", "Signal-to-noise ratios", columns, rows, in_terminal=False
    )


def _verdict(result: AnovaResult, ranked: list[str]) -> str:
    effects = [e for analysis in result.responses.values() for e in analysis.factors.values()]
    if all(effect.F is None for effect in effects):
        return "Significance cannot be tested: see the notes."

    def where(names: list[str]) -> str:
        if len(result.responses) == 1:
            return ""
        many = f"{len(names)} responses"
        return f" ({many if len(names) > MOST_RESPONSES_NAMED else ', '.join(names)})"

    significant = [n + where(found) for n in ranked if (found := result.summary[n].significant_in)]
    verdict = f"Significant at {result.alpha:g}: {listed(significant) or 'no factor'}."
    if result.error == "smallest":
        verdict += " The error term is the smallest factor, which overstates significance."
    return verdict


def _aim(result: AnovaResult) -> str:
    analyses = list(result.responses.values())
    senses = {analysis.better for analysis in analyses}
    if len(senses) > 1:
        lower = [name for name, analysis in result.responses.items() if analysis.better == "lower"]
        return f"taking lower as better for {listed(lower)} and higher for the rest"
    if analyses[0].signal_to_noise is not None:
        return f"by the {senses.pop()}-is-better signal-to-noise ratio"
    if result.target is not None:
        return f"to come nearest to {result.target:g}"
    return f"taking {senses.pop()} as better"


def _expectation(name: str, forecast: Forecast | None, level: str) -> str:
    if forecast is None:
        return f"These runs cannot predict {name} there."
    if forecast.low is None or forecast.high is None:
        return f"There {name} is predicted to be {forecast.value:z.4g}, with no known interval."
    spec = "z" + _number_format([forecast.low, forecast.high])
    return (
        f"There {name} is predicted to be {forecast.value:{spec}}. A confirmation test should give"
        f" {forecast.low:{spec}} to {forecast.high:{spec}} ({level} interval)."
    )


def _method(result: AnovaResult) -> list[str]:
    analyses = result.responses.values()
    ratios = {a.better: FORMULAS[a.better] for a in analyses if a.signal_to_noise is not None}
    return [
        "Main effects by least squares. Each sum of squares is what its factor adds to all the"
        " others (type II), which in an orthogonal design is the classical one. The range is the"
        " largest level mean less the smallest. A prediction adds up the effects of the factors"
        " that are not part of the error.",
        *(f"Where {better} is better, S/N = {formula}." for better, formula in ratios.items()),
    ]


@build_report.register
def anova_report(result: AnovaResult, for_page: bool = True) -> Report:
    ranked = sorted(result.summary, key=lambda name: -(result.summary[name].mean_share or 0))
    share, several = result.summary[ranked[0]].mean_share, len(result.responses) > 1
    chief = "Rw" if "Rw" in result.responses else next(iter(result.responses))
    over = f"in {_subject(chief, result.responses[chief])}"
    over = f"on average over {len(result.responses)} responses" if several else over
    best = listed(
        [f"{n} {s.best_overall}" for n, s in result.summary.items() if s.best_overall is not None]
    )
    kind = "term" if result.summary[ranked[0]].best_overall is None else "factor"
    answer = [
        f"The {kind} {ranked[0]} matters most, with {share:.0%} of the variance {over}."
        if share
        else "No factor's share of the variance can be told.",
        _verdict(result, ranked),
        f"The best combination{' on average' if several else ''}, {_aim(result)}: {best}. "
        + _expectation(chief, result.at_best_overall[chief], _confidence(result)),
    ]
    tables = [_summary_table(result, ranked)] if several else []
    tables.append(_forecast_table(result))
    for number, (name, analysis) in enumerate(result.responses.items(), 1):
        tables.append(_range_table(number, name, analysis, name == chief))
        tables.append(_variance_table(number, name, analysis, result.alpha, not several))
    tables.append(_ratio_table(result))
    tables += [frame_table("effects", result.to_frame())] if for_page else []
    notes = list(result.notes)
    if several and not for_page:
        advice = f"{as_flag('details')} gives each response's own tables."
        notes.append(Note(advice, Say.ADVICE, "details"))

    def figures() -> list[Figure]:
        from optiwall.reports.figures.laboratory import anova_figures

        return anova_figures(result)

    return Report("Range and variance analysis", answer, tables, notes, _method(result), figures)
