"""Leaves as arrays: their layers, and what the layers add up to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from optiwall.arrays import Floats, Indices, Records
from optiwall.walls.catalogue import LEAF_KINDS, MATERIAL_GROUPS, Catalogue
from optiwall.walls.columns import LEAF_PROPERTIES
from optiwall.walls.leaf_notation import Layer, Leaf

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
