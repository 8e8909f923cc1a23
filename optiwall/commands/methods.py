"""`methods`: what each method covers, and its error."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from optiwall.commands.command import command
from optiwall.models.method import Method
from optiwall.models.registry import builtin_methods
from optiwall.options.design import MethodsOptions
from optiwall.results import Result, internal, json_value


@dataclass(frozen=True, repr=False)
class MethodList(Result, report="methods"):
    """The methods. `to_dict` and `to_frame` give each one's cover, range and error in dB.

    Examples
    --------
    >>> "mae" in methods().to_frame()
    True
    """

    methods: tuple[Method, ...] = internal()

    def to_dict(self) -> list[dict[str, Any]]:
        figures = ("n", "mae", "bias", "within_3", "margin_db", "basis")
        return [
            {
                "name": method.name,
                "covers": method.covers,
                "result": method.kind_of_result,
                "can_be_default": method.can_be_default,
                "validated": method.accuracy is not None,
                **{name: json_value(getattr(method.accuracy, name, None)) for name in figures},
                "range": [str(span) for span in method.ranges],
                "source": method.citation,
            }
            for method in self.methods
        ]

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.to_dict())


@command(MethodsOptions)
def methods(options: MethodsOptions) -> MethodList:
    """What each method covers, its validity range, and its error on measured walls.

    Returns
    -------
    MethodList

    Examples
    --------
    >>> methods().to_dict()[0]["name"]
    'frame'
    """
    return MethodList(builtin_methods())
