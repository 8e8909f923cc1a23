"""The report of `methods`."""

from optiwall.commands.methods import MethodList
from optiwall.reports.document import Report, ReportTable, build_report
from optiwall.reports.wording import method_paragraphs
from optiwall.text.notes import Note, Say, option


@build_report.register
def methods_report(result: MethodList, for_page: bool = True) -> Report:
    listed = result.to_dict()
    covers = [[m["name"], m["covers"], m["result"]] for m in listed]
    errors = [
        [
            m["name"],
            m["n"] or 0,
            m["mae"] or "unvalidated",
            m["bias"],
            m["within_3"],
            m["margin_db"],
        ]
        for m in listed
    ]
    tables = [
        ReportTable(
            "covers",
            "What each covers",
            {"Method": "", "Covers": "", "Gives": ""},
            covers,
            "R: in a laboratory. R′: apparent, in a building.",
        ),
        ReportTable(
            "errors",
            "Error on the reference walls, in rating points",
            {
                "Method": "",
                "Walls": "d",
                "Mean error": ".2f",
                "Bias": "+.2f",
                "Within 3": ".0%",
                "Margin": "g",
            },
            errors,
            "Where each wall has its own margin, this is their mean.",
        ),
        ReportTable(
            "ranges",
            "Validity ranges",
            {"Method": "", "Range": ""},
            [[m["name"], "; ".join(m["range"])] for m in listed],
            in_terminal=False,
        ),
    ]
    notes = [Note(f"{m['name']}: {m['basis']}.", Say.METHOD) for m in listed if m["basis"]]
    notes += [method.caveat for method in result.methods if method.caveat]
    answer = [
        f"With no {option('method')}, a wall gets the first of these that applies, but never liu."
    ]
    return Report(
        "Methods", answer, tables, method=method_paragraphs(result.methods), background=notes
    )
