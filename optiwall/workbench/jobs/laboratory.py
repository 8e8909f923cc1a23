"""Laboratory: ratings, an analysis of variance or a refit, from a dropped file."""

import contextlib
import tempfile
from collections import defaultdict
from functools import lru_cache
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Any

import optiwall
from optiwall.commands.command import is_study_file
from optiwall.commands.loading import load_method
from optiwall.files.measured_tables import holds_walls
from optiwall.files.spectra.options import OPTION_OF_ROLE
from optiwall.files.tables.columns import TableColumn, read_table
from optiwall.lab.refit_result import RefitResult
from optiwall.lab.spectra import SYMBOLS
from optiwall.options import COMMANDS
from optiwall.reports.document import Report
from optiwall.text.errors import InputError, about, unknown
from optiwall.text.notes import Say
from optiwall.workbench.drawing import drawn_in_full
from optiwall.workbench.forms import Choice, Field, Group, other_fields
from optiwall.workbench.jobs.design import DESIGN
from optiwall.workbench.jobs.job import Page, Run, View, command_line, country, keywords_of
from optiwall.workbench.readings import reading_groups
from optiwall.workbench.state import State, query

MOST_FIGURES = 6
MODEL_NAME = "model.json"
_ANALYSES = {"rate": "Ratings", "anova": "ANOVA", "refit": "Refit", "calibrate": "Calibrate"}
_TABLES = {"rate": "spectra", "anova": "runs", "refit": "walls", "calibrate": "walls"}
_FITS = ("refit", "calibrate")
_FROM_THE_FILE = "From the file"
_UNDER_MORE = ("column", "sheet", "encoding", *OPTION_OF_ROLE.values(), "market", "catalogue")


def _changes() -> dict[str, dict[str, Any]]:
    """Where a field differs from what its option declares."""
    found = ("factors", "responses", "repeats", "sheet", "encoding", *OPTION_OF_ROLE.values())
    symbols = [Choice(symbol, symbol) for symbol in SYMBOLS]
    return {
        **{name: {"empty": _FROM_THE_FILE} for name in found},
        **{name: {"empty": "None"} for name in ("pool", "hold", "terms")},
        **{name: {"empty": ""} for name in ("volume_m3", "area_m2")},
        "quantity": {
            "kind": "select",
            "choices": symbols,
            "empty": _FROM_THE_FILE,
            "is_wide": True,
        },
        "response": {"is_wide": True},
        "better": {"empty": "By its title"},
        "target": {"empty": "", "when": "better=nominal"},
        "catalogue": {"label": "Your products", "hint": "A catalogue."},
    }


def _is_balanced(column: TableColumn) -> bool:
    """As a factor of a planned experiment is: each of its levels recurs equally often."""
    counts = column.cells.value_counts()
    return not column.heading.band and len(counts) > 1 and counts.min() == counts.max() > 1


@lru_cache(32)
def _likeliest(path: Path) -> str:
    """The analysis that a file is for."""
    table = read_table(path)
    if sum(map(_is_balanced, table.columns)) > 1:
        return "anova"
    has_bands = any(column.heading.band for column in table.columns)
    return "refit" if holds_walls(table) and not has_bands else "rate"


def _analysis(state: State) -> str:
    if name := state.text("analysis"):
        return name
    with contextlib.suppress(InputError):
        if (path := state.file("file")) and not is_study_file(path):
            return _likeliest(path)
    return "rate"


def _form(state: State) -> list[Group]:
    chosen = _analysis(state)
    table = _TABLES.get(chosen, "spectra")
    fields: dict[str, Field] = {"market": country("That of the rating")}
    used_by = defaultdict(list)
    for analysis in _ANALYSES:
        for field in other_fields(COMMANDS[analysis], []):
            fields.setdefault(field.name, field)
            used_by[field.name].append(analysis)
    changes = _changes()
    shown = [
        fields[name]._replace(when=f"analysis={'|'.join(users)}")._replace(**changes.get(name, {}))
        for name, users in used_by.items()
    ]
    data = [
        Field(
            "analysis",
            "Analysis",
            "radios",
            [Choice(*each) for each in _ANALYSES.items()],
            empty=chosen,
        ),
        Field(
            "file",
            "Measurements",
            "files",
            hint="CSV, text or a workbook. A fit takes several.",
            template=table,
        ),
    ]
    return [
        Group("Data", data),
        *reading_groups(state, "file", table),
        Group("Options", [field for field in shown if field.name not in _UNDER_MORE]),
        Group("More", [field for field in shown if field.name in _UNDER_MORE], is_folded=True),
    ]


def _run(state: State) -> Run:
    name, files = _analysis(state), state.files("file")
    if name not in _ANALYSES:
        raise unknown("analysis", name, _ANALYSES, "analysis")
    with about("file"):
        if not files:
            raise InputError("is missing. Choose one.", Say.MISSING)
        if len(files) > 1 and name not in _FITS:
            raise InputError("only a fit takes several files. Remove all but one.", Say.TOO_LARGE)
    for path in filter(is_study_file, files):  # which could name other files
        text = f"{path}: is no table of measurements. Give CSV, text or xlsx."
        raise InputError(text, Say.UNREADABLE, "file")
    keywords = keywords_of(COMMANDS[name], state)
    call, line = getattr(optiwall, name), command_line(name, files, keywords)
    if name not in _FITS:
        return Run(call(files[0], **keywords), line)
    with tempfile.TemporaryDirectory() as folder:
        result = call(files, **keywords, save=Path(folder, MODEL_NAME))
        model = Path(folder, MODEL_NAME).read_text("utf-8")
    return Run(result, line, {MODEL_NAME: lambda: model})


def _shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    figures = list(islice(drawn_in_full(report.figures), MOST_FIGURES + 1))
    shown = {"figures": figures[:MOST_FIGURES], "has_more_figures": len(figures) > MOST_FIGURES}
    if MODEL_NAME not in run.files:
        return shown | {"in_design": ""}
    model = state.uploads.add(MODEL_NAME, run.files[MODEL_NAME]().encode())
    carried = {"model": model, **DESIGN.start, **state.texts("market", "catalogue")}
    if isinstance(run.result, RefitResult):  # its formula holds only among the tested walls
        method = load_method(state.uploads.path(model))
        middle = median(row.measured for row in run.result.rows)
        carried |= {"rating": method.gives[0] if method else "", "target": f"{middle:.0f}"}
    return shown | {"in_design": query(carried)}


LABORATORY = Page(
    "laboratory",
    "Make sense of your measurements",
    {"analysis": "rate"},
    _form,
    [
        View(
            "analysis", _run, _shown, needs="file", sources=("file",), pause_ms=200, is_in_full=True
        )
    ],
)
