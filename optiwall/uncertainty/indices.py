"""Sobol indices of any model on the unit cube, through SALib."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np
from SALib.analyze import sobol as sobol_analysis
from SALib.sample import sobol as sobol_sampling

from optiwall import limits
from optiwall.arrays import Floats
from optiwall.errors import InputError

Model = Callable[[Floats], Floats]  # (runs, factors) in; (runs, outputs) out, the main one first
NOT_MODELLED = "not modelled"
FIRST_SAMPLE, USUAL_CAP, USUAL_TOLERANCE = 1024, 32_768, 0.03
RESAMPLES = 64
NO_CHANGE = 1e-9


@dataclass(frozen=True)
class Index:
    """The share of the variance due to a factor alone (S1) and in all (ST), ± at 95 %.

    Morris screening gives `mu_star`, the mean absolute effect of the factor's whole range, and
    `sigma`, its spread, instead. All are None for a factor that the method does not model.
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

    @property
    def weight(self) -> float:
        return self.ST or self.mu_star or 0.0


@dataclass(frozen=True)
class Interaction:
    factors: tuple[str, str]
    S2: float
    S2_conf: float


@dataclass(frozen=True)
class Analysis:
    technique: str
    indices: list[Index]
    samples: int
    interactions: list[Interaction] = field(default_factory=list)
    widest_interval: float | None = None
    # (factors, further outputs); NaN where an output is constant or a factor is not modelled
    further_first: Floats | None = None
    further_total: Floats | None = None


def _problem(names: Sequence[str]) -> dict[str, Any]:
    labels = [f"x{i}" for i in range(len(names))]
    return {"num_vars": len(names), "names": labels, "bounds": [[0.0, 1.0]] * len(names)}


def _salib_seed(seed: int) -> int:
    return seed + 1  # SALib takes 0 to mean "no seed"


def _index(name: str, found: Any, position: int, keys: Sequence[str], is_modelled: Any) -> Index:
    figures: dict[str, Any] = {key: float(found[key][position]) for key in keys}
    return Index(name, **figures) if is_modelled else Index(name, NOT_MODELLED)


def checked(outputs: Floats) -> Floats:
    """SALib turns one NaN into all-zero indices, and a constant into NaN."""
    if bad := int((~np.isfinite(outputs[:, 0])).sum()):
        raise InputError(
            f"the output is not a number for {bad:,} of {len(outputs):,} samples, so it has no"
            " indices. Narrow the ranges, or choose another output."
        )
    if np.ptp(outputs[:, 0]) < NO_CHANGE:
        raise InputError(
            f"the output is constant at {outputs[0, 0]:.2f} over these ranges, so it has no"
            f" indices: for this wall and method the factors are {NOT_MODELLED}, or have no"
            " effect. Vary something else, or use another method."
        )
    return outputs


def check_sample_size(samples: int, factors: int) -> None:
    if not 16 <= samples <= limits.SAMPLES or samples & (samples - 1):
        raise InputError(
            f"the sample size must be a power of two from 16 to {limits.SAMPLES:,}, such as 4096."
        )
    if samples * (2 * factors + 2) > limits.MODEL_RUNS:
        raise InputError(
            f"{samples:,} samples of {factors} factors need over {limits.MODEL_RUNS:,} model runs."
            " Use fewer, or screen with Morris."
        )


def _sobol_at(
    model: Model, names: Sequence[str], samples: int, seed: int
) -> tuple[Analysis, Floats]:
    problem, count = _problem(names), len(names)
    outputs = checked(model(sobol_sampling.sample(problem, samples, seed=_salib_seed(seed))))
    # Within each group of runs, run i + 1 differs from the first in factor i alone.
    groups = outputs.reshape(samples, 2 * count + 2, -1)
    modelled = [np.abs(groups[:, i + 1] - groups[:, 0]).max() > NO_CHANGE for i in range(count)]
    found = sobol_analysis.analyze(
        problem, outputs[:, 0], num_resamples=RESAMPLES, seed=_salib_seed(seed)
    )
    indices = [
        _index(name, found, i, ("S1", "S1_conf", "ST", "ST_conf"), modelled[i])
        for i, name in enumerate(names)
    ]
    interactions = [
        Interaction((names[i], names[j]), float(found["S2"][i, j]), float(found["S2_conf"][i, j]))
        for i, j in combinations(np.flatnonzero(modelled).tolist(), 2)
    ]
    widest = float(max(found["S1_conf"].max(), found["ST_conf"].max()))
    return Analysis("Sobol", indices, samples, interactions, widest), groups


def _further_indices(groups: Floats, indices: list[Index]) -> tuple[Floats, Floats]:
    """Without intervals, for the bootstrap would take most of the time."""
    first, total = np.full((2, len(indices), groups.shape[2] - 1), np.nan)
    for output in range(1, groups.shape[2]):
        values = groups[:, :, output]
        if np.ptp(values) < NO_CHANGE:
            continue
        values = (values - values.mean()) / values.std()
        for i, index in enumerate(indices):
            if index.status != NOT_MODELLED:
                runs = values[:, 0], values[:, i + 1], values[:, -1]
                first[i, output - 1] = sobol_analysis.first_order(*runs)
                total[i, output - 1] = sobol_analysis.total_order(*runs)
    return first, total


def sobol_indices(
    model: Model,
    names: Sequence[str],
    seed: int = 1,
    samples: int | None = None,
    tolerance: float = USUAL_TOLERANCE,
    cap: int = USUAL_CAP,
) -> Analysis:
    """Unless `samples` fixes it, the sample doubles until each interval is within `tolerance`."""
    check_sample_size(samples or cap, len(names))
    size = samples or min(FIRST_SAMPLE, cap)
    while True:
        analysis, groups = _sobol_at(model, names, size, seed)
        if samples or size >= cap or (analysis.widest_interval or 0) <= tolerance:
            first, total = _further_indices(groups, analysis.indices)
            return replace(analysis, further_first=first, further_total=total)
        size *= 2
