"""What a search answers, says and refuses."""

import math
from itertools import product

import numpy as np
import pytest
from examples import CASES, STUDIES

import optiwall
from optiwall.search import sweep


@pytest.fixture(scope="module")
def default():
    return optiwall.optimise(target=52)


def test_the_default_search_covers_a_million_walls_and_its_answer_reads_back(default):
    assert default.proved_optimal
    assert default.space_size >= 1_000_000
    assert default.best.Rw >= 52
    assert default.safe.Rw - default.safe.margin_db >= 52
    for design in (default.best, default.safe, *default.front):
        (again,) = optiwall.predict(design.wall).to_dict()
        assert (again["Rw"], again["cost"]) == (design.Rw, design.cost)
        assert sum(line.material + line.labour for line in design.bill) == pytest.approx(
            design.cost
        )


def test_no_common_wall_is_cheaper_than_the_default_answer(default):
    leaves = [f"{sheets}x12.5 gypsum" for sheets in (1, 2, 3)]
    frames = [("wood", 80), ("wood", 100), ("steel", 50), ("steel", 75), ("steel", 100)]
    walls = [
        {
            "framing": framing,
            "stud_depth_mm": depth,
            "stud_spacing_mm": spacing,
            "leaf_a": a,
            "leaf_b": b,
            "fill": "glass-wool",
            "fill_mm": depth // 20 * 20 * filled,
        }
        for (framing, depth), spacing, a, b, filled in product(
            frames, (417, 625), leaves, leaves, (0, 1)
        )
    ]
    found = optiwall.predict(walls).to_frame()
    for design in default.front:
        assert not ((found["Rw"] >= design.Rw) & (found["cost"] < design.cost)).any()


def test_ties_break_the_same_way_whatever_the_order_of_work(write, monkeypatch):
    level = write(
        "level.toml",
        '[stud.steel]\nprices = { "64" = 2, "75" = 2, "92" = 2 }\n[track.steel]\nprices = { "64"'
        ' = 2, "75" = 2, "92" = 2 }',
    )
    study = {"target": {"Rw": 40}, "wall": {"framing": "steel", "stud_depth_mm": [64, 75, 92]}}
    first = optiwall.optimise(study, catalogue=level)
    monkeypatch.setattr(sweep, "WALLS_A_CHUNK", 999)
    study["wall"]["stud_depth_mm"].reverse()
    assert optiwall.optimise(study, catalogue=level).to_dict() == first.to_dict()
    rivals = [first.best.wall | {"stud_depth_mm": depth, "gap_mm": depth} for depth in (64, 75, 92)]
    tied = optiwall.predict(rivals, catalogue=level).to_frame()
    assert tied["cost"].nunique() == 1 and tied["Rw"].nunique() > 1
    highest_then_thinnest = tied.sort_values(["Rw", "thickness_mm"], ascending=[False, True])
    assert first.best.wall == rivals[highest_then_thinnest.index[0]]


def test_a_weak_door_is_named_with_the_ceiling_that_it_sets(cli, write):
    study = write(
        "s.toml",
        '[target]\nRw = 52\n[wall]\nframing = "steel"\n[[opening]]\nname = "door"\narea_m2 ='
        " 2\nRw = 30",
    )
    ran = cli("optimise", study, "--json")
    assert (ran.status, ran.json["best"]) == (1, None)
    ceiling = 30 + 10 * math.log10(10 / 2)
    assert "door binds" in ran.json["binding_limits"][0]
    assert f"{ceiling:.1f}" in ran.json["binding_limits"][0]
    assert ceiling - 1 < ran.json["best_reachable"]["achieved"]["Rw"] <= ceiling


def test_with_a_door_the_best_reachable_wall_is_the_highest_rated():
    study = {"target": {"Rw": 52}, "wall": {"framing": "steel"}}
    door = optiwall.optimise(study | {"opening": [{"area_m2": 2, "Rw": 36}]}).best_reachable
    alone = optiwall.optimise(study | {"target": {"Rw": 99}}).best_reachable.Rw
    together = -10 * math.log10(0.8 * 10 ** (-alone / 10) + 0.2 * 10**-3.6)
    assert (door.Rw, door.achieved["Rw"]) == (alone, math.floor(together * 100) / 100)


def test_the_limit_that_binds_is_named(cli):
    ran = cli(
        "optimise",
        "--target",
        58,
        "--framing",
        "steel",
        "--max-thickness-mm",
        90,
        "--max-mass-kg-m2",
        200,
    )
    assert ran.status == 1
    assert "The highest rated wall" in ran.text
    assert "binds is the thickness limit of 90 mm" in ran.text
    assert "mass limit" not in ran.text
    assert ran.text.count("specify a tested system") == 1


def test_a_target_past_every_wall_says_what_lifting_the_limits_would_reach():
    study = {"target": {"Rw": 80}, "wall": {"framing": "steel"}}
    unlimited = optiwall.optimise(study).best_reachable
    limited = optiwall.optimise(study, max_thickness_mm=100, max_mass_kg_m2=40)
    assert limited.best_reachable.Rw < unlimited.Rw
    (reason,) = limited.binding_limits
    assert "100 mm and the mass limit of 40 kg/m²" in reason
    assert f"the best is Rw {unlimited.Rw:g}." in reason


@pytest.mark.parametrize("target", ["abc", "Rw52", "500", "nan"])
def test_an_impossible_target_is_named_with_the_remedy(cli, target):
    error = " ".join(cli("optimise", "--target", target).error.split())
    assert f"target Rw of '{target}'" in error and "such as 52" in error


def test_two_limits_that_bind_only_together_are_named_together():
    study = {"target": {"Rw": 56}, "wall": {"framing": "steel"}}
    (reason,) = optiwall.optimise(study, max_thickness_mm=90, max_mass_kg_m2=20).binding_limits
    assert "90 mm and the mass limit of 20 kg/m² together" in reason


def test_continuous_search_comes_within_half_a_per_cent_of_a_dense_grid():
    thicknesses = np.arange(120, 201) / 10
    pairs = np.array([(a, b) for a in thicknesses for b in thicknesses if a >= b])
    wall = {
        "framing": "steel-double",
        "stud_depth_mm": 50,
        "stud_spacing_mm": 500,
        "fill": "glass-wool",
    }
    wall |= dict.fromkeys(("leaf_a", "leaf_b"), "2x12.5 gypsum-x")
    cheapest = np.inf
    for fill, gaps in product((100, 140), np.array_split(np.arange(105, 301), 4)):
        gaps = gaps[gaps >= fill]
        a, b = np.tile(pairs, (len(gaps), 1)).T
        grid = wall | {
            "fill_mm": fill,
            "gap_mm": np.repeat(gaps, len(pairs)),
            "thickness_a_mm": a,
            "thickness_b_mm": b,
        }
        found = optiwall.predict(grid, catalogue=STUDIES / "made_to_order_board.toml")
        cheapest = found.cost[found.Rw >= 64].min(initial=cheapest)
    for seed in range(10):
        result = optiwall.optimise(STUDIES / "continuous_gap_and_thickness.toml", seed=seed)
        assert (result.sampled, result.proved_optimal) == (True, False)
        assert cheapest - 1e-6 <= result.best.cost <= 1.005 * cheapest


def test_a_small_range_is_covered_on_its_step():
    wall = {
        "framing": "wood-double",
        "gap_mm": {"min": 201, "max": 260, "step": 7},
        "leaf_a": "12.5 gypsum",
    }
    result = optiwall.optimise(target=50, wall=wall)
    assert (result.proved_optimal, result.steps) == (True, {"gap_mm": 7})
    assert all((design.wall["gap_mm"] - 201) % 7 == 0 for design in result.front)


def test_a_mirrored_leaf_and_double_masonry():
    mirrored = optiwall.optimise(target=50, wall={"framing": "steel", "leaf_b": "same"})
    assert all(design.wall["leaf_a"] == design.wall["leaf_b"] for design in mirrored.front)
    blocks = optiwall.optimise(
        target=45, wall={"leaf_a": ["100 aac", "115 brick"], "leaf_b": "100 aac"}
    )
    assert (blocks.best.method, blocks.best.wall["framing"]) == ("cavity", "none")


def test_init_writes_a_study_that_runs_with_every_option_switched_on(cli, tmp_path):
    assert cli("init").status == 0
    assert cli("optimize", "study.toml", "--json").json["best"]["Rw"] >= 52
    assert "exists already" in cli("init").error
    text = (tmp_path / "study.toml").read_text().replace("# Rw = 47", 'Rw = 47\n"Rw+Ctr" = 44')
    lines = [
        line.removeprefix("# ") if "=" in line[:30] or line[2:3] == "[" else line
        for line in text.splitlines()
    ]
    (tmp_path / "study.toml").write_text("\n".join(lines))
    cli("catalogue", "--save", "prices.csv")
    assert cli("optimise", "study.toml", "--trials", 8, "--json").json["targets"] == {
        "Rw": 52,
        "Rw+Ctr": 42,
    }


def test_paths_in_a_study_are_relative_to_it(cli, write):
    write("deep/own.toml", 'currency = "CHF"')
    study = write(
        "deep/s.toml", 'catalogue = "own.toml"\n[target]\nRw = 40\n[wall]\nframing = "wood"'
    )
    assert cli("optimise", study, "--json").json["currency"] == "CHF"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[limts]\nthickness_mm = 100", "Did you mean 'limits'"),
        ("[limits]\nthicknes_mm = 100", "Did you mean 'thickness_mm'"),
        ("[wall]\nstud_spacing = 600", "Did you mean 'stud_spacing_mm'"),
        ("[wall]\nstud_spacing_mm = 0.6", "looks like metres"),
        ("[wall]\nstud_depth_mm = 77", "not a stocked size"),
        ('[wall]\nleaf_a = "14 gypsum"', "is not stocked"),
        ('[wall]\nleaf_a = "12.5 gypsm"', "Did you mean 'gypsum'"),
        ("[wall]\nstud_spacing_mm = 200", "validity range"),
        ('[wall]\nleaf_a = "9.5 gypsum"\nstud_spacing_mm = 600', "cannot span"),
        ("[wall]\nstud_depth_mm = 50\nfill_mm = 200", "no wall can be built"),
        ("[wall]\ngap_mm = { min = 200, max = 100 }", "Swap them"),
        ("[wall]\ngap_mm = { min = 100, max = 200, step = 0.00001 }", "larger step"),
        (
            '[wall]\nleaf_a = { boards = ["gypsum", "osb"], max_layers = 12, mixed = true }',
            "3,000 different",
        ),
        (
            '[wall]\nleaf_a = { boards = ["gypsum", "gypsum-x", "osb"], max_layers = 4, mixed ='
            " true }\nwidth_m = { min = 2, max = 9 }",
            "5,000,000,000",
        ),
        ("[[opening]]\narea_m2 = 2\nSTC = 30", "has no Rw"),
        ("[[opening]]\narea_m2 = 20\nRw = 30", "width_m"),
        ("[wall\n", "not valid TOML"),
        pytest.param("a." * 900_000 + "a = 1", "32 dotted parts", id="endless key"),
    ],
)
def test_a_bad_study_is_refused(cli, write, text, words):
    assert words in cli("optimise", write("s.toml", text), "--target", 50).error


def test_a_door_that_caps_the_wall_leads_the_answer(cli):
    study = CASES / "43-square-feet" / "door.toml"
    ceiling = 30 + 10 * math.log10(96 / 20)  # a door of STC 30 and 20 ft², in 12 × 8 ft
    result = optiwall.optimise(study)
    assert result.near_ceiling.achieved["STC"] >= ceiling - 1
    assert (
        result.near_ceiling.cost == optiwall.optimise(study, target={"STC": ceiling - 1}).best.cost
    )
    assert result.near_ceiling.cost < result.best_reachable.cost / 2
    first, second = cli("optimise", study).out.split("\n\n")[:2]
    assert f"a perfect wall gives STC {ceiling:.1f}" in " ".join(first.split())
    assert second.startswith("The cheapest wall within 1 dB of that")
