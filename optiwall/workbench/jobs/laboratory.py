"""Laboratory: ratings, an analysis of variance or a refit, from a dropped file."""

import tempfile
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import optiwall
from optiwall.commands.arguments import as_list, given, is_study_file
from optiwall.lab.anova import SENSES
from optiwall.lab.spectra import SYMBOLS
from optiwall.reports.document import Report
from optiwall.text.errors import InputError, unknown
from optiwall.workbench.drawing import drawn_in_full
from optiwall.workbench.forms import Choice, Field, Group, choices
from optiwall.workbench.jobs.fields import PRICES, market
from optiwall.workbench.jobs.job import Page, Run, View, command
from optiwall.workbench.named_inputs import named_inputs
from optiwall.workbench.state import State

MOST_FIGURES = 6
MODEL_NAME = "model.json"
_RATE, _ANOVA, _REFIT = "analysis=rate", "analysis=anova", "analysis=refit"
_LEVELS = {
    "source": "Source level",
    "receiving": "Receiving level",
    "background": "Background",
    "reverberation": "Reverberation time",
}


def _form(state: State) -> list[Group]:
    analyses = [Choice("rate", "Ratings"), Choice("anova", "ANOVA"), Choice("refit", "Refit")]
    symbols = [Choice(symbol, symbol) for symbol in SYMBOLS]
    found, sized = "From the file", "analysis=rate|refit"

    def names(name: str, label: str, when: str, empty: str = found) -> Field:
        flag = f"--{name}"
        return Field(name, label, "text", empty=empty, when=when, cue=flag, is_wide=True)

    def switch(name: str, label: str, when: str) -> Field:
        return Field(name, label, "checkbox", when=when, is_wide=True)

    data = [
        Field("analysis", "Analysis", "radios", analyses),
        Field("file", "Measurements", "files", hint="CSV, text or xlsx. A refit takes several."),
    ]
    options = [
        Field("quantity", "Quantity", "select", symbols, empty=found, when=_RATE, is_wide=True),
        Field("response", "Rating to fit", "select", [Choice("STC", "STC")], empty="Rw",
              when=_REFIT, is_wide=True),
        Field("volume_m3", "Receiving room", unit="m³", when=sized, cue="--volume|volume"),
        Field("area_m2", "Wall area", unit="m²", when=sized, cue="--area"),
        switch("continuous", "Leave out every rounding", _RATE),
        names("factors", "Factor columns", _ANOVA),
        names("responses", "Response columns", _ANOVA),
        names("repeats", "Columns that repeat one response", _ANOVA),
        names("pool", "Factors to pool with the residual", _ANOVA, "None"),
        Field("better", "Better is", "select", choices(SENSES), empty="By its title", when=_ANOVA),
        Field("alpha", "Significance", empty="0.05", when=_ANOVA),
        Field("target", "Nominal value", when="better=nominal", cue="^--target"),
        switch("signal_to_noise", "Analyse the signal-to-noise ratio", _ANOVA),
        names("hold", "Coefficients to keep as published", _REFIT, "None"),
        names("terms", "Further terms: channels, framing", _REFIT, "None"),
        switch("robust", "Give outliers less weight", _REFIT),
        switch("shrink", "Draw toward the published values", _REFIT),
    ]  # fmt: skip
    reading = [
        Field("sheet", "Sheet", "text", empty=found),
        Field("encoding", "Encoding", "text", empty=found, cue="unknown encoding"),
        *(names(name, f"{label}: its columns", _RATE) for name, label in _LEVELS.items()),
        market("The usual one for the rating")._replace(when=_REFIT),
        PRICES._replace(label="Your products", hint="A catalogue.", when=_REFIT),
    ]
    return [Group("Data", data), Group("Options", options), Group("More", reading, True)]


def _switches(state: State, *names: str) -> dict[str, Any]:
    return dict.fromkeys(state.texts(*names), True)


def _sizes(state: State) -> dict[str, Any]:
    volume, area = state.number("volume_m3", "m3"), state.number("area_m2", "m2")
    return dict(given(volume_m3=volume, area_m2=area))


def _only(files: list[Path]) -> Path:
    if len(files) > 1:
        raise InputError("file: only a refit takes several files. Remove all but one.")
    return files[0]


def _rate(state: State, files: list[Path], options: dict[str, Any]) -> Run:
    from optiwall.reports.rate import ratings_report

    options |= state.texts("quantity") | _sizes(state) | _switches(state, "continuous")
    options |= {name: as_list(text) for name, text in state.texts(*_LEVELS).items()}
    result = optiwall.rate(_only(files), **options)
    return Run(result, ratings_report, command("rate", files, options))


def _anova(state: State, files: list[Path], options: dict[str, Any]) -> Run:
    from optiwall.reports.anova import anova_report

    options |= state.texts("factors", "responses", "repeats", "pool", "better")
    options |= given(alpha=state.number("alpha"), target=state.number("target"))
    options |= _switches(state, "signal_to_noise")
    result = optiwall.anova(_only(files), **options)
    return Run(result, anova_report, command("anova", files, options))


def _model_text(refit: Callable[..., Any]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        refit(save=Path(folder, MODEL_NAME))
        return Path(folder, MODEL_NAME).read_text("utf-8")


def _refit(state: State, files: list[Path], options: dict[str, Any]) -> Run:
    from optiwall.reports.refit import refit_report

    options |= state.texts("response", "hold", "terms") | _switches(state, "robust", "shrink")
    options |= _sizes(state) | named_inputs(state, "market", "catalogue")
    refit, line = partial(optiwall.refit, files, **options), command("refit", files, options)
    return Run(refit(), refit_report, line, {MODEL_NAME: partial(_model_text, refit)})


_ANALYSES = {"rate": _rate, "anova": _anova, "refit": _refit}


def _run(state: State) -> Run:
    name, files = state.text("analysis") or "rate", state.files("file")
    if name not in _ANALYSES:
        raise unknown("analysis", name, _ANALYSES)
    if not files:
        raise InputError("file: is missing. Choose one.")
    for path in filter(is_study_file, files):  # which could name other files
        raise InputError(f"{path}: is no table of measurements. Give CSV, text or xlsx.")
    return _ANALYSES[name](state, files, state.texts("sheet", "encoding"))


def _shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    figures = list(islice(drawn_in_full(report.figures), MOST_FIGURES + 1))
    return {"figures": figures[:MOST_FIGURES], "has_more_figures": len(figures) > MOST_FIGURES}


LABORATORY = Page(
    "laboratory",
    "Make sense of your measurements",
    {"analysis": "rate"},
    _form,
    [View("analysis", _run, _shown, needs="file", pause_ms=200, is_in_full=True)],
)
