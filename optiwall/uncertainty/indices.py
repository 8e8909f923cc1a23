"""Sensitivity indices of any model on the unit cube: Sobol's, and Morris's screening."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np
from SALib.analyze import sobol as sobol_analysis
from SALib.sample import sobol as sobol_sampling

from optiwall import limits
from optiwall.arrays import Floats
from optiwall.options.design import SensitivityOptions
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.uncertainty.model_error import COVERAGE

Model = Callable[[Floats], Floats]  # (runs, factors) in; (runs, outputs) out, the main one first
# The same points, and which factors are modelled, in; the outputs of other likely models out
Plausible = Callable[[Floats, Sequence[bool]], Iterable[Floats]]
NOT_MODELLED = "not modelled"
FIRST_SAMPLE = 1024
RESAMPLES, PLAUSIBLE_SAMPLES, NOISE_DRAWS = 64, 256, 1000
NO_CHANGE = 1e-9
USUAL_TRAJECTORIES = 64
GRID = 6
STEP = GRID / (2 * (GRID - 1))
NORMAL_95 = 1.96


@dataclass(frozen=True)
class Index:
    """How much one factor matters to the output.

    A Sobol analysis gives S1 and ST, and Morris screening gives `mu_star` and `sigma`. The others
    are None, and all are None for a factor that the method does not model.

    Attributes
    ----------
    factor : str
    status : str
        "modelled" or "not modelled".
    S1, ST : float or None
        The share of the variance that is due to the factor alone, and with its interactions.
    mu_star, sigma : float or None
        The mean absolute effect of the factor's whole range, and the standard deviation of that
        effect, in the output's unit.
    S1_conf, ST_conf, mu_star_conf : float or None
        The half-width of the 95 % interval of the sampling noise alone.
    S1_low, S1_high, ST_low, ST_high, mu_star_low, mu_star_high : float or None
        The ends of the 90 % interval, which includes the model's error.
    """

    factor: str
    status: str = "modelled"
    S1: float | None = None
    S1_conf: float | None = None
    ST: float | None = None
    ST_conf: float | None = None
    mu_star: float | None = None
    mu_star_conf: float | None = None
    sigma: float | None = None
    S1_low: float | None = None
    S1_high: float | None = None
    ST_low: float | None = None
    ST_high: float | None = None
    mu_star_low: float | None = None
    mu_star_high: float | None = None

    @property
    def weight(self) -> float:
        """ST or `mu_star`, whichever the analysis gives."""
        return self.ST or self.mu_star or 0.0

    @property
    def interval(self) -> tuple[float, float]:
        """The 90 % interval of `weight`."""
        return self.ST_low or self.mu_star_low or 0.0, self.ST_high or self.mu_star_high or 0.0


@dataclass(frozen=True)
class Interaction:
    """How much two factors matter together, beyond what each does alone.

    Attributes
    ----------
    factors : tuple of str
    S2 : float
        The share of the variance that is due to their interaction.
    S2_conf : float
        The half-width of the 95 % interval of the sampling noise.
    """

    factors: tuple[str, str]
    S2: float
    S2_conf: float


@dataclass(frozen=True)
class Analysis:
    """The indices of all the factors, by Sobol's technique or by Morris's."""

    technique: str
    indices: list[Index]
    samples: int
    interactions: list[Interaction] = field(default_factory=list)
    widest_interval: float | None = None
    # S1, ST and their bounds, as (factors, further outputs); NaN where there is no such index
    further: dict[str, Floats] = field(default_factory=dict)


def _problem(names: Sequence[str]) -> dict[str, Any]:
    labels = [f"x{i}" for i in range(len(names))]
    return {"num_vars": len(names), "names": labels, "bounds": [[0.0, 1.0]] * len(names)}


def _salib_seed(seed: int) -> int:
    return seed + 1  # SALib takes 0 to mean "no seed"


def _sobol_index(
    name: str, found: Any, position: int, keys: Sequence[str], is_modelled: Any
) -> Index:
    figures: dict[str, Any] = {key: float(found[key][position]) for key in keys}
    return Index(name, **figures) if is_modelled else Index(name, NOT_MODELLED)


def checked(outputs: Floats) -> Floats:
    """The outputs, if they are usable: SALib gives zeros for one NaN, and NaN for a constant."""
    if bad := int((~np.isfinite(outputs[:, 0])).sum()):
        raise InputError(
            f"the output is not a number for {bad:,} of {len(outputs):,} samples, so it has no"
            " indices. Narrow the ranges, or choose another output.",
            Say.IMPOSSIBLE,
            "output",
        )
    if np.ptp(outputs[:, 0]) < NO_CHANGE:
        raise InputError(
            f"the output is constant at {outputs[0, 0]:.2f} over these ranges, so it has no"
            f" indices: for this wall and method the factors are {NOT_MODELLED}, or have no"
            " effect. Vary something else, or use another method.",
            Say.NOT_MODELLED,
            "vary",
        )
    return outputs


def check_sample_size(samples: int, factors: int) -> None:
    if not 16 <= samples <= limits.SAMPLES or samples & (samples - 1):
        raise InputError(
            f"the sample size must be a power of two from 16 to {limits.SAMPLES:,}, such as 4096.",
            Say.IMPOSSIBLE,
            "samples",
        )
    if samples * (2 * factors + 2) > limits.MODEL_RUNS:
        raise InputError(
            f"{samples:,} samples of {factors} factors need over {limits.MODEL_RUNS:,} model runs."
            " Use fewer, or screen with Morris.",
            Say.TOO_LARGE,
            "samples",
        )


def _sobol_at(
    model: Model, names: Sequence[str], samples: int, seed: int
) -> tuple[Analysis, Floats, Floats]:
    problem, count = _problem(names), len(names)
    unit = sobol_sampling.sample(problem, samples, seed=_salib_seed(seed))
    outputs = checked(model(unit))
    # Within each group of runs, run i + 1 differs from the first in factor i alone.
    groups = outputs.reshape(samples, 2 * count + 2, -1)
    modelled = [np.abs(groups[:, i + 1] - groups[:, 0]).max() > NO_CHANGE for i in range(count)]
    found = sobol_analysis.analyze(
        problem, outputs[:, 0], num_resamples=RESAMPLES, seed=_salib_seed(seed)
    )
    indices = [
        _sobol_index(name, found, i, ("S1", "S1_conf", "ST", "ST_conf"), modelled[i])
        for i, name in enumerate(names)
    ]
    interactions = [
        Interaction((names[i], names[j]), float(found["S2"][i, j]), float(found["S2_conf"][i, j]))
        for i, j in combinations(np.flatnonzero(modelled).tolist(), 2)
    ]
    widest = float(max(found["S1_conf"].max(), found["ST_conf"].max()))
    return Analysis("Sobol", indices, samples, interactions, widest), unit, groups


def _shares(groups: Floats) -> tuple[Floats, Floats]:
    """Each sample's term of S1 and of ST, as (2, samples, factors, outputs), and of the variance.

    `groups` holds each sample's runs A, then A with one factor from B, then B. The estimators are
    SALib's, of Saltelli (2010), but for all factors and outputs at once.
    """
    ends = groups[:, [0, -1]]
    mean, variance = ends.mean(axis=(0, 1)), ends.var(axis=(0, 1))
    variance[variance < NO_CHANGE**2] = np.nan
    moved = groups[:, 1:-1] - groups[:, :1]
    terms = np.stack([(groups[:, -1:] - mean) * moved, moved**2 / 2]) / variance
    return terms, ((ends - mean) ** 2).mean(axis=1, keepdims=True) / variance


def _estimates(groups: Floats) -> tuple[Floats, Floats]:
    """S1 and ST, as (2, factors, outputs), and their standard errors by the delta method."""
    shares, errors = np.empty((2, 2, groups.shape[1] - 2, groups.shape[2]))
    for output in range(groups.shape[2]):  # one at a time, to spare the memory
        terms, of_variance = _shares(groups[:, :, [output]])
        mean = terms.mean(axis=1, keepdims=True)
        shares[..., [output]] = mean[:, 0]
        errors[..., [output]] = (terms - mean * of_variance).std(axis=1) / np.sqrt(len(groups))
    return shares, errors


def bounds(estimate: Floats, error: Floats, shifts: Floats, seed: int) -> tuple[Floats, Floats]:
    """An interval from the sampling error, and the `shifts` that plausible models give, if any."""
    generator = np.random.default_rng(seed)
    noise = generator.standard_normal((len(shifts) or NOISE_DRAWS, *estimate.shape)) * error
    tail = (1 - COVERAGE) / 2
    low, high = np.quantile(noise + shifts if len(shifts) else noise, [tail, 1 - tail], axis=0)
    return estimate + np.minimum(low, 0), estimate + np.maximum(high, 0)


def _with_bounds(
    analysis: Analysis, unit: Floats, groups: Floats, plausible: Plausible | None, seed: int
) -> Analysis:
    """The analysis with its intervals. Plausible models share samples, so their noise cancels."""
    count = len(analysis.indices)
    runs = [*range(count + 1), -1]  # the others are for S2
    is_modelled = np.array([index.status != NOT_MODELLED for index in analysis.indices])
    shares, errors = _estimates(groups[:, runs])
    few = groups[:PLAUSIBLE_SAMPLES, runs]
    points = unit.reshape(len(groups), -1, count)[:PLAUSIBLE_SAMPLES, runs].reshape(-1, count)
    own = _shares(few)[0].mean(axis=1)
    shifts = [
        np.nan_to_num(_shares(outputs.reshape(few.shape))[0].mean(axis=1) - own)
        for outputs in (plausible(points, is_modelled.tolist()) if plausible else ())
    ]
    shares[:, is_modelled, 0] = np.transpose(
        [(index.S1, index.ST) for index in analysis.indices if index.status != NOT_MODELLED]
    )
    shares[:, ~is_modelled] = np.nan
    low, high = bounds(shares, errors, np.array(shifts), seed)
    low, high = np.minimum(low.clip(0, 1), shares), np.maximum(high.clip(0, 1), shares)
    tables = {"S1": shares[0], "ST": shares[1]}
    limits_of = {"S1_low": low[0], "S1_high": high[0], "ST_low": low[1], "ST_high": high[1]}
    indices = [
        replace(index, **{key: table[i, 0].item() for key, table in limits_of.items()})
        if is_modelled[i]
        else index
        for i, index in enumerate(analysis.indices)
    ]
    further = {key: table[:, 1:] for key, table in (tables | limits_of).items()}
    return replace(analysis, indices=indices, further=further if groups.shape[2] > 1 else {})


def sobol_indices(
    model: Model,
    names: Sequence[str],
    seed: int = 1,
    samples: int | None = None,
    tolerance: float = SensitivityOptions.precision,
    cap: int = SensitivityOptions.max_samples,
    plausible: Plausible | None = None,
) -> Analysis:
    """Sobol indices, through SALib.

    Unless `samples` fixes it, the sample doubles until each interval is within `tolerance`.
    """
    check_sample_size(cap if samples is None else samples, len(names))
    size = samples or min(FIRST_SAMPLE, cap)
    while True:
        analysis, unit, groups = _sobol_at(model, names, size, seed)
        if samples or size >= cap or (analysis.widest_interval or 0) <= tolerance:
            return _with_bounds(analysis, unit, groups, plausible, seed)
        size *= 2


def leading_factor(indices: Sequence[Index]) -> str | None:
    """The factor whose interval lies above that of every other, of two or more."""
    modelled = [index for index in indices if index.status != NOT_MODELLED]
    first, *others = sorted(modelled, key=lambda index: -index.weight)
    is_clear = others and all(first.interval[0] > other.interval[1] for other in others)
    return first.factor if is_clear else None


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
