"""The default search done the usual way: Optuna picks one wall a trial."""

import math

import numpy as np
import optuna

from optiwall.commands.command import read_options
from optiwall.files.market_file import load_market
from optiwall.options.design import OptimiseOptions
from optiwall.search.blocks import Block
from optiwall.search.new_walls import new_walls
from optiwall.search.request import Search
from optiwall.search.sweep import Sweeper
from optiwall.walls.catalogue import builtin_catalogue

TARGET = 52
_OF_A_CORE = (
    *("stud_depth_mm", "stud_spacing_mm", "channels", "channel_spacing_mm"),
    *("gap_mm", "edges", "fill", "fill_mm"),
)
_OF_FACES = ("leaf_a", "leaf_b", "lining_a", "lining_b")


class OneWallATrial:
    """Generous to Optuna: each choice is offered only among those that the earlier ones allow."""

    def __init__(self) -> None:
        options = read_options(OptimiseOptions, {"target": TARGET})
        search = Search(options, builtin_catalogue(), load_market("europe"))
        self.sweeper = Sweeper(search, new_walls(search, keep_mirrors=True))

    def _pick(self, trial: optuna.Trial, name: str, options: np.ndarray) -> float:
        listed = np.unique(options).tolist()
        return trial.suggest_categorical(f"{name} of {listed}", listed)

    def _narrow(self, trial: optuna.Trial, columns: dict[str, np.ndarray]) -> int:
        """The row that is left after a choice in each column."""
        rows = np.arange(len(next(iter(columns.values()))))
        for name, values in columns.items():
            rows = rows[values[rows] == self._pick(trial, name, values[rows])]
        return int(rows[0])

    def objective(self, trial: optuna.Trial) -> float:
        blocks = self.sweeper.space.blocks
        block: Block = blocks[trial.suggest_categorical("framing", range(len(blocks)))]
        core = self._narrow(trial, {name: block.cores[name] for name in _OF_A_CORE})
        face = self._narrow(trial, {name: getattr(block.faces, name) for name in _OF_FACES})
        number = np.array([core * len(block.faces) + face])
        ratings = [found.ratings["Rw"][0] for _, found in self.sweeper.assessed(block, number)]
        trial.set_constraint("shortfall", TARGET - max(ratings, default=0))
        return float(block.measure(block.walls(number))[0])

    def cheapest(self, sampler: optuna.samplers.BaseSampler, seconds: float) -> tuple[float, int]:
        """The cost that it reaches in the time, and in how many trials."""
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        study = optuna.create_study(sampler=sampler)
        study.optimize(self.objective, timeout=seconds)
        try:
            return study.best_value, len(study.trials)
        except ValueError:  # no trial passed
            return math.inf, len(study.trials)
