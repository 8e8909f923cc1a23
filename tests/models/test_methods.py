import math

import numpy as np
import pytest
from examples import BLOCKS, STEEL, STUDIES, WOOD, flags

import optiwall
from optiwall.acoustics.bands import BANDS
from tools.conformance import SECTIONS

SINGLE = {"leaf_a": "200 concrete"}
FLANKED = {"flank_walls_kg_m2": 400, "flank_floors_kg_m2": 500}
SUITED = {
    "frame": STEEL,
    "erofeev": STEEL,
    "liu": WOOD,
    "iso12354": SINGLE,
    "leaf": SINGLE,
    "c125": BLOCKS,
    "zakharov": BLOCKS,
}


@pytest.mark.parametrize("section", SECTIONS)
def test_every_row_of_the_conformance_table_holds(section):
    rows = list(SECTIONS[section]())
    assert rows
    assert [row for row in rows if not row.holds] == []


def test_each_wall_gets_the_best_method_that_applies():
    panelled = STEEL | {"panel": "12.5 gypsum-fibre", "fill_mm": 0}
    walls = [STEEL, WOOD, panelled, SINGLE, BLOCKS, BLOCKS | {"flanking_db": 8}, SINGLE | FLANKED]
    found = optiwall.predict(walls).to_dict()
    assert [row["method"] for row in found] == [
        "frame",
        "frame",
        "erofeev",
        "leaf",
        "cavity",
        "zakharov",
        "c125",
    ]
    assert [row["apparent"] for row in found] == [False] * 5 + [True] * 2
    assert all(row["margin_db"] > 0 for row in (*found[:2], *found[3:5]))
    for row in (found[2], *found[5:]):
        assert row["margin_db"] is None
        assert any("unvalidated" in text for text in row["warnings"])
    for wall, row in zip(walls, found, strict=True):
        assert optiwall.predict(wall).to_dict()[0]["R"] == row["R"]


@pytest.mark.parametrize(
    ("method", "wall", "reason"),
    [
        ("frame", SINGLE, "with a stud frame"),
        ("iso12354", STEEL, "single leaf"),
        ("zakharov", STEEL, "without studs"),
        ("c125", WOOD, "without studs"),
        ("erofeev", STEEL | {"channels": 1}, "not model resilient channels"),
        ("liu", STEEL, "wood framing only"),
    ],
)
def test_a_method_refuses_a_wall_that_it_cannot_describe(cli, method, wall, reason):
    message = cli("predict", *flags(wall), "--method", method).error
    assert reason in message
    assert "Use the method" in message


@pytest.mark.parametrize("method", SUITED)
def test_every_method_works_in_every_job(method):
    wall = SUITED[method]
    rw = optiwall.predict(wall, method=method).Rw[0]
    assert optiwall.validate(wall | {"Rw": rw - 2}, method=method).bias == pytest.approx(2)
    assert optiwall.sensitivity(wall, method=method, samples=64).method == method
    best = optiwall.optimise(target=48, method=method).best
    assert (best.method, best.Rw >= 48) == (method, True)
    assert not any(note.code == "out-of-range" for note in best.warnings)


def test_masonry_can_be_safe_but_not_by_a_method_without_a_margin(write):
    cheap = write("blocks.toml", '[masonry.calcium-silicate]\nlabour = 0\nprices = { "240" = 1 }')
    result = optiwall.optimise(target=52, catalogue=cheap)
    assert (result.best.method, result.safe.method) == ("leaf", "leaf")
    published = optiwall.optimise(target=48, method="c125")
    assert (published.best.margin_db, published.safe) == (None, None)


def test_r_and_apparent_r_are_ranked_together_only_on_request():
    study = {"target": {"Rw": 45}, "wall": {"framing": ["steel", "none"], **FLANKED}}
    with pytest.raises(optiwall.InputError, match="mix_apparent"):
        optiwall.optimise(study)
    mixed = optiwall.optimise(study | {"search": {"mix_apparent": True}})
    assert [design.apparent for design in mixed.by_framing.values()] == [False, True]


def test_compare_keeps_the_two_kinds_of_spread_apart(cli):
    found = cli("compare", *flags(SINGLE), "--json").json
    ratings = {row["method"]: row["Rw"] for row in found["methods"]}
    assert set(ratings) == {"leaf", "iso12354", "c125", "zakharov"}
    laboratory = [ratings[name] for name in ("leaf", "iso12354", "c125")]
    assert found["spread_db"] == {"laboratory": np.ptp(laboratory), "apparent": 0}
    assert set(found["refused"]) >= {"frame", "erofeev", "cavity", "liu"}


def test_methods_gives_each_its_measured_error(cli):
    errors = {row["name"]: row["mae"] for row in cli("methods", "--json").json}
    assert set(errors) == {*SUITED, "cavity", "lining"}
    assert errors["leaf"] < errors["iso12354"]
    assert errors["cavity"] < errors["zakharov"] < errors["c125"]


def test_liu_gives_rw_alone_and_says_that_it_reads_high():
    (found,) = optiwall.predict(WOOD, method="liu").to_dict()
    expected = (
        10 * math.log10(15.75 * 7.875) + 60 * 0.089 + 0.074 * 16 + 44.26 * 0.089 + 5 * 0.4 + 12
    )
    assert found["Rw"] == round(expected, 2)
    assert [found[name] for name in ("C", "STC", "R")] == [None] * 3
    assert any("reads high" in text for text in found["warnings"])
    with pytest.raises(optiwall.InputError, match="cannot aim at STC"):
        optiwall.optimise(target={"STC": 45}, method="liu")


def test_iso12354_above_coincidence_follows_the_closed_form():
    mass, frequency = 440, 500
    critical = 343**2 / (2 * math.pi) * math.sqrt(mass / (30.5e9 * 0.2**3 / 12 / 0.96))
    loss = 0.005 + mass / (485 * math.sqrt(frequency))
    tau = (
        math.pi
        * critical
        / (2 * frequency * loss)
        / (math.pi * frequency * mass / (1.21 * 343)) ** 2
    )
    found = optiwall.predict(SINGLE, method="iso12354")
    assert found.R[0, BANDS.index(500)] == pytest.approx(-10 * math.log10(tau))


def test_zakharov_compound_curve_plateau_and_floor():
    wall = STUDIES / "zakharov_2020.csv"
    curves = optiwall.predict(wall).workings().curves
    np.testing.assert_allclose(
        curves["Compound"], np.minimum(curves["Direct path"], curves["One leaf"] + 6)
    )
    assert optiwall.predict({"leaf_a": "350 concrete"}, method="zakharov").R[0, -1] == 65
    gap_mm = 1000 * 60**2 * (2 / 96) / 50**2  # puts f0 on the 50 Hz band
    tuned = {"gap_mm": gap_mm, "leaf_a": "80 gypsum-concrete", "leaf_b": "80 gypsum-concrete"}
    assert optiwall.predict(tuned, method="zakharov").workings().curves["R_a"][0] == 0


def test_c125_flanking_standing_waves_and_warnings():
    single = optiwall.predict(SINGLE | FLANKED).workings().curves
    assert single["ΔRa"][0] == pytest.approx(
        -20 * math.log10(1 + 440 * 13 / (2 * (2.5 * 400 + 4 * 500)))
    )
    light = optiwall.predict(BLOCKS | {"gap_mm": 170, "leaf_b": "100 aac"}, method="c125")
    corrected = {
        band: value
        for band, value in zip(BANDS, light.workings().curves["ΔRb2"], strict=True)
        if value
    }
    assert corrected == dict.fromkeys((1000, 2000, 3150, 4000, 5000), -6)  # the bands of 1000 n Hz
    assert any("lighter than 250" in text for text in light.to_dict()[0]["warnings"])


def test_c125_says_when_two_flanked_leaves_rate_under_one():
    leaf = "10 plaster + 175 calcium-silicate + 10 plaster"  # 349 kg/m²
    pair = {"leaf_a": leaf, "leaf_b": leaf, "gap_mm": 50, "fill_mm": 40}
    found = optiwall.predict(pair | {"flank_walls_kg_m2": 300, "flank_floors_kg_m2": 430})
    eq_6 = 13 * (0.8 * 2 * 349) ** 1.3 / (2 * (2.5 * 300 + 4 * 430))
    assert found.workings().curves["ΔRa"][0] == pytest.approx(-40 * math.log10(1 + eq_6))
    assert any("not credible" in text for text in found.to_dict()[0]["warnings"])
    (example,) = optiwall.predict(STUDIES / "c125_buzatu.csv").to_dict()
    assert not any("not credible" in text for text in example["warnings"])


@pytest.mark.parametrize("method", ["c125", "zakharov"])
def test_a_paper_says_that_it_ignores_ties_and_edges(method):
    walls = [BLOCKS, BLOCKS | {"ties": "rigid", "edges": "parted"}]
    plain, joined = optiwall.predict(walls, method=method).to_dict()
    said = {f"{method} ignores ties.", f"{method} ignores edges."}
    assert said <= set(joined["warnings"])
    assert not said & set(plain["warnings"])


def test_erofeev_panels_have_their_resonance_and_their_cost():
    bare = STEEL | {"leaf_b": "12.5 gypsum-fibre", "fill_mm": 0}
    both = optiwall.predict([bare, bare | {"panel": "12.5 gypsum-fibre"}], method="erofeev")
    eq_9 = math.sqrt(2 * 0.15e6 / (0.0125 * 14.375)) / (2 * math.pi)
    assert both.workings(1).frequencies["f_msm(ARP)"] == pytest.approx(eq_9)
    assert np.diff(both.cost)[0] == pytest.approx(10.2 + 7.0 + 2.4 + 2.0)
    assert both.R[1, BANDS.index(160)] > both.R[0, BANDS.index(160)]


def test_erofeev_does_not_hang_on_where_a_band_centre_falls():
    wall = STEEL | {"framing": "steel-double", "stud_depth_mm": None, "fill_mm": 0}
    for sweep in (
        {"gap_mm": np.linspace(60, 300, 3000)},
        {"gap_mm": 100, "thickness_a_mm": np.linspace(9, 20, 3000)},
    ):
        assert (
            np.abs(np.diff(optiwall.predict(wall | sweep, method="erofeev").R, axis=0)).max() < 0.5
        )
