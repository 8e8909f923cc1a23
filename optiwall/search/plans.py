"""Which trials a search needs.

A plan is a function of the trials finished so far and of nothing else. So any number of workers,
in any order and after any interruption, arrive at the same trials and the same answer.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

from optiwall.arrays import Indices
from optiwall.search.blocks import is_core_column
from optiwall.search.leaders import Candidate, Leaders
from optiwall.search.sweep import Sweeper
from optiwall.walls.framings import FRAMING_NAMES

SMALLEST_PART, MOST_PARTS = 2**19, 100
TRIALS_A_ROUND = 4
SAMPLE_WINDOW, POLISH_WINDOW = 100, 10_000  # points of the continuous grid that a trial sweeps


@dataclass(frozen=True)
class Task:
    """One trial's work. `key` names it in storage."""

    key: str
    params: dict[str, Any]


class Plan(Protocol):
    covers_the_space: bool
    expected: int
    distributions: dict[str, BaseDistribution]

    def pending(self, done: Mapping[str, Leaders]) -> list[Task]: ...

    def run(self, task: Task, known: Leaders) -> Leaders: ...


def record_outcome(trial: optuna.Trial, found: Leaders) -> float:
    """Set the trial's constraint, and give its value: that of its leading passing wall."""
    best = found.best()
    closest = min((candidate.shortfall for candidate in found.slots.values()), default=100.0)
    trial.set_constraint("shortfall_db", best.shortfall if best else closest)
    return best.value if best else math.inf


def merged(results: Mapping[str, Leaders]) -> Leaders:
    leaders = Leaders()
    for result in results.values():
        leaders.merge(result)
    return leaders


def _framing_distribution(sweeper: Sweeper) -> CategoricalDistribution:
    names = dict.fromkeys(FRAMING_NAMES[block.framing] for block in sweeper.space.blocks)
    return CategoricalDistribution(list(names))


class Cover:
    """Every wall of the space, one part a trial. Part 0 is a sample of them all."""

    covers_the_space = True

    def __init__(self, sweeper: Sweeper) -> None:
        self._sweeper = sweeper
        size = max(SMALLEST_PART, -(-sweeper.space.size // MOST_PARTS))
        self._parts: list[tuple[int, int, int]] = [
            (number, start, min(start + size, block.size))
            for number, block in enumerate(sweeper.space.blocks)
            for start in range(0, block.size, size)
        ]
        # The cheap first part of every block goes first, to bound the value of the rest.
        self._parts.sort(key=lambda part: part[1])
        self._parts.insert(0, (0, 0, 0))
        self.expected, blocks = len(self._parts), sweeper.space.blocks
        self._tasks = [
            Task(f"part {part}", {"framing": FRAMING_NAMES[blocks[block].framing], "part": part})
            for part, (block, _, _) in enumerate(self._parts)
        ]
        self.distributions = {
            "framing": _framing_distribution(sweeper),
            "part": IntDistribution(0, self.expected - 1),
        }

    def pending(self, done: Mapping[str, Leaders]) -> list[Task]:
        return [task for task in self._tasks if task.key not in done]

    def run(self, task: Task, known: Leaders) -> Leaders:
        if task.params["part"] == 0:
            return self._sweeper.scout()
        block, start, stop = self._parts[task.params["part"]]
        return self._sweeper.sweep(block, start, stop, known)


class Sample:
    """TPE picks a framing and the continuous values, and the trial sweeps the grid near them.

    Wider sweeps around the leading walls follow, until none of them moves.
    """

    covers_the_space = False

    def __init__(self, sweeper: Sweeper, trials: int) -> None:
        self._sweeper, self._trials, self.expected = sweeper, trials, trials
        self._steps = sweeper.space.steps
        self.distributions: dict[str, BaseDistribution] = {
            "framing": _framing_distribution(sweeper)
        }
        for name in self._steps:
            values = np.concatenate([block.values(name) for block in sweeper.space.blocks])
            values = values[values > 0] if (values > 0).any() else np.nan_to_num(values)
            self.distributions[name] = FloatDistribution(float(values.min()), float(values.max()))
        # Every worker replays the same seeded sampler on the same results, a round at a time.
        sampler = optuna.samplers.TPESampler(seed=sweeper.search.options.seed, constant_liar=True)
        self._adviser = optuna.create_study(sampler=sampler)
        self._round: list[optuna.Trial] = []
        self._asked = 0
        self._settled: dict[str, Leaders] = {}

    def pending(self, done: Mapping[str, Leaders]) -> list[Task]:
        while self._round or self._asked < self._trials:
            tasks = [Task(f"sample {trial.number}", trial.params) for trial in self._round]
            if waiting := [task for task in tasks if task.key not in done]:
                return waiting
            for trial, task in zip(self._round, tasks, strict=True):
                self._adviser.tell(trial, record_outcome(trial, done[task.key]))
                self._settled[task.key] = done[task.key]
            size = min(TRIALS_A_ROUND, self._trials - self._asked)
            self._round = [self._adviser.ask(self.distributions) for _ in range(size)]
            self._asked += size
        while tasks := [task for task in self._polish() if task.key not in self._settled]:
            if waiting := [task for task in tasks if task.key not in done]:
                return waiting
            self._settled |= {task.key: done[task.key] for task in tasks}
        return []

    def _polish(self) -> list[Task]:
        leaders = merged(self._settled)
        passing = [leaders.best(block.framing) for block in self._sweeper.space.blocks]
        front = leaders.front()
        centres = dict.fromkeys(
            filter(
                None,
                [
                    *passing,
                    leaders.safe(),
                    leaders.symmetric(),
                    *front[-12:],
                    None if leaders.best() else leaders.highest(),
                ],
            )
        )
        return [Task(f"polish {c.block}:{c.number}", self._centre(c)) for c in centres]

    def _centre(self, candidate: Candidate) -> dict[str, Any]:
        block = self._sweeper.space.blocks[candidate.block]
        core, pair = divmod(candidate.number, len(block.faces))
        params: dict[str, Any] = {"framing": FRAMING_NAMES[block.framing]}
        for name in self._steps:
            span = self.distributions[name]
            assert isinstance(span, FloatDistribution)
            value = block.values(name)[core if is_core_column(name) else pair]
            params[name] = float(np.clip(np.nan_to_num(value), span.low, span.high))
        return params

    def run(self, task: Task, known: Leaders) -> Leaders:
        window = POLISH_WINDOW if task.key.startswith("polish") else SAMPLE_WINDOW
        reach = max(1, int(window ** (1 / len(self._steps)) / 2))
        found = Leaders()
        for number, block in enumerate(self._sweeper.space.blocks):
            if FRAMING_NAMES[block.framing] == task.params["framing"]:
                found.merge(self._sweep_near(number, task.params, reach))
        return found

    def _sweep_near(self, number: int, centre: Mapping[str, Any], reach: int) -> Leaders:
        block = self._sweeper.space.blocks[number]

        def near(count: int, names: list[str]) -> Indices:
            kept = np.arange(count)
            for name in names:
                distance = np.nan_to_num(np.abs(block.values(name)[kept] - centre[name]))
                # Measured from the nearest value, for a stocked size need not lie on the step.
                kept = kept[distance <= distance.min() + reach * self._steps[name]]
            return kept

        cores = near(len(block.cores), [n for n in self._steps if is_core_column(n)])
        pairs = near(len(block.faces), [n for n in self._steps if not is_core_column(n)])
        return self._sweeper.settle(number, (cores[:, None] * len(block.faces) + pairs).ravel())
