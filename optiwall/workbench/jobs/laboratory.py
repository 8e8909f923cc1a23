"""Laboratory: ratings, an analysis of variance or a refit, from a dropped file."""

import tempfile
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import optiwall
from optiwall.commands.command import is_study_file
from optiwall.files.spectra.options import OPTION_OF_ROLE
from optiwall.lab.spectra import SYMBOLS
from optiwall.options import COMMANDS
from optiwall.reports.document import Report
from optiwall.text.errors import InputError, about, unknown
from optiwall.text.notes import Say
from optiwall.workbench.drawing import drawn_in_full
from optiwall.workbench.forms import Choice, Field, Group, other_fields
from optiwall.workbench.jobs.job import Page, Run, View, command_line, keywords_of, market
from optiwall.workbench.state import State

MOST_FIGURES = 6
MODEL_NAME = "model.json"
_ANALYSES = {"rate": "Ratings", "anova": "ANOVA", "refit": "Refit"}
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


def _form(state: State) -> list[Group]:
    fields: dict[str, Field] = {"market": market("The usual one for the rating")}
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
        Field("analysis", "Analysis", "radios", [Choice(*each) for each in _ANALYSES.items()]),
        Field(
            "file", "Measurements", "files", hint="CSV, text or a workbook. A refit takes several."
        ),
    ]
    return [
        Group("Data", data),
        Group("Options", [field for field in shown if field.name not in _UNDER_MORE]),
        Group("More", [field for field in shown if field.name in _UNDER_MORE], is_folded=True),
    ]


def _model_text(refit: Callable[..., Any]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        refit(save=Path(folder, MODEL_NAME))
        return Path(folder, MODEL_NAME).read_text("utf-8")


def _run(state: State) -> Run:
    name, files = state.text("analysis") or "rate", state.files("file")
    if name not in _ANALYSES:
        raise unknown("analysis", name, _ANALYSES, "analysis")
    with about("file"):
        if not files:
            raise InputError("is missing. Choose one.", Say.MISSING)
        if len(files) > 1 and name != "refit":
            raise InputError("only a refit takes several files. Remove all but one.", Say.TOO_LARGE)
    for path in filter(is_study_file, files):  # which could name other files
        text = f"{path}: is no table of measurements. Give CSV, text or xlsx."
        raise InputError(text, Say.UNREADABLE, "file")
    keywords = keywords_of(COMMANDS[name], state)
    call = partial(getattr(optiwall, name), files if name == "refit" else files[0], **keywords)
    downloads = {MODEL_NAME: partial(_model_text, call)} if name == "refit" else {}
    return Run(call(), command_line(name, files, keywords), downloads)


def _shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    figures = list(islice(drawn_in_full(report.figures), MOST_FIGURES + 1))
    return {"figures": figures[:MOST_FIGURES], "has_more_figures": len(figures) > MOST_FIGURES}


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
