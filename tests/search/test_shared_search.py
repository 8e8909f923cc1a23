"""Stored searches: killed, interrupted, resumed and shared."""

import json
import os
import signal
import subprocess
import sys
import uuid
from urllib.parse import urlsplit
from wsgiref.util import setup_testing_defaults

import optuna
import optuna_dashboard
import pytest
from examples import STUDIES

import optiwall
from optiwall.files.storage import open_storage
from optiwall.text.passwords import hide_passwords

POSTGRES = os.environ.get("OPTIWALL_TEST_POSTGRES")
NO_POSTGRES = "no PostgreSQL: set OPTIWALL_TEST_POSTGRES to its URL, as .ci/run does"
SAMPLED = STUDIES / "continuous_gap_and_thickness.toml"
# Runs the command, and sends it a signal in the middle of its fourth trial.
BREAK_IN_A_TRIAL = """
import os, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
from optiwall.cli.main import run
from optiwall.search import study
record, calls, number = study.record_outcome, [], int(sys.argv.pop(1))
def broken(*arguments):
    calls.append(1)
    if len(calls) == 4:
        os.kill(os.getpid(), number)
    return record(*arguments)
study.record_outcome = broken
run()
"""


@pytest.fixture(params=["journal", "sqlite", "postgres"])
def storage(request, tmp_path):
    if request.param == "postgres":
        return POSTGRES or pytest.skip(NO_POSTGRES)
    return {"journal": str(tmp_path / "search.log"), "sqlite": f"sqlite:///{tmp_path}/search.db"}[
        request.param
    ]


@pytest.fixture(scope="module")
def unbroken():
    return optiwall.optimise(target=52).to_dict()


def broken_run(number, *arguments):
    program = [
        sys.executable,
        "-c",
        BREAK_IN_A_TRIAL,
        str(int(number)),
        "optimise",
        *map(str, arguments),
    ]
    return subprocess.run(program, capture_output=True, text=True, timeout=200)


def trials_in(storage, name):
    return optuna.load_study(study_name=name, storage=open_storage(storage)).trials


def test_a_killed_worker_loses_nothing_and_its_trial_is_run_again(storage, unbroken):
    name = uuid.uuid4().hex
    killed = broken_run(signal.SIGKILL, "--target", 52, "--storage", storage, "--study-name", name)
    assert killed.returncode == -signal.SIGKILL
    before = trials_in(storage, name)
    assert [trial.state.name for trial in before] == ["COMPLETE"] * 3 + ["RUNNING"]

    assert optiwall.optimise(target=52, storage=storage, study_name=name).to_dict() == unbroken
    after = trials_in(storage, name)
    assert after[:3] == before[:3]
    assert after[3].state.name == "FAIL"
    finished = [trial.user_attrs["task"] for trial in after if trial.state.name == "COMPLETE"]
    assert len(finished) == len(set(finished)) == unbroken["trials"]
    assert before[3].user_attrs["task"] in finished


def test_workers_and_a_second_command_share_one_study(storage, unbroken, tmp_path):
    name = uuid.uuid4().hex
    arguments = [sys.executable, "-m", "optiwall", "optimise", "--target", "52", "--json"]
    arguments += ["--storage", storage, "--study-name", name]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    both = [
        subprocess.Popen([*arguments, *more], **options)
        for more in (["--workers", "2"], ["--out", str(tmp_path / "r")])
    ]
    outputs = [process.communicate(timeout=200) for process in both]
    assert [json.loads(out) for out, _ in outputs] == [unbroken, unbroken], outputs
    assert all(trial.state.is_finished() for trial in trials_in(storage, name))
    if password := urlsplit(storage).password:
        assert password not in str(outputs) + (tmp_path / "r" / "report.html").read_text()


def test_ctrl_c_prints_the_best_so_far_and_claims_no_proof(tmp_path, unbroken):
    stopped = broken_run(signal.SIGINT, "--target", 52, "--storage", tmp_path / "s.log", "--json")
    so_far = json.loads(stopped.stdout)
    assert (stopped.returncode, stopped.stderr) == (130, "")
    assert (so_far["proved_optimal"], so_far["interrupted"], so_far["trials"]) == (False, True, 3)
    assert so_far["best"]["Rw"] >= 52
    assert optiwall.optimise(target=52, storage=tmp_path / "s.log").to_dict() == unbroken


def test_a_sampled_search_resumes_to_the_same_answer(tmp_path):
    assert broken_run(signal.SIGKILL, SAMPLED, "--storage", tmp_path / "s.log").returncode < 0
    assert (
        optiwall.optimise(SAMPLED, storage=tmp_path / "s.log").to_dict()
        == optiwall.optimise(SAMPLED).to_dict()
    )


def test_half_a_record_and_a_stale_lock_do_not_stop_a_resume(tmp_path, unbroken):
    journal = tmp_path / "s.log"
    optiwall.optimise(target=52, storage=journal)
    journal.write_bytes(journal.read_bytes()[:-3000])
    (tmp_path / "s.log.lock").touch()
    assert optiwall.optimise(target=52, storage=journal).to_dict() == unbroken
    assert not (tmp_path / "s.log.lock").exists()


def test_resuming_a_changed_question_is_refused(tmp_path, write):
    question = {"target": 45, "wall": {"framing": "wood"}, "storage": tmp_path / "s.log"}
    optiwall.optimise(**question)
    stored = question["storage"].read_bytes()
    changes = {
        "study": {"target": 46},
        "catalogue": {"catalogue": write("c.toml", "[board.gypsum]\nlabour = 9")},
        "model": {"method": "liu"},
    }
    for part, change in changes.items():
        with pytest.raises(optiwall.InputError, match=f"the {part} has changed"):
            optiwall.optimise(**question | change)
    assert len(trials_in(str(question["storage"]), "optiwall")) == stored.count(b'"task"')


def test_a_file_that_is_no_journal_is_left_alone(cli, write):
    precious = write("walls.csv", "id,leaf_a\n")
    assert "not an Optuna journal" in cli("optimise", "--target", 50, "--storage", precious).error
    assert precious.read_text() == "id,leaf_a\n"


def test_the_dashboard_opens_the_study(storage):
    name = uuid.uuid4().hex
    result = optiwall.optimise(
        target=45, wall={"framing": "wood"}, storage=storage, study_name=name
    )
    opened = open_storage(storage)
    request = {"PATH_INFO": f"/api/studies/{opened.get_study_id_from_name(name)}"}
    setup_testing_defaults(request)
    page = json.loads(b"".join(optuna_dashboard.wsgi(opened)(request, lambda *response: None)))
    assert (page["name"], len(page["trials"])) == (name, result.trials)
    assert optuna.load_study(study_name=name, storage=opened).best_value == result.best.cost


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("postgresql://ann:p@ss/w:rd@db:5432/x", "postgresql://ann:***@db:5432/x"),
        ("--storage=mysql://ann:pw@db/x", "--storage=mysql://ann:***@db/x"),
        (
            "postgresql://db:5432/x?user=ann&password=pw&a=b",
            "postgresql://db:5432/x?user=ann&password=***&a=b",
        ),
        ("sqlite:///a.db", "sqlite:///a.db"),
    ],
)
def test_passwords_are_hidden(url, shown):
    assert hide_passwords(url) == shown


def test_a_failed_connection_shows_no_password(cli):
    assert (
        "hunter2"
        not in cli("optimise", "--target", 50, "--storage", "nosuchdb://ann:hunter2@/x").error
    )


@pytest.mark.skipif(not POSTGRES, reason=NO_POSTGRES)
def test_a_wrong_password_is_not_shown(cli):
    wrong = POSTGRES.replace(urlsplit(POSTGRES).password, "hunter2")
    message = cli("optimise", "--target", 50, "--storage", wrong).error
    assert "authentication failed" in message
    assert "hunter2" not in message
