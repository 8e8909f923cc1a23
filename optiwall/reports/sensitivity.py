"""The report of `sensitivity`."""

from itertools import groupby

import numpy as np

from optiwall.acoustics.bands import BANDS
from optiwall.reports.bills import price_notes
from optiwall.reports.document import Figure, Report, Table, listed
from optiwall.reports.method_notes import error_sentence, method_paragraphs
from optiwall.uncertainty.indices import NOT_MODELLED, Index
from optiwall.uncertainty.response import COST
from optiwall.uncertainty.sensitivity import SensitivityResult
from optiwall.uncertainty.sweeps import Step
from optiwall.walls.descriptions import describe

_WORDS = {"gap_mm": "gap depth", "stud_spacing_mm": "stud spacing", "fill_mm": "fill thickness"}
STRONGEST_PAIRS = 10


def _words(factor: str) -> str:
    return _WORDS.get(factor, factor)


def _value(value: object) -> str:
    return f"{value:g}" if isinstance(value, int | float) else str(value)


def _headline(result: SensitivityResult) -> str:
    ranked = sorted(
        (i for i in result.indices if i.status != NOT_MODELLED), key=lambda i: -i.weight
    )
    if result.technique == "Sobol":
        parts = [f"{_words(i.factor)} for {min(i.weight, 1):.0%}" for i in ranked[:3]]
        parts[0] = (
            parts[0].replace(" for ", " accounts for ", 1) + f" of the variance in {result.output}"
        )
        sentence = f"Over these ranges, {listed(parts)}, interactions included."
    else:
        unit = f"{result.currency}/m²" if result.output == "cost" else "dB"
        parts = [f"{_words(i.factor)} ({i.weight:.1f} {unit})" for i in ranked[:3]]
        sentence = f"Over these ranges, {result.output} moves most with {listed(parts)}."
    if ignored := [_words(i.factor) for i in result.indices if i.status == NOT_MODELLED]:
        sentence += (
            f" For this wall, {listed(ignored)} {'are' if ignored[1:] else 'is'} {NOT_MODELLED},"
            " which is not to say unimportant."
        )
    return sentence


def _step_sentence(result: SensitivityResult, step: Step) -> str:
    change = f"Taking the {_words(step.factor)} from {_value(step.start)} to {_value(step.end)} mm"
    if step.gain_db is None:
        return f"{change} is {NOT_MODELLED} by {result.method}."
    effect = f"{'gains' if step.gain_db > 0 else 'loses'} {abs(step.gain_db):.1f} dB"
    effect = "changes the rating by under 0.1 dB" if abs(step.gain_db) < 0.05 else effect
    if step.cost_added is not None and abs(step.cost_added) >= 0.005:
        effect += (
            f" and {'adds' if step.cost_added > 0 else 'saves'} {abs(step.cost_added):.2f}"
            f" {result.currency}/m²"
        )
    return f"{change} {effect}."


def _band_sentence(result: SensitivityResult) -> str:
    total = result.bands.get("ST", {})
    shares = np.nan_to_num([list(row.values()) for row in total.values()], nan=-1)
    if len(total) < 2 or (shares.max(axis=1) >= 0).sum() < 2:
        return ""
    leaders = [list(total)[column.argmax()] if column.max() > 0 else "" for column in shares.T]
    spans: dict[str, list[str]] = {}
    for leader, group in groupby(zip(leaders, BANDS, strict=True), key=lambda pair: pair[0]):
        bands = [str(band) for _, band in group]
        spans.setdefault(leader, []).append(" to ".join(dict.fromkeys([bands[0], bands[-1]])))
    return (
        "By band,"
        f" {'; '.join(f'{_words(f)} governs at {listed(s)} Hz' for f, s in spans.items() if f)}."
    )


def _workmanship_sentence(result: SensitivityResult) -> str:
    if not (built := result.workmanship):
        return ""
    low, _, high = built.percentiles.values()
    with_error = built.chance_with_model_error
    model = (
        "; the method is unvalidated, so its own error is unknown"
        if with_error is None
        else f", or {with_error:.0%} with the model's own error"
    )
    return (
        f"Built within tolerance, 9 walls in 10 come to between {low:.1f} and {high:.1f}. The"
        f" chance of meeting {result.output} {built.target:g} is {built.chance:.0%}{model}."
    )


def _figure_of(index: Index) -> object:
    return index.status if index.status == NOT_MODELLED else index.weight


def _tables(result: SensitivityResult) -> list[Table]:
    is_sobol = result.technique == "Sobol"
    keys = ("S1", "S1_conf", "ST", "ST_conf") if is_sobol else ("mu_star", "mu_star_conf", "sigma")
    rows = [
        [
            i.factor,
            result.factors[i.factor] + f" ({NOT_MODELLED})" * (i.status == NOT_MODELLED),
            *(getattr(i, k) for k in keys),
        ]
        for i in result.indices
    ]
    note = (
        "S1: share of the variance due to the factor alone. ST: with its interactions. ± at 95 %,"
        f" from {result.samples:,} samples."
        if is_sobol
        else (
            "mu_star: mean absolute effect of the factor's whole range. sigma: its spread. From"
            f" {result.samples:,} trajectories."
        )
    )
    headings = dict.fromkeys((key.replace("_conf", " ±") for key in keys), ".3f")
    pairs = sorted(result.second_order, key=lambda pair: -abs(pair.S2))
    pair_rows = [[*pair.factors, pair.S2, pair.S2_conf] for pair in pairs]
    pair_columns = {"Factor": "", "With": "", "S2": ".3f", "S2 ±": ".3f"}
    steps = [
        [
            s.factor,
            _value(s.start),
            _value(s.end) + " *" * (not s.in_range),
            NOT_MODELLED if s.gain_db is None else s.gain_db,
            s.cost_added,
        ]
        for s in result.steps
    ]
    step_columns = {
        "Factor": "",
        "From": "",
        "To": "",
        "Gain, dB": "+.1f",
        f"Cost, {result.currency}/m²": "+.2f",
    }
    step_note = (
        "Each step alone; a deeper gap keeps the fill's thickness."
        + " * Outside the validity range." * any(not s.in_range for s in result.steps)
    )
    side_by_side = [
        [
            index.factor,
            *(
                found if isinstance(found, str) else _figure_of(found[i])
                for found in result.by_method.values()
            ),
        ]
        for i, index in enumerate(result.indices)
    ]
    tables = [
        Table(
            "indices",
            f"{result.technique} indices of {result.output}",
            {"Factor": "", "Range": "", **headings},
            rows,
            note,
        ),
        Table(
            "strongest_pairs",
            "Second-order indices",
            pair_columns,
            pair_rows[:STRONGEST_PAIRS],
            "The strongest pairs." * (len(pairs) > STRONGEST_PAIRS),
        ),
        Table(
            "second_order",
            "",
            pair_columns,
            pair_rows * (len(pairs) > STRONGEST_PAIRS),
            "",
            False,
            False,
        ),
        Table("steps", "Practical steps", step_columns, steps, step_note),
        Table(
            "by_method",
            f"{keys[0] if not is_sobol else 'ST'} under each method that applies",
            {"Factor": "", **dict.fromkeys(result.by_method, ".3f")},
            side_by_side * (len(result.by_method) > 1),
        ),
    ]
    bands = [
        [order, factor, *row.values()]
        for order, table in result.bands.items()
        for factor, row in table.items()
    ]
    curves = [
        [c.factor, x, y]
        for c in result.curves
        for x, y in zip(c.values, c.output.tolist(), strict=True)
    ]
    return [
        *tables,
        Table(
            "bands",
            "",
            dict.fromkeys(("index", "factor", *map(str, BANDS)), ""),
            bands,
            "",
            False,
            False,
        ),
        Table(
            "curves",
            "",
            dict.fromkeys(("factor", "value", result.output), ""),
            curves,
            "",
            False,
            False,
        ),
    ]


def sensitivity_report(result: SensitivityResult, for_page: bool = True) -> Report:
    walls, method = result._predicted.walls, result._predicted.method(0)
    own = (
        f"It costs {result.value:.2f} {result.currency}/m²."
        if result.output == COST
        else f"By {result.method} its unrounded {result.output} is {result.value:.1f}."
    )
    steps = " ".join(
        _step_sentence(result, step)
        for step in result.steps
        if step.factor in ("gap_mm", "stud_spacing_mm")
    )
    answer = [
        _headline(result),
        f"{describe(walls, 0)} {own}",
        f"{steps} {_band_sentence(result)}".strip(),
        _workmanship_sentence(result),
    ]
    notes = [*result.warnings, *result.notes]
    if built := result.workmanship:
        limits = listed(
            [
                f"{name} ±{value}{' (assumed)' * (name in built.assumed)}"
                for name, value in built.tolerances.items()
            ]
        )
        notes.append(
            f"Tolerances, as the ends of triangular distributions: {limits}. Fill thicker than its"
            " gap is squeezed. Leaks and misplaced screws are not modelled."
        )
    notes += [error_sentence(method)] * bool(method.accuracy) + price_notes(walls.catalogue)
    technique = (
        f"{result.technique} analysis by SALib, on the unrounded output. The factors are"
        " independent, and each is uniform over its range or levels. The indices describe these"
        " ranges: a wider range makes a factor weigh more."
    )

    def figures() -> list[Figure]:
        from optiwall.reports.figures.sensitivity import sensitivity_figures

        return sensitivity_figures(result)

    method_text = [technique, *method_paragraphs([method])]
    return Report(
        "Sensitivity of a wall",
        list(filter(None, answer)),
        _tables(result),
        notes,
        method_text,
        figures,
        result.seed,
    )
