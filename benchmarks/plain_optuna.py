"""The default search done the usual way: Optuna picks one wall a trial."""

import math
from dataclasses import replace

import numpy as np
import optuna

from optiwall.files.market_file import load_market
from optiwall.models.registry import NO_METHOD
from optiwall.search.blocks import Block
from optiwall.search.brief import Brief
from optiwall.search.spec import SearchSpec
from optiwall.search.sweep import Sweeper
from optiwall.walls.catalogue import builtin_catalogue

TARGET = 52
_COLUMNS = ("stud_depth_mm", "stud_spacing_mm", "channels", "channel_spacing_mm", "fill", "fill_mm")


class OneWallATrial:
    """Generous to Optuna: each choice is offered only among those that the earlier ones allow."""

    def __init__(self) -> None:
        brief = Brief(SearchSpec({"Rw": TARGET}), builtin_catalogue(), load_market("europe"))
        self.sweeper = Sweeper(brief, brief.space(keep_mirrors=True))

    def _pick(self, trial: optuna.Trial, name: str, options: np.ndarray) -> float:
        listed = np.unique(options).tolist()
        return trial.suggest_categorical(f"{name} of {listed}", listed)

    def objective(self, trial: optuna.Trial) -> float:
        blocks = self.sweeper.space.blocks
        block: Block = blocks[trial.suggest_categorical("framing", range(len(blocks)))]
        cores = np.arange(len(block.cores))
        for name in _COLUMNS:
            values = block.cores[name][cores]
            cores = cores[values == self._pick(trial, name, values)]
        leaves = {
            side: np.array([self._pick(trial, side, getattr(block.faces, side))])
            for side in ("leaf_a", "leaf_b")
        }
        wall = replace(block.faces, core=cores[:1], **leaves)
        method = self.sweeper.usable.method_of(block, wall)[0]
        rw = (
            0
            if method == NO_METHOD
            else self.sweeper.usable.methods[method].rate(wall, ["Rw"])[0][0]
        )
        trial.set_constraint("shortfall", TARGET - rw)
        return float(block.measure(wall)[0])

    def cheapest(self, sampler: optuna.samplers.BaseSampler, seconds: float) -> tuple[float, int]:
        """The cost that it reaches in the time, and in how many trials."""
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        study = optuna.create_study(sampler=sampler)
        study.optimize(self.objective, timeout=seconds)
        try:
            return study.best_value, len(study.trials)
        except ValueError:  # no trial passed
            return math.inf, len(study.trials)
