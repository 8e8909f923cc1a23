"""One line of results/benchmarks.md."""

from typing import NamedTuple


class Line(NamedTuple):
    work: str
    measured: str
    target: str
    met: bool
