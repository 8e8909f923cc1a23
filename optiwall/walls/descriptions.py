"""A wall in words that a builder can order from, and in brief for tables and drawings."""

from dataclasses import dataclass

import numpy as np

from optiwall.arrays import Floats, Record
from optiwall.text.errors import InputError
from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import WallRow
from optiwall.walls.leaves import Layer
from optiwall.walls.local_names import ProductWords, brief_length, length_words
from optiwall.walls.market import Market
from optiwall.walls.parts import CORE_PARTS
from optiwall.walls.parts.linings import NO_LINING, lining_words
from optiwall.walls.parts.part import LEAVES_WORD_ORDER
from optiwall.walls.wall_table import Problems, WallTable


@dataclass(frozen=True)
class Wording:
    """The words for a batch's sizes and products: a market's, or else plain metric ones."""

    walls: WallBatch
    market: Market | None
    is_brief: bool = False

    @property
    def catalogue(self) -> Catalogue:
        return self.walls.catalogue

    def length(self, length_mm: float | Floats) -> str:
        words = brief_length if self.is_brief else length_words
        return words(float(length_mm), self.market)

    def named(self, position: int, size_mm: float, with_mass: bool = True) -> ProductWords:
        product = self.walls.catalogue.products[position]
        if self.is_brief:
            return ProductWords.brief(product, size_mm, self.market)
        return ProductWords.of(product, size_mm, self.market, with_mass)

    def layer(self, layer: Layer, with_mass: bool = True) -> str:
        words = self.named(layer.product, layer.thickness_mm, with_mass).words()
        return f"{layer.sheets} × {words}" if layer.sheets > 1 else words

    def core(self, wall: int) -> list[tuple[int, str]]:
        """The words for each part between the leaves, after their place in a sentence."""
        core = self.walls.core_of(wall)
        return [
            (part.word_order, words) for part in CORE_PARTS if (words := part.words(self, core))
        ]

    def leaf(self, leaf: int) -> str:
        catalogue, layers = self.walls.catalogue, self.walls.stacks.leaf(leaf)
        mass, is_weighed = self.walls.leaves["mass"][leaf], not np.isnan(self.walls.weighed[leaf])
        if not layers:
            return f"a leaf of {mass:g} kg/m²"
        words = [self.layer(layer, not is_weighed) for layer in layers]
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
        words = self.layer(Layer(count, size, holder["fill"]))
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


def describe(
    walls: WallBatch, wall: int, market: Market | None = None, is_brief: bool = False
) -> str:
    """One wall in a sentence. With a market, it has that one's names, and the masses to ask for."""
    wording = Wording(walls, market, is_brief)
    phrases = wording.core(wall) + [(LEAVES_WORD_ORDER, side) for side in wording.sides(wall)]
    ordered = [words for _, words in sorted(phrases, key=lambda phrase: phrase[0])]
    return f"{capitalised('; '.join(ordered + wording.linings(wall)))}."


def layer_lines(walls: WallBatch, wall: int, market: Market | None) -> list[str]:
    """The same as a list, from side a to side b."""
    wording = Wording(walls, market)
    inside = [words for _, words in sorted(wording.core(wall))]
    side_a, side_b = (wording.leaf(leaf[wall]) for leaf in (walls.leaf_a, walls.leaf_b))
    lines = [f"side a: {side_a}", *inside, f"side b: {side_b}"]
    lines = wording.sides(wall) + inside if walls.is_single[wall] else lines
    return [capitalised(line) for line in lines + wording.linings(wall)]


def describe_row(row: WallRow, catalogue: Catalogue, market: Market | None) -> str:
    """A row of a wall table, in brief. A stored one may name what the catalogue now lacks."""
    try:
        walls = build_walls(WallTable.of_rows([row]), catalogue, Problems(lambda row: ""))[0]
    except InputError:
        return f"{'; '.join(f'{name} {value}' for name, value in row.items() if value)}."
    return describe(walls, 0, market, is_brief=True)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
