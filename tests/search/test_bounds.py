"""The search, with every bound biting, against plain brute force through `predict`."""

import numpy as np
import pytest
from brute_force import STUDS, assert_same_answer, buildable_walls, judged, prune_hard

import optiwall
from optiwall.search import plans, sweep

LEAVES = [
    "9.5 gypsum",
    "12.5 gypsum",
    "2x12.5 gypsum",
    "3x12.5 gypsum",
    "15 gypsum-x",
    "2x15 gypsum-x",
    "12.5 gypsum-dense",
]
MASONRY = [
    "115 calcium-silicate",
    "240 calcium-silicate",
    "150 aac",
    "180 concrete",
    "190 hollow-concrete",
]
# With these, walls of every depth cost alike, and floor space is dear.
PRICES = {
    "tied": """
        stud.steel.prices = { "50" = 2, "75" = 2, "150" = 2 }
        track.steel.prices = { "50" = 2, "75" = 2, "150" = 2 }
        fill.glass-wool.prices = { "40" = 3, "60" = 3, "100" = 3 }
    """,
    "floor": "floor_price = 2500",
}


@pytest.fixture(autouse=True)
def pruned(monkeypatch):
    prune_hard(monkeypatch)


def random_study(seed, masonry=False):
    generator = np.random.default_rng(seed)

    def some(options, most):
        picks = generator.permutation(len(options))[: generator.integers(1, most + 1)]
        return [options[i] for i in picks]

    framings = some(list(STUDS), 1 if masonry else 3)
    wall = {
        "framing": framings,
        "stud_depth_mm": sorted({depth for name in framings for depth in some(STUDS[name], 2)}),
        "stud_spacing_mm": some([400, 600], 2),
        "channels": some([0, 1], 2),
        "channel_spacing_mm": some([400, 600], 2),
        "leaf_a": ["2x12.5 gypsum", *some(LEAVES, 1 if masonry else 4)],
        "leaf_b": ["12.5 gypsum", *some(LEAVES, 1 if masonry else 4)],
        "fill": ["none", *some(["glass-wool", "mineral-wool"], 2)],
        "fill_mm": some([40, 60, 100], 3),
        "height_m": some([2.5, 3.1], 2),
    }
    if masonry:
        wall["framing"].append("none")
        wall["leaf_a"] += some(MASONRY, 4)
        wall["leaf_b"] += ["none", *some(MASONRY, 2)]
        wall["ties"] = ["none", *some(["flexible", "rigid"], 1)]
        for side in "ab":
            wall |= {
                f"lining_{side}": ["none", "12.5 gypsum"],
                f"lining_{side}_fixing": some(["battens", "channels", "free-standing"], 2),
                f"lining_{side}_gap_mm": [60],
                f"lining_{side}_fill": ["glass-wool"],
                f"lining_{side}_fill_mm": [50],
            }
    targets = {
        name: int(generator.integers(38, 56)) + 8 * masonry - 8 * ("Ctr" in name)
        for name in some(["Rw", "Rw+Ctr", "STC"], 2)
    }
    study = {"wall": wall, "target": targets, "confidence": some([0.9, 0.6, 0.999], 1)[0]}
    if generator.random() < 0.5:
        study["limits"] = {
            "thickness_mm": int(generator.integers(110, 220)) * (1 + masonry),
            "mass_kg_m2": int(generator.integers(30, 70)) * (1 + 7 * masonry),
        }
    if generator.random() < 0.4:
        study["opening"] = [
            {"name": "door", "area_m2": 2, **{name: value - 4 for name, value in targets.items()}}
        ]
    return study


def check(study, **options):
    size, walls = judged(buildable_walls(study["wall"]), study, **options)
    result = optiwall.optimise(study, **options)
    assert result.space_size == size
    assert_same_answer(result, walls, study.get("minimise", "cost"))
    return result


@pytest.mark.parametrize("seed", range(30))
def test_stud_walls(seed, write):
    prices = [None, *PRICES.values()][seed % 3]
    check(random_study(seed), catalogue=prices and write("prices.toml", prices))


@pytest.mark.parametrize("seed", range(100, 110))
def test_masonry_linings_and_stud_walls_together(seed, write):
    check(
        random_study(seed, masonry=True),
        catalogue=write("p.toml", PRICES["floor"]) if seed % 2 else None,
    )


@pytest.mark.parametrize("aim", ["carbon", "thickness", "mass"])
@pytest.mark.parametrize("seed", range(200, 204))
def test_other_aims(seed, aim):
    check(
        random_study(seed, masonry=seed == 200) | {"minimise": aim, "load_pa": 150 + seed % 2 * 300}
    )


@pytest.mark.parametrize("seed", range(300, 312))
def test_with_a_fire_class(seed):
    study = random_study(seed, masonry=seed % 4 == 0) | {"fire": [30, 60, 120][seed % 3]}
    study["wall"]["leaf_a"] += ["2x15 gypsum-x"]
    study["wall"]["leaf_b"] += ["2x15 gypsum-x"]
    check(study | {"market": ["europe", "europe", "uk", "usa"][seed % 4]})


@pytest.mark.parametrize("target", [40, 48, 52])
def test_with_a_code_and_its_rules(target, write):
    """The rule is applied here by hand: two rows of studs, or masonry of 300 kg/m²."""
    code = f"""[own]
        descriptor = "Rw+Ctr"
        value = {target}
        document = "A brief"
        source = "invented"
        fire = "EI 60"
        construction = [
          {{ name = "twin", framing = "steel-double", fill_mm = 60 }},
          {{ name = "heavy", framing = "none", wall_kg_m2 = 300 }},
        ]"""
    wall = ROOMY | {"framing": ["steel", "steel-double", "none"], "leaf_a": LEAVES[1:] + MASONRY}
    wall |= {"lining_a": ["none"], "lining_b": ["none"]}
    rows = buildable_walls(wall)
    _, walls = judged(rows, {"target": {"Rw+Ctr": target}, "fire": 60})
    is_twin = (walls["framing"] == "steel-double") & (rows["fill_mm"][walls.index] >= 60)
    is_heavy = (walls["framing"] == "none") & (walls["mass_kg_m2"] >= 300)
    result = optiwall.optimise(wall=wall, code=(path := write("code.toml", code)))
    assert_same_answer(result, walls[is_twin | is_heavy])
    assert result.best
    free = optiwall.optimise(wall=wall, code=path, any_construction=True)
    assert_same_answer(free, walls)


ROOMY = {
    "framing": ["steel", "steel-double"],
    "stud_depth_mm": [50, 75, 150],
    "stud_spacing_mm": [600],
    "channels": [0],
    "channel_spacing_mm": [600],
    "leaf_a": LEAVES[1:],
    "leaf_b": LEAVES[1:],
    "fill": ["none", "glass-wool"],
    "fill_mm": [40, 60],
}


def test_a_framing_dearer_than_the_whole_front_is_still_found():
    wall = ROOMY | {
        "framing": ["steel", "none"],
        "leaf_a": [*LEAVES[1:], "240 calcium-silicate", "250 concrete"],
    }
    result = check(
        {"target": {"Rw": 36}, "wall": wall | {"lining_a": ["none"], "lining_b": ["none"]}}
    )
    assert result.by_framing["none"].cost > max(result.front[-1].cost, result.safe.cost)


def test_a_safe_wall_dearer_than_the_whole_front_is_still_found():
    result = check(
        {"target": {"Rw": 42}, "wall": ROOMY | {"framing": ["steel-double"]}, "confidence": 0.95},
        method="erofeev",
    )
    assert result.safe.cost > result.front[-1].cost


def test_a_wall_with_panels_is_not_its_own_mirror_image():
    wall = ROOMY | {"framing": ["steel"], "panel": ["12.5 gypsum-fibre"], "fill_mm": [40]}
    assert check({"target": {"Rw": 45}, "wall": wall}).symmetric is None


def test_with_a_target_that_nothing_meets_every_wall_is_predicted_once(monkeypatch):
    monkeypatch.setattr(sweep, "SCOUTED_ONE_IN", 10**9)
    result = optiwall.optimise(
        {"target": {"Rw": 99}, "wall": ROOMY | {"height_m": [2], "channels": [0, 1]}}
    )
    assert result.outcome.leaders.predicted == result.space_size > 2 * plans.SMALLEST_PART
