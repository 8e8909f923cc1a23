"""Range analysis and analysis of variance of one response, by a model of main effects."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, fdtri, stdtrit

from optiwall.arrays import Floats, Indices
from optiwall.lab.anova_result import Effect, Forecast
from optiwall.lab.orthogonal_arrays import combination_codes
from optiwall.text.errors import quoted
from optiwall.text.notes import Note, Say, option
from optiwall.walls.wall_table import Labels

# The matrix holds noughts and ones, so a singular value is either far above this share of the
# largest, or is rounding noise. The libraries' default is so low that the noise counts as rank.
RANK_TOLERANCE = 1e-9


MOST_SUMS_TRIED = 50_000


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


class ErrorTerm(NamedTuple):
    """How the error is chosen, and the level at which effects are tested against it."""

    kind: str = "residual"
    pool: Sequence[str] = ()
    alpha: float = 0.05


def _is_zero_to_rounding(ss: float, df: int, total: float, values: Floats) -> bool:
    largest = np.abs(values).max()
    steps = 10.0 ** (min(0, np.floor(np.log10(largest))) - np.arange(8))
    step = next(
        (s for s in steps if np.allclose(values, (values / s).round() * s, 0, 1e-9 * steps[0])),
        steps[-1],
    )
    return ss <= 1e-12 * total or (ss / df <= step**2 / 4 and ss <= 1e-4 * total)


def first_highest(values: Floats) -> int:
    """The position of the first highest value. Values that differ by rounding noise are equal."""
    slack = 1e-9 * np.ptp(values) + 1e-14 * np.abs(values).max()
    return int((values >= values.max() - slack).argmax())


def _nearest_sum(effects: Sequence[Floats], wanted: float) -> list[int]:
    """One of each factor's effects, so that together they come nearest to `wanted`."""
    sums, picks = np.zeros(1), np.zeros((1, 0), dtype=np.intp)
    for options in effects:
        earlier, latest = np.divmod(np.arange(len(sums) * len(options)), len(options))
        sums = sums[earlier] + options[latest]
        # Of sums too close together to matter, one is kept.
        cells = (sums / (np.ptp(sums) or 1) * MOST_SUMS_TRIED).round()
        kept = np.unique(cells, return_index=True)[1]
        sums, picks = sums[kept], np.column_stack([picks[earlier[kept]], latest[kept]])
    return picks[np.abs(sums - wanted).argmin()].tolist()


class VarianceTable:
    """The analysis of variance of one response.

    `measured` has a row for each run and a column for each repeat. NaN marks a missing value.
    """

    def __init__(self, factors: Mapping[str, Labels], measured: Floats, error: ErrorTerm) -> None:
        is_known = ~np.isnan(measured)
        self.model = model = MainEffects(factors, np.nonzero(is_known)[0], measured[is_known])
        self.notes: list[Note] = []
        self._error, names = error, list(factors)
        self.residual_ss, self.residual_df = model.residual(names)
        self.ss: dict[str, float] = {}
        self.df: dict[str, int] = {}
        for name in names:  # type II: what the factor adds to all the others
            ss, df = model.residual([other for other in names if other != name])
            self.ss[name], self.df[name] = max(0.0, ss - self.residual_ss), df - self.residual_df
            if len(model.levels[name]) < 2:
                text = f"{quoted(name)} has one level in the runs that were measured."
                self.notes.append(Note(text, Say.LIMIT, name))
            elif self.df[name] < len(model.levels[name]) - 1:
                self.notes.append(model.confounding(name))
        separable, self.orthogonal = not self.notes, model.is_orthogonal()
        if missing := measured.size - model.size:
            text = f"{missing} of the {measured.size} runs have no value and are left out."
            self.notes.append(Note(text, Say.UNUSED, "runs"))
        if not self.orthogonal:
            text = (
                "The design is not orthogonal, so type II sums of squares are used, which need not"
                " add up to the total."
            )
            if separable:
                text += " Ranges and best levels come from means adjusted for the other factors."
            self.notes.append(Note(text, Say.METHOD, "runs"))
        self._means = {name: model.means(name) for name in names}
        self._adjusted = model.adjusted_means() if separable and not self.orthogonal else {}
        self._choose_error()
        self._check_error()

    def _choose_error(self) -> None:
        pool = self._error.pool
        self._modelled = [name for name in self.df if name not in pool]
        self.error_term = f"residual with {', '.join(pool)}" if pool else "residual"
        self.error_ss, self.error_df = self.model.residual(self._modelled)
        if self._error.kind == "smallest" and any(self.df.values()):
            smallest = min((name for name in self.df if self.df[name]), key=self.ss.__getitem__)
            self.error_term = smallest
            self.error_ss, self.error_df = self.ss[smallest], self.df[smallest]
            self._modelled.remove(smallest)

    def _check_error(self) -> None:
        total, values = self.model.total_ss, self.model.values
        self.is_testable = bool(self.error_df and total) and not _is_zero_to_rounding(
            self.error_ss, self.error_df, total, values
        )
        if not total:
            text = "The response is the same in every run, so there is nothing to test."
            self.notes.append(Note(text, Say.LIMIT, "responses"))
        elif not self.is_testable:
            cause = "is zero to rounding" if self.error_df else "has no degrees of freedom"
            text = (
                f"The {'residual' if self.error_term == 'residual' else 'error term'} {cause}."
                " Range analysis and sums of squares are given, but no F. To test significance,"
                f" add runs, or pool factors that you had reason to think weak ({option('pool')})."
            )
            self.notes.append(Note(text, Say.LIMIT, "pool"))
        elif (p := self._lack_of_fit_p()) < self._error.alpha:
            text = (
                "The runs stray from the main effects by more than their repeats scatter (lack of"
                f" fit, p {'< 0.001' if p < 0.001 else f'= {p:.3f}'}). Factors may"
                " interact, so confirm the best combination by a test."
            )
            self.notes.append(Note(text, Say.DOUBTFUL, "factors"))

    def _lack_of_fit_p(self) -> float:
        ss, df = self.model.pure_error()
        lacking_ss, lacking_df = self.residual_ss - ss, self.residual_df - df
        if not (df and lacking_df and lacking_ss > 0 and ss > 1e-12 * self.model.total_ss):
            return 1.0
        return float(fdtrc(lacking_df, df, lacking_ss / lacking_df / (ss / df)))

    def best_levels(self, better: str, target: float | None = None) -> dict[str, str]:
        judged, mean = self._adjusted or self._means, self.model.values.mean()
        if target is None:
            sign = -1 if better == "lower" else 1
            picks = {name: first_highest(sign * means) for name, means in judged.items()}
        else:
            picks = {name: int(np.abs(means - target).argmin()) for name, means in judged.items()}
            together = _nearest_sum([judged[name] - mean for name in self._modelled], target - mean)
            picks |= dict(zip(self._modelled, together, strict=True))
        return {name: self.model.levels[name][pick] for name, pick in picks.items()}

    def effects(self, best: Mapping[str, str]) -> dict[str, Effect]:
        ranges = {name: float(np.ptp(m)) for name, m in (self._adjusted or self._means).items()}
        tie, total, effects = 1e-9 * max(ranges.values()), self.model.total_ss, {}
        for name, levels in self.model.levels.items():
            ss, df = self.ss[name], self.df[name]
            ratio = critical = p = adjusted = None
            if self.is_testable and df and name not in self._error.pool:
                ratio = (ss / df) / (self.error_ss / self.error_df)
                critical = float(fdtri(df, self.error_df, 1 - self._error.alpha))
                p = float(fdtrc(df, self.error_df, ratio))
            if self._adjusted:
                adjusted = dict(zip(levels, self._adjusted[name].tolist(), strict=True))
            effects[name] = Effect(
                means=dict(zip(levels, self._means[name].tolist(), strict=True)),
                adjusted_means=adjusted,
                range=ranges[name],
                rank=1 + sum(other > ranges[name] + tie for other in ranges.values()),
                best=best[name],
                ss=ss if df else None,
                df=df,
                F=ratio,
                F_critical=critical,
                p=p,
                share=ss / total if df and total else None,
                pooled=name in self._error.pool,
            )
        return effects

    def forecast(self, levels: Mapping[str, str]) -> Forecast | None:
        """The response at these levels. A factor that is part of the error adds nothing."""
        if not (found := self.model.predict({name: levels[name] for name in self._modelled})):
            return None
        value, variance_ratio = found
        if not self.is_testable:
            return Forecast(value)
        quantile = stdtrit(self.error_df, 1 - self._error.alpha / 2)
        of_test, of_mean = (
            float(quantile * np.sqrt(self.error_ss / self.error_df * share))
            for share in (1 + variance_ratio, variance_ratio)
        )
        return Forecast(value, value - of_test, value + of_test, value - of_mean, value + of_mean)
