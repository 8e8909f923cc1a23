"""Whether a table holds raw levels, and if so which series is which."""

import numpy as np

from optiwall.arrays import Mask
from optiwall.files.spectra.content import Shapes, shapes_of
from optiwall.files.spectra.options import OPTION_OF_ROLE, SpectraOptions, naming_series
from optiwall.files.spectra.series import Series, label_of, matches
from optiwall.files.tables.labels import (
    ABSORPTION,
    DIFFERENCE,
    IMPACT,
    OTHER,
    RECEIVING,
    SOURCE,
    TIME,
    quantities_in,
)
from optiwall.lab.spectra import SYMBOLS
from optiwall.text.errors import InputError, about, unknown
from optiwall.text.notes import Note, Say, option

ROLE_IN_WORDS = {
    SOURCE: "the level in the source room (L1)",
    RECEIVING: "the level in the receiving room (L2)",
    TIME: "the reverberation time (T)",
}


def _has(roles: np.ndarray, *wanted: str) -> bool:
    return any((roles == role).any() for role in wanted)


def _named(series: Series, name: str) -> Mask:
    """The series that an option names: by a whole label, or else by words of their labels."""

    def fit(row_label: str, heading: str) -> int:
        return max(matches(name, part) for part in (row_label, heading, *row_label.split(", ")))

    if (fits := series.each(fit, int)).any():
        return fits == fits.max()
    if len(parts := [part.strip() for part in name.split(",") if part.strip()]) > 1:
        return np.any([_named(series, part) for part in parts], axis=0)
    known = [*filter(None, series.headings), *map(str, series.table.ids()[:40])]
    raise unknown("column or row", name, known)


def _name_roles(series: Series, roles: np.ndarray, options: SpectraOptions) -> None:
    """What an option names is all there is of its role."""
    taken = np.zeros(len(series), dtype=bool)
    for role, names in options.named.items():
        with about(OPTION_OF_ROLE[role], series.table.name):
            chosen = np.any([_named(series, name) for name in names], axis=0)
        if (chosen & taken).any():
            raise InputError(
                f"{series.table.name}: {option(OPTION_OF_ROLE[role])} and another option both"
                f" name {series.names(chosen & taken)}. Name each by its whole label.",
                Say.CONFLICT,
                OPTION_OF_ROLE[role],
            )
        roles[(roles == role) & ~taken] = OTHER
        roles[chosen], taken = role, taken | chosen


def _said_to_be_impact(series: Series, options: SpectraOptions) -> bool:
    if options.quantity:
        return options.quantity.is_impact
    named = quantities_in(series.table.title)
    return bool(named) and all(symbol[0] == "L" for symbol in named)


def _is_raw(series: Series, roles: np.ndarray, shapes: Shapes, is_impact: bool) -> bool:
    """Walls may be called L1, L2 and T, but they rise with frequency and are not in seconds."""
    has_rooms = _has(roles, SOURCE) and _has(roles, RECEIVING)
    if has_rooms and not shapes.rises[roles == SOURCE].all():
        return True
    is_unknown = roles == ""
    is_short = np.fmax.reduce(series.values, axis=1) < 20
    is_time = (is_unknown & shapes.is_seconds) | ((roles == TIME) & is_short)
    if not (is_time.any() or _has(roles, ABSORPTION)) or (_has(roles, *SYMBOLS) and not has_rooms):
        return False
    others = is_unknown & ~is_time
    return (
        _has(roles, SOURCE, RECEIVING, IMPACT)
        or bool((others & (shapes.is_loud | is_impact)).any())
        or (_has(roles, DIFFERENCE) and not others.any())
    )


def _infer_roles(series: Series, roles: np.ndarray, shapes: Shapes, is_impact: bool) -> None:
    """A role that no label gives goes to the series whose values leave no doubt."""

    def infer(role: str, chosen: Mask) -> None:
        if chosen.any():
            roles[chosen] = role
            series.table.notes.append(
                Note(
                    f"By its values, {series.names(chosen)} is taken as {ROLE_IN_WORDS[role]}. If"
                    f" that is wrong, name the series with {naming_series()}.",
                    Say.READ_AS,
                    OPTION_OF_ROLE[role],
                )
            )

    if not _has(roles, TIME, ABSORPTION):
        infer(TIME, (roles == "") & shapes.is_seconds)
    if not _has(roles, SOURCE, IMPACT, DIFFERENCE) and not is_impact:
        infer(SOURCE, (roles == "") & shapes.is_loud)
    left = (roles == "") & ~shapes.is_seconds & series.has_values
    if not _has(roles, RECEIVING, IMPACT, DIFFERENCE) and left.sum() == 1:
        infer(RECEIVING, left & (is_impact | ~shapes.rises))


def raw_roles(series: Series, options: SpectraOptions) -> np.ndarray | None:
    """The role of each series; or None if they are results, and need no reduction."""
    roles = series.each(lambda *texts: label_of(*texts).role)
    if series.labelled(lambda label: label.symbol == "l2a").any():  # then b is not the background
        roles[series.labelled(lambda label: label.symbol == "l2b")] = RECEIVING
    _name_roles(series, roles, options)
    shapes = shapes_of(series.values)
    is_impact = _said_to_be_impact(series, options) and not _has(roles, SOURCE)
    if not options.named and (len(series) < 2 or not _is_raw(series, roles, shapes, is_impact)):
        return None
    _infer_roles(series, roles, shapes, is_impact)
    if is_impact:
        roles[roles == RECEIVING] = IMPACT
    elif _has(roles, RECEIVING):
        roles[roles == DIFFERENCE] = OTHER
    return roles
