"""Calibrations that 0.2.0 saved, so that they predict as they did. Never change the figures."""

import json
from dataclasses import replace
from functools import cache
from importlib import resources
from typing import Any

import numpy as np

from optiwall.arrays import Floats, Records
from optiwall.models.cavity import Cavity
from optiwall.models.fitted import Fit, FittedMethod
from optiwall.models.frame import Frame
from optiwall.models.leaf import SingleLeaf
from optiwall.models.lining import Lining
from optiwall.models.method import Method
from optiwall.models.registry import method_named
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import builtin_catalogue

# For each constant that came later, the value at which it has no effect.
_ALMOST_ZERO = 1e-12
_LATER = {"clip_softening": 1.0} | dict.fromkeys(
    (
        "damped_cavity",
        "damped_resonance",
        "plate_spring",
        "plate_exponent",
        "mounting_exponent",
        "fixity_exponent",
        "loadbearing_give",
        "edge_gap_exponent",
        "coupling_mass",
    ),
    _ALMOST_ZERO,
)
_BOARD_FACTORS = ("metric_board", "inch_board")
_INCH_SIZES_MM, _SAME_SIZE_MM = (6.35, 12.7, 15.9), 0.11


def constant_names(method: FittedMethod) -> list[str]:
    """Those that 0.2.0 saved, in its order."""
    own = [name for name in method.priors() if name not in _LATER]
    return [*_BOARD_FACTORS, *own] if isinstance(method, Frame) else own


class _Frame(Frame):
    """It took unweighed regular board as heavier in metric sizes, and lighter in inch sizes."""

    def __init__(self, fit: Fit, metric: float, inch: float) -> None:
        super().__init__(fit)
        self._metric, self._inch = metric, inch

    def parameters(self) -> Any:
        return [super().parameters(), self._metric, self._inch]

    def _heaviness(self, walls: WallBatch) -> Floats:
        stacks, catalogue = walls.stacks, walls.catalogue
        listed = builtin_catalogue().product("gypsum", "board").density_kg_m3
        densities = catalogue.column("density_kg_m3")[stacks.product]
        is_regular = (stacks.product == catalogue.position("gypsum", "board")) & (
            densities == listed
        )
        in_inches = (np.abs(stacks.sold_mm[..., None] - _INCH_SIZES_MM) < _SAME_SIZE_MM).any(axis=2)
        masses = stacks.sheets * stacks.thickness_mm * densities
        excess = masses * is_regular * (np.where(in_inches, self._inch, self._metric) - 1)
        return 1 + np.isnan(walls.weighed) * excess.sum(axis=1) / np.maximum(
            masses.sum(axis=1), 1e-30
        )

    def leaves_of(self, walls: WallBatch) -> Records:
        leaves, heaviness = walls.leaves.copy(), self._heaviness(walls)
        leaves["mass"] *= heaviness
        leaves["stiffness"] *= heaviness
        return leaves


class _Lining(Lining):
    def on(self, base: Method) -> Lining:
        return super().on(_builtin(base.name) if base.name in _builtin_constants() else base)


def _with_later_constants(fit: Fit, method: FittedMethod) -> Fit:
    """The later constants are known exactly. Evidence held for like and unlike sides together."""
    old, new = constant_names(method), list(method.priors())
    factor = np.array([[*row, *[0.0] * (len(old) - len(row))] for row in fit.uncertainty])
    kept = np.array([[name == each for each in old] for name in new], dtype=np.float64) @ factor
    factor = np.linalg.cholesky(kept @ kept.T + _ALMOST_ZERO * np.eye(len(new)))
    kinds = {
        name: replace(
            kind,
            variants={
                each: kind.variants[sheets]
                for each in method.variants
                if (sheets := each.partition(",")[0]) in kind.variants
            },
        )
        for name, kind in fit.kinds.items()
    }
    uncertainty = [row[: i + 1].tolist() for i, row in enumerate(factor)]
    return replace(fit, uncertainty=uncertainty, kinds=kinds)


def _method(name: str, fit: Fit, constants: dict[str, float]) -> FittedMethod:
    fit = replace(fit, constants={key: (_LATER | constants)[key] for key in _fitted(name).priors()})
    if name == "frame":
        return _Frame(fit, *(constants[key] for key in _BOARD_FACTORS))
    if name == "leaf":
        return SingleLeaf(fit)
    leaf = _builtin("leaf")
    assert isinstance(leaf, SingleLeaf)
    return Cavity(fit, leaf) if name == "cavity" else _Lining(fit, leaf)


def _fitted(name: str) -> FittedMethod:
    method = method_named(name)
    assert isinstance(method, FittedMethod)
    return method


@cache
def _builtin_constants() -> dict[str, dict[str, float]]:
    return json.loads(
        (resources.files("optiwall.compat") / "constants_0_2_0.json").read_text("utf-8")
    )


def _builtin(name: str) -> FittedMethod:
    """A method that a saved one rests on: 0.2.0's constants, with today's evidence."""
    return _method(name, _fitted(name).fit, _builtin_constants()[name])


def saved_method(method: FittedMethod, fit: Fit, name: str) -> FittedMethod:
    """`method` is the built-in one that the fit was made from."""
    saved = _method(method.name, _with_later_constants(fit, method), fit.constants)
    saved.name, saved.takes_market_masses = name, False
    return saved
