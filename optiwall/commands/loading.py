"""Loading the method and the catalogue that a command's options name."""

import os
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from optiwall.acoustics.ratings import AMERICAN_RATINGS
from optiwall.files.disk import PathLike, is_path
from optiwall.files.market_file import load_market
from optiwall.models.method import Method
from optiwall.models.registry import method_named
from optiwall.text.errors import InputError, about
from optiwall.walls.catalogue import Catalogue, builtin_catalogue
from optiwall.walls.market import Market

if TYPE_CHECKING:
    from optiwall.files.tables.overrides import Overrides


def load_method(method: PathLike | None) -> Method | None:
    """A method by name, or a saved model by path."""
    if method is None:
        return None
    text = os.fspath(method)
    if not is_path(method):
        try:
            return method_named(text)
        except InputError:
            if not os.path.isfile(text):
                raise
    from optiwall.files.model_file import read_model

    with about("method", ""):
        return read_model(text)


def load_catalogue(catalogue: PathLike | None, overrides: "Overrides | None" = None) -> Catalogue:
    if catalogue is None:
        return builtin_catalogue()
    from optiwall.files.catalogue_file import read_catalogue

    with about("catalogue", ""):
        return read_catalogue(catalogue, overrides)


def overrides_of(column: Mapping[str, str] | None) -> "Overrides | None":
    """None spares a command that reads no table the time to load the readers."""
    if not column:
        return None
    from optiwall.files.tables.overrides import Overrides

    return Overrides(column)


def load_last_table(catalogue: PathLike | None, overrides: "Overrides | None") -> Catalogue:
    """The catalogue, once the command's other tables are read."""
    products = load_catalogue(catalogue, overrides)
    if overrides:
        overrides.check_all_found()
    return products


def usual_market(ratings: Collection[str]) -> str:
    return "north-america" if set(AMERICAN_RATINGS) & set(ratings) else "europe"


def as_sold(catalogue: Catalogue, market: Market, method: Method | None = None) -> Catalogue:
    """The catalogue with the masses of a market's boards."""
    keeps_its_own = method is not None and not method.takes_market_masses
    return catalogue if keeps_its_own else market.with_its_masses(catalogue)


def load_products(
    catalogue: PathLike | None,
    market: PathLike | None,
    overrides: "Overrides",
    method: Method | None = None,
) -> tuple[Catalogue, Market]:
    """The products that the names in a wall table mean: Europe's, if no market is named."""
    products = load_last_table(catalogue, overrides)
    with about("market", ""):
        named = load_market(usual_market(()) if market is None else market, products)
    return as_sold(products, named, method), named
