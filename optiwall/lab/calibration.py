"""Calibrating a fitted method, and cross-validating the fit by publisher and by wall family."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from optiwall import limits
from optiwall.arrays import Floats, Indices
from optiwall.lab.fitting import Observations, from_fit, from_physics, groups
from optiwall.lab.margins import summarise
from optiwall.lab.measured_walls import MeasuredWalls
from optiwall.lab.validation import Agreement, Validation, covered_walls, validate_methods
from optiwall.models.fitted import FittedMethod
from optiwall.models.method import Accuracy
from optiwall.models.registry import NO_METHOD, assign, candidates
from optiwall.results import Result
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say

FEWEST_TO_STAND_ALONE, WALLS_A_CONSTANT = 60, 2
FURTHER_STARTS = 2  # from physical values, where the cost may have several local minima
MOST_FAMILY_FOLDS, MOST_PUBLISHER_FOLDS = 10, 20
FEWEST_PUBLISHERS = 3  # to leave one out: two must remain to show how publishers differ

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Calibrated:
    method: FittedMethod
    anchor: str
    fitted: Agreement
    unseen_families: Agreement | None  # None when all the walls are of one family
    unseen_publishers: Agreement | None


def method_to_calibrate(data: MeasuredWalls, asked: FittedMethod | None) -> FittedMethod:
    """Of the fitted methods that these walls would get, the one that most of them would."""
    methods = candidates(asked)
    chosen = assign(data.walls, methods)[~np.isnan(data.rating)]
    counts = np.bincount(chosen[chosen != NO_METHOD], minlength=len(methods))
    fitted = {
        position: method
        for position, method in enumerate(methods)
        if isinstance(method, type(asked) if asked else FittedMethod)
    }
    return fitted[max(fitted, key=lambda position: counts[position])]


def _its_walls(method: FittedMethod, data: MeasuredWalls) -> tuple[MeasuredWalls, dict[str, str]]:
    """The walls to fit, and why the others are left out: some are for another calibration."""
    defaults = candidates(None)
    usual = assign(data.walls, defaults)
    elsewhere = {
        position: f"it is a wall for {type(other).name}. Calibrate again, with that as the method."
        for position, other in enumerate(defaults)
        if isinstance(other, FittedMethod) and type(other) is not type(method)
    }
    return covered_walls(data, [method], lambda row: elsewhere.get(usual[row], ""))


def fit_method(
    method: FittedMethod, data: MeasuredWalls, anchor: str, starts: Floats
) -> tuple[FittedMethod, Floats]:
    """The method with its new fit, and the z-scores of its constants under their prior."""
    set_up = from_physics if anchor == "physics" else from_fit
    solution = set_up(method, Observations(method, data)).solve(starts)
    fit = summarise(solution, method.fit if anchor == "builtin" else None)
    return method.with_fit(fit), solution.z_scores


def starting_z_scores(method: FittedMethod, anchor: str, seed: int) -> Floats:
    count = 1 + FURTHER_STARTS if anchor == "physics" else 1
    starts = np.random.default_rng(seed).normal(0, 0.5, (count, len(method.constants)))
    starts[0] = 0
    return starts


def _folds(labels: list[str], most: int, seed: int) -> Indices:
    """A fold for each wall. Walls with one label stay together."""
    group = groups(labels)
    return np.random.default_rng(seed).permutation(group.max() + 1)[group] % most


def _cross_validated(
    fitted: Agreement, fold: Indices, refit: Callable[[MeasuredWalls], FittedMethod]
) -> Agreement:
    """Each wall's prediction and margin, by a fit that has not seen its fold."""
    data = fitted.measured_walls
    parts = {
        name: getattr(fitted, name).copy()
        for name in ("predicted", "spectra", "margins", "margins_by_rating", "can_be_safe")
    }
    for each in range(fold.max() + 1):
        unseen = validate_methods(data.take(fold == each), [refit(data.take(fold != each))])
        for name, values in parts.items():
            values[fold == each] = getattr(unseen, name)
    return replace(fitted, **parts)


def _accuracy(found: Calibrated) -> Accuracy:
    """The accuracy in the strictest test that could be made, with the walls' mean margin."""
    if found.unseen_publishers:
        basis = "each publisher left out in turn, and all weighing the same"
        accuracy = found.unseen_publishers.accuracy_over_publishers(basis)
    elif found.unseen_families:
        accuracy = found.unseen_families.accuracy(
            "cross-validated, leaving out whole wall families"
        )
    else:
        accuracy = found.fitted.accuracy("fitted walls, of one family")
    return replace(accuracy, margin_db=found.fitted.coverage[1])


def usual_anchor(method: FittedMethod, walls: int) -> str:
    enough = max(FEWEST_TO_STAND_ALONE, WALLS_A_CONSTANT * len(method.constants))
    return "builtin" if walls < enough and method.fit.kinds else "physics"


def calibrate_method(
    method: FittedMethod,
    data: MeasuredWalls,
    anchor: str | None = None,
    seed: int = 1,
    progress: Progress = lambda done, total: None,
) -> Calibrated:
    if len(data) > limits.CALIBRATION_ROWS:
        raise InputError(
            f"calibrate takes {limits.CALIBRATION_ROWS:,} walls at most. Use fewer.",
            Say.TOO_LARGE,
            "walls",
        )
    data, skipped = _its_walls(method, data)
    chosen = anchor or usual_anchor(method, len(data))
    by_family = _folds(data.families, MOST_FAMILY_FOLDS, seed)
    by_publisher = _folds(data.publishers, MOST_PUBLISHER_FOLDS, seed)
    folds = [
        fold if fold.max() + 1 >= fewest else None
        for fold, fewest in ((by_family, 2), (by_publisher, FEWEST_PUBLISHERS))
    ]
    total = 1 + sum(int(fold.max()) + 1 for fold in folds if fold is not None)
    done = iter(range(1, total))

    calibrated, z_scores = fit_method(method, data, chosen, starting_z_scores(method, chosen, seed))

    def refit(rest: MeasuredWalls) -> FittedMethod:
        progress(next(done), total)
        return fit_method(method, rest, chosen, z_scores[None])[0]

    fitted = replace(validate_methods(data, [calibrated]), skipped=skipped)
    families, publishers = (
        None if f is None else _cross_validated(fitted, f, refit) for f in folds
    )
    found = Calibrated(calibrated, chosen, fitted, families, publishers)
    judged = calibrated.with_fit(replace(calibrated.fit, accuracy=_accuracy(found)))
    return replace(found, method=judged)


@dataclass(frozen=True, repr=False)
class Calibration(Result, report="calibrate"):
    """A method's constants fitted to measured walls: what `calibrate` returns.

    Judge the fit by the walls that were left out of it, and not by `fitted`.

    Attributes
    ----------
    constants : dict of str to float
        The fitted constants. The report gives the meaning of each.
    anchor : str
        What the fit is drawn toward: "physics" or "builtin".
    seed : int
        The seed of the starting points and of the folds.
    margin_db : float or None
        The mean of the walls' own 90 % margins.
    cross_validated : Validation or None
        The errors with whole wall families left out. None if there is only one family.
    fitted : Validation
        The errors on the walls that were fitted.
    notes : list of Note
        Warnings, and how the table was read.
    method : str
        The method's name.
    offsets_db : dict of str to float
        For walls of one publisher: how far each kind lies above the model. The fit adds this.
    unseen_publishers : Validation or None
        The errors with whole publishers left out. None for fewer than 3 publishers.
    builtin : Validation
        The errors on the same walls before this calibration.

    Examples
    --------
    >>> import optiwall
    >>> walls = [{"leaf_a": "180 concrete", "Rw": 57}, {"leaf_a": "200 concrete", "Rw": 59}]
    >>> fit = optiwall.calibrate(walls)
    >>> fit.method, fit.anchor, fit.fitted.n
    ('leaf', 'builtin', 2)
    """

    constants: dict[str, float]
    anchor: str
    seed: int
    margin_db: float | None
    cross_validated: Validation | None
    fitted: Validation
    notes: list[Note]
    method: str
    offsets_db: dict[str, float]
    unseen_publishers: Validation | None
    builtin: Validation

    def to_frame(self) -> pd.DataFrame:
        """One row a constant."""
        return pd.DataFrame(
            {"constant": list(self.constants), "value": list(self.constants.values())}
        )
