"""What `compare` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optiwall.commands.prediction_result import Prediction
from optiwall.results import Result, json_value


@dataclass(frozen=True, repr=False)
class Comparison(Result, report="compare"):
    """One wall under each method that applies. R and R′ each have their own spread of Rw."""

    wall: dict[str, Any]
    predictions: dict[str, Prediction]
    refused: dict[str, str]
    notes: list[str]

    @property
    def spread_db(self) -> dict[str, float]:
        frame = self.to_frame().dropna(subset="Rw")
        return {
            "apparent" if apparent else "laboratory": round(float(np.ptp(group["Rw"])), 2)
            for apparent, group in frame.groupby("apparent")
        }

    def to_frame(self) -> pd.DataFrame:
        """One row a method."""
        return pd.concat([p.to_frame() for p in self.predictions.values()], ignore_index=True)

    def to_dict(self) -> dict[str, Any]:
        results = [prediction.to_dict()[0] for prediction in self.predictions.values()]
        return json_value(
            {
                "wall": self.wall,
                "methods": results,
                "spread_db": self.spread_db,
                "refused": self.refused,
                "notes": self.notes,
            }
        )
