"""Range analysis and analysis of variance of one response, by a linear model."""

from collections.abc import Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, fdtri, stdtrit

from optiwall.arrays import Floats, Indices
from optiwall.lab.anova_result import Effect, Forecast
from optiwall.lab.design_terms import CURVATURE, Terms
from optiwall.lab.orthogonal_arrays import combination_codes
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Note, Say, option
from optiwall.walls.wall_table import Labels

# The matrix holds noughts and ones, so a singular value is either far above this share of the
# largest, or is rounding noise. The libraries' default is so low that the noise counts as rank.
RANK_TOLERANCE = 1e-9


MOST_SUMS_TRIED = 50_000


class MainEffects:
    """The main-effects model of one response. `runs` gives the run of each of its `values`.

    Every column is a factor to it, an interaction's too. A factor that has a `centre` is a straight
    line between its two other levels, and means are those of the corner runs.
    """

    def __init__(
        self,
        factors: Mapping[str, Labels],
        runs: Indices,
        values: Floats,
        centre: Mapping[str, float],
    ) -> None:
        self.size, self.values = len(runs), values
        self.is_corner = factors[CURVATURE].codes[runs] == 0 if centre else np.ones(len(runs), bool)
        self.levels: dict[str, list[str]] = {}
        self.codes: dict[str, Indices] = {}
        self._columns: dict[str, range] = {}
        blocks, width = [np.ones((self.size, 1))], 1
        for name, labels in factors.items():
            codes, is_level = labels.codes[runs], self.is_corner | (name not in centre)
            present = np.unique(codes[is_level])
            self.codes[name] = np.where(is_level, np.searchsorted(present, codes), len(present))
            self.levels[name] = [labels.texts[code] for code in present]
            block = self.codes[name][:, None] == np.arange(1, len(present))
            blocks.append(np.where(is_level[:, None], block, centre.get(name, 0)))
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
        for first, second in combinations(
            [codes[self.is_corner] for codes in self.codes.values()], 2
        ):
            counts = np.zeros((first.max() + 1, second.max() + 1))
            np.add.at(counts, (first, second), 1)
            if (counts * len(first) != np.outer(counts.sum(axis=1), counts.sum(axis=0))).any():
                return False
        return True

    def means(self, name: str) -> Floats:
        counted = self.is_corner | (name == CURVATURE)
        codes = self.codes[name][counted]
        counts = np.bincount(codes, minlength=len(self.levels[name]))
        sums = np.bincount(codes, self.values[counted], len(counts))
        return np.divide(sums, counts, np.full(len(counts), self.values.mean()), where=counts > 0)

    def adjusted_means(self) -> dict[str, Floats]:
        """Least-squares means: each level, with every other factor spread as in the runs."""
        estimates, adjusted = self._fit(list(self.codes))[0], {}
        mean = self.values[self.is_corner].mean()
        for name, codes in self.codes.items():
            effects = np.concatenate([[0], estimates[self._columns[name]]])
            adjusted[name] = mean + effects - effects[codes[self.is_corner]].mean()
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

    def __init__(
        self, factors: Mapping[str, Labels], measured: Floats, error: ErrorTerm, terms: Terms
    ) -> None:
        is_known = ~np.isnan(measured)
        runs = np.nonzero(is_known)[0]
        self.model = model = MainEffects(factors, runs, measured[is_known], terms.centre)
        self.notes: list[Note] = []
        self._error, self._terms, names = error, terms, list(factors)
        owners = {column: name for name, term in terms.derived.items() for column in term.columns}
        self._columns: dict[str, list[str]] = {}  # of each line of the table
        for name in names:
            self._columns.setdefault(owners.get(name, name), []).append(name)
        # The level of each derived column, at each combination of its factors that was run.
        self._follows = {
            column: {
                tuple(factors[f].texts[factors[f].codes[run]] for f in term.factors): (
                    factors[column].texts[factors[column].codes[run]]
                )
                for run in np.unique(runs[model.is_corner]).tolist()
            }
            for term in terms.derived.values()
            for column in term.columns
        }
        self.residual_ss, self.residual_df = model.residual(names)
        self.ss: dict[str, float] = {}
        self.df: dict[str, int] = {}
        for name, own in self._columns.items():  # type II: what it adds to all the others
            ss, df = model.residual([other for other in names if other not in own])
            self.ss[name], self.df[name] = max(0.0, ss - self.residual_ss), df - self.residual_df
            if len(model.levels[own[0]]) < 2:
                text = f"{quoted(name)} has one level in the runs that were measured."
                self.notes.append(Note(text, Say.LIMIT, name))
            elif self.df[name] < sum(len(model.levels[column]) - 1 for column in own):
                self.notes.append(model.confounding(own[0]))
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

    def _of(self, names: Sequence[str]) -> list[str]:
        return [column for name in names for column in self._columns[name]]

    def _choose_error(self) -> None:
        pool = self._error.pool
        self._modelled = [name for name in self.df if name not in pool]
        self.error_term = f"residual with {', '.join(pool)}" if pool else "residual"
        self.error_ss, self.error_df = self.model.residual(self._of(self._modelled))
        if self._error.kind == "smallest" and any(self.df.values()):
            tested = (name for name in self.df if self.df[name])
            smallest = min(tested, key=lambda name: (name == CURVATURE, self.ss[name]))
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

    def _settings(self, names: Sequence[str], levels: Mapping[str, str]) -> dict[str, str]:
        """The level of each column of these terms, given the factors'. Empty where none was run."""
        found: dict[str, str] = {}
        for name in names:
            if term := self._terms.derived.get(name):
                at = tuple(levels[factor] for factor in term.factors)
                found |= {column: self._follows[column].get(at, "") for column in term.columns}
            else:
                found[name] = levels[name]
        return found

    def _joint_means(
        self, factors: Sequence[str], names: Sequence[str]
    ) -> dict[tuple[str, ...], float]:
        """The mean at each combination of some factors, by the effects of the terms `names`."""
        judged, levels = self._adjusted or self._means, self.model.levels
        if np.prod([float(len(levels[factor])) for factor in factors]) > MOST_SUMS_TRIED:
            text = f"too many factors interact. Name the weak interactions with {option('pool')}."
            raise InputError(text, Say.TOO_LARGE, "pool")
        mean, found = self.model.values[self.model.is_corner].mean(), {}
        for at in product(*(levels[factor] for factor in factors)):
            settings = self._settings(names, dict(zip(factors, at, strict=True))).items()
            if all(level in levels[column] for column, level in settings):
                first, *rest = (judged[column][levels[column].index(lv)] for column, lv in settings)
                found[at] = float(first + sum(other - mean for other in rest))
        return found

    def choices(self) -> dict[tuple[str, ...], dict[tuple[str, ...], float]]:
        """Each set of factors that interact, or lone factor, with the mean at each combination."""
        derived = self._terms.derived
        links = {
            n: t.factors for n, t in derived.items() if t.factors and n not in self._error.pool
        }
        groups = {name: (name,) for name in self._columns if name not in derived}
        linked: dict[str, tuple[str, ...]] = dict(groups)
        for factors in links.values():
            joined = tuple(name for name in groups if set(linked[name]) & set(factors))
            linked |= dict.fromkeys(joined, joined)
        return {
            group: self._joint_means(group, [*group, *(n for n in links if links[n][0] in group)])
            for group in dict.fromkeys(linked.values())
        }

    def best_levels(self, better: str, target: float | None = None) -> dict[str, str]:
        choices, mean = self.choices(), self.model.values[self.model.is_corner].mean()
        judged = {group: np.array(list(means.values())) for group, means in choices.items()}
        if target is None:
            sign = -1 if better == "lower" else 1
            picks = {group: first_highest(sign * means) for group, means in judged.items()}
        else:
            picks = {group: int(np.abs(means - target).argmin()) for group, means in judged.items()}
            modelled = [group for group in judged if set(group) & set(self._modelled)]
            together = _nearest_sum([judged[group] - mean for group in modelled], target - mean)
            picks |= dict(zip(modelled, together, strict=True))
        best = {
            name: level
            for group, pick in picks.items()
            for name, level in zip(group, list(choices[group])[pick], strict=True)
        }
        return {name: best[name] for name in self._columns if name in best}

    def _error_for(self, name: str) -> tuple[float, int] | None:
        """Curvature is tested against the scatter of repeated runs, which no interaction swells."""
        if self._terms.centre and name == CURVATURE:
            ss, df = self.model.pure_error()
            if df and ss > 1e-12 * self.model.total_ss:
                return ss, df
        is_tested = self.is_testable and name not in self._error.pool
        return (self.error_ss, self.error_df) if is_tested else None

    def centre_note(self) -> list[Note]:
        if not self._terms.centre or len(means := self._means[CURVATURE]) < 2:
            return []
        levels = ", ".join(self._terms.centre)
        text = (
            f"The runs with {levels} at their middle levels are centre points. They lie"
            f" {abs(means[1] - means[0]):.3g} {'above' if means[1] > means[0] else 'below'} the"
            " mean of the corner runs. That is curvature, which belongs to no one factor, so the"
            " effects and the best levels come from the corners."
        )
        if (error := self._error_for(CURVATURE)) and error[1] != self.error_df:
            text += (
                " It is tested against the scatter of the repeated runs (sum of squares"
                f" {error[0]:.4g}, df {error[1]})."
            )
        return [Note(text, Say.READ_AS, CURVATURE)]

    def _level_means(self, name: str) -> tuple[dict[str, float], dict[str, float] | None]:
        """Plain and adjusted. An interaction's are at each combination of its factors' levels."""
        if (term := self._terms.derived.get(name)) and term.factors:
            inside = [n for n, t in self._terms.derived.items() if {*t.factors} <= {*term.factors}]
            means = self._joint_means(term.factors, [*term.factors, *inside])
            return {
                ", ".join(map(" ".join, zip(term.factors, at, strict=True))): mean
                for at, mean in means.items()
            }, None
        plain, adjusted = (
            dict(zip(self.model.levels[name], each[name].tolist(), strict=True)) if each else {}
            for each in (self._means, self._adjusted)
        )
        return plain, adjusted or None

    def effects(self, best: Mapping[str, str]) -> dict[str, Effect]:
        judged = self._adjusted or self._means
        ranges = {n: max(float(np.ptp(judged[c])) for c in own) for n, own in self._columns.items()}
        tie, total, effects = 1e-9 * max(ranges.values()), self.model.total_ss, {}
        for name, ss in self.ss.items():
            df = self.df[name]
            ratio = critical = p = None
            if df and (error := self._error_for(name)):
                ratio = (ss / df) / (error[0] / error[1])
                critical = float(fdtri(df, error[1], 1 - self._error.alpha))
                p = float(fdtrc(df, error[1], ratio))
            effects[name] = Effect(
                *self._level_means(name),
                range=ranges[name],
                rank=1 + sum(other > ranges[name] + tie for other in ranges.values()),
                best=best.get(name),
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
        if not (found := self.model.predict(self._settings(self._modelled, levels))):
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
