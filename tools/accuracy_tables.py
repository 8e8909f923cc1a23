"""The generated tables of the docs, which `make calibrate` rewrites from the reference walls.

A page asks for one by `<!-- generated: NAME -->`, and closes it by `<!-- end -->`.
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import optiwall
from optiwall.acoustics.ratings import MAIN_RATINGS
from optiwall.acoustics.weighting import rating
from optiwall.files.disk import write_files
from optiwall.lab.calibration import Calibrated, fit_method, starting_z_scores
from optiwall.lab.measured_walls import MeasuredWalls, accuracy_of
from optiwall.lab.validation import Agreement, Validation, pairs, validate_methods
from optiwall.models.fitted import FittedMethod
from optiwall.models.steps import GAP, SPACING
from optiwall.uncertainty.model_error import ModelError
from optiwall.uncertainty.output import Output
from optiwall.walls.cost import wall_costs
from tools import masonry_reference, reference
from tools.markdown import table

_ERROR_COLUMNS = ("Walls", "Mean absolute error", "Bias", "Within 3")
_MARGIN_COLUMNS = ("Mean margin", "It covers")
_BLOCK = re.compile(r"(<!-- generated: ([^>]+) -->\n).*?(<!-- end -->)", re.DOTALL)
TARGETS = range(38, 66)
OWN_TESTS, DRAWS = 6, 10


def _errors(figures: Any) -> list[object]:
    return [figures.n, f"{figures.mae:.2f}", f"{figures.bias:+.2f}", f"{figures.within_3:.0%}"]


def _figures(found: Agreement, rows: Any = slice(None)) -> list[object]:
    errors, margins = found.errors[rows], found.margins[rows]
    covered = (errors <= margins).mean()
    return [*_errors(accuracy_of(errors, "")), f"{margins.mean():.1f}", f"{covered:.0%}"]


def _sternest(fit: Calibrated) -> Agreement:
    return fit.unseen_publishers or fit.unseen_families or fit.fitted


def _overall(fit: Calibrated) -> str:
    rows = []
    if unseen := fit.unseen_publishers:
        covered = pd.Series(unseen.errors <= unseen.margins)
        means = (
            values.groupby(unseen.measured_walls.publishers).mean().mean()
            for values in (pd.Series(unseen.margins), covered)
        )
        figures = [*_errors(unseen.accuracy_over_publishers()), *map(format, means, (".1f", ".0%"))]
        rows.append(["**Publishers left out, each weighing the same**", *figures])
    tests = {
        "Publishers left out, each wall weighing the same": unseen,
        "Families left out": fit.unseen_families,
        "On the fitted walls themselves": fit.fitted,
    }
    rows += [[name, *_figures(found)] for name, found in tests.items() if found]
    return table(("", *_ERROR_COLUMNS, *_MARGIN_COLUMNS), rows)


def _by(heading: str, found: Agreement, labels: Any) -> str:
    labels = np.array(labels)
    rows = [[name, *_figures(found, labels == name)] for name in dict.fromkeys(labels.tolist())]
    return table((heading, *_ERROR_COLUMNS, *_MARGIN_COLUMNS), rows)


def _by_kind(fit: Calibrated) -> str:
    found = _sternest(fit)
    kinds = fit.method.kind_of(found.measured_walls.walls)
    return _by("Kind", found, np.array(fit.method.kinds)[kinds])


def _by_framing(fit: Calibrated) -> str:
    found = _sternest(fit)
    return _by("Framing", found, [f"`{name}`" for name in found.measured_walls.framings])


def _by_publisher(fit: Calibrated) -> str:
    found, rows = _sternest(fit), []
    publishers = found.measured_walls.publishers
    others = (fit.unseen_families or fit.fitted).by_group(publishers)
    for name, figures in sorted(found.by_group(publishers).items(), key=lambda item: -item[1].n):
        rows.append([name, *_errors(figures)[:3], f"{others[name].mae:.2f}"])
    return table(("Publisher", *_ERROR_COLUMNS[:3], "Error with families left out"), rows)


def _steps(fit: Calibrated) -> str:
    unseen, fitted = (Validation.of(found, (), []).steps for found in (_sternest(fit), fit.fitted))
    rows = [
        [name, steps.pairs, f"{steps.measured:+.1f}"]
        + [f"{each.mae:.2f} ({each.bias:+.2f})" for each in (steps, fitted[name])]
        for name, steps in unseen.items()
    ]
    return table(("More of", "Pairs", "Mean step", "Error (bias), left out", "Fitted"), rows)


def step_intervals(method: FittedMethod, walls: MeasuredWalls) -> pd.DataFrame:
    """For each published pair: its kind of step, and the width of its interval and if it holds."""
    found = []
    for (step, ends), (at, name) in product(pairs(walls).items(), enumerate(("Rw", "STC", "Rw+C"))):
        before, after = (each[walls.judged_by[ends[0]] == at] for each in ends)
        if len(before):
            error = ModelError(Output.by(method, name), walls.walls.take(before[:1]), 1)
            low, high = error.step_bounds(walls.walls.take(before), walls.walls.take(after))
            measured = walls.rating[after] - walls.rating[before]
            holds = (low - 0.5 <= measured) & (measured <= high + 0.5)
            publishers = np.array(walls.publishers)[before]
            found.append(
                pd.DataFrame(
                    {"step": step, "width": high - low, "holds": holds, "publisher": publishers}
                )
            )
    return pd.concat(found) if found else pd.DataFrame()


def _intervals(fit: Calibrated) -> str:
    walls = fit.fitted.measured_walls
    publishers, start = np.array(walls.publishers), starting_z_scores(fit.method, "builtin", 1)
    found = pd.concat(
        step_intervals(
            fit_method(fit.method, walls.take(publishers != name), "physics", start)[0],
            walls.take(publishers == name),
        )
        for name in step_intervals(fit.method, walls)["publisher"].unique()
    )
    both = found[found["step"].isin([GAP, SPACING])].assign(step="**gap and stud spacing**")
    rows = []
    for step, group in pd.concat([both, found]).groupby("step"):
        by_publisher = group.groupby("publisher")["holds"].mean().mean()
        rows.append(
            [
                step,
                len(group),
                f"{group['width'].mean():.1f}",
                f"{group['holds'].mean():.0%}",
                f"{by_publisher:.0%}",
            ]
        )
    return table(
        ("More of", "Pairs", "Mean width, dB", "It holds", "Each publisher weighing the same"), rows
    )


def _by_rating(fit: Calibrated) -> str:
    """Each rating's error and margin, on the walls for which it is given or follows from R."""
    found, rows = _sternest(fit), []
    walls = found.measured_walls
    for name, margins in zip(MAIN_RATINGS, found.margins_by_rating.T, strict=True):
        errors = rating(found.spectra, name) - walls.ratings[name]
        if (known := ~np.isnan(errors)).any():
            errors, margins = errors[known], margins[known]
            cover = [f"{margins.mean():.1f}", f"{(errors <= margins).mean():.0%}"]
            rows.append([name, *_errors(accuracy_of(errors, "")), *cover])
    return table(("Rating", *_ERROR_COLUMNS, *_MARGIN_COLUMNS), rows)


def _spectra(fit: Calibrated) -> str:
    walls = fit.fitted.measured_walls
    is_test = np.array(walls.bases) == "lab"
    tests = [found for found in (fit.unseen_publishers, fit.unseen_families, fit.fitted) if found]
    rows = []
    for name, chosen in (("Named tests", is_test), ("Handbook and design curves", ~is_test)):
        if (chosen := chosen & ~np.isnan(fit.fitted.rms)).any():
            errors = (found.rms[chosen] for found in tests)
            rows.append(
                [name, chosen.sum(), *(f"{np.median(e):.1f}; {e.max():.1f}" for e in errors)]
            )
    header = ("Publishers left out", "Families left out", "Fitted")[-len(tests) :]
    return table(("Spectra", "Walls", *header), rows)


def _picks(fit: Calibrated) -> str:
    """What a search would choose, if it had only the walls of one left-out publisher."""
    found = _sternest(fit)
    walls, rows = found.measured_walls, []
    cost, publishers = wall_costs(walls.walls), np.array(walls.publishers)
    rules = {
        "The cheapest predicted to pass": found.predicted,
        "The cheapest safe": np.where(found.can_be_safe, found.predicted - found.margins, -np.inf),
    }
    for name, relied_on in rules.items():
        passed, excess = [], []
        for its in (publishers == each for each in sorted(set(walls.publishers))):
            for target in TARGETS:
                offered, passing = its & (relied_on >= target), its & (found.measured >= target)
                if offered.any():
                    pick = np.flatnonzero(offered)[cost[offered].argmin()]
                    passed.append(passing[pick])
                    excess += [cost[pick] / cost[passing].min() - 1] if passing[pick] else []
        rows.append([name, len(passed), f"{np.mean(passed):.0%}", f"{np.mean(excess):.0%}"])
    return table(("Choice", "Cases", "It really passes", "Cost over the true cheapest"), rows)


def _own_tests(fit: Calibrated) -> str:
    """A publisher's other walls, before and after a few of its own go into a fit that lacks it."""
    walls, generator, rows = fit.fitted.measured_walls, np.random.default_rng(1), []
    publishers, start = np.array(walls.publishers), starting_z_scores(fit.method, "builtin", 1)
    for name, count in pd.Series(publishers).value_counts(sort=False).items():
        if count < 2 * OWN_TESTS:
            continue
        its = walls.take(publishers == name)
        without, _ = fit_method(fit.method, walls.take(publishers != name), "physics", start)
        figures = []
        for _ in range(DRAWS):
            given = generator.permutation(count) < OWN_TESTS
            own, _ = fit_method(without, its.take(given), "builtin", start)
            both = [validate_methods(its.take(~given), [method]) for method in (without, own)]
            figures.append([[found.accuracy().mae, *found.coverage[::-1]] for found in both])
        rows.append((name, np.mean(figures, axis=0)))
    rows.append(("**Mean**", np.mean([figures for _, figures in rows], axis=0)))
    specs = (".1f", ".1f", ".0%")
    shown = [
        [
            name,
            *(f"{old:{spec}} → {new:{spec}}" for old, new, spec in zip(*both, specs, strict=True)),
        ]
        for name, both in rows
    ]
    return table(("Publisher", "Mean absolute error", *_MARGIN_COLUMNS), shown)


def _methods_table() -> str:
    rows = []
    for method in optiwall.methods().methods:
        known = method.accuracy
        figures = (
            [*_errors(known), "none" if known.margin_db is None else f"{known.margin_db:g}"]
            if known
            else [0, "unvalidated", "", "", "none"]
        )
        rows.append([f"`{method.name}`", *figures])
    return table(("Method", *_ERROR_COLUMNS, "`margin_db`"), rows)


def _solid_table() -> str:
    walls = masonry_reference.solid_walls()
    groups = {"Single": walls[walls["leaf_b"].isna()], "Cavity": walls[walls["leaf_b"].notna()]}
    rows = [
        [f"`{name}`", group, *_errors(optiwall.validate(chosen, method=name))]
        for name in ("iso12354", "c125", "zakharov")
        for group, chosen in groups.items()
        if (name, group) != ("iso12354", "Cavity")
    ]
    return table(("Method", "Masonry and CLT", *_ERROR_COLUMNS), rows)


def _refit_table() -> str:
    walls = pd.read_csv(reference.STC_WALLS)
    wood = walls[walls["framing"].str.startswith("wood")]
    cases = {
        "Single studs, no channels": (
            wood[(wood["framing"] == "wood") & (wood["channels"] == 0)],
            (),
        ),
        "All wood framings, six coefficients": (wood, ()),
        "All wood framings, `--terms channels,framing`": (wood, ("channels", "framing")),
    }
    rows = []
    for name, (chosen, terms) in cases.items():
        fit = optiwall.refit(chosen, response="STC", terms=terms)
        rows.append(
            [
                name,
                fit.n,
                f"{fit.published_rmse:.1f}",
                f"{fit.loo_rmse:.1f}",
                ", ".join(fit.held) or "none",
            ]
        )
    return table(("Rows", "Walls", "Published, RMS", "Refitted, leave-one-out RMS", "Held"), rows)


def rewrite(calibrations: dict[str, Calibrated]) -> None:
    """The tables of a method that was not calibrated are left as they are."""
    tables: dict[str, Callable[[], str]] = {
        "methods": _methods_table,
        "refit": _refit_table,
        "papers on masonry": _solid_table,
    }
    of_a_method = {
        "": _overall,
        " by kind": _by_kind,
        " by framing": _by_framing,
        " by publisher": _by_publisher,
        " by rating": _by_rating,
        " steps": _steps,
        " intervals": _intervals,
        " spectra": _spectra,
        " picks": _picks,
        " own tests": _own_tests,
    }
    for name, fit in calibrations.items():
        tables |= {name + part: partial(make, fit) for part, make in of_a_method.items()}

    def block(found: re.Match[str]) -> str:
        return f"{found[1]}{tables[found[2]]()}\n{found[3]}" if found[2] in tables else found[0]

    for page in (reference.ROOT / "docs").rglob("*.md"):
        if _BLOCK.search(text := page.read_text("utf-8")):
            write_files({page: _BLOCK.sub(block, text)})
