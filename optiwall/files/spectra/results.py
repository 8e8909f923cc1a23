"""Spectra that need no reduction: which quantity each is, and which are not insulation at all."""

import numpy as np

from optiwall.arrays import Indices, Mask
from optiwall.files.spectra.content import (
    Shapes,
    check_decibels,
    clear_placeholders,
    shapes_of,
    sums_among,
    turn_signs,
)
from optiwall.files.spectra.options import SpectraOptions, naming_series
from optiwall.files.spectra.series import Series
from optiwall.files.tables.labels import (
    AREA_UNITS,
    DIFFERENCE,
    FOREIGN_UNIT,
    IMPACT,
    OTHER,
    RAW_ROLES,
    TIME,
    quantities_in,
    read_label,
    says_in_a_building,
)
from optiwall.lab.spectra import QUANTITIES, SYMBOLS, quantity_named
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say, option

_UNSTATED = -1
_CODES = {symbol: code for code, symbol in enumerate(SYMBOLS)} | {"": _UNSTATED}
_LOUD = "has levels of about 75 dB or more, as a source room has"


def _symbol_in(*texts: str) -> str:
    """The quantity that the first of these texts to name just one names."""
    for text in filter(None, texts):
        named = quantities_in(text)
        named = named - {IMPACT, "R"} or named  # "sound reduction index R′" is one quantity
        if len(named) == 1:
            return named.pop().replace(IMPACT, "Ln")
        if not named and read_label(text).role == "R":
            return "R"
    return ""


def _symbol_of_title(title: str) -> str:
    named = quantities_in(title)
    symbol = "" if "R" in named and any(s[0] == "L" for s in named) else _symbol_in(title)
    return "R'" if symbol in ("", "R") and says_in_a_building(title) else symbol


def _stated_quantities(series: Series, shapes: Shapes, options: SpectraOptions) -> Indices:
    """By label, heading or corner cell; then by the option; then by the file's title."""
    table, asked = series.table, options.quantity
    corner = column.title if (column := table.id_column()) else ""
    codes = series.each(lambda *texts: _CODES[_symbol_in(*texts, corner)], int)
    if asked:
        code = _CODES[asked.symbol]
        if (codes == code).any():  # it is one of the table's own, so the others stay as they are
            return np.where(codes == _UNSTATED, code, codes)
        if (codes > 0).any():
            table.notes.append(
                Note(
                    f"{series.names(codes > 0)} is taken as {asked.symbol}, as {option('quantity')}"
                    " says, and not as its label says.",
                    Say.READ_AS,
                    "quantity",
                )
            )
        return np.full(len(series), code)
    symbol = _symbol_of_title(table.title)
    # A heading of R under a title of R′ has only lost its prime.
    retitled = (codes == _UNSTATED) | ((codes == 0) & (symbol == "R'"))
    if symbol[:1] == "L":  # one report may cover the walls and the floors
        retitled &= ~shapes.rises | shapes.is_high_and_flat
    if symbol not in ("", "R") and retitled.any():
        codes[retitled] = _CODES[symbol]
        table.notes.append(
            Note(
                f"By the title of {table.name}, its values are taken as {symbol}"
                f" ({quantity_named(symbol).words}). If they are not, give {option('quantity')}.",
                Say.READ_AS,
                "quantity",
            )
        )
    return codes


def _not_insulation(series: Series, shapes: Shapes, options: SpectraOptions) -> dict[str, Mask]:
    """Reasons to leave series out, each with the series that it fits."""
    is_free = series.each(lambda *texts: not _symbol_in(*texts), bool) & (options.quantity is None)
    is_impact = series.each(lambda *texts: _symbol_in(*texts)[:1] == "L", bool)
    is_impact |= _symbol_of_title(series.table.title)[:1] == "L"
    # A wall may be called "T2", "D" or "Reception", so its values must bear such a label out.
    is_symbol = series.labelled(lambda label: label.symbol)
    is_level = series.labelled(lambda label: label.role in RAW_ROLES) & ~is_symbol & is_free
    is_aside = series.labelled(lambda label: label.role == OTHER)
    is_difference = series.labelled(lambda label: label.role == DIFFERENCE) & is_free
    is_in_seconds = series.labelled(lambda label: label.unit in ("s", "ms"))
    is_time = series.labelled(lambda label: label.role == TIME)
    return {
        "is a reference curve, or the most that can be measured": (
            series.labelled(lambda label: "curve" in label.marks)
        ),
        "is by its label not sound insulation": (
            series.labelled(lambda label: label.unit in (*AREA_UNITS, "%", FOREIGN_UNIT))
            | ((is_aside | (is_level & ~is_time & ~is_difference)) & ~shapes.rises)
        ),
        "is in seconds, by its unit or its values": (
            is_in_seconds | (shapes.is_seconds & (is_time | (options.quantity is None)))
        ),
        "is a level difference with no reverberation time, which depends on the room": (
            is_difference & (~is_symbol | (is_free.sum() == 1))
        ),
        _LOUD: is_free & ~is_impact & shapes.is_loud,
        "falls with frequency, as impact levels and levels in a room do": (
            is_free & ~is_impact & shapes.falls
        ),
    }


def _leave_out(series: Series, reasons: dict[str, Mask], may_be_empty: bool) -> Mask:
    """The series that remain. The table is refused if none does, or if they may be levels too."""
    kept, sentences = np.ones(len(series), dtype=bool), []
    for reason, which in reasons.items():
        if (which & kept).any():
            sentences.append(f"{series.names(which & kept)} {reason}")
            kept &= ~which
    if sentences and not may_be_empty:
        rises = shapes_of(series.values[kept & series.has_values]).rises
        if not len(rises) or (reasons[_LOUD].any() and not rises.all()):
            raise InputError(
                f"{series.table.name}: holds no sound insulation to rate: {'; '.join(sentences)}."
                f" For raw levels, give a reverberation time, and name the series with"
                f" {naming_series()}. Otherwise say what the values are with {option('quantity')},"
                f" such as {option('quantity', 'Ln')} for impact levels.",
                Say.MISSING,
            )
    series.table.notes += [
        Note(f"{sentence}, so it is left out.", Say.UNUSED) for sentence in sentences
    ]
    return kept


def _remark_on_doubts(series: Series, shapes: Shapes, codes: Indices) -> None:
    """What is stated to be insulation is rated, but not in silence if it looks like none."""
    notes = series.table.notes
    is_impact = np.array([quantity.is_impact for quantity in QUANTITIES])[codes]
    for which, looks in (
        (shapes.is_seconds, "times in seconds"),
        (shapes.is_loud & ~is_impact, "levels in a source room"),
        (
            (shapes.falls | shapes.is_high_and_flat) & ~is_impact,
            f"impact levels ({option('quantity', 'Ln')})",
        ),
    ):
        if which.any():
            notes.append(
                Note(
                    f"{series.names(which)} is rated as it stands, but looks like {looks}.",
                    Say.DOUBTFUL,
                )
            )


def _without_sums(series: Series) -> Series:
    is_total = series.labelled(lambda label: "total" in label.marks)
    is_mean = series.labelled(lambda label: "mean" in label.marks) & (len(series) > 1)
    is_sum = sums_among(series.values, is_total)
    for which, remark, code in (
        (is_sum, "is the sum of other series, so it is left out", Say.UNUSED),
        (
            is_total & ~is_sum,
            "is not the sum of the others, and is rated as a composite wall",
            Say.READ_AS,
        ),
        (is_mean & ~is_sum, "is rated too, though by its name it is a mean", Say.READ_AS),
    ):
        if which.any():
            series.table.notes.append(Note(f"{series.names(which)} {remark}.", code))
    return series.take(~is_sum)


def stated_spectra(
    series: Series, options: SpectraOptions, of_walls: bool
) -> tuple[Series, Indices]:
    """The series to rate, and the place in QUANTITIES of each.

    In a table `of_walls`, no row is a sum, and none need have a spectrum.
    """
    series = series if of_walls else _without_sums(series)
    turn_signs(series)
    clear_placeholders(series)
    shapes = shapes_of(series.values)
    kept = _leave_out(series, _not_insulation(series, shapes, options), of_walls)
    series, shapes = series.take(kept), Shapes(*(which[kept] for which in shapes))
    codes = np.maximum(_stated_quantities(series, shapes, options), 0)
    check_decibels(series)
    _remark_on_doubts(series, shapes, codes)
    return series, codes
