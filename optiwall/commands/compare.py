"""`compare`: one wall under every method."""

from optiwall.commands.comparison_result import Comparison
from optiwall.commands.subject import load_subject
from optiwall.files.disk import PathLike
from optiwall.files.tables.columns import TableSource
from optiwall.models.registry import refusal, rivals


def compare(
    wall: TableSource,
    *,
    id: str | None = None,
    method: PathLike | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Comparison:
    """One wall under every method that applies, and under `method` if it is a saved model."""
    subject = load_subject(wall, method, catalogue, sheet, encoding)
    rows, walls = subject.one_row(id), subject.read.walls
    methods = rivals(walls, rows[0], subject.method)
    reasons = {each: refusal(walls, rows[0], each) for each in methods}
    if all(reasons.values()):
        subject.predicted(list(methods), rows)  # refuses, with each method's reason
    return Comparison(
        walls.row(rows[0]),
        {each.name: subject.predicted([each], rows) for each in methods if not reasons[each]},
        {each.name: reason for each, reason in reasons.items() if reason},
        subject.read.notes + subject.unused("compare"),
    )
