"""`catalogue`: the products and prices."""

from pathlib import Path

from optiwall.api.arguments import load_catalogue
from optiwall.files.catalogue_export import CatalogueListing, catalogue_toml
from optiwall.files.disk import PathLike, write_files
from optiwall.files.spreadsheets import spreadsheet


def catalogue(
    catalogue: PathLike | None = None, *, save: PathLike | None = None
) -> CatalogueListing:
    """The products and prices, with a user's own file laid over the built-in ones.

    `save` exports them as TOML, CSV or xlsx, by its ending, and never over an existing file.
    """
    listing = CatalogueListing(load_catalogue(catalogue))
    if save is not None:
        path, rows = Path(save), listing.to_dict()["products"]
        if path.suffix.lower() == ".toml":
            content: str | bytes = catalogue_toml(listing._catalogue)
        else:
            content = spreadsheet(path, list(rows[0]), [list(row.values()) for row in rows])
        write_files({path: content}, replace=False)
    return listing
