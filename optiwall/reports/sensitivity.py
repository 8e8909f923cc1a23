"""The report of `sensitivity`."""

import math
from collections.abc import Iterator
from dataclasses import replace

from optiwall.acoustics.ratings import as_printed
from optiwall.building.one_wall import limit_sentence
from optiwall.reports.bills import price_notes
from optiwall.reports.document import Figure, Report, build_report
from optiwall.reports.flanking import ERROR_NOTE, building_notes, building_tables, flanking_method
from optiwall.reports.sensitivity_tables import (
    asked_steps,
    between,
    capitalised,
    chance_words,
    sensitivity_tables,
    step_words,
)
from optiwall.reports.wording import method_paragraphs
from optiwall.text.notes import Note, Say, Weight, listed
from optiwall.uncertainty.changes import LEAST_GAIN_DB
from optiwall.uncertainty.factors import column_words, unit_of, worded, words
from optiwall.uncertainty.indices import NOT_MODELLED, Index
from optiwall.uncertainty.output import COST
from optiwall.uncertainty.sensitivity import SensitivityResult
from optiwall.uncertainty.sweeps import Step
from optiwall.walls.descriptions import describe

MOST_STEPS_IN_WORDS = 3
_INTERVALS = (
    "Every interval holds 90 %. That of a change, a step or an index comes from drawing the"
    " method's constants from their uncertainty, and from the error left in its steps between"
    " measured walls that differ in one thing. That error grows with the step, and a step to"
    " another construction takes the whole error of a rating. A step that only adds board, fill,"
    " gap or spacing is taken not to lose. One factor is said to matter more only if its interval"
    " lies above those of the others."
)
_FIRE_NOTE = Note(
    "A change can alter the fire class: check the new wall with 'optiwall predict'.",
    Say.ADVICE,
    "fire",
)


def _no_changes(result: SensitivityResult) -> Note:
    if result.predicted.walls.is_masses_only[0]:
        text = "No change can be priced, since the leaves are given only by their mass."
    else:
        text = f"No change to this wall with the stock of {result.market} is modelled."
    return Note(text, Say.NOT_MODELLED)


def _size(result: SensitivityResult, index: Index) -> str:
    low, high = index.interval
    if result.technique == "Sobol":
        shares = (100 * min(share, 1) for share in (index.weight, low, high))
        return "{:.0f} % ({:.0f} to {:.0f})".format(*shares)
    unit = f"{result.currency}/m²" if result.output == COST else "dB"
    return f"{index.weight:.1f} {unit} ({between(low, high)})"


def _factor_and_range(result: SensitivityResult, index: Index) -> str:
    name = index.factor
    return f"{words(name)} over {result.factors[name]} {unit_of(name)}".strip()


def _ranking(result: SensitivityResult) -> str:
    modelled = [index for index in result.indices if index.status != NOT_MODELLED]
    first, *others = sorted(modelled, key=lambda index: -index.weight)
    name, output = words(first.factor), as_printed(result.output)
    if not others:
        sentence = f"Only {_factor_and_range(result, first)} moves {output} here"
        if result.technique != "Sobol":
            sentence += f": by {_size(result, first)}"
    else:
        if not result.leading_factor:
            verdict = "it is not sure which factor matters most"
        elif len(others) == 1:
            verdict = f"{name} matters more than {words(others[0].factor)}"
        else:
            verdict = f"{name} matters most"
        sizes = "; ".join(
            f"{_factor_and_range(result, i)}, {_size(result, i)}" for i in (first, *others[:2])
        )
        what = "Share of the variance in" if result.technique == "Sobol" else "Effect on"
        sentence = f"Over these ranges, {verdict}. {what} {output}: {sizes}"
    ignored = [words(index.factor) for index in result.indices if index.status == NOT_MODELLED]
    if not ignored:
        return f"{sentence}."
    return (
        f"{sentence}. For this wall, {listed(ignored)} {'are' if ignored[1:] else 'is'}"
        f" {NOT_MODELLED}, which is not to say unimportant."
    )


def _step(step: Step) -> str:
    if step.gain_db is None:
        return f"{step_words(step)} is {NOT_MODELLED}"
    if abs(step.gain_db) < LEAST_GAIN_DB:
        return f"{step_words(step)} changes nothing"
    verb = "gains" if step.gain_db >= 0 else "loses"
    return f"{step_words(step)} {verb} {abs(step.gain_db):.1f} dB"


def _headline(result: SensitivityResult) -> str:
    """The steps in the factors that were asked about: of listed levels, the last."""
    steps = {step.factor: step for step in asked_steps(result) if step.factor in result.factors}
    largest = sorted(steps.values(), key=lambda step: -abs(step.gain_db or 0))[:MOST_STEPS_IN_WORDS]
    told = [_step(step) for step in steps.values() if step in largest]
    return f"{capitalised('; '.join(told))}." if told else ""


def _own_output(result: SensitivityResult) -> str:
    output = as_printed(result.output)
    if not (built := result.workmanship):
        return f"It costs {result.value:.2f} {result.currency}/m²."
    low, _, high = built.percentiles.values()
    with_error = built.chance_with_model_error
    chance = (
        "not known: too few tests back this prediction"
        if with_error is None
        else f"{chance_words(with_error)}, with the model's error"
    )
    ceiling = result.building.ceiling(result.output) if result.building else math.inf
    assumed = "assumed " if set(built.assumed) - set(built.unused) else ""
    flanks = f" The flanks alone would give {ceiling:.1f}." if math.isfinite(ceiling) else ""
    return (
        f"Its predicted {output}, unrounded, is {result.value:.1f}, or {between(low, high)}"
        f" within {assumed}tolerances. The chance of meeting {output} {built.target:g} is {chance}."
        f"{flanks}"
    )


@build_report.register
def sensitivity_report(result: SensitivityResult, for_page: bool = True) -> Report:
    walls, method = result.predicted.walls, result.predicted.method(0)
    building, tables = result.building, sensitivity_tables(result)
    answer = [
        _headline(result),
        f"{describe(walls, 0, result.stock, is_brief=True)} {_own_output(result)}",
        _ranking(result),
    ]
    notes = [
        *map(worded, result.warnings),
        *result.notes,
        *price_notes(walls.catalogue, market=result.stock),
    ]
    if not result.changes:
        notes.append(_no_changes(result))
    else:
        notes.append(_FIRE_NOTE)
    background = [note for note in notes if note.weight is Weight.BACKGROUND]
    notes = [note for note in notes if note not in background]
    if result.output != COST:
        background.append(Note(result.agreement, Say.METHOD, "method"))
    technique = (
        f"{result.technique} analysis of the unrounded output. The factors are independent, and"
        " each is uniform over its range or levels. The indices describe these ranges: a wider"
        " range makes a factor weigh more."
    )
    paragraphs = [technique, _INTERVALS, *method_paragraphs([method], column_words)]
    if building:
        flanks, paths = building_tables(building, result.output)
        limit = limit_sentence(building, result.output)
        tables += [replace(flanks, note=limit, in_terminal=False), paths]
        notes += [note for note in building_notes(building, result.output) if note != ERROR_NOTE]
        paragraphs.append(f"{flanking_method(building)} {ERROR_NOTE}")

    def figures() -> Iterator[Figure]:
        from optiwall.reports.figures.sensitivity import sensitivity_figures

        return sensitivity_figures(result)

    return Report(
        "Sensitivity of a wall",
        answer=list(filter(None, answer)),
        tables=tables,
        notes=notes,
        method=paragraphs,
        figures=figures,
        seed=result.seed,
        background=background,
        main_figure="curves",
        main_table="steps",
        in_summary=("section", "curves"),
    )
