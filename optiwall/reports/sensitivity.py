"""The report of `sensitivity`."""

import math
from collections.abc import Iterator
from dataclasses import replace

from optiwall.building.field_ratings import as_printed
from optiwall.building.one_wall import limit_sentence
from optiwall.reports.bills import price_notes
from optiwall.reports.document import Figure, Report, build_report, listed
from optiwall.reports.flanking import ERROR_NOTE, building_notes, building_tables, flanking_method
from optiwall.reports.method_notes import method_paragraphs
from optiwall.reports.sensitivity_tables import (
    between,
    capitalised,
    chance_words,
    plain,
    sensitivity_tables,
)
from optiwall.uncertainty.changes import Change
from optiwall.uncertainty.factors import GAPS
from optiwall.uncertainty.indices import NOT_MODELLED, Index
from optiwall.uncertainty.output import COST
from optiwall.uncertainty.sensitivity import SensitivityResult
from optiwall.uncertainty.sweeps import Step
from optiwall.uncertainty.words import unit_of, worded, words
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
    if abs(cost) < 0.005:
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
    likeliest = f" The likeliest: {most.change}. {_worth(most, result.currency)}"
    return "No single change is sure to gain." + likeliest * (most.gain_db >= 0.05)


def _size(result: SensitivityResult, index: Index) -> str:
    low, high = index.interval
    if result.technique == "Sobol":
        shares = (100 * min(share, 1) for share in (index.weight, low, high))
        return "{:.0f} % ({:.0f} to {:.0f})".format(*shares)
    unit = f"{result.currency}/m²" if result.output == COST else "dB"
    return f"{index.weight:.1f} {unit} ({between(low, high)})"


def _over(result: SensitivityResult, index: Index) -> str:
    name = index.factor
    return f"{words(name)} over {result.factors[name]} {unit_of(name)}".strip()


def _ranking(result: SensitivityResult) -> str:
    modelled = [index for index in result.indices if index.status != NOT_MODELLED]
    first, *others = sorted(modelled, key=lambda index: -index.weight)
    name, output = words(first.factor), as_printed(result.output)
    if not others:
        sentence = (
            f"Only {_over(result, first)} moves {output} here"
            + f": by {_size(result, first)}" * (result.technique != "Sobol")
        )
    else:
        if not result.leading_factor:
            verdict = "it is not sure which factor matters most"
        elif len(others) == 1:
            verdict = f"{name} matters more than {words(others[0].factor)}"
        else:
            verdict = f"{name} matters most"
        sizes = "; ".join(f"{_over(result, i)}, {_size(result, i)}" for i in (first, *others[:2]))
        what = "Share of the variance in" if result.technique == "Sobol" else "Effect on"
        sentence = f"Over these ranges, {verdict}. {what} {output}: {sizes}"
    ignored = [words(index.factor) for index in result.indices if index.status == NOT_MODELLED]
    return f"{sentence}." + (
        f" For this wall, {listed(ignored)} {'are' if ignored[1:] else 'is'} {NOT_MODELLED}, which"
        " is not to say unimportant."
    ) * bool(ignored)


def _step(step: Step) -> str:
    change = f"{words(step.factor)} from {plain(step.start)} to {plain(step.end)} mm"
    if step.gain_db is None:
        return f"{change} is {NOT_MODELLED}"
    return f"{change} gives {step.gain_db:+z.1f} dB ({between(step.low, step.high)})"


def _steps(result: SensitivityResult) -> str:
    steps = {step.factor: step for step in result.steps}  # of listed levels, the last
    told = [_step(steps[name]) for name in _STEPS_IN_WORDS if name in steps][:2]
    return f"{capitalised('; '.join(told))}." * bool(told)


def _own(result: SensitivityResult) -> str:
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
    assumed = "assumed " * bool(set(built.assumed) - set(built.unused))
    return (
        f"By {result.method} its unrounded {output} is {result.value:.1f}, or {between(low, high)}"
        f" within {assumed}tolerances. The chance of meeting {output} {built.target:g} is {chance}."
        + f" The flanks alone would give {ceiling:.1f}."
        * math.isfinite(ceiling)
    )


@build_report.register
def sensitivity_report(result: SensitivityResult, for_page: bool = True) -> Report:
    walls, method = result.predicted.walls, result.predicted.method(0)
    building, tables = result.building, sensitivity_tables(result)
    answer = [
        _decision(result),
        f"{_ranking(result)} {_steps(result)}".strip(),
        result.agreement * (result.output != COST),
        f"{describe(walls, 0)} {_own(result)}",
    ]
    notes = [*map(worded, result.warnings), *result.notes, *price_notes(walls.catalogue)]
    technique = (
        f"{result.technique} analysis of the unrounded output. The factors are independent, and"
        " each is uniform over its range or levels. The indices describe these ranges: a wider"
        " range makes a factor weigh more."
    )
    paragraphs = [technique, _INTERVALS, *map(worded, method_paragraphs([method]))]
    if building:
        flanks, paths = building_tables(building, result.output)
        limit = limit_sentence(building, result.output)
        tables += [replace(flanks, note=limit, in_terminal=False), paths]
        notes += [note for note in building_notes(building, result.output) if note != ERROR_NOTE]
        paragraphs.append(f"{flanking_method(building)} {ERROR_NOTE}")

    def figures() -> Iterator[Figure]:
        from optiwall.reports.figures.sensitivity import sensitivity_figures

        return sensitivity_figures(result)

    answer = list(filter(None, answer))
    return Report("Sensitivity of a wall", answer, tables, notes, paragraphs, figures, result.seed)
