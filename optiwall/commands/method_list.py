"""What `methods` returns."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from optiwall.models.method import Method
from optiwall.results import Result, internal, json_value


@dataclass(frozen=True, repr=False)
class MethodList(Result, report="methods"):
    """What each method covers, and its error on measured walls."""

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
