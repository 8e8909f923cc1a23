"""What a column heading means, however it is written."""

import math
import re
from functools import lru_cache
from typing import Any, NamedTuple

from optiwall.acoustics.bands import BANDS
from optiwall.models.columns import NUMBER_COLUMNS, TEXT_COLUMNS
from optiwall.walls.quantities import CONVERSIONS, KNOWN_UNITS, plain_unit, tidy

FREQUENCY, EXTRA_BAND = "frequency", "extra band"
RAW_QUANTITIES = ("L1", "L2", "T")
UNIT_OF = {name: column.unit for name, column in NUMBER_COLUMNS.items()}
UNIT_OF |= {
    "Rw": "db",
    "STC": "db",
    "RA": "db",
    "volume_m3": "m3",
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
    "area_m2": "s wallarea",
    "size_mm": "thickness depth",
    "T": "t60 t20 t30 rt rt60 reverberationtime",
    "R": "tl soundreductionindex transmissionloss",
    FREQUENCY: "f freq hz band bands frequencies frequencyband centrefrequency centerfrequency",
}
_EXTRA_BANDS = (16, 20, 25, 31.5, 40, 6300, 8000, 10_000, 12_500, 16_000, 20_000)
_BAND = re.compile(
    r"(?:(?P<quantity>l1|l2|t(?:[236]0(?=[ _@]))?|r|tl|f)[ _@]*)?"
    r"(?P<number>\d{1,5}(?:[., ]\d{1,3})?) ?(?P<kilo>k\d{0,2})?[ _]?(?:hz)?(?:[ _]db)?"
)
_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*)[)\]]")
_ANY_UNIT = KNOWN_UNITS | {"khz"}


class Heading(NamedTuple):
    """`name` is a name from NAMES, a band such as R125 or L1_125, or '' if it is unknown."""

    name: str = ""
    units: tuple[str, ...] = ()  # every unit that the heading states
    is_synonym: bool = False


def letters(text: str) -> str:
    return "".join(sign for sign in tidy(text).casefold() if sign.isalnum() or sign == "'")


def stem_of(name: str) -> str:
    return letters(re.sub(r"_(mm|m|m2|m3|db|kg_m2|kg_m3)$", "", name))


_BY_STEM = {stem_of(name): name for name in reversed(NAMES)}  # so a bare "fill" is the material
_BY_SYNONYM = {word: name for name, words in _SYNONYMS.items() for word in words.split()}


def is_unit(text: str) -> bool:
    return plain_unit(text.strip("()[] ")) in _ANY_UNIT


def _band(text: str, in_kilohertz: bool) -> str:
    match = _BAND.fullmatch(text)
    if not match:
        return ""
    digits, kilo = match["number"].replace(",", "."), match["kilo"] or "k" * in_kilohertz
    if not kilo and re.fullmatch(r"[1-9]\d?[. ]\d{3}", digits):
        digits = digits[:-4] + digits[-3:]  # 1.000 Hz can only be a thousand
    if " " in digits or ("." in digits and kilo[1:]):
        return ""
    frequency = float(f"{digits}.{kilo[1:]}" if kilo[1:] else digits) * (1000 if kilo else 1)
    quantity = {"l1": "L1_", "l2": "L2_", "tl": "R"}.get(match["quantity"] or "", "")
    quantity = quantity or ("T_" if (match["quantity"] or "").startswith("t") else "R")
    for band in (*BANDS, *_EXTRA_BANDS):
        if math.isclose(frequency, band, rel_tol=0.02):
            return f"{quantity}{band}" if band in BANDS else EXTRA_BAND
    return ""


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
        if not bracketed[1] or (bracketed[1] in ("r", "tl") and _band(bracketed[2], False)):
            return _read(bracketed[2], units)
        text, units = bracketed[1], (*units, inside) if inside not in ("", "-") else units
    if (whole := _named(text, units)).name:
        return whole
    if band := _band(text, "khz" in units):
        return Heading(band, tuple(unit for unit in units if unit not in ("hz", "khz")))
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
    return Heading("", units)


def read_heading(cell: Any, unit_below: str = "") -> Heading:
    """
    >>> read_heading("Gap (in)"), read_heading("1,25 kHz").name
    (Heading(name='gap_mm', units=('in',), is_synonym=False), 'R1250')
    """
    text = f"{cell:g}" if isinstance(cell, float) else str(cell)
    unit = plain_unit(unit_below.strip("()[] "))
    return _read(tidy(text[:100]).casefold().lstrip("# "), (unit,) if unit.strip("-–—") else ())


def unit_of(name: str) -> str:
    """The unit in which optiwall holds a column."""
    return UNIT_OF.get(name) or ("s" if name.startswith("T_") else "db" if name[0] in "RL" else "")
