"""A search from question to leading walls, in one process or several."""

import contextlib
import multiprocessing
import signal
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any, NamedTuple

import optuna

from optiwall.compat import search_format1
from optiwall.models.method import Method
from optiwall.models.registry import candidates
from optiwall.search.brief import Brief
from optiwall.search.generations import Generation, Superseded, find_generation
from optiwall.search.leaders import Leaders
from optiwall.search.plans import Cover, Plan, Sample
from optiwall.search.question import Question, digest
from optiwall.search.space import Space
from optiwall.search.study import SearchStudy
from optiwall.search.sweep import Sweeper
from optiwall.text.errors import InputError

LARGEST_GRID_TO_COVER = 200_000_000  # with continuous columns; a larger grid is sampled
USUAL_TRIALS = 200
Progress = Callable[[int, int], None]


class Outcome(NamedTuple):
    space: Space
    methods: Sequence[Method]
    usable_walls: int
    leaders: Leaders
    covered: bool
    sampled: bool
    interrupted: bool
    trials: int
    superseded: Superseded | None


@contextlib.contextmanager
def _quiet_optuna() -> Iterator[None]:
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(before)


@dataclass(frozen=True)
class Job:
    """All that a worker needs. It can be pickled, and so sent to another process."""

    brief: Brief
    open_storage: Callable[[], Any] | None = None
    study_name: str = "optiwall"
    asked: Mapping[str, Any] = field(default_factory=dict)  # see Question

    def _plan(self) -> tuple[Space, Plan]:
        trials = self.brief.spec.trials
        space = self.brief.space()
        self.brief.check(space)
        if space.steps and (trials or space.size > LARGEST_GRID_TO_COVER):
            space = self.brief.space(keep_mirrors=True)
            return space, Sample(Sweeper(self.brief, space), trials or USUAL_TRIALS)
        return space, Cover(Sweeper(self.brief, space))

    def _generation(self, storage: Any) -> Generation:
        meant = {
            "study": asdict(self.brief.spec),
            "catalogue": asdict(self.brief.catalogue) | {"notes": None},  # they may hold a path
            "market": asdict(self.brief.market),
            "rooms": self.brief.rooms and asdict(self.brief.rooms),
            "code": self.brief.code and self.brief.least_predictions,
            "model": [
                [type(m).__name__, m.parameters(), m.accuracy and asdict(m.accuracy)]
                for m in candidates(self.brief.method)
            ],
        }
        question = Question(
            {part: self.asked.get(part) for part in meant},
            {part: digest(value) for part, value in meant.items()},
        )
        since_format_1 = partial(
            search_format1.changed_by_user,
            question=question,
            catalogue=self.brief.catalogue,
            method=self.brief.method,
        )
        return find_generation(storage, self.study_name, question, since_format_1)

    def _join(self) -> tuple[Space, SearchStudy, Superseded | None]:
        space, plan = self._plan()
        storage = self.open_storage() if self.open_storage else None
        generation = self._generation(storage) if storage else None
        study = SearchStudy(plan, space, storage, generation)
        return space, study, generation.superseded if generation else None

    def _help(self) -> None:
        """The life of a further worker. Its parent handles Ctrl-C and reports any failure."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        parent = multiprocessing.parent_process()

        def stop_if_orphaned(done: int, total: int) -> None:
            if parent and not parent.is_alive():
                raise SystemExit

        # The parent runs whatever is left undone, and a traceback could show a password.
        with _quiet_optuna(), contextlib.suppress(Exception):
            self._join()[1].work(stop_if_orphaned)

    def run(self, workers: int = 1, progress: Progress = lambda done, total: None) -> Outcome:
        """Ctrl-C ends the search early, with what the finished trials have found."""
        interrupted = False
        with _quiet_optuna():
            space, study, superseded = self._join()
            spawn = multiprocessing.get_context("spawn")
            helpers = [spawn.Process(target=self._help, daemon=True) for _ in range(workers - 1)]
            try:
                for helper in helpers:
                    helper.start()
                study.work(progress)
            except KeyboardInterrupt:
                interrupted = True
            finally:
                for helper in filter(lambda helper: helper.pid, helpers):
                    helper.join(0 if interrupted else 3)
                    helper.terminate()
                    helper.join()
            leaders, covered = study.leaders()
        usable = self.brief.usable
        count = sum(map(usable.count, space.blocks))
        if not count:
            raise InputError(f"no wall of this study can be searched. {self.brief.why_none(space)}")
        sampled = not study.plan.covers_the_space
        return Outcome(
            space,
            usable.methods,
            count,
            leaders,
            covered,
            sampled,
            interrupted,
            len(study.done),
            superseded,
        )
