"""Studs, spacings and batts as builders write them: `2x4`, `CW 75`, `16" o.c.`, `R-13`.

Such a word may say more than its column holds. What it says of other columns is `implied`.
"""

import math
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import Any, NamedTuple

from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import LENGTH, NUMBER, parse_quantity, plain_number
from optiwall.text.words import concept, looks_misspelt, tidy
from optiwall.walls.columns import CLIP_DEPTH_MM, FILL_COLUMNS
from optiwall.walls.framings import FRAMING_NAMES, FRAMINGS, read_framing
from optiwall.walls.trade_names import traded_product

_TIMBER_MM = {3: 64.0, 4: 89.0, 6: 140.0, 8: 184.0}  # by nominal inches
_BATT_MM: dict[float, float] = {8: 64, 11: 89, 13: 89, 15: 89, 19: 159, 20: 140, 21: 140, 23: 140}
_BATT_MM |= {2: 75, 2.5: 90}  # Australia's R is metric
_SQUEEZED_BATT_MM = {159.0: 140.0}  # R-19 is sold for 2x6 studs
_MILS_OF_GAUGE = {25: 18, 22: 27, 20: 33, 18: 43, 16: 54}
LIGHTEST_LOADBEARING_MILS = 27  # heavier steel than this passes sound as a stiff stud does

_BATT = re.compile(r"(?<![a-z\d])r[ -]?(\d{1,2}(?:[.,]\d)?)(?![\d.,])")
_GAUGE = re.compile(r"\b(\d\d)[ -]?(?:ga\b\.?|gauge|gage)|\b(\d\d) ?mils?\b")
_SHEET_STEEL = re.compile(r"\b([01][.,]\d\d?) ?(?:mm )?bmt\b")  # base metal thickness
_FLANGE_AND_GAUGE = (
    r"(?: ?[/xх×] ?[3-9]\d|/(?P<overall>[12]\d\d))?(?: ?[/xх×] ?0[.,][56]\d?)?(?: ?(?:mm|мм))?"
)
# By a Knauf system's last digit: its frame, and its boards a side.
_KNAUF = {
    "1": ("steel", 1),
    "2": ("steel", 2),
    "3": ("steel", 3),
    "5": ("steel-double", 2),
    "6": ("steel-braced", 2),
}
_FRENCH_CODE = r"(?P<overall>[7-9]\d|1[0-6]\d)/(?P<depth>36|48|62|70|90|100)"
_ON_PLATES = re.compile(r"\bon (?:a )?2 ?x ?([468]) plates?\b")
_DENSITY = re.compile(rf"(?<![\d.,/])({NUMBER}) ?(kg/m\^?3|кг/м3|pcf|k(?![a-z]))")
_STUDS: tuple[tuple[str, str, Callable[[re.Match[str]], float | None]], ...] = (
    (
        "steel",
        rf"(?:[cu]w|m|montant|q?c|пс)[ -]?(\d{{2,3}}){_FLANGE_AND_GAUGE}",
        lambda m: int(m[1]),
    ),
    (
        "wood",
        r'2"? ?[xх×*] ?(\d)"?|(\d)"? ?[xх×*] ?2"?',
        lambda m: _TIMBER_MM.get(int(m[1] or m[2])),
    ),
    ("wood", r"([3-6]\d) ?[xх×*] ?(\d{2,3})(?: ?mm)?", lambda m: max(int(m[1]), int(m[2]))),
    ("wood", r"(\d{2,3}) ?[xх×*] ?([3-6]\d)(?: ?mm)?", lambda m: max(int(m[1]), int(m[2]))),
    ("steel", r"(\d{3}) ?s ?\d{3}(?:-(?P<mils>\d\d))?", lambda m: round(int(m[1]) * 0.254 + 0.01)),
    ("steel", r"(\d{2,3}) ?(?:s ?[56]0|(?:mm|型|系列)? ?(?:轻钢|竖)?龙骨)", lambda m: int(m[1])),
    ("steel", r"(\d{2,3}) ?mm c(?= stud|-stud)", lambda m: int(m[1])),
    ("steel", _FRENCH_CODE, lambda m: int(m["depth"])),
)
_STUD_PATTERNS = [
    (stud, re.compile(rf"(?<![a-zа-я\d/.,])(?:{pattern})(?![a-zа-я\d/])"), depth)
    for stud, pattern, depth in _STUDS
]
_ANY_LENGTH = re.compile(rf"(?<![a-zа-я\d/.,]){LENGTH}")


class Meaning(NamedTuple):
    """What a cell says. `value` is what its own column takes. An implied `stud` is a product."""

    value: str
    implied: Mapping[str, Any] = MappingProxyType({})
    note: str = ""
    overall_mm: float = math.nan  # these two are what a system's code says of the whole wall
    sheets_a_side: float = math.nan


class FrameWords(NamedTuple):
    """What some words say of a frame. `rest` is the words that remain."""

    stud: str = ""
    depth_mm: float | None = None
    rest: str = ""
    overall_mm: float = math.nan


def _without(text: str, match: re.Match[str]) -> str:
    return " ".join(f"{text[: match.start()]} {text[match.end() :]}".split()).strip(" ,")


def read_frame(text: str) -> FrameWords:
    """
    >>> read_frame("staggered 2x4")[:3]
    ('wood', 89.0, 'staggered')
    """
    stud, depth, mils, overall = "", None, 0, math.nan
    if gauge := _GAUGE.search(text):
        mils, stud = int(gauge[2] or _MILS_OF_GAUGE.get(int(gauge[1]), 0)), "steel"
        text = _without(text, gauge) if mils else text
    if sheet := _SHEET_STEEL.search(text):
        mils, stud, text = round(plain_number(sheet[1]) / 0.0254), "steel", _without(text, sheet)
    if concept("frame.wood").is_in(text):
        text = re.sub(r"(?<=\d\d)/(?=\d\d)", "x", text)  # German timber is 60/100
    for material, pattern, depth_of in _STUD_PATTERNS:
        if (match := pattern.search(text)) and (size := depth_of(match)):
            if stud not in ("", material):
                raise InputError(
                    "gives a gauge for a timber stud. Give one kind of stud.", Say.CONFLICT
                )
            stud, depth, text = material, float(size), _without(text, match)
            mils = int(match.groupdict().get("mils") or mils)
            overall = float(match.groupdict().get("overall") or "nan")
            break
    else:
        if match := _ANY_LENGTH.search(text):
            depth, text = parse_quantity(match[0], "mm"), _without(text, match)
    return FrameWords(
        "steel-loadbearing" if mils > LIGHTEST_LOADBEARING_MILS else stud, depth, text, overall
    )


def suits(stud: str, framing: int) -> bool:
    """A steel section that is named by its depth alone may be of any kind."""
    used = FRAMINGS[framing].stud
    return used == stud or (stud == "steel" and used.startswith("steel"))


def _spacing(text: str) -> Meaning:
    bare = concept("centres").regex.sub("", text).strip(" =:.")
    is_inches = re.search(r"o[./]? ?c|on.cent", text) and re.fullmatch(r"[1-4]?\d(?:\.\d)?", bare)
    return Meaning(f"{bare} in" if is_inches else bare or text)


def _framing_of(frame: FrameWords, text: str) -> tuple[int, list[str]]:
    """The framing, and sentences on what was taken for granted."""
    words, said = frame.rest, []
    if frame.stud and not concept("frame.wood", "frame.steel").is_in(words):
        words += f" {frame.stud.partition('-')[0]}"
    if frame.stud == "steel-loadbearing":
        words += " loadbearing"
        said.append(
            "Steel of 20 gauge or heavier is taken as steel-loadbearing, which passes more sound."
        )
    code, others = read_framing(words)
    may_matter = any(
        any(map(str.isdigit, word)) or looks_misspelt(word, "frame") for word in others
    )
    if code is None or may_matter or (frame.stud and not suits(frame.stud, code)):
        raise InputError(
            f"{quoted(text)} is not a frame that optiwall knows. Use one of:"
            f" {', '.join(FRAMING_NAMES)}.",
            Say.UNKNOWN,
        )
    if others:
        said.append(
            f"{quoted(text)} is taken as {FRAMING_NAMES[code]}, passing over"
            f" {', '.join(map(quoted, others))}."
        )
    if frame.overall_mm > 0:
        said.append(f"{quoted(text)} gives the studs alone: the leaves are as you give them.")
    return code, said


def _split_spacing(text: str) -> tuple[str, dict[str, Any]]:
    """The studs, and any spacing that follows them, as in `2x6 @ 24" o.c.` or `CW 75, 625 c/c`."""
    centres = concept("centres").pattern
    spaced = re.fullmatch(rf"(.+?),? ?({centres} ?\d.*)", text) or re.fullmatch(
        rf"(.+?)[, ] ?((?:{LENGTH}|\d+) ?{centres}\.?)", text
    )
    if not spaced:
        return text, {}
    return spaced[1], {"stud_spacing_mm": parse_quantity(_spacing(spaced[2]).value, "mm")}


def _framing(text: str) -> Meaning:
    if system := re.fullmatch(r"(?:(?:knauf|кнауф) )?(?:w|с|(?<=knauf )c)[ -]?11([12356])", text):
        name, sheets = _KNAUF[system[1]]
        note = f"{text.upper()} is taken as the frame {name}, with your leaves."
        return Meaning(name, note=note, sheets_a_side=sheets)
    studs, implied = _split_spacing(text)
    if plates := _ON_PLATES.search(studs):
        studs, implied["gap_mm"] = _without(studs, plates), _TIMBER_MM[int(plates[1])]
    frame = read_frame(studs)
    code, others = read_framing(studs)
    if not frame.stud and frame.depth_mm is None and (code is None or not others):
        return Meaning(studs, implied)
    implied |= {"stud_depth_mm": frame.depth_mm} if frame.depth_mm else {}
    code, said = _framing_of(frame, text)
    return Meaning(FRAMING_NAMES[code], implied, " ".join(said), frame.overall_mm)


def _stud_depth(text: str) -> Meaning:
    studs, implied = _split_spacing(text)
    frame = read_frame(studs)
    rest = re.sub(r"\bstuds?\b", "", frame.rest).strip()
    if frame.depth_mm is None or not (frame.stud or re.fullmatch(r"[^\W\d][\w -]{2,}", rest)):
        return Meaning(re.sub(r" studs?$", "", studs), implied)
    code, said = _framing_of(frame, text)
    framing = FRAMINGS[code]
    implied |= {"stud": framing.stud} if framing.stud_rows == 1 else {"framing": framing.name}
    return Meaning(f"{frame.depth_mm:.9g} mm", implied, " ".join(said), frame.overall_mm)


def _fill_parts(text: str) -> tuple[str, float | None, str]:
    """The material, the thickness, and a note on what an R-value was taken for."""
    batt, length, thickness, note = _BATT.search(text), None, None, ""
    if batt:
        if (thickness := _BATT_MM.get(float(batt[1].replace(",", ".")))) is None:
            raise InputError(
                f"{quoted(batt[0].upper())} is not a known batt. Give its thickness.", Say.UNKNOWN
            )
        text = _without(text, batt)
    if length := _ANY_LENGTH.search(text):
        text, thickness = _without(text, length), parse_quantity(length[0], "mm")
    elif (bare := re.search(r"(?<![a-zа-я\d/.,-])([2-9]\d|[12]\d\d)(?![\d.,/a-zа-я])", text)) and (
        not batt and traded_product(_without(text, bare))
    ):
        text, thickness = _without(text, bare), float(bare[1])
        note = f"The fill's {bare[1]} has no unit, and is taken as its thickness in mm."
    material = re.sub(r"^(?: ?\b(?:unfaced|kraft|faced|batts?|insulation)-?)*$", "", text)
    if batt:
        material = material or "glass-wool"
        note = (
            f"{batt[0].upper()} is a thermal grade: it is taken as {thickness:g} mm of {material}."
        )
    return material, thickness and float(thickness), note


def _fill(text: str) -> Meaning:
    implied: dict[str, Any] = {}
    if density := _DENSITY.search(text):  # a Chinese wool of 48K weighs 48 kg/m³
        text, unit = _without(text, density), "kg/m3" if density[2] == "k" else density[2]
        implied["fill_density_kg_m3"] = parse_quantity(f"{density[1]} {unit}", "kg/m3")
    material, thickness, note = _fill_parts(text)
    if thickness is None or (not material and _ANY_LENGTH.fullmatch(text)):
        return Meaning(text, implied)
    return Meaning(material, {"fill_mm": thickness} | implied, note)


def _fill_thickness(text: str) -> Meaning:
    material, thickness, note = _fill_parts(text)
    if not note:
        return Meaning(text)
    if material == "glass-wool" and "glass" not in text:  # the fill's own column may name it
        return Meaning(f"{thickness:.9g} mm", note=note.replace(" of glass-wool", ""))
    return Meaning(f"{thickness:.9g} mm", {"fill": material}, note)


def _fixing(text: str) -> Meaning:
    if not concept("clips").is_in(text):
        return Meaning(text)
    return Meaning("channels", note="A lining's isolation clips are taken as resilient channels.")


def _channels(text: str) -> Meaning:
    sides = "2" if concept("both_sides").is_in(text) else "1"
    if concept("clips").is_in(text):
        where = "on both sides" if sides == "2" else "on side a"
        note = (
            f"The clips are taken to be {where}, and {CLIP_DEPTH_MM:g} mm deep with their channels."
            " For another depth, give channels as a number, and channel_depth_mm."
        )
        return Meaning(sides, {"channel_depth_mm": CLIP_DEPTH_MM}, note)
    if concept("stiff_channel").is_in(text):
        raise InputError(
            f"{quoted(text)} is stiffer than a resilient channel. Give 0 if it is screwed to the"
            " studs, or 'clips' if it stands on isolation clips.",
            Say.NOT_MODELLED,
        )
    is_named = concept("resilient_channel", "both_sides").is_in(text)
    if is_named and not re.search(r"\d{2}|\b(?:no|not|without|side [b2])\b", text):
        return Meaning(sides)
    return Meaning("0" if concept("no_fill").is_all_of(text) else text)


_READERS: dict[str, Callable[[str], Meaning]] = {
    "framing": _framing,
    "stud_depth_mm": _stud_depth,
    "stud_spacing_mm": _spacing,
    "channel_spacing_mm": _spacing,
    "channels": _channels,
    **dict.fromkeys(("lining_a_fixing", "lining_b_fixing"), _fixing),
    **dict.fromkeys(FILL_COLUMNS, _fill),
    **dict.fromkeys(("fill_mm", "lining_a_fill_mm", "lining_b_fill_mm"), _fill_thickness),
}
WORDED_COLUMNS = tuple(_READERS)
_PLAIN = re.compile(rf"\s*(?:{NUMBER})?\s*")


@lru_cache(maxsize=4096)
def meaning(column: str, text: str) -> Meaning:
    """Text that holds no builder's word comes back as it is, to be read or refused as usual."""
    plain = tidy(text).casefold()
    if column not in _READERS or len(text) > 200 or (_PLAIN.fullmatch(text) and "/" not in text):
        return Meaning(text)
    found = _READERS[column](plain)
    prefix = column.partition("fill")[0] if "fill" in column else ""
    implied, note = {prefix + name: item for name, item in found.implied.items()}, found.note
    if prefix and implied.pop(f"{prefix}fill_density_kg_m3", None):
        note = f"{note} The density of a lining's fill is not used: it has the catalogue's.".strip()
    return found._replace(
        value=text if found.value == plain else found.value, implied=implied, note=note
    )


def squeezed_mm(fill_mm: float, room_mm: float) -> float:
    """A batt that is made to be pressed into this room takes its depth."""
    return room_mm if _SQUEEZED_BATT_MM.get(fill_mm, fill_mm) - 1 <= room_mm < fill_mm else fill_mm
