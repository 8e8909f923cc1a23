"""The cheapest choice of at most K types, by mixed-integer programming."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from optiwall.arrays import Floats, Indices

MOST_SECONDS = 30.0  # for one number of types
_OPTIMAL, _INFEASIBLE = 0, 2


class TypeChoice(NamedTuple):
    total: float
    types: Indices  # for each group, the candidate that it gets


def _choice(cost: Floats, chosen: Indices) -> TypeChoice:
    return TypeChoice(float(cost[chosen].min(axis=0).sum()), chosen[cost[chosen].argmin(axis=0)])


def _solved(cost: Floats, most: int) -> tuple[TypeChoice | None, bool]:
    """Minimise Σ c x, where each group has Σ x = 1, each x ≤ its type's y, and Σ y ≤ K."""
    (types, groups), (of_type, of_group) = cost.shape, np.nonzero(np.isfinite(cost))
    pairs = len(of_type)

    def picks(which: Indices, among: int) -> sparse.csr_array:
        return sparse.csr_array((np.ones(pairs), (np.arange(pairs), which)), (pairs, among))

    is_y = np.r_[np.ones(types), np.zeros(pairs)]
    served = sparse.hstack([sparse.csr_array((groups, types)), picks(of_group, groups).T])
    opened = sparse.hstack([-picks(of_type, types), sparse.eye_array(pairs)])
    result = milp(
        np.r_[np.zeros(types), cost[of_type, of_group]],
        constraints=[
            LinearConstraint(served, 1, 1),
            LinearConstraint(opened, ub=0),
            LinearConstraint(is_y, ub=most),
        ],
        integrality=is_y,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0, "time_limit": MOST_SECONDS},
    )
    found = None if result.x is None else _choice(cost, np.flatnonzero(result.x[:types] > 0.5))
    return found, result.status in (_OPTIMAL, _INFEASIBLE)


def cheapest_by_types(cost: Floats) -> tuple[dict[int, TypeChoice], bool]:
    """For each number of types that can serve, until more save nothing; and whether all is proved.

    `cost` is of each candidate for the whole of each group, and infinite where it will not do.
    """
    free, choices, is_proved = _choice(cost, np.arange(len(cost))), {}, True
    enough = len(set(free.types))
    for most in range(1, enough):
        found, is_settled = _solved(cost, most)
        is_proved &= is_settled
        if found:
            choices[most] = found
            if found.total <= free.total + 1e-6:
                return choices, is_proved
    return choices | {enough: free}, is_proved
