"""`optimise`: the cheapest wall that meets a target."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from optiwall import limits
from optiwall.api.arguments import check_seed, given, load_catalogue, load_method
from optiwall.errors import InputError, quoted
from optiwall.files.choices import parse_choice, parse_targets
from optiwall.files.disk import PathLike, recording_inputs
from optiwall.files.storage import open_storage, storage_failures
from optiwall.models.rating_errors import check_confidence
from optiwall.search.answer import SearchResult, summarise
from optiwall.search.brief import Brief
from optiwall.search.job import Job, Outcome
from optiwall.search.question import as_asked
from optiwall.search.spec import SearchSpec

Loaded = TypeVar("Loaded")
_STUDY_KEYS = ("seed", "confidence", "existing", "tested", "target", "limits", "opening", "search")


def _check(spec: SearchSpec, workers: int) -> None:
    if not spec.targets:
        raise InputError(
            "no target is given. Give one, such as --target 52, or [target] in the study."
        )
    for opening in spec.openings:
        if lacking := [name for name in spec.targets if name not in opening.ratings]:
            raise InputError(
                f"the opening {quoted(opening.name)} has no {lacking[0]}, which is a target. Give"
                " it a value for each target."
            )
    if spec.max_thickness_mm is not None and not spec.max_thickness_mm >= 10:
        raise InputError("the thickness limit is not possible. Give millimetres, such as 150.")
    if spec.max_mass_kg_m2 is not None and not spec.max_mass_kg_m2 > 0:
        raise InputError("the mass limit is not possible. Give kg/m², such as 60.")
    if spec.trials is not None and not 1 <= spec.trials <= limits.TRIALS:
        raise InputError(f"trials must be from 1 to {limits.TRIALS:,}.")
    if not 1 <= workers <= limits.WORKERS:
        raise InputError(f"workers must be from 1 to {limits.WORKERS}.")
    if spec.tested and not spec.existing:
        raise InputError(
            "tested is the rating of an existing wall. Add --existing, or leave it out."
        )
    if spec.tested and len(spec.tested) > 1:
        raise InputError("tested gives several ratings. Give one, best that of the target.")
    check_seed(spec.seed)
    check_confidence(spec.confidence)


def _ratings(value: float | Mapping[str, float] | None) -> dict[str, float]:
    return parse_targets(value if isinstance(value, Mapping) else given(Rw=value))


def _unused(spec: SearchSpec, outcome: Outcome, is_named_in_vain: bool) -> list[str]:
    notes = [
        f"The {opening.name}'s {name} is not used: it is not a target."
        for opening in spec.openings
        for name in opening.ratings.keys() - spec.targets.keys()
    ]
    if spec.seed != SearchSpec.seed and not outcome.sampled:
        notes.append("The seed is not used: nothing in this search is random.")
    return notes + ["The study name is not used: there is no storage."] * is_named_in_vain


def _loaded(load: Callable[[Any], Loaded], source: Any) -> tuple[Loaded, Any]:
    """What was loaded, and what the user gave for it: a file's digest, or a built-in name."""
    with recording_inputs() as inputs:
        loaded = load(source)
    name = source.strip().casefold() if isinstance(source, str) else source
    return loaded, list(inputs.values()) or name


def optimise(
    study: PathLike | Mapping[str, Any] | None = None,
    *,
    target: float | Mapping[str, float] | None = None,
    wall: Mapping[str, Any] | None = None,
    max_thickness_mm: float | None = None,
    max_mass_kg_m2: float | None = None,
    confidence: float | None = None,
    existing: bool | None = None,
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
    `target` is an Rw, or ratings by name. `wall` holds choices as under [wall] in a study file.
    With `existing`, `wall` is one that is already there, and the search is over the linings and
    boards to add; `tested` is a measured rating of it, written as a target is.
    If nothing passes, `best` is None. Ctrl-C returns the best so far, with `interrupted` set.

    >>> optimise(target=45, wall={"framing": "steel"}).best.Rw
    45
    """
    spec, notes = SearchSpec({}), []
    if study is not None:
        from optiwall.files.study_file import read_study

        read = read_study(study)
        spec, method, catalogue = read.spec, method or read.method, catalogue or read.catalogue
        notes = read.unused("optimise", *_STUDY_KEYS)
    choices = dict(spec.choices)
    for name, value in (wall or {}).items():
        try:
            choices |= parse_choice(name, value)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    overrides = given(
        max_thickness_mm=max_thickness_mm,
        max_mass_kg_m2=max_mass_kg_m2,
        trials=trials,
        seed=seed,
        confidence=confidence,
        existing=existing,
        tested=_ratings(tested) or None,
    )
    spec = replace(spec, targets=spec.targets | _ratings(target), choices=choices, **overrides)
    _check(spec, workers)

    asked: dict[str, Any] = {"study": as_asked(spec)}
    products, asked["catalogue"] = _loaded(load_catalogue, catalogue)
    model, asked["model"] = _loaded(load_method, method)
    job = Job(Brief(spec, products, model), study_name=study_name, asked=asked)
    is_named_in_vain = storage is None and study_name != "optiwall"
    with contextlib.ExitStack() as stack:
        if storage is None and workers > 1:
            storage = Path(stack.enter_context(tempfile.TemporaryDirectory()), "search.journal")
        if storage is not None:
            job = replace(job, open_storage=partial(open_storage, os.fspath(storage)))
            stack.enter_context(storage_failures(os.fspath(storage)))
        outcome = job.run(workers, progress or (lambda done, total: None))
    return summarise(job.brief, outcome, notes + _unused(spec, outcome, is_named_in_vain))


optimize = optimise
