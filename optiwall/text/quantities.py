"""Numbers and units as people type them."""

import math
import re
import unicodedata
from typing import Any

from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say

_POUND, _FOOT = 0.45359237, 0.3048
_LENGTHS = {
    **dict.fromkeys(("mm", "millimetres", "millimeters", "мм", "毫米"), 1.0),
    **dict.fromkeys(("cm", "см"), 10.0),
    **dict.fromkeys(("m", "metres", "meters", "metre", "meter"), 1000.0),
    **dict.fromkeys(("in", "in.", "inch", "inches", '"', "''"), 25.4),
    **dict.fromkeys(("ft", "ft.", "feet", "foot", "'"), 304.8),
}
# For each unit of a column: what one of every other accepted unit is worth in it.
CONVERSIONS: dict[str, dict[str, float]] = {
    "mm": _LENGTHS,
    "m": {name: size / 1000 for name, size in _LENGTHS.items()},
    "m2": {
        **dict.fromkeys(("m2", "sqm", "sq.m", "sq.m.", "squaremetres", "squaremeters"), 1.0),
        **dict.fromkeys(("ft2", "sqft", "sq.ft", "sq.ft.", "sf", "squarefeet"), _FOOT**2),
    },
    "m3": {
        **dict.fromkeys(("m3", "cu.m", "cubicmetres", "cubicmeters"), 1.0),
        **dict.fromkeys(("ft3", "cuft", "cu.ft", "cu.ft.", "cubicfeet"), _FOOT**3),
    },
    "kg/m2": {"kg/m2": 1.0, "lb/ft2": _POUND / _FOOT**2, "psf": _POUND / _FOOT**2},
    "kg/m3": {"kg/m3": 1.0, "lb/ft3": _POUND / _FOOT**3, "pcf": _POUND / _FOOT**3},
    "db": {"db": 1.0},
    "hz": {"hz": 1.0},
    "s": {"s": 1.0, "sec": 1.0, "ms": 0.001},
    "": {},
}
KNOWN_UNITS = frozenset(unit for table in CONVERSIONS.values() for unit in table)
_MISSING = frozenset(("", "-", "--", "–", "—", "n/a", "na", "n.a.", "nan", "null", "none", "#n/a"))

NUMBER = (
    r"(?:\d{1,4}[ -])?\d{1,3}/\d{1,3}|(?:\d{1,12}(?:[.,]\d{0,20})?|[.,]\d{1,20})(?:e[+-]?\d{1,3})?"
)
LENGTH = rf"(?:{NUMBER})[ -]?(?:(?:mm|cm|inches|inch|in)\b\.?|\"|'')"  # of a product, with its unit
_FEET_AND_INCHES = re.compile(
    rf"(\d{{1,3}}) ?(?:'|ft\.?|feet|foot)[ -]*(?!\d{{3}})({NUMBER}) ?(?:\"|''|in\.?|inch|inches)?"
)
_QUANTITY = re.compile(rf"([+-]?)\s*({NUMBER})\s*(.*)")
_GROUPED = re.compile(r"[1-9]\d{0,2}([ ,.'])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?(?![\d/])")
_SIGNS = str.maketrans({"−": "-", "⁄": "/", "″": '"', "”": '"', "“": '"', "′": "'", "’": "'"})


def tidy(text: str) -> str:
    """Text without odd spaces and invisible marks, its signs and digits in their plain forms."""
    if not text.isascii():
        text = re.sub(r"(?<=\d)(?=[¼½¾⅛⅜⅝⅞])", " ", text).translate(_SIGNS)
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
        text = "".join(sign for sign in text if unicodedata.category(sign) != "Cf")
    return " ".join(text.split())


def plain_unit(text: str) -> str:
    return tidy(text).casefold().replace("^", "").replace(" ", "").replace("_", "/")


def is_missing(value: Any) -> bool:
    if isinstance(value, str):
        return tidy(value).casefold() in _MISSING
    return value is None or (isinstance(value, float) and math.isnan(value))


def plain_number(text: str) -> float:
    """A match of NUMBER as a float: `12.5`, `12,5`, `5/8` or `3 1/2`."""
    if "/" not in text:
        return float(text.replace(",", "."))
    *whole, top, bottom = (int(part) for part in re.split(r"[ /-]", text))
    if not bottom:
        raise InputError(f"{quoted(text)} divides by zero. Give a number.", Say.IMPOSSIBLE)
    return sum(whole) + top / bottom


def unit_factor(given: str, unit: str) -> float:
    """What to multiply by to turn the unit `given` into `unit`."""
    factor = CONVERSIONS[unit].get(plain_unit(given))
    if factor is None:
        remedy = f"Use {', '.join(list(CONVERSIONS[unit])[:9])}." if unit else "Give a bare number."
        raise InputError(f"{quoted(given)} is not a unit that fits here. {remedy}", Say.UNKNOWN)
    return factor


def _without_grouping(text: str, decimal_mark: str | None) -> str:
    """`1 250`, `1,250.5` or `1.250,5` without its thousands mark."""
    match = _GROUPED.match(text)
    if not match:
        return text
    mark, digits = match[1], match[0]
    if mark in ",." and len(re.findall("[.,]", digits)) == 1:
        if mark == (decimal_mark or "."):
            return text
        if decimal_mark is None or mark == ".":
            raise InputError(
                f"{quoted(text)} could mean {digits.replace(mark, '')} or"
                f" {plain_number(digits):g}. Write it without a thousands mark.",
                Say.AMBIGUOUS,
            )
    return digits.replace(mark, "") + text[match.end() :]


def parse_quantity(
    value: Any, unit: str = "", scale: float = 1.0, decimal_mark: str | None = None
) -> float:
    """A cell as a number in `unit`, or NaN where it is left empty.

    `scale` converts a number that has no unit of its own. `decimal_mark` is the one that the rest
    of the file uses, where that is known.

    >>> parse_quantity('5/8"', "mm"), parse_quantity("0,6 m", "mm")
    (15.875, 600.0)
    """
    if is_missing(value):
        return math.nan
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return float(value) if scale == 1 else round(value * scale, 9)
    text = tidy(str(value)[:200]).casefold()
    is_area_or_volume = re.search(r"ft\^?[23]$", text)  # and not so many feet and 2 inches
    if not is_area_or_volume and (both := _FEET_AND_INCHES.fullmatch(text)):
        return round((12 * int(both[1]) + plain_number(both[2])) * unit_factor("in", unit), 9)
    match = _QUANTITY.fullmatch(_without_grouping(text, decimal_mark))
    if not match or not isinstance(value, str) or re.match(r"[\d.,/:-]", match[3]):
        raise InputError(
            f"{quoted(value)} is not a number. Give a number, or leave it empty.", Say.IMPOSSIBLE
        )
    sign, digits, own_unit = match.groups()
    if "/" in digits and not own_unit and scale == 1:
        raise InputError(
            f"{quoted(value)} is a fraction with no unit. Write it like '5/8 in'.", Say.AMBIGUOUS
        )
    number = plain_number(digits) * (-1 if sign == "-" else 1)
    factor = unit_factor(own_unit, unit) if own_unit else scale
    if not abs(number) < 1e300:
        raise InputError(f"{quoted(value)} is too large. Give a real value.", Say.TOO_LARGE)
    return number if factor == 1 else round(number * factor, 9)


def unit_words(unit: str) -> str:
    """A key of CONVERSIONS as it is printed."""
    return unit.replace("m2", "m²").replace("m3", "m³").replace("db", "dB").replace("hz", "Hz")
