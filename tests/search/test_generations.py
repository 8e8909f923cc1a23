"""Stored searches across releases: the user's changes are refused, and the release's supersede."""

import json
import os
import shutil
import subprocess
import sys

import optuna
import pytest
from examples import ROOT, STORED

import optiwall
from optiwall.files.storage import open_storage
from optiwall.search import stored

FORMAT_1 = STORED / "format1"
SMALL = {"target": 45, "wall": {"framing": "steel", "leaf_b": "same"}}


def studies(storage):
    opened = open_storage(str(storage))
    return {
        name: optuna.load_study(study_name=name, storage=opened).trials
        for name in optuna.get_all_study_names(opened)
    }


def fresh(result):
    return result.to_dict() | {"superseded": None}


@pytest.mark.parametrize("name", ["builtin.journal", "builtin.db"])
def test_a_search_that_0_1_0_stored_is_superseded_and_kept(name, tmp_path):
    path = shutil.copy(FORMAT_1 / name, tmp_path)
    storage = f"sqlite:///{path}" if name.endswith(".db") else path
    before = studies(storage)

    result = optiwall.optimise(target=52, storage=storage)
    old = result.to_dict()["superseded"]
    # What 0.1.0 printed for this search.
    assert (old["version"], round(old["cost"], 2)) == ("0.1.0", 57.67)
    assert (old["wall"]["stud_depth_mm"], old["wall"]["leaf_b"]) == (150, "12.5 gypsum-x")
    assert fresh(result) == optiwall.optimise(target=52).to_dict()
    after = studies(storage)
    assert (len(after), after["optiwall"]) == (2, before["optiwall"])

    assert optiwall.optimise(target=52, storage=storage).to_dict() == result.to_dict()
    assert studies(storage) == after


def test_a_search_of_format_2_in_rooms_and_the_users_market(tmp_path):
    study = STORED / "format2" / "study.toml"
    journal = shutil.copy(study.with_name("search.journal"), tmp_path)
    before = studies(journal)
    resumed = optiwall.optimise(study, storage=journal)
    assert fresh(resumed) == optiwall.optimise(study).to_dict()
    assert (resumed.minimise, resumed.confidence, resumed.waste) == ("carbon", 0.8, 0.1)
    assert before.items() <= studies(journal).items()


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("rooms", [STORED / "0.2.0" / "study.toml"]),
        ("upgrade", [STORED / "0.2.0" / "upgrade.toml"]),
        (
            "built-in",
            ["--target=48", "--framing=steel", "--rooms=concrete-frame", "--code=germany-hotel"],
        ),
    ],
)
def test_a_search_that_0_2_0_stored_is_still_the_same_question(name, arguments, cli, tmp_path):
    journal = shutil.copy(STORED / "0.2.0" / "searches.journal", tmp_path)
    before = studies(journal)
    resumed = cli("optimise", *arguments, "--storage", journal, "--study-name", name, "--json").json
    assert resumed | {"superseded": None} == cli("optimise", *arguments, "--json").json
    assert before.items() <= studies(journal).items()


def test_a_half_done_search_with_the_users_own_files(cli, tmp_path):
    journal = shutil.copy(FORMAT_1 / "search.journal", tmp_path)
    resumed = optiwall.optimise(FORMAT_1 / "study.toml", storage=journal)
    assert fresh(resumed) == optiwall.optimise(FORMAT_1 / "study.toml").to_dict()
    assert resumed.superseded.cost == 29.306667  # the cheaper of its two trials
    text = cli("optimise", FORMAT_1 / "study.toml", "--storage", journal).text
    assert "Superseded: optiwall 0.1.0 stored this search" in text


@pytest.mark.parametrize(
    ("name", "old", "new", "part"),
    [
        ("study.toml", "Rw = 45", "Rw = 46", "study"),
        ("study.toml", 'method = "calibration.json"', "", "model"),
        ("study.toml", 'catalogue = "catalogue.toml"', 'catalogue = "more.toml"', "catalogue"),
        ("catalogue.toml", "density_kg_m3 = 900", "density_kg_m3 = 950", "catalogue"),
        ("catalogue.toml", "labour = 2", "labour = 3", "catalogue"),
        ("calibration.json", "1.1784", "1.2", "model"),
    ],
)
def test_the_users_change_since_0_1_0_is_refused(tmp_path, name, old, new, part):
    folder = shutil.copytree(FORMAT_1, tmp_path / "copy")
    more = '\n[fill.glass-wool]\nprices = { "50" = 9 }\n'
    (folder / "more.toml").write_text((folder / "catalogue.toml").read_text() + more)
    text = (folder / name).read_text()
    assert old in text
    (folder / name).write_text(text.replace(old, new))
    with pytest.raises(optiwall.InputError, match=f"the {part} has changed"):
        optiwall.optimise(folder / "study.toml", storage=folder / "search.journal")
    assert (folder / "search.journal").read_bytes() == (FORMAT_1 / "search.journal").read_bytes()


@pytest.mark.parametrize(
    ("path", "addition"),
    [
        ("models/frame_kernel.py", "\nA_CHANGED_CONSTANT = 1\n"),
        ("walls/builtin_catalogue.toml", '\n[finish.unused]\nlabel = "x"\nprices = { "1" = 1 }\n'),
    ],
)
def test_a_changed_kernel_or_built_in_price_supersedes(tmp_path, path, addition):
    journal = tmp_path / "s.log"
    first = optiwall.optimise(**SMALL, storage=journal)
    shutil.copytree(ROOT / "optiwall", tmp_path / "optiwall")
    with (tmp_path / "optiwall" / path).open("a") as file:
        file.write(addition)
    arguments = "-m optiwall optimise --target 45 --framing steel --leaf-b same --json --storage"
    later = subprocess.run(
        [sys.executable, *arguments.split(), journal],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        check=True,
    )
    assert json.loads(later.stdout)["superseded"] == {
        "version": optiwall.__version__,
        "wall": first.best.wall,
        "cost": first.best.cost,
    }
    assert optiwall.optimise(**SMALL, storage=journal).superseded is None  # the old release's own


def test_a_new_release_still_refuses_the_users_change(tmp_path, write, monkeypatch):
    prices = write("c.toml", "[board.gypsum]\nlabour = 9")
    asked = SMALL | {"storage": tmp_path / "s.log", "catalogue": prices}
    optiwall.optimise(**asked)
    prices.write_text("# only a comment\n[board.gypsum]\nlabour = 9.0")
    assert optiwall.optimise(**asked).superseded is None

    monkeypatch.setattr(stored, "release_digest", lambda: "a later one")
    prices.write_text("[board.gypsum]\nlabour = 8")
    with pytest.raises(optiwall.InputError, match="the catalogue has changed"):
        optiwall.optimise(**asked)
    prices.write_text("[board.gypsum]\nlabour = 9")
    assert optiwall.optimise(**asked).superseded.version == optiwall.__version__


def test_someone_elses_study_is_left_alone(tmp_path):
    storage = open_storage(str(tmp_path / "s.log"))
    optuna.create_study(storage=storage, study_name="optiwall").optimize(lambda trial: 1, 1)
    with pytest.raises(optiwall.InputError, match="not one that this optiwall made"):
        optiwall.optimise(**SMALL, storage=tmp_path / "s.log")
