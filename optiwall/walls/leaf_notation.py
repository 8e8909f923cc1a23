"""The notation for a leaf, such as `2x12.5 gypsum` or `15 osb + 12.5 gypsum`."""

import re
from typing import NamedTuple

from optiwall import limits
from optiwall.errors import InputError, quoted
from optiwall.walls.catalogue import LEAF_KINDS, Catalogue
from optiwall.walls.quantities import NUMBER, is_missing, plain_number, tidy, unit_factor

THINNEST_MM, THICKEST_MM = 1.0, 1500.0
_LAYER = re.compile(
    rf"(?:(?P<count>\d{{1,6}}) ?[x×*] ?)?(?P<size>{NUMBER}) ?"
    r"(?P<unit>(?:mm|cm|m|inches|inch|in\.?)(?= )|\"|'')? ?(?P<name>[^\d\s.,/].*)"
)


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
    parts = tidy(text[:2000]).casefold().split("+")
    too_many = InputError(f"a leaf may have {limits.LAYERS} layers at most. Check the count.")
    if len(parts) > limits.LAYERS or len(text) > 2000:
        raise too_many
    leaf = merged(tuple(_parse_layer(part.strip(), catalogue) for part in parts))
    if sum(layer.sheets for layer in leaf) > limits.LAYERS:
        raise too_many
    return leaf


def _parse_layer(text: str, catalogue: Catalogue) -> Layer:
    match = _LAYER.fullmatch(text)
    if not match or re.fullmatch(r"[x×*] ?[\d.,]*|mm", match["name"]):
        raise InputError(
            f"cannot read the layer {quoted(text)}. Give a thickness in mm and a material,"
            " such as '2x12.5 gypsum' or '15 osb + 12.5 gypsum'."
        )
    if "/" in match["size"] and not match["unit"]:
        raise InputError(f"{quoted(text)} has a fraction with no unit. Write it like '5/8 in osb'.")
    if re.match(r"[2-9][ -]\d+/", match["size"]):
        raise InputError(
            f"{quoted(text)} could be one thick layer or several. Write it like '2x5/8 in osb'."
        )
    thickness = round(plain_number(match["size"]) * unit_factor(match["unit"] or "mm", "mm"), 9)
    if not THINNEST_MM <= thickness <= THICKEST_MM:
        raise InputError(
            f"{quoted(text)} is {thickness:g} mm thick. Give a thickness in millimetres, from"
            f" {THINNEST_MM:g} to {THICKEST_MM:g}, or write its unit."
        )
    sheets = int(match["count"] or 1)
    if not sheets:
        raise InputError(f"{quoted(text)} has no sheets. Leave the layer out.")
    return Layer(sheets, thickness, catalogue.position(match["name"], *LEAF_KINDS))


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
