import numpy as np
import pytest
from examples import BLOCKS, STEEL, STUDIES, WOOD, flags

import optiwall

pytestmark = pytest.mark.usefixtures("few_draws")


def test_liu_is_additive(cli):
    varied = ["--vary", "stud_spacing_mm=400:600", "--vary", "gap_mm=89:140"]
    found = cli(
        "sensitivity", *flags(WOOD), *varied, "--method", "liu", "--market", "uk", "--json"
    ).json
    for index, share in zip(found["indices"], (0.0965, 0.9035), strict=True):
        assert (index["S1"], index["ST"]) == pytest.approx((share, share), abs=0.002)
    assert {step["factor"]: step["gain_db"] for step in found["steps"]} == pytest.approx(
        {"gap_mm": 60 * 0.051, "stud_spacing_mm": 1, "fill_mm": 44.26 * 0.011}
    )
    assert found["second_order"][0]["S2"] == pytest.approx(0, abs=0.002)


def test_with_no_options_it_answers_for_spacing_and_gap(cli):
    found = cli("sensitivity", *flags(WOOD), "--json").json
    assert [index["factor"] for index in found["indices"]] == ["stud_spacing_mm", "gap_mm"]
    assert found["converged"]
    assert len(found["bands"]["ST"]["gap_mm"]) == 21
    assert set(found["by_method"]) == {"frame", "erofeev", "liu"}
    assert any("keeps its thickness" in note for note in found["notes"])
    assert any("stud depth follows" in note for note in found["notes"])


def test_curves_map_and_steps_are_what_predict_gives():
    result = optiwall.sensitivity(
        STEEL, vary={"gap_mm": (40, 120), "stud_spacing_mm": (400, 600)}, samples=64
    )

    def direct(**change):
        found = optiwall.predict(STEEL | change)
        return optiwall.rate(found.R, continuous=True).Rw[0], found.cost[0]

    assert result.curves[0].output[0] == pytest.approx(direct(stud_depth_mm=40, fill_mm=40)[0])
    assert result.contour.output[-1, 0] == pytest.approx(
        direct(stud_depth_mm=120, stud_spacing_mm=400)[0]
    )
    step = result.steps[0]
    assert (step.gain_db, step.cost_added) == pytest.approx(
        np.subtract(direct(stud_depth_mm=100), direct())
    )


def test_the_share_of_samples_outside_the_range_is_said():
    result = optiwall.sensitivity(
        WOOD, vary={"stud_spacing_mm": (400, 800)}, method="liu", samples=256
    )
    (warning,) = [
        n for n in result.warnings if (n.code, n.field) == ("out-of-range", "stud_spacing_mm")
    ]
    assert warning.values["method"] == "liu"
    assert float(warning.split("holds for ")[1].split("%")[0]) == pytest.approx(50, abs=1)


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
    assert ("limit", "samples") in [(note.code, note.field) for note in result.warnings]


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
        (["--samples", 0], "power of two"),
        (["--vary", "lining_a_gap_mm=20:80"], "face a has no lining"),
        (["--output", "R'w"], "Give --rooms"),
        (["--market", "mars"], "europe"),
        (["--tolerance", "mas=5%"], "Did you mean 'mass'"),
    ],
)
def test_a_bad_study_gets_a_message(cli, options, words):
    assert words in cli("sensitivity", *flags(STEEL), *options).error


@pytest.mark.parametrize(
    ("options", "unused"),
    [
        ({"output": "cost", "target": 50}, "target"),
        ({"output": "cost", "tolerances": {"mass": "2%"}}, "tolerances"),
        ({"output": "STC", "rooms": "concrete-frame"}, "rooms"),
        ({"morris": True, "precision": 0.1}, "precision"),
        ({"max_samples": 4096}, "max_samples"),
        ({"tolerances": {"gap_mm": 2}}, "the tolerance for gap_mm"),
    ],
)
def test_a_setting_that_is_not_used_is_named(options, unused):
    notes = optiwall.sensitivity({"leaf_a": "150 concrete"}, samples=16, **options).notes
    assert [note.split(",")[0] for note in notes if "Not used" in note] == [f"Not used: {unused}"]


def test_the_keys_of_a_study_that_are_not_used_are_named(write):
    study = write(
        "study.toml",
        'target = { Rw = 50, STC = 50 }\n[limits]\nthickness_mm = 200\n[wall]\nleaf_a = "150 aac"\n'
        "[vary]\nwidth_m = [3, 4]",
    )
    notes = " ".join(
        optiwall.sensitivity(study, vary={"thickness_a_mm": (100, 200)}, samples=16).notes
    )
    assert all(text in notes for text in ("not use limits", "the target STC", "study's [vary]"))


def test_factors_take_builders_words_and_units():
    vary = {"stud spacing mm": '16" o.c.:24" o.c.', "stud_depth_mm": "2x4,2x6"}
    result = optiwall.sensitivity(WOOD, vary=vary, samples=16)
    assert result.factors == {"stud_spacing_mm": "406.4 to 609.6", "stud_depth_mm": "89, 140"}
    assert any("'2x6' gives the stud depth alone" in note for note in result.notes)


@pytest.mark.parametrize("wall", ["office", "party", "block"])
def test_the_report_is_short_and_in_words(cli, wall):
    ran = cli("sensitivity", STUDIES / "walls.csv", "--id", wall)
    assert len(ran.out.splitlines()) <= 40
    assert " mm " in ran.out.splitlines()[0]
    assert "_" not in ran.out


def test_figures_and_tables_are_in_words(cli, tmp_path):
    vary = ["--vary", "gap_mm=20:90", "--vary", "stud_spacing_mm=400:600"]
    ran = cli("sensitivity", *flags(STEEL), *vary, "--samples", 64, "--details", "--out", "out")
    page = (tmp_path / "out" / "report.html").read_text("utf-8").partition("To repeat this run")[0]
    for text in (ran.text, page):
        assert "stud spacing (mm)" in text
        assert "_mm" not in text


def test_a_varied_density_stands_as_it_would_in_a_catalogue(write):
    (curve,) = optiwall.sensitivity(
        STEEL, vary={"gypsum.density_kg_m3": [630, 700]}, samples=16
    ).curves
    predicted = optiwall.predict(
        STEEL, catalogue=write("own.toml", "[board.gypsum]\ndensity_kg_m3 = 700")
    )
    assert curve.output[1] == pytest.approx(optiwall.rate(predicted.R, continuous=True).Rw[0])
