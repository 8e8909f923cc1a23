"""Walls made by varying one wall. The factors stay independent, and other columns follow them."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from optiwall.arrays import Floats
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing
from optiwall.uncertainty.factors import FILL_FRACTION, Factor
from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import CHANNEL_DEPTH_MM, LINING_PARTS, TEXT_COLUMNS, WallRow
from optiwall.walls.framings import FRAMINGS, NO_FRAME, framing_code
from optiwall.walls.geometry import DAB_MM, channels_mm, gap_for_mm
from optiwall.walls.parts.cavity import NO_FILL, fill_code
from optiwall.walls.parts.connections import BONDED, FIXINGS, connection_code
from optiwall.walls.parts.linings import USUAL_GAPS_MM
from optiwall.walls.wall_table import Labels, Problems, WallTable

Values = Mapping[str, np.ndarray]
_FILL_RULE = "keeps its thickness as the gap changes, and is cut only where it would not fit"
_SHAPING = {"gap_mm", "stud_depth_mm", "channels", "channel_depth_mm", "framing"}
_OF_A_CAVITY = {"gap_mm", "fill", "fill_mm", FILL_FRACTION}


def is_laminate(wall: Mapping[str, Any], name: str) -> bool:
    return wall.get(f"{name}_fixing") == FIXINGS[BONDED] and bool(wall[f"{name}_fill_mm"])


def _map_texts(texts: np.ndarray, convert: Callable[[str], object]) -> np.ndarray:
    distinct, codes = np.unique(texts, return_inverse=True)
    return np.array([convert(text) for text in distinct.tolist()])[codes]


def lining_notes(wall: Mapping[str, Any], side: str, varied: Mapping[str, Factor]) -> list[Note]:
    name = f"lining_{side}"
    if not (parts := [part for part in LINING_PARTS if f"{name}{part}" in varied]):
        return []
    if name not in wall:
        if name not in varied:
            raise InputError(
                f"face {side} has no lining, so {name}{parts[0]} cannot vary. Give {name}, such as"
                " '12.5 gypsum'.",
                Say.MISSING,
                name,
            )
        if parts != [""]:
            return []
        text = f"Face {side} has no lining, so the boards are taken as bonded flat to it."
        return [Note(text, Say.ASSUMED, f"{name}_fixing")]
    notes = []
    if "_gap_mm" in parts and (wall[f"{name}_fill_mm"] or "_fill_mm" in parts):
        rule = "is as deep as its gap" if is_laminate(wall, name) else _FILL_RULE
        text = f"The fill of lining {side} {rule}."
        notes.append(Note(text, Say.ASSUMED, f"{name}_fill_mm"))
    if "_fixing" in parts and "_gap_mm" not in parts:
        text = (
            f"With another fixing, lining {side} keeps its gap or takes that fixing's usual one,"
            f" if deeper. Bonded, it stands on {DAB_MM:g} mm dabs with no fill."
        )
        notes.append(Note(text, Say.ASSUMED, f"{name}_gap_mm"))
    if not wall[f"{name}_fill_mm"] and parts[-1] == "_fill_mm" and "_fill" not in parts:
        text = f"Lining {side} has no fill, so glass wool is assumed."
        notes.append(Note(text, Say.ASSUMED, f"{name}_fill"))
    if not wall[f"{name}_fill_mm"] and parts[-1] == "_fill":
        text = f"Lining {side} has no fill, so each is taken as deep as its gap."
        notes.append(Note(text, Say.ASSUMED, f"{name}_fill_mm"))
    return notes


def lining_columns(
    wall: Mapping[str, Any],
    side: str,
    values: Values,
    catalogue: Catalogue,
) -> dict[str, np.ndarray]:
    """The fixing, gap and fill of one face's lining, for each of the values."""
    name, size = f"lining_{side}", len(next(iter(values.values())))
    parts = {part for part in LINING_PARTS if f"{name}{part}" in values}
    if not parts:
        return {}
    fixing, gap, fill, fill_mm = (
        values.get(f"{name}{part}", np.full(size, wall.get(f"{name}{part}", not_given)))
        for part, not_given in zip(LINING_PARTS[1:], ("", np.nan, "", np.nan), strict=True)
    )
    is_empty = np.zeros(size, dtype=bool)
    if name in wall:
        if "_gap_mm" in parts:
            fill_mm = (
                gap
                if is_laminate(wall, name) and "_fill_mm" not in parts
                else np.minimum(fill_mm, gap)
            )
        if "_fixing" in parts and "_gap_mm" not in parts:
            codes = _map_texts(fixing, lambda text: connection_code(text, FIXINGS))
            is_other = codes != FIXINGS.index(wall[f"{name}_fixing"])
            is_empty = is_other & (codes == BONDED)
            gap = np.where(is_other, np.maximum(gap, USUAL_GAPS_MM[codes]), gap)
            gap = np.where(is_empty, DAB_MM, gap)
        if not wall[f"{name}_fill_mm"] and parts & {"_fill", "_fill_mm"}:
            fill = fill if "_fill" in parts else np.full(size, "glass-wool")
            fill_mm = fill_mm if "_fill_mm" in parts else gap
    is_bare = _map_texts(values[name], is_missing) if "" in parts else np.zeros(size, dtype=bool)
    is_empty |= is_bare | (_map_texts(fill, lambda text: fill_code(text, catalogue)) == NO_FILL)
    return {
        f"{name}_fixing": np.where(is_bare, "", fixing),
        f"{name}_gap_mm": np.where(is_bare, 0.0, gap),
        f"{name}_fill": np.where(is_empty, "none", fill),
        f"{name}_fill_mm": np.where(is_empty, 0.0, fill_mm),
    }


class _FirstProblem(Problems):
    """Thousands of samples share one fault, so only the first is told."""

    def refuse(self) -> None:
        if self._messages:
            raise InputError(
                f"these ranges hold a wall that cannot exist ({self._messages[0][1]}) Narrow them:"
                " no sample is clipped or dropped.",
                Say.IMPOSSIBLE,
                "vary",
            )


def _channels_mm(columns: Mapping[str, Any]) -> Any:
    """How much of the gap the channels take, in a row that may leave their depth unsaid."""
    return channels_mm({"channel_depth_mm": CHANNEL_DEPTH_MM, **columns})


def _least_gap_mm(wall: Mapping[str, Any]) -> float:
    """The shallowest gap that leaves two rows of studs as they are."""
    usual = gap_for_mm(
        framing_code(wall["framing"]), wall["stud_depth_mm"] or 0, _channels_mm(wall)
    )
    # A middle leaf takes some of what is left, so a frame with one has nothing to spare.
    return wall["gap_mm"] if "leaf_middle" in wall else min(wall["gap_mm"], float(usual))


def _mass_follows(wall: Mapping[str, Any], side: str, varied: Container[str]) -> bool:
    mass = f"mass_{side}_kg_m2"
    is_weighed = mass in wall and bool(wall[f"leaf_{side}"])
    return is_weighed and f"thickness_{side}_mm" in varied and mass not in varied


@dataclass(frozen=True)
class Variation:
    """One wall, as columns of a wall table, and the factors that vary it."""

    wall: WallRow
    catalogue: Catalogue
    factors: tuple[Factor, ...]
    studs_follow_gap: bool = False
    holds_fill_fraction: bool = False  # and not the fill's thickness, as the gap changes
    notes: list[Note] = field(default_factory=list)

    @classmethod
    def plan(cls, wall: WallRow, catalogue: Catalogue, factors: Sequence[Factor]) -> "Variation":
        """The variation by these factors, with a note on each column that follows them."""
        wall, notes, varied = dict(wall), [], {factor.name: factor for factor in factors}
        layout = FRAMINGS[framing_code(wall["framing"])]
        if not wall["gap_mm"] and (lacking := varied.keys() & _OF_A_CAVITY):
            raise InputError(
                f"a single leaf has no cavity, so {min(lacking)} cannot vary. Give leaf_b.",
                Say.CONFLICT,
                "vary",
            )
        follow = False
        if "gap_mm" in varied and (layout.stud or "framing" in varied):
            if "stud_depth_mm" in varied and layout.stud_rows == 1:
                raise InputError(
                    "on a single frame the stud depth follows the gap. Vary one of them.",
                    Say.CONFLICT,
                    "vary",
                )
            shallow = layout.stud_rows < 2 or varied["gap_mm"].span[0] < _least_gap_mm(wall)
            follow = "stud_depth_mm" not in varied and (shallow or "framing" in varied)
            if follow:
                where = (
                    " where that is too shallow for the two rows" if layout.stud_rows == 2 else ""
                )
                notes.append(
                    Note(f"The stud depth follows the gap{where}.", Say.ASSUMED, "stud_depth_mm")
                )
        elif varied.keys() & {"stud_depth_mm", "channels", "channel_depth_mm", "framing"}:
            notes.append(Note("The gap follows the studs and channels.", Say.ASSUMED, "gap_mm"))
        for side in "ab":
            notes += lining_notes(wall, side, varied)
            mass = f"mass_{side}_kg_m2"
            if f"leaf_{side}" in varied and wall.pop(mass, None):
                text = f"The weighed mass of leaf {side} is set aside, since the leaf varies."
                notes.append(Note(text, Say.UNUSED, mass))
            elif _mass_follows(wall, side, varied):
                text = f"The weighed mass of leaf {side} follows its thickness."
                notes.append(Note(text, Say.ASSUMED, mass))
        if wall["fill"] == "none" and varied.keys() & {"fill_mm", FILL_FRACTION}:
            wall["fill"] = "glass-wool"
            if "fill" not in varied:
                notes.append(
                    Note("The wall has no fill, so glass wool is assumed.", Say.ASSUMED, "fill")
                )
        elif wall["fill"] == "none" and "fill" in varied:
            wall["fill_mm"] = wall["stud_depth_mm"] or wall["gap_mm"]
            text = f"The wall has no fill, so each is taken as {wall['fill_mm']:g} mm thick."
            notes.append(Note(text, Say.ASSUMED, "fill_mm"))
        by_fraction = FILL_FRACTION in varied
        if varied.keys() & _SHAPING and wall["fill"] != "none":
            rule = "keeps its share of the gap, as that changes" if by_fraction else _FILL_RULE
            notes.append(Note(f"The fill {rule}.", Say.ASSUMED, "fill_mm"))
        return cls(wall, catalogue, tuple(factors), follow, by_fraction, notes)

    def only(self, *factors: Factor) -> "Variation":
        """The same wall under the same rule for its fill, varied by these factors alone."""
        alone = Variation.plan(self.wall, self.catalogue, factors)
        return replace(alone, holds_fill_fraction=self.holds_fill_fraction)

    def _gaps(self, values: Values) -> Floats:
        size = len(next(iter(values.values())))

        def column(name: str) -> Floats:
            return values[name] if name in values else np.full(size, float(self.wall[name] or 0))

        if "gap_mm" in values:
            return values["gap_mm"]
        own, stud = framing_code(self.wall["framing"]), column("stud_depth_mm")
        beside = _channels_mm({**self.wall, **values})
        before = gap_for_mm(own, self.wall["stud_depth_mm"] or 0, _channels_mm(self.wall))
        gap = column("gap_mm") + (gap_for_mm(own, stud, beside) - before)
        for name in np.unique(values.get("framing", [])):
            if (code := framing_code(name)) not in (own, NO_FRAME):
                gap = np.where(values["framing"] == name, gap_for_mm(code, stud, beside), gap)
        return gap

    def _studs_in(self, values: Values) -> Floats:
        """The depth of studs that fit each gap. NaN leaves it to the framing's usual layout."""
        layout, gap = FRAMINGS[framing_code(self.wall["framing"])], values["gap_mm"]
        if layout.stud_rows < 2 or values.keys() & {"framing", "channels"}:
            return np.full(len(gap), np.nan)
        lacking = np.maximum(_least_gap_mm(self.wall) - gap, 0)
        return self.wall["stud_depth_mm"] - lacking / layout.track_rows

    def _weighed(self, side: str, thickness_mm: Floats) -> Floats:
        """The weighed mass of a leaf, in proportion to the catalogue's at each thickness."""
        leaf = {"leaf_a": self.wall[f"leaf_{side}"]}
        own = build_walls(WallTable.of_rows([leaf]), self.catalogue)[0].mass_kg_m2
        others = Variation(leaf | {"gap_mm": None}, self.catalogue, ())
        masses = others.walls({"thickness_a_mm": thickness_mm}).mass_kg_m2
        return self.wall[f"mass_{side}_kg_m2"] * masses / own

    def walls(self, values: Values) -> WallBatch:
        """The wall with these columns changed, one wall for each value."""
        size = len(next(iter(values.values())))
        columns: WallRow = {n: v for n, v in values.items() if n != FILL_FRACTION}
        if self.wall["gap_mm"]:
            gap = columns["gap_mm"] = self._gaps(values)
            fill = values.get("fill_mm", np.full(size, float(self.wall["fill_mm"])))
            if FILL_FRACTION in values:
                fill = values[FILL_FRACTION] * gap
            elif self.holds_fill_fraction and "fill_mm" not in values:
                fill = fill / self.wall["gap_mm"] * gap
            elif values.keys() & _SHAPING:
                fill = np.minimum(fill, gap)
            for name in np.unique(values.get("fill", [])):
                if fill_code(name, self.catalogue) == NO_FILL:
                    fill = np.where(values["fill"] == name, 0.0, fill)
            columns["fill_mm"] = fill
        if self.studs_follow_gap and "gap_mm" in values:
            columns["stud_depth_mm"] = self._studs_in(values)
        for side in "ab":
            columns |= lining_columns(self.wall, side, values, self.catalogue)
            if _mass_follows(self.wall, side, values):
                columns[f"mass_{side}_kg_m2"] = self._weighed(side, values[f"thickness_{side}_mm"])
        for name in columns.keys() & TEXT_COLUMNS.keys():
            texts, codes = np.unique(columns[name], return_inverse=True)
            columns[name] = Labels(codes, texts.tolist())
        table = WallTable.of_rows([self.wall]).take(np.zeros(size, dtype=np.intp))
        return build_walls(
            table.with_columns(columns), self.catalogue, _FirstProblem(lambda _: "")
        )[0]

    def walls_at(self, unit: Floats) -> WallBatch:
        """The walls at points of the unit cube."""
        return self.walls(
            {factor.name: factor.at(unit[:, i]) for i, factor in enumerate(self.factors)}
        )
