"""What every result can do to show itself. The reports are loaded only when one is asked for."""

import importlib
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _notebook() -> Any:
    return importlib.import_module("optiwall.reports.notebook")


class Shown:
    """A dataclass that inherits from this says `repr=False`."""

    def __repr__(self) -> str:
        return _notebook().short_text(self)

    def _repr_html_(self) -> str:
        return _notebook().html(self)

    def plot(self, name: str | None = None) -> "Figure":
        """The main figure of the result's report, or the one with this name."""
        return _notebook().plot(self, name)

    def report(self, folder: str | os.PathLike[str]) -> Path:
        """Write what `--out` does: the page, its tables and its figures. Gives the page's path."""
        return _notebook().write(self, Path(folder))
