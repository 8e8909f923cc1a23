"""The report of `catalogue`."""

import textwrap

from optiwall.files.catalogue_export import CatalogueListing
from optiwall.reports.bills import price_notes
from optiwall.reports.document import Report, ReportTable, build_report, frame_table
from optiwall.text.notes import Note, Say, listed, option
from optiwall.walls.catalogue import SIZELESS_KINDS, UNIT_OF_KIND, Catalogue, Product
from optiwall.walls.local_names import length_words, local_label, size_name
from optiwall.walls.market import Market

LONGEST_LIST, MOST_OWN_SHOWN = 200, 8


def _price(product: Product, size: float) -> str:
    price = f"{product.prices[size]:.2f}"
    if size in product.illustrative_sizes:
        price += "*"
    return price if product.kind in SIZELESS_KINDS else f"{size:g}={price}"


def _prices(product: Product, sizes: list[float]) -> str:
    return ", ".join(_price(product, size) for size in sizes)


def _price_table(catalogue: Catalogue, market: Market | None) -> ReportTable:
    rows = [
        [
            product.kind,
            product.name,
            _prices(
                product, [s for s in product.sizes if market or s not in product.derived_sizes]
            ),
            product.labour,
            UNIT_OF_KIND[product.kind],
        ]
        for product in catalogue.products
    ]
    columns = {"Kind": "", "Name": "", "Size in mm=price": "", "Labour": ".2f", "Per": ""}
    note = "* Illustrative."
    if market is None:
        note += " The markets' other sizes are priced in line."
    return ReportTable(
        "prices", f"Prices in {catalogue.currency}", columns, rows, note, in_terminal=False
    )


def _overview(catalogue: Catalogue) -> list[ReportTable]:
    """The names that walls are written with, and the first of the user's own prices."""
    kinds = [
        [kind, textwrap.shorten(", ".join(catalogue.names(kind)), LONGEST_LIST, placeholder=" …")]
        for kind in UNIT_OF_KIND
    ]
    own = [
        [
            product.kind,
            product.name,
            _prices(product, product.own_sizes),
            UNIT_OF_KIND[product.kind],
        ]
        for product in catalogue.products
        if product.own_sizes
    ]
    columns = {"Kind": "", "Name": "", "Size in mm=price": "", "Per": ""}
    hidden = len(own) - MOST_OWN_SHOWN
    more = f"And {hidden:,} more products." if hidden > 0 else ""
    return [
        ReportTable("names", "Products", {"Kind": "", "Names": ""}, kinds),
        ReportTable(
            "own_prices",
            f"Your prices in {catalogue.currency}",
            columns,
            own[:MOST_OWN_SHOWN],
            more,
        ),
    ]


def _stock_tables(catalogue: Catalogue, market: Market) -> list[ReportTable]:
    def sizes(product: Product) -> str:
        names = {size: size_name(product, size, market) for size in product.sizes}
        return ", ".join(name or f"{size:g}" for size, name in names.items())

    stock = [
        [f"{product.kind} {product.name}", local_label(product, market), sizes(product)]
        for product in catalogue.products
        if product.kind not in SIZELESS_KINDS
    ]
    sources = [[f"{row.kind} {row.product}", row.source] for row in market.stock]
    sources.append(["spacings, clearance and plaster", market.source])
    columns = dict.fromkeys(
        ("Product", "Local name", "Sizes" if market.imperial else "Sizes, mm"), ""
    )
    return [
        ReportTable("stock", "Stock", columns, stock),
        ReportTable(
            "sources",
            "Where the sizes are from",
            {"Of": "", "Source": ""},
            sources,
            in_terminal=False,
        ),
    ]


@build_report.register
def catalogue_report(result: CatalogueListing, for_page: bool = True) -> Report:
    catalogue, market = result.catalogue, result.market
    tables = [*([] if market else _overview(catalogue)), _price_table(catalogue, market)]
    tables += [frame_table("catalogue", result.to_frame())] if for_page else []
    answer = [
        f"The catalogue has {len(catalogue.products)} products.",
        f"Export it, with the physical properties, by {option('save', 'FILE.csv')}, .xlsx or"
        " .toml.",
    ]
    notes = price_notes(catalogue)
    if market:
        spacings = listed([length_words(size, market) for size in market.stud_spacings_mm])
        answer[0] = f"{market.title}: {len(catalogue.products)} products, with studs at {spacings}."
        tables = _stock_tables(catalogue, market) + tables
        if any("assumed" in row.source for row in market.stock):
            text = "Most sizes are assumed, as the usual ones: check your merchant's."
            notes.append(Note(text, Say.ASSUMED, "market"))
    return Report("Catalogue", answer, tables, notes)
