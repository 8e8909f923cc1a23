"""One line of the conformance table."""

from typing import NamedTuple

from tools.reference import ROOT

STUDIES = ROOT / "studies"


class Row(NamedTuple):
    """`computed` must lie from `low` to `high`. A `reason` explains a departure from `printed`."""

    what: str
    printed: float | str
    computed: float
    low: float
    high: float
    reason: str = ""

    @property
    def holds(self) -> bool:
        return self.low - 1e-9 <= self.computed <= self.high + 1e-9


def agrees(what: str, printed: float, computed: float, tolerance: float) -> Row:
    return Row(what, printed, computed, printed - tolerance, printed + tolerance)


def departs(
    what: str, printed: float, computed: float, right: float, tolerance: float, reason: str
) -> Row:
    """`right` is the value worked out apart from the code, which replaces the printed one."""
    return Row(what, printed, computed, right - tolerance, right + tolerance, reason)
