"""`codes`: the legal minimums that can be a target."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from optiwall.building.codes import Code
from optiwall.commands.command import command
from optiwall.files.code_file import builtin_codes, codes_named
from optiwall.options.design import CodesOptions
from optiwall.results import Result
from optiwall.text.notes import Note

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class CodeList(Result, report="codes"):
    """Legal minimums.

    Attributes
    ----------
    codes : tuple of Code
        Each has its `key`, its `descriptor` and `value` in dB, and its source.

    Examples
    --------
    >>> codes("usa-dwelling").codes[0].descriptor
    'STC'
    """

    codes: tuple[Code, ...]

    notes: list[Note] = field(default_factory=list)

    def to_dict(self) -> list[dict[str, Any]]:
        return [code.to_dict() for code in self.codes]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.to_dict())


@command(CodesOptions)
def codes(options: CodesOptions) -> CodeList:
    """Every built-in legal minimum; or those of a key, of a country, or of a file of your own.

    Returns
    -------
    CodeList

    Examples
    --------
    >>> codes("germany-dwelling").codes[0].targets
    {"R'w": 53.0}
    """
    return CodeList(builtin_codes() if options.which is None else tuple(codes_named(options.which)))
