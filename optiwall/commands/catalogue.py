"""`catalogue`: the products and prices."""

from dataclasses import replace
from pathlib import Path

from optiwall.commands.command import command
from optiwall.commands.loading import load_last_table, overrides_of
from optiwall.files.catalogue_export import CatalogueListing, as_stocked, catalogue_toml, for_export
from optiwall.files.disk import mentioning_guesses, write_files
from optiwall.files.market_file import load_market
from optiwall.files.spreadsheets import spreadsheet
from optiwall.options.design import CatalogueOptions


@command(CatalogueOptions)
def catalogue(options: CatalogueOptions) -> CatalogueListing:
    """The products and prices, with a user's own file laid over the built-in ones.

    `market` keeps to what that market stocks, and adds its names. `save` never replaces a file.

    Returns
    -------
    CatalogueListing

    Examples
    --------
    >>> catalogue(market="uk").to_dict()["currency"]
    'EUR'
    """
    products = load_last_table(options.catalogue, overrides_of(options.column))
    with mentioning_guesses() as guesses:
        products = replace(products, notes=tuple(dict.fromkeys((*products.notes, *guesses))))
    listing = CatalogueListing(products)
    if options.market is not None:
        market = load_market(options.market, products)
        listing = CatalogueListing(as_stocked(market.with_its_masses(products), market), market)
    if options.save is not None:
        exported = replace(listing, catalogue=for_export(listing.catalogue))
        path, rows = Path(options.save), exported.to_dict()["products"]
        if path.suffix.lower() == ".toml":
            content: str | bytes = catalogue_toml(exported.catalogue)
        else:
            content = spreadsheet(path, list(rows[0]), [list(row.values()) for row in rows])
        write_files({path: content}, replace=False)
    return listing
