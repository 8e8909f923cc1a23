"""The reports of `methods` and `catalogue`."""

from optiwall.api.method_list import MethodList
from optiwall.files.catalogue_export import CatalogueListing
from optiwall.reports.document import Report, Table, frame_table
from optiwall.reports.shared import method_paragraphs, price_notes
from optiwall.walls.catalogue import UNIT_OF_KIND


def methods_report(result: MethodList, for_page: bool = True) -> Report:
    listed = result.to_dict()
    covers = [[m["name"], m["covers"], m["result"]] for m in listed]
    errors = [
        [
            m["name"],
            m["n"] or 0,
            m["mae"] or "unvalidated",
            m["bias"],
            m["within_3"],
            m["margin_db"],
        ]
        for m in listed
    ]
    tables = [
        Table(
            "covers",
            "What each covers",
            {"Method": "", "Covers": "", "Gives": ""},
            covers,
            "R: in a laboratory. R′: apparent, in a building.",
        ),
        Table(
            "errors",
            "Error on the reference walls, in rating points",
            {
                "Method": "",
                "Walls": "d",
                "Mean error": ".2f",
                "Bias": "+.2f",
                "Within 3": ".0%",
                "Margin": "g",
            },
            errors,
        ),
        Table(
            "ranges",
            "Validity ranges",
            {"Method": "", "Range": ""},
            [[m["name"], "; ".join(m["range"])] for m in listed],
        ),
    ]
    notes = [f"{m['name']}: {m['basis']}." for m in listed if m["basis"]] + [
        m.caveat for m in result._methods if m.caveat
    ]
    answer = [
        "With no --method, a wall gets the first of these that applies to it; liu is used only"
        " when asked for."
    ]
    return Report("Methods", answer, tables, notes, method_paragraphs(result._methods))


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
