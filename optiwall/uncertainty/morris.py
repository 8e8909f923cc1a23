"""Morris screening of any model on the unit cube, one factor at a time from scattered points.

A range takes Morris's step on a grid of six. That grid would skip some listed levels and divide a
whole jump by part of one, so a listed factor goes through all its levels instead, and its effect is
the highest output less the lowest.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from optiwall import limits
from optiwall.arrays import Floats
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.uncertainty.indices import (
    NO_CHANGE,
    NOT_MODELLED,
    Analysis,
    Index,
    Model,
    Plausible,
    bounds,
    checked,
)

USUAL_TRAJECTORIES = 64
GRID = 6
STEP = GRID / (2 * (GRID - 1))
NORMAL_95 = 1.96


def _morris_design(levels: Sequence[int], trajectories: int, seed: int) -> list[Floats]:
    """For each factor, the points of shape (trajectories, its runs, factors) that move it alone."""
    generator = np.random.default_rng(seed)
    strata = np.array([generator.permutation(trajectories) for _ in levels]).T
    starts = (strata + generator.random(strata.shape)) / trajectories
    starts = np.where(np.array(levels) > 0, starts, np.floor(starts * GRID) / (GRID - 1))
    design = []
    for factor, count in enumerate(levels):
        points = np.repeat(starts[:, None], count or 2, axis=1)
        if count:
            points[:, :, factor] = (np.arange(count) + 0.5) / count
        else:
            lower = starts[:, factor] - STEP * (starts[:, factor] > 0.5)
            points[:, :, factor] = np.clip(lower[:, None] + [0, STEP], 0, 1)
        design.append(points)
    return design


def _points(design: Sequence[Floats]) -> Floats:
    return np.concatenate([points.reshape(-1, len(design)) for points in design])


def _by_factor(outputs: Floats, design: Sequence[Floats]) -> list[Floats]:
    """Each factor's outputs, of shape (trajectories, its runs, outputs)."""
    ends = np.cumsum([points[..., 0].size for points in design])
    parts = zip(np.split(outputs, ends[:-1]), design, strict=True)
    return [part.reshape(*points.shape[:2], -1) for part, points in parts]


def _effects(runs: Floats, is_listed: bool) -> Floats:
    """The effect of the whole range in each trajectory; negative if against the usual way."""
    usual, main = runs[..., 0].mean(axis=0).argsort(), runs[..., 0]
    effects = np.copysign(np.ptp(main, axis=1), main[:, usual[-1]] - main[:, usual[0]])
    return effects if is_listed else effects / STEP


def _morris_index(name: str, runs: Floats, is_listed: bool) -> Index:
    if np.ptp(runs, axis=1).max() <= NO_CHANGE:
        return Index(name, NOT_MODELLED)
    effects = _effects(runs, is_listed)
    sizes = np.abs(effects)
    return Index(
        name,
        mu_star=float(sizes.mean()),
        mu_star_conf=float(NORMAL_95 * sizes.std(ddof=1) / np.sqrt(len(sizes))),
        sigma=float(effects.std(ddof=1)),
    )


def morris_screening(
    model: Model,
    levels: Mapping[str, int],
    seed: int = 1,
    trajectories: int | None = None,
    plausible: Plausible | None = None,
) -> Analysis:
    """Morris screening: each factor is moved alone, from scattered points.

    `levels` gives each factor's number of listed levels, or 0 for a range. A range takes Morris's
    step on a grid of six. That grid would skip some listed levels and divide a whole jump by part
    of one, so a listed factor goes through all its levels instead, and its effect is the highest
    output less the lowest.
    """
    trajectories = USUAL_TRAJECTORIES if trajectories is None else trajectories
    runs = sum(count or 2 for count in levels.values())
    most = min(limits.SAMPLES // 16, limits.MODEL_RUNS // (runs * len(levels)))
    if not 4 <= trajectories <= most:
        raise InputError(
            f"Morris screening of these factors takes 4 to {most:,} trajectories.",
            Say.IMPOSSIBLE,
            "samples",
        )
    design = _morris_design(list(levels.values()), trajectories, seed)
    outputs = _by_factor(checked(model(_points(design))), design)
    indices = [
        _morris_index(name, runs, count > 0)
        for (name, count), runs in zip(levels.items(), outputs, strict=True)
    ]

    def mu_stars(parts: Sequence[Floats]) -> Floats:
        pairs = zip(parts, levels.values(), strict=True)
        return np.array([np.abs(_effects(runs, count > 0)).mean() for runs, count in pairs])

    few = [points[:USUAL_TRAJECTORIES] for points in design]
    own = mu_stars([runs[:USUAL_TRAJECTORIES] for runs in outputs])
    is_modelled = [index.status != NOT_MODELLED for index in indices]
    others = plausible(_points(few), is_modelled) if plausible else ()
    shifts = np.array([mu_stars(_by_factor(other, few)) - own for other in others])
    errors = np.array([index.mu_star_conf or 0 for index in indices]) / NORMAL_95
    lows, highs = bounds(mu_stars(outputs), errors, shifts, seed)
    indices = [
        replace(index, mu_star_low=max(low, 0.0), mu_star_high=high) if modelled else index
        for index, modelled, low, high in zip(
            indices, is_modelled, lows.tolist(), highs.tolist(), strict=True
        )
    ]
    return Analysis("Morris", indices, trajectories)
