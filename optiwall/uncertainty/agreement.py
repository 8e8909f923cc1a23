"""Whether the other methods that apply to a wall tell the same story."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from optiwall.models.method import Method
from optiwall.text.notes import Note, Say
from optiwall.uncertainty.factors import words
from optiwall.uncertainty.indices import NOT_MODELLED, Index
from optiwall.uncertainty.sweeps import Step


class Opinion(NamedTuple):
    """One method's indices, or why it has none, and its gain for each of the study's steps."""

    method: Method
    indices: list[Index] | str
    gains: Sequence[float | None] = ()
    outside: float = 0.0  # the share of its samples outside its validity range


def _strongest(indices: Sequence[Index]) -> Index | None:
    modelled = [index for index in indices if index.status != NOT_MODELLED]
    return max(modelled, key=lambda index: index.weight, default=None)


def _dissent(own: list[Index], steps: Sequence[Step], other: Opinion) -> str:
    """How the other method differs: in what it puts first, or else in the size of a step."""
    assert isinstance(other.indices, list)
    mine, theirs = _strongest(own), _strongest(other.indices)
    if mine and theirs and mine.factor != theirs.factor:
        is_blind = any(i.factor == mine.factor and i.status == NOT_MODELLED for i in other.indices)
        blind = f", and does not model {words(mine.factor)}" if is_blind else ""
        return f"puts {words(theirs.factor)} first{blind}"
    beyond = [
        (max(step.low - gain, gain - step.high), step, gain)
        for step, gain in zip(steps, other.gains, strict=False)
        if gain is not None and step.low is not None and step.high is not None
    ]
    distance, step, gain = max(beyond, key=lambda found: found[0], default=(0, None, 0))
    if step is None or distance <= 0:
        return ""
    return f"gives {gain:+z.1f} dB for the step in {words(step.factor)}, not {step.gain_db:+z.1f}"


def _track_record(own: Method, others: Sequence[Method]) -> str:
    methods = [own, *others]
    errors = {method.name: method.accuracy.mae for method in methods if method.accuracy}
    if not errors:
        return "None of them has a record against measured walls."
    best = min(errors, key=lambda name: errors[name])
    rest = [
        f"{errors[m.name]:.1f} for {m.name}" if m.accuracy else f"no record for {m.name}"
        for m in methods
        if m.name != best
    ]
    return (
        f"{best} has the better record: a mean error of {errors[best]:.1f} dB on measured walls,"
        f" against {_joined(rest)}."
    )


def _joined(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _verdict(names: Sequence[str], dissent: str) -> str:
    ending, who = ("s", "it") if len(names) == 1 else ("", "each")
    verdict = f"disagree{ending}: {who} {dissent}" if dissent else f"agree{ending} on these factors"
    return f"{_joined(names)} {verdict}."


def range_warnings(others: Sequence[Opinion]) -> list[Note]:
    shares = [f"{o.method.name} ({100 * o.outside:.0f} %)" for o in others if o.outside >= 0.005]
    if not shares:
        return []
    text = f"In the comparison, samples lie outside the range of {_joined(shares)}."
    return [Note(text, Say.METHOD)]


def serious_dissent(own: Opinion, steps: Sequence[Step], others: Sequence[Opinion]) -> list[Note]:
    """A warning, if a method with less than twice the error of the study's own disagrees."""
    limit = 2 * own.method.accuracy.mae if own.method.accuracy else math.inf
    assert isinstance(own.indices, list)
    rivals = [
        other
        for other in _able(others)
        if other.method.accuracy
        and other.method.accuracy.mae < limit
        and _dissent(own.indices, steps, other)
    ]
    return (
        [Note(f"The method {agreement(own, steps, rivals)}", Say.DOUBTFUL, "method")]
        if rivals
        else []
    )


def _able(others: Sequence[Opinion]) -> list[Opinion]:
    return [o for o in others if isinstance(o.indices, list) and _strongest(o.indices)]


def agreement(own: Opinion, steps: Sequence[Step], others: Sequence[Opinion]) -> str:
    """Sentences on which of the other methods agree with the study's own, and which do not."""
    assert isinstance(own.indices, list)
    if not (able := _able(others)):
        return (
            f"No other method models these factors for this wall, so none checks {own.method.name}."
        )
    dissents = {other.method: _dissent(own.indices, steps, other) for other in able}
    camps: dict[str, list[str]] = {}
    for method, how in dissents.items():
        camps.setdefault(how, []).append(method.name)
    sentences = [_verdict(camps[how], how) for how in sorted(camps, key=lambda how: not how)]
    if dissenting := [method for method, how in dissents.items() if how]:
        sentences.append(_track_record(own.method, dissenting))
    return " ".join(sentences)
