"""What a column heading means, however it is written."""

import math
import re
from functools import lru_cache
from typing import Any, NamedTuple

from optiwall.acoustics.bands import BAND_COLUMNS, BANDS
from optiwall.files.tables.labels import labels_levels, names_position, read_label, room_size
from optiwall.text.quantities import CONVERSIONS, KNOWN_UNITS, plain_unit, tidy
from optiwall.walls.columns import NUMBER_COLUMNS, TEXT_COLUMNS

FREQUENCY, EXTRA_BAND = "frequency", "extra band"
BY_BAND = ("R", "L1", "L2", "T")  # names of columns that hold a value a band
UNIT_OF = {name: column.unit for name, column in NUMBER_COLUMNS.items()}
UNIT_OF |= {
    "Rw": "db",
    "STC": "db",
    "RA": "db",
    "volume_m3": "m3",
    "source_volume_m3": "m3",
    "area_m2": "m2",
    "size_mm": "mm",
}
UNIT_OF |= {"L1": "db", "L2": "db", "T": "s", "R": "db"}
NAMES = (*TEXT_COLUMNS, *UNIT_OF, "id", "family", "publisher", "basis", FREQUENCY)

# A synonym counts only where the table lacks the column's own name.
_SYNONYMS = {
    "id": "name label wall specimen sample wallid",
    "gap_mm": "cavity cavitydepth gapdepth airgap",
    "stud_spacing_mm": "spacing studcentres studcenters",
    "fill": "insulation filltype fillmaterial",
    "fill_mm": "fillthickness filldepth insulationthickness",
    "channels": "resilientchannels resilientchannel channel",
    "volume_m3": "v roomvolume",
    "source_volume_m3": "v1",
    "area_m2": "s wallarea",
    "size_mm": "thickness depth",
    "T": "t60 t20 t30 rt rt60 reverberationtime",
    "R": "tl soundreductionindex transmissionloss",
    FREQUENCY: "f freq hz band bands frequencies frequencyband centrefrequency centerfrequency",
}
_EXTRA_BANDS = (6.3, 8, 10, 12.5, 16, 20, 25, 31.5, 40, 6300, 8000, 10_000, 12_500, 16_000, 20_000)
_NUMBER = r"(?P<number>\d{1,5}(?:[., ]\d{3}|[.,]\d{1,6})?) ?(?P<kilo>k\d{0,2})?"
_BAND = re.compile(
    r"(?P<series>(?:l1|l2|b2|r'?|tl|f|dnt?|l'?nt?)[ _@]*|t(?!\d )|)"
    rf"{_NUMBER}[ _]?(?:hz)?(?:[ _]db)?"
)
_BAND_IN_HERTZ = re.compile(rf"(?<![^\W_])(?<![.,/]){_NUMBER}[ _]?(?:hz|赫兹?)(?![a-z])")
_BAND_AT_THE_END = re.compile(rf"(?<=[ _@:]){_NUMBER}$")
_BANDWIDTH = re.compile(r"\(?1/[13](?: ?o[ck]t[a-z.]*)?\)?")
_FOOTNOTE_MARK = re.compile(r"\s*[*†‡]+\)?|(?<=[\dzk])\s*(?:⁽?[¹²³⁴ᵃᵇᶜ][⁾)]?| \(?[a-c1-4]\))$")
_BAND_NAMED = {f"{prefix}{band}": band for band in BANDS for prefix in ("R", "")}
_WITH_EXPONENT = re.compile(r"\d(?:[.,]\d{1,9})?[eE]\+?0?\d", re.ASCII)
_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*)[)\]]")
_ANY_UNIT = KNOWN_UNITS | {"khz"}


class Heading(NamedTuple):
    """`name` is a name from NAMES, a band such as R125 or 'l1 125', or '' if it is unknown."""

    name: str = ""
    units: tuple[str, ...] = ()  # every unit that the heading states
    is_synonym: bool = False
    series: str = ""  # what the heading of a band says besides, such as 'l1 pos 2'

    @property
    def band(self) -> int:
        """In Hz, if the column is one of BANDS; or else 0."""
        return _BAND_NAMED.get(self.name.rpartition(" ")[2], 0)


def letters(text: str) -> str:
    return "".join(sign for sign in tidy(text).casefold() if sign.isalnum() or sign == "'")


def stem_of(name: str) -> str:
    return letters(re.sub(r"_(mm|m|m2|m3|db|kg_m2|kg_m3)$", "", name))


_BY_STEM = {stem_of(name): name for name in reversed(NAMES)}  # so a bare "fill" is the material
_BY_SYNONYM = {word: name for name, words in _SYNONYMS.items() for word in words.split()}


def is_unit(text: str) -> bool:
    return plain_unit(text.strip("()[] ")) in _ANY_UNIT


def _centre(match: re.Match[str], in_kilohertz: bool) -> float:
    """The nominal frequency of the band that is meant, or 0."""
    digits = match["number"].replace(",", ".")
    kilo = match["kilo"] or ("k" if in_kilohertz else "")
    if not kilo and re.fullmatch(r"[1-9]\d?[. ]\d{3}", digits):
        grouped = float(digits[:-4] + digits[-3:])  # 1.000 Hz can only be a thousand
        digits = str(grouped) if grouped <= _EXTRA_BANDS[-1] else digits
    if " " in digits or ("." in digits and kilo[1:]):
        return 0
    frequency = float(f"{digits}.{kilo[1:]}" if kilo[1:] else digits) * (1000 if kilo else 1)
    near = (band for band in (*BANDS, *_EXTRA_BANDS) if math.isclose(frequency, band, rel_tol=0.02))
    return next(near, 0)


def _centre_and_series(text: str, in_kilohertz: bool) -> tuple[float, str]:
    if (match := _BAND.fullmatch(text)) and (centre := _centre(match, in_kilohertz)):
        return centre, match["series"]
    for pattern in (_BAND_IN_HERTZ, _BAND_AT_THE_END):
        match = pattern.search(text)
        if match and " " in match["number"] and names_position(text[: match.start()]):
            match = pattern.search(text, match.start() + 2)  # "pos 1 250 Hz"
        if match and (centre := _centre(match, in_kilohertz)):
            series = f"{text[: match.start()]} {text[match.end() :]}"
            if pattern is _BAND_IN_HERTZ or labels_levels(series):  # "CW 100" is a stud
                return centre, series
    return 0, ""


def band_heading(band: int, series: str, units: tuple[str, ...] = ()) -> Heading:
    """Only a column of R, or of nothing stated, gets a name such as R125."""
    is_plain = not series or (read_label(series).role == "R" and not read_label(series).words)
    return Heading(f"{'R' if is_plain else f'{series} '}{band}", units, False, series)


def _band(text: str, units: tuple[str, ...]) -> Heading | None:
    centre, series = _centre_and_series(_BANDWIDTH.sub("", text).strip(), "khz" in units)
    if centre not in BANDS:
        return Heading(EXTRA_BAND) if centre else None
    series = " ".join(re.sub(r"[(\[]\s*[)\]]|[_@:]", " ", series).split()).strip(" ,-")
    stated = tuple(u for u in units if u not in ("hz", "khz") and not _BANDWIDTH.fullmatch(u))
    return band_heading(int(centre), "" if series == "f" else series, stated)


def _named(text: str, units: tuple[str, ...]) -> Heading:
    stem = letters(text)
    if stem in ("fill", "insulation") and set(units) & CONVERSIONS["mm"].keys():
        return Heading("fill_mm", units, stem != "fill")
    if re.fullmatch("lining[ab]fill", stem) and set(units) & CONVERSIONS["mm"].keys():
        return Heading(f"{_BY_STEM[stem]}_mm", units)
    name = _BY_STEM.get(stem) or _BY_SYNONYM.get(stem, "")
    if UNIT_OF.get(name) == "":  # brackets after a count hold a remark, as in "channels (0-2)"
        units = tuple(unit for unit in units if unit in _ANY_UNIT)
    return Heading(name, units, stem in _BY_SYNONYM)


@lru_cache(maxsize=4096)
def _read(text: str, units: tuple[str, ...]) -> Heading:
    if bracketed := _BRACKETED.fullmatch(text):
        inside = plain_unit(bracketed[2])
        if not bracketed[1]:
            return _read(bracketed[2], units)
        if _band(bracketed[2], ()) and labels_levels(bracketed[1]):
            return _read(f"{bracketed[1]} {bracketed[2]}", units)
        text, units = bracketed[1], (*units, inside) if inside not in ("", "-") else units
    if (whole := _named(text, units)).name:
        return whole
    if band := _band(text, units):
        return band
    for unit in sorted(_ANY_UNIT, key=len, reverse=True):  # as in gap_in, gapMm or "gap, mm"
        ending = letters(unit)
        if ending and letters(text).endswith(ending):
            found = _named(letters(text).removesuffix(ending), (unit, *units))
            if (
                found.name
                and (found.name in UNIT_OF or found.name == FREQUENCY)
                and len(letters(text)) > 3
            ):
                return found
    size = room_size(text) if len(text) < 50 else ""
    return Heading(size, units, is_synonym=bool(size))


def read_heading(cell: Any, unit_below: str = "") -> Heading:
    """
    >>> read_heading("Gap (in)")[:2], read_heading("1,25 kHz").name
    (('gap_mm', ('in',)), 'R1250')
    """
    text = f"{cell:g}" if isinstance(cell, float) else str(cell)
    if _WITH_EXPONENT.fullmatch(text):
        text = f"{float(text.replace(',', '.')):g}"
    unit = plain_unit(unit_below.strip("()[] "))
    text = _FOOTNOTE_MARK.sub("", text[:100]) if any(map(str.isdigit, text[:100])) else text[:100]
    return _read(tidy(text).casefold().lstrip("# "), (unit,) if unit.strip("-–—") else ())


def unit_of(name: str) -> str:
    """The unit in which optiwall holds a column."""
    return UNIT_OF.get(name) or ("db" if name in BAND_COLUMNS else "")


def is_band(cell: Any, unit: str = "") -> bool:
    heading = read_heading(cell, unit)
    return bool(heading.band) or heading.name == EXTRA_BAND
