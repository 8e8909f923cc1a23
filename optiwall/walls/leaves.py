"""Leaves: their notation, their layers, and their properties as plates."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optiwall import limits
from optiwall.arrays import Floats, Indices, Records
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import (
    LENGTH_UNIT,
    NUMBER,
    is_missing,
    plain_number,
    unit_factor,
    unit_hint,
)
from optiwall.text.words import concept, fold, group, tidy
from optiwall.walls.catalogue import LEAF_KINDS, MATERIAL_GROUPS, Catalogue, Product
from optiwall.walls.columns import LEAF_PROPERTIES
from optiwall.walls.trade_names import read_trade_name

THINNEST_MM, THICKEST_MM = 1.0, 1500.0
_LAYER = re.compile(
    rf"(?:(?P<sheets>\d{{1,6}}) ?[x×*] ?)?(?P<size>{NUMBER}) ?"
    r"(?P<unit>(?:mm|cm|m|inches|inch|in\.?)(?= )|\"|'')? ?(?P<name>[^\d\s.,/].*)"
)
_FRENCH_BOARD = re.compile(r"(?<![a-wyz])ba[ -]?(10|13|15|18|25)\b")
_FRENCH_MM = {"10": "9.5", "13": "12.5"}
_BETWEEN_LAYERS = re.compile(r"\+| (?:and|over|plus|und|et|и) (?=[\d(]|ba ?\d|one |two |гкл|гвл)")
_SIZE = re.compile(rf"(?<![\d.,/])(?P<size>{NUMBER})[ -]?(?P<unit>{LENGTH_UNIT})?")
# A thickness outside these is checked. Builders in much of Europe give masonry in centimetres.
_PLAUSIBLE_MM = {"masonry": (40.0, 1000.0), "plaster": (3.0, 60.0), "gypsum board": (5.0, 50.0)}
_MISLEADING = {
    r"sound ?bloc|acoustic (?:plaster|gypsum|board)|blue board|phonique|schallschutz": "An acoustic"
    " board that the catalogue lacks is taken as gypsum-dense, and some brands are lighter. Check"
    " its mass.",
    r"(?<!dense )(?<!hollow )(?<!solid )(?<!aerated )concrete block|breeze": "A concrete block is"
    " taken as hollow-concrete. A solid one is dense-block.",
    r'(?<![/\d])\d+ ?(?:"|in\b\.?|inch) ?(?:cmu|cinder|hollow.concrete)': "A block of 4, 6, 8, 10"
    " or 12 in is taken at its real thickness, without the joint: 190 mm for 8 in.",
}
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


def read_leaf(text: str, catalogue: Catalogue) -> tuple[Leaf, list[Note]]:
    """The layers of a leaf in the order written, and what was assumed in reading them."""
    if is_missing(text):
        return (), []
    plain = tidy(text[:2000]).casefold()
    parts = _BETWEEN_LAYERS.split(plain)
    too_many = InputError(
        f"a leaf may have {limits.LAYERS} layers at most. Check the count.", Say.TOO_LARGE
    )
    if len(parts) > limits.LAYERS or len(text) > 2000:
        raise too_many
    notes: list[Note] = []
    leaf = merged(tuple(_read_layer(part.strip(), catalogue, notes) for part in parts))
    if sum(layer.sheets for layer in leaf) > limits.LAYERS:
        raise too_many
    notes += [
        Note(said, Say.READ_AS) for words, said in _MISLEADING.items() if re.search(words, plain)
    ]
    return leaf, notes


def parse_leaf(text: str, catalogue: Catalogue) -> Leaf:
    """The layers of a leaf, in the order written; none for an empty cell."""
    return read_leaf(text, catalogue)[0]


class _LayerWords(NamedTuple):
    sheets: str | None
    size: str
    unit: str | None
    name: str


def _without_count(text: str) -> tuple[str | None, str]:
    """The count in `two layers of`, `(2)`, `2-lagig`, `2х`, `в 2 слоя` or `双层`, and the rest."""
    layers, figure = concept("layers").pattern, r"(?<![\d.,/])(\d)"
    for pattern in (
        rf"\((\d)\)(?: ?{layers})?",
        rf"(?:\bв )?{figure}[ -]?{layers}",
        r"^(\d) ?(?:[xх×*](?![a-zа-я]{3}\b)|[xх×*] ?(?=[bгg])|(?=ba ?\d))",
        rf"(?<= ){figure} ?[xх×*] ?(?=\d)",
        r"(?<!type) ?[xх×*] ?([2-4])$",
        r"^([2-4]) (?!mm|cm|мм|см|in)(?=[^\W\d]\D*\d\d)",
    ):
        if found := re.search(pattern, text):
            return found[1], text.replace(found[0], " ", 1)
    for count, words in group("count").items():
        if found := re.search(rf"(?:\bв )?{words.pattern}(?:[ -]?{layers})?", text):
            return count, text.replace(found[0], " ", 1)
    return None, text


def _in_any_order(text: str, catalogue: Catalogue) -> _LayerWords | None:
    """The size is the figure without which the other words name a product, if there is one."""
    count, rest = _without_count(fold(text))
    if french := _FRENCH_BOARD.search(rest):
        rest = rest.replace(french[0], f" {_FRENCH_MM.get(french[1], french[1])} mm gypsum ")
    readings = []
    for found in sorted(_SIZE.finditer(rest), key=lambda found: not found["unit"]):
        name = " ".join(f"{rest[: found.start()]} {rest[found.end() :]}".split()).strip(" ,-")
        readings.append(_LayerWords(count, found["size"], found["unit"], name))
    named = (
        each
        for each in readings
        if not re.search(r"\d", "".join(read_trade_name(each.name).passed_over))
    )
    own = (each for each in readings if catalogue.find(each.name, *LEAF_KINDS) is not None)
    return next(own, None) or next(named, None)


def _layer_words(text: str, catalogue: Catalogue) -> _LayerWords:
    match = _LAYER.fullmatch(text)
    if match and catalogue.find(match["name"], *LEAF_KINDS) is not None:
        return _LayerWords(**match.groupdict())
    for pattern, limit in _NOT_MODELLED.items():
        if re.search(pattern, text):
            raise InputError(f"{quoted(text)}: {limit}", Say.NOT_MODELLED)
    words = _in_any_order(text[:200], catalogue)
    if not words or not re.search(r"[^\W\d_x]", words.name):
        raise InputError(
            f"cannot read the layer {quoted(text)}. Give a thickness in mm and a material,"
            " such as '2x12.5 gypsum' or '15 osb + 12.5 gypsum'.",
            Say.UNREADABLE,
        )
    return words


def _plausible_mm(product: Product) -> tuple[float, float]:
    kind = "gypsum board" if (product.group, product.kind) == ("gypsum", "board") else product.kind
    return _PLAUSIBLE_MM.get(kind, (THINNEST_MM, THICKEST_MM))


def _thickness_mm(text: str, words: _LayerWords, product: Product, notes: list[Note]) -> float:
    size, unit = plain_number(words.size), words.unit
    if re.match(r"[2-9][ -]\d+/", words.size) and product.kind != "masonry":
        raise InputError(
            f"{quoted(text)} could be one thick layer or several. Write it like '2x5/8 in osb'.",
            Say.AMBIGUOUS,
        )
    if "/" in words.size and not unit:
        if size >= THINNEST_MM or not re.search(r"/(?:2|4|8|16|32)$", words.size):
            raise InputError(
                f"{quoted(text)} has a fraction with no unit. Write it like '5/8 in osb'.",
                Say.AMBIGUOUS,
            )
        unit = "in"
        notes.append(Note(f"{words.size} has no unit, and is taken as inches.", Say.READ_AS))
    thickness, (low, high) = (
        round(size * unit_factor(unit or "mm", "mm"), 9),
        _plausible_mm(product),
    )
    hint = "" if unit else unit_hint(size, "mm", low, high)
    if not THINNEST_MM <= thickness <= THICKEST_MM:
        raise InputError(
            f"{quoted(text)} is {thickness:g} mm thick. Give a thickness in millimetres, from"
            f" {THINNEST_MM:g} to {THICKEST_MM:g}, or write its unit.{hint}",
            Say.IMPOSSIBLE,
        )
    if not low <= thickness <= high and thickness not in product.prices:
        usual = f"{product.name} is seldom outside {low:g} to {high:g} mm"
        said = f"{quoted(text)} is {thickness:g} mm thick, but {usual}."
        is_plain_notation = text.endswith(f" {product.name}")  # which is always in millimetres
        if product.kind == "masonry" and thickness < low and not (unit or is_plain_notation):
            centimetres = f"If it is in cm, write '{size:g} cm'; else '{size:g} mm'."
            raise InputError(f"{said} {centimetres}", Say.AMBIGUOUS)
        notes.append(Note(f"{said}{hint}", Say.DOUBTFUL))
    return thickness


def _read_layer(text: str, catalogue: Catalogue, notes: list[Note]) -> Layer:
    words = _layer_words(text, catalogue)
    if not (sheets := int(words.sheets or 1)):
        raise InputError(f"{quoted(text)} has no sheets. Leave the layer out.", Say.IMPOSSIBLE)
    position, said = catalogue.read_name(words.name, *LEAF_KINDS)
    if said:
        notes.append(Note(said, Say.READ_AS))
    product = catalogue.products[position]
    thickness = _thickness_mm(text, words, product, notes)
    if product.name == "hollow-concrete":
        thickness = _NOMINAL_BLOCK_MM.get(round(thickness / 25.4, 6), thickness)
    if not product.made_to_order:
        thickness = product.stocked_size(thickness)
    return Layer(sheets, thickness, position)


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
