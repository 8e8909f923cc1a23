"""`predict`: R, ratings and cost for a table of walls."""

from optiwall.api.prediction_result import Prediction
from optiwall.api.subject import load_subject
from optiwall.files.disk import PathLike
from optiwall.files.tables.columns import TableSource
from optiwall.models.registry import candidates


def predict(
    walls: TableSource,
    *,
    method: PathLike | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Prediction:
    """R, ratings and cost for a wall table: a file, a DataFrame, or one or more mappings.

    With no `method`, each wall gets the best-validated one that applies.

    >>> predict({"leaf_a": "200 concrete"}).to_frame().loc[0, "method"]
    'iso12354'
    """
    subject = load_subject(walls, method, catalogue, sheet, encoding)
    return subject.predicted(candidates(subject.method))
