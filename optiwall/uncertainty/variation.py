"""Walls made by varying one wall. The factors stay independent, and other columns follow them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from optiwall.arrays import Floats
from optiwall.errors import InputError
from optiwall.models.columns import TEXT_COLUMNS
from optiwall.uncertainty.factors import FILL_FRACTION, Factor
from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import CHANNEL_DEPTH_MM
from optiwall.walls.fills import NO_FILL, fill_code
from optiwall.walls.framings import FRAMINGS, NO_FRAME, framing_code
from optiwall.walls.problems import Labels, Problems
from optiwall.walls.wall_table import WallTable

_OF_A_CAVITY = {"gap_mm", "fill", "fill_mm", FILL_FRACTION}
Values = Mapping[str, np.ndarray]


class _FirstProblem(Problems):
    """Thousands of samples share one fault, so only the first is told."""

    def refuse(self) -> None:
        if self._messages:
            raise InputError(
                f"these ranges hold a wall that cannot exist ({self._messages[0][1]}) Narrow them:"
                " no sample is clipped or dropped."
            )


@dataclass(frozen=True)
class Variation:
    """`wall` holds wall-table columns. Use `about` to make one."""

    wall: dict[str, Any]
    catalogue: Catalogue
    factors: tuple[Factor, ...]
    studs_follow_gap: bool = False
    fill_scale_mm: float = 0.0  # if set, fill_mm / this is the share of the gap that is filled
    notes: list[str] = field(default_factory=list)

    @classmethod
    def about(
        cls, wall: dict[str, Any], catalogue: Catalogue, factors: Sequence[Factor]
    ) -> "Variation":
        wall, notes, varied = dict(wall), [], {factor.name: factor for factor in factors}
        layout = FRAMINGS[framing_code(wall["framing"])]
        if not wall["gap_mm"] and (lacking := varied.keys() & _OF_A_CAVITY):
            raise InputError(
                f"a single leaf has no cavity, so {min(lacking)} cannot vary. Give leaf_b."
            )
        follow = False
        if "gap_mm" in varied and (layout.stud or "framing" in varied):
            if "stud_depth_mm" in varied and layout.stud_rows == 1:
                raise InputError(
                    "on a single frame the stud depth follows the gap. Vary one of them."
                )
            needed = layout.depths_in_gap * (wall["stud_depth_mm"] or 0) + CHANNEL_DEPTH_MM * 2
            shallow = layout.stud_rows < 2 or float(varied["gap_mm"].grid(2).min()) < needed
            follow = "stud_depth_mm" not in varied and (shallow or "framing" in varied)
            notes += ["The stud depth follows the gap."] * follow
        elif varied.keys() & {"stud_depth_mm", "channels", "framing"}:
            notes.append("The gap follows the studs and channels.")
        for side in "ab":
            changes_mass = {f"leaf_{side}", f"thickness_{side}_mm"} & varied.keys()
            if changes_mass and wall.pop(f"mass_{side}_kg_m2", None):
                notes.append(
                    f"The weighed mass of leaf {side} is set aside, since the leaf varies."
                )
        if wall["fill"] == "none" and varied.keys() & {"fill_mm", FILL_FRACTION}:
            wall["fill"] = "glass-wool"
            notes += ["The wall has no fill, so glass wool is assumed."] * ("fill" not in varied)
        elif wall["fill"] == "none" and "fill" in varied:
            wall["fill_mm"] = wall["stud_depth_mm"] or wall["gap_mm"]
            notes.append(f"The wall has no fill, so each is taken as {wall['fill_mm']:g} mm thick.")
        return cls(wall, catalogue, tuple(factors), follow, 0.0, notes)._with_fill_that_fits()

    def _with_fill_that_fits(self) -> "Variation":
        varied = {factor.name: factor for factor in self.factors}
        shaping = [
            f for f in self.factors if f.name in ("gap_mm", "stud_depth_mm", "channels", "framing")
        ]
        if not shaping or FILL_FRACTION in varied or not self.wall["gap_mm"]:
            return self
        corners = np.meshgrid(*(factor.grid(2) for factor in shaping))
        gaps = self._gaps({f.name: c.ravel() for f, c in zip(shaping, corners, strict=True)})
        fills = (
            varied["fill_mm"].grid(2) if "fill_mm" in varied else np.array([self.wall["fill_mm"]])
        )
        if gaps.min() >= fills.max():
            return self
        scale = max(gaps.max() if "fill_mm" in varied else self.wall["gap_mm"], fills.max())
        shares = " to ".join(
            dict.fromkeys(f"{fill / scale:.0%}" for fill in (fills.min(), fills.max()))
        )
        note = (
            "The gap can get shallower than the fill, so the fill is varied as a fraction of the"
            f" gap ({shares})."
        )
        return replace(self, fill_scale_mm=float(scale), notes=[*self.notes, note])

    def _gaps(self, values: Values) -> Floats:
        size = len(next(iter(values.values())))

        def column(name: str) -> Floats:
            return values[name] if name in values else np.full(size, float(self.wall[name] or 0))

        if "gap_mm" in values:
            return values["gap_mm"]
        stud, channels = column("stud_depth_mm"), column("channels")
        own = framing_code(self.wall["framing"])
        gap = column("gap_mm") + CHANNEL_DEPTH_MM * (channels - self.wall["channels"])
        gap += FRAMINGS[own].depths_in_gap * (stud - (self.wall["stud_depth_mm"] or 0))
        for name in np.unique(values.get("framing", [])):
            code = framing_code(name)
            usual = FRAMINGS[code].depths_in_gap * stud + FRAMINGS[code].clearance_mm
            if code not in (own, NO_FRAME):
                gap = np.where(values["framing"] == name, usual + CHANNEL_DEPTH_MM * channels, gap)
        return gap

    def walls(self, values: Values) -> WallBatch:
        """The wall with these columns changed, one wall for each value."""
        size = len(next(iter(values.values())))
        columns: dict[str, Any] = {n: v for n, v in values.items() if n != FILL_FRACTION}
        if self.wall["gap_mm"]:
            gap = columns["gap_mm"] = self._gaps(values)
            fill = values.get("fill_mm", np.full(size, float(self.wall["fill_mm"])))
            if FILL_FRACTION in values:
                fill = values[FILL_FRACTION] * gap
            elif self.fill_scale_mm:
                fill = fill / self.fill_scale_mm * gap
            for name in np.unique(values.get("fill", [])):
                if fill_code(name, self.catalogue) == NO_FILL:
                    fill = np.where(values["fill"] == name, 0.0, fill)
            columns["fill_mm"] = fill
        if self.studs_follow_gap and "gap_mm" in values:
            columns["stud_depth_mm"] = np.full(size, np.nan)
        for name in values.keys() & TEXT_COLUMNS.keys():
            texts, codes = np.unique(values[name], return_inverse=True)
            columns[name] = Labels(codes, texts.tolist())
        table = WallTable.of_rows([self.wall]).take(np.zeros(size, dtype=np.intp))
        return build_walls(
            table.with_columns(columns), self.catalogue, _FirstProblem(lambda _: "")
        )[0]

    def values_at(self, unit: Floats) -> dict[str, np.ndarray]:
        """The factors' values at points of the unit cube."""
        return {factor.name: factor.at(unit[:, i]) for i, factor in enumerate(self.factors)}
