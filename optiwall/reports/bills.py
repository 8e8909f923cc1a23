"""Bills of materials, and what a report says of their prices."""

from collections.abc import Sequence

from optiwall.reports.document import Table
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cost import BillLine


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
