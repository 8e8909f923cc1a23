"""Refit the built-in `frame` constants, and measure each method's error: `make calibrate`."""

import json
import sys
from dataclasses import asdict

import optiwall
from optiwall.files.disk import write_files
from tools import reference

TARGET = reference.ROOT / "optiwall" / "models" / "fitted.json"
UNFITTED = {
    "erofeev": "every reference wall without channels; nothing was fitted to them",
    "liu": "the plain wood-stud reference walls, its Rw mostly set against their STC",
}


def fitted_document() -> dict:
    calibration = optiwall.calibrate(reference.FILES, anchor="physics", seed=1)
    assert calibration.cross_validated
    basis = "cross-validated, leaving out whole wall families"
    accuracy = {"frame": calibration.cross_validated._agreement.accuracy(basis)}
    for name, basis in UNFITTED.items():
        accuracy[name] = optiwall.validate(reference.FILES, method=name)._agreement.accuracy(basis)
    return {
        "frame_constants": calibration.constants,
        "accuracy": {name: asdict(figures) for name, figures in accuracy.items()},
    }


if __name__ == "__main__":
    if not reference.present():
        sys.exit(reference.ABSENT)
    write_files({TARGET: json.dumps(fitted_document(), indent=1) + "\n"})
