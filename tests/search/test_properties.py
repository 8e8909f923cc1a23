"""What must hold of any proved search. None of it needs a known answer."""

import random
from copy import deepcopy

import pytest
from brute_force import prune_hard
from examples import CASES

import optiwall

MASONRY = ["100 aac", "115 brick", "150 concrete", "175 calcium-silicate"]
BOARDS = ["12.5 gypsum", "2x12.5 gypsum", "2x12.5 gypsum-dense"]
LINING = {
    "": ["none", "12.5 gypsum", "2x12.5 gypsum-dense"],
    "_fixing": ["battens", "free-standing"],
    "_gap_mm": [60],
    "_fill": ["glass-wool"],
    "_fill_mm": [40],
}
LININGS = {f"lining_{side}{part}": values for side in "ab" for part, values in LINING.items()}
KINDS = ("new wall", "upgrade")


def random_study(kind, seed):
    """Its choices are the same for both sides."""
    chance = random.Random(f"{kind} {seed}")
    if kind == "upgrade":
        leaf = chance.choice(MASONRY)
        wall = chance.choice([{"leaf_a": leaf}, {"leaf_a": leaf, "leaf_b": leaf, "gap_mm": 50}])
    else:
        leaves = chance.sample(MASONRY, 2) + chance.sample(BOARDS, 2)
        wall = {"leaf_a": leaves, "leaf_b": [*leaves, "none"], "fill": ["none", "glass-wool"]}
        wall |= {"framing": ["steel", "none"], "stud_depth_mm": [50, 75], "fill_mm": [40]}
    study = {"wall": wall | LININGS, "existing": kind == "upgrade"}
    name = chance.choice(["R'w", "R'w", "DnT,w+Ctr"]) if seed % 4 else "Rw"
    if name != "Rw":
        study["depth_m"] = 3.5
        study["flank"] = [
            {
                "name": flank,
                "mass_kg_m2": chance.choice([200, 300, 450]),
                "junction": chance.choice(["cross", "T"]),
                "length_m": length,
                chance.choice(["lining_source_db", "lining_receiving_db"]): chance.choice([6, 12]),
            }
            for flank, length in (("floor", "width"), ("outer wall", "height"))
        ]
    study["target"] = {name: chance.randrange(50, 59) - 5 * ("Ctr" in name)}
    if seed % 3 == 0:
        study["opening"] = [{"area_m2": 0.5, "Rw": 50, "Rw+Ctr": 46}]
    return study


def costs(result):
    assert result.proved_optimal
    return [design.cost if design else float("inf") for design in (result.best, result.safe)]


def mirrored(study):
    other = {"lining_source_db": "lining_receiving_db", "lining_receiving_db": "lining_source_db"}
    flanks = [{other.get(key, key): value for key, value in f.items()} for f in study["flank"]]
    return study | {"flank": flanks}


def turned(wall):
    """A single leaf keeps its side, and only its linings change places."""
    parts = ("lining_", "leaf_") if wall["leaf_b"] else ("lining_",)
    other = {f"{part}{one}": f"{part}{two}" for part in parts for one, two in ("ab", "ba")}
    return {
        next((key.replace(a, b) for a, b in other.items() if key.startswith(a)), key): value
        for key, value in wall.items()
    }


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", KINDS)
def test_narrowing_a_space_never_finds_a_cheaper_wall(kind, seed, monkeypatch):
    prune_hard(monkeypatch)
    study = random_study(kind, seed)
    whole = costs(optiwall.optimise(study))
    narrowings = [("lining_a", "none"), ("lining_b", "none"), ("lining_a_fixing", "battens")]
    if kind == "new wall":
        narrowings += [(f"leaf_{side}", study["wall"]["leaf_a"][0]) for side in "ab"]
    for column, value in narrowings:
        narrow = deepcopy(study)
        narrow["wall"][column] = value
        for of_whole, of_part in zip(whole, costs(optiwall.optimise(narrow)), strict=True):
            assert of_whole <= of_part, (column, value)


@pytest.mark.parametrize("seed", [seed for seed in range(12) if seed % 4])
@pytest.mark.parametrize("kind", KINDS)
def test_mirrored_rooms_give_the_mirrored_wall(kind, seed):
    study = random_study(kind, seed)
    one, other = optiwall.optimise(study), optiwall.optimise(mirrored(study))
    assert costs(one) == costs(other)
    wall, other_wall = (result.best or result.best_reachable for result in (one, other))
    assert wall.achieved == other_wall.achieved
    rooms = {key: mirrored(study)[key] for key in ("depth_m", "flank")}
    own_rooms = {key: study[key] for key in rooms}
    assert (
        optiwall.predict(turned(wall.wall), rooms=rooms).building().ratings
        == optiwall.predict(wall.wall, rooms=own_rooms).building().ratings
    )


def test_rooms_lined_on_one_side(write):
    receiving = CASES / "39-rooms-lined-on-one-side" / "receiving.toml"
    source = write("source.toml", receiving.read_text("utf-8").replace("receiving", "source"))
    for rooms in (receiving, source):
        asked = {"target": {"R'w": 55}, "rooms": rooms}
        upgrade = optiwall.optimise(**asked, wall={"leaf_a": "150 concrete"}, existing=True)
        new = optiwall.optimise(**asked, wall={"framing": "none"})
        # What the case found in parts of these spaces.
        assert round(upgrade.safe.cost, 2) <= 27.81
        assert round(new.safe.cost, 2) <= 108.20
