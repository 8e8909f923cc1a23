"""The core of a wall, which is all but its leaves and linings: frame, cavity, fill and size."""

from collections.abc import Callable, Mapping

import numpy as np

from optiwall.arrays import Indices, Mask, Records
from optiwall.walls.columns import CORE_COLUMNS, Column

FEW_CORES = 4096

# A text column is held as a position: in FRAMINGS, TIES or EDGES, or in the catalogue (or -1).
CORE = np.dtype(
    [
        *((name, "f8" if isinstance(c, Column) else "i8") for name, c in CORE_COLUMNS.items()),
        ("flow_resistivity", "f8"),  # of the fill, kPa s/m²
        ("mass", "f8"),  # of all that lies between the leaves, kg/m²
        ("middle", "i8"),  # boards between the rows of studs: a position in the table of leaves
        ("middle_mm", "f8"),
    ],
    align=True,
)

# Few walls have panels, so a table holds these only if one of its cores does.
NO_PANEL = {
    "panel": -1,  # a position in the catalogue
    "panel_mm": 0.0,
    "panel_mass": 0.0,
    "panel_layer_mm": 0.0,
    "panel_layer_modulus": 0.0,  # Pa
}
CORE_FIELDS: tuple[str, ...] = CORE.names or ()


class Cores:
    """A table of cores, held by column. Kernels get CORE records, made a few at a time.

    A column that only one method reads passes through untouched, if the wall table gave it.
    """

    def __init__(self, columns: Mapping[str, Records]) -> None:
        self._columns = dict(columns)
        self._records: dict[tuple[str, ...], Records] = {}
        self._found: dict[Callable[[Cores], Mask], Mask] = {}

    def __len__(self) -> int:
        return len(self._columns["framing"])

    def __getitem__(self, name: str) -> Records:
        return self.optional(name) if name in NO_PANEL else self._columns[name]

    def optional(self, name: str) -> Records:
        """A column that the table may lack. It is then NaN."""
        if name in self._columns:
            return self._columns[name]
        return np.broadcast_to(NO_PANEL.get(name, np.nan), len(self))

    @property
    def extras(self) -> list[str]:
        """The columns that passed through."""
        return [name for name in self._columns if name not in (*CORE_FIELDS, *NO_PANEL)]

    def where(self, condition: Callable[["Cores"], Mask]) -> Mask:
        """The cores that meet a condition. It is kept, since a search asks again and again."""
        if condition not in self._found:
            self._found[condition] = condition(self)
        return self._found[condition]

    def with_column(self, name: str, values: Records) -> "Cores":
        return Cores(self._columns | {name: values})

    def take(self, rows: Indices | Mask | slice) -> "Cores":
        return Cores({name: values[rows] for name, values in self._columns.items()})

    def records(self, optional: tuple[str, ...] = ()) -> Records:
        """CORE records, each followed by these optional columns."""
        if optional not in self._records:
            columns = {name: self[name] for name in CORE_FIELDS}
            columns |= {name: self.optional(name) for name in optional}
            fields = [*CORE.descr, *((name, columns[name].dtype) for name in optional)]
            records = np.empty(len(self), dtype=np.dtype(fields, align=True))
            for name, values in columns.items():
                records[name] = values
            self._records[optional] = records
        return self._records[optional]

    def records_for(
        self, wanted: Indices, optional: tuple[str, ...] = ()
    ) -> tuple[Records, Indices]:
        """Records that include the wanted cores, and where in them each one is."""
        if len(self) <= FEW_CORES:
            return self.records(optional), wanted
        first, last = wanted.min(), wanted.max()
        if last - first < 2 * len(wanted):
            return self.take(slice(first, last + 1)).records(optional), wanted - first
        distinct, positions = np.unique(wanted, return_inverse=True)
        return self.take(distinct).records(optional), positions
