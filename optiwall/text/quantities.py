"""Numbers and units as people type them."""

import math
import re
from functools import cache
from typing import Any

from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.words import fold, group, tidy

LENGTHS, AREAS, VOLUMES = "length", "area", "volume"
_POUND, _FOOT = 0.45359237, 0.3048
# Each dimension's units and their sizes. The lexicon has their spellings.
UNITS: dict[str, dict[str, float]] = {
    LENGTHS: {"mm": 1, "m": 1000, "cm": 10, "in": 25.4, "ft": 304.8, "yd": 914.4, "mlf": 304_800},
    AREAS: {
        "m2": 1,
        "ft2": _FOOT**2,
        "yd2": 9 * _FOOT**2,
        "csf": 100 * _FOOT**2,
        "msf": 1000 * _FOOT**2,
        "sabin": _FOOT**2,
        "metric sabin": 1,
    },
    VOLUMES: {"m3": 1, "ft3": _FOOT**3, "yd3": 27 * _FOOT**3},
    "mass per area": {"kg/m2": 1, "psf": _POUND / _FOOT**2},
    "density": {"kg/m3": 1, "pcf": _POUND / _FOOT**3},
    "level": {"db": 1},
    "frequency": {"hz": 1, "khz": 1000},
    "time": {"s": 1, "ms": 0.001},
}
DIMENSION_OF = {unit: dimension for dimension, sizes in UNITS.items() for unit in sizes}
_MOST_UNITS_OFFERED = {LENGTHS: 5, AREAS: 2, VOLUMES: 2}  # the rest are a merchant's
_MISSING = frozenset(("", "-", "--", "–", "—", "n/a", "na", "n.a.", "nan", "null", "none", "#n/a"))

NUMBER = (
    r"(?:\d{1,4}[ -])?\d{1,3}/\d{1,3}|(?:\d{1,12}(?:[.,]\d{0,20})?|[.,]\d{1,20})(?:e[+-]?\d{1,3})?"
)
LENGTH_UNIT = r"(?:(?:mm|cm|мм|см|inches|inch|in)(?![a-zа-я])\.?|毫米|厘米|\"|'')"  # of a product
LENGTH = rf"(?:{NUMBER})[ -]?{LENGTH_UNIT}"
_TERMS_OF_A_RATING = re.compile(r"\( ?[-+–]? ?\d{1,2}(?: ?[;,/] ?[-+–]? ?\d{1,2})+ ?\)")
_FEET_AND_INCHES = re.compile(
    rf"(\d{{1,3}}) ?(?:'|ft\.?|feet|foot)[ -]*(?!\d{{3}})({NUMBER}) ?(?:\"|''|in\.?|inch|inches)?"
)
_QUANTITY = re.compile(rf"([+-]?)\s*({NUMBER})\s*(.*)")
_GROUPED = re.compile(r"[1-9]\d{0,2}([ ,.'])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?(?![\d/])")


def plain_unit(text: str) -> str:
    """What all spellings of one word for a unit share."""
    return re.sub(r"[\^ .-]", "", fold(text.replace("_", "/")))


@cache
def unit_spellings() -> dict[str, str]:
    """The unit that each `plain_unit` means."""
    return {plain_unit(p): unit for unit, words in group("unit").items() for p in words.phrases}


def unit_named(text: str) -> str:
    """The unit of UNITS that a text names; empty if it names none.

    >>> unit_named("cu. ft."), unit_named("Sabins"), unit_named("кв.м"), unit_named("bags")
    ('ft3', 'sabin', 'm2', '')
    """
    key, known = plain_unit(text), unit_spellings()
    is_plural = len(key) > 3 and key[-1] in "sn"
    return known.get(key) or (known.get(key[:-1], "") if is_plural else "")


def is_unit_of(text: str, dimension: str) -> bool:
    return DIMENSION_OF.get(unit_named(text)) == dimension


def usual_units(unit: str) -> list[str]:
    """Those in which people give what is held in `unit`."""
    dimension = DIMENSION_OF.get(unit, "")
    return list(UNITS.get(dimension, ()))[: _MOST_UNITS_OFFERED.get(dimension)]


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
    sizes = UNITS.get(DIMENSION_OF.get(unit, ""), {})
    if (named := unit_named(given)) not in sizes:
        units = ", ".join(map(unit_words, usual_units(unit)))
        remedy = f"Use {units}." if unit else "Give a bare number."
        raise InputError(f"{quoted(given)} is not a unit that fits here. {remedy}", Say.UNKNOWN)
    return sizes[named] / sizes[unit]


def unit_hint(value: float, unit: str, low: float, high: float) -> str:
    """A question, after a space, that offers units in which a bare number would be plausible.

    The one that puts it nearest to the middle of the range comes first.

    >>> unit_hint(15, "mm", 40, 600), unit_hint(-1, "m", 0, 1)
    (" Did you mean '15 cm' or '15 in'?", '')
    """
    middle = math.sqrt(max(low, high / 1000) * high) if low >= 0 else 0
    sizes = {
        other: value * unit_factor(other, unit) for other in usual_units(unit) if other != unit
    }
    fitting = [other for other, size in sizes.items() if middle and max(low, 1e-9) <= size <= high]
    fitting.sort(key=lambda other: abs(math.log(sizes[other] / middle)))
    offers = [f"'{value:g} {unit_words(other)}'" for other in fitting[:2]]
    return f" Did you mean {' or '.join(offers)}?" if offers else ""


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
    if unit == "db":  # as in 43 (-2; -7)
        text = _TERMS_OF_A_RATING.sub("", text).strip()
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
    """A unit of UNITS as it is printed."""
    return unit.replace("m2", "m²").replace("m3", "m³").replace("db", "dB").replace("hz", "Hz")
