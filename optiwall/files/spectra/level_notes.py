"""Notes on how raw levels were used, and on what was not."""

import numpy as np

from optiwall.files.spectra.options import naming_series
from optiwall.files.spectra.series import Series
from optiwall.files.spectra.specimens import Specimen
from optiwall.files.tables.labels import BACKGROUND, RECEIVING, SOURCE
from optiwall.lab.reduction import Levels, Reduction, is_small
from optiwall.lab.spectra import bands_in_words
from optiwall.text.notes import Note, Say

_MOST_DESCRIBED = 3


def _how_used(series: Series, specimen: Specimen, positions: int) -> list[Note]:
    """Notes on which series gave each level. A lone one labelled by its symbol needs none."""
    found = specimen.series | {f"{role} in corners": p for role, p in specimen.corners.items()}
    parts, notes = [], []
    for role, places in found.items():
        if places[1:]:
            how = "highest" if role not in specimen.series else "mean"
            names = f"{series.names(places[:1])} to {series.names(places[-1:])}"
            parts.append(f"{role} is the {how} of {len(places)} series, {names}")
        elif not (name := series.names(places)).casefold().endswith(f"{role.casefold()}'"):
            parts.append(f"{role} is {name}")
        known = ~np.isnan(series.values[places])
        if (patchy := np.any(known, axis=0) & np.any(~known, axis=0)).any():
            notes.append(
                Note(
                    f"{role} at {bands_in_words(patchy)} Hz rests on fewer positions.", Say.DOUBTFUL
                )
            )
    if positions > 1:
        parts.append(f"{positions} source positions are averaged by transmission")
    if parts:
        notes.insert(0, Note(f"{'; '.join(parts)}.", Say.READ_AS))
    return [note.after(specimen.name) for note in notes]


def _on_unused(series: Series, specimens: list[Specimen]) -> list[Note]:
    is_unused = series.has_values
    for specimen in specimens:
        for places in (*specimen.series.values(), *specimen.corners.values()):
            is_unused[places] = False
    if not is_unused.any():
        return []
    return [
        Note(
            f"Not used: {series.names(is_unused)}. To use one, name it with {naming_series()}.",
            Say.UNUSED,
        )
    ]


def _on_corrections(reduction: Reduction) -> list[Note]:
    lacks_background = np.isnan(reduction.averages[BACKGROUND])
    uncorrected = np.any(lacks_background & ~np.isnan(reduction.averages[RECEIVING]), axis=0)
    notes = []
    if lacks_background.all():
        notes.append(
            Note(
                "No background level is used, so nothing is corrected for it.",
                Say.ASSUMED,
                "background",
            )
        )
    elif uncorrected.any():
        bands = bands_in_words(uncorrected)
        notes.append(
            Note(
                f"Where the background is missing ({bands} Hz), nothing is corrected for it.",
                Say.ASSUMED,
                "background",
            )
        )
    if reduction.lacks_corners.any():
        notes.append(
            Note(
                "In a room under 25 m³, ISO 16283 also needs levels in the corners at 50 to 80 Hz."
                " None are given, so its terms from 50 Hz are not the standard's.",
                Say.LIMIT,
            )
        )
    return notes


def _on_stated_results(series: Series, roles: np.ndarray, reduction: Reduction) -> list[Note]:
    """A result that the file states beside its levels is a check on both."""
    notes = []
    for at in np.flatnonzero(np.isin(roles, list(reduction.spectra)))[:_MOST_DESCRIBED].tolist():
        gaps = np.abs(series.values[at] - reduction.spectra[roles[at]])
        if len(gaps) == 1 and not np.isnan(gaps).all():
            notes.append(
                Note(
                    f"{series.names([at])} in the file differs by up to {np.nanmax(gaps):.1f} dB"
                    f" from the {roles[at]} that its levels give.",
                    Say.METHOD,
                )
            )
    return notes


def _on_corners(specimens: list[Specimen], levels: Levels) -> list[Note]:
    sent, received = (
        levels_of[[role in specimen.corners for specimen in specimens]]
        for role, levels_of in ((SOURCE, levels.source_volume), (RECEIVING, levels.volume))
    )
    notes = []
    if not (is_small(received).all() and is_small(np.nan_to_num(sent)).all()):
        notes.append(
            Note("Levels in the corners are used only for a room under 25 m³.", Say.UNUSED)
        )
    if np.isnan(sent).any():
        notes.append(
            Note(
                "The source room is taken to be under 25 m³, since its corners are given. If it is"
                " not, add a column source_volume_m3.",
                Say.ASSUMED,
                "source_volume_m3",
            )
        )
    return notes


def reduction_notes(
    series: Series,
    roles: np.ndarray,
    specimens: list[Specimen],
    levels: Levels,
    reduction: Reduction,
) -> list[Note]:
    notes = []
    for number, specimen in enumerate(specimens[:_MOST_DESCRIBED]):
        notes += _how_used(series, specimen, int((levels.specimens == number).sum()))
    notes += _on_unused(series, specimens)
    notes += _on_corners(specimens, levels)
    return notes + _on_stated_results(series, roles, reduction) + _on_corrections(reduction)
