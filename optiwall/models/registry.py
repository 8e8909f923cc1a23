"""The methods by name, and which of them a wall gets when none is asked for."""

import json
from collections.abc import Sequence
from functools import cache
from importlib import resources

import numpy as np

from optiwall.arrays import Indices
from optiwall.errors import unknown
from optiwall.models.frame.constants import FrameConstants
from optiwall.models.frame.model import Frame
from optiwall.models.masonry.iso12354 import Iso12354
from optiwall.models.method import Accuracy, Method
from optiwall.models.papers.c125 import C125
from optiwall.models.papers.erofeev import Erofeev
from optiwall.models.papers.liu import Liu
from optiwall.models.papers.zakharov import Zakharov
from optiwall.walls.batch import WallBatch, any_flag

NO_METHOD = -1


@cache
def builtin_methods() -> tuple[Method, ...]:
    """In order of preference: by measured error, then by how well each is checked."""
    fitted = json.loads((resources.files("optiwall.models") / "fitted.json").read_text("utf-8"))
    accuracy = {name: Accuracy(**figures) for name, figures in fitted["accuracy"].items()}
    return (
        Frame(FrameConstants(**fitted["frame_constants"]), accuracy.get("frame")),
        Erofeev(accuracy.get("erofeev")),
        Iso12354(),
        C125(),
        Zakharov(),
        Liu(accuracy=accuracy.get("liu")),
    )


def method_named(name: str) -> Method:
    for method in builtin_methods():
        if method.name == name.strip().casefold():
            return method
    raise unknown("method", name, (method.name for method in builtin_methods()))


def candidates(method: Method | None) -> tuple[Method, ...]:
    """The method asked for, or else all that can be a default."""
    return (method,) if method else tuple(m for m in builtin_methods() if m.can_be_default)


def assign(walls: WallBatch, methods: Sequence[Method]) -> Indices:
    """For each wall the position of the first method that applies, or NO_METHOD.

    A method that would ignore one of the wall's columns gives way to a later one that reads it.
    """
    chosen = np.full(len(walls), NO_METHOD)
    for strict in (True, False):
        for position, method in enumerate(methods):
            if (open_rows := chosen == NO_METHOD).any():
                open_rows &= method.applies(walls) & ~walls.is_lined
                if strict:
                    open_rows &= ~any_flag(method.unread(walls), len(walls))
                chosen[open_rows] = position
    return chosen


def refusal(walls: WallBatch, wall: int, method: Method) -> str:
    """Why a method cannot describe a wall; empty if it can."""
    if walls.is_lined[wall]:
        return "it does not model linings"
    return next((flag.text for flag in method.refusals(walls.take([wall])) if flag.rows[0]), "")


def explain_refusal(walls: WallBatch, wall: int, methods: Sequence[Method]) -> str:
    """The message for a wall that none of `methods` can describe."""
    others = [m.name for m in builtin_methods() if not refusal(walls, wall, m)]
    remedy = f"Use the method {' or '.join(others)}." if others else "See 'optiwall methods'."
    if len(methods) == 1:
        reason = refusal(walls, wall, methods[0])
        return f"{methods[0].name} cannot describe this wall: {reason}. {remedy}"
    reasons = "; ".join(f"{method.name}: {refusal(walls, wall, method)}" for method in methods)
    return f"no default method describes this wall ({reasons}). {remedy}"
