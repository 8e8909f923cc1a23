"""The headings of walls and measurements: their schema, and bands however they are written."""

import math
import re
from functools import lru_cache
from typing import Any

from optiwall.acoustics.bands import BAND_COLUMNS, BANDS
from optiwall.files.tables.labels import labels_levels, names_position, read_label, room_size
from optiwall.files.tables.schema import BRACKETED, Heading, TableSchema, split_units
from optiwall.text.quantities import plain_unit, unit_named
from optiwall.text.words import fold, tidy
from optiwall.walls.columns import NUMBER_COLUMNS, TEXT_COLUMNS

FREQUENCY, EXTRA_BAND = "frequency", "extra band"
EACH_SIDE, OVERALL = "each_side", "overall_mm"  # the layers of both leaves; the wall's thickness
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
_WITH_EXPONENT = re.compile(r"\d(?:[.,]\d{1,9})?[eE]\+?0?\d", re.ASCII)


def is_unit(text: str) -> bool:
    return bool(unit_named(text.strip("()[] ")))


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


def _special(title: str, units: tuple[str, ...]) -> Heading | None:
    """A band, or a size of the room or the wall in words."""
    stem = split_units(title)[0]
    if band := _band(stem, units):
        return band
    is_known = MEASUREMENTS.with_unit_at_the_end(fold(stem), units)
    size = room_size(stem) if len(stem) < 50 and not is_known else ""
    return Heading(size, units, is_synonym=True) if size else None


# Walls and measurements share a schema, since one table may hold both.
MEASUREMENTS = TableSchema(
    noun="a table of walls or measurements",
    units={name: column.unit for name, column in NUMBER_COLUMNS.items()}
    | dict.fromkeys(("Rw", "STC", "RA", "L1", "L2", "R"), "db")
    | dict.fromkeys(("volume_m3", "source_volume_m3"), "m3")
    | {"area_m2": "m2", "size_mm": "mm", OVERALL: "mm", "T": "s", FREQUENCY: "hz"},
    texts=(*TEXT_COLUMNS, EACH_SIDE, "id", "family", "publisher", "basis"),
    lexicon_group="heading",
    size_of={"framing": "stud_depth_mm"},
    special=_special,
)


@lru_cache(maxsize=4096)
def _read(text: str, units: tuple[str, ...]) -> Heading:
    if bracketed := BRACKETED.fullmatch(text):
        if not bracketed[1]:
            return _read(bracketed[2], units)
        if _band(bracketed[2], ()) and labels_levels(bracketed[1]):
            return _read(f"{bracketed[1]} {bracketed[2]}", units)
    return MEASUREMENTS.match(text, units)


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
    return MEASUREMENTS.units.get(name) or ("db" if name in BAND_COLUMNS else "")


def is_band(cell: Any, unit: str = "") -> bool:
    heading = read_heading(cell, unit)
    return bool(heading.band) or heading.name == EXTRA_BAND
