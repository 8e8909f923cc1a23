"""Spectra that need no reduction: which quantity each is, and which are not insulation at all."""

import numpy as np

from optiwall.arrays import Indices, Mask
from optiwall.files.spectra.content import (
    Shapes,
    check_decibels,
    clear_placeholders,
    differences_among,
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
from optiwall.text.words import concept

_UNSTATED = -1
_MOST_OF_A_WALL = 110  # dB in any band
_CODES = {symbol: code for code, symbol in enumerate(SYMBOLS)} | {"": _UNSTATED}
_LOUD = "has levels of about 75 dB or more, as a source room has"
_SECONDS = "is in seconds, by its unit or its values"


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


def _named_levels(series: Series) -> Mask:
    """The series that their own labels, or the lines over them, call sound levels."""
    table, level = series.table, concept("variant.level")
    above = f"{table.title[:3000]}\n{column.title if (column := table.id_column()) else ''}"
    names_insulation = quantities_in(above) or concept("remark.insulation").is_in(above)
    is_titled = not names_insulation and any(map(level.is_in, above.splitlines()))
    return series.labelled(
        lambda label: (is_titled or "level" in label.marks) and label.role not in (DIFFERENCE, TIME)
    )


def _times(series: Series, shapes: Shapes, options: SpectraOptions) -> Mask:
    is_time = series.labelled(lambda label: label.role == TIME)
    is_time |= concept("series.time").is_in(series.table.title[:3000])
    is_short = ~shapes.rises & (np.fmax.reduce(series.values, axis=1) < 10)
    is_unstated = shapes.is_seconds & (options.quantity is None)
    in_seconds = series.labelled(lambda label: label.unit in ("s", "ms"))
    return in_seconds | is_unstated | (is_time & (shapes.is_seconds | is_short))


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
    is_sound = _named_levels(series) & is_free & ~is_impact
    is_time = series.labelled(lambda label: label.role == TIME)
    return {
        "is a reference curve, or the most that can be measured": (
            series.labelled(lambda label: "curve" in label.marks)
        ),
        "is by its label not sound insulation": (
            series.labelled(lambda label: label.unit in (*AREA_UNITS, "%", FOREIGN_UNIT))
            | ((is_aside | (is_level & ~is_time & ~is_difference)) & ~shapes.rises)
        ),
        _SECONDS: _times(series, shapes, options),
        "is a level difference with no reverberation time, which depends on the room": (
            is_difference & (~is_symbol | (is_free.sum() == 1))
        ),
        _LOUD: is_free & ~is_impact & shapes.is_loud,
        "falls with frequency, as impact levels and levels in a room do": (
            is_free & ~is_impact & shapes.falls
        ),
        # Beside a wall, one that rises as insulation does is given the benefit of the doubt.
        "is by its headings a sound level in one place": (
            is_sound & (~shapes.rises | (is_sound | ~shapes.rises).all())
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
        is_aside = series.labelled(lambda label: label.role == OTHER)
        is_time = reasons[_SECONDS] & ~is_aside
        if is_time.any() and (is_time | is_aside | ~series.has_values).all():
            raise InputError(
                f"{series.table.name}: holds no sound insulation to rate:"
                f" {series.names(reasons[_SECONDS])} {_SECONDS}. Reverberation times describe a"
                " room, and not a wall. Add the levels in the source room (L1) and the receiving"
                " room (L2), with the room's volume and the wall's area.",
                Say.MISSING,
            )
        if not len(rises) or (reasons[_LOUD].any() and not rises.all()):
            raise InputError(
                f"{series.table.name}: holds no sound insulation to rate: {'; '.join(sentences)}."
                " For raw levels, give both rooms and a reverberation time, and name the series"
                f" with {naming_series()}. Otherwise say what the values are with"
                f" {option('quantity')}, such as {option('quantity', 'Ln')} for impact levels.",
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
    is_unnamed = series.each(lambda *texts: not _symbol_in(*texts), bool)
    for which, looks in (
        (shapes.is_seconds, "times in seconds"),
        (_named_levels(series) & (codes == 0) & is_unnamed, "a sound level, by its headings"),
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


def _without_derived(series: Series, options: SpectraOptions) -> Series:
    """A sum or a difference is left out only on two signs, such as its label and its values."""
    values = series.values
    is_change = series.labelled(lambda label: "change" in label.marks and label.role != DIFFERENCE)
    is_change &= len(series) > 1 or options.quantity is None
    is_difference = differences_among(values, is_change)
    is_total = series.labelled(lambda label: "total" in label.marks)
    is_mean = series.labelled(lambda label: "mean" in label.marks) & (len(series) > 1)
    adds_up = np.zeros(len(series), dtype=bool)
    adds_up[~is_difference] = sums_among(values[~is_difference], is_total[~is_difference])
    is_sum = adds_up & (is_total | np.any(np.abs(values) > _MOST_OF_A_WALL, axis=1))
    if len(series) and is_difference.all():
        raise InputError(
            f"{series.table.name}: holds no sound insulation to rate: {series.names(is_change)} is"
            " a difference between walls. Give the R of the walls themselves.",
            Say.MISSING,
        )
    for which, remark, code in (
        (is_sum, "is the sum of other series, so it is left out", Say.UNUSED),
        (is_difference, "is a difference and not a wall, so it is left out", Say.UNUSED),
        (adds_up & ~is_sum, "is rated, though it equals the sum of other series", Say.DOUBTFUL),
        (
            is_change & ~is_difference,
            "is rated, though it is called a difference",
            Say.DOUBTFUL,
        ),
        (
            is_total & ~adds_up,
            "is not the sum of the others, and is rated as a composite wall",
            Say.READ_AS,
        ),
        (is_mean & ~is_sum, "is rated too, though by its name it is a mean", Say.READ_AS),
    ):
        if which.any():
            series.table.notes.append(Note(f"{series.names(which)} {remark}.", code))
    return series.take(~is_sum & ~is_difference)


def stated_spectra(
    series: Series, options: SpectraOptions, of_walls: bool
) -> tuple[Series, Indices]:
    """The series to rate, and the place in QUANTITIES of each.

    In a table `of_walls`, no row is a sum, and none need have a spectrum.
    """
    series = series if of_walls else _without_derived(series, options)
    turn_signs(series)
    clear_placeholders(series)
    shapes = shapes_of(series.values)
    kept = _leave_out(series, _not_insulation(series, shapes, options), of_walls)
    series, shapes = series.take(kept), Shapes(*(which[kept] for which in shapes))
    codes = np.maximum(_stated_quantities(series, shapes, options), 0)
    check_decibels(series)
    _remark_on_doubts(series, shapes, codes)
    return series, codes
