"""The methods by name, and which of them a wall gets when none is asked for."""

import json
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import resources

import numpy as np

from optiwall.arrays import Indices
from optiwall.models.cavity import Cavity
from optiwall.models.fitted import load_fit
from optiwall.models.frame import Frame
from optiwall.models.iso12354 import Iso12354
from optiwall.models.leaf import SingleLeaf
from optiwall.models.lining import Lining
from optiwall.models.method import Accuracy, Method, not_modelled
from optiwall.models.papers.c125 import C125
from optiwall.models.papers.erofeev import Erofeev
from optiwall.models.papers.liu import Liu
from optiwall.models.papers.zakharov import Zakharov
from optiwall.text.errors import unknown
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch, any_flag

NO_METHOD = -1


@cache
def builtin_methods() -> tuple[Method, ...]:
    """In order of preference: by measured error, then by how well each is checked."""
    published = (resources.files("optiwall.models") / "fits" / "published.json").read_text("utf-8")
    accuracy = {name: Accuracy(**figures) for name, figures in json.loads(published).items()}
    leaf = SingleLeaf(load_fit(SingleLeaf))
    return (
        Frame(load_fit(Frame)),
        Erofeev(accuracy.get("erofeev")),
        leaf,
        Cavity(load_fit(Cavity), leaf),
        Lining(load_fit(Lining), leaf),
        Iso12354(accuracy.get("iso12354")),
        C125(accuracy.get("c125")),
        Zakharov(accuracy.get("zakharov")),
        Liu(accuracy=accuracy.get("liu")),
    )


def method_named(name: str) -> Method:
    for method in builtin_methods():
        if method.name == name.strip().casefold():
            return method
    raise unknown("method", name, (method.name for method in builtin_methods()), "method")


def _lined(method: Method, lining: Method | None = None) -> Method:
    """`method` for lined walls. One that has no spectrum to add to stays as it is."""
    lining = lining or method_named("lining")
    assert isinstance(lining, Lining)
    return lining.on(method) if method.has_spectra else method


def _for_bare_walls() -> tuple[Method, ...]:
    return tuple(method for method in builtin_methods() if not method.takes_linings)


def candidates(method: Method | None) -> tuple[Method, ...]:
    """The method asked for, or else all that can be a default; then the same for lined walls."""
    defaults = tuple(each for each in _for_bare_walls() if each.can_be_default)
    if method and method.takes_linings:
        return tuple(_lined(each, method) for each in defaults)
    bare = (method,) if method else defaults
    return (*bare, *(_lined(each) for each in bare if each.has_spectra))


def rivals(walls: WallBatch, wall: int, asked: Method | None = None) -> tuple[Method, ...]:
    """Every built-in method, and `asked`, each in the form that suits a lined or a bare wall."""
    methods = (*_for_bare_walls(), *([asked] if asked else []))
    if walls.is_lined[wall]:
        methods = tuple(m if m.takes_linings else _lined(m) for m in methods)
    return tuple({method.name: method for method in methods}.values())


def assign(walls: WallBatch, methods: Sequence[Method]) -> Indices:
    """For each wall the position of the first method that applies, or NO_METHOD.

    A method that would ignore one of the wall's columns gives way to a later one that reads it.
    """
    chosen = np.full(len(walls), NO_METHOD)
    for strict in (True, False):
        for position, method in enumerate(methods):
            if method.takes_linings and not walls.lined:
                continue
            if (open_rows := chosen == NO_METHOD).any():
                open_rows &= ~any_flag(method.refusals(walls), len(walls))
                if strict:
                    open_rows &= ~any_flag(method.unread(walls), len(walls))
                chosen[open_rows] = position
    return chosen


def by_method(
    walls: WallBatch, methods: Sequence[Method], chosen: Indices
) -> Iterator[tuple[Method, Indices, WallBatch]]:
    """Each method that some walls were given, with their rows and those walls."""
    for position in np.flatnonzero(np.bincount(chosen - NO_METHOD)[1:]).tolist():
        rows = np.flatnonzero(chosen == position)
        yield methods[position], rows, walls if len(rows) == len(walls) else walls.take(rows)


def refusal(walls: WallBatch, wall: int, method: Method) -> Note:
    """Why a method cannot describe a wall; empty if it can."""
    flags = method.refusals(walls.take([wall]))
    return next((flag.note for flag in flags if flag.rows[0]), not_modelled(""))


def explain_refusal(walls: WallBatch, wall: int, methods: Sequence[Method]) -> Note:
    """The message for a wall that none of `methods` can describe."""
    others = [m.name.partition("+")[0] for m in rivals(walls, wall) if not refusal(walls, wall, m)]
    remedy = f"Use the method {' or '.join(others)}." if others else "See 'optiwall methods'."
    methods = [m for m in methods if m.takes_linings == walls.is_lined[wall]] or methods[:1]
    if len(methods) == 1:
        reason = refusal(walls, wall, methods[0])
        text = f"{methods[0].name} cannot describe this wall: {reason}. {remedy}"
        return Note(text, Say.NOT_MODELLED, "method")
    reasons = "; ".join(f"{method.name}: {refusal(walls, wall, method)}" for method in methods)
    return Note(f"no default method describes this wall ({reasons}). {remedy}", Say.NOT_MODELLED)
