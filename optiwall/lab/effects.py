"""Errors that rows share: the algebra of random effects."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from optiwall.arrays import Floats, Indices


def groups(*labels: Sequence[object] | np.ndarray) -> Indices:
    """A number for each row, the same for rows that agree in all the labels."""
    group = np.zeros(len(labels[0]), dtype=np.intp)
    for label in labels:
        distinct, codes = np.unique(np.asarray(label), return_inverse=True)
        group = np.unique(group * len(distinct) + codes, return_inverse=True)[1]
    return group


class RandomEffects:
    """A random-effects model of errors.

    Each row's error is noise of its own, plus one normal effect for each group that it is in.
    `shared` gives, for each way of grouping, the rows' groups and the SD of the effect.
    """

    def __init__(self, noise: Floats, shared: Sequence[tuple[Indices, Floats | float]]) -> None:
        self._noise, rows = noise, np.arange(len(noise))
        parts = [
            sparse.csr_array((sd / noise, (rows, group)), (len(rows), group.max(initial=0) + 1))
            for group, sd in shared
        ]
        self._design = sparse.hstack(parts, format="csr")
        self._transposed = self._design.T.tocsr()
        normal = self._transposed @ self._design + sparse.eye_array(self._design.shape[1])
        self._factor = splu(normal.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0)

    def whiten(self, errors: Floats) -> Floats:
        """What is left of each row, then the likeliest effects, all in standard deviations.

        Their squares sum to the errors' Mahalanobis distance. `errors` may have several columns.
        """
        scaled = (errors.T / self._noise).T
        effects = self._factor.solve(self._transposed @ scaled)
        return np.concatenate([scaled - self._design @ effects, effects])

    def residuals(self, errors: Floats) -> Floats:
        """The errors less their likeliest shared effects."""
        return self.whiten(errors)[: len(errors)] * self._noise

    @property
    def log_determinant(self) -> float:
        """The log-determinant of the errors' covariance."""
        pivots = np.abs(self._factor.U.diagonal())
        return float(2 * np.log(self._noise).sum() + np.log(pivots).sum())
