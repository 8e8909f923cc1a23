"""Design walls against airborne sound.

The names in `__all__` are the public interface; every module under them is internal. Each is
imported on first use, so that `optiwall --help` need not load the numerical libraries.
"""

import importlib
import sys
from types import ModuleType
from typing import TYPE_CHECKING, Any

from optiwall.errors import InputError
from optiwall.version import VERSION as __version__

if TYPE_CHECKING:
    from optiwall.api.design import init, optimise, optimize
    from optiwall.api.experiments import anova, plan
    from optiwall.api.fitting import calibrate, refit, validate
    from optiwall.api.listings import catalogue, methods
    from optiwall.api.predicting import compare, predict, rate
    from optiwall.api.varying import sensitivity

__all__ = [
    "InputError",
    "__version__",
    "anova",
    "calibrate",
    "catalogue",
    "compare",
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

_HOMES = {
    "design": ("init", "optimise", "optimize"),
    "experiments": ("anova", "plan"),
    "fitting": ("calibrate", "refit", "validate"),
    "listings": ("catalogue", "methods"),
    "predicting": ("compare", "predict", "rate"),
    "varying": ("sensitivity",),
}


class _Package(ModuleType):
    def __getattr__(self, name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"optiwall.api.{home}"), name)
        raise AttributeError(f"module 'optiwall' has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing the subpackage `methods` or `sensitivity` would hide the function of that name.
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return __all__


sys.modules[__name__].__class__ = _Package
