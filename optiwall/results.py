"""The base of every result: how it becomes JSON, and how it shows itself.

The reports are loaded only when one is asked for.
"""

import importlib
import math
import os
from dataclasses import MISSING, field, fields, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, cast

import numpy as np


def json_value(value: Any) -> Any:
    """NaN and infinities become None, whole numbers int, and arrays and dataclasses containers."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return int(value) if value.is_integer() and abs(value) < 1e15 else float(f"{value:.12g}")
    if isinstance(value, dict):
        return {str(key): json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_value(item) for item in value]
    if is_dataclass(value):
        return value.to_dict() if hasattr(value, "to_dict") else json_value(public_fields(value))
    return value


def json_column(values: Any) -> list[Any]:
    """`json_value` of each item of an array. Each distinct number is converted once."""
    values = np.asarray(values)
    if values.dtype.kind != "f":
        return values.tolist()
    distinct, places = np.unique(values, return_inverse=True)
    return np.array(json_value(distinct), dtype=object)[places].tolist()


if TYPE_CHECKING:
    from matplotlib.figure import Figure


def internal(default: Any = MISSING) -> Any:
    """A field that optiwall's own reports read. It is no part of the interface or of the JSON."""
    return field(default=default, repr=False, compare=False, metadata={"internal": True})


def public_fields(value: Any) -> dict[str, Any]:
    """The fields of a dataclass by name, but for the internal ones."""
    return {f.name: getattr(value, f.name) for f in fields(value) if not f.metadata.get("internal")}


def _notebook() -> Any:
    return importlib.import_module("optiwall.reports.notebook")


class Result:
    """What a command returns. A subclass is a frozen dataclass with `repr=False`.

    Each has `to_dict`, `to_frame`, `plot` and `report`, and shows itself in a notebook.
    """

    _report_module: ClassVar[str]
    _project = ""  # its name, for the head of a report

    def __init_subclass__(cls, report: str = "") -> None:
        """`report` names the module of `optiwall.reports` that registers the result's report."""
        cls._report_module = report

    def __dir__(self) -> list[str]:
        hidden = {f.name for f in fields(cast(Any, self))} - public_fields(self).keys()
        return [name for name in super().__dir__() if name not in hidden]

    def to_dict(self) -> Any:
        """The result as `--json` prints it.

        Returns
        -------
        dict or list of dict
            Plain values, with None for what is unknown.
        """
        return json_value(public_fields(self))

    def __repr__(self) -> str:
        return _notebook().short_text(self)

    def _repr_html_(self) -> str:
        return _notebook().html(self)

    def plot(self, name: str | None = None) -> "Figure":
        """Draw a figure of the result's report.

        Parameters
        ----------
        name : str, optional
            The figure's name, as `report` names its SVG file. The main figure if not given.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return _notebook().plot(self, name)

    def report(self, folder: str | os.PathLike[str]) -> Path:
        """Write what `--out` does: the page, its tables as CSV and its figures as SVG.

        Parameters
        ----------
        folder : path
            Where to write them. It is made if need be.

        Returns
        -------
        pathlib.Path
            The page.
        """
        return _notebook().write(self, Path(folder))
