"""`predict`: R, ratings and cost for a table of walls."""

from dataclasses import replace

from optiwall.api.prediction_result import Prediction
from optiwall.api.subject import load_subject
from optiwall.files.disk import PathLike
from optiwall.files.tables.columns import TableSource
from optiwall.models.rating_errors import USUAL_CONFIDENCE, check_confidence
from optiwall.models.registry import candidates


def predict(
    walls: TableSource,
    *,
    confidence: float | None = None,
    method: PathLike | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Prediction:
    """R, ratings and cost for a wall table: a file, a DataFrame, or one or more mappings.

    With no `method`, each wall gets the best-validated one that applies. A wall's `margin_db`
    is what it is overrated by at most, with this `confidence`: 0.9 if not given.

    >>> predict({"leaf_a": "200 concrete"}).to_frame().loc[0, "method"]
    'leaf'
    """
    subject = load_subject(walls, method, catalogue, sheet, encoding)
    if confidence is None:
        confidence = subject.study.spec.confidence if subject.study else USUAL_CONFIDENCE
    prediction = subject.predicted(candidates(subject.method), None, check_confidence(confidence))
    return replace(prediction, notes=prediction.notes + subject.unused("predict", "confidence"))
