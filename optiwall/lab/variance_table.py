"""Range analysis and analysis of variance of one response."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, fdtri, stdtrit

from optiwall.arrays import Floats
from optiwall.lab.anova_result import Effect, Forecast
from optiwall.lab.main_effects import MainEffects
from optiwall.text.errors import quoted
from optiwall.text.notes import Note, Say, option
from optiwall.walls.problems import Labels

MOST_SUMS_TRIED = 50_000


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
