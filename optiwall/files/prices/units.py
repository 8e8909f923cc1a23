"""What a price is in, and what it is for: `$/sq ft`, `per sheet`, `pack of 8.64 m²`."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import LENGTHS, NUMBER, is_unit_of, parse_quantity, unit_factor
from optiwall.text.words import fold, tidy

AREA, LENGTH, VOLUME = "m²", "m", "m³"
PIECE, PACK, ANY_UNIT, UNUSABLE = "piece", "pack", "unit", "unusable"
_FOOT = 0.3048
_UNITS = {
    (AREA, 1.0): """m2 qm sqm sm mq kvm sqmetre sqmeter squaremetre squaremeter squarem quadratmeter
        metrecarre metrescarre metrocuadrado metroquadrato metroquadro metroquadrado vierkantemeter
        м2 квм 平方米 平米""",
    (
        AREA,
        _FOOT**2,
    ): "ft2 sqft sf sft psf sqfoot sqfeet squarefoot squarefeet squareft pi2 piedcarre",
    (AREA, 9 * _FOOT**2): "yd2 sqyd sy sqyard squareyard",
    (AREA, 100 * _FOOT**2): "csf",
    (AREA, 1000 * _FOOT**2): "msf",
    (LENGTH, 1.0): """m lm lfm lfdm ml m1 mb mtr metre meter metro linm linearm linearmetre
        linearmeter linealmetre runningmetre laufmeter laufendermeter metrelineaire metrolineal
        metrolineare strekkendemeter м 米""",
    (LENGTH, _FOOT): "ft foot feet lf lft linft linearft linearfoot linearfeet linealfoot pi pied",
    (LENGTH, 3 * _FOOT): "yd yard",
    (LENGTH, 1000 * _FOOT): "mlf",
    (VOLUME, 1.0): "m3 cbm cubicmetre cubicmeter kubikmeter metrecube м3 立方米",
    (VOLUME, _FOOT**3): "ft3 cuft cubicfoot",
    (VOLUME, 27 * _FOOT**3): "yd3 cuyd cy cubicyard",
    (
        PIECE,
        1.0,
    ): """sheet sht sh board panel slab batt roll rl length stick stud block brick each ea
        piece pc pce item stk st stck stuck platte tafel rolle stange stab stein plaque panneau
        rouleau barre u ud pieza placa plancha rollo barra pz pezzo lastra pannello rotolo un peca
        rolo stuk plaat rol szt sztuka plyta rolka skiva rulle шт лист 张 卷 根 块""",
    (
        PACK,
        1.0,
    ): """pack pk pkg package packet bag bundle bdl bale box carton ctn pallet pal paket pak
        pck packung bund ballen palette ve vpe colis paquet botte paquete bolsa caja palet pacco
        confezione conf pacote paczka opak opakowanie 包""",
    (ANY_UNIT, 1.0): "unit einheit me unite unitaire unidad unitario unita eenheid",
    (UNUSABLE, 1.0): "kg t to ton tonne lb l litre liter gal gallon h hr hour std bf mbf",
}
_UNIT_OF_WORD = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_JOINERS = r"\b(?:per|pro|je|par|por|al|a|au|le|la|za|of|de|di|da|von|zu|mit|in|en)\b|每"
_REMARKS = re.compile(
    r"\b(?:(?:ex|exc|excl|exkl|excluding|inc|incl|inkl|including|zzgl|ohne|sin|con|plus|before)\b"
    r"\.? ?)?(?:vat|gst|tax|mwst|ust|tva|iva|btw|moms)\b\.?(?: (?:esclusa|inclusa|incluido))?"
    r"|\b(?:net|netto|gross|brutto|ht|ttc|list|trade|retail|delivered|our|your|prices?|priced|sold|is|by|the)\b"
)
_CODES = "eur usd gbp cad aud nzd chf cny rmb jpy sek nok dkk pln czk huf"
_SIGNS = (
    r"(?:\b(?:US|CA|AU|NZ|[AC]))?\$|[€£¥元]"
    rf"|(?<![a-zA-Z])(?i:zł|kč|kr|euros?|{_CODES.replace(' ', '|')})"
)
_MONEY = re.compile(rf"(?:{_SIGNS})(?:(?<![a-zA-Zčł])|(?![a-zA-Z])\.?)|\b[A-Z]{{3}}\b")
_CODES_OF_SIGN = {"€": "EUR", "£": "GBP", "$": "USD CAD AUD NZD", "¥": "CNY RMB JPY"}
_CODE_OF_WORD = {"EURO": "EUR", "EUROS": "EUR", "ZŁ": "PLN", "KČ": "CZK"}
_SIDE = rf"({NUMBER}) ?(mm|cm|m|ft|feet|in|inch|'|\")?\.?"
_SIDES = re.compile(rf"(?<![\d.,/]){_SIDE} ?[x×*] ?{_SIDE}(?: ?[x×*] ?{_SIDE})?(?![\da-z])")
_FIGURE = re.compile(r"(?<![a-zм\d])\d+(?:[.,]\d+)*")


class Per(NamedTuple):
    """`size` is in m², m or m³, or for a piece or a pack how many of them."""

    kind: str
    size: float = 1.0
    holds: "Per | None" = None  # what one piece or pack measures, or how many pieces a pack has
    words: str = ""
    is_assumed: bool = False  # so a note must say it, though nothing is converted


def without_money(text: str) -> tuple[str, set[str]]:
    """The text without its currency marks, and the marks."""
    marks: set[str] = set()

    def taken(match: re.Match[str]) -> str:
        word, before = match[0].casefold(), match.string[: match.start()].casefold()
        is_unit = word in _UNIT_OF_WORD or re.search(r"(?:/|\bper) ?$", before)
        if word not in _CODES.split() and word.isalpha() and len(word) == 3 and (
            is_unit or re.fullmatch(f"{_JOINERS}|lin", word) or _REMARKS.fullmatch(word)
        ):  # fmt: skip
            return match[0]
        mark = match[0].upper().rstrip(".")
        marks.add(_CODE_OF_WORD.get(mark, mark))
        return " "

    return _MONEY.sub(taken, text), marks


def one_currency(marks: set[str]) -> set[str]:
    """Without the signs whose code is there too."""
    return {mark for mark in marks if not marks & set(_CODES_OF_SIGN.get(mark, "").split())}


def _unit_of_sides(narrow: float, long: float) -> str:
    """The unit in which a sheet could have these sides, or ''."""
    if narrow in (4, 4.5) and long in range(7, 17):
        return "ft"
    if long <= 15 and narrow < 2:
        return "m"
    if long > 400:
        return "mm"
    return "in" if narrow == 48 and long % 12 == 0 else ""


def sides_mm(text: str) -> tuple[list[float], str]:
    """The sides in `1200 x 2400`, `4x8` or `2.4 m x 1.2 m x 12.5 mm`, and the text without them."""
    if not (match := _SIDES.search(text)):
        return [], text
    figures = [figure for figure in match.groups()[::2] if figure]
    units = list(match.groups()[1::2][: len(figures)])
    bare = [parse_quantity(f"{figure} mm", "mm") for figure in figures]
    narrow, long = sorted(bare)[-2:]
    usual = next(filter(None, reversed(units)), None)
    if not usual or (units[0] and not units[1]) or (usual == "mm" and long < 20):
        usual = _unit_of_sides(narrow, long)
    if not usual:
        raise InputError(
            f"{quoted(match[0])} has no unit. Write it like '1200 x 2400 mm'.", Say.AMBIGUOUS
        )
    sides = [parse_quantity(f"{f} {u or usual}", "mm") for f, u in zip(figures, units, strict=True)]
    return sorted(sides), f"{text[: match.start()]} {text[match.end() :]}"


def _unit(text: str) -> tuple[str, float] | None:
    key = re.sub(r"[ .-]", "", text)
    return _UNIT_OF_WORD.get(key) or (
        _UNIT_OF_WORD.get(key[:-1]) if key[2:] and key[-1] in "sn" else None
    )


def _counted(text: str, decimal_mark: str | None) -> Per | None:
    """A unit, or a number of them, such as `100 sq ft`."""
    figure = _FIGURE.match(text)
    count = parse_quantity(figure[0], decimal_mark=decimal_mark) if figure else 1.0
    rest = text[figure.end() :].strip() if figure else text
    unit = (LENGTH, unit_factor(rest, "m")) if figure and is_unit_of(rest, LENGTHS) else _unit(rest)
    if figure and not rest:
        unit = PIECE, 1.0
    return Per(unit[0], unit[1] * count) if unit and count > 0 else None


def _one_per(text: str, decimal_mark: str | None) -> Per | None:
    sides, text = sides_mm(text)
    words = text.split()
    if sides:
        face = Per(AREA, math.prod(sides[-2:]) / 1e6)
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
    plain = _REMARKS.sub(" ", fold(tidy(text[:100])).replace("^", ""))
    plain = re.sub(r"(?<=\d) in\b", "in", plain)
    plain = re.sub(rf"{_JOINERS}|[()\[\]:=]|,(?!\d)", " ", plain.replace("_", " "))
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
