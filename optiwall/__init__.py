"""Design walls against airborne sound.

The names in `__all__` are the public interface; every module under them is internal. Each is
imported on first use, so that `optiwall --help` need not load the numerical libraries.
"""

import importlib
from typing import TYPE_CHECKING, Any

from optiwall.text.errors import InputError
from optiwall.version import VERSION as __version__

if TYPE_CHECKING:
    from optiwall.commands.anova import anova
    from optiwall.commands.calibrate import calibrate
    from optiwall.commands.catalogue import catalogue
    from optiwall.commands.codes import codes
    from optiwall.commands.compare import compare
    from optiwall.commands.flanking import flanking
    from optiwall.commands.init import init
    from optiwall.commands.methods import methods
    from optiwall.commands.optimise import optimise, optimize
    from optiwall.commands.plan import plan
    from optiwall.commands.predict import predict
    from optiwall.commands.rate import rate
    from optiwall.commands.refit import refit
    from optiwall.commands.sensitivity import sensitivity
    from optiwall.commands.validate import validate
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

    function = mentioning_guesses()(
        getattr(importlib.import_module(f"optiwall.commands.{name}"), name)
    )
    function.__module__ = "optiwall"  # where pickle must look for it
    globals()[name] = function
    return function


def __dir__() -> list[str]:
    return __all__
