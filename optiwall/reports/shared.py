"""Sentences and tables that several reports have in common."""

from collections.abc import Iterable, Sequence

from optiwall.models.method import Method
from optiwall.reports.document import Table
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cost import BillLine

LABORATORY_NOTE = (
    "Laboratory R leaves out flanking and leaks, so a wall in a building will do less well."
)


def error_sentence(method: Method) -> str:
    accuracy = method.accuracy
    if accuracy is None:
        return f"{method.name} is unvalidated: no measured walls back it, so it has no margin."
    margin = (
        ""
        if accuracy.margin_db is None
        else f"; 9 in 10 are overrated by {accuracy.margin_db:g} or less"
    )
    return (
        f"{method.name} has a mean error of {accuracy.mae:.1f} points and a bias of"
        f" {accuracy.bias:+.1f} on {accuracy.n} walls ({accuracy.basis}){margin}."
    )


def method_paragraphs(methods: Iterable[Method]) -> list[str]:
    return [
        f"Method {method.name}: {method.covers}. Source: {method.citation}."
        f" {error_sentence(method)} Validity range: {'; '.join(map(str, method.ranges))}."
        for method in dict.fromkeys(methods)
    ]


def price_notes(catalogue: Catalogue, lines: Sequence[BillLine] | None = None) -> list[str]:
    """What to say of the prices in `lines`, or of the whole catalogue's."""
    if lines is None:
        flags = [bool(p.illustrative_sizes) or p.illustrative_labour for p in catalogue.products]
    else:
        flags = [line.illustrative for line in lines]
    if not any(flags):
        return []
    is_untouched = all(p.illustrative_sizes == set(p.prices) for p in catalogue.products)
    note = (
        "Prices are illustrative, from no supplier. Use your own with --catalogue."
        if is_untouched
        else "Prices and labour that your catalogue does not give are illustrative."
    )
    return list(filter(None, [note, catalogue.caveat]))


def bill_table(
    slug: str, title: str, lines: Sequence[BillLine], currency: str, in_terminal: bool = True
) -> Table:
    rows: list[list[object]] = [
        [
            line.part,
            (f"{line.size_mm:g} mm " if line.size_mm else "")
            + line.product
            + " *" * line.illustrative,
            line.quantity,
            line.unit,
            line.material,
            line.labour,
            line.material + line.labour,
        ]
        for line in lines
    ]
    material, labour = sum(line.material for line in lines), sum(line.labour for line in lines)
    rows.append(["total", "", "", "", material, labour, material + labour])
    columns = {
        "Part": "",
        "Product": "",
        "Qty": ".2f",
        "Unit": "",
        "Material": ".2f",
        "Labour": ".2f",
        "Cost": ".2f",
    }
    note = (
        "* Illustrative price or labour. " * any(line.illustrative for line in lines)
        + "No waste is allowed for."
    )
    return Table(slug, f"{title} ({currency}, for 1 m² of wall)", columns, rows, note, in_terminal)
