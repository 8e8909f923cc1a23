"""The report of `plan`."""

from optiwall.lab.orthogonal_arrays import BOOKKEEPING, RunPlan
from optiwall.reports.document import Report, ReportTable, build_report, counted

MOST_FACTORS_ACROSS = 5


@build_report.register
def plan_report(result: RunPlan, for_page: bool = True) -> Report:
    answer = [
        f"Test {counted(len(result.runs), 'wall')} in this order, from the array {result.array}.",
        "Fill in the responses on the sheet that --save writes, and give it to optiwall anova.",
    ]
    names = list(result.factors)
    tables: list[ReportTable] = []
    for start in range(0, len(names), MOST_FACTORS_ACROSS):
        shown = [BOOKKEEPING[0], *names[start : start + MOST_FACTORS_ACROSS]]
        rows = [[run[name] for name in shown] for run in result.runs]
        columns = dict.fromkeys(shown, "") | {shown[0]: "d"}
        tables.append(
            ReportTable(
                f"runs_{len(tables) + 1}", "Runs" + ", continued" * bool(start), columns, rows
            )
        )
    sheet = [list(run.values()) for run in result.runs]
    tables.append(
        ReportTable(
            "run_sheet",
            "",
            dict.fromkeys(result.runs[0], ""),
            sheet,
            "",
            False,
            False,
            is_form=True,
        )
    )
    notes = [
        f"{name} has a dummy level: some of its levels come up more often."
        for name in result.dummy_levels
    ]
    left = (
        f"{counted(result.residual_df, 'degree')} of freedom"
        f" {'is' if result.residual_df == 1 else 'are'} left for the error."
    )
    notes.append(
        left
        + " For a test of significance with any power, add --replicates 2."
        * (result.residual_df < 3)
    )
    notes.append("The array estimates main effects; interactions are mixed in with them.")
    return Report("Test plan", answer, tables, notes, seed=result.seed)
