"""The factors of a sensitivity study: what may vary, over what, and its name in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from optiwall import limits
from optiwall.arrays import Floats, Indices
from optiwall.models.method import Method, Range
from optiwall.models.steps import step_size
from optiwall.text.errors import InputError, about, quoted, unknown
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import parse_quantity
from optiwall.walls.batch import WallBatch
from optiwall.walls.build import range_problem
from optiwall.walls.builders_words import meaning
from optiwall.walls.catalogue import LEAF_KINDS, Catalogue
from optiwall.walls.columns import (
    CORE_COLUMNS,
    FILL_PROPERTIES,
    LEAF_PROPERTIES,
    NUMBER_COLUMNS,
    TEST_OFFSET,
    TEXT_COLUMNS,
    WALL_COLUMNS,
    Column,
    numeric,
)
from optiwall.walls.leaves import Layer

FILL_FRACTION = "fill_fraction"
GAPS = ("gap_mm", "lining_a_gap_mm", "lining_b_gap_mm")
USUAL_RATIOS, USUAL_DENSITY_RATIOS = (0.7, 1.5), (0.85, 1.15)
_OF_A_LINING = {
    "fixing": "fixing of",
    "gap_mm": "gap behind",
    "fill": "fill behind",
    "fill_mm": "fill thickness behind",
}
_WORDS = {
    "gap_mm": "gap depth",
    "fill_mm": "fill thickness",
    "fill_fraction": "filled share of the gap",
    "channels": "sides with channels",
    "mass_a_kg_m2": "mass of leaf a",
    "mass_b_kg_m2": "mass of leaf b",
    "thickness_a_mm": "thickness of leaf a",
    "thickness_b_mm": "thickness of leaf b",
    "leaf_middle": "middle leaf",
    **{
        f"lining_{side}_{part}": f"{what} lining {side}"
        for side in "ab"
        for part, what in _OF_A_LINING.items()
    },
    "flanking_db": "flanking allowance",
    "flank_walls_kg_m2": "mass of the flanking walls",
    "flank_floors_kg_m2": "mass of the flanking floors",
    "poisson": "Poisson's ratio",
    "mass": "mass of each layer",
    # Quantities that only validity ranges have
    "leaf_board_mm": "thickest layer",
    "leaf_sheets": "sheets a leaf",
    "both_leaves_kg_m2": "mass of both leaves",
    "fill_share_of_gap": "filled share of the gap",
}
_UNITS = {
    "_kpa_s_m2": "kPa·s/m²",
    "_kg_m2": "kg/m²",
    "_kg_m3": "kg/m³",
    "_gpa": "GPa",
    "_mm": "mm",
    "_db": "dB",
    "_m": "m",
}
_IN_TEXT = {*NUMBER_COLUMNS, *_WORDS, "leaf_mass_kg_m2", "flow_resistivity"}


@dataclass(frozen=True)
class Factor:
    """A quantity that varies: uniformly from `low` to `high`, or among equally likely `levels`."""

    name: str
    low: float = 0.0
    high: float = 0.0
    levels: tuple[Any, ...] = ()
    notes: tuple[Note, ...] = ()  # on what a builder's words were taken to mean

    @property
    def is_text(self) -> bool:
        return self.name in TEXT_COLUMNS

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and the highest value of a numeric factor."""
        return (min(self.levels), max(self.levels)) if self.levels else (self.low, self.high)

    def at(self, unit: Floats) -> np.ndarray:
        """The values at points from 0 to 1."""
        if not self.levels:
            return self.low + (self.high - self.low) * unit
        return np.array(self.levels)[self.level_at(unit)]

    def level_at(self, unit: Floats) -> Indices:
        return np.minimum((unit * len(self.levels)).astype(np.intp), len(self.levels) - 1)

    def grid(self, points: int) -> np.ndarray:
        return np.array(self.levels) if self.levels else np.linspace(self.low, self.high, points)

    def step_size(self, start: Any, ends: Any) -> Floats:
        """The size of steps between its values. Any change of a text is one whole step."""
        if self.is_text or start is None:
            return np.asarray(np.not_equal(ends, start), dtype=np.float64)
        return np.abs(step_size(np.array(start), np.array(ends)))

    def __str__(self) -> str:
        if self.levels:
            return ", ".join(level if self.is_text else f"{level:g}" for level in self.levels)
        return f"{self.low:g} to {self.high:g}"


def _variable_columns(catalogue: Catalogue) -> dict[str, Column | None]:
    columns: dict[str, Column | None] = {name: NUMBER_COLUMNS.get(name) for name in WALL_COLUMNS}
    columns[FILL_FRACTION] = Column("", 0, 1, "Fill thickness over the gap")
    for kinds, properties in ((LEAF_KINDS, LEAF_PROPERTIES), (("fill",), FILL_PROPERTIES)):
        for material in catalogue.names(*kinds):
            columns |= {f"{material}.{name}": column for name, column in properties.items()}
    return columns


def parse_factor(name: str, values: Any, catalogue: Catalogue) -> Factor:
    """A factor from 'LOW:HIGH', 'a,b,c', a (low, high) tuple, or a list of levels."""
    variable = _variable_columns(catalogue)
    by_spelling = {known.replace("-", "_").casefold(): known for known in variable}
    known = by_spelling.get("_".join(name.replace("-", " ").casefold().split()))
    if known is None:
        raise unknown("factor", name, variable, "vary")
    if isinstance(values, str):
        values = tuple(values.split(":")) if ":" in values else values.split(",")
    with about(known, f"factor {known}"):
        values, notes = _in_plain_terms(known, values)
        return replace(_factor(known, values, variable[known]), notes=notes)


def _in_plain_terms(name: str, values: Any) -> tuple[list[Any] | tuple[Any, ...], tuple[Note, ...]]:
    """The values as the column takes them, and notes: a word such as 2x4 may say more than that."""
    plain, notes = [], []
    for value in values if isinstance(values, list | tuple | range | np.ndarray) else [values]:
        if isinstance(value, str):
            given, (value, implied, note, *_) = value.strip(), meaning(name, value.strip())
            if note:
                notes.append(Note(note, Say.READ_AS, name))
            if implied:
                text = f"As a factor, {quoted(given)} gives the {words(name)} alone: {value}."
                notes.append(Note(text, Say.READ_AS, name))
        plain.append(value)
    return tuple(plain) if isinstance(values, tuple) else plain, tuple(notes)


def _factor(name: str, values: Sequence[Any], column: Column | None) -> Factor:
    is_range = isinstance(values, tuple) and len(values) == 2 and column is not None
    if column is None:
        parsed: list[Any] = [str(value).strip() for value in values]
    else:
        parsed = [parse_quantity(value, column.unit) for value in values]
        for given, number in zip(values, parsed, strict=True):
            if np.isnan(number):
                raise InputError(
                    f"{quoted(given)} is not a number. Give LOW:HIGH or a,b,c.", Say.IMPOSSIBLE
                )
            if problem := range_problem(name, number, column):
                raise InputError(problem, Say.IMPOSSIBLE)
    if len(set(parsed)) < 2:
        raise InputError(
            "it has one value, so it does not vary. Give two different bounds or levels.",
            Say.IMPOSSIBLE,
        )
    if not is_range:
        return Factor(name, levels=tuple(dict.fromkeys(parsed)))
    low, high = parsed
    if low > high:
        raise InputError(
            f"the low bound {low:g} is above the high bound {high:g}. Swap them.", Say.IMPOSSIBLE
        )
    if name == "channels":
        return Factor(name, levels=tuple(map(float, range(int(low), int(high) + 1))))
    return Factor(name, low, high)


def check_factors(factors: Sequence[Factor]) -> None:
    names = [factor.name for factor in factors]
    if len(names) > limits.FACTORS:
        raise InputError(
            f"a study takes {limits.FACTORS} factors at most. Vary fewer.", Say.TOO_LARGE, "vary"
        )
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"factor {twice[0]} is given twice. Give it once.", Say.CONFLICT, twice[0])
    if "fill_mm" in names and FILL_FRACTION in names:
        raise InputError(
            f"fill_mm and {FILL_FRACTION} are the same thing. Vary one of them.",
            Say.CONFLICT,
            FILL_FRACTION,
        )


def main_layer(wall: WallBatch, side: str = "a") -> Layer:
    """A leaf's thickest layer, which is the one that `thickness_a_mm` replaces."""
    layers = wall.stacks.leaf(getattr(wall, f"leaf_{side}")[0])
    return max(layers, key=lambda layer: layer.thickness_mm, default=Layer(0, 0.0, -1))


def own_value(wall: WallBatch, name: str) -> Any:
    """What a factor is in the wall itself; None if the wall leaves that to the method."""
    row, (material, _, property_name) = wall.row(0), name.rpartition(".")
    if material:
        return getattr(wall.catalogue.product(material, *LEAF_KINDS, "fill"), property_name)
    own = {size: wall.column(size)[0] for size in numeric(CORE_COLUMNS) if size not in row}
    own[TEST_OFFSET] = wall.test_offset_db[0]
    own[FILL_FRACTION] = row["fill_mm"] / (row["gap_mm"] or 1)
    for side, (mass,) in zip("ab", wall.leaf_column("mass"), strict=True):
        own[f"mass_{side}_kg_m2"] = mass
        own[f"thickness_{side}_mm"] = main_layer(wall, side).thickness_mm
    return float(own[name]) if name in own else row.get(name)


def _gap_factor(name: str, gap: float, ranges: Sequence[Range]) -> Factor:
    low, high = (5.0 * round(gap * ratio / 5) for ratio in USUAL_RATIOS)
    for span in ranges:
        if span.quantity == name and span.low <= gap <= span.high and span.low < span.high:
            low, high = max(low, span.low), min(high, span.high)
    return Factor(
        name, min(max(5.0, low), gap), min(max(high, gap, 5.0), NUMBER_COLUMNS[name].high)
    )


def usual_factors(
    wall: WallBatch, method: Method, steps: Mapping[str, tuple[float, float]]
) -> list[Factor]:
    """The default factors: stud spacing or leaf thickness, then each gap or the leaf's density.

    Each range holds the factor's step among `steps`, if it has one.
    """
    row, layer = wall.row(0), main_layer(wall)
    if (spacing := row["stud_spacing_mm"]) and row["gap_mm"]:
        factors = [Factor("stud_spacing_mm", spacing, spacing)]
    else:
        possible = NUMBER_COLUMNS["thickness_a_mm"]
        sizes = np.clip(np.multiply(USUAL_RATIOS, layer.thickness_mm), possible.low, possible.high)
        factors = [Factor("thickness_a_mm", *sizes.round(1).tolist())]
    ranges = getattr(method, "base", method).ranges
    factors += [_gap_factor(name, row[name], ranges) for name in GAPS if row.get(name)]
    if not factors[1:] and layer.sheets and "mass_a_kg_m2" not in row:
        material = wall.catalogue.products[layer.product]
        densities = np.multiply(USUAL_DENSITY_RATIOS, material.density_kg_m3).round().tolist()
        factors.append(Factor(f"{material.name}.density_kg_m3", *densities))
    spans = [(*factor.span, *steps.get(factor.name, ())) for factor in factors]
    return [Factor(f.name, min(ends), max(ends)) for f, ends in zip(factors, spans, strict=True)]


def _suffix(name: str) -> str:
    return next((suffix for suffix in _UNITS if name.endswith(suffix)), "")


def unit_of(name: str) -> str:
    return _UNITS.get(_suffix(name), "")


def words(name: str) -> str:
    """A factor's name in a reader's words, without its unit.

    >>> words("stud_spacing_mm"), words("glass-wool.density_kg_m3")
    ('stud spacing', 'glass-wool density')
    """
    material, _, column = name.rpartition(".")
    plain = _WORDS.get(column) or column.removesuffix(_suffix(column)).replace("_", " ")
    return f"{material} {plain}".strip()


def with_unit(name: str) -> str:
    """A factor's name in words, with its unit, for an axis or a row of a table.

    >>> with_unit("stud_spacing_mm"), with_unit("lining_a_fixing")
    ('stud spacing (mm)', 'fixing of lining a')
    """
    return f"{words(name)} ({unit_of(name)})" if unit_of(name) else words(name)


def column_words(name: str) -> str:
    """A column as a sentence names it. A plain word, or an unknown name, stays as it is."""
    return with_unit(name) if "_" in name and name in _IN_TEXT else name


def worded(note: Note) -> Note:
    """The note with words in place of each column that its field or its values name.

    >>> worded(Note("frame ignores flanking_db.", Say.UNUSED, "flanking_db"))
    'frame ignores flanking allowance (dB).'
    """
    text = f" {note}"  # with the space, a name is not taken for the end of a longer one
    for name in (note.field, *(item for item in note.values.values() if isinstance(item, str))):
        text = text.replace(f" {name}", f" {column_words(name)}")
    return Note(text[1:], note.code, note.field, **note.values)
