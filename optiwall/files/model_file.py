"""Saved models: a calibration, or a refit of the regression. Plain, versioned JSON."""

import json
import re
from collections.abc import Collection, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.acoustics.ratings import RATING_NAMES
from optiwall.compat import calibration_format1
from optiwall.compat.frame_format1 import FirstConstants, FirstFrame
from optiwall.files.disk import PathLike, write_files
from optiwall.files.schemas import NotNegative, Positive, Schema, load_document, validated
from optiwall.models.fitted import Fit, FittedMethod
from optiwall.models.method import Accuracy, Method, Tested
from optiwall.models.papers.liu import (
    PUBLISHED_REGRESSION,
    TERM_NAMES,
    Liu,
    Regression,
    Uncertainty,
)
from optiwall.models.registry import builtin_methods
from optiwall.text.errors import InputError, about, unknown
from optiwall.text.notes import Say, option
from optiwall.version import VERSION
from optiwall.walls.framings import FRAMING_NAMES

MODEL_FORMAT, REFIT_FORMAT = 2, 1  # format 2 changed calibrations alone
Constant = Annotated[float, Field(gt=1e-9, lt=1e6)]
Decibels = Annotated[float, Field(gt=-100, lt=100)]
Deviation = Annotated[float, Field(ge=0, lt=100)]
Count = Annotated[int, Field(ge=0, lt=10**9)]


class _Accuracy(Schema):
    n: int
    mae: NotNegative
    bias: float
    within_3: NotNegative
    sd: NotNegative
    margin_db: NotNegative | None
    basis: str
    publishers: int = 1


class _Saved(Schema):
    optiwall: str
    accuracy: _Accuracy


class _FirstCalibration(_Saved):
    kind: Literal["frame"]
    constants: dict[str, Constant]


class _Scatter(Schema):
    publisher: Deviation
    kind: Deviation
    family: Deviation
    wall: Deviation


class _Variant(Schema):
    walls: Count
    publishers: Count
    weight: NotNegative
    sd: Deviation


class _Kind(Schema):
    offset_db: Decibels
    ranges: dict[str, tuple[Positive, Positive]]
    variants: dict[str, _Variant]
    other_variants_sd: Deviation


class _Calibration(_Saved):
    kind: Literal["calibration"]
    method: str
    constants: dict[str, Constant]
    uncertainty: list[list[Annotated[float, Field(gt=-10, lt=10)]]]
    scatter: _Scatter
    band_sd: list[Deviation] = Field(min_length=BAND_COUNT, max_length=BAND_COUNT)
    spectra: Count
    kinds: dict[str, _Kind] = Field(min_length=1)
    other_kinds_offset_db: Decibels
    other_kinds_sd: Deviation
    term_sd: dict[str, Deviation] | None = None  # format 1 did not save it
    step_sd: dict[str, dict[str, Deviation]] = Field(default_factory=dict)


class _Tested(Schema):
    sizes: dict[str, list[Annotated[float, Field(ge=0, le=3000)]]]
    names: dict[str, list[str]]
    leaves: list[tuple[str, Positive | None]]


class _Refit(_Saved):
    kind: Literal["regression"]
    response: Literal["Rw", "STC"]
    coefficients: dict[str, float] = Field(min_length=1)
    covariance: dict[str, dict[str, float]]
    residual_variance: NotNegative
    degrees_of_freedom: Positive
    framings: list[str] = Field(min_length=1)
    channels: list[Literal[0, 1, 2]] = Field(min_length=1)
    data_range: dict[str, tuple[float, float]]
    tested: _Tested | None = None  # 0.1.0 and 0.2.0 did not save it


def _check_names(path: PathLike, what: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            with about(place=str(path)):
                raise unknown(what, name, known)


def _check_all_names(
    path: PathLike, what: str, given: Collection[str], wanted: Collection[str]
) -> None:
    _check_names(path, what, given, wanted)
    if lacking := [name for name in wanted if name not in given]:
        raise InputError(
            f"{path}: the {what} {lacking[0]} is missing. Calibrate again.", Say.MISSING, lacking[0]
        )


def _first_calibration(path: PathLike, document: dict[str, Any], name: str) -> Method:
    saved = validated(_FirstCalibration, document, str(path))
    _check_all_names(path, "constant", saved.constants, FirstConstants._fields)
    return FirstFrame(FirstConstants(**saved.constants), Accuracy(**dict(saved.accuracy)), name)


def _calibration(path: PathLike, document: dict[str, Any], name: str) -> Method:
    saved = validated(_Calibration, document, str(path))
    methods = {each.name: each for each in builtin_methods() if isinstance(each, FittedMethod)}
    _check_names(path, "method", [saved.method], methods)
    method = methods[saved.method]
    is_format_1 = saved.term_sd is None
    wanted = calibration_format1.constant_names(method) if is_format_1 else list(method.priors())
    _check_all_names(path, "constant", saved.constants, wanted)
    _check_names(path, "rating", saved.term_sd or (), RATING_NAMES)
    if list(map(len, saved.uncertainty)) != list(range(1, len(saved.constants) + 1)):
        raise InputError(
            f"{path}: the uncertainty does not match the constants. Calibrate again.",
            Say.CONFLICT,
            "uncertainty",
        )
    _check_names(path, "kind of wall", saved.kinds, method.kinds)
    for kind in saved.kinds.values():
        _check_names(path, "variant", kind.variants, method.variants)
        _check_all_names(path, "range of", kind.ranges, method.far_factors)
    figures = saved.model_dump(mode="json", exclude={"optiwall", "kind", "method"})
    fit = Fit.from_document(figures | {"term_sd": saved.term_sd or {}})
    if is_format_1:
        return calibration_format1.saved_method(method, fit, name)
    return method.with_fit(fit, name)


def _ends_of_ranges(fit: _Refit) -> Tested:
    """The sizes that an older file shows were tested. A gap may have been a stud's depth."""
    sizes = {name: list(ends) for name, ends in fit.data_range.items() if name.endswith("_mm")}
    sizes |= {"stud_depth_mm": sizes.get("gap_mm", []), "channels": list(map(float, fit.channels))}
    return Tested(sizes, {"framing": fit.framings})


def _refit(path: PathLike, document: dict[str, Any], name: str) -> Method:
    fit = validated(_Refit, document, str(path))
    _check_names(path, "coefficient", fit.coefficients, TERM_NAMES)
    _check_names(path, "framing", fit.framings, FRAMING_NAMES)
    _check_names(path, "data range", fit.data_range, PUBLISHED_REGRESSION.data_range)
    terms = fit.coefficients.keys()
    if fit.covariance.keys() != terms or any(
        row.keys() != terms for row in fit.covariance.values()
    ):
        raise InputError(
            f"{path}: the covariance does not match the coefficients. Refit again.",
            Say.CONFLICT,
            "covariance",
        )
    covariance = [[fit.covariance[row][column] for column in terms] for row in terms]
    uncertainty = Uncertainty(covariance, fit.residual_variance, fit.degrees_of_freedom)
    regression = Regression(
        coefficients=fit.coefficients,
        response=fit.response,
        framings=fit.framings,
        channels=list(fit.channels),
        data_range=fit.data_range,
        uncertainty=uncertainty,
        tested=Tested(**dict(fit.tested)) if fit.tested else _ends_of_ranges(fit),
    )
    return Liu(regression, Accuracy(**dict(fit.accuracy)), name)


def read_model(path: PathLike) -> Method:
    document = load_document(path, "JSON", MODEL_FORMAT)
    readers = {"frame": _first_calibration, "calibration": _calibration, "regression": _refit}
    if (reader := readers.get(str(document.get("kind")))) is None:
        raise InputError(
            f"{path}: is not a saved model. Make one with refit or calibrate {option('save')}.",
            Say.UNREADABLE,
            "kind",
        )
    return reader(path, document, Path(path).name)


def model_text(document: dict[str, Any]) -> str:
    """JSON with each list of numbers on one line."""
    text = json.dumps(document, indent=1)
    return (
        re.sub(r"\[\n[-+.,\de\s]+\]", lambda found: json.dumps(json.loads(found[0])), text) + "\n"
    )


def write_calibration(path: PathLike, method: FittedMethod) -> None:
    heading = {"format": MODEL_FORMAT, "optiwall": VERSION, "kind": "calibration"}
    document = heading | {"method": type(method).name} | method.fit.to_document()
    write_files({Path(path): model_text(document)})


def write_model(path: PathLike, model: Regression, accuracy: Accuracy) -> None:
    content: dict[str, Any] = {"kind": "regression", **asdict(model)}
    content |= content.pop("uncertainty")
    del content["tested"]["fill_density_range"]  # it is among the data's ranges
    content["covariance"] = {  # by name, since JSON tools may reorder keys
        term: dict(zip(model.coefficients, row, strict=True))
        for term, row in zip(model.coefficients, content["covariance"], strict=True)
    }
    content["accuracy"] = {k: v for k, v in asdict(accuracy).items() if k != "publishers"}
    write_files({Path(path): model_text({"format": REFIT_FORMAT, "optiwall": VERSION, **content})})
