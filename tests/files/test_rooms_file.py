import dataclasses
import json
import pickle

import pytest
from examples import STUDIES

import optiwall
from optiwall.building.rooms import PRESETS
from optiwall.files.rooms_file import read_rooms

GOOD = (STUDIES / "two_flats.toml").read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("mass_kg_m2 = 175", "mass_kg_m2 = -175", "flank 'facade', mass_kg_m2"),
        ("mass_kg_m2 = 175", "", "flank 'facade', mass_kg_m2: is missing"),
        ("mass_kg_m2 = 175", "mass = 175", "flank 'facade': unknown key 'mass'"),
        ('junction = "T"', 'junction = "L"', "flank 'facade', junction: 'L' is not one of"),
        ('junction = "T"', "", "flank 'facade', junction: is missing"),
        ("Rw = 42", "Rw = nan", "flank 'facade', Rw"),
        ("Rw = 42", "Rw = 42\nDnfw = 55", "flank 'facade', mass_kg_m2: is for a heavy flank"),
        ("Rw = 42", "lab_length_m = 2.5", "flank 'facade', lab_length_m: is for a light"),
        ("Rw = 42", "lining_db = true", "flank 'facade', lining_db"),
        ("Rw = 42", "lining_db = 5\nlining_source_db = 3", "flank 'facade', lining_db"),
        ("length_m = 4.5", "length_m = 4500", "flank 'floor', length_m"),
        ("length_m = 4.5", 'length_m = "4 kg"', "flank 'floor', length_m"),
        ("length_m = 4.5", "", "flank 'floor', length_m: is missing"),
        ("volume_m3 = 50", "", "volume_m3: is missing"),
        ("volume_m3 = 50", "volume_m3 = 3", "the room is 0.26 m deep"),
        ("volume_m3 = 50", "volume_m3 = 50\ndepth_m = 4", "depth_m: follows from volume_m3"),
        ("Rw = 57", "", "separating, Rw: is missing"),
        ("mass_kg_m2 = 460", "", "separating, mass_kg_m2: is missing"),
        ("Rw = 57\nmass_kg_m2 = 460", "", "separating: no wall is given"),
        ("format = 1", "format = 2", "Upgrade optiwall"),
    ],
)
def test_a_bad_file_gets_one_message_with_the_flank_and_the_key(cli, write, old, new, said):
    error = cli("flanking", write("rooms.toml", GOOD.replace(old, new, 1)).name).error
    assert error.startswith("Error: rooms.toml")
    assert said in error


@pytest.mark.parametrize(
    ("old", "new", "code", "field"),
    [
        ('junction = "T"', "", "missing", "junction"),
        ('junction = "T"', 'junction = "L"', "unknown", "junction"),
        ("Rw = 42", "Rv = 42", "unknown", "Rv"),
        ("length_m = 4.5", "length_m = 4500", "impossible", "length_m"),
        ("length_m = 4.5", 'length_m = "4 kg"', "unknown", "length_m"),
        ("volume_m3 = 50", "volume_m3 = 50\ndepth_m = 4", "conflict", "depth_m"),
    ],
)
def test_a_problem_has_a_code_and_its_key(write, old, new, code, field):
    with pytest.raises(optiwall.InputError) as refusal:
        optiwall.flanking(write("rooms.toml", GOOD.replace(old, new, 1)))
    assert [(problem.code, problem.field) for problem in refusal.value.problems] == [(code, field)]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("Rw = 42", "", "taken from the mass: facade 42.1"),
        ("Rw = 33", "", "Give a tested Rw for: inner wall"),
        ("Rw = 33", "Rw = 52", "may be flattered: inner wall"),
        ("Rw = 57", "Rw = 70", "flatters its junctions"),
        ("Rw = 42", "Rw = 42\nCtr = -4", "The flanks' Ctr is not used"),
        ("length_m = 4.5", "length_m = 15", "junctions add up to 24.6 m"),
        ("area_m2 = 11.5", "", "area_m2 is not given"),
        (GOOD[GOOD.rindex("[[flank]]") :], "", "these rooms give 3"),
    ],
)
def test_what_is_assumed_or_doubtful_is_said(write, old, new, said):
    assert optiwall.flanking(write("rooms.toml", GOOD)).notes == []
    assert said in " ".join(optiwall.flanking(write("rooms.toml", GOOD.replace(old, new, 1))).notes)


def test_units_and_other_spellings_give_the_same_rooms(write):
    typed = GOOD.replace("= 4.5", '= "4500 mm"').replace('"T-flexible"', '"t flexible"')
    typed = typed.replace("= 50", '= "50 m³"').replace("= 287", '= "287 kg/m²"')
    assert read_rooms(write("typed.toml", typed, "utf-16")) == read_rooms(write("a.toml", GOOD))


def test_flanks_of_one_name_stay_apart():
    wall = {"name": "wall", "Dnfw": 60, "length_m": 2.5}
    rooms = read_rooms({"depth_m": 4, "flank": [wall, wall, wall | {"name": "separating"}]})
    assert [flank.name for flank in rooms.flanks] == ["wall", "wall 2", "separating 2"]


@pytest.mark.parametrize("preset", PRESETS)
def test_init_writes_a_preset_that_reads_back(cli, tmp_path, preset):
    assert "--rooms rooms.toml" in cli("init", "--rooms", preset).out
    rooms = read_rooms(preset)
    assert read_rooms(tmp_path / "rooms.toml") == dataclasses.replace(rooms, preset="")
    assert pickle.loads(pickle.dumps(rooms)) == rooms
    assert len(json.loads(json.dumps(dataclasses.asdict(rooms)))["flanks"]) == 4
    assert "exists already" in cli("init", "--rooms", preset).error
    assert preset in "".join(cli("init", "--help").out.split())


def test_an_unknown_preset_is_told_the_known_ones(cli):
    assert ", ".join(PRESETS) in cli("flanking", "concrete").error
    assert "Did you mean 'timber-frame'" in cli("init", "--rooms", "timber").error
