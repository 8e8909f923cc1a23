"""The report of `catalogue`."""

from optiwall.files.catalogue_export import CatalogueListing
from optiwall.reports.bills import price_notes
from optiwall.reports.document import Report, Table, frame_table
from optiwall.walls.catalogue import UNIT_OF_KIND


def catalogue_report(result: CatalogueListing, for_page: bool = True) -> Report:
    catalogue = result._catalogue
    rows = [
        [
            product.kind,
            product.name,
            ", ".join(
                f"{size:g}={product.prices[size]:.2f}" + "*" * (size in product.illustrative_sizes)
                for size in product.sizes
            ),
            product.labour,
            UNIT_OF_KIND[product.kind],
        ]
        for product in catalogue.products
    ]
    columns = {"Kind": "", "Name": "", "Size in mm=price": "", "Labour": ".2f", "Per": ""}
    tables = [Table("prices", f"Prices in {catalogue.currency}", columns, rows, "* Illustrative.")]
    tables += [frame_table("catalogue", result.to_frame())] if for_page else []
    answer = [
        f"The catalogue has {len(rows)} products.",
        "Export it, with the physical properties, by --save FILE.csv, .xlsx or .toml.",
    ]
    return Report("Catalogue", answer, tables, price_notes(catalogue))
