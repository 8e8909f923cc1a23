"""How sensitive a wall is."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from optiwall.acoustics.ratings import FIELD_RATINGS, rating_name
from optiwall.assessment.prediction import Predicted
from optiwall.building.rooms import rooms_needed
from optiwall.commands.command import command, unused_keys
from optiwall.commands.loading import usual_market
from optiwall.commands.subjects import load_subject
from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.models.registry import candidates
from optiwall.options.design import SensitivityOptions
from optiwall.text.notes import Note, Say
from optiwall.uncertainty.factors import parse_factor
from optiwall.uncertainty.output import COST
from optiwall.uncertainty.sensitivity import SensitivityResult, Settings, study_wall
from optiwall.uncertainty.stocked_changes import market_of
from optiwall.walls.batch import WallBatch
from optiwall.walls.market import Market


def _output(asked: str | None, predicted: Predicted, has_rooms: bool) -> str:
    if asked is None:
        return FIELD_RATINGS[0] if has_rooms else predicted.method(0).gives[0]
    if asked.strip().casefold() == COST:
        return COST
    name = rating_name(asked)
    # An apparent result is R′ as it stands, but DnT needs the room's volume too.
    is_given = predicted.is_apparent[0] and name.startswith("R")
    if name in FIELD_RATINGS and not (has_rooms or is_given):
        raise rooms_needed(name)
    return name


def _likeliest_market(wall: WallBatch, output: str) -> Market:
    names = dict.fromkeys([usual_market([output]), *MARKET_NAMES])
    return market_of(wall, [load_market(name) for name in names])


def _unused(
    result: SensitivityResult, options: SensitivityOptions, study_targets: Mapping[str, float]
) -> Iterator[Note]:
    """Notes on the settings that were given, and that this study has no use for."""

    def unused(what: str, why: str, field: str) -> Note:
        return Note(f"Not used: {what}, since {why}.", Say.UNUSED, field)

    for name in study_targets:
        if name != result.output:
            yield unused(f"the target {name}", f"the output is {result.output}", "target")
    study = options.study_file
    if study and study.values.get("vary", options.vary) is not options.vary:
        yield unused("the study's [vary]", "other factors are given", "vary")
    built, is_morris = result.workmanship, result.technique == "Morris"
    for name, is_unused, why in (
        ("target", built is None, "the output is cost"),
        ("tolerances", built is None, "the output is cost"),
        ("rooms", result.building is None, f"{result.output} is no rating in a building"),
        ("precision", is_morris, "Morris screening takes one sample"),
        ("max_samples", is_morris or "samples" in options.given, "the sample size is fixed"),
    ):
        if is_unused and name in options.given:
            yield unused(name, why, name)
    for name in built.unused if built else ():
        if built and name not in built.assumed:
            yield unused(f"the tolerance for {name}", "the wall has none", "tolerances")


@command(SensitivityOptions)
def sensitivity(options: SensitivityOptions) -> SensitivityResult:
    """What to change in one wall, and how much each factor matters.

    The changes use the products of `market`, and are ranked by decibels for the money. The sample
    doubles, up to `max_samples`, until its noise is within `precision`.

    Returns
    -------
    SensitivityResult

    Examples
    --------
    >>> study = sensitivity({"leaf_a": "150 concrete"}, vary={"thickness_a_mm": (120, 200)})
    >>> study.method, study.output
    ('leaf', 'Rw')
    """
    subject = load_subject(options.wall, options)
    predicted = subject.predicted(candidates(subject.method), subject.one_row(options.id))
    targets = options.study_file.values.get("target", {}) if options.study_file else {}
    name = _output(options.output or next(iter(targets), None), predicted, bool(options.rooms))
    settings = Settings(
        output=name,
        market=subject.market if options.market else _likeliest_market(predicted.walls, name),
        rooms=options.rooms,
        target=options.target or targets.get(name),
        tolerances=options.tolerances or {},
        samples=options.samples,
        precision=options.precision,
        max_samples=options.max_samples,
        morris=options.morris,
        seed=options.seed,
    )
    products, vary = predicted.walls.catalogue, options.vary or {}
    factors = [parse_factor(key, values, products) for key, values in vary.items()]
    result = study_wall(predicted, factors, settings)
    notes = [*subject.read.notes, *result.notes, *subject.table.unused_note()]
    notes += unused_keys(options, "sensitivity", "target")
    return replace(result, notes=[*notes, *_unused(result, options, targets)])
