"""`predict`: R, ratings and cost for a table of walls."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from optiwall.commands.arguments import given, load_rooms
from optiwall.commands.prediction_result import Prediction
from optiwall.commands.subject import load_subject
from optiwall.files.disk import PathLike
from optiwall.files.tables.columns import TableSource
from optiwall.models.rating_errors import check_confidence
from optiwall.models.registry import candidates
from optiwall.search.spec import SearchSpec
from optiwall.walls.assumptions import height_flags
from optiwall.walls.height import HeightRule


def predict(
    walls: TableSource,
    *,
    confidence: float | None = None,
    rooms: PathLike | Mapping[str, Any] | None = None,
    load_pa: float | None = None,
    deflection_limit: float | None = None,
    slenderness: float | None = None,
    method: PathLike | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Prediction:
    """R, ratings and cost for a wall table: a file, a DataFrame, or one or more mappings.

    With no `method`, each wall gets the best-validated one that applies. A wall's `margin_db`
    is what it is overrated by at most, with this `confidence`: 0.9 if not given.
    `rooms`, a preset or a rooms file, adds each wall's ratings in that building.

    >>> predict({"leaf_a": "200 concrete"}).to_frame().loc[0, "method"]
    'leaf'
    """
    subject = load_subject(walls, method, catalogue, sheet, encoding)
    spec = subject.study.spec if subject.study else SearchSpec({})
    confidence = check_confidence(spec.confidence if confidence is None else confidence)
    own_rule = given(load_pa=load_pa, deflection_limit=deflection_limit, slenderness=slenderness)
    rule = HeightRule(**{**(spec.height_rule or {}), **own_rule})
    subject.read.assumed.extend(height_flags(subject.read.walls, rule))
    prediction = subject.predicted(candidates(subject.method), None, confidence)
    building = load_rooms(rooms, subject.study)
    used = ("confidence", "rooms", *asdict(rule), *["opening"] * bool(building))
    notes = [
        *prediction.notes,
        *subject.unused("predict", *used),
    ]
    return replace(
        prediction, notes=notes, height_rule=rule, rooms=building, openings=spec.openings
    )
