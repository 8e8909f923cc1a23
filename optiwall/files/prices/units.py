"""What a price is in, and what it is for: `$/sq ft`, `per sheet`, `pack of 8.64 m²`."""

import re
from functools import lru_cache
from typing import NamedTuple

from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import (
    AREAS,
    DIMENSION_OF,
    LENGTHS,
    NUMBER,
    VOLUMES,
    parse_quantity,
    unit_factor,
    unit_named,
)
from optiwall.text.words import concept, fold, meaning_in, tidy

AREA, LENGTH, VOLUME = "m²", "m", "m³"
PIECE, PACK, ANY_UNIT, UNUSABLE = "piece", "pack", "unit", "unusable"
_KIND_OF_DIMENSION = {LENGTHS: LENGTH, AREAS: AREA, VOLUMES: VOLUME}
_CODES = "eur usd gbp cad aud nzd chf cny rmb jpy sek nok dkk pln czk huf rub"
_SIGNS = (
    r"(?:\b(?:US|CA|AU|NZ|[AC]))?\$|[€£¥元₽]|(?<![а-яА-Я])(?i:руб(?:л[а-я]+)?|р)(?![а-яА-Я])"
    rf"|(?<![a-zA-Z])(?i:zł|kč|kr|euros?|{_CODES.replace(' ', '|')})"
)
_MONEY = re.compile(rf"(?:{_SIGNS})(?:(?<![a-zA-Zčł])|(?![a-zA-Z])\.?)|\b[A-Z]{{3}}\b")
_CODES_OF_SIGN = {
    "€": "EUR",
    "£": "GBP",
    "$": "USD CAD AUD NZD",
    "¥": "CNY RMB JPY",
    "元": "CNY RMB",
}
_CODE_OF_WORD = {"EURO": "EUR", "EUROS": "EUR", "ZŁ": "PLN", "KČ": "CZK", "₽": "RUB"}
_SIDE = rf"({NUMBER}) ?(mm|cm|m|мм|см|м|毫米|厘米|米|ft|feet|in|inch|'|\")?\.?"
_SIDES = re.compile(rf"(?<![\d.,/]){_SIDE} ?[x×*] ?{_SIDE}(?: ?[x×*] ?{_SIDE})?(?![\da-z])")
_FIGURE = re.compile(r"(?<![a-zм\d])\d+(?:[.,]\d+)*")


class Per(NamedTuple):
    """`size` is in m², m or m³, or for a piece or a pack how many of them."""

    kind: str
    size: float = 1.0
    holds: "Per | None" = None  # what one piece or pack measures, or how many pieces a pack has
    words: str = ""
    is_assumed: bool = False  # so a note must say it, though nothing is converted
    sides: tuple[float, ...] = ()  # in mm and as written, where they give the area


def _without_remarks(plain: str) -> str:
    joiners = concept("price_word.per", "price_word.joiner").pattern
    return re.sub(rf"(?<!\d){joiners}", " ", concept("price_word.remark").regex.sub(" ", plain))


def figures_text(text: str) -> str:
    """Folded, with one sign for "by", and without the letters that label sides: `L.250 x l.120`."""
    plain = re.sub(r"\b(?:[lh]|ep)\. ?(?=\d)", "", fold(text))
    plain = re.sub(r"(?<=\d) ?厚", "mm ", plain)
    plain = re.sub(r"(?<=[\d.'\"mм]) ?[×*х] ?(?=\d)", "x", plain)
    return re.sub(r"(?<![\d.,/])4 ?x ?(8|9|1[024])(?= \d+/| ?x ?\d+/)", r"4ft x \1ft", plain)


def without_money(text: str) -> tuple[str, set[str]]:
    """The text without its currency marks, and the marks."""
    marks: set[str] = set()

    def taken(match: re.Match[str]) -> str:
        word, before = match[0].casefold(), match.string[: match.start()].casefold()
        is_unit = _unit(word) or re.search(r"(?:/|\bper) ?$", before)
        is_word = is_unit or word == "lin" or not _without_remarks(word).strip()
        if word not in _CODES.split() and re.fullmatch("[a-z]{3}", word) and is_word:
            return match[0]
        mark = match[0].upper().rstrip(".")
        marks.add("RUB" if word.startswith("р") else _CODE_OF_WORD.get(mark, mark))
        return " "

    return _MONEY.sub(taken, text), marks


def one_currency(marks: set[str]) -> set[str]:
    """Without the signs whose code is there too."""
    return {mark for mark in marks if not marks & set(_CODES_OF_SIGN.get(mark, "").split())}


def _unit_of_sides(bare: list[float]) -> str:
    """The unit in which a sheet or a block could have these sides, or ''."""
    narrow, long = sorted(bare)[-2:]
    if narrow in (4, 4.5) and long in range(7, 17):
        return "ft"
    if long <= 15 and narrow < 2:
        return "m"
    if narrow in (60, 90, 120, 125) and 200 <= long <= 360 and not bare[2:]:
        return "cm"
    if long > 400 or (bare[2:] and long > 200 and min(bare) >= 50):
        return "mm"
    return "in" if (narrow == 48 and long % 12 == 0) or (bare[2:] and bare[1:] == [8, 16]) else ""


def take_face(text: str) -> tuple[Per | None, str]:
    """The largest face in `1200 x 2400`, `4x8` or `2.4 x 1.2 m x 12.5 mm`, and the other text."""
    if not (match := _SIDES.search(text)):
        return None, text
    figures = [figure for figure in match.groups()[::2] if figure]
    units = list(match.groups()[1::2][: len(figures)])
    bare = [parse_quantity(f"{figure} mm", "mm") for figure in figures]
    usual = next(filter(None, units), None)
    units = [unit or ("in" if "/" in f else None) for f, unit in zip(figures, units, strict=True)]
    if not usual or (units[0] and not units[1]) or (usual == "mm" and max(bare) < 20):
        usual = _unit_of_sides(bare)
    if not usual and None in units:
        raise InputError(
            f"{quoted(match[0])} has no unit. Write it like '1200 x 2400 mm'.", Say.AMBIGUOUS
        )
    sides = [parse_quantity(f"{f} {u or usual}", "mm") for f, u in zip(figures, units, strict=True)]
    narrow, long = sorted(sides)[-2:]
    rest = f"{text[: match.start()]} {text[match.end() :]}"
    return Per(AREA, narrow * long / 1e6, sides=tuple(sides)), rest


def unit_word(text: str) -> str:
    """Its concept in the lexicon's `price_unit`, or else its name among all units."""
    singular = re.sub(r"(?<=\w\w)[sn]\.?$", "", text)
    return meaning_in("price_unit", text) or unit_named(text) or meaning_in("price_unit", singular)


def _unit(text: str) -> tuple[str, float] | None:
    word = unit_word(text) if re.fullmatch(r"[^\W\d][\w .-]*|['\"]+", text) else ""
    if kind := _KIND_OF_DIMENSION.get(DIMENSION_OF.get(word, "")):
        return kind, unit_factor(word, unit_named(kind))
    kind = PIECE if word == "each" else word
    return (kind, 1.0) if kind in (PIECE, PACK, ANY_UNIT, UNUSABLE) else None


def _counted(text: str, decimal_mark: str | None) -> Per | None:
    """A unit, or a number of them, such as `100 sq ft`."""
    figure = _FIGURE.match(text)
    count = parse_quantity(figure[0], decimal_mark=decimal_mark) if figure else 1.0
    rest = text[figure.end() :].strip() if figure else text
    if not figure and unit_named(rest) in ("mm", "cm", "in"):  # a size's unit, and no price's
        return None
    unit = (PIECE, 1.0) if figure and not rest else _unit(rest)
    return Per(unit[0], unit[1] * count) if unit and count > 0 else None


def _one_per(text: str, decimal_mark: str | None) -> Per | None:
    face, text = take_face(text)
    words = text.split()
    if face:
        piece = _counted(" ".join(words), decimal_mark) if words else Per(PIECE)
        if piece and piece.kind == PIECE:
            return piece._replace(holds=face)
        return piece if piece and piece.kind == PACK else None  # those of one slab, it may be
    if whole := _counted(" ".join(words), decimal_mark):
        return whole
    for cut in range(1, len(words)):
        parts = " ".join(words[:cut]), " ".join(words[cut:])
        for name, extent in (parts, parts[::-1]):
            piece, holds = _counted(name, decimal_mark), _counted(extent, decimal_mark)
            if piece and holds and piece.kind in (PIECE, PACK) and extent[0].isdigit():
                return piece._replace(holds=holds)
    return None


def _as_written(text: str) -> str:
    """Without the brackets round a unit.

    >>> _as_written("(/sq ft)"), _as_written("bag (106 sq ft)")
    ('sq ft', 'bag (106 sq ft)')
    """
    words = tidy(text).strip("()[]/, ")
    return f"{words})" if words.count("(") > words.count(")") else words


@lru_cache(maxsize=4096)
def read_per(text: str, decimal_mark: str | None = None) -> tuple[Per, ...] | None:
    """The units that a text offers, as `m² or m` offers two. None if it is not understood.

    >>> read_per("per 100 m")[0].size, read_per("ex VAT"), read_per("per firkin")
    (100.0, (), None)
    """
    plain = re.sub(r"(?<=\d) in\b", "in", figures_text(text[:100]).replace("^", ""))
    plain = re.sub(r"[()\[\]:=]|,(?!\d)", " ", _without_remarks(plain))
    options = [
        " ".join(part.split()) for part in re.split(r"\b(?:or|oder|ou|o)\b|(?<!\d)/|/(?!\d)", plain)
    ]
    words = _as_written(text)
    try:
        found = [_one_per(part.strip(" .-"), decimal_mark) for part in options if part.strip(" .-")]
    except InputError:
        return None
    return None if None in found else tuple(per._replace(words=words) for per in found if per)


def known_per(text: str, decimal_mark: str | None = None) -> tuple[Per, ...]:
    found = read_per(text, decimal_mark)
    if found is None or any(per.kind == UNUSABLE for per in found):
        raise InputError(
            f"{quoted(_as_written(text))} is not a unit that a price can be converted"
            " from. Use m², sq ft, m, ft or m³, or a sheet, length, pack or roll with its size.",
            Say.UNKNOWN,
        )
    return found
