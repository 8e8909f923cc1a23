"""Studs, spacings and batts as builders write them: `2x4`, `CW 75`, `16" o.c.`, `R-13`.

Such a word may say more than its column holds. What it says of other columns is `implied`.
"""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from types import MappingProxyType
from typing import Any, NamedTuple

from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import LENGTH, NUMBER, parse_quantity
from optiwall.text.words import tidy
from optiwall.walls.columns import CLIP_DEPTH_MM
from optiwall.walls.framings import FRAMINGS, framing_code

_TIMBER_MM = {3: 64.0, 4: 89.0, 6: 140.0, 8: 184.0}  # by nominal inches
_BATT_MM: dict[float, float] = {8: 64, 11: 89, 13: 89, 15: 89, 19: 159, 20: 140, 21: 140, 23: 140}
_BATT_MM |= {2: 75, 2.5: 90}  # Australia's R is metric
_SQUEEZED_BATT_MM = {159.0: 140.0}  # R-19 is sold for 2x6 studs
_MILS_OF_GAUGE = {25: 18, 22: 27, 20: 33, 18: 43, 16: 54}
LIGHTEST_LOADBEARING_MILS = 27  # heavier steel than this passes sound as a stiff stud does

_CENTRES = re.compile(
    r"(?<![a-z])(?:o[./]? ?c\.?|on[ -]cent(?:er|re)s?|cent(?:er|re)s?|c[/.]?c\.?|crs\.?|ctrs\.?|cts"
    r"|achsabstand|entraxe|interasse|h\.?o\.?h\.?|at)(?![a-z])|@|^e ?="
)
_SPACED = re.compile(r"(.+?) ?(?:@| at )(.+)")
_BATT = re.compile(r"(?<![a-z\d])r[ -]?(\d{1,2}(?:[.,]\d)?)(?![\d.,])")
_GAUGE = re.compile(r"\b(\d\d)[ -]?(?:ga\b\.?|gauge|gage)|\b(\d\d) ?mils?\b")
_FLANGE_AND_GAUGE = r"(?: ?[/x×] ?[3-9]\d|/[12]\d\d)?(?: ?[/x×] ?0[.,][56]\d?)?(?: ?mm)?"
_KNAUF_FRAMES = {**dict.fromkeys("123", "steel"), "5": "steel-double", "6": "steel-braced"}
_STUDS: tuple[tuple[str, str, Callable[[re.Match[str]], float | None]], ...] = (
    ("wood", r'2"? ?[x×*] ?(\d)"?|(\d)"? ?[x×*] ?2"?', lambda m: _TIMBER_MM.get(int(m[1] or m[2]))),
    ("wood", r"([3-6]\d) ?[x×*] ?(\d{2,3})(?: ?mm)?", lambda m: max(int(m[1]), int(m[2]))),
    ("wood", r"(\d{2,3}) ?[x×*] ?([3-6]\d)(?: ?mm)?", lambda m: max(int(m[1]), int(m[2]))),
    ("steel", rf"(?:[cu]w|m|montant|c)[ -]?(\d{{2,3}}){_FLANGE_AND_GAUGE}", lambda m: int(m[1])),
    ("steel", r"(\d{3}) ?s ?\d{3}(?:-(?P<mils>\d\d))?", lambda m: round(int(m[1]) * 0.254 + 0.01)),
    ("steel", r"(\d{2,3}) ?(?:s ?[56]0|(?:轻钢|竖)?龙骨)", lambda m: int(m[1])),
    ("steel", r"(\d{2,3}) ?mm c(?= stud|-stud)", lambda m: int(m[1])),
    ("steel", r"(?:72|84|98|100|120|140)/(48|70|90)", lambda m: int(m[1])),
)
_STUD_PATTERNS = [
    (stud, re.compile(rf"(?<![\w/.,])(?:{pattern})(?![\w/])"), depth)
    for stud, pattern, depth in _STUDS
]
_CLIPS = re.compile(r"clip|rsic|isomax|resilient mount")
_ANY_LENGTH = re.compile(rf"(?<![\w/.,]){LENGTH}")
_LEAF_NOTES = {
    r"sound ?bloc|acoustic (?:plaster|gypsum|board)|blue board|phonique|schallschutz": "An acoustic"
    " board that the catalogue lacks is taken as gypsum-dense, and some brands are lighter. Check"
    " its mass.",
    r"(?<!dense )(?<!hollow )(?<!solid )(?<!aerated )concrete block|breeze": "A concrete block is"
    " taken as hollow-concrete. A solid one is dense-block.",
    r'(?<![/\d])\d+ ?(?:"|in\b\.?|inch) ?(?:cmu|cinder|hollow.concrete)': "A block of 4, 6, 8, 10"
    " or 12 in is taken at its real thickness, without the joint: 190 mm for 8 in.",
}


class Meaning(NamedTuple):
    """`value` is what the column itself takes. An implied `stud` is a product's name."""

    value: str
    implied: Mapping[str, Any] = MappingProxyType({})
    note: str = ""


class FrameWords(NamedTuple):
    """What some words say of a frame. `rest` is the words that remain."""

    stud: str = ""
    depth_mm: float | None = None
    rest: str = ""


def _without(text: str, match: re.Match[str]) -> str:
    return " ".join(f"{text[: match.start()]} {text[match.end() :]}".split()).strip(" ,")


def read_frame(text: str) -> FrameWords:
    """
    >>> read_frame("staggered 2x4")
    FrameWords(stud='wood', depth_mm=89.0, rest='staggered')
    """
    stud, depth, mils = "", None, 0
    if gauge := _GAUGE.search(text):
        mils, stud = int(gauge[2] or _MILS_OF_GAUGE.get(int(gauge[1]), 0)), "steel"
        text = _without(text, gauge) if mils else text
    for material, pattern, depth_of in _STUD_PATTERNS:
        if (match := pattern.search(text)) and (size := depth_of(match)):
            if stud not in ("", material):
                raise InputError(
                    "gives a gauge for a timber stud. Give one kind of stud.", Say.CONFLICT
                )
            stud, depth, text = material, float(size), _without(text, match)
            mils = int(match.groupdict().get("mils") or mils)
            break
    else:
        if match := _ANY_LENGTH.search(text):
            depth, text = parse_quantity(match[0], "mm"), _without(text, match)
    return FrameWords(
        "steel-loadbearing" if mils > LIGHTEST_LOADBEARING_MILS else stud, depth, text
    )


def suits(stud: str, framing: int) -> bool:
    """A steel section that is named by its depth alone may be of any kind."""
    used = FRAMINGS[framing].stud
    return used == stud or (stud == "steel" and used.startswith("steel"))


def _spacing(text: str) -> Meaning:
    bare = _CENTRES.sub("", text).strip(" =:")
    is_inches = re.search(r"o[./]? ?c|on.cent", text) and re.fullmatch(r"[1-4]?\d(?:\.\d)?", bare)
    return Meaning(f"{bare} in" if is_inches else bare or text)


def _framing_of(frame: FrameWords, text: str) -> str:
    if frame.stud and not re.search(r"wood|timber|cls|steel|metal", frame.rest):
        frame = frame._replace(rest=f"{frame.rest} {frame.stud.partition('-')[0]}")
    is_heavy = frame.stud == "steel-loadbearing"
    try:
        code = framing_code(f"{frame.rest} loadbearing" if is_heavy else frame.rest)
    except InputError:
        code = None
    if code is None or (frame.stud and not suits(frame.stud, code)):
        names = ", ".join(framing.name for framing in FRAMINGS)
        raise InputError(
            f"{quoted(text)} is not a frame that optiwall knows. Use one of: {names}.", Say.UNKNOWN
        )
    return FRAMINGS[code].name


def _gauge_note(frame: FrameWords) -> str:
    note = "Steel of 20 gauge or heavier is taken as steel-loadbearing, which passes more sound."
    return note if frame.stud == "steel-loadbearing" else ""


def _split_spacing(text: str) -> tuple[str, dict[str, Any]]:
    if not (spaced := _SPACED.fullmatch(text)):
        return text, {}
    return spaced[1], {"stud_spacing_mm": parse_quantity(_spacing(f"@{spaced[2]}").value, "mm")}


def _framing(text: str) -> Meaning:
    if system := re.fullmatch(r"(?:knauf )?w ?11([12356])", text):
        name = _KNAUF_FRAMES[system[1]]
        return Meaning(name, note=f"{text.upper()} is taken as the frame {name}, with your leaves.")
    studs, implied = _split_spacing(text)
    frame = read_frame(studs)
    if not frame.stud and frame.depth_mm is None:
        return Meaning(studs, implied)
    implied |= {"stud_depth_mm": frame.depth_mm} if frame.depth_mm else {}
    return Meaning(_framing_of(frame, text), implied, _gauge_note(frame))


def _stud_depth(text: str) -> Meaning:
    studs, implied = _split_spacing(text)
    frame = read_frame(studs)
    rest = re.sub(r"\bstuds?\b", "", frame.rest).strip()
    if frame.depth_mm is None or not (frame.stud or re.fullmatch(r"[^\W\d][\w -]{2,}", rest)):
        return Meaning(re.sub(r" studs?$", "", studs), implied)
    framing = FRAMINGS[framing_code(_framing_of(frame, text))]
    is_one_row = framing.stud_rows == 1
    implied |= {"stud": framing.stud} if is_one_row else {"framing": framing.name}
    return Meaning(f"{frame.depth_mm:.9g} mm", implied, _gauge_note(frame))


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
    material = re.sub(r"^(?: ?\b(?:unfaced|kraft|faced|batts?|insulation)-?)*$", "", text)
    if batt:
        material = material or "glass-wool"
        note = (
            f"{batt[0].upper()} is a thermal grade: it is taken as {thickness:g} mm of {material}."
        )
    return material, thickness and float(thickness), note


def _fill(text: str) -> Meaning:
    material, thickness, note = _fill_parts(text)
    if thickness is None or not material:
        return Meaning(text)
    return Meaning(material, {"fill_mm": thickness}, note)


def _fill_thickness(text: str) -> Meaning:
    material, thickness, note = _fill_parts(text)
    if not note:
        return Meaning(text)
    if material == "glass-wool" and "glass" not in text:  # the fill's own column may name it
        return Meaning(f"{thickness:.9g} mm", note=note.replace(" of glass-wool", ""))
    return Meaning(f"{thickness:.9g} mm", {"fill": material}, note)


def _leaf(text: str) -> Meaning:
    """`parse_leaf` reads the words; this says where they may mislead."""
    return Meaning(
        text, note=" ".join(n for words, n in _LEAF_NOTES.items() if re.search(words, text))
    )


def _fixing(text: str) -> Meaning:
    if not _CLIPS.search(text):
        return Meaning(text)
    return Meaning("channels", note="A lining's isolation clips are taken as resilient channels.")


def _channels(text: str) -> Meaning:
    if _CLIPS.search(text):
        sides = "2" if re.search(r"both|each|two sides|2 sides", text) else "1"
        where = "on both sides" if sides == "2" else "on side a"
        note = (
            f"The clips are taken to be {where}, and {CLIP_DEPTH_MM:g} mm deep with their channels."
            " For another depth, give channels as a number, and channel_depth_mm."
        )
        return Meaning(sides, {"channel_depth_mm": CLIP_DEPTH_MM}, note)
    if re.search(r"rc-? ?2|hat|furring", text):
        raise InputError(
            f"{quoted(text)} is stiffer than a resilient channel. Give 0 if it is screwed to the"
            " studs, or 'clips' if it stands on isolation clips.",
            Say.NOT_MODELLED,
        )
    one = re.fullmatch(r"rc(?:-? ?1)?(?: one side)?|resilient (?:bar|channel)s?|one side", text)
    return Meaning("1" if one else "2" if text in ("both", "both sides") else text)


_READERS: dict[str, Callable[[str], Meaning]] = {
    "framing": _framing,
    "stud_depth_mm": _stud_depth,
    "stud_spacing_mm": _spacing,
    "channel_spacing_mm": _spacing,
    "channels": _channels,
    **dict.fromkeys(("lining_a_fixing", "lining_b_fixing"), _fixing),
    **dict.fromkeys(("fill", "lining_a_fill", "lining_b_fill"), _fill),
    **dict.fromkeys(("fill_mm", "lining_a_fill_mm", "lining_b_fill_mm"), _fill_thickness),
    **dict.fromkeys(("leaf_a", "leaf_b", "leaf_middle", "lining_a", "lining_b"), _leaf),
}
WORDED_COLUMNS = tuple(_READERS)
_PLAIN = re.compile(rf"\s*(?:{NUMBER})?\s*")


@lru_cache(maxsize=4096)
def meaning(column: str, text: str) -> Meaning:
    """Text that holds no builder's word comes back as it is, to be read or refused as usual."""
    plain = tidy(text).casefold()
    if column not in _READERS or len(text) > 200 or (_PLAIN.fullmatch(text) and "/" not in text):
        return Meaning(text)
    value, implied, note = _READERS[column](plain)
    prefix = column.partition("fill")[0] if "fill" in column else ""
    implied = {prefix + name: item for name, item in implied.items()}
    return Meaning(text if value == plain else value, implied, note)


def squeezed_mm(fill_mm: float, room_mm: float) -> float:
    """A batt that is made to be pressed into this room takes its depth."""
    return room_mm if _SQUEEZED_BATT_MM.get(fill_mm, fill_mm) - 1 <= room_mm < fill_mm else fill_mm
