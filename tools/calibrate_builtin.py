"""Refit the built-in methods, and measure the error of the published ones: `make calibrate`.

Names on the command line limit it to those methods.
"""

import json
import sys
from collections.abc import Callable
from dataclasses import asdict

import pandas as pd

import optiwall
from optiwall.commands.subjects import load_measured
from optiwall.files.disk import write_files
from optiwall.files.model_file import model_text
from optiwall.lab.calibration import Calibrated, calibrate_method, method_to_calibrate
from optiwall.lab.measured_walls import MeasuredWalls
from optiwall.models.fitted import FittedMethod
from optiwall.models.registry import builtin_methods, method_named
from optiwall.options.laboratory import ValidateOptions
from tools import accuracy_tables, masonry_reference, reference

FOLDER = reference.ROOT / "optiwall" / "models" / "fits"
Walls = Callable[[], pd.DataFrame]


# In the order of fitting: a method may rest on the fit of an earlier one.
FITTED: dict[str, Walls] = {
    "frame": reference.stud_walls,
    "leaf": masonry_reference.single_leaves,
    "cavity": masonry_reference.cavity_walls,
    "lining": masonry_reference.lined_walls,
}
PUBLISHED: dict[str, tuple[Walls, str]] = {
    "erofeev": (reference.stud_walls, "every reference wall that it describes; none was fitted"),
    "iso12354": (masonry_reference.single_leaves, "every single leaf; none was fitted"),
    "c125": (masonry_reference.double_walls, "cavity walls of masonry or CLT; none was fitted"),
    "zakharov": (masonry_reference.double_walls, "the walls of c125, its R′ against their R"),
    "liu": (reference.stud_walls, "the plain wood-stud reference walls, its Rw mostly against STC"),
}
# A cavity wall's margin would not suit their single walls, and no wall was tested in a building.
WITHOUT_A_MARGIN = ("c125", "zakharov")


def method_and_walls(name: str) -> tuple[FittedMethod, MeasuredWalls]:
    method, (data, _) = method_named(name), load_measured(ValidateOptions(FITTED[name]()))
    assert isinstance(method, FittedMethod)
    return method_to_calibrate(data, method), data


def refit(name: str) -> Calibrated:
    calibrated = calibrate_method(*method_and_walls(name), anchor="physics")
    write_files({FOLDER / f"{name}.json": model_text(calibrated.method.fit.to_document())})
    builtin_methods.cache_clear()
    return calibrated


def measure_published() -> None:
    accuracy = {
        name: asdict(optiwall.validate(walls(), method=name).agreement.accuracy(basis))
        for name, (walls, basis) in PUBLISHED.items()
    }
    for name in WITHOUT_A_MARGIN:
        accuracy[name]["margin_db"] = None
    write_files({FOLDER / "published.json": json.dumps(accuracy, indent=1) + "\n"})
    builtin_methods.cache_clear()


if __name__ == "__main__":
    if not reference.present():
        sys.exit(reference.ABSENT)
    calibrations = {name: refit(name) for name in sys.argv[1:] or FITTED}
    measure_published()
    accuracy_tables.rewrite(calibrations)
