"""A table of tested systems: measured walls, with their fire class, height, price and source."""

from dataclasses import replace
from typing import Any

import numpy as np

from optiwall.arrays import Floats
from optiwall.files.disk import PathLike, keep_confidential
from optiwall.files.measured_tables import join_measurements, read_measured
from optiwall.files.prices.columns import money_heading
from optiwall.files.prices.units import AREA, known_per, one_currency, without_money
from optiwall.files.tables.columns import Table, TableColumn, read_table
from optiwall.files.tables.headings import MEASUREMENTS
from optiwall.files.tables.overrides import Overrides
from optiwall.files.tables.schema import Heading, TableSchema
from optiwall.search.systems import Systems
from optiwall.text.errors import InputError, about, quoted
from optiwall.text.fire_classes import parse_fire_class
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing, parse_quantity
from optiwall.walls.catalogue import Catalogue

_LISTED = TableSchema("a system", {"max_height_m": "m"}, ("fire", "price", "source"), "job_heading")
SYSTEMS = replace(
    MEASUREMENTS,
    noun="a table of systems",
    units={**MEASUREMENTS.units, **_LISTED.units},
    texts=(*MEASUREMENTS.texts, *_LISTED.texts),
)
HIGHEST_WALL_M = 30


def systems_heading(column: TableColumn) -> Heading:
    heading = _LISTED.match(column.title, column.heading.units)
    if not column.heading.name and heading.name in _LISTED.roles:
        return heading
    money = None if column.heading.name else money_heading(column)
    return Heading("price") if money and money.role == "price" else column.heading


def read_systems_table(source: PathLike, overrides: Overrides | None) -> Table:
    table = read_table(source, schema=SYSTEMS, overrides=overrides)
    keep_confidential(source)  # it may hold trade prices
    table.columns[:] = [replace(each, heading=systems_heading(each)) for each in table.columns]
    return table


def _listed_minutes(cell: Any) -> tuple[float, bool]:
    return np.nan if is_missing(str(cell)) else parse_fire_class(cell, is_listed=True), False


def _prices(table: Table, catalogue: Catalogue) -> tuple[Floats, str]:
    """For a square metre, and their currency."""
    if not (column := table.find("price")):
        return np.full(table.size, np.nan), catalogue.currency
    with about("price", f"{table.name}, column {quoted(column.title)}"):
        heading = money_heading(column, "price")
        assert heading is not None
        marks, per = set(heading.marks), known_per(heading.unit_words)
        if per and per[0].kind != AREA:
            raise InputError("needs to be for an area of wall, such as 1 m².", Say.CONFLICT)

    def parse(cell: Any) -> tuple[float, bool]:
        figure, found = without_money(cell) if isinstance(cell, str) else (cell, set())
        marks.update(found)
        return parse_quantity(figure, decimal_mark=table.decimal_mark), False

    prices = table.parsed(column, parse)[0] / (per[0].size if per else 1)
    table.problems.add(prices <= 0, "price", "is not above 0. Give a price, or leave it empty.")
    if len(one_currency(marks | {catalogue.currency})) == 1:
        return prices, catalogue.currency
    currency, *others = sorted(one_currency(marks))
    if others or np.isnan(prices).any():
        raise InputError(
            f"{table.name}: its prices are in {' and '.join([currency, *others])}, and the"
            f" catalogue's in {catalogue.currency}. Price every system, in one currency.",
            Say.CONFLICT,
            "systems",
        )
    return prices, currency


def read_systems(table: Table, catalogue: Catalogue) -> tuple[Systems, list[Note]]:
    unknown = np.full(table.size, np.nan)
    fire, height, source = map(table.find, ("fire", "max_height_m", "source"))
    minutes = table.parsed(fire, _listed_minutes)[0] if fire else unknown
    heights = table.measurements(height, "m")[0] if height else unknown
    text = f"is not between 0 and {HIGHEST_WALL_M} m. Give metres, or put the unit in the heading."
    table.problems.add((heights <= 0) | (heights > HIGHEST_WALL_M), "max_height_m", text)
    sources = table.texts(source) if source else [""] * table.size
    prices, currency = _prices(table, catalogue)
    measured, notes = read_measured(join_measurements([table]), catalogue)
    if np.isnan(measured.rating).all():
        text = f"{table.name}: has no published rating. Add a column Rw or STC."
        raise InputError(text, Say.MISSING, "systems")
    sources = [own or name for own, name in zip(sources, measured.publishers, strict=True)]
    return Systems(measured, minutes, heights, prices, currency, sources), notes
