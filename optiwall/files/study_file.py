"""The study file: one wall or a space of walls, with targets, limits and factors."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field

from optiwall import limits
from optiwall.building.rooms import Opening, Rooms
from optiwall.files.choices import parse_choices, parse_targets
from optiwall.files.disk import PathLike
from optiwall.files.rooms_file import ROOMS_KEYS, read_rooms
from optiwall.files.schemas import Positive, Schema, flattened, load_document, validated
from optiwall.models.rating_errors import USUAL_CONFIDENCE, check_confidence
from optiwall.search.aims import aim_named
from optiwall.search.spec import SearchSpec, faces_named, one_wall
from optiwall.text.errors import InputError, refuse_all
from optiwall.text.quantities import parse_quantity

STUDY_FORMAT = 1
HEIGHT_KEYS = ("load_pa", "deflection_limit", "slenderness")


def _in_unit(unit: str) -> BeforeValidator:
    return BeforeValidator(lambda value: parse_quantity(value, unit))


class _Limits(Schema):
    thickness_mm: Annotated[float, Field(ge=10), _in_unit("mm")] | None = None
    mass_kg_m2: Annotated[Positive, _in_unit("kg/m2")] | None = None


class _Opening(Schema):
    model_config = ConfigDict(extra="allow")  # its ratings
    name: str = "opening"
    area_m2: Annotated[Positive, _in_unit("m2")]


class _Search(Schema):
    trials: Annotated[int, Field(ge=1, le=limits.TRIALS)] | None = None
    mix_apparent: bool = False


class _Sensitivity(Schema):
    output: str | None = None
    samples: int | None = None
    precision: Positive | None = None
    max_samples: int | None = None
    morris: bool | None = None


class _Study(Schema):
    method: str | None = None
    catalogue: str | None = None
    seed: Annotated[int, Field(ge=0, lt=2**31)] = 1
    confidence: float = USUAL_CONFIDENCE
    minimise: str = "cost"
    market: str | None = None
    code: str | None = None
    rooms: str | None = None
    waste: float | str | None = None
    load_pa: Positive | None = None
    deflection_limit: Positive | None = None
    slenderness: Positive | None = None
    existing: bool = False
    existing_linings: str = "none"
    tested: dict[str, Any] = Field(default_factory=dict)
    target: dict[str, Any] = Field(default_factory=dict)
    limits: _Limits = Field(default_factory=_Limits)
    wall: dict[str, Any] = Field(default_factory=dict)
    opening: list[_Opening] = Field(default_factory=list)
    search: _Search = Field(default_factory=_Search)
    vary: dict[str, Any] = Field(default_factory=dict)
    tolerance: dict[str, float | str] = Field(default_factory=dict)
    sensitivity: _Sensitivity = Field(default_factory=_Sensitivity)


class _Bounds(Schema):
    min: Any
    max: Any


@dataclass(frozen=True)
class Study:
    name: str
    spec: SearchSpec
    method: str | Path | None = None
    catalogue: Path | None = None
    vary: dict[str, Any] = field(default_factory=dict)
    tolerances: dict[str, Any] = field(default_factory=dict)
    sensitivity: dict[str, Any] = field(default_factory=dict)
    market: str | Path | None = None
    code: str | Path | None = None
    rooms: Rooms | None = None
    waste: float | str | None = None
    keys: tuple[str, ...] = ()  # those at the top of the file that hold something
    notes: tuple[str, ...] = ()

    def one_wall(self) -> dict[str, Any]:
        """The wall, for a command that needs each column fixed."""
        remedy = "this command needs one wall. Give one value, and put what varies under [vary]."
        try:
            return one_wall(self.spec.choices, remedy)
        except InputError as error:
            raise InputError(f"{self.name}, {error}") from None

    def unused(self, command: str, *used: str) -> list[str]:
        """Notes on how the study was read, and on its keys that this command does not use."""
        names = [key for key in self.keys if key not in ("method", "catalogue", "wall", *used)]
        unread = [f"{self.name}: {command} does not use {', '.join(names)}."] * bool(names)
        return [*self.notes, *unread]


def read_study(source: PathLike | Mapping[str, Any]) -> Study:
    """From a TOML file, or a mapping of the same shape. Paths are relative to the file."""
    if isinstance(source, Mapping):
        name, folder, document = (
            "the study",
            Path(),
            {k: v for k, v in source.items() if k != "format"},
        )
    else:
        name, folder, document = (
            str(source),
            Path(source).parent,
            load_document(source, "TOML", STUDY_FORMAT),
        )
    for key in ("target", "tested"):
        if not isinstance(document.get(key, {}), dict):
            document[key] = {"Rw": document[key]}
    tables = {key: document.pop(key) for key in ROOMS_KEYS if key in document}
    study, problems = validated(_Study, document, name), []

    def attempt(place: str, parse: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return parse(*arguments)
        except InputError as error:
            problems.append(str(error) if name in str(error) else f"{name}, {place}: {error}")
            return {}

    targets = attempt("target", parse_targets, study.target)
    tested = attempt("tested", parse_targets, study.tested, False)
    attempt("confidence", check_confidence, study.confidence)
    choices, notes = attempt("wall", parse_choices, study.wall, f"{name}, wall.") or ({}, [])
    openings = tuple(
        Opening(
            item.name,
            item.area_m2,
            attempt("opening", parse_targets, item.model_extra or {}, False),
        )
        for item in study.opening
    )
    vary = flattened(study.vary, ("min", "max"))
    for key, value in vary.items():
        if isinstance(value, dict) and (
            bounds := attempt(key, validated, _Bounds, value, f"{name}, vary.{key}")
        ):
            vary[key] = (bounds.min, bounds.max)

    def beside_study(path: str) -> Path:
        return folder / Path(path.replace("\\", "/")).expanduser()

    def name_or_file(text: str | None) -> str | Path | None:
        return beside_study(text) if text and set(text) & set("./\\") else text

    if tables and study.rooms:
        problems.append(f"{name}: both rooms and {next(iter(tables))} are given. Keep one.")
    given_rooms = tables or name_or_file(study.rooms)
    rooms = attempt("rooms", read_rooms, given_rooms, name) if given_rooms else None
    aim = attempt("minimise", aim_named, study.minimise)
    lined_faces = attempt("existing_linings", faces_named, study.existing_linings)
    refuse_all(problems)

    is_saved_model = study.method is not None and study.method.lower().endswith(".json")
    spec = SearchSpec(
        targets,
        choices,
        study.limits.thickness_mm,
        study.limits.mass_kg_m2,
        openings,
        study.search.mix_apparent,
        study.search.trials,
        study.seed,
        study.confidence,
        study.existing,
        tested or None,
        aim,
        study.model_dump(include=set(HEIGHT_KEYS), exclude_none=True) or None,
        lined_faces,
    )
    return Study(
        name,
        spec,
        beside_study(str(study.method)) if is_saved_model else study.method,
        beside_study(study.catalogue) if study.catalogue else None,
        vary,
        dict(study.tolerance),
        study.sensitivity.model_dump(exclude_none=True),
        name_or_file(study.market),
        name_or_file(study.code),
        rooms,
        study.waste,
        (
            *(key for key, value in document.items() if value not in ({}, [])),
            *["rooms"] * bool(tables),
        ),
        tuple(notes),
    )
