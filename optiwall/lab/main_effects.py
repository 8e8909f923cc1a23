"""The least-squares model of a table of runs, main effects only."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from optiwall.arrays import Floats, Indices
from optiwall.lab.orthogonal_arrays import combination_codes
from optiwall.text.errors import quoted
from optiwall.text.notes import Note, Say
from optiwall.walls.problems import Labels

# The matrix holds noughts and ones, so a singular value is either far above this share of the
# largest, or is rounding noise. The libraries' default is so low that the noise counts as rank.
RANK_TOLERANCE = 1e-9


class MainEffects:
    """The main-effects model of one response. `runs` gives the run of each of its `values`."""

    def __init__(self, factors: Mapping[str, Labels], runs: Indices, values: Floats) -> None:
        self.size, self.values = len(runs), values
        self.levels: dict[str, list[str]] = {}
        self.codes: dict[str, Indices] = {}
        self._columns: dict[str, range] = {}
        blocks, width = [np.ones((self.size, 1))], 1
        for name, labels in factors.items():
            present, self.codes[name] = np.unique(labels.codes[runs], return_inverse=True)
            self.levels[name] = [labels.texts[code] for code in present]
            blocks.append(self.codes[name][:, None] == np.arange(1, len(present)))
            self._columns[name] = range(width, width := width + len(present) - 1)
        centred = values - values.mean()
        centred -= centred.mean()  # what rounding left of the mean
        self.total_ss = float(centred @ centred) if np.ptp(values) else 0.0
        # Every smaller model has the same sums of squares on this triangle as on all the runs.
        self._triangle = np.asarray(np.linalg.qr(np.column_stack([*blocks, centred]), mode="r"))

    def _matrix(self, names: Sequence[str]) -> Floats:
        return self._triangle[:, [0, *(i for name in names for i in self._columns[name])]]

    def _fit(self, names: Sequence[str]) -> tuple[Floats, int]:
        fit = np.linalg.lstsq(self._matrix(names), self._triangle[:, -1], RANK_TOLERANCE)
        return fit[0], int(fit[2])

    def rank(self, names: Sequence[str]) -> int:
        return self._fit(names)[1]

    def residual(self, names: Sequence[str]) -> tuple[float, int]:
        """The residual sum of squares and its degrees of freedom. Both are sound at any rank."""
        estimates, rank = self._fit(names)
        ss = float(((self._triangle[:, -1] - self._matrix(names) @ estimates) ** 2).sum())
        is_float_noise = ss <= 1e-20 * self.total_ss or not self.total_ss
        return 0.0 if is_float_noise else ss, self.size - rank

    def pure_error(self) -> tuple[float, int]:
        """The scatter among values that share every level, and its degrees of freedom."""
        cells = combination_codes(list(self.codes.values()))
        centred = self.values - self.values.mean()
        means = np.bincount(cells, centred) / np.bincount(cells)
        return float(((centred - means[cells]) ** 2).sum()), self.size - len(means)

    def is_orthogonal(self) -> bool:
        """Whether level frequencies are proportional: so with dummy levels, not with a lost run."""
        for first, second in combinations(self.codes.values(), 2):
            counts = np.zeros((first.max() + 1, second.max() + 1))
            np.add.at(counts, (first, second), 1)
            if (counts * self.size != np.outer(counts.sum(axis=1), counts.sum(axis=0))).any():
                return False
        return True

    def means(self, name: str) -> Floats:
        return np.bincount(self.codes[name], self.values) / np.bincount(self.codes[name])

    def adjusted_means(self) -> dict[str, Floats]:
        """Least-squares means: each level, with every other factor spread as in the runs."""
        estimates, adjusted = self._fit(list(self.codes))[0], {}
        for name, codes in self.codes.items():
            effects = np.concatenate([[0], estimates[self._columns[name]]])
            adjusted[name] = self.values.mean() + effects - effects[codes].mean()
        return adjusted

    def predict(self, levels: Mapping[str, str]) -> tuple[float, float] | None:
        """The response at these levels, and its variance over that of one value.

        None if the runs do not fix it, as when confounded factors are set apart.
        """
        if any(level not in self.levels[name] for name, level in levels.items()):
            return None
        chosen = [
            other == level for name, level in levels.items() for other in self.levels[name][1:]
        ]
        point, matrix = np.array([1.0, *chosen]), self._matrix(list(levels))
        weights = np.linalg.lstsq(matrix.T, point, RANK_TOLERANCE)[0]
        if not np.allclose(matrix.T @ weights, point, 0, 1e-6):
            return None
        return float(self.values.mean() + weights @ self._triangle[:, -1]), float(weights @ weights)

    def confounding(self, name: str) -> Note:
        own = self.rank([name]) - 1
        others = [other for other in self.codes if other != name]
        partners = [o for o in others if self.rank([name, o]) < self.rank([o]) + own]
        named = " and ".join(map(quoted, partners)) or "the other factors together"
        return Note(
            f"{quoted(name)} is confounded with {named}: their effects cannot be told apart. Only"
            " what is its own is tested. Drop one of them, or add runs.",
            Say.LIMIT,
            name,
            partners=partners,
        )
