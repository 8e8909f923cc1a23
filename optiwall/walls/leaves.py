"""Leaves: their notation, their layers, and their properties as plates."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optiwall import limits
from optiwall.arrays import Floats, Indices, Records
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import LENGTH, NUMBER, is_missing, plain_number, unit_factor
from optiwall.text.words import tidy
from optiwall.walls.catalogue import LEAF_KINDS, MATERIAL_GROUPS, Catalogue
from optiwall.walls.columns import LEAF_PROPERTIES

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


NO_LEAF = 0  # every table of leaves starts with the absent one

LEAF = np.dtype(
    [
        ("mass", "f8"),  # kg/m²
        ("thickness_mm", "f8"),
        ("stiffness", "f8"),  # N m; boards slip, while masonry and plaster bend as one
        ("loss_factor", "f8"),
        ("impedance", "f8"),  # density times longitudinal speed, kg/m²s
        ("sheets", "f8"),  # of board
        ("thickest_mm", "f8"),  # the thickest single layer
        ("span_mm", "f8"),  # the widest support spacing that its boards allow
        ("group", "i8"),  # of the heaviest layer: a position in MATERIAL_GROUPS
        ("void_share", "f8"),  # of the heaviest layer
        ("is_masonry", "?"),  # solid and free-standing, so mass timber too
        ("is_all_gypsum", "?"),
    ],
    align=True,
)


@dataclass(frozen=True)
class Stacks:
    """The layers of many leaves, as (leaves, layers) arrays. An unused place has no sheets."""

    sheets: Floats
    thickness_mm: Floats
    product: Indices
    sold_mm: Floats  # the thickness as it was written, which a sweep of thickness leaves alone

    @classmethod
    def of(cls, leaves: Sequence[Leaf]) -> "Stacks":
        depth = max([1, *map(len, leaves)])
        padded = [[*leaf, *[Layer(0, 0.0, -1)] * (depth - len(leaf))] for leaf in leaves]
        cells = np.array(padded, dtype=np.float64).reshape(len(leaves), depth, 3)
        return cls(cells[..., 0], cells[..., 1], cells[..., 2].astype(np.intp), cells[..., 1])

    def take(self, rows: Indices) -> "Stacks":
        return Stacks(*(layers[rows] for layers in vars(self).values()))

    def with_thickest(self, thickness_mm: Floats) -> "Stacks":
        """Each leaf with its thickest layer at a new thickness; NaN leaves it as it is."""
        thickest = self.thickness_mm.argmax(axis=1)[:, None] == np.arange(self.sheets.shape[1])
        change = thickest & ~np.isnan(thickness_mm)[:, None] & (self.sheets > 0)
        return replace(
            self, thickness_mm=np.where(change, thickness_mm[:, None], self.thickness_mm)
        )

    def leaf(self, row: int) -> Leaf:
        layers = zip(self.sheets[row], self.thickness_mm[row], self.product[row], strict=True)
        return tuple(Layer(int(n), float(size), int(item)) for n, size, item in layers if n)


def _layer_properties(
    stacks: Stacks, catalogue: Catalogue, varied: Mapping[str, Floats]
) -> dict[str, Floats]:
    properties = {name: catalogue.column(name)[stacks.product] for name in LEAF_PROPERTIES}
    for key, values in varied.items():
        material, _, name = key.rpartition(".")
        if material in catalogue.names(*LEAF_KINDS):
            chosen = stacks.product == catalogue.position(material, *LEAF_KINDS)
            properties[name] = np.where(chosen, values[:, None], properties[name])
    return properties


def _bonded_stiffness(modulus: Floats, thickness: Floats) -> Floats:
    """Layers that bend about one neutral axis."""
    middle = np.cumsum(thickness, axis=1) - thickness / 2
    axial = modulus * thickness
    neutral = (axial * middle).sum(axis=1) / np.maximum(axial.sum(axis=1), 1e-30)
    return (axial * (thickness**2 / 12 + (middle - neutral[:, None]) ** 2)).sum(axis=1)


def leaf_records(
    stacks: Stacks, catalogue: Catalogue, weighed: Floats, varied: Mapping[str, Floats]
) -> Records:
    """LEAF records. `weighed` masses replace the catalogue's; the stiffness stays the same."""
    layer = _layer_properties(stacks, catalogue, varied)
    kinds = np.array([*(product.kind for product in catalogue.products), ""])
    groups = np.array([*(MATERIAL_GROUPS.index(item.group) for item in catalogue.products), 0])
    is_board = (kinds == "board")[stacks.product]
    is_gypsum = is_board & (groups == MATERIAL_GROUPS.index("gypsum"))[stacks.product]
    thickness = stacks.thickness_mm / 1000
    modulus = 1e9 * layer["modulus_gpa"] / (1 - layer["poisson"] ** 2)
    masses = stacks.sheets * thickness * layer["density_kg_m3"]
    mass = masses.sum(axis=1)
    share = masses / np.maximum(mass, 1e-30)[:, None]

    leaves = np.zeros(len(mass), dtype=LEAF)
    leaves["mass"] = np.where(np.isnan(weighed), mass, weighed)
    leaves["thickness_mm"] = (stacks.sheets * stacks.thickness_mm).sum(axis=1)
    slipping = (is_board * stacks.sheets * modulus * thickness**3 / 12).sum(axis=1)
    bonded = _bonded_stiffness(modulus, ~is_board * stacks.sheets * thickness)
    leaves["stiffness"] = slipping + bonded
    leaves["loss_factor"] = (share * layer["loss_factor"]).sum(axis=1)
    leaves["impedance"] = (share * np.sqrt(modulus * layer["density_kg_m3"])).sum(axis=1)
    leaves["sheets"] = (is_board * stacks.sheets).sum(axis=1)
    leaves["thickest_mm"] = stacks.thickness_mm.max(axis=1)
    spans = is_board * stacks.thickness_mm * catalogue.column("span_ratio")[stacks.product]
    leaves["span_mm"] = spans.max(axis=1)
    heaviest = stacks.product[np.arange(len(mass)), masses.argmax(axis=1)]
    leaves["group"] = groups[heaviest]
    leaves["void_share"] = catalogue.column("void_share")[heaviest]
    leaves["is_masonry"] = (kinds == "masonry")[stacks.product].any(axis=1)
    leaves["is_all_gypsum"] = (is_gypsum | (stacks.sheets == 0)).all(axis=1)
    return leaves
