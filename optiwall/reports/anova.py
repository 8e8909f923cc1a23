"""The report of `anova`."""

from typing import TYPE_CHECKING

from optiwall.reports.document import Figure, Report, Table, frame_table, listed

if TYPE_CHECKING:
    from optiwall.lab.anova_result import AnovaResult, ResponseAnalysis


MOST_FACTORS_ACROSS = 5


def _response_tables(
    number: int, name: str, analysis: "ResponseAnalysis", alpha: float
) -> list[Table]:
    means = [
        [
            factor,
            "; ".join(
                f"{level}: {mean:.2f}" for level, mean in (e.adjusted_means or e.means).items()
            ),
            e.range,
            e.rank,
            e.best,
        ]
        for factor, e in analysis.factors.items()
    ]
    rows: list[list[object]] = [
        [
            factor + " (pooled)" * e.pooled + " *" * (e.p is not None and e.p < alpha),
            e.ss,
            e.df,
            e.F,
            e.F_critical,
            e.p,
            e.share,
        ]
        for factor, e in analysis.factors.items()
    ]
    share = analysis.residual_ss / analysis.total_ss if analysis.total_ss else None
    rows.append(["residual", analysis.residual_ss, analysis.residual_df, None, None, None, share])
    rows.append(["total", analysis.total_ss, analysis.runs - 1, None, None, None, None])
    columns = {
        "Source": "",
        "Sum of squares": ".3f",
        "df": "d",
        "F": ".2f",
        "Critical F": ".1f",
        "p": ".4f",
        "Share": ".1%",
    }
    is_tested = any(effect.F is not None for effect in analysis.factors.values())
    note = f"Error term: {analysis.error_term}. * Significant at {alpha:g}." * is_tested
    return [
        Table(
            f"ranges_{number}",
            f"{name}: range analysis",
            {"Factor": "", "Level means": "", "Range": ".3f", "Rank": "d", "Best": ""},
            means,
        ),
        Table(f"variance_{number}", f"{name}: analysis of variance", columns, rows, note),
    ]


def anova_report(result: "AnovaResult", for_page: bool = True) -> Report:
    ranked = sorted(result.summary.items(), key=lambda item: -(item[1].mean_share or 0))
    (leader, lead), count = ranked[0], len(result.responses)
    over = (
        f"on average over {count} responses" if count > 1 else f"in {next(iter(result.responses))}"
    )
    headline = (
        f"The factor {leader} matters most, with {lead.mean_share:.0%} of the variance {over}."
        if lead.mean_share
        else "No factor's share of the variance can be told."
    )
    significant = [
        f"{name} ({', '.join(summary.significant_in)})"
        for name, summary in ranked
        if summary.significant_in
    ]
    is_tested = any(
        e.F is not None for analysis in result.responses.values() for e in analysis.factors.values()
    )
    verdict = (
        f"Significant at {result.alpha:g}: {listed(significant) or 'no factor'}."
        if is_tested
        else "Significance cannot be tested: see the notes."
    )
    caveat = " The error term is the smallest factor, which overstates significance." * (
        is_tested and result.error == "smallest"
    )
    best = listed([f"{name} {summary.best_overall}" for name, summary in result.summary.items()])
    summary = Table(
        "summary",
        "Summary across responses",
        {
            "Factor": "",
            "Mean share": ".1%",
            "Mean range": ".2f",
            "Largest range in": "",
            "Significant in": "",
        },
        [
            [
                name,
                s.mean_share,
                s.mean_range,
                ", ".join(s.ranks_first_in) or None,
                ", ".join(s.significant_in) or None,
            ]
            for name, s in ranked
        ],
    )
    tables = [summary] * (count > 1)
    for number, (name, analysis) in enumerate(result.responses.items(), 1):
        tables += _response_tables(number, name, analysis, result.alpha)
    tables += [frame_table("effects", result.to_frame())] if for_page else []
    method = (
        "Main effects by least squares (statsmodels). Each sum of squares is what its factor adds"
        " to all the others (type II), which in an orthogonal design is the classical one. The"
        " range is the largest level mean less the smallest."
    )

    def figures() -> list[Figure]:
        from optiwall.reports.figures.laboratory import anova_figures

        return anova_figures(result)

    answer = [
        headline,
        verdict + caveat,
        f"The best combination{' on average' * (count > 1)}, taking higher as better: {best}.",
    ]
    return Report("Range and variance analysis", answer, tables, result.notes, [method], figures)
