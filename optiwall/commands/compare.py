"""`compare`: one wall under every method."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optiwall.commands.command import command, unused_keys
from optiwall.commands.predict import Prediction
from optiwall.commands.subjects import load_subject
from optiwall.models.registry import refusal, rivals
from optiwall.options.design import CompareOptions
from optiwall.results import Result, json_value
from optiwall.text.notes import Note
from optiwall.walls.columns import WallRow


@dataclass(frozen=True, repr=False)
class Comparison(Result, report="compare"):
    """One wall under each method that applies.

    Attributes
    ----------
    wall : dict
        The wall, as a row of a wall table.
    predictions : dict of Prediction
        By the method's name.
    refused : dict of str
        For each other method, why it cannot describe the wall.
    spread_db : dict of float
        The highest Rw less the lowest, in dB: among "laboratory" and among "apparent" results.
    notes : list of Note

    Examples
    --------
    >>> compare({"leaf_a": "200 concrete"}).refused["frame"]
    'it is for walls with a stud frame'
    """

    wall: WallRow
    predictions: dict[str, Prediction]
    refused: dict[str, str]
    notes: list[Note]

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


@command(CompareOptions)
def compare(options: CompareOptions) -> Comparison:
    """One wall under every method that applies, and under `method` if it is a saved model.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> list(compare({"leaf_a": "200 concrete"}).predictions)
    ['leaf', 'iso12354', 'c125', 'zakharov']
    """
    subject = load_subject(options.wall, options)
    rows, walls = subject.one_row(options.id), subject.read.walls
    methods = rivals(walls, rows[0], subject.method)
    reasons = {each: refusal(walls, rows[0], each) for each in methods}
    if all(reasons.values()):
        subject.predicted(list(methods), rows)  # refuses, with each method's reason
    return Comparison(
        walls.row(rows[0]),
        {each.name: Prediction.of(subject, [each], rows) for each in methods if not reasons[each]},
        {each.name: reason for each, reason in reasons.items() if reason},
        [*subject.read.notes, *subject.table.unused_note(), *unused_keys(options, "compare")],
    )
