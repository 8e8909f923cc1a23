"""How sensitive a wall is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from optiwall.acoustics.ratings import rating_name
from optiwall.api.arguments import check_seed, given, is_study_file
from optiwall.api.subject import load_subject
from optiwall.errors import InputError
from optiwall.files.choices import parse_targets
from optiwall.files.disk import PathLike
from optiwall.files.study_file import read_study
from optiwall.files.tables.columns import TableSource
from optiwall.models.registry import candidates
from optiwall.uncertainty.factors import parse_factor
from optiwall.uncertainty.response import COST
from optiwall.uncertainty.sensitivity import SensitivityResult, Settings, study_wall


def sensitivity(
    wall: TableSource,
    *,
    vary: Mapping[str, Any] | None = None,
    output: str | None = None,
    target: float | None = None,
    tolerances: Mapping[str, float | str] | None = None,
    samples: int | None = None,
    precision: float | None = None,
    max_samples: int | None = None,
    morris: bool | None = None,
    seed: int | None = None,
    id: str | None = None,
    method: PathLike | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> SensitivityResult:
    """How much each factor matters to one wall, given as a table or a study file.

    `vary` maps a wall column or material property to a (low, high) tuple or a list of levels;
    by default it is stud spacing and gap. `output` is a rating, or "cost". The sample doubles,
    up to `max_samples`, until every interval is within `precision`; `samples` fixes it instead.
    """
    settings, varied, targets = Settings(), {}, {}
    if is_study_file(wall):
        study = read_study(wall)
        settings = Settings(tolerances=study.tolerances, seed=study.spec.seed, **study.sensitivity)
        varied, targets = study.vary, study.spec.targets
    settings = replace(
        settings,
        tolerances={**settings.tolerances, **(tolerances or {})},
        **given(output=output, samples=samples, precision=precision, max_samples=max_samples),
        **given(morris=morris, seed=seed),
    )
    check_seed(settings.seed)
    if not settings.precision > 0:
        raise InputError("the precision must be above 0, such as 0.03.")
    output = settings.output or next(iter(targets), None)
    if output is not None:
        output = COST if output.strip().casefold() == COST else rating_name(output)
    target = targets.get(output or "Rw") if target is None else parse_targets({"Rw": target})["Rw"]

    subject = load_subject(wall, method, catalogue, sheet, encoding)
    prediction = subject.predicted(candidates(subject.method), subject.one_row(id))
    products = subject.read.walls.catalogue
    factors = [parse_factor(name, values, products) for name, values in (vary or varied).items()]
    result = study_wall(
        prediction._predicted, factors, replace(settings, output=output, target=target)
    )
    return replace(result, notes=[*prediction.notes, *result.notes])
