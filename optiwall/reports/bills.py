"""Bills of materials, order lists, and what a report says of their prices."""

from collections.abc import Sequence
from typing import Any

from optiwall.reports.document import ReportTable
from optiwall.search.request import Search
from optiwall.text.notes import Note, Say, option
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cost import BillLine
from optiwall.walls.local_names import (
    SQUARE_FOOT_M2,
    currency_of,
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
    if (shown := currency_of(catalogue, market)) != catalogue.currency:
        text += f" They are round figures in {catalogue.currency}, shown unconverted as {shown}."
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


def mix_notes(catalogue: Catalogue, total: float, illustrative: float, what: str) -> list[Note]:
    """How much of a sum is not the user's own, once they have given any price."""
    if not illustrative or not (catalogue.caveat or illustrative < total - 0.005):
        return []
    is_unconverted = catalogue.caveat and catalogue.exchange_rate in (None, 1)
    kind = "illustrative euros, not converted" if is_unconverted else "illustrative"
    text = (
        f"Of {what}, {total:,.2f} {catalogue.currency}, {illustrative:,.2f}"
        f" ({100 * illustrative / total:.0f} %) is {kind}."
    )
    return [Note(text, Say.ILLUSTRATIVE, "catalogue", total=total, illustrative=illustrative)]


def order_table(
    title: str, lines: Sequence[OrderLine], search: Search, in_terminal: bool
) -> ReportTable:
    catalogue, waste = search.catalogue, search.options.waste
    columns = {"Product": "", "Code": "", "Qty": "g", "Unit": "", "Each": "", "Price": ",.2f"}
    columns |= {"Whose": "", "Material": ",.2f", "Labour": ",.2f"}
    whose = {
        (True, True): "yours",
        (True, False): "your price",
        (False, True): "your labour",
        (False, False): "–",
    }
    rows: list[list[Any]] = [
        [
            *(line.product, line.code, line.quantity, line.unit, line.each, line.price),
            *(whose[line.own_price, line.own_labour], line.material, line.labour),
        ]
        for line in lines
    ]
    material, labour = sum(line.material for line in lines), sum(line.labour for line in lines)
    rows.append(["total", *[""] * 6, round(material, 2), round(labour, 2)])
    kept = [at for at in range(len(columns)) if any(row[at] not in ("", "–") for row in rows)]
    illustrative = sum(
        each.material * (not each.own_price) + each.labour * (not each.own_labour) for each in lines
    )
    sentences = [
        f"Together {material + labour:,.2f}, in whole sheets, lengths and packs.",
        *mix_notes(catalogue, material + labour, illustrative, "that"),
        "What is not marked as yours is illustrative." if illustrative else "",
        f"{100 * waste:g} % is added for waste." if waste else "No waste is allowed for.",
        "Openings, corners, screws and sealant are not counted. Sizes that your price list does"
        " not give are usual ones: check your merchant's.",
    ]
    return ReportTable(
        "order",
        f"{title} ({search.money.currency})",
        dict(list(columns.items())[at] for at in kept),
        [[row[at] for at in kept] for row in rows] if lines else [],
        " ".join(filter(None, sentences)),
        in_terminal,
    )
