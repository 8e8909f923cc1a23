"""The table of ratings, and their names in a laboratory and in a building.

A rating is either a contour pushed up against the spectrum, or an energy sum under a source
spectrum. Rw and its terms follow ISO 717-1, STC ASTM E413 and OITC ASTM E1332.
"""

import math
import re
from dataclasses import dataclass

from optiwall.text.errors import InputError, quoted, unknown
from optiwall.text.notes import Say


@dataclass(frozen=True)
class Contour:
    """A reference curve, relative to its value at 500 Hz, and the rules for fitting it."""

    first_band: int
    shape: tuple[float, ...]
    total_shortfall: float
    steps_a_decibel: float
    largest_shortfall: float = math.inf


@dataclass(frozen=True)
class Source:
    """A source spectrum in dB, normalised so that its energy sums to about 0 dB."""

    first_band: int
    levels: tuple[float, ...]
    takes_tenths: bool = True  # whether a spectrum is first rounded to 0.1 dB


# fmt: off
RW_CONTOUR = Contour(100, (-19, -16, -13, -10, -7, -4, -1, 0, 1, 2, 3, 4, 4, 4, 4, 4), 32, 10)
RW_OCTAVE_CONTOUR = Contour(125, (-16, -7, 0, 3, 4), 10, 10)
STC_CONTOUR = Contour(125, (-16, -13, -10, -7, -4, -1, 0, 1, 2, 3, 4, 4, 4, 4, 4, 4), 32, 1, 8)

_PINK = (-40, -36, -33, -29, -26, -23, -21, -19, -17, -15, -13, -12, -11, -10, -9, -9, -9, -9, -9)
_PINK_TO_5000 = (*(level - 1 for level in _PINK), -10, -10)
_TRAFFIC = (-25, -23, -21, -20, -20, -18, -16, -15, -14, -13, -12, -11, -9, -8, -9, -10, -11, -13,
            -15, -16, -18)
_OUTDOOR = (103, 102, 101, 98, 97, 95, 94, 93, 93, 91, 90, 89, 89, 88, 88, 87, 85, 84)
_A_WEIGHTING = (-22.5, -19.1, -16.1, -13.4, -10.9, -8.6, -6.6, -4.8, -3.2, -1.9, -0.8, 0, 0.6, 1.0,
                1.2, 1.3, 1.2, 1.0)
# fmt: on

OITC_SOURCE = Source(
    80, tuple(o + a - 100.13 for o, a in zip(_OUTDOOR, _A_WEIGHTING, strict=True)), False
)


@dataclass(frozen=True)
class Rating:
    """A single number for a spectrum. One named as in "Rw+C" has a column for its term alone."""

    name: str
    in_thirds: Contour | Source
    in_octaves: Contour | Source | None = None
    is_main: bool = True  # else it is among the further ratings of a report
    is_american: bool = False
    term_sd_db: float = 2.5  # assumed: the error of its difference from Rw, before any wall is seen
    has_field_forms: bool = False  # R′w and DnT,w can be predicted with the same term

    @property
    def column(self) -> str:
        return self.name.rpartition("+")[2]


def _extended(term: str, in_thirds: Source, in_octaves: Source) -> Rating:
    term_sd_db = (2.5 if "tr" in term else 1.0) + (2.0 if in_thirds.first_band < 100 else 0.0)
    return Rating(f"Rw+{term}", in_thirds, in_octaves, is_main=False, term_sd_db=term_sd_db)


# The 63 Hz and 4 kHz octaves, and C up to 5000 Hz, are the thirds above summed and rounded.
_TABLE = (
    Rating("Rw", RW_CONTOUR, RW_OCTAVE_CONTOUR, has_field_forms=True, term_sd_db=0.0),
    Rating(
        "Rw+C",
        Source(100, _PINK[3:]),
        Source(125, (-21, -14, -8, -5, -4)),
        has_field_forms=True,
        term_sd_db=1.0,
    ),
    Rating(
        "Rw+Ctr",
        Source(100, _TRAFFIC[3:19]),
        Source(125, (-14, -10, -7, -4, -6)),
        has_field_forms=True,
    ),
    _extended("C50_3150", Source(50, _PINK), Source(63, (-31, -21, -14, -8, -5, -4))),
    _extended("Ctr50_3150", Source(50, _TRAFFIC[:19]), Source(63, (-18, -14, -10, -7, -4, -6))),
    _extended("C50_5000", Source(50, _PINK_TO_5000), Source(63, (-32, -22, -15, -9, -6, -5, -5))),
    _extended("Ctr50_5000", Source(50, _TRAFFIC), Source(63, (-18, -14, -10, -7, -4, -6, -11))),
    _extended("C100_5000", Source(100, _PINK_TO_5000[3:]), Source(125, (-22, -15, -9, -6, -5, -5))),
    _extended("Ctr100_5000", Source(100, _TRAFFIC[3:]), Source(125, (-14, -10, -7, -4, -6, -11))),
    Rating("STC", STC_CONTOUR, is_american=True, term_sd_db=0.0),
    Rating("OITC", OITC_SOURCE, is_american=True),
)
RATINGS = {rating.name: rating for rating in _TABLE}
RATING_NAMES = tuple(RATINGS)
MAIN_RATINGS = tuple(rating.name for rating in _TABLE if rating.is_main)
MAIN_COLUMNS = tuple(rating.column for rating in _TABLE if rating.is_main)
FURTHER_COLUMNS = tuple(rating.column for rating in _TABLE if not rating.is_main)
RATING_COLUMNS = (*MAIN_COLUMNS, *FURTHER_COLUMNS)
AMERICAN_RATINGS = tuple(rating.name for rating in _TABLE if rating.is_american)
FIELD_TERMS = tuple(rating.name.removeprefix("Rw") for rating in _TABLE if rating.has_field_forms)
FIELD_RATINGS = tuple(f"{index}{term}" for index in ("R'w", "DnT,w") for term in FIELD_TERMS)

_PRIME = re.compile("['′’‘`´ʹʼ]|prime")
_OTHER_FIELD_RATINGS = re.compile("dn|dw|astc|fstc|n?nic")


def _letters(text: str) -> tuple[bool, str]:
    text, primes = _PRIME.subn("", text.casefold())
    return primes > 0, "".join(filter(str.isalnum, text))


def rating_name(text: str) -> str:
    """One of RATING_NAMES or FIELD_RATINGS, from the way that people type it.

    >>> rating_name("R′w + Ctr"), rating_name("dntw"), rating_name("rw + Ctr,50-3150")
    ("R'w+Ctr", 'DnT,w', 'Rw+Ctr50_3150')
    """
    is_primed, letters = _letters(text)
    for name in (*RATING_NAMES, *FIELD_RATINGS):
        if _letters(name) == (is_primed, letters):
            return name
    if is_primed or _OTHER_FIELD_RATINGS.match(letters):
        raise InputError(
            f"{quoted(text)} is a rating in a building that optiwall does not predict. Use one of:"
            f" {'; '.join(FIELD_RATINGS)}.",
            Say.NOT_MODELLED,
        )
    raise unknown("rating", text, RATING_NAMES)


def term_of(name: str) -> str:
    """The adaptation term of a rating's name, as one of FIELD_TERMS."""
    return "".join(name.partition("+")[1:])


def laboratory_rating(name: str) -> str:
    """The rating of the wall, and of its doors, that a target needs.

    >>> laboratory_rating("DnT,w+Ctr"), laboratory_rating("STC")
    ('Rw+Ctr', 'STC')
    """
    return f"Rw{term_of(name)}" if name in FIELD_RATINGS else name


def as_printed(name: str) -> str:
    return name.replace("'", "′")
