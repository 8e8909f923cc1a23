"""The least-squares model of a table of runs, main effects only."""

import warnings
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
from statsmodels.regression.linear_model import OLS

from optiwall.arrays import Floats, Indices
from optiwall.errors import quoted
from optiwall.walls.problems import Labels


class Design:
    """The runs that have a value for one response. No formula is built from users' names."""

    def __init__(self, factors: Mapping[str, Labels], rows: Indices) -> None:
        self.size = len(rows)
        self.levels, self.codes = {}, {}
        for name, labels in factors.items():
            present, self.codes[name] = np.unique(labels.codes[rows], return_inverse=True)
            self.levels[name] = [labels.texts[code] for code in present]

    def matrix(self, names: Sequence[str]) -> Floats:
        columns = [self.codes[n][:, None] == np.arange(1, len(self.levels[n])) for n in names]
        return np.column_stack([np.ones(self.size), *columns])

    def rank(self, names: Sequence[str]) -> int:
        return int(np.linalg.matrix_rank(self.matrix(names)))

    def residual(self, names: Sequence[str], values: Floats) -> tuple[float, int]:
        """The residual sum of squares and its degrees of freedom. Both are sound at any rank."""
        with warnings.catch_warnings(action="ignore"):  # of confounding, which is reported apart
            fit = OLS(values - values.mean(), self.matrix(names)).fit()
        is_float_noise = fit.ssr <= 1e-20 * fit.uncentered_tss  # which differs between machines
        return 0.0 if is_float_noise else float(fit.ssr), round(fit.df_resid)

    def is_orthogonal(self) -> bool:
        """Proportional frequencies, which dummy levels keep and a missing run breaks."""
        for first, second in combinations(self.codes.values(), 2):
            counts = np.zeros((first.max() + 1, second.max() + 1))
            np.add.at(counts, (first, second), 1)
            if (counts * self.size != np.outer(counts.sum(axis=1), counts.sum(axis=0))).any():
                return False
        return True

    def means(self, name: str, values: Floats) -> Floats:
        return np.bincount(self.codes[name], values) / np.bincount(self.codes[name])

    def adjusted_means(self, values: Floats) -> dict[str, Floats]:
        """Least-squares means: each level, with every other factor spread as in the runs."""
        estimates = OLS(values, self.matrix(list(self.codes))).fit().params[1:]
        adjusted = {}
        for name, codes in self.codes.items():
            count = len(self.levels[name]) - 1
            effects, estimates = np.concatenate([[0], estimates[:count]]), estimates[count:]
            adjusted[name] = values.mean() + effects - effects[codes].mean()
        return adjusted

    def confounding(self, name: str) -> str:
        own = self.rank([name]) - 1
        others = [other for other in self.codes if other != name]
        partners = [o for o in others if self.rank([name, o]) < self.rank([o]) + own]
        named = " and ".join(map(quoted, partners)) or "the other factors together"
        return (
            f"{quoted(name)} is confounded with {named}: their effects cannot be told apart. Only"
            " what is its own is tested. Drop one of them, or add runs."
        )
