"""The roles that a table's columns may have, and the one matcher that gives a heading its role."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from optiwall.acoustics.bands import BANDS
from optiwall.text.quantities import LENGTHS, is_unit_of, plain_unit, unit_named, unit_spellings
from optiwall.text.words import fold, letters, meaning_in

BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*(?:in |en |в )?([^()\[\]]*)[)\]]")
_BAND_NAMED = {f"{prefix}{band}": band for band in BANDS for prefix in ("R", "")}
_UNIT_IN_A_NAME = re.compile(r"_(mm|m|m2|m3|db|kg_m2|kg_m3)$")


class Heading(NamedTuple):
    """`name` is a role of a schema, a band such as R125 or 'l1 125', or '' if it is unknown."""

    name: str = ""
    units: tuple[str, ...] = ()  # every unit that the heading states
    is_synonym: bool = False
    series: str = ""  # what the heading of a band says besides, such as 'l1 pos 2'

    @property
    def band(self) -> int:
        """In Hz, if the column is one of BANDS; or else 0."""
        return _BAND_NAMED.get(self.name.rpartition(" ")[2], 0)


def without_unit(name: str) -> str:
    return _UNIT_IN_A_NAME.sub("", name)


def split_units(title: str) -> tuple[str, tuple[str, ...]]:
    """A title without the brackets at its end, and what they hold."""
    bracketed = BRACKETED.fullmatch(title)
    if not (bracketed and bracketed[1]):
        return title, ()
    return bracketed[1], tuple(filter(None, [plain_unit(bracketed[2])]))


@dataclass(frozen=True, eq=False)
class TableSchema:
    """One kind of table. A role is known by its own name, and by its concept in the lexicon."""

    noun: str  # as in "a table of walls"
    units: Mapping[str, str]  # of each role; empty for a bare number
    texts: tuple[str, ...]  # the roles that hold no number
    lexicon_group: str
    kept: tuple[str, ...] = ()  # roles whose columns keep their titles, as an ANOVA's factors do
    size_of: Mapping[str, str] = field(default_factory=dict)  # a text's size, if not NAME_mm
    # For headings that are more than a name and a unit, such as bands. It is tried second.
    special: Callable[[str, tuple[str, ...]], Heading | None] = lambda title, units: None

    @property
    def roles(self) -> tuple[str, ...]:
        return (*self.texts, *self.units, *self.kept)

    @cached_property
    def _by_stem(self) -> dict[str, str]:
        """A text comes before a number, so a bare "fill" is the material."""
        return {letters(without_unit(name)): name for name in reversed((*self.texts, *self.units))}

    def _named(self, title: str, units: tuple[str, ...]) -> Heading:
        own = self._by_stem.get(letters(title), "")
        name = own or meaning_in(self.lexicon_group, title)
        size = self.size_of.get(name, f"{name}_mm")
        if size in self.units and any(is_unit_of(unit, LENGTHS) for unit in units):
            name = size  # as in "Insulation (mm)"
        if self.units.get(name) == "":  # brackets after a count hold a remark: "channels (0-2)"
            units = tuple(filter(unit_named, units))
        return Heading(name, units, bool(name) and not own)

    def with_unit_at_the_end(self, title: str, units: tuple[str, ...]) -> Heading | None:
        """As in gap_in, gapMm or "gap, mm"."""
        plain = letters(title)
        for unit in sorted(unit_spellings(), key=len, reverse=True) if len(plain) > 3 else ():
            if (ending := letters(unit)) and plain.endswith(ending):
                for stem in (plain.removesuffix(ending), re.sub(f"(?:in|en){ending}$", "", plain)):
                    if (found := self._named(stem, (unit, *units))).name in self.units:
                        return found
        return None

    def match(self, title: str, units: tuple[str, ...] = ()) -> Heading:
        """The role and the units of a heading. `units` holds any that stand under it."""
        stem, stated = split_units(fold(title))
        units = (*units, *stated)
        if (whole := self._named(stem, units)).name:
            return whole
        found = self.special(title, units) or self.with_unit_at_the_end(stem, units)
        return found or Heading("", units)
