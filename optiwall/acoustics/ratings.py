"""The names of ratings in a building, and the laboratory rating that each rests on."""

import re

from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say

TERMS = ("", "+C", "+Ctr")
FIELD_RATINGS = tuple(f"{index}{term}" for index in ("R'w", "DnT,w") for term in TERMS)

_PRIME = re.compile("['′’‘`´ʹʼ]|prime")
_OTHER_FIELD_RATINGS = re.compile("dn|dw|astc|fstc|n?nic")


def _letters(text: str) -> tuple[bool, str]:
    text, primes = _PRIME.subn("", text.casefold())
    return primes > 0, "".join(filter(str.isalnum, text))


def field_rating_name(text: str) -> str | None:
    """One of FIELD_RATINGS as people type it, or None for a laboratory rating.

    A field rating that cannot be predicted is refused, lest it be taken for a laboratory one.

    >>> field_rating_name("R′w + Ctr"), field_rating_name("dntw"), field_rating_name("Rw")
    ("R'w+Ctr", 'DnT,w', None)
    """
    is_primed, letters = _letters(text)
    for name in FIELD_RATINGS:
        if _letters(name) == (is_primed, letters):
            return name
    if is_primed or _OTHER_FIELD_RATINGS.match(letters):
        raise InputError(
            f"{quoted(text)} is a rating in a building that optiwall does not predict. Use one of:"
            f" {'; '.join(FIELD_RATINGS)}.",
            Say.NOT_MODELLED,
        )
    return None


def term_of(name: str) -> str:
    """The adaptation term of a rating's name, as one of TERMS."""
    return "".join(name.partition("+")[1:])


def laboratory_rating(name: str) -> str:
    """The rating of the wall, and of its doors, that a target needs.

    >>> laboratory_rating("DnT,w+Ctr"), laboratory_rating("STC")
    ('Rw+Ctr', 'STC')
    """
    return f"Rw{term_of(name)}" if name in FIELD_RATINGS else name


def as_printed(name: str) -> str:
    return name.replace("'", "′")
