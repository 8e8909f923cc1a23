"""Design walls against airborne sound.

The names in `__all__` are the public interface; every module under them is internal. Each is
imported on first use, so that `optiwall --help` need not load the numerical libraries.
"""

import importlib
from typing import TYPE_CHECKING, Any

from optiwall.errors import InputError
from optiwall.version import VERSION as __version__

if TYPE_CHECKING:
    from optiwall.api.anova import anova
    from optiwall.api.calibrate import calibrate
    from optiwall.api.catalogue import catalogue
    from optiwall.api.codes import codes
    from optiwall.api.compare import compare
    from optiwall.api.flanking import flanking
    from optiwall.api.init import init
    from optiwall.api.methods import methods
    from optiwall.api.optimise import optimise, optimize
    from optiwall.api.plan import plan
    from optiwall.api.predict import predict
    from optiwall.api.rate import rate
    from optiwall.api.refit import refit
    from optiwall.api.sensitivity import sensitivity
    from optiwall.api.validate import validate
    from optiwall.workbench.server import app

__all__ = [
    "InputError",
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
    "sensitivity",
    "validate",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'optiwall' has no attribute {name!r}")
    if name == "app":
        return importlib.import_module("optiwall.workbench.server").app
    if name == "optimize":
        return globals().get("optimise") or __getattr__("optimise")
    from optiwall.files.guesses import mentioning_guesses

    function = mentioning_guesses()(getattr(importlib.import_module(f"optiwall.api.{name}"), name))
    function.__module__ = "optiwall"  # where pickle must look for it
    globals()[name] = function
    return function


def __dir__() -> list[str]:
    return __all__
