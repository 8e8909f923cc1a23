"""Which columns are factors and which responses, by the user's names or else by their contents.

Every other column is named in a note.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from optiwall.acoustics.bands import BAND_COLUMNS
from optiwall.files.runs.contents import (
    ACOUSTIC,
    CLOSE_SCATTER,
    UNNAMED,
    Contents,
    agree,
    is_acoustic,
    numbered_alike,
    summarises,
)
from optiwall.files.runs.titles import crossed_in, names_a_rating, names_an_empty_column
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.headings import read_heading
from optiwall.files.tables.schema import TableSchema
from optiwall.lab.design_terms import DerivedTerm, follows_from
from optiwall.text.errors import InputError, about, quoted, some_of, unknown
from optiwall.text.notes import Note, Say, option
from optiwall.text.words import letters, tidy

Names = str | Sequence[Any]
MOST_COMMAS_IN_A_NAME = 4
RUNS = TableSchema(
    "a table of runs",
    dict.fromkeys(ACOUSTIC, "db"),
    (),
    "run_heading",
    ("factor", "response", "repeat"),
)


def spells(name: str, title: str) -> bool:
    """Whether a name is the title in some spelling, with or without its unit."""
    bare = re.sub(r"[(\[][^()\[\]]*[)\]]$", "", title)
    return bool(letters(name)) and letters(name) in (letters(title), letters(bare))


def find_column(table: Table, name: str) -> TableColumn:
    """By its title, then by its title in any spelling, then by its meaning."""
    meaning = read_heading(name).name
    for matches in (
        [c for c in table.columns if c.title == name.strip()],
        [c for c in table.columns if letters(name) and letters(c.title) == letters(name)],
        [c for c in table.columns if spells(name, c.title)],
        [c for c in table.columns if meaning and c.heading.name == meaning],
    ):
        if len(matches) > 1:
            raise InputError(
                f"{table.name}: two columns are called {quoted(name)}. Rename one.",
                Say.AMBIGUOUS,
                name,
            )
        if matches:
            return matches[0]
    with about(place=table.name):
        raise unknown("column", name, [column.title for column in table.columns])


def split_names(names: Names, is_one_name: Callable[[str], bool] = names_a_rating) -> list[str]:
    """A text is split at its commas, but not inside quotation marks or a name that is known.

    >>> split_names('Rw,Ln,w,"gap, mm"')
    ['Rw', 'Ln,w', 'gap, mm']
    """
    if not isinstance(names, str):
        return [text for name in names or () if (text := str(name).strip())]
    row = next(csv.reader([" ".join(names.splitlines())[:100_000]], skipinitialspace=True))
    pieces, found = [piece.strip() for piece in row if piece.strip()], []
    while pieces:
        lengths = range(min(len(pieces), MOST_COMMAS_IN_A_NAME + 1), 1, -1)
        length = next((n for n in lengths if is_one_name(",".join(pieces[:n]))), 1)
        found.append(",".join(pieces[:length]))
        del pieces[:length]
    return found


def names_in(table: Table, names: Names) -> list[str]:
    """Names as they were typed, but one with a comma as its column is titled."""
    titles = [column.title for column in table.columns if "," in column.title]

    def title_of(name: str) -> str | None:
        return next((title for title in titles if "," in name and spells(name, title)), None)

    def is_one_name(name: str) -> bool:
        first = name.partition(",")[0]
        stands_alone = any(spells(first, column.title) for column in table.columns)
        return bool(title_of(name)) or (names_a_rating(name) and not stands_alone)

    return [title_of(name) or name for name in split_names(names, is_one_name)]


def possible_titles(*lists: Names) -> list[str]:
    """All that the names may turn out to be, which helps in finding the header."""
    found = []
    for pieces in (split_names(names, lambda name: False) for names in lists):
        for length in range(1, MOST_COMMAS_IN_A_NAME + 2):
            found += [",".join(pieces[start : start + length]) for start in range(len(pieces))]
    return found


_COUNTING, _REMARKS = "as numbering the runs", "as labels or remarks"
_ARRAYS_OWN = "as having no factor on it, and so part of the error"


class NamedColumns(NamedTuple):
    """The columns that the user has given a part."""

    factors: Names = ()
    responses: Names = ()
    repeats: Names = ()
    pool: Names = ()


def _listed(columns: Sequence[Contents]) -> str:
    return some_of([quoted(c.title) if c.title else "one with no heading" for c in columns])


class Roles:
    """The factors and the responses among a table's columns.

    A response is a list of columns: one, or its repeats.
    """

    def __init__(self, table: Table, named: NamedColumns, wants_repeats: bool = False) -> None:
        self._table, self._wants_repeats = table, wants_repeats
        self._all = [Contents(table, column) for column in table.columns]
        self._free = list(self._all)
        self._left_out: dict[str, list[Contents]] = defaultdict(list)
        self.factors: dict[str, Contents] = {}
        self.responses: dict[str, list[Contents]] = {}

        self.interactions: dict[str, DerivedTerm] = {}

        self._take_named(named)
        has_factors, has_responses = bool(self.factors), bool(self.responses)
        self._take_given()
        self._set_aside_bookkeeping()
        if not has_responses:
            self._find_responses(has_factors)
        self._set_aside_summaries()
        if not has_factors:
            self._find_factors()
        self._find_interactions()
        self.pool = self._pooled(named.pool)
        self._leave_out("as not among the factors or responses", lambda column: True)
        table.notes += [
            Note(
                f"Left out {reason}: {_listed(columns)}.",
                Say.UNUSED,
                columns=[column.title for column in columns],
            )
            for reason, columns in self._left_out.items()
        ]

    def _find(self, name: str) -> Contents:
        column = find_column(self._table, name)
        return next(contents for contents in self._all if contents.column is column)

    def _take(self, column: Contents) -> Contents:
        if column not in self._free:
            raise InputError(
                f"the column {quoted(column.title)} is named twice among the factors, responses and"
                " repeats. Name it once.",
                Say.CONFLICT,
                column.title,
            )
        self._free.remove(column)
        return column

    def _leave_out(self, reason: str, applies: Callable[[Contents], bool]) -> None:
        for column in [column for column in self._free if applies(column)]:
            self._left_out[reason].append(self._take(column))

    def _check_new(self, name: str, names: Collection[str]) -> None:
        if name in names:
            raise InputError(
                f"{self._table.name}: two columns are called {quoted(name)}. Rename one.",
                Say.AMBIGUOUS,
                name,
            )

    def _add_response(self, name: str, columns: Sequence[Contents], is_guess: bool = False) -> None:
        self._check_new(name, self.responses)
        self.responses[name] = [self._take(column) for column in columns]
        if len(columns) > 1:
            text = (
                f"{_listed(columns)} are taken as repeats of {name}, which understate the error"
                " unless each is a specimen of its own."
            )
            if is_guess:
                text += f" To keep them apart, give them as {option('responses')}."
            self._table.notes.append(Note(text, Say.READ_AS, "repeats"))

    def _add_repeats(self, repeats: Sequence[Contents]) -> None:
        stems = [stem for stem, alike in numbered_alike(repeats) if len(alike) == len(repeats)]
        self._add_response(stems[0] if stems else UNNAMED, repeats)

    def _suggest_repeats(self, columns: Sequence[Contents]) -> None:
        self._table.notes.append(
            Note(
                f"If {_listed(columns)} are repeats of one response, give them as"
                f" {option('repeats')}.",
                Say.ADVICE,
                "repeats",
            )
        )

    def _is_arrays_own(self, column: Contents) -> bool:
        is_titled_so = names_an_empty_column(column.title, [c.title for c in self._all])
        return is_titled_so and column.holds_codes

    def _take_named(self, named: NamedColumns) -> None:
        for name in names_in(self._table, named.factors):
            self.factors[name] = self._take(self._find(name))
        if repeats := [self._find(name) for name in names_in(self._table, named.repeats)]:
            if len(repeats) < 2:
                raise InputError(
                    f"{option('repeats')} needs two or more columns, like y1,y2,y3.",
                    Say.IMPOSSIBLE,
                    "repeats",
                )
            self._add_repeats(repeats)
        sets, singles = dict(numbered_alike(self._free)), []
        for name in names_in(self._table, named.responses):
            stem = next((stem for stem in sets if spells(name, stem)), None)
            if stem and sum(spells(name, column.title) for column in self._all) != 1:
                self._add_response(stem, sets[stem])
            else:
                singles.append(self._find(name))
        for stem, alike in numbered_alike(singles):
            if self._wants_repeats and agree(stem, alike):
                self._add_response(stem, alike)
                singles = [column for column in singles if column not in alike]
            elif agree(stem, alike):
                self._suggest_repeats(alike)
        for column in singles:
            self._add_response(column.name, [column])

    def _given(self, role: str) -> list[Contents]:
        given = [tidy(title) for title, own in self._table.given_roles.items() if own == role]
        return [column for column in self._all if tidy(column.title) in given]

    def _take_given(self) -> None:
        """The columns that the option `column` settles. A lone `repeat` numbers the repeats."""
        for column in self._given("factor"):
            if column not in self.factors.values():
                self.factors[column.title] = self._take(column)
        for column in self._given("response"):
            if [column] not in self.responses.values():
                self._add_response(column.name, [column])
        if len(repeats := self._given("repeat")) > 1:
            self._add_repeats(repeats)
        self._leave_out(_COUNTING, lambda column: column in repeats)

    def _set_aside_bookkeeping(self) -> None:
        self._leave_out(_COUNTING, lambda column: column.numbers_the_runs)
        self._leave_out(_REMARKS, lambda column: column.holds_remarks)
        self._leave_out(_ARRAYS_OWN, self._is_arrays_own)

    def _set_aside_summaries(self) -> None:
        repeated = [columns for columns in self.responses.values() if len(columns) > 1]
        self._leave_out(
            "as worked out from the repeats",
            lambda column: column.is_numeric and any(summarises(column, of) for of in repeated),
        )

    def _find_responses(self, has_factors: bool) -> None:
        """The bands and ratings, or else whatever varies as a measurement does."""
        numeric = [c for c in self._free if c.is_numeric or is_acoustic(c.name)]
        measured = [column for column in numeric if column.is_measured]
        if has_factors and not (measured or self.responses):
            measured = numeric
        found = {
            name: alike
            for name, alike in numbered_alike(
                [c for c in numeric if c in measured or not c.is_planned]
            )
            if (is_acoustic(name) or set(alike) & set(measured)) and agree(name, alike)
        }
        grouped = [column for alike in found.values() for column in alike]
        singles = [
            (column.name, [column])
            for column in measured
            if column not in grouped and not any(summarises(column, of) for of in found.values())
        ]
        candidates = sorted([*found.items(), *singles], key=lambda r: self._all.index(r[1][0]))
        acoustic = [candidate for candidate in candidates if is_acoustic(candidate[0])]
        acoustic.sort(key=lambda r: ACOUSTIC.index(r[0]) if r[0] in BAND_COLUMNS else len(ACOUSTIC))
        lone = [] if acoustic or found else [columns[0] for _, columns in singles]
        if (
            len(lone) > 1
            and not any(c.is_mostly_blank for c in lone)
            and agree("", lone, CLOSE_SCATTER)
        ):
            if self._wants_repeats:
                candidates = [(UNNAMED, lone)]
            else:
                self._suggest_repeats(lone)
        for name, columns in acoustic or candidates:
            self._add_response(name, columns, is_guess=not self._wants_repeats)
        for name, alike in numbered_alike([c[0] for c in self.responses.values() if len(c) == 1]):
            self._table.notes.append(
                Note(
                    f"{_listed(alike)} differ too much to be taken as repeats of {name}. If they"
                    f" are, give them as {option('repeats')}.",
                    Say.READ_AS,
                    "repeats",
                )
            )
        if not self.responses:
            raise InputError(
                f"{self._table.name}: cannot tell which column holds the results. Name it with"
                f" {option('responses')}, and the factors with {option('factors', 'a,b,c')}.",
                Say.MISSING,
                "responses",
            )

    def _find_factors(self) -> None:
        self._leave_out("as mostly empty", lambda column: column.is_mostly_blank)
        self._leave_out("as the same in every run", lambda column: column.is_constant)
        self._leave_out("as a result not asked for", lambda column: is_acoustic(column.name))
        if any(not column.is_measured for column in self._free):
            self._leave_out("as having too many values for a factor", lambda c: c.is_measured)
        self._leave_out(_COUNTING, lambda column: column.names_the_runs(self._free))
        for column in list(self._free):
            name = column.title or f"column {self._all.index(column) + 1}"
            if name in self.factors and crossed_in(name, self.factors):  # its second column
                name += f" ({sum(c.title == name for c in self.factors.values()) + 1})"
            self._check_new(name, self.factors)
            self.factors[name] = self._take(column)
            if column.is_titled_as_bookkeeping:
                text = (
                    f"{quoted(name)} is kept as a factor, because its values are set as a factor's"
                    f" are. If it is not one, add {option('column', f'{name}=ignore')}."
                )
                self._table.notes.append(Note(text, Say.READ_AS, name))
        self.factors = dict(sorted(self.factors.items(), key=lambda f: self._all.index(f[1])))
        if not self.factors:
            raise InputError(
                f"{self._table.name}: has no factor column. Add one, or name it with"
                f" {option('factors')}.",
                Say.MISSING,
                "factors",
            )
        self._table.notes.append(
            Note(
                f"These columns are taken as the factors: {', '.join(self.factors)}.",
                Say.READ_AS,
                "factors",
            )
        )

    def _find_interactions(self) -> None:
        """A column is one if its title names other factors, and its levels follow from theirs."""
        columns = defaultdict(list)
        for name, column in self.factors.items():
            others = [key for key, other in self.factors.items() if other.title != column.title]
            if column in self._given("factor") or not (crossed := crossed_in(column.title, others)):
                continue
            if follows_from(column.levels, [self.factors[other].levels for other in crossed]):
                columns[tuple(sorted(crossed, key=others.index))].append(name)
            else:
                text = (
                    f"{quoted(name)} is titled as an interaction, but its levels do not follow from"
                    f" those of {' and '.join(crossed)}, so it is kept as a factor. Check them."
                )
                self._table.notes.append(Note(text, Say.DOUBTFUL, name))
        for parents, own in columns.items():
            self.interactions["×".join(parents) if own[1:] else own[0]] = DerivedTerm(parents, own)
            text = (
                f"The interaction of {' and '.join(parents)} is in {', '.join(map(quoted, own))}."
                " Their best levels are chosen together, from the means of their combinations."
            )
            self._table.notes.append(Note(text, Say.READ_AS, "factors"))

    def _pooled(self, names: Names) -> list[str]:
        """An array's empty column is no factor once it is pooled, and so has no best level."""
        pool = []
        for name in names_in(self._table, names):
            terms = self.interactions.items()
            if own := [t for t, term in terms if any(spells(name, c) for c in (t, *term.columns))]:
                pool += own[:1] if own[0] not in pool else []
                continue
            try:
                column = self._find(name)
            except InputError:
                raise unknown("factor to pool", name, self.factors, "pool") from None
            factor = next((key for key, c in self.factors.items() if c is column), None)
            if factor is None and not self._is_arrays_own(column):
                raise unknown("factor to pool", name, self.factors, "pool")
            if factor is not None and self._is_arrays_own(column) and len(self.factors) > 1:
                self._left_out[_ARRAYS_OWN].append(self.factors.pop(factor))
            elif factor is not None and factor not in pool:
                pool.append(factor)
        self._table.notes += [
            Note(
                f"If {name} is a column of the array with no factor on it, add"
                f" {option('pool', name)}.",
                Say.ADVICE,
                "pool",
            )
            for name, column in self.factors.items()
            if name not in pool and self._is_arrays_own(column)
        ]
        return pool
