"""A search from question to leading walls, in one process or several."""

import contextlib
import multiprocessing
import signal
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import optuna

from optiwall.compat import search_format1
from optiwall.search.blocks import Space
from optiwall.search.leaders import Leaders
from optiwall.search.new_walls import new_walls
from optiwall.search.plans import Cover, Plan, Sample
from optiwall.search.request import Search
from optiwall.search.stored import Question, Superseded, find_generation
from optiwall.search.study import SearchStudy
from optiwall.search.sweep import Sweeper
from optiwall.search.upgrades import upgrades
from optiwall.search.usable import Usable, check_space, no_usable_wall

LARGEST_GRID_TO_COVER = 200_000_000  # with continuous columns; a larger grid is sampled
USUAL_TRIALS = 200
Progress = Callable[[int, int], None]
Opener = Callable[[], Any]  # of Optuna's storage; it can be pickled


class Outcome(NamedTuple):
    space: Space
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


def space_of(search: Search, keep_mirrors: bool = False) -> Space:
    keep_mirrors |= search.tells_sides_apart
    return (upgrades if search.options.existing else new_walls)(search, keep_mirrors)


def _plan(search: Search) -> tuple[Space, Plan]:
    trials, space = search.options.trials, space_of(search)
    check_space(search, space)
    if space.steps and (trials or space.size > LARGEST_GRID_TO_COVER):
        space = space_of(search, keep_mirrors=True)
        return space, Sample(Sweeper(search, space), trials or USUAL_TRIALS)
    return space, Cover(Sweeper(search, space))


def _join(
    search: Search, open_storage: Opener | None
) -> tuple[Space, SearchStudy, Superseded | None]:
    space, plan = _plan(search)
    if not open_storage:
        return space, SearchStudy(plan, space, None, None), None
    storage, question = open_storage(), Question.of(search)
    since_format_1 = partial(
        search_format1.changed_by_user,
        question=question,
        catalogue=search.catalogue,
        method=search.method,
    )
    generation = find_generation(storage, search.options.study_name, question, since_format_1)
    return space, SearchStudy(plan, space, storage, generation), generation.superseded


def _help(search: Search, open_storage: Opener) -> None:
    """The life of a further worker. Its parent handles Ctrl-C and reports any failure."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def stop_if_orphaned(done: int, total: int) -> None:
        if parent and not parent.is_alive():
            raise SystemExit

    # The parent runs whatever is left undone, and a traceback could show a password.
    with _quiet_optuna(), contextlib.suppress(Exception):
        _join(search, open_storage)[1].work(stop_if_orphaned)


def run_search(
    search: Search, open_storage: Opener | None = None, progress: Progress | None = None
) -> Outcome:
    """Find the leading walls. Further workers need a storage to share.

    Ctrl-C ends the search early, with what the finished trials have found.
    """
    interrupted = False
    with _quiet_optuna():
        space, study, superseded = _join(search, open_storage)
        spawn = multiprocessing.get_context("spawn")
        helpers = [
            spawn.Process(target=_help, args=(search, open_storage), daemon=True)
            for _ in range(search.options.workers - 1 if open_storage else 0)
        ]
        try:
            for helper in helpers:
                helper.start()
            study.work(progress or (lambda done, total: None))
        except KeyboardInterrupt:
            interrupted = True
        finally:
            for helper in filter(lambda helper: helper.pid, helpers):
                helper.join(0 if interrupted else 3)
                helper.terminate()
                helper.join()
        leaders, covered = study.leaders()
    usable = Usable.of(search)
    if not (count := sum(map(usable.count, space.blocks))):
        raise no_usable_wall(search, space)
    return Outcome(
        space=space,
        usable_walls=count,
        leaders=leaders,
        covered=covered,
        sampled=not study.plan.covers_the_space,
        interrupted=interrupted,
        trials=len(study.done),
        superseded=superseded,
    )
