"""Design walls against airborne sound.

The names in `__all__` are the public interface; every module under them is internal. Each is
imported on first use, so that `optiwall --help` need not load the numerical libraries.
"""

import importlib
from typing import TYPE_CHECKING, Any

from optiwall.text.errors import InputError
from optiwall.text.notes import Note
from optiwall.version import VERSION as __version__

if TYPE_CHECKING:
    from optiwall.building.one_wall import Building
    from optiwall.commands.anova import anova
    from optiwall.commands.calibrate import calibrate
    from optiwall.commands.catalogue import catalogue
    from optiwall.commands.codes import CodeList, codes
    from optiwall.commands.compare import Comparison, compare
    from optiwall.commands.flanking import flanking
    from optiwall.commands.init import StudyTemplate, init
    from optiwall.commands.methods import MethodList, methods
    from optiwall.commands.optimise import optimise, optimize
    from optiwall.commands.plan import plan
    from optiwall.commands.predict import Prediction, predict
    from optiwall.commands.rate import rate
    from optiwall.commands.refit import refit
    from optiwall.commands.schedule import schedule
    from optiwall.commands.sensitivity import sensitivity
    from optiwall.commands.validate import validate
    from optiwall.files.catalogue_export import CatalogueListing
    from optiwall.job.answer import Schedule
    from optiwall.lab.anova_result import AnovaResult
    from optiwall.lab.calibration import Calibration
    from optiwall.lab.orthogonal_arrays import RunPlan
    from optiwall.lab.ratings import Ratings
    from optiwall.lab.refit_result import RefitResult
    from optiwall.lab.validation import Validation
    from optiwall.results import Result
    from optiwall.search.answer import SearchResult
    from optiwall.search.design import Design
    from optiwall.uncertainty.sensitivity import SensitivityResult
    from optiwall.workbench.server import app

__all__ = [
    "AnovaResult",
    "Building",
    "Calibration",
    "CatalogueListing",
    "CodeList",
    "Comparison",
    "Design",
    "InputError",
    "MethodList",
    "Note",
    "Prediction",
    "Ratings",
    "RefitResult",
    "Result",
    "RunPlan",
    "Schedule",
    "SearchResult",
    "SensitivityResult",
    "StudyTemplate",
    "Validation",
    "__version__",
    "anova",
    "app",
    "calibrate",
    "catalogue",
    "codes",
    "compare",
    "flanking",
    "init",
    "methods",
    "optimise",
    "optimize",
    "plan",
    "predict",
    "rate",
    "refit",
    "schedule",
    "sensitivity",
    "validate",
]

_TYPES = {
    "AnovaResult": "optiwall.lab.anova_result",
    "Building": "optiwall.building.one_wall",
    "Calibration": "optiwall.lab.calibration",
    "CatalogueListing": "optiwall.files.catalogue_export",
    "CodeList": "optiwall.commands.codes",
    "Comparison": "optiwall.commands.compare",
    "Design": "optiwall.search.design",
    "MethodList": "optiwall.commands.methods",
    "Prediction": "optiwall.commands.predict",
    "Ratings": "optiwall.lab.ratings",
    "RefitResult": "optiwall.lab.refit_result",
    "RunPlan": "optiwall.lab.orthogonal_arrays",
    "Schedule": "optiwall.job.answer",
    "SearchResult": "optiwall.search.answer",
    "SensitivityResult": "optiwall.uncertainty.sensitivity",
    "StudyTemplate": "optiwall.commands.init",
    "Validation": "optiwall.lab.validation",
    "Result": "optiwall.results",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'optiwall' has no attribute {name!r}")
    if name in _TYPES:
        return getattr(importlib.import_module(_TYPES[name]), name)
    module = (
        "workbench.server" if name == "app" else f"commands.{name.replace('optimize', 'optimise')}"
    )
    return getattr(importlib.import_module(f"optiwall.{module}"), name)


def __dir__() -> list[str]:
    return __all__
