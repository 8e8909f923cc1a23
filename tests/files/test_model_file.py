"""Saved calibrations. The predictions stored beside each were made by the release that saved it."""

import json

import numpy as np
import pytest
from examples import STEEL, STORED

import optiwall

FOLDER = STORED / "format1"


@pytest.mark.parametrize(
    "name", ["format1/calibration", "format1/supplier_calibration", "0.2.0/calibration"]
)
def test_a_saved_calibration_predicts_as_it_did(name):
    expected = json.loads((STORED / f"{name}_predictions.json").read_text("utf-8"))
    found = optiwall.predict([row["wall"] for row in expected], method=STORED / f"{name}.json")
    np.testing.assert_allclose(found.R, [row["R"] for row in expected], atol=1e-5)
    for ours, then in zip(found.to_dict(), expected, strict=True):
        assert [ours[key] for key in ("Rw", "STC", "margin_db")] == [
            then[key] for key in ("Rw", "STC", "margin_db")
        ]


@pytest.mark.parametrize("method", ["erofeev", FOLDER / "calibration.json"])
@pytest.mark.parametrize(
    "change",
    [
        {"framing": "steel-acoustic"},
        {"framing": "steel-braced"},
        {"framing": "steel-double", "leaf_middle": "12.5 gypsum"},
    ],
)
def test_a_method_that_knows_no_special_frames_refuses_them(method, change):
    with pytest.raises(optiwall.InputError, match=r"does not model .* Use the method frame"):
        optiwall.predict(STEEL | change, method=method)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda saved: saved["constants"].pop("edge_path"), "constant edge_path is missing"),
        (lambda saved: saved["uncertainty"].pop(), "uncertainty does not match"),
        (lambda saved: saved["kinds"].update(straw=saved["kinds"]["wood"]), "straw"),
        (lambda saved: saved["kinds"]["wood"]["ranges"].pop("its gap"), "its gap is missing"),
        (lambda saved: saved["kinds"]["wood"].update(offset_db="high"), "offset_db"),
        (lambda saved: saved.update(method="liu"), "liu"),
    ],
)
def test_a_damaged_calibration_is_refused_with_the_reason(write, damage, words):
    saved = json.loads((FOLDER / "supplier_calibration.json").read_text("utf-8"))
    damage(saved)
    with pytest.raises(optiwall.InputError, match=words):
        optiwall.predict(STEEL, method=write("damaged.json", json.dumps(saved)))


def test_a_calibration_survives_a_tool_that_sorts_its_keys(write):
    path = FOLDER / "supplier_calibration.json"
    again = write(path.name, json.dumps(json.loads(path.read_text("utf-8")), sort_keys=True))
    assert (
        optiwall.predict(STEEL, method=again).to_dict()
        == optiwall.predict(STEEL, method=path).to_dict()
    )
