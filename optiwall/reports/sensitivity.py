"""The report of `sensitivity`."""

import math
from collections.abc import Iterator
from dataclasses import replace

from optiwall.acoustics.ratings import as_printed
from optiwall.building.one_wall import limit_sentence
from optiwall.reports.bills import price_notes
from optiwall.reports.document import Figure, Report, build_report, listed
from optiwall.reports.flanking import ERROR_NOTE, building_notes, building_tables, flanking_method
from optiwall.reports.sensitivity_tables import (
    between,
    capitalised,
    chance_words,
    plain,
    sensitivity_tables,
)
from optiwall.reports.wording import method_paragraphs
from optiwall.uncertainty.changes import LEAST_COST, LEAST_GAIN_DB, Change
from optiwall.uncertainty.factors import GAPS, column_words, unit_of, worded, words
from optiwall.uncertainty.indices import NOT_MODELLED, Index
from optiwall.uncertainty.output import COST
from optiwall.uncertainty.sensitivity import SensitivityResult
from optiwall.uncertainty.sweeps import Step
from optiwall.walls.descriptions import describe

_STEPS_IN_WORDS = ("stud_spacing_mm", *GAPS, "thickness_a_mm")
_INTERVALS = (
    "Every interval holds 90 %. That of a change, a step or an index comes from drawing the"
    " method's constants from their uncertainty, and from the error left in its steps between"
    " measured walls that differ in one thing. A step of less than a third takes a share of that"
    " error, and a step to another construction the whole error of a rating. One factor is said to"
    " matter more only if its interval lies above those of the others."
)


def _price(cost: float, currency: str) -> str:
    if abs(cost) < LEAST_COST:
        return "costs no more"
    return f"{'adds' if cost > 0 else 'saves'} {abs(cost):.2f} {currency}/m²"


def _worth(change: Change, currency: str) -> str:
    return (
        f"It gains {change.gain_db:.1f} dB (90 % interval {between(change.low, change.high)}) and"
        f" {_price(change.cost_added, currency)}."
    )


def _decision(result: SensitivityResult) -> str:
    if result.predicted.walls.is_masses_only[0]:
        return "No change can be priced, since the leaves are given only by their mass."
    if not result.changes:
        return f"{result.method} models no change to this wall with the stock of {result.market}."
    if best := next((change for change in result.changes if change.surely_gains), None):
        is_first = best is result.changes[0]
        lead = "Best value" if is_first else "Best value among the changes that surely gain"
        return f"{lead}: {best.change}. {_worth(best, result.currency)}"
    most = max(result.changes, key=lambda change: (change.in_range, change.gain_db))
    sentence = "No single change is sure to gain."
    if most.gain_db >= LEAST_GAIN_DB:
        sentence += f" The likeliest: {most.change}. {_worth(most, result.currency)}"
    return sentence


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
    change = f"{words(step.factor)} from {plain(step.start)} to {plain(step.end)} mm"
    if step.gain_db is None:
        return f"{change} is {NOT_MODELLED}"
    return f"{change} gives {step.gain_db:+z.1f} dB ({between(step.low, step.high)})"


def _steps(result: SensitivityResult) -> str:
    steps = {step.factor: step for step in result.steps}  # of listed levels, the last
    told = [_step(steps[name]) for name in _STEPS_IN_WORDS if name in steps][:2]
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
        f"By {result.method} its unrounded {output} is {result.value:.1f}, or {between(low, high)}"
        f" within {assumed}tolerances. The chance of meeting {output} {built.target:g} is {chance}."
        f"{flanks}"
    )


@build_report.register
def sensitivity_report(result: SensitivityResult, for_page: bool = True) -> Report:
    walls, method = result.predicted.walls, result.predicted.method(0)
    building, tables = result.building, sensitivity_tables(result)
    answer = [
        _decision(result),
        f"{_ranking(result)} {_steps(result)}".strip(),
        "" if result.output == COST else result.agreement,
        f"{describe(walls, 0)} {_own_output(result)}",
    ]
    notes = [*map(worded, result.warnings), *result.notes, *price_notes(walls.catalogue)]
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
    )
