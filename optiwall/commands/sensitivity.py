"""How sensitive a wall is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from optiwall.acoustics.ratings import rating_name
from optiwall.building.field_ratings import FIELD_RATINGS, field_rating_name
from optiwall.commands.arguments import check_seed, given, load_rooms, usual_market
from optiwall.commands.subject import load_subject
from optiwall.files.choices import parse_targets
from optiwall.files.disk import PathLike
from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.files.rooms_file import rooms_needed
from optiwall.files.study_file import read_study
from optiwall.files.tables.columns import TableSource
from optiwall.models.prediction import Predicted
from optiwall.models.registry import candidates
from optiwall.text.errors import InputError
from optiwall.uncertainty.factors import parse_factor
from optiwall.uncertainty.output import COST
from optiwall.uncertainty.sensitivity import SensitivityResult, Settings, study_wall
from optiwall.uncertainty.stocked_changes import market_of
from optiwall.walls.batch import WallBatch
from optiwall.walls.market import Market

_STUDY_KEYS = ("target", "seed", "vary", "tolerance", "sensitivity", "market", "rooms")


def _output(asked: str | None, predicted: Predicted, has_rooms: bool) -> str:
    if asked is None:
        return FIELD_RATINGS[0] if has_rooms else predicted.method(0).gives[0]
    if asked.strip().casefold() == COST:
        return COST
    name = field_rating_name(asked) or rating_name(asked)
    # An apparent result is R′ as it stands, but DnT needs the room's volume too.
    is_given = predicted.is_apparent[0] and name.startswith("R")
    if name in FIELD_RATINGS and not (has_rooms or is_given):
        raise rooms_needed(name)
    return name


def _market(asked: PathLike | None, wall: WallBatch, output: str) -> Market:
    if asked is not None:
        return load_market(asked, wall.catalogue)
    names = dict.fromkeys([usual_market([output]), *MARKET_NAMES])
    return market_of(wall, [load_market(name) for name in names])


def _unused(result: SensitivityResult, asked: Mapping[str, Any]) -> list[str]:
    """Notes on the settings that were given, and that this study has no use for."""
    built, is_morris = result.workmanship, result.technique == "Morris"
    reasons = {
        "target": "the output is cost" * (built is None),
        "tolerances": "the output is cost" * (built is None),
        "rooms": f"{result.output} is no rating in a building" * (result.building is None),
        "precision": "Morris screening takes one sample" * is_morris,
        "max_samples": "the sample size is fixed" * (is_morris or "samples" in asked),
    }
    notes = [
        f"Not used: {key}, since {why}." for key, why in reasons.items() if why and key in asked
    ]
    return notes + [
        f"Not used: the tolerance for {name}, since the wall has none."
        for name in (built.unused if built else ())
        if built and name not in built.assumed
    ]


def sensitivity(
    wall: TableSource,
    *,
    vary: Mapping[str, Any] | None = None,
    output: str | None = None,
    target: float | None = None,
    rooms: PathLike | Mapping[str, Any] | None = None,
    market: PathLike | None = None,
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
    """What to change in one wall, and how much each factor matters. It is a table or a study file.

    `changes` are ranked by decibels for the money, with the products of `market`.
    `vary` maps a wall column or material property to a (low, high) tuple or a list of levels;
    by default it is stud spacing and gap. `output` is a rating, or "cost"; R'w and DnT,w need
    `rooms`. The sample doubles, up to `max_samples`, until its noise is within `precision`;
    `samples` fixes it instead.
    """
    subject = load_subject(wall, method, catalogue, sheet, encoding)
    study = subject.study or read_study({})
    prediction = subject.predicted(candidates(subject.method), subject.one_row(id))
    predicted, targets = prediction.predicted, study.spec.targets

    asked: dict[str, Any] = {
        "seed": study.spec.seed,
        **study.sensitivity,
        **given(output=output, samples=samples, precision=precision, max_samples=max_samples),
        **given(morris=morris, seed=seed, rooms=load_rooms(rooms, study)),
        **given(tolerances={**study.tolerances, **(tolerances or {})} or None),
    }
    name = _output(asked.get("output") or next(iter(targets), None), predicted, "rooms" in asked)
    if target is not None:
        asked |= {"target": parse_targets({"Rw" if name == COST else name: target}).popitem()[1]}
    elif name in targets:
        asked |= {"target": targets[name]}
    stock = _market(study.market if market is None else market, predicted.walls, name)
    asked |= {"output": name, "market": stock}
    settings = Settings(**asked)
    check_seed(settings.seed)
    if not settings.precision > 0:
        raise InputError("the precision must be above 0, such as 0.03.")

    products = predicted.walls.catalogue
    factors = [parse_factor(key, values, products) for key, values in (vary or study.vary).items()]
    result = study_wall(predicted, factors, settings)
    notes = [*prediction.notes, *result.notes, *subject.unused("sensitivity", *_STUDY_KEYS)]
    notes += [
        f"Not used: the target {key}, since the output is {name}." for key in targets if key != name
    ]
    notes += ["Not used: the study's [vary], since other factors are given."] * bool(
        vary and study.vary
    )
    return replace(result, notes=notes + _unused(result, asked))
