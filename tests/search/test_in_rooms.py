"""Targets in a building."""

import pytest
from brute_force import buildable_walls, prune_hard
from examples import BLOCKS, CASES, STEEL, STUDIES, flags

import optiwall

CHOICES = {
    "framing": ["steel", "steel-double", "none"],
    "stud_depth_mm": [75],
    "stud_spacing_mm": [600],
    "channels": [0],
    "channel_spacing_mm": [600],
    "leaf_a": [
        "2x12.5 gypsum",
        "2x12.5 gypsum-dense",
        "150 calcium-silicate",
        "240 calcium-silicate",
        "200 concrete",
    ],
    "leaf_b": ["2x12.5 gypsum", "2x15 gypsum-x", "none", "150 calcium-silicate"],
    "fill": ["none", "glass-wool"],
    "fill_mm": [40],
    "lining_a": ["none", "12.5 gypsum"],
    "lining_a_fixing": ["free-standing"],
    "lining_a_gap_mm": [60],
    "lining_a_fill": ["glass-wool"],
    "lining_a_fill_mm": [40],
    "lining_b": ["none"],
}


def heavy(name, mass, length):
    return {"name": name, "mass_kg_m2": mass, "junction": "cross", "length_m": length}


ROOMS = {"volume_m3": 50, "flank": [heavy("floor", 460, 4), heavy("facade", 230, 2.5)]}


@pytest.mark.parametrize(
    ("name", "target"), [("R'w", 48), ("R'w", 54), ("DnT,w", 57), ("DnT,w+Ctr", 47)]
)
def test_the_search_equals_each_wall_put_into_the_rooms(name, target, monkeypatch):
    prune_hard(monkeypatch)
    rows = optiwall.predict(buildable_walls(CHOICES), rooms=ROOMS).to_dict()
    rows = [
        row for row in rows if not any("validity" in w or "too high" in w for w in row["warnings"])
    ]
    result = optiwall.optimise(ROOMS | {"target": {name: target}, "wall": CHOICES})
    assert result.proved_optimal
    assert result.best.cost == min(row["cost"] for row in rows if row["building"][name] >= target)
    assert result.best.achieved[name] == result.best.building.ratings[name]
    for design in filter(None, [result.safe]):
        assert design.achieved[name] >= target + 2
        assert (
            design.pass_chance
            >= 0.9
            > max(d.pass_chance or 0 for d in result.front if d.cost < design.cost)
        )


def test_a_wall_in_rooms_is_what_flanking_gives_for_its_rating():
    (row,) = optiwall.predict({"leaf_a": "200 concrete"}, rooms=ROOMS).to_dict()
    tested = {"Rw": row["Rw"], "mass_kg_m2": 440, "area_m2": 10}
    expected = optiwall.flanking(ROOMS | {"separating": tested}).to_dict()
    assert [row["building"][key] for key in ("R'w", "DnT,w", "paths")] == [
        expected[key] for key in ("R'w", "DnT,w", "paths")
    ]


@pytest.mark.parametrize("target", ["R'w=53", "R′w+Ctr=48", "DnT,w=53"])
def test_a_field_target_is_never_taken_for_a_laboratory_one(cli, target):
    error = cli("optimise", "--target", target, "--framing", "steel").error
    assert "value in a building" in error
    assert "concrete-frame" in error


def test_a_method_that_gives_an_apparent_rating_needs_no_rooms_and_gets_no_more_flanking():
    wall = {"leaf_a": ["100 aac", "115 brick"], "leaf_b": "115 brick"}
    asked = {"target": {"R'w": 50}, "wall": wall, "method": "zakharov"}
    alone, in_rooms = optiwall.optimise(**asked), optiwall.optimise(**asked, rooms=ROOMS)
    assert alone.best.achieved == in_rooms.best.achieved == {"R'w": alone.best.Rw}


def test_the_flank_that_prevents_a_target_is_named(cli, write):
    ceiling = '[[flank]]\nname = "thin ceiling"\nDnfw = 45\nlength_m = 4\nlab_length_m = 4'
    study = write("s.toml", f'volume_m3 = 50\n[wall]\nframing = "steel"\n{ceiling}')
    ran = cli("optimise", study, "--target", "R'w=50", "--json")
    (reason,) = ran.json["binding_limits"]
    assert (ran.status, ran.json["best"]) == (1, None)
    assert "R′w 45.0" in reason  # its one path is Dn,f,w itself, for 10 m² and the tested length
    assert "the thin ceiling must improve by" in reason


def test_a_door_lowers_the_rating_in_the_rooms():
    study = ROOMS | {"target": {"R'w": 30}, "wall": STEEL}
    with_door = optiwall.optimise(study | {"opening": [{"area_m2": 1, "Rw": 25}]})
    assert (
        34 <= with_door.best.achieved["R'w"] <= 35 < optiwall.optimise(study).best.achieved["R'w"]
    )


def test_a_code_sets_the_target_and_a_field_rule_needs_rooms(cli):
    usa = cli("optimise", "--code", "usa-dwelling", "--framing", "steel", "--json").json
    assert (usa["targets"], usa["market"]) == ({"STC": 50}, "north-america")
    assert "concrete-frame" in cli("optimise", "--code", "germany-dwelling").error
    ran = cli(
        "optimise",
        "--code",
        "germany-dwelling",
        "--rooms",
        "concrete-frame",
        "--framing",
        "steel-double",
    )
    assert "for R′w 53 (germany-dwelling, with its 2 dB safety term)" in ran.text
    assert "complian" not in ran.text


def test_a_study_names_its_rooms_in_one_way(cli, write):
    write("deep/rooms.toml", (STUDIES / "two_flats.toml").read_text("utf-8"))
    study = write("deep/s.toml", 'rooms = "rooms.toml"\n[wall]\nleaf_a = "200 concrete"')
    assert cli("predict", study, "--json").json[0]["building"]["paths"]
    both = write("both.toml", 'rooms = "concrete-frame"\nvolume_m3 = 30')
    assert "Keep one" in cli("optimise", both, "--target", 50).error
    assert "building" not in cli("predict", *flags(BLOCKS), "--json").json[0]


def test_a_door_that_prevents_a_target_is_told_by_how_much_to_improve():
    study = ROOMS | {"target": {"R'w": 45}, "wall": STEEL | {"framing": "steel-double"}}
    result = optiwall.optimise(study | {"opening": [{"name": "door", "area_m2": 1, "Rw": 25}]})
    assert "What binds is the door" in result.binding_limits[0]
    assert (
        "the door must improve by 1" in result.binding_limits[1]
    )  # 35 in the rooms, and 45 wanted


OWN_CODE = CASES / "40-safety-term-not-applied" / "own.toml"  # Rw 50, with a safety term of 8


def test_a_safety_term_is_applied_and_is_not_added_to_the_margin():
    wall = {"framing": ["steel", "steel-double"]}
    result = optiwall.optimise(code=OWN_CODE, wall=wall)
    assert all(design.Rw >= 58 for design in (result.best, result.safe, result.symmetric))
    assert result.best.wall == optiwall.optimise(target=58, wall=wall).best.wall
    assert result.safe.Rw - result.safe.margin_db >= 50
    assert result.safe.cost < optiwall.optimise(target=58, wall=wall).safe.cost


def test_a_safety_term_holds_at_a_low_confidence():
    result = optiwall.optimise(code="germany-hotel", rooms="masonry-house", confidence=0.8)
    assert min(result.best.achieved["R'w"], result.safe.achieved["R'w"]) >= 47 + 2


def test_a_changed_safety_term_is_a_changed_question(write, tmp_path):
    asked = {"wall": {"framing": "steel"}, "storage": tmp_path / "search.journal"}
    optiwall.optimise(code=OWN_CODE, **asked)
    changed = write("own.toml", OWN_CODE.read_text("utf-8").replace("= 8", "= 2"))
    with pytest.raises(optiwall.InputError, match="the code has changed"):
        optiwall.optimise(code=changed, **asked)
