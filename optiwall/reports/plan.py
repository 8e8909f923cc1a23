"""The report of `plan`."""

from optiwall.lab.orthogonal_arrays import BOOKKEEPING, RunPlan
from optiwall.reports.document import Report, ReportTable, build_report, counted, csv_table
from optiwall.text.notes import Note, Say, option

MOST_FACTORS_ACROSS = 5
FEWEST_ERROR_DF = 3


def _notes(result: RunPlan) -> list[Note]:
    dummies = [
        Note(f"{name} has a dummy level: some of its levels come up more often.", Say.METHOD, name)
        for name in result.dummy_levels
    ]
    left = (
        f"{counted(result.residual_df, 'degree')} of freedom"
        f" {'is' if result.residual_df == 1 else 'are'} left for the error."
    )
    freedom = Note(left, Say.METHOD)
    if result.residual_df < FEWEST_ERROR_DF:
        advice = f"For a test of significance with any power, add {option('replicates', 2)}."
        freedom = Note(f"{left} {advice}", Say.ADVICE, "replicates")
    scope = "The array estimates main effects; interactions are mixed in with them."
    return [*dummies, freedom, Note(scope, Say.METHOD)]


@build_report.register
def plan_report(result: RunPlan, for_page: bool = True) -> Report:
    answer = [
        f"Test {counted(len(result.runs), 'wall')} in this order, from the array {result.array}.",
        f"Fill in the responses on the sheet that {option('save')} writes, and give it to"
        " optiwall anova.",
    ]
    names = list(result.factors)
    tables: list[ReportTable] = []
    for start in range(0, len(names), MOST_FACTORS_ACROSS):
        shown = [BOOKKEEPING[0], *names[start : start + MOST_FACTORS_ACROSS]]
        rows = [[run[name] for name in shown] for run in result.runs]
        columns = dict.fromkeys(shown, "") | {shown[0]: "d"}
        title = "Runs, continued" if start else "Runs"
        tables.append(ReportTable(f"runs_{len(tables) + 1}", title, columns, rows))
    sheet = [list(run.values()) for run in result.runs]
    tables.append(csv_table("run_sheet", result.runs[0], sheet, is_form=True))
    return Report("Test plan", answer, tables, _notes(result), seed=result.seed)
