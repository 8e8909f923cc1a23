"""Running a plan as an Optuna study, which may be stored, resumed and shared."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution
from optuna.exceptions import UpdateFinishedTrialError
from optuna.trial import FrozenTrial, TrialState

from optiwall.search.blocks import Space
from optiwall.search.leaders import Leaders
from optiwall.search.plans import Plan, Task, record_outcome
from optiwall.search.stored import Generation, changed_question


class _FromTask(optuna.samplers.RandomSampler):
    """Gives a trial the parameters of the task that it has taken on."""

    params: dict[str, Any]

    def sample_independent(
        self, study: optuna.Study, trial: FrozenTrial, name: str, distribution: BaseDistribution
    ) -> Any:
        return self.params[name]


def _suggest(trial: optuna.Trial, name: str, distribution: Any) -> None:
    if isinstance(distribution, CategoricalDistribution):
        trial.suggest_categorical(name, distribution.choices)
    elif isinstance(distribution, FloatDistribution):
        trial.suggest_float(name, distribution.low, distribution.high)
    else:
        trial.suggest_int(name, distribution.low, distribution.high)


class SearchStudy:
    """A worker's view of the study. Only finished trials count, so a broken one leaves no hole."""

    def __init__(
        self, plan: Plan, space: Space, storage: Any, generation: Generation | None
    ) -> None:
        self.plan, self._space, self._sampler = plan, space, _FromTask()
        self.done: dict[str, Leaders] = {}
        self._known = Leaders()
        self.study = optuna.create_study(
            storage=storage,
            study_name=generation and generation.study_name,
            sampler=self._sampler,
            load_if_exists=True,
        )
        self._fingerprint = generation.header["fingerprint"] if generation else ""
        if generation and "optiwall" not in self.study.user_attrs:
            self.study.set_user_attr("optiwall", generation.header)

    def _read(self) -> list[FrozenTrial]:
        """Take in newly finished trials, and give those still running."""
        trials = self.study.get_trials(deepcopy=False)
        for trial in trials:
            key = trial.user_attrs.get("task")
            if trial.state == TrialState.COMPLETE and key and key not in self.done:
                if trial.user_attrs.get("question") != self._fingerprint:
                    # Two different searches took the same new name at the same moment.
                    raise changed_question(self.study.study_name, "question")
                self.done[key] = Leaders.from_json(trial.user_attrs["found"])
                self._known.merge(self.done[key])
        return [trial for trial in trials if trial.state == TrialState.RUNNING]

    def _take_task(self, trial: optuna.Trial) -> Task | None:
        """A task that nobody has, or else one that somebody took and has not finished.

        A dead worker cannot be told from a slow one, and need not be: running a task twice
        gives the same answer.
        """
        running = self._read()
        pending = self.plan.pending(self.done)
        taken = {other.user_attrs.get("task") for other in running}
        choosing = sum(t.number < trial.number and "task" not in t.user_attrs for t in running)
        free = [task for task in pending if task.key not in taken] or pending
        return free[choosing % len(free)] if free else None

    def _run_trial(self) -> None:
        trial = self.study.ask()
        try:
            if task := self._take_task(trial):
                trial.set_user_attr("task", task.key)
                self._sampler.params = task.params
                for name, distribution in self.plan.distributions.items():
                    _suggest(trial, name, distribution)
                found = self.plan.run(task, self._known)
                trial.set_user_attr("found", found.to_json())
                trial.set_user_attr("question", self._fingerprint)
                if best := found.best():
                    wall = self._space.blocks[best.block].walls(np.array([best.number]))
                    trial.set_user_attr("cheapest", wall.row(0))
                    trial.set_user_attr("cost", best.cost)
                self.study.tell(trial, record_outcome(trial, found), skip_if_finished=True)
        except UpdateFinishedTrialError:
            pass  # another worker finished the search and closed this trial

    def work(self, progress: Callable[[int, int], None]) -> None:
        """Run trials until the plan needs no more."""
        while True:
            running = self._read()
            if not self.plan.pending(self.done):
                break
            progress(len(self.done), max(self.plan.expected, len(self.done) + 1))
            self._run_trial()
        for abandoned in running:
            with contextlib.suppress(UpdateFinishedTrialError):
                self.study.tell(abandoned.number, state=TrialState.FAIL, skip_if_finished=True)

    def leaders(self) -> tuple[Leaders, bool]:
        """What the finished trials found, and whether they covered the space."""
        self._read()
        covered = self.plan.covers_the_space and not self.plan.pending(self.done)
        return self._known, covered
