"""The report of `codes`."""

from optiwall.building.field_ratings import as_printed
from optiwall.commands.codes import CodeList
from optiwall.reports.document import Report, ReportTable, build_report, counted


@build_report.register
def codes_report(result: CodeList, for_page: bool = True) -> Report:
    codes, title = result.codes, "Legal minimums"
    if len(codes) == 1:
        needs = " It is a value in a building, so --code needs --rooms." * codes[0].needs_rooms
        return Report(title, [codes[0].sentence + needs])
    figures = [[c.key, f"{as_printed(c.descriptor)} {c.value:g}", c.citation] for c in codes]
    terms = [[c.key, c.use, c.clause or None, c.source, c.note or None] for c in codes]
    tables = [
        ReportTable("codes", title, dict.fromkeys(("Key", "Minimum, dB", "Document"), ""), figures),
        ReportTable(
            "sources",
            "Where each applies, and where it was read",
            dict.fromkeys(("Key", "For walls", "Clause", "Source", "Note"), ""),
            terms,
            in_terminal=False,
        ),
    ]
    notes = ["Most were read at second hand: 'optiwall codes KEY' gives source and scope."]
    needs = " Those in R′w or DnT,w need --rooms too." * any(code.needs_rooms for code in codes)
    return Report(title, [f"{counted(len(codes), 'rule')} for --code.{needs}"], tables, notes)
