"""`catalogue`: the products and prices."""

from dataclasses import replace
from pathlib import Path

from optiwall.commands.arguments import load_catalogue
from optiwall.files.catalogue_export import CatalogueListing, as_stocked, catalogue_toml, for_export
from optiwall.files.disk import PathLike, write_files
from optiwall.files.market_file import load_market
from optiwall.files.spreadsheets import spreadsheet


def catalogue(
    catalogue: PathLike | None = None,
    *,
    market: PathLike | None = None,
    save: PathLike | None = None,
) -> CatalogueListing:
    """The products and prices, with a user's own file laid over the built-in ones.

    `market` keeps to what that market stocks, and adds its names.
    `save` exports them as TOML, CSV or xlsx, by its ending, and never over an existing file.
    """
    products = load_catalogue(catalogue)
    listing = CatalogueListing(products)
    if market is not None:
        stock = load_market(market, products)
        listing = CatalogueListing(as_stocked(products, stock), stock)
    if save is not None:
        exported = replace(listing, catalogue=for_export(listing.catalogue))
        path, rows = Path(save), exported.to_dict()["products"]
        if path.suffix.lower() == ".toml":
            content: str | bytes = catalogue_toml(exported.catalogue)
        else:
            content = spreadsheet(path, list(rows[0]), [list(row.values()) for row in rows])
        write_files({path: content}, replace=False)
    return listing
