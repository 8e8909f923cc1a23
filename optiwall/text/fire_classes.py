"""A fire class as people write it, in minutes."""

import re

from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import NUMBER, is_missing, plain_number

SHORTEST_MINUTES, LONGEST_MINUTES = 15, 360
_NONE = re.compile(
    r"(?:ei ?|f ?)?0(?:[.,]0+)?(?: ?(?:h|hrs?|hours?|min))?|no|nil|n/?r|(?:un|non-?|not )rated"
    r"|keine?|ohne|(?:fr[lr] ?)?[-–]/[-–]/[-–]"
)
_THREE_FIGURES = re.compile(r"(?:fr[lr] ?)?([-–]|\d+) ?/ ?(\d+) ?/ ?(\d+)")
_CLASS = re.compile(r"(rei|ei|re|ew|r|e|f)[ -]?(\d+)(?:-a?b?)?")
_TIME = re.compile(rf"({NUMBER})[ -]?(?:(h|hrs?|hours?|std)|min|mins|minutes?)?\.?")


def _for_loads(given: object) -> InputError:
    return InputError(
        f"{quoted(given)} is for a wall that carries a load, which the fire screen does not cover."
        " Give the minutes alone to screen the boards, and have the structure checked.",
        Say.NOT_MODELLED,
    )


def parse_fire_class(given: object, is_listed: bool = False) -> int:
    """The minutes of insulation that a class asks for; 0 for none.

    A class that `is_listed` for a system may be for loads too, and gives its lesser figure.

    >>> [parse_fire_class(text) for text in ("EI 60", "F90", "1 h", "-/120/120", "none")]
    [60, 90, 60, 120, 0]
    """
    text = f"{given:g}" if type(given) is float else str(given).strip().casefold()
    if is_missing(text) or _NONE.fullmatch(text):
        return 0
    minutes = 0.0
    if found := _THREE_FIGURES.fullmatch(text):
        if found[1].isdecimal() and not is_listed:
            raise _for_loads(given)
        minutes = (min if is_listed else max)(int(found[2]), int(found[3]))
    elif found := _CLASS.fullmatch(text):
        if found[1].startswith("r") and not is_listed:
            raise _for_loads(given)
        minutes = int(found[2]) * (found[1] in ("rei", "ei", "f"))  # the rest need no insulation
    elif found := _TIME.fullmatch(text):
        minutes = plain_number(found[1]) * (60 if found[2] else 1)
    if not SHORTEST_MINUTES <= minutes <= LONGEST_MINUTES:
        raise InputError(
            f"{quoted(given)} is not a fire class that can be screened. Give one such as 60,"
            " 'EI 60', F60, '1 h' or -/60/60; or none.",
            Say.IMPOSSIBLE,
        )
    return round(minutes)
