"""The tables of a sensitivity study."""

import textwrap
from itertools import accumulate, groupby
from math import isnan
from typing import Any

from optiwall.acoustics.bands import BANDS
from optiwall.acoustics.ratings import as_printed
from optiwall.reports.document import ReportTable, csv_table
from optiwall.text.notes import listed
from optiwall.uncertainty.changes import Change
from optiwall.uncertainty.factors import unit_of, with_unit, worded, words
from optiwall.uncertainty.indices import NOT_MODELLED, Index
from optiwall.uncertainty.sensitivity import SensitivityResult
from optiwall.uncertainty.sweeps import Step
from optiwall.walls.descriptions import capitalised
from optiwall.walls.local_names import Money

STRONGEST_PAIRS = 10
LINES_OF_CHANGES, WIDTH_OF_A_CHANGE = 6, 40
WIDEST_USEFUL_SHARE = 0.5
_KINDS_OF_FACTOR = {"gap_mm": ("deeper studs", "deeper gap"), "stud_spacing_mm": ("wider spacing",)}
INTERVAL = "90 % interval"


def plain(value: object) -> str:
    return f"{value:g}" if isinstance(value, int | float) else str(value)


def between(low: float | None, high: float | None, spec: str = "z.1f") -> str:
    return "" if low is None or high is None else f"{low:{spec}} to {high:{spec}}"


def chance_words(chance: float | None) -> str:
    """A chance in per cent. It is never 0 or 100, since no model of a wall is certain."""
    if chance is None:
        return "unknown"
    if chance < 0.005:
        return "under 1 %"
    if chance > 0.995:
        return "over 99 %"
    return f"{100 * chance:.0f} %"


def _marked(change: Change) -> str:
    return capitalised(change.change) + (" *" if change.warnings else "")


def _value(change: Change, area_m2: float) -> object:
    if change.db_per_cost is None:
        return "free" if change.gain_db > 0 else None
    return change.db_per_cost / area_m2


def _best_changes(result: SensitivityResult) -> ReportTable:
    """As many changes as the terminal has room for. The page has them all."""
    money, area = money_of(result).unit, money_of(result).area_m2
    told = {kind for name in result.factors for kind in _KINDS_OF_FACTOR.get(name, ())}
    others = [change for change in result.changes if change.kind not in told]
    lines = accumulate(len(textwrap.wrap(c.change, WIDTH_OF_A_CHANGE)) for c in others)
    shown = others[: max(3, sum(total <= LINES_OF_CHANGES for total in lines))]
    rows = [
        [
            _marked(c),
            f"{c.gain_db:+z.1f} ({between(c.low, c.high)})",
            c.cost_added * area,
            _value(c, area),
        ]
        for c in shown
    ]
    is_marked = any(change.warnings for change in shown)
    note = "* Little tested, or outside the validity range." if is_marked else ""
    columns = {"Change": "", "Gain, dB": "s", money: "+.2f", "dB/cost": ".2f"}
    count = f"Other changes: the best {len(shown)} of {len(others)}"
    title = f"{count if others[len(shown) :] else 'Other changes'}, for the money"
    title += f" (market: {result.market})"
    return ReportTable("best_changes", title, columns, rows, note, on_page=False)


def _changes(result: SensitivityResult) -> ReportTable:
    changes, money = result.changes, money_of(result).unit
    area = money_of(result).area_m2
    columns = {
        "Change": "",
        "Gain, dB": "+.1f",
        INTERVAL: "s",
        f"Cost, {money}": "+.2f",
        f"dB per {money}": ".2f",
        "Thicker, mm": "+.0f",
    }
    rows = [
        [
            _marked(c),
            c.gain_db,
            between(c.low, c.high),
            c.cost_added * area,
            _value(c, area),
            c.thickness_added_mm,
        ]
        for c in changes
    ]
    if any(change.pass_chance is not None for change in changes):
        columns[f"Chance of {as_printed(result.output)} {result.target:g}"] = "s"
        rows = [[*row, chance_words(c.pass_chance)] for row, c in zip(rows, changes, strict=True)]
    warnings = dict.fromkeys(worded(note) for change in changes for note in change.warnings)
    note = (
        f"Each is made alone, with the stock of the market {result.market}, and is the best value"
        " of its kind. Costs are for a wall that is yet to be built."
    )
    if warnings:
        note += f" * {' '.join(warnings)}"
    return ReportTable("changes", "All the changes, ranked", columns, rows, note, in_terminal=False)


def _indices(result: SensitivityResult) -> ReportTable:
    is_sobol = result.technique == "Sobol"
    headings = ("S1", "ST") if is_sobol else ("mu_star",)
    columns = {"Factor": "", "Range": ""}
    for heading in headings:
        columns |= {heading: ".3f", f"{heading} interval": "s"}

    def cells(index: Index) -> list[Any]:
        found = []
        for key in headings:
            size, low, high = (getattr(index, key + end) for end in ("", "_low", "_high"))
            found += [size, between(low, high, "z.2f")]
        return found if is_sobol else [*found, index.sigma]

    def range_of(index: Index) -> str:
        span = result.factors[index.factor]
        return f"{span} ({NOT_MODELLED})" if index.status == NOT_MODELLED else span

    rows = [[with_unit(index.factor), range_of(index), *cells(index)] for index in result.indices]
    legend = (
        "S1: share of the variance due to the factor alone. ST: with its interactions."
        if is_sobol
        else "mu_star: mean absolute effect of the factor's whole range. sigma: its spread."
    )
    sample = f"{result.samples:,} {'samples' if is_sobol else 'trajectories'}"
    of_model = "the model's error and " if result.workmanship else ""
    return ReportTable(
        "indices",
        f"{result.technique} indices of {as_printed(result.output)}",
        columns | ({} if is_sobol else {"sigma": ".3f"}),
        rows,
        f"{legend} 90 % intervals, with {of_model}the noise of {sample}.",
        in_terminal=not is_sobol,
    )


def _leader_in(result: SensitivityResult, band: int) -> str:
    """The factor whose interval lies above the others' in this band, if one does."""
    lows, highs = (
        {factor: row[band] for factor, row in result.bands[key].items() if not isnan(row[band])}
        for key in ("ST_low", "ST_high")
    )
    clear = [f for f, low in lows.items() if all(low > highs[o] for o in highs if o != f)]
    return clear[0] if clear and len(lows) > 1 else ""


def _band_sentence(result: SensitivityResult) -> str:
    spans: dict[str, list[str]] = {}
    for leader, group in groupby(BANDS if result.bands else (), lambda b: _leader_in(result, b)):
        bands = [str(band) for band in group]
        spans.setdefault(leader, []).append(" to ".join(dict.fromkeys([bands[0], bands[-1]])))
    told = [f"{words(factor)} at {listed(hertz)} Hz" for factor, hertz in spans.items() if factor]
    return f"By band, R is surely governed by {', and by '.join(told)}." if told else ""


def wide_bands_sentence(result: SensitivityResult) -> str:
    """Why the shares by band have no intervals; empty if those are narrow enough to show."""
    widths = [
        high - result.bands["ST_low"][factor][band]
        for factor, row in result.bands.get("ST_high", {}).items()
        for band, high in row.items()
        if not isnan(high)
    ]
    wide = sum(width > WIDEST_USEFUL_SHARE for width in widths)
    if wide <= len(widths) / 4:
        return ""
    return (
        f"Read these shares as a guide only: {wide / len(widths):.0%} of their 90 % intervals span"
        " over half the scale, so none is shown."
    )


def _by_octave(result: SensitivityResult) -> ReportTable:
    def cell(factor: str, band: int) -> str | None:
        share, low, high = (
            100 * result.bands[k][factor][band] for k in ("ST", "ST_low", "ST_high")
        )
        interval = "" if too_wide else f" ({low:.0f}–{high:.0f})"
        return None if isnan(share) else f"{share:.0f}{interval}"

    octaves, too_wide = BANDS[4::3], wide_bands_sentence(result)
    return ReportTable(
        "by_band",
        "ST of R in some bands, in per cent" + ("" if too_wide else ", with 90 % intervals"),
        {"Factor": ""} | {f"{band} Hz": "s" for band in octaves},
        [
            [words(factor), *(cell(factor, band) for band in octaves)]
            for factor in (result.bands.get("ST", ()) if result.indices[1:] else ())
        ],
        f"{_band_sentence(result)} {too_wide}".strip(),
        in_terminal=False,
    )


def _pairs(result: SensitivityResult) -> list[ReportTable]:
    pairs = sorted(result.second_order, key=lambda pair: -abs(pair.S2))
    columns = {"Factor": "", "With": "", "S2": ".3f", "S2 ±": ".3f"}
    has_more = len(pairs) > STRONGEST_PAIRS
    rows = [[*map(with_unit, p.factors), p.S2, p.S2_conf] for p in pairs[:STRONGEST_PAIRS]]
    note = "± is the sampling noise alone, at 95 %."
    if has_more:
        note = f"The strongest pairs. {note}"
    return [
        ReportTable(
            "strongest_pairs", "Second-order indices", columns, rows, note, in_terminal=False
        ),
        csv_table(
            "second_order",
            list(columns),
            [[*p.factors, p.S2, p.S2_conf] for p in pairs if has_more],
        ),
    ]


def money_of(result: SensitivityResult) -> Money:
    return Money.of(result.predicted.walls.catalogue, result.stock)


def step_words(step: Step) -> str:
    words_of_step = f"{words(step.factor)} from {plain(step.start)} to {plain(step.end)}"
    where = f", in the {step.in_gap_mm:g} mm gap" if step.in_gap_mm else ""
    return f"{words_of_step} {unit_of(step.factor)}".strip() + where


def asked_steps(result: SensitivityResult) -> list[Step]:
    """Those in the study's factors, in their order, and then the fill that a deeper gap holds."""
    names = dict.fromkeys([*result.factors, *(["fill_mm"] if "gap_mm" in result.factors else [])])
    return [step for name in names for step in result.steps if step.factor == name]


def _steps(result: SensitivityResult, slug: str, title: str, steps: list[Step]) -> ReportTable:
    rows = [
        [
            capitalised(step_words(step)) + ("" if step.in_range else " *"),
            None
            if step.gain_db is None
            else f"{step.gain_db:+z.1f} ({between(step.low, step.high)})",
            step.cost_added and step.cost_added * money_of(result).area_m2,
            step.verdict,
        ]
        for step in steps
    ]
    columns = {"Step": "", "Gain, dB": "s", money_of(result).unit: "+.2f", "Verdict": ""}
    note = "In brackets: the 90 % interval."
    if not all(step.in_range for step in steps):
        note += " * Outside the validity range."
    is_asked = slug == "steps"
    return ReportTable(slug, title, columns, rows, note, in_terminal=is_asked, leads=is_asked)


def _by_method(result: SensitivityResult) -> ReportTable:
    def cell(found: list[Index] | str, position: int) -> str:
        if isinstance(found, str):
            return found
        index = found[position]
        if index.status == NOT_MODELLED:
            return NOT_MODELLED
        return f"{index.weight:z.2f} ({between(*index.interval, 'z.2f')})"

    rows = [
        [with_unit(index.factor), *(cell(found, i) for found in result.by_method.values())]
        for i, index in enumerate(result.indices)
    ]
    return ReportTable(
        "by_method",
        f"{'ST' if result.technique == 'Sobol' else 'mu_star'} under each method that applies",
        dict.fromkeys(("Factor", *result.by_method), ""),
        rows if len(result.by_method) > 1 else [],
        in_terminal=False,
    )


def _tolerances(result: SensitivityResult) -> ReportTable:
    built = result.workmanship
    rows = [
        [with_unit(name), f"±{size.lstrip('±')}", "assumed" if name in built.assumed else "given"]
        for name, size in (built.tolerances.items() if built else ())
        if built and name not in built.unused
    ]
    note = (
        "Each is the half-width of a triangular distribution, and holds for linings too. Fill"
        " thicker than its gap is squeezed. Leaks, and screws or mortar that bridge a channel or a"
        " cavity, are not modelled."
    )
    columns = dict.fromkeys(("Size", "Tolerance", "Source"), "")
    return ReportTable("tolerances", "Workmanship", columns, rows, note, in_terminal=False)


def sensitivity_tables(result: SensitivityResult) -> list[ReportTable]:
    asked = asked_steps(result)
    bands = [
        [key, factor, *row.values()]
        for key, table in result.bands.items()
        for factor, row in table.items()
    ]
    curves = [
        [c.factor, *point]
        for c in result.curves
        for point in zip(c.values, c.output, c.low, c.high, c.step_low, c.step_high, strict=True)
    ]
    return [
        _steps(result, "steps", "What each step gains", asked),
        _best_changes(result),
        _changes(result),
        _steps(result, "other_steps", "Other steps", [s for s in result.steps if s not in asked]),
        _indices(result),
        _by_octave(result),
        *_pairs(result),
        _by_method(result),
        _tolerances(result),
        csv_table("bands", ("index", "factor", *map(str, BANDS)), bands),
        csv_table(
            "curves",
            ("factor", "value", result.output, "low", "high", "step_low", "step_high"),
            curves,
        ),
    ]
