"""A wall in words that a builder can order from, and in a short line for tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from optiwall.arrays import Floats, Record
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.leaves import Layer
from optiwall.walls.local_names import ProductWords, length_words
from optiwall.walls.market import Market
from optiwall.walls.parts import CORE_PARTS
from optiwall.walls.parts.linings import NO_LINING, lining_outline, lining_words
from optiwall.walls.parts.part import LEAVES_WORD_ORDER


def layer_words(
    layer: Layer, catalogue: Catalogue, market: Market | None = None, with_mass: bool = True
) -> str:
    named = ProductWords.of(
        catalogue.products[layer.product], layer.thickness_mm, market, with_mass
    )
    return f"{layer.sheets} × {named.words()}" if layer.sheets > 1 else named.words()


@dataclass(frozen=True)
class Wording:
    """The words for a batch's sizes and products: a market's, or else plain metric ones."""

    walls: WallBatch
    market: Market | None

    @property
    def catalogue(self) -> Catalogue:
        return self.walls.catalogue

    def length(self, length_mm: float | Floats) -> str:
        return length_words(float(length_mm), self.market)

    def named(self, position: int, size_mm: float) -> ProductWords:
        return ProductWords.of(self.walls.catalogue.products[position], size_mm, self.market)

    def leaf(self, leaf: int) -> str:
        catalogue, layers = self.walls.catalogue, self.walls.stacks.leaf(leaf)
        mass, is_weighed = self.walls.leaves["mass"][leaf], not np.isnan(self.walls.weighed[leaf])
        if not layers:
            return f"a leaf of {mass:g} kg/m²"
        words = [layer_words(layer, catalogue, self.market, not is_weighed) for layer in layers]
        whole = " plus ".join(words)
        is_coat = catalogue.products[layers[0].product].kind == "plaster"
        if is_coat and len(layers) == 3 and layers[0] == layers[2]:
            whole = f"{words[1]} with {words[0]} on each face"
        return f"{whole}, weighing {mass:g} kg/m²" if is_weighed else whole

    def fill(self, holder: Record) -> str:
        """The fill of a core or of a lining."""
        product, size = self.walls.catalogue.products[holder["fill"]], float(holder["fill_mm"])
        stock = self.market and self.market.stock_of(product)
        count, size = stock.layers(size) if stock else (1, size)
        density = holder["fill_density_kg_m3"]
        words = layer_words(Layer(count, size, holder["fill"]), self.walls.catalogue, self.market)
        return words if density == product.density_kg_m3 else f"{words} of {density:g} kg/m³"

    def sides(self, wall: int) -> list[str]:
        walls = self.walls
        side_a, side_b = self.leaf(walls.leaf_a[wall]), self.leaf(walls.leaf_b[wall])
        if walls.is_single[wall]:
            return [
                side_a if walls.take([wall]).is_masses_only[0] else f"a single leaf of {side_a}"
            ]
        return (
            [f"each side {side_a}"]
            if side_a == side_b
            else [f"side a {side_a}", f"side b {side_b}"]
        )

    def linings(self, wall: int) -> list[str]:
        walls = self.walls
        faces = {"face a": walls.lining_a[wall], "face b": walls.lining_b[wall]}
        words = {
            face: lining_words(self, walls.linings[[at]])
            for face, at in faces.items()
            if at != NO_LINING
        }
        if len(words) == 2 and words["face a"] == words["face b"]:
            words = {"each face": words["face a"]}
        return [f"{face} lined with {lining}" for face, lining in words.items()]


def describe(walls: WallBatch, wall: int, market: Market | None = None) -> str:
    """One wall in a sentence. With a market, it has that one's names, and the masses to ask for."""
    wording, core = Wording(walls, market), walls.core_of(wall)
    phrases = [(part.word_order, part.words(wording, core)) for part in CORE_PARTS]
    phrases += [(LEAVES_WORD_ORDER, side) for side in wording.sides(wall)]
    ordered = [words for _, words in sorted(phrases, key=lambda phrase: phrase[0]) if words]
    sentence = "; ".join(ordered + wording.linings(wall))
    return f"{sentence[0].upper()}{sentence[1:]}."


def outline(row: Mapping[str, Any]) -> str:
    """One short line from the columns that `WallBatch.row` gives."""
    bare, side_b = (row[f"leaf_{s}"] or _weight(row.get(f"mass_{s}_kg_m2")) for s in "ab")
    if side_b:
        inside = ", ".join(term for part in CORE_PARTS for term in part.outline(row))
        bare = f"{bare} | {inside} | {side_b}"
    return " ‖ ".join(filter(None, [lining_outline(row, "a"), bare, lining_outline(row, "b")]))


def _weight(mass: float | None) -> str:
    return f"{mass:g} kg/m²" if mass else ""
