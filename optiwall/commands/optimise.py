"""`optimise`: the cheapest wall that meets a target."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from optiwall.acoustics.ratings import FIELD_RATINGS, laboratory_rating
from optiwall.building.rooms import rooms_needed
from optiwall.commands.command import command, unused_keys
from optiwall.commands.loading import (
    as_sold,
    load_last_table,
    load_method,
    overrides_of,
    usual_market,
)
from optiwall.files.code_file import code_named
from optiwall.files.disk import recording_inputs
from optiwall.files.market_file import load_market
from optiwall.files.storage import open_storage, storage_failures
from optiwall.options.design import OptimiseOptions
from optiwall.search.answer import SearchResult, summarise
from optiwall.search.request import Search
from optiwall.search.running import Outcome, run_search
from optiwall.search.systems import Systems
from optiwall.text.errors import InputError, about, quoted
from optiwall.text.notes import Note, Say, option
from optiwall.walls.columns import TEST_OFFSET

if TYPE_CHECKING:
    from optiwall.files.tables.overrides import Overrides

Loaded = TypeVar("Loaded")
LONG_WALL_M = 12


def _loaded(load: Callable[[Any], Loaded], source: Any) -> tuple[Loaded, Any]:
    """What was loaded, and what the user gave for it: a file's digest, or a built-in name."""
    with recording_inputs() as inputs:
        loaded = load(source)
    name = source.strip().casefold() if isinstance(source, str) else source
    return loaded, [each.sha256 for each in inputs.values()] or name


def _check(search: Search) -> None:
    """Refuse options that do not go together."""
    options, existing = search.options, option("existing", True)
    if search.code and search.code.needs_rooms and not search.rooms:
        raise rooms_needed(f"the figure of {search.code.key}")
    if not search.targets:
        remedy = f"Give one, such as {option('target', 52)}, or {option('code')}, or a study."
        raise InputError(f"no target is given. {remedy}", Say.MISSING, "target")
    for opening in options.openings:
        if lacking := [name for name in search.wall_ratings if name not in opening.ratings]:
            raise InputError(
                f"the opening {quoted(opening.name)} has no {lacking[0]}, which a target needs."
                " Give it a value for each target.",
                Say.MISSING,
                "openings",
            )
    of_an_upgrade = {
        "tested": options.tested,
        "existing_linings": search.existing_linings,
        TEST_OFFSET: TEST_OFFSET in options.wall,
    }
    for name, is_given in of_an_upgrade.items():
        if is_given and not options.existing:
            text = f"{name} is for an existing wall. Add {existing}, or leave it out."
            raise InputError(text, Say.CONFLICT, name)
    if options.systems and options.existing:
        text = f"tested systems are new walls. Leave out {option('systems')} or {existing}."
        raise InputError(text, Say.CONFLICT, "systems")
    if options.only_priced and not any(product.own_sizes for product in search.catalogue.products):
        text = (
            f"{option('only_priced', True)} needs prices of your own. Give {option('catalogue')}."
        )
        raise InputError(text, Say.MISSING, "catalogue")
    if len(options.tested) > 1:
        text = "tested gives several ratings. Give one, best that of the target."
        raise InputError(text, Say.AMBIGUOUS, "tested")


def load_search(options: OptimiseOptions, overrides: "Overrides | None" = None) -> Search:
    """The options, with all that they name."""
    sources = {}
    with about("code", ""):
        code, sources["code"] = _loaded(lambda key: key and code_named(key), options.code)
    catalogue, sources["catalogue"] = _loaded(
        lambda path: load_last_table(path, overrides), options.catalogue
    )
    method, sources["model"] = _loaded(load_method, options.method)
    ratings = [*options.target, *(code.targets if code else ())]
    usual = (code and code.market) or usual_market(ratings)
    with about("market", ""):
        market, sources["market"] = _loaded(
            lambda name: load_market(usual if name is None else name, catalogue), options.market
        )
    picklable = replace(options, progress=None, study=None)
    search = Search(
        picklable, as_sold(catalogue, market, method), market, method, code or None, sources
    )
    _check(search)
    return search


def _load_with_systems(options: OptimiseOptions) -> tuple[Search, Systems | None, list[Note]]:
    overrides = overrides_of(options.column)
    if not options.systems:
        return load_search(options, overrides), None, []
    from optiwall.files.systems_table import read_systems, read_systems_table

    table = read_systems_table(options.systems, overrides)
    search = load_search(options, overrides)
    return search, *read_systems(table, search.catalogue)


def _run(search: Search, options: OptimiseOptions) -> Outcome:
    with contextlib.ExitStack() as stack:
        storage = options.storage
        if storage is None and options.workers > 1:
            storage = Path(stack.enter_context(tempfile.TemporaryDirectory()), "search.journal")
        if storage is None:
            return run_search(search, None, options.progress)
        with storage_failures(os.fspath(storage)):
            return run_search(search, partial(open_storage, os.fspath(storage)), options.progress)


def _unused(search: Search, outcome: Outcome) -> Iterator[Note]:
    options = search.options
    for opening in options.openings:
        for name in opening.ratings:
            is_in_rooms = search.rooms and name in map(laboratory_rating, FIELD_RATINGS)
            if name not in search.wall_ratings and not is_in_rooms:
                text = f"The {opening.name}'s {name} is not used: it is not a target."
                yield Note(text, Say.UNUSED, "openings")
    if options.any_construction and not (search.code and search.code.constructions):
        text = (
            f"{option('any_construction', True)} is not used: there are no rules of construction."
        )
        yield Note(text, Say.UNUSED, "any_construction")
    widest = max(search.numbers("width_m", [0.0]))
    if widest > LONG_WALL_M and not options.area_m2:
        yield Note(
            f"A width of {widest:g} m is predicted as one wall between two rooms that are as wide."
            f" For a quantity to build, give {option('area_m2')}.",
            Say.DOUBTFUL,
            "width_m",
        )
    if options.seed != OptimiseOptions.seed and not outcome.sampled:
        yield Note("The seed is not used: nothing in this search is random.", Say.UNUSED, "seed")
    if options.study_name != OptimiseOptions.study_name and options.storage is None:
        yield Note("The study name is not used: there is no storage.", Say.UNUSED, "study_name")


@command(OptimiseOptions)
def optimise(options: OptimiseOptions) -> SearchResult:
    """The cheapest buildable wall that meets every target.

    With `existing`, `wall` is one that is already there, and the search is over the work to
    do on it. If nothing passes, `best` is None. Ctrl-C returns the best so far, with
    `interrupted` set.

    Returns
    -------
    SearchResult

    Examples
    --------
    >>> optimise(target=45, wall={"framing": "steel"}).best.Rw
    45
    """
    search, systems, notes = _load_with_systems(options)
    outcome = _run(search, options)
    notes += [*options.wall.notes, *search.catalogue.notes, *unused_keys(options, "optimise")]
    return summarise(search, outcome, [*dict.fromkeys(notes), *_unused(search, outcome)], systems)


optimize = optimise
