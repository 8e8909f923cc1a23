"""The search done the slow way: every wall by the manual's rules, each through `predict`."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import optiwall
from optiwall.search import plans, sweep
from optiwall.walls.carbon import wall_carbon

STUDS = {"wood": [63, 89, 140], "steel": [50, 75, 150], "steel-double": [50, 75, 150]}
BARE = ("", None, None, None, None)
_LINING = ("", "_fixing", "_gap_mm", "_fill", "_fill_mm")
_AIMS = {
    "cost": "cost",
    "thickness": "thickness_mm",
    "mass": "mass_kg_m2",
    "carbon": "carbon_kg_m2",
}


def prune_hard(monkeypatch):
    """Many trials and rounds, so that every bound bites in a small space."""
    monkeypatch.setattr(plans, "SMALLEST_PART", 197)
    monkeypatch.setattr(sweep, "WALLS_A_CHUNK", 41)
    monkeypatch.setattr(sweep, "CHUNKS_A_ROUND", 1)
    monkeypatch.setattr(sweep, "SCOUTED_ONE_IN", 9)


def _fills(choices):
    return [("none", 0), *product(choices["fill"][1:], choices["fill_mm"])]


def _linings(choices, side):
    name = f"lining_{side}"
    boards = [text for text in choices.get(name, []) if text != "none"]
    parts = [choices.get(name + part, []) for part in _LINING[1:]]
    lined = [each for each in product(boards, *parts) if each[4] <= each[2]]
    return [BARE] * ("none" in choices.get(name, ["none"])) + lined


def _stud_cores(choices):
    channels = {
        (n, spacing * n) for n in choices["channels"] for spacing in choices["channel_spacing_mm"]
    }
    for framing, depth, spacing, (sides, between), (fill, thick), panel in product(
        choices["framing"],
        choices["stud_depth_mm"],
        choices["stud_spacing_mm"],
        sorted(channels),
        _fills(choices),
        choices.get("panel", [""]),
    ):
        room = (2 * depth + 5 if framing == "steel-double" else depth) - 25 * bool(panel)
        if depth in STUDS.get(framing, ()) and thick <= room:
            yield {
                "framing": framing,
                "stud_depth_mm": depth,
                "stud_spacing_mm": spacing,
                "channels": sides,
                "channel_spacing_mm": between,
                "fill": fill,
                "fill_mm": thick,
                "panel": panel,
            }


def _cavity_cores(choices):
    for gap, ties, (fill, thick) in product(
        choices.get("gap_mm", [50, 100]), choices.get("ties", ["none"]), _fills(choices)
    ):
        if thick <= gap:
            yield {"framing": "none", "gap_mm": gap, "ties": ties, "fill": fill, "fill_mm": thick}


def buildable_walls(choices):
    """Every distinct wall. A wall and its mirror image count once."""

    def leaves(side, masonry):
        texts = [text for text in choices[f"leaf_{side}"] if text != "none"]
        return [text for text in texts if ("gypsum" not in text) == masonry]

    kinds = [(_stud_cores(choices), leaves("a", False), leaves("b", False))]
    if "none" in choices["framing"]:
        kinds.append((_cavity_cores(choices), leaves("a", True), leaves("b", True)))
        if "none" in choices["leaf_b"] or not leaves("b", True):
            kinds.append(([{"framing": "none"}], leaves("a", True), [""]))
    walls = {}
    for cores, side_a, side_b in kinds:
        for core, height, a, b, on_a, on_b in product(
            cores,
            choices.get("height_m", [2.5]),
            side_a,
            side_b,
            _linings(choices, "a"),
            _linings(choices, "b"),
        ):
            spacing = core.get("stud_spacing_mm", 0)
            if ("9.5" in a and (core["channel_spacing_mm"] or spacing) > 475) or (
                "9.5" in b and spacing > 475
            ):
                continue
            sides = (a, on_a), (b or a, on_b)
            can_turn = not (core.get("channels") or core.get("panel"))
            wall = core | {
                "height_m": height,
                "leaf_a": a,
                "leaf_b": b,
                "like_sides": can_turn and sides[0] == sides[1],
            }
            for side, lining in (("a", on_a), ("b", on_b)):
                wall |= {
                    f"lining_{side}{part}": value
                    for part, value in zip(_LINING, lining, strict=True)
                }
            walls[*core.items(), height, frozenset(sides) if can_turn else sides] = wall
    return pd.DataFrame(walls.values())


def judged(walls, study, **options):
    """The number of usable walls; and those within the limits, with `headroom` and `safe`."""
    settings = {key: study.get(key) for key in ("confidence", "load_pa", "slenderness")}
    settings["market"] = study.get("market") or ("usa" if "STC" in study["target"] else "europe")
    prediction = optiwall.predict(walls, **settings, **options)
    found = prediction.to_frame().join(walls[["framing", "like_sides", "height_m"]])
    found = found.assign(
        can_be_safe=prediction.predicted.can_be_safe,
        exact_mass=prediction.predicted.walls.mass_kg_m2,
        exact_carbon=wall_carbon(prediction.predicted.walls),
    )
    found = found[~found["warnings"].str.contains("validity range")]
    size = len(found)
    found = found[found["height_m"] <= found["max_height_m"]]
    if study.get("fire"):
        found = found[found["fire_minutes"] >= study["fire"]]
    for name, limit in study.get("limits", {}).items():
        found = found[found[name] <= limit]

    def headroom(is_safe):
        least = np.inf
        for name, target in study["target"].items():
            margin = prediction.margins_db[name][found.index] if is_safe else 0
            rating = found[name.split("+")].sum(axis=1) - margin
            for door in study.get("opening", []):
                share = door["area_m2"] / (4 * found["height_m"])
                rating = -10 * np.log10(
                    (1 - share) * 10 ** (-rating / 10) + share * 10 ** (-door[name] / 10)
                )
            least = np.minimum(least, rating - target)
        return least.round(6)

    safe = found["can_be_safe"] & (headroom(True) >= 0)
    return size, found.assign(headroom=headroom(False), safe=safe)


def assert_same_answer(result, walls, aim="cost"):
    """Each leader has the least value, then the least cost, then the highest rating."""
    walls = walls.assign(
        value=walls.get(f"exact_{aim}", walls[_AIMS[aim]]).round(6), lower=-walls["headroom"]
    )

    def leader(rows):
        first = walls[rows].sort_values(["value", "cost", "lower"]).head(1)
        return [pytest.approx(x, abs=1e-5) for x in first[["cost", "headroom"]].to_numpy().ravel()]

    def found(design):
        return [design.cost, design.headroom_db] if design else []

    passing = walls["headroom"] >= 0
    assert result.proved_optimal
    assert found(result.best) == leader(passing)
    assert found(result.safe) == leader(walls["safe"])
    assert found(result.symmetric) == leader(walls["safe"] & walls["like_sides"])
    assert set(walls["framing"]) <= set(result.by_framing)
    for framing, design in result.by_framing.items():
        assert found(design) == leader(passing & (walls["framing"] == framing))
    if result.best is None and len(walls):
        assert result.best_reachable.headroom_db == pytest.approx(walls["headroom"].max(), abs=1e-6)
    levels = np.floor(walls["headroom"]).clip(upper=8)
    front = sorted({walls["value"][levels >= level].min() for level in levels.unique()})
    assert [getattr(design, _AIMS[aim]) for design in result.front] == pytest.approx(
        front, abs=0.006
    )
