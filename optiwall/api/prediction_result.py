"""What `predict` returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from optiwall.acoustics.bands import BAND_COLUMNS, BANDS
from optiwall.arrays import Floats
from optiwall.json_values import json_value
from optiwall.models.method import Workings
from optiwall.models.prediction import Predicted
from optiwall.walls.cost import bill_of_materials, wall_costs


def _by_band(values: Floats) -> dict[int, float]:
    return dict(zip(BANDS, values.round(2).tolist(), strict=True))


@dataclass(frozen=True)
class Prediction:
    """Predictions for a table of walls. `R` has shape (walls, 21), from 50 to 5000 Hz."""

    _predicted: Predicted = field(repr=False)
    _ids: np.ndarray = field(repr=False)
    notes: list[str] = field(default_factory=list)
    _index: pd.Index | None = field(default=None, repr=False)
    _measured: Callable[[], Floats | None] = field(default=lambda: None, repr=False)

    def __len__(self) -> int:
        return len(self._ids)

    @property
    def R(self) -> Floats:
        return self._predicted.spectra

    @property
    def Rw(self) -> Floats:
        return self._predicted.ratings["Rw"]

    @cached_property
    def cost(self) -> Floats:
        return wall_costs(self._predicted.walls)

    def workings(self, wall: int = 0) -> Workings:
        """The method's characteristic frequencies and intermediate rows for one wall."""
        return self._predicted.method(wall).workings(self._predicted.walls.take([wall]))

    def _warning_sets(self) -> tuple[np.ndarray, list[list[str]]]:
        """Walls share few combinations of warnings, so each combination is worded once."""
        codes = np.zeros(len(self), dtype=np.int64)
        for count, flag in enumerate(self._predicted.flags, 1):
            codes = 2 * codes + flag.rows
            if count % 32 == 0:
                codes = pd.factorize(codes)[0]
        codes, distinct = pd.factorize(codes)
        example = np.empty(len(distinct), dtype=np.intp)
        example[codes] = np.arange(len(codes))
        return codes, [self._predicted.warnings(wall) for wall in example.tolist()]

    def _columns(self) -> dict[str, Any]:
        predicted, walls = self._predicted, self._predicted.walls
        names = [method.name for method in predicted.methods]
        return {
            "id": self._ids,
            "method": pd.Categorical.from_codes(predicted.chosen, pd.Index(names)),
            **predicted.ratings,
            "margin_db": predicted.margin_db,
            "apparent": predicted.is_apparent,
            "cost": self.cost,
            "thickness_mm": np.where(walls.is_masses_only, np.nan, walls.thickness_mm),
            "mass_kg_m2": walls.mass_kg_m2.round(2),
        }

    def to_frame(self) -> pd.DataFrame:
        """One row a wall: ratings, cost, R by band, and the warnings joined as text."""
        codes, sets = self._warning_sets()
        warnings = np.array([" ".join(texts) for texts in sets], dtype=object)[codes]
        columns = self._columns() | dict(zip(BAND_COLUMNS, self.R.T, strict=True))
        columns |= {f"evidence_{n}": v for n, v in self._predicted.evidence._asdict().items()}
        columns["warnings"] = pd.Series(warnings, index=self._index, dtype=object)
        return pd.DataFrame(columns, index=self._index, copy=False)

    def to_dict(self, details: bool = False) -> list[dict[str, Any]]:
        """With `details`, each wall also has its workings and bill of materials."""
        columns = {name: np.asarray(cells).tolist() for name, cells in self._columns().items()}
        codes, sets = self._warning_sets()
        evidence = self._predicted.evidence._asdict()
        currency, rows = self._predicted.walls.catalogue.currency, []
        for wall, cells in enumerate(zip(*columns.values(), strict=True)):
            row = dict(zip(columns, cells, strict=True)) | {
                "id": str(cells[0]),
                "currency": currency,
            }
            row["R"] = _by_band(self.R[wall]) if self._predicted.method(wall).has_spectra else None
            row["evidence"] = {name: counts[wall] for name, counts in evidence.items()}
            row["warnings"] = sets[codes[wall]]
            if details:
                workings = self.workings(wall)
                row["frequencies"] = workings.frequencies
                row["workings"] = {name: _by_band(curve) for name, curve in workings.curves.items()}
                row["bill"] = bill_of_materials(self._predicted.walls, wall)
            rows.append(json_value(row))
        return rows
