"""Raw levels as the reduction takes them, and the spectra that it gives."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.arrays import Floats, Mask
from optiwall.files.spectra.content import check_decibels, clear_placeholders
from optiwall.files.spectra.level_notes import reduction_notes
from optiwall.files.spectra.options import OPTION_OF_ROLE, SpectraOptions, size_by_row
from optiwall.files.spectra.roles import ROLE_IN_WORDS
from optiwall.files.spectra.series import Series, label_of
from optiwall.files.spectra.specimens import Specimen, find_specimens, speakers_of
from optiwall.files.tables.labels import (
    ABSORPTION,
    BACKGROUND,
    DIFFERENCE,
    FOREIGN_UNIT,
    IMPACT,
    RAW_ROLES,
    RECEIVING,
    SOURCE,
    TIME,
    Label,
    quantities_in,
    says_in_a_building,
)
from optiwall.lab.reduction import Levels, Readings, Reduction, reduce_levels
from optiwall.lab.spectra import SYMBOLS, Spectra, quantity_named, spectra_from_levels
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Note, Say, option
from optiwall.text.quantities import AREAS, UNITS, unit_hint

SHORTEST_TIME, LONGEST_TIME = 0.02, 60.0
_USUAL_TIMES = (0.1, 20)
# For impact levels or not, and in a building or not: the first that can be had is rated.
_USUAL_QUANTITIES = {
    (False, False): ["R"],
    (False, True): ["R'", "DnT"],
    (True, False): ["Ln", "L'nT"],
    (True, True): ["L'nT"],
}


class LacksRoom(InputError):
    """The levels cannot be reduced without a size that neither the file nor an option gives."""


def _convert(series: Series, labels: Sequence[Label], is_raw: Mask) -> None:
    """Times to seconds, and absorption to m²."""
    units = np.array([label.unit for label in labels])
    if (is_foreign := is_raw & (units == FOREIGN_UNIT)).any():
        raise InputError(
            f"{series.table.name}: {series.names(is_foreign)} is in a unit that does not fit here."
            " Give levels in dB, and times in s or ms.",
            Say.UNKNOWN,
        )
    for unit, size in (UNITS["time"] | UNITS[AREAS]).items():
        series.values[is_raw & (units == unit)] *= size
    if (in_sabins := is_raw & (units == "sabin")).any():
        text = (
            f"In {series.names(in_sabins)}, a sabin is taken as a square foot (0.0929 m²). If they"
            " are metric sabins, write m2 as the unit."
        )
        series.table.notes.append(Note(text, Say.ASSUMED))


def _check_values(series: Series, labels: Sequence[Label], roles: np.ndarray) -> None:
    is_raw, is_time = np.isin(roles, RAW_ROLES), roles == TIME
    _convert(series, labels, is_raw)
    clear_placeholders(series, always=is_raw & (roles != DIFFERENCE))
    check_decibels(series, is_raw & ~is_time & (roles != ABSORPTION))
    series.report(
        is_time[:, None] & ((series.values < SHORTEST_TIME) | (series.values > LONGEST_TIME)),
        lambda value: (
            f"{value:g} s is not a possible reverberation time. Check its unit."
            + unit_hint(value, "s", *_USUAL_TIMES)
        ),
    )
    if (is_long := is_time & np.any(series.values > _USUAL_TIMES[1], axis=1)).any():
        text = (
            f"{series.names(is_long)} is over {_USUAL_TIMES[1]} s, which is rare. Check its unit."
        )
        series.table.notes.append(Note(text, Say.DOUBTFUL))
    series.report(
        (roles == ABSORPTION)[:, None] & (series.values < 0),
        lambda value: f"{value:g} m² is not a possible absorption area. Correct it.",
    )
    series.table.problems.refuse()


def _check_complete(
    series: Series, specimen: Specimen, labels: Sequence[Label], unknown: str
) -> None:
    found, where = specimen.series, series.table.name
    if specimen.name:
        where += f", {quoted(specimen.name)}"
    needs = [] if specimen.is_impact or DIFFERENCE in found else [SOURCE, RECEIVING]
    for role in needs if ABSORPTION in found else [*needs, TIME]:
        if role not in found:
            raise InputError(
                f"{where}: raw data need L1, L2 and T by band, and {ROLE_IN_WORDS[role]} is not"
                f" found. Add {role}, or name it with {option(OPTION_OF_ROLE[role])}.{unknown}",
                Say.MISSING,
                OPTION_OF_ROLE[role],
            )
    levels = [at for role in (*needs, IMPACT, BACKGROUND) for at in found.get(role, ())]
    is_weighted = ["weighted" in labels[at].marks for at in levels]
    if any(is_weighted) and (specimen.is_impact or not all(is_weighted)):
        weighted = series.names([at for at in levels if "weighted" in labels[at].marks])
        raise InputError(
            f"{where}: {weighted} is frequency-weighted, which would change the result. Export"
            " every level unweighted (Z).",
            Say.IMPOSSIBLE,
        )


def _by_speaker(
    series: Series, specimen: Specimen, speakers: list[str]
) -> list[tuple[list[int], list[int]]]:
    """The source-room and the receiving-room series of each position of the source."""
    found = specimen.series
    source = [] if DIFFERENCE in found else found.get(SOURCE, [])
    received = found.get(RECEIVING) or found.get(IMPACT) or found[DIFFERENCE]
    positions: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for room, places in enumerate((source, received)):
        for at in places:
            positions[speakers[at]][room].append(at)
    if not source or all(all(rooms) for rooms in positions.values()):
        return list(positions.values())
    series.table.notes.append(
        Note(
            f"The source positions of {series.names([*source, *received])} are not the same in both"
            " rooms, so each room is averaged as a whole.",
            Say.READ_AS,
        )
    )
    return [(source, received)]


def _size(series: Series, specimens: list[Specimen], name: str, options: SpectraOptions) -> Floats:
    """Of each specimen, from its own rows. One beside L1 may be the source room's."""
    by_series = size_by_row(series.table, name, options)[series.rows].tolist()
    sizes = np.full(len(specimens), np.nan)
    for number, specimen in enumerate(specimens):
        for roles in (specimen.series.keys() - {SOURCE}, specimen.series.keys()):
            given = (by_series[at] for role in roles for at in specimen.series[role])
            if stated := {size for size in given if not math.isnan(size)}:
                break
        if len(stated) > 1:
            raise InputError(
                f"{series.table.name}: {name} is given twice for one specimen, with different"
                " values. Keep one, or add an id column to tell specimens apart.",
                Say.CONFLICT,
                name,
            )
        if stated:
            sizes[number] = stated.pop()
        elif options.lent_size:
            sizes[number] = options.lent_size(name, specimen.name)
    return sizes


def _source_volume(series: Series, specimens: list[Specimen]) -> Floats:
    """Of each specimen's source room: its own column, or a volume beside L1 that L2 lacks."""
    own, either = (series.table.numbers(n)[series.rows] for n in ("source_volume_m3", "volume_m3"))
    volumes = np.full(len(specimens), np.nan)
    for number, specimen in enumerate(specimens):
        sent, received = (specimen.series.get(role, []) for role in (SOURCE, RECEIVING))
        stated = [*own[sent + received], *np.setdiff1d(either[sent], either[received])]
        volumes[number] = next((volume for volume in stated if volume > 0), np.nan)
    return volumes


def _levels(
    series: Series,
    specimens: list[Specimen],
    labels: Sequence[Label],
    roles: np.ndarray,
    options: SpectraOptions,
) -> Levels:
    speakers = speakers_of(series, labels)
    positions = [
        (number, *rooms)
        for number, specimen in enumerate(specimens)
        for rooms in _by_speaker(series, specimen, speakers)
    ]
    # A level difference is a receiving level under a source level of 0 dB, which comes last here.
    values = np.where((roles == DIFFERENCE)[:, None], -series.values, series.values)
    values = np.vstack([values, np.zeros(BAND_COUNT)])

    def readings(places: Sequence[Sequence[int]]) -> Readings:
        owners = np.arange(len(places)).repeat([len(own) for own in places])
        return Readings(values[[at for own in places for at in own]], owners)

    def corners(role: str) -> Readings:
        """The loudest corner for each position of the source."""
        loudest, owners = [], []
        for number, specimen in enumerate(specimens):
            places = specimen.corners.get(role, [])
            for speaker in dict.fromkeys(speakers[at] for at in places):
                loudest.append(
                    np.fmax.reduce(values[[at for at in places if speakers[at] == speaker]])
                )
                owners.append(number)
        return Readings(np.reshape(loudest, (-1, BAND_COUNT)), np.array(owners, dtype=np.intp))

    return Levels(
        specimens=np.array([number for number, _, _ in positions]),
        source=readings([source or [-1] for _, source, _ in positions]),
        receiving=readings([received for _, _, received in positions]),
        source_corners=corners(SOURCE),
        receiving_corners=corners(RECEIVING),
        background=readings([each.series.get(BACKGROUND, []) for each in specimens]),
        times=readings([each.series.get(TIME, []) for each in specimens]),
        absorption=readings([each.series.get(ABSORPTION, []) for each in specimens]),
        source_volume=_source_volume(series, specimens),
        volume=_size(series, specimens, "volume_m3", options),
        area=_size(series, specimens, "area_m2", options),
        is_impact=np.array([each.is_impact for each in specimens]),
    )


def _quantities(
    series: Series, levels: Levels, reduction: Reduction, options: SpectraOptions
) -> list[str]:
    """The symbol of what each specimen is rated as."""
    table, asked = series.table, options.quantity
    if asked and not (levels.is_impact == asked.is_impact).any():
        kind = "impact levels" if levels.is_impact[0] else "levels in two rooms"
        raise InputError(
            f"{table.name}: holds {kind}, which do not give {asked.symbol}.",
            Say.CONFLICT,
            "quantity",
        )
    named = quantities_in(table.title) & set(SYMBOLS)
    in_field = says_in_a_building(table.title) or (
        bool(named) and all(quantity_named(s).is_field for s in named)
    )
    in_field = asked.is_field if asked else in_field
    can_be_had = {s: np.any(~np.isnan(values), axis=1) for s, values in reduction.spectra.items()}
    symbols = []
    for number, is_impact in enumerate(levels.is_impact.tolist()):
        choices = _USUAL_QUANTITIES[is_impact, in_field]
        choices = [asked.symbol] if asked and asked.is_impact == is_impact else choices
        symbol = next((symbol for symbol in choices if can_be_had[symbol][number]), choices[0])
        lacking = ["volume_m3"] if np.isnan(levels.volume[number]) else []
        if np.isnan(levels.area[number]) and symbol in ("R", "R'"):
            lacking.append("area_m2")
        if lacking and not can_be_had[symbol][number]:
            raise LacksRoom(
                f"{table.name}: {symbol} from these levels needs {' and '.join(lacking)}. Give"
                f" {' and '.join(map(option, lacking))}, or a column of that name."
                f" `rate {option('quantity', 'DnT')}` needs neither.",
                Say.MISSING,
                lacking[0],
            )
        symbols.append(symbol)
    if in_field and not asked:
        table.notes.append(
            Note(
                f"By its title, {table.name} was measured in a building. If not, give"
                f" {option('quantity', 'R')}.",
                Say.READ_AS,
                "quantity",
            )
        )
    return symbols


def _reduce(
    series: Series, roles: np.ndarray, options: SpectraOptions
) -> tuple[list[Specimen], Levels, Reduction]:
    labels = series.each(label_of).tolist()
    _check_values(series, labels, roles)
    specimens = find_specimens(series, labels, roles)
    unknown = f" Not recognised: {series.names(roles == '')}." if (roles == "").any() else ""
    for specimen in specimens:
        _check_complete(series, specimen, labels, unknown)
        received = specimen.series.get(RECEIVING) or specimen.series.get(IMPACT) or []
        if not received or any("corrected" in labels[at].marks for at in received):
            specimen.series.pop(BACKGROUND, None)
    levels = _levels(series, specimens, labels, roles, options)
    series.table.problems.refuse()
    reduction = reduce_levels(levels)
    gains = reduction.averages[RECEIVING] - reduction.averages[SOURCE]
    if ((np.nansum(gains, axis=1) > 0) & ~levels.is_impact).any():
        raise InputError(
            f"{series.table.name}: the receiving room is louder than the source room. If they are"
            f" swapped, name them with {option('source')} and {option('receiving')}.",
            Say.IMPOSSIBLE,
        )
    return specimens, levels, reduction


def reduced_spectra(
    series: Series, roles: np.ndarray, options: SpectraOptions
) -> tuple[Spectra, list[list[int]]]:
    """A spectrum for each specimen, and the rows of the table that its levels are in."""
    specimens, levels, reduction = _reduce(series, roles, options)
    symbols = _quantities(series, levels, reduction, options)
    series.table.notes += reduction_notes(series, roles, specimens, levels, reduction)
    ids = [specimen.name or str(number) for number, specimen in enumerate(specimens, 1)]
    spectra = spectra_from_levels(ids, symbols, levels, reduction)
    if not spectra.bands:
        raise InputError(
            f"{series.table.name}: no band has L1, L2 and T. Give them the same bands.", Say.MISSING
        )
    rows = []
    for number, specimen in enumerate(specimens):
        rooms = (SOURCE, RECEIVING, IMPACT, DIFFERENCE)
        places = [at for role in rooms for at in specimen.series.get(role, ())]
        spectra.is_limit[number] |= np.any(series.is_limit[places], axis=0)
        rows.append(sorted(set(series.rows[places].tolist())))
    return spectra, rows
