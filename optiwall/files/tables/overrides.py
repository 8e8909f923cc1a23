"""What the user says that columns mean. Their words take the place of the file's headings."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from optiwall.files.tables.grid import HEADER_DEPTH, Grid
from optiwall.files.tables.labels import read_label
from optiwall.files.tables.schema import TableSchema, split_units, without_unit
from optiwall.text.errors import InputError, about, quoted, unknown
from optiwall.text.notes import Note, Say, option
from optiwall.text.quantities import NUMBER, unit_named
from optiwall.text.words import letters, tidy

IGNORE = "ignore"


def _is_figure(cell: object) -> bool:
    return isinstance(cell, int | float) or bool(re.fullmatch(f"-?(?:{NUMBER})", str(cell)))


@dataclass
class Overrides:
    """The option `column`, for all the tables that one command reads."""

    meanings: Mapping[str, object] = field(default_factory=dict)  # by heading
    _found: set[str] = field(default_factory=set)
    _seen: list[str] = field(default_factory=list)  # the headings that might have been meant

    def _heading_for(self, cell: object) -> str | None:
        """A heading may be given in any spelling, with or without its unit."""
        title = f"{cell:g}" if isinstance(cell, float) else tidy(str(cell))
        spellings = {title, *filter(None, (letters(title), letters(split_units(title)[0])))}
        return next((h for h in self.meanings if {tidy(h), letters(h)} & spellings), None)

    def _new_title(self, heading: str, title: str, schema: TableSchema) -> str:
        """The meaning, with the heading's unit unless it has its own; or IGNORE, or a kept role."""
        meaning = str(self.meanings[heading]).strip()
        self._found.add(heading)
        if letters(meaning) in (IGNORE, *schema.kept):
            return letters(meaning)
        takes_labels = "L1" in schema.units and read_label(meaning).role
        if not (
            schema.match(meaning).name in schema.roles or schema.match(meaning).band or takes_labels
        ):
            with about("column", option("column", f"{heading}={meaning}")):
                raise unknown(f"meaning for {schema.noun}", meaning, (IGNORE, *schema.roles))
        units = [] if split_units(meaning)[1] else list(filter(unit_named, split_units(title)[1]))
        return f"{without_unit(meaning)} ({units[0]})" if units else meaning

    def apply(self, grid: Grid, schema: TableSchema) -> tuple[dict[str, str], list[Note]]:
        """Rewrite a grid. It returns each kept role by its column's title, and what was done."""
        done: dict[str, str] = {}
        for at, row in enumerate(grid.rows[:HEADER_DEPTH] if self.meanings else ()):
            self._seen += [cell for cell in row if isinstance(cell, str) and not _is_figure(cell)]
            is_data = 2 * sum(map(_is_figure, row)) > len(row) - row.count("") and at > 0
            for place, cell in enumerate(row):
                heading = self._heading_for(cell) if cell != "" else None
                if heading is None or (is_data and _is_figure(cell)):
                    continue
                if (title := str(cell)) in done and not is_data and at > 0 and place == 0:
                    continue  # a cell of data that repeats a heading
                new = done[title] = self._new_title(heading, title, schema)
                if new == IGNORE and is_data:  # it labels a row
                    row[:] = [""] * len(row)
                    break
                if new == IGNORE:
                    for below in (each for each in grid.rows[at:] if place < len(each)):
                        below[place] = ""
                elif new not in schema.kept:
                    row[place] = new
        kept = (
            [at for at, row in enumerate(grid.rows) if row.count("") < len(row)] if done else None
        )
        if kept is not None:
            grid.rows, grid.numbers = (
                [grid.rows[at] for at in kept],
                [grid.numbers[at] for at in kept],
            )
        return _outcome(done, schema)

    def applied(
        self, frame: pd.DataFrame, schema: TableSchema
    ) -> tuple[pd.DataFrame, dict[str, str], list[Note]]:
        """The same for a DataFrame, which is left as it is."""
        if not self.meanings:
            return frame, {}, []
        self._seen += map(str, frame.columns)
        headings = {title: self._heading_for(title) for title in frame.columns}
        done = {t: self._new_title(h, str(t), schema) for t, h in headings.items() if h is not None}
        frame = frame.drop(columns=[title for title, new in done.items() if new == IGNORE])
        renamed = {title: new for title, new in done.items() if new not in schema.kept}
        return frame.rename(columns=renamed), *_outcome(
            {str(t): n for t, n in done.items()}, schema
        )

    def set_aside(self, is_other: Callable[[str], object]) -> dict[str, str]:
        """Take out the entries whose meaning is no column's, for the caller to use."""
        taken = {key: str(each) for key, each in self.meanings.items() if is_other(str(each))}
        self.meanings = {key: each for key, each in self.meanings.items() if key not in taken}
        return taken

    def check_all_found(self) -> None:
        """Once every table is read, refuse a heading that none of them had."""
        for heading in (heading for heading in self.meanings if heading not in self._found):
            with about("column", option("column")):
                if not self._seen:
                    raise InputError(
                        "there is no table for it to name a column of. Leave it out.", Say.UNUSED
                    )
                raise unknown("heading", heading, self._seen)


def _outcome(done: Mapping[str, str], schema: TableSchema) -> tuple[dict[str, str], list[Note]]:
    said = [
        f"{quoted(title)} is {'ignored' if new == IGNORE else new}" for title, new in done.items()
    ]
    notes = [Note(f"As you asked, {'; '.join(said)}.", Say.READ_AS, "column")] if said else []
    return {title: new for title, new in done.items() if new in schema.kept}, notes
