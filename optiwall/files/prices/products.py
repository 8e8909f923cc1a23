"""The product and the size in a merchant's words, such as `GKB 12,5 mm 1250 x 2000` or `UW 75`."""

import re
from functools import lru_cache
from typing import NamedTuple

from optiwall.files.prices.units import AREA, LENGTH, Per, sides_mm
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import NUMBER, parse_quantity
from optiwall.text.words import fold, tidy
from optiwall.walls.builders_words import FrameWords, meaning, read_frame
from optiwall.walls.catalogue import LEAF_KINDS, UNIT_OF_KIND, builtin_catalogue, plain_name
from optiwall.walls.framings import FRAMINGS, framing_code
from optiwall.walls.leaves import parse_leaf

_KINDS = {
    "board": "sheet panel drywall plasterboard platte platten plaque placa lastra plaat",
    "masonry": "block brick mauerwerk stein maconnerie muratura",
    "plaster": "putz enduit intonaco",
    "fill": "insulation batt wool dammung dammstoff isolant isolation aislamiento isolante",
    "stud": "stander standerprofil montant montante stijl regel",
    "track": "runner plate rail canal guida rahmenprofil",
}
_KIND_OF = {word: kind for kind, words in _KINDS.items() for word in words.split()}
_KIND_OF |= {kind: kind for kind in UNIT_OF_KIND}
_TRACK = re.compile(r"\b(?:uw|r|rail)[ -]?(?=\d{2,3}\b)|(?<=\d{3})t(?=\d{3})")
_RUN = re.compile(rf"(?:[x×] ?)?(?<![\d.,/])(\d{{4}} ?mm|\d{{3}} ?cm|(?:{NUMBER}) ?(?:m\b|ft\b|'))")
_LUMBER = re.compile(r"\b(2 ?x ?[3468]) ?[x-] ?(8|9|1[0246])\b(?: ?ft|')?")
_COVERAGE = re.compile(rf"({NUMBER}) ?(m2|qm|sq\.? ?ft)\b")


class NamedProduct(NamedTuple):
    kind: str
    name: str
    size_mm: float | None = None
    extent: Per | None = None  # of one piece


def kind_named(text: str) -> str | None:
    word = fold(plain_name(text))
    return _KIND_OF.get(word) or _KIND_OF.get(word.removesuffix("s"))


def _framing_member(text: str, kind: str | None) -> NamedProduct | None:
    extent = None
    if lumber := _LUMBER.search(text):
        text = text.replace(lumber[0], lumber[1])
        extent = Per(LENGTH, parse_quantity(f"{lumber[2]} ft", "m"))
    elif run := _RUN.search(text):
        text, extent = text.replace(run[0], " "), Per(LENGTH, parse_quantity(run[1], "m"))
    is_track = bool(_TRACK.search(text))
    frame = read_frame(_TRACK.sub(lambda code: "s" if code[0] == "t" else "cw ", text).strip())
    if codes := re.search(r"\b[cu]w\b", frame.rest):  # with its depth in another column
        is_track, frame = (
            codes[0] == "uw",
            FrameWords("steel", rest=frame.rest.replace(codes[0], "")),
        )
    words = [w for w in re.findall(r"\w+", frame.rest) if not re.fullmatch(r"profil[eo]?|[cu]", w)]
    said = {kind_named(word) for word in words} & {"stud", "track"}
    said = said or ({"track"} if is_track else {"stud"} if frame.stud == "steel" else set())
    words = [word for word in words if kind_named(word) not in said] + frame.stud.split("-")
    if not (said or kind or frame.stud) or len(said | {kind} - {None}) > 1:
        return None
    kind = kind or ("track" if "track" in said else "stud")
    framing = FRAMINGS[framing_code(" ".join(words))]
    return NamedProduct(kind, getattr(framing, kind), frame.depth_mm, extent)


def _sheet_or_batt(text: str, kind: str | None) -> NamedProduct | None:
    catalogue, extent, size = builtin_catalogue(), None, None
    if coverage := _COVERAGE.search(text):
        area = parse_quantity(f"{coverage[1]} {'ft2' if 'ft' in coverage[2] else 'm2'}", "m2")
        text, extent = text.replace(coverage[0], " "), Per(AREA, area, words="coverage")
    sides, text = sides_mm(text)
    if sides:
        size = sides[0] if sides[2:] else None
        extent = extent or Per(AREA, sides[-1] * sides[-2] / 1e6)
    text = " ".join(re.sub(r",(?!\d)|[()]| - ", " ", text).split())
    fill = meaning("fill", re.sub(r"(?<![\w.,/-])(\d{2,3})$", r"\1 mm", text))
    for name, thickness in ((text, size), (fill.value, fill.implied.get("fill_mm", size))):
        at = catalogue.find(name, *([kind] if kind else (*LEAF_KINDS, "fill", "channel")))
        if at is not None:
            return NamedProduct(
                catalogue.products[at].kind, catalogue.products[at].name, thickness, extent
            )
    (layer,) = parse_leaf(text, catalogue)
    product = catalogue.products[layer.product]
    fits = layer.sheets == 1 and kind in (None, product.kind)
    return NamedProduct(product.kind, product.name, layer.thickness_mm, extent) if fits else None


@lru_cache(maxsize=4096)
def builtin_named(name: str, kind: str | None = None) -> NamedProduct | None:
    """The built-in product that a name means, if any, with what the name says of its size."""
    catalogue, text = builtin_catalogue(), tidy(name[:200]).casefold()
    if (at := catalogue.find(name, *([kind] if kind else UNIT_OF_KIND))) is not None:
        product = catalogue.products[at]
        if not kind and product.kind == "stud" and catalogue.find(name, "track") is not None:
            raise InputError(
                f"{quoted(name)} is both a stud and a track. Add a kind column.",
                Say.AMBIGUOUS,
                "kind",
            )
        return NamedProduct(product.kind, product.name)
    readers = [] if kind in ("stud", "track") else [_sheet_or_batt]
    if kind in (None, "stud", "track"):
        readers.append(_framing_member)
    for reader in readers:
        try:
            if (named := reader(text, kind)) and named.name:
                return named
        except ValueError:  # not this reader's words
            continue
    return None


def is_recognised(name: str) -> bool:
    try:
        return builtin_named(name) is not None
    except InputError:
        return True
