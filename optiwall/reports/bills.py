"""Bills of materials, order lists, and what a report says of their prices."""

from collections.abc import Sequence
from typing import Any

from optiwall.reports.document import ReportTable
from optiwall.text.notes import Note, Say, option
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cost import BillLine
from optiwall.walls.local_names import (
    SQUARE_FOOT_M2,
    height_words,
    is_imperial,
    local_label,
    sized_words,
)
from optiwall.walls.market import Market
from optiwall.walls.order_list import OrderLine


def own_price_sentence(
    catalogue: Catalogue, lines: Sequence[BillLine], market: Market | None
) -> str:
    """A sentence that names the lines which the user priced, without their prices."""
    own = {(local_label(p, market), size) for p in catalogue.products for size in p.own_sizes}
    names = dict.fromkeys(
        f"{line.size_mm:g} mm {line.product.partition(',')[0]}"
        for line in lines
        if (line.product, line.size_mm) in own
    )
    return f"Your own prices are used for {'; '.join(names)}. " if names else ""


def price_notes(
    catalogue: Catalogue, lines: Sequence[BillLine] | None = None, market: Market | None = None
) -> list[Note]:
    """What to say of the prices in `lines`, or of the whole catalogue's."""
    if lines is None:
        flags = [bool(p.illustrative_sizes) or p.illustrative_labour for p in catalogue.products]
    else:
        flags = [line.illustrative for line in lines]
    if not any(flags):
        return list(catalogue.notes)
    is_untouched = all(p.illustrative_sizes == set(p.prices) for p in catalogue.products)
    text = (
        f"Prices are illustrative, from no supplier. Use your own with {option('catalogue')}."
        if is_untouched
        else "Prices and labour that your catalogue does not give are illustrative."
    )
    note = Note(
        own_price_sentence(catalogue, lines or (), market) + text, Say.ILLUSTRATIVE, "catalogue"
    )
    return [*catalogue.notes, *filter(None, [note, catalogue.caveat])]


def bill_table(
    slug: str,
    title: str,
    lines: Sequence[BillLine],
    currency: str,
    in_terminal: bool = True,
    market: Market | None = None,
) -> ReportTable:
    rows: list[list[Any]] = [
        [
            line.part,
            (f"{sized_words(line.size_mm, line.size_name)} " if line.size_mm else "")
            + line.product
            + (" *" if line.illustrative else ""),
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
    columns = {"Part": "", "Product": "", "Qty": ".2f", "Unit": ""}
    columns |= dict.fromkeys(("Material", "Labour", "Cost"), ".2f")
    if is_imperial(market):
        columns["A sq ft"] = ".2f"
        rows = [[*row, row[-1] * SQUARE_FOOT_M2] for row in rows]
    note = "No waste is allowed for."
    if any(line.illustrative for line in lines):
        note = f"* Illustrative price or labour. {note}"
    return ReportTable(
        slug, f"{title} ({currency}, for 1 m² of wall)", columns, rows, note, in_terminal
    )


def order_table(
    slug: str,
    title: str,
    lines: Sequence[OrderLine],
    size_m: tuple[float, float],
    market: Market,
    waste: float = 0.0,
    in_terminal: bool = True,
) -> ReportTable:
    """What to buy for a wall whose width and height are `size_m`."""
    width, height = (height_words(side, market) for side in size_m)
    allowance = f"{100 * waste:g} % is added for waste" if waste else "No waste is allowed for"
    return ReportTable(
        slug,
        f"{title}, {width} wide and {height} high",
        {"Product": "", "Qty": "g", "Unit": "", "Each": ""},
        [[line.product, line.quantity, line.unit, line.each] for line in lines],
        f"{allowance}. Openings, screws and sealant are not counted. Sheets, lengths and packs"
        " are usual ones: check your merchant's.",
        in_terminal,
    )
