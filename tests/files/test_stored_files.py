"""Files that a release stored open, whole, in this one. Never edit what is in tests/stored."""

import json
import math
import tomllib
from pathlib import Path

import pytest
from examples import WOOD

import optiwall
from optiwall.building.rooms import Opening
from optiwall.files.model_file import read_model
from optiwall.files.study_file import read_study
from optiwall.search.choices import Layering, Span

FORMAT_1 = Path(__file__).parents[1] / "stored" / "format1"
OF_0_2_0 = FORMAT_1.with_name("0.2.0")


def test_a_study():
    study = read_study(FORMAT_1 / "study.toml")
    choices = {
        "framing": ("wood", "steel", "steel-double"),
        "stud_spacing_mm": (600,),
        "gap_mm": Span(75, 150, 5),
        "leaf_a": Layering(("12.5 hush", "12.5 gypsum"), 1, 2, mixed=True),
        "leaf_b": ("same",),
    }
    door = Opening("door", 2, {"Rw": 42, "Rw+C": 41})
    assert study.values == {
        "target": {"Rw": 45, "Rw+C": 42},
        "wall": choices,
        "limits.thickness_mm": 200,
        "limits.mass_kg_m2": 60,
        "opening": (door,),
        "search.mix_apparent": True,
        "seed": 7,
        "vary": {"gap_mm": (75, 100)},
        "tolerance": {"mass": "4%"},
        "sensitivity.samples": 64,
        "method": FORMAT_1 / "calibration.json",
        "catalogue": FORMAT_1 / "catalogue.toml",
    }


@pytest.mark.parametrize("name", ["catalogue.toml", "catalogue.csv"])
def test_a_catalogue(name):
    rows = optiwall.catalogue(FORMAT_1 / name).to_dict()["products"]
    expected = {
        "size_mm": 15,
        "price": 4,
        "labour": 2,
        "currency": "GBP",
        "label": "hush board",
        "group": "gypsum",
        "floor_price": 100,
    }
    expected |= {
        "density_kg_m3": 900,
        "modulus_gpa": 2.5,
        "poisson": 0.25,
        "loss_factor": 0.02,
        "span_ratio": 48,
        "made_to_order": True,
    }
    assert expected.items() <= [row for row in rows if row["name"] == "hush"][1].items()


def test_saved_models():
    calibration, refit = (
        json.loads((FORMAT_1 / name).read_text()) for name in ("calibration.json", "refit.json")
    )
    assert read_model(FORMAT_1 / "calibration.json").parameters() == calibration["constants"]
    values = [1, math.log10(15.75 * 7.875), 0.089, 16, 0.089, 0.4]
    names = ["intercept", "log_mass", "gap", "fill_density", "fill_thickness", "stud_spacing"]
    expected = sum(
        refit["coefficients"][name] * value for name, value in zip(names, values, strict=True)
    )
    assert optiwall.predict(WOOD, method=FORMAT_1 / "refit.json").Rw[0] == round(expected, 2)


def test_a_rooms_file():
    written = tomllib.loads((OF_0_2_0 / "rooms.toml").read_text("utf-8"))
    building = optiwall.flanking(OF_0_2_0 / "rooms.toml")
    floor = written["flank"][0]
    floor["lining_source_db"] = floor["lining_receiving_db"] = floor.pop("lining_db")
    written["flank"][1]["length_m"] = 2.4384
    for table, flank in zip(written["flank"], building.rooms.flanks, strict=True):
        assert table.items() <= vars(flank).items()
    assert written["separating"] == vars(building.rooms.separating) | {"area_m2": 12}
    assert (building.rooms.volume_m3, building.rooms.junctions) == (48, "din")
    assert building.ratings["R'w"] == 56.6  # as 0.2.0 printed it


def test_a_preset_that_init_wrote():
    rooms = optiwall.predict(WOOD, rooms=OF_0_2_0 / "preset_rooms.toml").building().rooms
    written = tomllib.loads((OF_0_2_0 / "preset_rooms.toml").read_text("utf-8"))["flank"]
    assert [f.mass_kg_m2 for f in rooms.flanks] == [table["mass_kg_m2"] for table in written]


def test_a_code_file():
    written = tomllib.loads((OF_0_2_0 / "code.toml").read_text("utf-8"))["client-brief"]
    (code,) = optiwall.codes(OF_0_2_0 / "code.toml").to_dict()
    assert (
        written | {"key": "client-brief", "edition": "2026", "needs_rooms": True}
    ).items() <= code.items()
    assert (code["market"], code["fire_minutes"], code["constructions"]) == ("", None, [])


@pytest.mark.parametrize("method", ["cavity", "lining"])
def test_a_calibration_that_rests_on_a_built_in_method_predicts_as_it_did(method):
    stored = json.loads((OF_0_2_0 / f"{method}_predictions.json").read_text("utf-8"))
    saved = OF_0_2_0 / f"{method}_calibration.json"
    for row in stored:
        found = optiwall.predict(row["wall"], method=saved, market="north-america")
        assert found.R[0] == pytest.approx(row["R"], abs=1e-5)
