"""A wall in words that a builder can order from, and in a short line for tables."""

from dataclasses import dataclass

import numpy as np

from optiwall.arrays import Floats, Record
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import DEEPEST_CHANNEL_MM
from optiwall.walls.connections import BONDED, CHANNELS, FREE_STANDING
from optiwall.walls.cores import ROUNDING_MM, channel_depth_mm, frame_depth_mm
from optiwall.walls.framings import FRAMINGS, NO_FRAME, WOOD_STAGGERED
from optiwall.walls.leaf_notation import Layer
from optiwall.walls.linings import NO_LINING, lining_frame
from optiwall.walls.local_names import Named, length_words
from optiwall.walls.market import Market

_TIE_WORDS = ("no ties", "flexible ties", "rigid ties")
_EDGE_WORDS = (
    "a shared base and edges",
    "elastic strips round one leaf",
    "separate floors",
)


def layer_words(
    layer: Layer, catalogue: Catalogue, market: Market | None = None, with_mass: bool = True
) -> str:
    named = Named.of(catalogue.products[layer.product], layer.thickness_mm, market, with_mass)
    return f"{layer.sheets} × " * (layer.sheets > 1) + named.words()


@dataclass(frozen=True)
class _Wording:
    walls: WallBatch
    market: Market | None

    def length(self, length_mm: float | Floats) -> str:
        return length_words(float(length_mm), self.market)

    def named(self, position: int, size_mm: float) -> Named:
        return Named.of(self.walls.catalogue.products[position], size_mm, self.market)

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
        return whole + f", weighing {mass:g} kg/m²" * is_weighed

    def fill(self, holder: Record) -> str:
        """Of a core or a lining."""
        product, size = self.walls.catalogue.products[holder["fill"]], float(holder["fill_mm"])
        stock = self.market and self.market.stock_of(product)
        count, size = stock.layers(size) if stock else (1, size)
        density = holder["fill_density_kg_m3"]
        words = layer_words(Layer(count, size, holder["fill"]), self.walls.catalogue, self.market)
        return words + f" of {density:g} kg/m³" * bool(density != product.density_kg_m3)

    def frame(self, core: Record) -> str:
        if core["framing"] == NO_FRAME or not core["stud_depth_mm"]:
            return ""
        framing, depth = FRAMINGS[core["framing"]], core["stud_depth_mm"]
        studs = self.named(self.walls.catalogue.position(framing.stud, "stud"), depth)
        words = f"{framing.words} {studs.words(plural=True)}"
        if core["stud_spacing_mm"]:
            words += f" at {self.length(core['stud_spacing_mm'])} centres"
        clearance = frame_depth_mm(core) - 2 * depth - core["middle_mm"]
        if core["framing"] == WOOD_STAGGERED and core["gap_mm"]:
            words += f" each side, on common {self.length(frame_depth_mm(core))} plates"
        elif framing.track_rows == 2 and clearance > ROUNDING_MM and not core["middle_mm"]:
            words += f", the rows {self.length(clearance)} apart"
        return words

    def cavity(self, core: Record) -> str:
        cavity = f"cavity {self.length(core['gap_mm'])} deep"
        return f"a {cavity} with {self.fill(core)}" if core["fill"] >= 0 else f"an empty {cavity}"

    def channels(self, core: Record) -> str:
        if not core["channels"]:
            return ""
        channel = self.named(self.walls.catalogue.position("resilient", "channel"), 0)
        sides = "side a" if core["channels"] == 1 else "both sides"
        spacing = self.length(core["channel_spacing_mm"])
        words = channel._replace(size="").words(plural=True)
        if core["channel_depth_mm"] > DEEPEST_CHANNEL_MM:
            depth = self.length(core["channel_depth_mm"])
            words = f"hat channels on isolation clips, {depth} deep in all,"
        return f"{words} at {spacing} centres on {sides}"

    def panels(self, core: Record) -> str:
        if core["panel"] < 0:
            return ""
        return (
            f"anti-resonant panels of {self.named(core['panel'], core['panel_mm']).words()} on"
            f" {self.length(core['panel_layer_mm'])} elastic mat, between the studs of side b"
        )

    def lining(self, position: int) -> str:
        lining, catalogue = self.walls.linings[position], self.walls.catalogue
        boards, gap = self.leaf(lining["leaf"]), self.length(lining["gap_mm"])
        fill = self.fill(lining) if lining["fill"] >= 0 else ""
        if lining["fixing"] == BONDED:
            if fill:
                return f"{boards} laminated to {fill} and bonded to the wall"
            on_dabs = f"{boards} on dabs, {gap} off the wall"
            return on_dabs if lining["gap_mm"] else f"{boards} fixed flat to the wall"
        (frame,), (depth,) = lining_frame(self.walls.linings[[position]], catalogue)
        support = self.named(frame, depth).words(plural=True) if frame >= 0 else ""
        if lining["fixing"] == CHANNELS:
            support = " across ".join(filter(None, ["resilient channels", support]))
        elif lining["fixing"] == FREE_STANDING:
            support += " that stand clear of the wall"
        behind = f"a gap of {gap} with {fill}" if fill else f"an empty gap of {gap}"
        return f"{boards} on {support}, over {behind}"

    def linings(self, wall: int) -> list[str]:
        faces = {"face a": self.walls.lining_a[wall], "face b": self.walls.lining_b[wall]}
        words = {face: self.lining(at) for face, at in faces.items() if at != NO_LINING}
        if len(words) == 2 and words["face a"] == words["face b"]:
            words = {"each face": words["face a"]}
        return [f"{face} lined with {lining}" for face, lining in words.items()]

    def bare(self, wall: int) -> list[str]:
        walls, core = self.walls, self.walls.core_of(wall)
        side_a, side_b = self.leaf(walls.leaf_a[wall]), self.leaf(walls.leaf_b[wall])
        if walls.is_single[wall]:
            is_bare_mass = walls.take([wall]).is_masses_only[0]
            leaf = side_a if is_bare_mass else f"a single leaf of {side_a}"
            return [self.frame(core), self.channels(core), leaf]
        alike = side_a == side_b
        sides = [f"each side {side_a}"] if alike else [f"side a {side_a}", f"side b {side_b}"]
        if core["framing"] == NO_FRAME:
            joints = f"two leaves with {_TIE_WORDS[core['ties']]} and {_EDGE_WORDS[core['edges']]}"
            return [joints, self.cavity(core), *sides, self.panels(core)]
        middle = f"between the rows {self.leaf(core['middle'])}" if core["middle_mm"] else ""
        inside = [self.frame(core), self.cavity(core), self.channels(core), middle]
        return [*inside, *sides, self.panels(core)]


def frame_words(walls: WallBatch, wall: int, market: Market | None = None) -> str:
    """The studs and their spacing; empty for a wall without any."""
    return _Wording(walls, market).frame(walls.core_of(wall))


def lining_parts(walls: WallBatch, wall: int, market: Market | None = None) -> list[str]:
    return _Wording(walls, market).linings(wall)


def describe(walls: WallBatch, wall: int, market: Market | None = None) -> str:
    """With a market, in its names and units, and with the masses to ask for."""
    wording = _Wording(walls, market)
    sentence = "; ".join(filter(None, wording.bare(wall) + wording.linings(wall)))
    return f"{sentence[0].upper()}{sentence[1:]}."


def outline(row: dict) -> str:
    """One short line from the columns that `WallBatch.row` gives."""
    parts = [_lining_outline(row, "lining_a"), _bare_outline(row), _lining_outline(row, "lining_b")]
    return " ‖ ".join(filter(None, parts))


def _lining_outline(row: dict, name: str) -> str:
    if name not in row:
        return ""
    gap, fill_mm = row[f"{name}_gap_mm"], row[f"{name}_fill_mm"]
    fill = f", {fill_mm:g} {row[f'{name}_fill']}" * bool(fill_mm)
    return f"{row[name]}, {row[f'{name}_fixing']}" + f" {gap:g}" * bool(gap) + fill


def _bare_outline(row: dict) -> str:
    side_a, side_b = (row[f"leaf_{s}"] or _weight(row.get(f"mass_{s}_kg_m2")) for s in "ab")
    if not side_b:
        return side_a
    middle = []
    if row["stud_depth_mm"]:
        middle.append(f"{row['framing']} {row['stud_depth_mm']:g}@{row['stud_spacing_mm']:g}")
    if row["gap_mm"] != row["stud_depth_mm"]:
        middle.append(f"gap {row['gap_mm']:g}")
    if row["channels"]:
        noun = "clips" if channel_depth_mm(row) > DEEPEST_CHANNEL_MM else "channels"
        middle.append(f"{'2 × ' * (row['channels'] == 2)}{noun}@{row['channel_spacing_mm']:g}")
    middle.append(f"{row['fill_mm']:g} {row['fill']}" if row["fill_mm"] else "empty")
    if "leaf_middle" in row:
        middle.append(f"middle {row['leaf_middle']}")
    if row.get("ties", "none") != "none":
        middle.append(f"{row['ties']} ties")
    if row.get("edges", "rigid") != "rigid":
        middle.append(f"{row['edges']} edges")
    if "panel" in row:
        middle.append(f"panels {row['panel']}")
    return f"{side_a} | {', '.join(middle)} | {side_b}"


def _weight(mass: float | None) -> str:
    return f"{mass:g} kg/m²" if mass else ""
