"""The notation for a leaf, such as `2x12.5 gypsum` or `15 osb + 12.5 gypsum`."""

import re
from typing import NamedTuple

from optiwall import limits
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import LENGTH, NUMBER, is_missing, plain_number, tidy, unit_factor
from optiwall.walls.catalogue import LEAF_KINDS, Catalogue

THINNEST_MM, THICKEST_MM = 1.0, 1500.0
_LAYER = re.compile(
    rf"(?:(?P<count>\d{{1,6}}) ?[x×*] ?)?(?P<size>{NUMBER}) ?"
    r"(?P<unit>(?:mm|cm|m|inches|inch|in\.?)(?= )|\"|'')? ?(?P<name>[^\d\s.,/].*)"
)
_COUNTS = {
    word: count
    for count, words in enumerate(
        ("one single ein eine une un una uno", "two double zwei doppelt deux dos due doble twee",
         "three triple drei trois tres tre drie", "four vier quatre cuatro quattro"), 1)
    for word in words.split()
}  # fmt: skip
_LAYERS = r"[ -]?(?:layers?|sheets?|ply|lagen?|lagig|couches?|plaques?|capas?|placas?|strati)"
_COUNTED = re.compile(
    rf"(?:\((?P<bracketed>\d)\)(?:{_LAYERS})?|(?P<figure>\d)(?:{_LAYERS}| ?(?=ba ?\d))"
    rf"|(?P<word>{'|'.join(_COUNTS)})(?:{_LAYERS}|(?= )))(?: (?:of|de|di)\b)? ?(?P<rest>.+)"
)
_FRENCH_BOARD = re.compile(r"(?<![a-wyz])ba[ -]?(10|13|15|18|25)\b")
_FRENCH_MM = {"10": "9.5", "13": "12.5"}
_NAME_FIRST = re.compile(
    r"(?P<count>\d ?[x×*] ?)?(?P<name>[^\d\s.,/]\D*?),? "
    rf"(?P<size>(?:\d ?[x×*] ?)?(?:{LENGTH}|{NUMBER}))"
)
_NOT_MODELLED = {
    r"green ?glue|quiet ?glue|(?:damping|viscoelastic|noiseproofing) (?:compound|glue)": (
        "damping compound between boards is not modelled. Leave it out: the boards then count as"
        " undamped, so the real wall should do better. Board that is damped in the factory is"
        " modelled, as gypsum-damped."
    ),
    r"\bmlv\b|loaded[ -]vinyl|tecsound": (
        "loaded vinyl is modelled only by its mass. Leave it out of the layers, and include it in"
        " the leaf's weighed mass, mass_a_kg_m2 or mass_b_kg_m2. Any damping that it adds is not"
        " counted."
    ),
}
# A block's size in inches includes a joint.
_NOMINAL_BLOCK_MM: dict[float, float] = {4: 90.0, 6: 140.0, 8: 190.0, 10: 240.0, 12: 290.0}


class Layer(NamedTuple):
    """Like sheets laid together. `product` is a position in the catalogue."""

    sheets: int
    thickness_mm: float
    product: int


Leaf = tuple[Layer, ...]


def parse_leaf(text: str, catalogue: Catalogue) -> Leaf:
    """The layers of a leaf, in the order written; none for an empty cell."""
    if is_missing(text):
        return ()
    parts = re.split(
        r"\+| (?:and|over|plus|und|et) (?=[\d(]|ba ?\d|one |two )", tidy(text[:2000]).casefold()
    )
    too_many = InputError(
        f"a leaf may have {limits.LAYERS} layers at most. Check the count.", Say.TOO_LARGE
    )
    if len(parts) > limits.LAYERS or len(text) > 2000:
        raise too_many
    leaf = merged(tuple(_parse_layer(part.strip(), catalogue) for part in parts))
    if sum(layer.sheets for layer in leaf) > limits.LAYERS:
        raise too_many
    return leaf


def _as_notation(text: str) -> str:
    """`two layers of 5/8" type x`, `2 ba13` or `gkb 12,5`, with count, size and name in order."""
    if counted := _COUNTED.fullmatch(text):
        count = counted["bracketed"] or counted["figure"] or _COUNTS[counted["word"]]
        text = f"{count}x{counted['rest']}"
    if (french := _FRENCH_BOARD.search(text)) and (
        before := re.fullmatch(r"(\d ?[x×*] ?)?(\D*)", text[: french.start()])
    ):
        size = _FRENCH_MM.get(french[1], french[1])
        return f"{before[1] or ''}{size} gypsum {before[2]}{text[french.end() :]}".strip()
    if turned := _NAME_FIRST.fullmatch(text):
        return f"{turned['count'] or ''}{turned['size']} {turned['name']}"
    return re.sub(r"(?<=\d)-(?=in|mm)", " ", text)


def _parse_layer(text: str, catalogue: Catalogue) -> Layer:
    match = _LAYER.fullmatch(text)
    if not match or catalogue.find(match["name"], *LEAF_KINDS) is None:
        for words, limit in _NOT_MODELLED.items():
            if re.search(words, text):
                raise InputError(f"{quoted(text)}: {limit}", Say.NOT_MODELLED)
        match = _LAYER.fullmatch(_as_notation(text)) or match
    if not match or re.fullmatch(r"[x×*] ?[\d.,]*|mm", match["name"]):
        raise InputError(
            f"cannot read the layer {quoted(text)}. Give a thickness in mm and a material,"
            " such as '2x12.5 gypsum' or '15 osb + 12.5 gypsum'.",
            Say.UNREADABLE,
        )
    if "/" in match["size"] and not match["unit"]:
        raise InputError(
            f"{quoted(text)} has a fraction with no unit. Write it like '5/8 in osb'.",
            Say.AMBIGUOUS,
        )
    if re.match(r"[2-9][ -]\d+/", match["size"]) and not _is_masonry(match["name"], catalogue):
        raise InputError(
            f"{quoted(text)} could be one thick layer or several. Write it like '2x5/8 in osb'.",
            Say.AMBIGUOUS,
        )
    thickness = round(plain_number(match["size"]) * unit_factor(match["unit"] or "mm", "mm"), 9)
    if not THINNEST_MM <= thickness <= THICKEST_MM:
        raise InputError(
            f"{quoted(text)} is {thickness:g} mm thick. Give a thickness in millimetres, from"
            f" {THINNEST_MM:g} to {THICKEST_MM:g}, or write its unit.",
            Say.IMPOSSIBLE,
        )
    sheets = int(match["count"] or 1)
    if not sheets:
        raise InputError(f"{quoted(text)} has no sheets. Leave the layer out.", Say.IMPOSSIBLE)
    position = catalogue.position(match["name"], *LEAF_KINDS)
    product = catalogue.products[position]
    if product.name == "hollow-concrete":
        thickness = _NOMINAL_BLOCK_MM.get(round(thickness / 25.4, 6), thickness)
    if not product.made_to_order:
        thickness = product.stocked_size(thickness)
    return Layer(sheets, thickness, position)


def _is_masonry(name: str, catalogue: Catalogue) -> bool:
    return catalogue.find(name, "masonry") is not None


def merged(leaf: Leaf) -> Leaf:
    """The same leaf with like neighbours counted together."""
    layers: list[Layer] = []
    for layer in leaf:
        if layers and layers[-1][1:] == layer[1:]:
            layer = layer._replace(sheets=layer.sheets + layers.pop().sheets)
        layers.append(layer)
    return tuple(layers)


def format_leaf(leaf: Leaf, catalogue: Catalogue) -> str:
    """The notation that `parse_leaf` reads back."""
    return " + ".join(
        f"{f'{layer.sheets}x' if layer.sheets > 1 else ''}{layer.thickness_mm:.9g}"
        f" {catalogue.products[layer.product].name}"
        for layer in leaf
    )
