"""The model's error, carried through a made-up method whose intervals have closed forms."""

import numpy as np
import pytest
from examples import WOOD, flags, needs_reference
from scipy.stats import logistic, norm

import optiwall
from optiwall.assessment.prediction import predict_batch
from optiwall.commands.subjects import load_measured
from optiwall.files.market_file import load_market
from optiwall.models.method import Accuracy, Method
from optiwall.models.registry import method_named
from optiwall.options.laboratory import ValidateOptions
from optiwall.uncertainty.agreement import Opinion, agreement
from optiwall.uncertainty.factors import Factor
from optiwall.uncertainty.indices import NOT_MODELLED, Index
from optiwall.uncertainty.sensitivity import Settings, study_wall
from optiwall.uncertainty.sweeps import Step
from tools import reference
from tools.accuracy_tables import step_intervals

NINE_IN_TEN = logistic.ppf(0.95) / logistic.std()
FACTORS = [Factor("stud_spacing_mm", 400, 600), Factor("gap_mm", 89, 140)]


class Plane(Method):
    """`spacing` and `gap` are the effects of the two FACTORS,; `sd` is the doubt in the first."""

    covers = citation = ""
    gives, has_spectra = ("Rw",), False

    def __init__(self, spacing=6.0, gap=1.0, sd=0.5, scatter=1.0, error=2.0, name="plane"):
        self.spacing, self.gap, self.sd, self.name = spacing, gap, sd, name
        self.step_scatter_db = scatter
        if error:
            self.accuracy = Accuracy(
                9, error, 0, 1, error, error * logistic.ppf(0.9) / logistic.std(), ""
            )

    def refusals(self, walls):
        return []

    def rate(self, walls, names, continuous=False):
        spacing, gap = walls.column("stud_spacing_mm"), walls.column("gap_mm")
        return [30 + self.spacing * spacing / 200 + self.gap * gap / 51]

    def draws(self, count, seed):
        normal = norm.ppf((np.arange(count) + 0.5) / count)
        slopes = self.spacing + self.sd * normal / normal.std(ddof=1)
        return [Plane(slope, self.gap) for slope in slopes if self.sd]


def study(method, **settings):
    predicted = predict_batch(optiwall.predict(WOOD).predicted.walls, [method])
    settings = Settings("Rw", load_market("uk"), **{"samples": 1024} | settings)
    return study_wall(predicted, FACTORS, settings)


def half_width(step):
    assert step.low == pytest.approx(max(2 * step.gain_db - step.high, 0))
    return step.high - step.gain_db


def test_a_step_has_the_doubt_of_the_constants_and_the_scatter_of_pairs():
    gap, spacing, _ = study(Plane(sd=0.75, scatter=1.0)).steps
    assert half_width(spacing) == pytest.approx(NINE_IN_TEN * 1.25)
    assert half_width(gap) == pytest.approx(NINE_IN_TEN)  # 89 to 140 mm is over a whole step


def test_a_curves_bands_are_the_walls_error_and_the_steps():
    result = study(Plane(sd=0.75, scatter=1.0, error=2.0))
    curve = result.curves[0]
    assert curve.high - curve.output == pytest.approx(NINE_IN_TEN * 2)
    assert (curve.step_high - curve.output)[[0, -1]] == pytest.approx([0, NINE_IN_TEN * 1.25])


@pytest.mark.parametrize("less", [{"sd": 0}, {"scatter": 0}, {"sd": 0, "scatter": 0, "error": 0}])
def test_a_method_that_knows_less_of_its_error_looks_less_sure(less):
    known, unknown = study(Plane()), study(Plane(**less))
    assert all(
        half_width(a) < half_width(b)
        for a, b in zip(known.steps[:2], unknown.steps[:2], strict=True)
    )
    assert np.ptp(known.indices[0].interval) < np.ptp(unknown.indices[0].interval)
    assert [any("not checked" in text for text in r.warnings) for r in (known, unknown)] == [
        False,
        True,
    ]


def test_no_built_in_method_without_draws_is_surer_than_frame():
    frame, *others = (
        half_width(optiwall.sensitivity(WOOD, method=name, samples=16).steps[1])
        for name in ("frame", "erofeev", "liu")
    )
    assert frame <= min(others)


def test_the_indices_bounds_match_a_simulation_of_the_two_effects():
    generator = np.random.default_rng(0)
    spacing, gap = generator.normal(4, np.hypot(0.5, 1), 10**5), generator.normal(2, 1, 10**5)
    shares = spacing**2 / (spacing**2 + gap**2)
    sobol = study(Plane(4, 2), samples=4096).indices[0]
    assert sobol.interval == pytest.approx(np.quantile(shares, [0.05, 0.95]), abs=0.07)
    morris = study(Plane(4, 2), morris=True, samples=64).indices[0]
    assert morris.interval == pytest.approx(np.quantile(spacing, [0.05, 0.95]), abs=0.35)


@pytest.mark.parametrize(("scatter", "leader"), [(0.1, "stud_spacing_mm"), (1.5, None)])
def test_a_factor_leads_only_if_it_does_so_across_the_intervals(scatter, leader):
    result = study(Plane(3, 1.5, sd=0.1, scatter=scatter))
    assert (result.indices[0].ST, result.leading_factor) == (pytest.approx(0.8, abs=0.02), leader)


def test_the_headline_claims_no_leader_that_the_intervals_do_not_show(cli):
    ran = cli("sensitivity", *flags(WOOD), "--method", "liu", "--samples", 256)
    assert "not sure which factor matters most" in ran.text
    assert "matters more" not in ran.text


def test_liu_is_said_to_disagree_on_timber_and_to_have_the_worse_record():
    sentence = optiwall.sensitivity(WOOD, samples=256).agreement
    assert "liu disagrees: it puts gap depth first" in sentence
    assert "frame has the better record" in sentence


@needs_reference
def test_the_intervals_hold_nine_in_ten_published_steps():
    data, _ = load_measured(ValidateOptions(reference.stud_walls()))
    found = step_intervals(method_named("frame"), data)
    assert len(found) > 300
    assert 0.86 <= found["holds"].mean() <= 0.96
    assert found.loc[found["step"].isin(["gap", "stud spacing"]), "width"].mean() < 5


def opinion(name, error, spacing, gain=3.0):
    first = (
        Index("stud_spacing_mm", ST=spacing) if spacing else Index("stud_spacing_mm", NOT_MODELLED)
    )
    return Opinion(Plane(error=error, name=name), [first, Index("gap_mm", ST=1 - spacing)], [gain])


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (opinion("b", 1, 0.6), "b agrees on these factors."),
        (opinion("b", 1, 0.2), "b disagrees: it puts gap depth first. b has the better"),
        (opinion("b", 0, 0), "does not model stud spacing. a has the better record"),
        (opinion("b", 3, 0.6, 6.0), "gives +6.0 dB for the step in stud spacing, not +3.0. a has"),
        (Opinion(Plane(), "gives no STC"), "No other method"),
    ],
)
def test_agreement_says_who_differs_and_whom_to_trust(other, words):
    steps = [Step("stud_spacing_mm", 400, 600, 3.0, None, True, 1.0, 5.0)]
    assert words in agreement(opinion("a", 2, 0.9), steps, [other])


@pytest.mark.parametrize(("channels", "warned"), [(0, True), (1, False)])
def test_a_step_that_no_published_pair_shows_is_said_to_be_inferred(channels, warned):
    result = optiwall.sensitivity(WOOD | {"channels": channels}, samples=64)
    assert any("at two spacings" in text for text in result.warnings) == warned
