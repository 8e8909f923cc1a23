"""What is believed of a fitted constant before any wall is seen."""

from functools import cache
from typing import NamedTuple, get_type_hints


class Prior(NamedTuple):
    """A constant before any wall is seen: its value, and the SD of its logarithm (`spread`)."""

    value: float
    spread: float
    meaning: str


@cache
def priors_of(constants_type: type) -> dict[str, Prior]:
    """The priors by name, of a NamedTuple whose fields are `Annotated[float, Prior(...)]`."""
    hints = get_type_hints(constants_type, include_extras=True)
    return {name: hint.__metadata__[0] for name, hint in hints.items()}
