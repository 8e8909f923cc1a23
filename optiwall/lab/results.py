"""What `rate`, `validate` and `calibrate` return."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from optiwall.acoustics.bands import BAND_COLUMNS, BANDS
from optiwall.arrays import Floats
from optiwall.lab.validation import Agreement
from optiwall.models.method import Accuracy, Method
from optiwall.plain import plain


@dataclass(frozen=True)
class Ratings:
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
            rows.append(plain(entry | {"warnings": self._warnings.get(row, [])}))
        return rows


@dataclass(frozen=True)
class Validation:
    """Errors are predicted less measured, in rating points. `within_3` is a fraction."""

    n: int
    mae: float
    bias: float
    within_3: float
    margin_db: float | None
    by_framing: dict[str, Accuracy]
    by_method: dict[str, Accuracy]
    skipped: dict[str, str]
    notes: list[str]
    _agreement: Agreement = field(repr=False)
    _methods: tuple[Method, ...] = field(repr=False)

    @classmethod
    def of(
        cls, agreement: Agreement, methods: tuple[Method, ...], notes: list[str]
    ) -> "Validation":
        overall = agreement.accuracy()
        if unlike := sorted({name for name in agreement.compared if " " in name}):
            notes = [
                *notes,
                f"Some rows compare {unlike[0]}, two ratings that can differ by a few points.",
            ]
        return cls(
            overall.n,
            overall.mae,
            overall.bias,
            overall.within_3,
            overall.margin_db,
            agreement.by_group(agreement.measured_walls.framings),
            agreement.by_group(agreement.methods),
            agreement.skipped,
            notes,
            agreement,
            tuple(method for method in methods if method.name in agreement.methods),
        )

    def to_frame(self) -> pd.DataFrame:
        """One row a wall."""
        found, walls = self._agreement, self._agreement.measured_walls
        return pd.DataFrame(
            {
                "id": walls.ids,
                "family": walls.families,
                "method": found.methods,
                "rating": found.compared,
                "measured": found.measured,
                "predicted": found.predicted,
                "error": found.errors,
                "spectrum_rms": found.rms.round(2),
                "in_range": found.in_range,
            }
        )

    def to_dict(self) -> dict[str, Any]:
        shown = {name: value for name, value in vars(self).items() if name[0] != "_"}
        return plain(shown | {"rows": self.to_frame().to_dict("records")})


@dataclass(frozen=True)
class Calibration:
    """Fitted constants of `frame`. Judge them by `cross_validated`, not by `fitted`."""

    constants: dict[str, float]
    anchor: str
    seed: int
    margin_db: float | None
    cross_validated: Validation | None
    fitted: Validation
    notes: list[str]

    def to_frame(self) -> pd.DataFrame:
        """One row a constant."""
        return pd.DataFrame(
            {"constant": list(self.constants), "value": list(self.constants.values())}
        )

    def to_dict(self) -> dict[str, Any]:
        return plain(vars(self))
