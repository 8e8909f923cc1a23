"""The report of `codes`."""

from optiwall.acoustics.ratings import as_printed
from optiwall.commands.codes import CodeList
from optiwall.reports.document import Report, ReportTable, build_report, counted
from optiwall.text.notes import Note, Say, option


@build_report.register
def codes_report(result: CodeList, for_page: bool = True) -> Report:
    codes, title = result.codes, "Legal minimums"
    if len(codes) == 1:
        answer = str(codes[0].sentence)
        if codes[0].needs_rooms:
            answer += f" It is a value in a building, so {option('code')} needs {option('rooms')}."
        return Report(title, [answer], notes=[*codes[0].further_rules(), *result.notes])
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
    note = Note(
        "Most were read at second hand: 'optiwall codes KEY' gives source and scope.", Say.DOUBTFUL
    )
    answer = f"{counted(len(codes), 'rule')} for {option('code')}."
    if any(code.needs_rooms for code in codes):
        answer += f" Those in R′w or DnT,w need {option('rooms')} too."
    return Report(title, [answer], tables, [note, *result.notes])
