"""A search from question to leading walls, in one process or several."""

import contextlib
import multiprocessing
import signal
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import optuna

from optiwall.errors import InputError
from optiwall.models.anchored import anchored
from optiwall.models.method import Method
from optiwall.models.prediction import Predicted, predict_batch
from optiwall.models.registry import NO_METHOD, assign, candidates, explain_refusal
from optiwall.search import format1
from optiwall.search.blocks import Measure, on_each_core
from optiwall.search.generations import Generation, Superseded, find_generation
from optiwall.search.leaders import Leaders
from optiwall.search.new_walls import new_walls
from optiwall.search.plans import Cover, Plan, Sample
from optiwall.search.question import Question, digest
from optiwall.search.space import Space
from optiwall.search.spec import SearchSpec
from optiwall.search.study import SearchStudy
from optiwall.search.supply import Supply
from optiwall.search.sweep import Sweeper
from optiwall.search.upgrades import existing_wall, upgrades
from optiwall.search.usable import Usable, limit_of
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cost import Costs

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

    spec: SearchSpec
    catalogue: Catalogue
    method: Method | None = None
    open_storage: Callable[[], Any] | None = None
    study_name: str = "optiwall"
    asked: Mapping[str, Any] = field(default_factory=dict)  # see Question

    @property
    def supply(self) -> Supply:
        return Supply(self.spec, self.catalogue)

    @property
    def existing(self) -> Predicted | None:
        """The wall that is already there, as the methods predict it without its test."""
        if not self.spec.existing:
            return None
        wall, assumed = existing_wall(self.spec, self.catalogue)
        return predict_batch(wall, candidates(self.method), assumed)

    @property
    def shift_db(self) -> float:
        """Whole decibels, so that every rating moves alike."""
        if not (self.spec.tested and (existing := self.existing)):
            return 0.0
        ((name, tested),) = self.spec.tested.items()
        method = existing.method(0)
        if name not in method.gives:
            raise InputError(f"{method.name} does not give {name}, so it cannot use that test.")
        return float(np.floor(tested - method.rate(existing.walls, [name])[0][0] + 1e-9))

    @property
    def usable(self) -> Usable:
        methods, existing = candidates(self.method), self.existing
        if existing is None:
            return Usable(methods)
        if self.spec.tested:
            was_tested = self.spec.tested.keys() >= self.spec.targets.keys()
            shift_db, wall = self.shift_db, existing.walls if was_tested else None
            methods = tuple(anchored(method, shift_db, wall) for method in methods)
        outside = existing.method(0).out_of_range(existing.walls)
        return Usable(methods, frozenset(limit_of(flag) for flag in outside if flag.rows[0]))

    def space(self, keep_mirrors: bool = False) -> Space:
        supply = self.supply

        def measure_for(tables: WallBatch) -> Measure:
            return Costs.of(tables).total

        if self.spec.existing:
            return upgrades(supply, measure_for)
        return new_walls(supply, measure_for, self.method is not None, keep_mirrors)

    def _plan(self) -> tuple[Space, Plan]:
        spec, trials = self.spec, self.spec.trials
        space = self.space()
        self._check(space)
        if space.steps and (trials or space.size > LARGEST_GRID_TO_COVER):
            space = self.space(keep_mirrors=True)
            return space, Sample(Sweeper(spec, space, self.usable), trials or USUAL_TRIALS)
        return space, Cover(Sweeper(spec, space, self.usable))

    def _check(self, space: Space) -> None:
        methods, kinds = candidates(self.method), set()
        if self.method and (lacking := set(self.spec.targets) - set(self.method.gives)):
            raise InputError(
                f"{self.method.name} gives {self.method.gives[0]} alone, so it cannot aim at"
                f" {min(lacking)}. Change the target or the method."
            )
        for block in space.blocks:
            walls = on_each_core(block.faces)
            chosen = assign(walls, methods)
            for position, method in enumerate(methods):
                kinds |= set(np.unique(method.is_apparent(walls)[chosen == position]))
            smallest = (walls.column("width_m") * walls.column("height_m")).min()
            if (opened := sum(opening.area_m2 for opening in self.spec.openings)) >= smallest:
                raise InputError(
                    f"the openings take {opened:g} m² of a {smallest:g} m² wall. Give the wall's"
                    " width_m and height_m, openings included."
                )
        if len(kinds) > 1 and not self.spec.mix_apparent:
            raise InputError(
                "the flanking columns give apparent R′ for the masonry, while the stud walls get"
                " laboratory R, and the two do not compare. Search them apart, or set"
                " mix_apparent = true under [search] to rank them together all the same."
            )

    def _generation(self, storage: Any) -> Generation:
        meant = {
            "study": asdict(self.spec),
            "catalogue": asdict(self.catalogue),
            "model": [
                [type(m).__name__, m.parameters(), m.accuracy and asdict(m.accuracy)]
                for m in candidates(self.method)
            ],
        }
        question = Question(
            {part: self.asked.get(part) for part in meant},
            {part: digest(value) for part, value in meant.items()},
        )
        since_format_1 = partial(
            format1.changed_by_user, question=question, catalogue=self.catalogue, method=self.method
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
        usable = self.usable
        count = sum(map(usable.count, space.blocks))
        if not count:
            raise InputError(f"no wall of this study can be searched. {self._why_none(space)}")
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

    def _why_none(self, space: Space) -> str:
        methods = candidates(self.method)
        firsts = [(block, block.walls(np.array([0]))) for block in space.blocks]
        for block, wall in firsts:
            if (chosen := assign(wall, methods)[0]) == NO_METHOD:
                continue
            if not block.spans_its_supports(wall)[0]:
                return "The boards cannot span the studs. Use thicker boards or closer studs."
            for flag in methods[chosen].out_of_range(wall):
                if flag.rows[0]:
                    return f"{flag.text} A search stays inside it: change the choices."
        reason = explain_refusal(firsts[0][1], 0, methods)
        return f"For one, {reason}"
