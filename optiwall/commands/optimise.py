"""`optimise`: the cheapest wall that meets a target."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from optiwall import limits
from optiwall.commands.search_brief import search_brief
from optiwall.files.disk import PathLike
from optiwall.files.rooms_file import rooms_needed
from optiwall.files.storage import open_storage, storage_failures
from optiwall.files.study_file import read_study
from optiwall.search.answer import SearchResult, summarise
from optiwall.search.brief import Brief, NeedsRooms
from optiwall.search.job import Job, Outcome
from optiwall.search.spec import SearchSpec
from optiwall.text.errors import InputError, quoted
from optiwall.text.quantities import parse_quantity
from optiwall.walls.order_list import MOST_WASTE

_OF_SENSITIVITY = ("vary", "tolerance", "sensitivity")


def _run(
    job: Job, storage: PathLike | None, workers: int, progress: Callable[[int, int], None]
) -> Outcome:
    if not 1 <= workers <= limits.WORKERS:
        raise InputError(f"workers must be from 1 to {limits.WORKERS}.")
    with contextlib.ExitStack() as stack:
        if storage is None and workers > 1:
            storage = Path(stack.enter_context(tempfile.TemporaryDirectory()), "search.journal")
        if storage is not None:
            job = replace(job, open_storage=partial(open_storage, os.fspath(storage)))
            stack.enter_context(storage_failures(os.fspath(storage)))
        try:
            return job.run(workers, progress)
        except NeedsRooms as target:
            cause = f"these walls' methods give a laboratory rating, and {target}"
            raise rooms_needed(cause if str(target)[0] == "R" else str(target)) from None


def _waste_share(waste: float | str | None) -> float:
    number, percent, _ = str(waste or 0).partition("%")
    with contextlib.suppress(InputError):
        share = parse_quantity(number.strip()) / (100 if percent else 1)
        if 0 <= share <= MOST_WASTE:
            return share
    raise InputError(
        f"a waste allowance of {quoted(waste)} is not possible. Give 0 to {MOST_WASTE:.0%}, such as"
        " 10% or 0.1."
    )


def _unused(brief: Brief, outcome: Outcome, is_named_in_vain: bool) -> list[str]:
    spec = brief.spec
    notes = [
        f"The {opening.name}'s {name} is not used: it is not a target."
        for opening in spec.openings
        for name in opening.ratings
        if name not in spec.wall_ratings and not (brief.rooms and name in ("Rw", "Rw+C", "Rw+Ctr"))
    ]
    if spec.seed != SearchSpec.seed and not outcome.sampled:
        notes.append("The seed is not used: nothing in this search is random.")
    return notes + ["The study name is not used: there is no storage."] * is_named_in_vain


def optimise(
    study: PathLike | Mapping[str, Any] | None = None,
    *,
    target: float | Mapping[str, float] | None = None,
    code: PathLike | None = None,
    rooms: PathLike | Mapping[str, Any] | None = None,
    market: PathLike | None = None,
    minimise: str | None = None,
    confidence: float | None = None,
    wall: Mapping[str, Any] | None = None,
    max_thickness_mm: float | str | None = None,
    max_mass_kg_m2: float | str | None = None,
    load_pa: float | None = None,
    deflection_limit: float | None = None,
    slenderness: float | None = None,
    waste: float | str | None = None,
    existing: bool | None = None,
    existing_linings: str | None = None,
    tested: float | Mapping[str, float] | None = None,
    method: PathLike | None = None,
    catalogue: PathLike | None = None,
    trials: int | None = None,
    seed: int | None = None,
    storage: PathLike | None = None,
    study_name: str = "optiwall",
    workers: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> SearchResult:
    """The cheapest buildable wall that meets every target.

    `study` is a study file, or a mapping of the same shape; the other arguments override it.
    `target` is an Rw, or ratings by name, and `code` the key of a legal minimum. R'w and DnT,w
    need `rooms`. `wall` holds choices as under [wall] in a study file. `waste` is added to the
    order list: 0.1 or "10%".
    With `existing`, `wall` is one that is already there, and the search is over the linings and
    boards to add; `tested` is a measured rating of it, written as a target is.
    `existing_linings` names the faces whose lining is there already: "a", "b" or "both".
    If nothing passes, `best` is None. Ctrl-C returns the best so far, with `interrupted` set.

    >>> optimise(target=45, wall={"framing": "steel"}).best.Rw
    45
    """
    options = dict(locals())
    read = read_study({} if study is None else study)
    brief, asked, notes = search_brief(read, options)
    share = _waste_share(read.waste if waste is None else waste)
    job = Job(brief, study_name=study_name, asked=asked)
    outcome = _run(job, storage, workers, progress or (lambda done, total: None))
    notes += read.unused("optimise", *(key for key in read.keys if key not in _OF_SENSITIVITY))
    notes += _unused(brief, outcome, storage is None and study_name != "optiwall")
    return summarise(brief, outcome, notes, share)


optimize = optimise
