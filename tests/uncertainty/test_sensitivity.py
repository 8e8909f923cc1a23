import math

import numpy as np
import pytest
from examples import BLOCKS, STEEL, WOOD, flags
from scipy.stats import norm, triang

import optiwall
from optiwall.uncertainty.indices import sobol_indices

LIU_RANGES = {"stud_spacing_mm": (400, 600), "gap_mm": (89, 140)}


def ishigami(unit):
    x = (2 * unit - 1) * np.pi
    return (np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2)[:, None]


def test_ishigami_gives_its_closed_form_indices():
    first, second, joint = (
        0.5 * (1 + 0.1 * math.pi**4 / 5) ** 2,
        49 / 8,
        0.01 * math.pi**8 * 8 / 225,
    )
    total = first + second + joint
    found = sobol_indices(ishigami, ["a", "b", "c"])
    assert [index.S1 for index in found.indices] == pytest.approx(
        [first / total, second / total, 0], abs=0.01
    )
    assert [index.ST for index in found.indices] == pytest.approx(
        [(first + joint) / total, second / total, joint / total], abs=0.01
    )
    assert [pair.S2 for pair in found.interactions] == pytest.approx(
        [0, joint / total, 0], abs=0.02
    )
    assert found.widest_interval <= 0.03
    assert (
        sobol_indices(ishigami, ["a", "b", "c"], samples=found.samples // 2).widest_interval > 0.03
    )


def test_each_further_output_has_its_own_indices():
    def model(unit):
        return np.column_stack([unit.sum(axis=1), unit[:, 0], unit @ [1, 2], np.ones(len(unit))])

    found = sobol_indices(model, ["a", "b"], samples=1024)
    np.testing.assert_allclose(found.further["ST"], [[1, 0.2, np.nan], [0, 0.8, np.nan]], atol=0.01)


def test_one_nan_is_a_message_and_not_zeros():
    with pytest.raises(optiwall.InputError, match="not a number"):
        sobol_indices(lambda unit: np.where(unit[:, :1] > 0.999, np.nan, unit[:, :1]), ["a", "b"])


def test_liu_is_additive(cli):
    varied = ["--vary", "stud_spacing_mm=400:600", "--vary", "gap_mm=89:140"]
    found = cli("sensitivity", *flags(WOOD), *varied, "--method", "liu", "--json").json
    for index, share in zip(found["indices"], (0.0965, 0.9035), strict=True):
        assert (index["S1"], index["ST"]) == pytest.approx((share, share), abs=0.002)
    assert {step["factor"]: step["gain_db"] for step in found["steps"]} == pytest.approx(
        {"gap_mm": 1.5, "stud_spacing_mm": 1}
    )
    assert found["second_order"][0]["S2"] == pytest.approx(0, abs=0.002)


def test_with_no_options_it_answers_for_spacing_and_gap(cli):
    found = cli("sensitivity", *flags(WOOD), "--json").json
    assert [index["factor"] for index in found["indices"]] == ["stud_spacing_mm", "gap_mm"]
    assert found["converged"]
    assert len(found["bands"]["ST"]["gap_mm"]) == 21
    assert set(found["by_method"]) == {"frame", "erofeev", "liu"}
    assert any("fraction of the gap" in note for note in found["notes"])
    assert any("stud depth follows" in note for note in found["notes"])


def test_curves_map_and_steps_are_what_predict_gives():
    result = optiwall.sensitivity(
        STEEL, vary={"gap_mm": (40, 120), "stud_spacing_mm": (400, 600)}, samples=64
    )

    def direct(**change):
        found = optiwall.predict(STEEL | change)
        return optiwall.rate(found.R, continuous=True).Rw[0], found.cost[0]

    assert result.curves[0].output[0] == pytest.approx(direct(stud_depth_mm=40, fill_mm=32)[0])
    assert result.contour.output[-1, 0] == pytest.approx(
        direct(stud_depth_mm=120, fill_mm=96, stud_spacing_mm=400)[0]
    )
    step = result.steps[0]
    assert (step.gain_db, step.cost_added) == pytest.approx(
        np.subtract(direct(stud_depth_mm=100), direct())
    )
    (warning,) = [text for text in result.warnings if "frame: gap_mm" in text]
    assert float(warning.split("holds for ")[1].split("%")[0]) == pytest.approx(100 * 5 / 80, abs=1)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_seed_repeats_and_another_differs(seed):
    first, again, other = (
        optiwall.sensitivity(STEEL, samples=64, seed=s).to_dict() for s in (seed, seed, 5)
    )
    assert first == again
    assert first["indices"] != other["indices"]


def test_a_cap_that_is_hit_is_said():
    result = optiwall.sensitivity(STEEL, precision=0.001, max_samples=2048)
    assert (result.samples, result.converged) == (2048, False)
    assert any("not within" in text for text in result.warnings)


def test_an_ignored_factor_is_not_modelled_and_not_zero():
    result = optiwall.sensitivity(
        STEEL, vary={"fill_mm": (30, 60), "gypsum.loss_factor": (0.01, 0.03)}, samples=64
    )
    assert [index.status for index in result.indices] == ["modelled", "modelled"]
    ignored = result.by_method["erofeev"][0]
    assert (ignored.status, ignored.S1, ignored.ST) == ("not modelled", None, None)


@pytest.mark.parametrize(
    ("wall", "vary"),
    [
        (STEEL, {"framing": ["wood", "steel-double"], "channels": (0, 2)}),
        (STEEL, {"leaf_a": "12.5 gypsum,15 osb", "fill": "none,polyester"}),
        (STEEL, {"stud_depth_mm": (50, 100), "fill_mm": (20, 100)}),
        (STEEL | {"fill": "none", "fill_mm": 0}, {"fill_fraction": (0, 1), "gap_mm": "2 in:4 in"}),
        (STEEL | {"framing": "steel-double"}, {"gap_mm": (100, 300), "mass_a_kg_m2": [10, 20]}),
        (STEEL, {"glass-wool.flow_resistivity_kpa_s_m2": (3, 20), "width_m": (2, 8)}),
        (BLOCKS, {"thickness_b_mm": (70, 240), "aac.density_kg_m3": (500, 800)}),
    ],
)
def test_any_column_or_property_can_vary(wall, vary):
    result = optiwall.sensitivity(wall, vary=vary, samples=256)
    assert all(index.ST > 0 for index in result.indices)
    assert sum(index.ST for index in result.indices) > 0.85


def test_cost_and_other_ratings_can_be_the_output():
    vary = {"stud_spacing_mm": (400, 600), "gypsum.density_kg_m3": (600, 700)}
    cost = optiwall.sensitivity(STEEL, vary=vary, output="cost", samples=256)
    assert (cost.indices[0].ST, cost.indices[1].status) == (
        pytest.approx(1, abs=0.02),
        "not modelled",
    )
    traffic = optiwall.sensitivity(STEEL, vary=vary, output="rw+ctr", samples=64)
    assert round(traffic.value) == optiwall.predict(STEEL).to_frame()[["Rw", "Ctr"]].sum(axis=1)[0]


def test_many_factors_are_screened_by_morris():
    properties = {
        "density_kg_m3": (600, 700),
        "modulus_gpa": (1.5, 2.5),
        "loss_factor": (0.01, 0.02),
        "poisson": (0.2, 0.3),
    }
    vary = {
        f"{board}.{name}": span
        for board in ("gypsum", "osb", "plywood")
        for name, span in properties.items()
    }
    result = optiwall.sensitivity(STEEL, vary=vary | {"fill_mm": (0, 75)})
    assert result.technique == "Morris"
    assert max(result.indices, key=lambda index: index.weight).factor == "fill_mm"


def test_workmanship_matches_the_closed_form_for_liu():
    tolerances = {"mass": 0, "gap_mm": 0, "fill_mm": 0, "stud_spacing_mm": 100}
    nominal = optiwall.predict(WOOD, method="liu").Rw[0]
    built = optiwall.sensitivity(
        WOOD, method="liu", target=nominal - 0.2, tolerances=tolerances, samples=64
    ).workmanship
    spread = triang(0.5, nominal - 0.5, 1)  # ±100 mm at 5 dB a metre
    assert built.chance == pytest.approx(spread.sf(nominal - 0.2), abs=0.02)
    assert list(built.percentiles.values()) == pytest.approx(
        spread.ppf([0.05, 0.5, 0.95]), abs=0.02
    )


def test_the_models_own_error_lowers_a_certain_chance():
    exact = dict.fromkeys(("mass", "gap_mm", "fill_mm", "stud_spacing_mm"), 0)
    result = optiwall.sensitivity(STEEL, tolerances=exact, samples=64)
    accuracy = result._predicted.method(0).accuracy
    assert result.workmanship.chance == 1
    assert result.workmanship.chance_with_model_error == pytest.approx(
        norm.cdf(0.5, accuracy.bias, accuracy.sd), abs=0.02
    )
    assert optiwall.sensitivity(BLOCKS, samples=64).workmanship.chance_with_model_error is None


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--vary", "gap_mm=80:80"], "does not vary"),
        (["--vary", "gap_mm=90:80"], "Swap them"),
        (["--vary", "gap_mm=nan:80"], "not a number"),
        (["--vary", "gap=50:80"], "Did you mean 'gap_mm'"),
        (["--vary", "gap_mm"], "needs a name and a value"),
        (["--vary", "flanking_db=6:12"], "constant"),
        (["--vary", "fill_mm=0:200"], "no sample is clipped"),
        (["--vary", "gap_mm=80:90", "--vary", "stud_depth_mm=50:75"], "follows the gap"),
        (["--vary", "channels=0,1", "--method", "erofeev"], "cannot describe some"),
        (["--samples", 10**9], "power of two"),
        (["--tolerance", "mas=5%"], "Did you mean 'mass'"),
    ],
)
def test_a_bad_study_gets_a_message(cli, options, words):
    assert words in cli("sensitivity", *flags(STEEL), *options).error
