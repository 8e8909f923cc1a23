"""The product and its sizes in a shop's title, such as `GKB 12,5 mm 1250 x 2000` or `UW 75`."""

import re
from functools import lru_cache
from typing import NamedTuple

from optiwall.files.prices.units import AREA, LENGTH, PIECE, Per, figures_text, take_face, unit_word
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import NUMBER, parse_quantity, plain_number
from optiwall.text.words import concept, group, letters, meaning_in
from optiwall.walls.builders_words import meaning, read_frame
from optiwall.walls.catalogue import LEAF_KINDS, UNIT_OF_KIND, builtin_catalogue
from optiwall.walls.leaves import parse_leaf
from optiwall.walls.trade_names import read_trade_name

MEMBERS = ("stud", "track")
_PLAUSIBLE_MM = {"board": (3, 60), "masonry": (40, 500), "fill": (10, 300)}
_PLAUSIBLE_MM |= dict.fromkeys(MEMBERS, (19, 310))
_SHORTEST_MEMBER_MM, _THICKEST_USUAL_BOARD_MM = 1000, 30
# The heights of bricks and blocks that are no usual thickness of a wall.
_COURSES_MM = {52, 53, 55, 57, 65, 71, 73, 88, 113, 199, 215, 219, 238, 248, 249, 498, 499, 623}

_LENGTH_UNITS = concept("unit.mm", "unit.cm", "unit.m", "unit.in", "unit.ft")
_FIGURE = rf"(?<![\d.,/])({NUMBER})"
_STANDS_ALONE = re.compile(r"(?<![a-zа-я\d.,/=-])([1-9]\d*(?:[.,]\d+)?)(?![a-zа-я\d/%]|[.,]\d)")
_LUMBER = re.compile(
    r"(?<![\d./-])2 ?(?:in\.?|\")? ?x ?([3468])(?![\d/])(?: ?in\.?|\")?"
    r"(?: ?[x-] ?(8|9|1[0246])\b(?: ?ft|')?)?"
)
_FRENCH_BOARD = re.compile(r"\bba[ -]?(?:10|13|15|18|25)\b")
_THERMAL_GRADE = re.compile(r"(?<![a-z\d])r[ -]?\d{1,2}(?:\.\d)?(?![\d.,])")


class NamedProduct(NamedTuple):
    kind: str
    name: str
    size_mm: float | None = None
    extents: tuple[Per, ...] = ()  # of one piece or pack, and how many pieces a pack has
    passed_over: tuple[str, ...] = ()


def kind_named(text: str) -> str | None:
    words = letters(text), letters(text).removesuffix("s")
    kinds = (word if word in UNIT_OF_KIND else meaning_in("price_kind", word) for word in words)
    return next(filter(None, kinds), None)


def masonry_thickness_mm(sides: tuple[float, ...]) -> float:
    """The side of a brick or block that is neither its length nor the height of a course."""
    first, middle, last = map(round, sides)
    if last in _COURSES_MM and first >= max(last - 2, 190) and not 247 <= middle <= 250:
        return sides[1]  # length x width x height, where the width may be the longest
    thin, thick = sorted(sides)[:2]
    if (round(thin) in _COURSES_MM) != (round(thick) in _COURSES_MM) and thick < 247:
        return thick if round(thin) in _COURSES_MM else thin
    is_thin_block = thin <= 175 < thick and max(sides) >= 390
    if thin == thick or (is_thin_block and round(thin) not in _COURSES_MM):
        return thin
    raise InputError(
        f"a wall of these units could be {thin:g} or {thick:g} mm thick. Give its thickness in a"
        " column size_mm.",
        Say.AMBIGUOUS,
        "size",
    )


def _take(pattern: str, text: str) -> tuple[list[str], str]:
    """What the pattern's groups hold, for each match; and the rest of the text."""
    found = [" ".join(filter(None, match.groups())) for match in re.finditer(pattern, text)]
    return found, re.sub(pattern, " ", text)


def _take_pack(text: str) -> tuple[list[Per], str]:
    """The area that a title says it covers, and how many pieces it has."""
    pack, piece = concept("price_unit.pack"), concept("price_unit.piece", "price_unit.each")
    text = re.sub(rf"{_FIGURE} ?(?:kg|кг|k\b)(?: ?/ ?[mм][23]?)?", " ", text)
    areas, text = _take(rf"{_FIGURE} ?(m2|м2|qm|кв\.? ?м|平方米|sq\.? ?(?:ft|m))(?![a-z\d])", text)
    counts, text = _take(
        rf"{pack.pattern} (?:of|de|a|mit|по) (\d+)(?![\d.,]* ?(?:x|[mcм]+\b))"
        rf"|(?<![a-z\d.,/])(?<!x )(\d{{1,3}})(?:er)?[ -]?(?:per |/)?"
        rf"(?:{pack.pattern}|{concept('price_unit.each').pattern}|pcs|pieces"
        r"|sheets|slabs|batts|platten|panneaux|плит\b)"
        rf"|(?<=[(,]) ?(\d{{1,2}}) ?{piece.pattern}",
        text,
    )
    metric = (area if "ft" in area else area.replace(",", ".") for area in areas)
    found = [Per(AREA, parse_quantity(area, "m2", 1, "."), words="coverage") for area in metric]
    return found + [Per(PIECE, int(count)) for count in counts if int(count) > 1], text


def _take_lengths(text: str) -> tuple[list[float], str]:
    lengths, text = _take(rf"{_FIGURE}[ -]?({_LENGTH_UNITS.pattern})(?!\d)", text)
    return [parse_quantity(length, "mm") for length in lengths], text


def _member_sizes(text: str) -> tuple[str, float | None, list[Per]]:
    """The material that a section's code implies, its depth, and its length."""
    text = _LUMBER.sub(lambda m: f"2x{m[1]} ; {m[2]} ft" if m[2] else f"2x{m[1]} ;", text)
    runs, unit = [], _LENGTH_UNITS.pattern
    for match in re.finditer(rf"(?:x ?)?((?<![\d.,])\d{{4}}|{_FIGURE})[ -]?({unit})?", text):
        if (run := parse_quantity(f"{match[1]} {match[3] or 'mm'}", "mm")) >= _SHORTEST_MEMBER_MM:
            runs.append(Per(LENGTH, run / 1000))
            text = text.replace(match[0], " ; ")
    text = re.sub(r"[x/]? ?(?<![\d.,])0[.,]\d+(?: ?mm| ?мм)?|\bc(?:16|24)\b", " ", text)
    frame = read_frame(" ".join(re.sub(r"(?<=\d{3})t(?=\d{3})", "s", text).split()))
    text = re.sub(r"\d+[ -]?(?:ga|gauge|mils?)\b", " ", text)
    lengths = _take_lengths(text)[0]
    bare = [float(n) for n in re.findall(r"(?<![\d.,])\d{2,3}(?![\d.,]\d|\d)", text)]
    is_section = re.search(r"\d ?(?:mm|мм|in\.?|\")? ?x ?\d", text)
    if frame.stud and frame.depth_mm and not (is_section and lengths[1:]):
        return frame.stud, frame.depth_mm, runs
    is_metric = not lengths or lengths[-1] in bare
    depths = [size for size in (bare if is_metric else lengths) if _is_plausible(size, "stud")]
    return frame.stud, max(depths if is_section else depths[:1], default=None), runs


def _is_plausible(size_mm: float, kind: str) -> bool:
    least, most = _PLAUSIBLE_MM.get(kind, (1, 300))
    return least <= size_mm <= most


def read_sizes(text: str, kind: str) -> tuple[float | None, list[Per]]:
    """The thickness or depth that a text states, and what it says of a piece or a pack."""
    extents, text = _take_pack(figures_text(text))
    if UNIT_OF_KIND[kind] == LENGTH:
        _, depth, runs = _member_sizes(text)
        return depth if kind in MEMBERS else None, extents + runs
    face, text = take_face(text)
    sizes = [size for size in _take_lengths(text)[0] if _is_plausible(size, kind)]
    if face and not face.sides[2:] and _is_plausible(min(face.sides), kind) and kind != "masonry":
        sizes, face = [*sizes, min(face.sides)], None  # a thickness and a width
    if face and face.sides[2:] and kind != "masonry":
        sizes.append(min(face.sides))
    if kind == "fill" and not sizes:
        grades = _THERMAL_GRADE.findall(text)
        sizes = [meaning("fill", grade).implied["fill_mm"] for grade in grades]
    if sizes and (max(sizes) - min(sizes) > 0.6 or not _is_plausible(sizes[0], kind)):
        raise InputError(
            f"the thickness of a {kind} is in doubt. Give one, in mm.", Say.AMBIGUOUS, "size"
        )
    # Sides beside a pack's area are those of one slab, and say nothing without a count.
    if face and (kind == "masonry" or {extent.kind for extent in extents} != {AREA}):
        extents.append(face)
    return next(iter(sizes), None), extents


def _words_passed_over(text: str) -> tuple[str, ...]:
    known = concept(
        *(c.names[0] for name in ("price_kind", "member") for c in group(name).values())
    )
    words = (w for w in read_trade_name(known.removed_from(text)).passed_over if w.isalpha())
    return tuple(
        word
        for word in words
        if word[1:] and not (unit_word(word) or word in ("sq", "kg", "ga", "per"))
    )


def _member(text: str, kind: str | None, said: set[str]) -> NamedProduct | None:
    counts, sizes = _take_pack(text)
    coded, depth, runs = _member_sizes(sizes)
    words = {name for name, each in group("member").items() if each.is_in(sizes)}
    if not (said or kind or words & {"wood", "steel"} or not _words_passed_over(text)):
        return None
    if len(said | {kind} - {None}) > 1 or not (said or kind or coded):
        return None
    kind = kind or next(iter(said), "stud")
    name = "wood" if "wood" in words else "steel" if "steel" in words or "steel" in coded else coded
    if name == "steel" and ("loadbearing" in words or coded == "steel-loadbearing"):
        name = "steel-loadbearing"
    elif name == "steel" and "acoustic" in words and kind == "stud":
        name = "steel-acoustic"
    found = NamedProduct(kind, name, depth, (*counts, *runs), _words_passed_over(text))
    return found if name else None


def _titled(text: str, kind: str | None) -> NamedProduct | None:
    catalogue = builtin_catalogue()
    if french := _FRENCH_BOARD.search(text):
        (layer,) = parse_leaf(french[0], catalogue)
        text = text.replace(french[0], f"gypsum {layer.thickness_mm:g} mm ")
    goods = concept("shop_word.purpose").regex.split(text)[0]
    trade = read_trade_name(goods)
    is_batt = concept("trade_word.wool").is_in(goods) and _THERMAL_GRADE.search(goods)
    if not trade.product and (is_batt or re.fullmatch(r"r-?[12]\d", goods)):
        trade = read_trade_name(f"glass wool {goods}")
    if trade.is_accessory or concept("shop_word.other_goods").is_in(goods):
        return None
    name = trade.product or _take(_FIGURE, _take_lengths(goods)[1])[1].strip(" ,")
    kinds = (*LEAF_KINDS, "fill", "channel")
    at = None if kind in MEMBERS else catalogue.find(name, *([kind] if kind else kinds))
    found = NamedProduct("", "") if at is None else catalogue.products[at]
    said = {member for member in MEMBERS if concept(f"price_kind.{member}").is_in(goods)}
    if not found.name:
        said = said or {each for each in MEMBERS if concept(f"price_kind.{each}").is_in(text)}
        return _member(text, kind, said) if kind in (None, *MEMBERS) else None
    member = _member(text, kind, said) if said and found.kind == "board" and not kind else None
    if member and (member.size_mm or 0) > _THICKEST_USUAL_BOARD_MM:  # a "drywall stud"
        return member
    size, extents = read_sizes(text, found.kind)
    passed_over = _words_passed_over(text) if trade.product else ()
    if not (size or passed_over or any(extent.sides[2:] for extent in extents)):
        bare = _STANDS_ALONE.findall(_take_lengths(take_face(_take_pack(text)[1])[1])[1])
        sizes = [n for n in map(plain_number, bare) if n > 4 and _is_plausible(n, found.kind)]
        size = sizes[0] if len(sizes) == 1 and found.kind != "channel" else None
    return NamedProduct(found.kind, found.name, size, tuple(extents), passed_over)


@lru_cache(maxsize=4096)
def builtin_named(name: str, kind: str | None = None) -> NamedProduct | None:
    """The built-in product that a name means, if any, with what the name says of its size."""
    catalogue = builtin_catalogue()
    if (at := catalogue.find(name, *([kind] if kind else UNIT_OF_KIND))) is not None:
        product = catalogue.products[at]
        if not kind and product.kind == "stud" and catalogue.find(name, "track") is not None:
            raise InputError(
                f"{quoted(name)} is both a stud and a track. Add a kind column.",
                Say.AMBIGUOUS,
                "kind",
            )
        return NamedProduct(product.kind, product.name)
    try:
        return _titled(figures_text(name[:200]), kind)
    except InputError:  # its sizes make no sense for what it seemed to be
        return None


def is_recognised(name: str) -> bool:
    try:
        return builtin_named(name) is not None
    except InputError:
        return True
