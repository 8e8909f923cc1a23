"""A wall in words that a builder can order from, and in a short line for tables."""

from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cores import frame_depth_mm
from optiwall.walls.framings import FRAMINGS, NO_FRAME, WOOD_STAGGERED
from optiwall.walls.leaf_notation import Layer
from optiwall.walls.linings import NO_LINING


def layer_words(layer: Layer, catalogue: Catalogue) -> str:
    count = f"{layer.sheets} × " if layer.sheets > 1 else ""
    return f"{count}{layer.thickness_mm:g} mm {catalogue.products[layer.product].label}"


def _leaf_words(walls: WallBatch, leaf: int) -> str:
    layers = [layer_words(layer, walls.catalogue) for layer in walls.stacks.leaf(leaf)]
    return " plus ".join(layers) or f"a leaf of {walls.leaves['mass'][leaf]:g} kg/m²"


def frame_words(walls: WallBatch, wall: int) -> str:
    """The studs and their spacing; empty for a wall without any."""
    core = walls.core_of(wall)
    if core["framing"] == NO_FRAME or not core["stud_depth_mm"]:
        return ""
    framing = FRAMINGS[core["framing"]]
    name, _, detail = walls.catalogue.product(framing.stud, "stud").label.partition(", ")
    words = f"{framing.words} {core['stud_depth_mm']:g} mm {name}s"
    words += f" ({detail})" * bool(detail) + f" at {core['stud_spacing_mm']:g} mm centres"
    if core["framing"] == WOOD_STAGGERED:
        words += f" each side, on common {frame_depth_mm(core):g} mm plates"
    return words


_FIXING_WORDS = ("bonded", "on battens", "on resilient channels", "on free-standing steel studs")
_TIE_WORDS = ("no ties", "flexible ties", "rigid ties")
_EDGE_WORDS = ("a shared base and edges", "elastic strips round one leaf", "separate floors")


def _lining_words(walls: WallBatch, position: int) -> str:
    lining = walls.linings[position]
    words = f"{_leaf_words(walls, lining['leaf'])} {_FIXING_WORDS[lining['fixing']]}"
    if lining["fill"] >= 0:
        fill = walls.catalogue.products[lining["fill"]].label
        return (
            f"{words}, over a gap of {lining['gap_mm']:g} mm with {lining['fill_mm']:g} mm {fill}"
        )
    return words + f", over an empty gap of {lining['gap_mm']:g} mm" * bool(lining["gap_mm"])


def lining_parts(walls: WallBatch, wall: int) -> list[str]:
    faces = {"face a": walls.lining_a[wall], "face b": walls.lining_b[wall]}
    words = {face: _lining_words(walls, at) for face, at in faces.items() if at != NO_LINING}
    if len(words) == 2 and words["face a"] == words["face b"]:
        words = {"each face": words["face a"]}
    return [f"{face} lined with {lining}" for face, lining in words.items()]


def describe(walls: WallBatch, wall: int) -> str:
    core, products = walls.core_of(wall), walls.catalogue.products
    side_a, side_b = _leaf_words(walls, walls.leaf_a[wall]), _leaf_words(walls, walls.leaf_b[wall])
    parts = [frame_words(walls, wall)]
    if walls.is_single[wall]:
        parts.append(f"a single leaf of {side_a}")
    else:
        cavity = f"cavity {core['gap_mm']:g} mm deep"
        if core["fill"] >= 0:
            parts.append(f"a {cavity} with {core['fill_mm']:g} mm {products[core['fill']].label}")
        else:
            parts.append(f"an empty {cavity}")
        if core["channels"]:
            sides = "side a" if core["channels"] == 1 else "both sides"
            spacing = core["channel_spacing_mm"]
            parts.append(f"resilient channels at {spacing:g} mm centres on {sides}")
        if core["framing"] == NO_FRAME:
            parts.append(f"{_TIE_WORDS[core['ties']]} and {_EDGE_WORDS[core['edges']]}")
        if core["middle_mm"]:
            parts.append(f"between the rows {_leaf_words(walls, core['middle'])}")
        alike = side_a == side_b
        parts += [f"each side {side_a}"] if alike else [f"side a {side_a}", f"side b {side_b}"]
        if core["panel"] >= 0:
            parts.append(
                f"anti-resonant panels of {core['panel_mm']:g} mm {products[core['panel']].label}"
                f" on {core['panel_layer_mm']:g} mm elastic mat, between the studs of side b"
            )
    sentence = "; ".join(filter(None, parts + lining_parts(walls, wall)))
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
        middle.append(f"{'2 × ' * (row['channels'] == 2)}channels@{row['channel_spacing_mm']:g}")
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
