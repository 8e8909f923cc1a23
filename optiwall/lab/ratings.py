"""The ratings of measured spectra: what `rate` returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from optiwall.acoustics.bands import BAND_COLUMNS, BANDS
from optiwall.arrays import Floats
from optiwall.json_values import json_value
from optiwall.shown import Shown


@dataclass(frozen=True, repr=False)
class Ratings(Shown):
    """Ratings of spectra, with NaN where a band that one needs is missing."""

    _ratings: dict[str, Floats] = field(repr=False)
    R: Floats = field(repr=False)
    _ids: np.ndarray = field(repr=False)
    in_octaves: bool = False
    from_levels: bool = False
    continuous: bool = False
    notes: list[str] = field(default_factory=list)
    _warnings: dict[int, list[str]] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self._ids)

    @property
    def Rw(self) -> Floats:
        return self._ratings["Rw"]

    def to_frame(self) -> pd.DataFrame:
        """One row a spectrum. R by band is included if it was worked out from levels."""
        derived = dict(zip(BAND_COLUMNS, self.R.T, strict=True)) if self.from_levels else {}
        return pd.DataFrame({"id": self._ids, **self._ratings, **derived}, copy=False)

    def to_dict(self) -> list[dict[str, Any]]:
        rows = []
        for row, cells in enumerate(
            zip(*(v.tolist() for v in self._ratings.values()), strict=True)
        ):
            entry: dict[str, Any] = {
                "id": str(self._ids[row]),
                **dict(zip(self._ratings, cells, strict=True)),
            }
            if self.from_levels:
                entry["R"] = dict(zip(BANDS, self.R[row].round(2).tolist(), strict=True))
            rows.append(json_value(entry | {"warnings": self._warnings.get(row, [])}))
        return rows
