"""Saved models: a calibration of `frame`, or a refit of the regression. Plain, versioned JSON."""

import json
from collections.abc import Collection, Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from optiwall.errors import InputError, unknown
from optiwall.files.disk import PathLike, write_files
from optiwall.files.schemas import NotNegative, Positive, Schema, load_document, validated
from optiwall.models.frame.first_form.constants import FrameConstants
from optiwall.models.frame.first_form.model import Frame
from optiwall.models.method import Accuracy, Method
from optiwall.models.papers.liu import (
    PUBLISHED_REGRESSION,
    TERM_NAMES,
    Liu,
    Regression,
    Uncertainty,
)
from optiwall.version import VERSION
from optiwall.walls.framings import FRAMING_NAMES

MODEL_FORMAT = 1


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


class _Calibration(_Saved):
    kind: Literal["frame"]
    constants: dict[str, Annotated[float, Field(gt=1e-9, lt=1e6)]]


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


def _check_names(path: PathLike, what: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise InputError(f"{path}: {unknown(what, name, known)}")


def read_model(path: PathLike) -> Method:
    document, name = load_document(path, "JSON", MODEL_FORMAT), Path(path).name
    if document.get("kind") not in ("frame", "regression"):
        raise InputError(f"{path}: is not a saved model. Make one with refit or calibrate --save.")
    if document["kind"] == "frame":
        saved = validated(_Calibration, document, str(path))
        _check_names(path, "constant", saved.constants, FrameConstants._fields)
        if lacking := [key for key in FrameConstants._fields if key not in saved.constants]:
            raise InputError(f"{path}: the constant {lacking[0]} is missing. Calibrate again.")
        return Frame(FrameConstants(**saved.constants), Accuracy(**dict(saved.accuracy)), name)

    fit = validated(_Refit, document, str(path))
    _check_names(path, "coefficient", fit.coefficients, TERM_NAMES)
    _check_names(path, "framing", fit.framings, FRAMING_NAMES)
    _check_names(path, "data range", fit.data_range, PUBLISHED_REGRESSION.data_range)
    terms = fit.coefficients.keys()
    if fit.covariance.keys() != terms or any(
        row.keys() != terms for row in fit.covariance.values()
    ):
        raise InputError(f"{path}: the covariance does not match the coefficients. Refit again.")
    covariance = [[fit.covariance[row][column] for column in terms] for row in terms]
    uncertainty = Uncertainty(covariance, fit.residual_variance, fit.degrees_of_freedom)
    regression = Regression(
        fit.coefficients,
        fit.response,
        fit.framings,
        list(fit.channels),
        fit.data_range,
        uncertainty,
    )
    return Liu(regression, Accuracy(**dict(fit.accuracy)), name)


def write_model(path: PathLike, model: FrameConstants | Regression, accuracy: Accuracy) -> None:
    if isinstance(model, Regression):
        content: dict[str, Any] = {"kind": "regression", **asdict(model)}
        content |= content.pop("uncertainty")
        content["covariance"] = {  # by name, since JSON tools may reorder keys
            term: dict(zip(model.coefficients, row, strict=True))
            for term, row in zip(model.coefficients, content["covariance"], strict=True)
        }
    else:
        content = {"kind": "frame", "constants": model._asdict()}
    document = {
        "format": MODEL_FORMAT,
        "optiwall": VERSION,
        **content,
        "accuracy": asdict(accuracy),
    }
    write_files({Path(path): json.dumps(document, indent=1) + "\n"})
