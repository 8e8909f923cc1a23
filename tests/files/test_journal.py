"""A worker that dies in the middle of a record costs the others nothing."""

import os

import optuna
import pytest
from optuna.storages import JournalStorage
from optuna.storages.journal import JournalFileBackend

from optiwall import InputError
from optiwall.files.storage import _MendingLock, open_storage

RECORD = b'{"op_code":8,"worker_id":"dead","trial_id":0,"user_attr":{"found":{"op_code":[1,2]}}}'
CUTS = [1, 5, 11, 40, len(RECORD) - 2, len(RECORD) - 1]


@pytest.fixture
def journal(tmp_path):
    return tmp_path / "search.log"


def study_in(journal):
    storage = open_storage(str(journal))
    return optuna.create_study(study_name="s", storage=storage, load_if_exists=True)


def finish(study, value):
    study.tell(study.ask(), value)


def append(journal, content):
    with journal.open("ab") as file:
        file.write(content)


def values(study):
    return [trial.value for trial in study.trials]


@pytest.mark.parametrize("cut", CUTS)
def test_live_workers_carry_on_after_half_a_record(journal, cut):
    first, second = study_in(journal), study_in(journal)
    finish(first, 1)
    append(journal, RECORD[:cut])
    finish(second, 2)
    finish(first, 3)
    plain = optuna.load_study(
        study_name="s", storage=JournalStorage(JournalFileBackend(str(journal)))
    )
    assert values(first) == values(second) == values(plain) == [1, 2, 3]


@pytest.mark.parametrize("cut", [*CUTS, len(RECORD)])
def test_a_spoilt_journal_is_mended_whichever_record_was_hit(journal, cut):
    study = study_in(journal)
    for value in (1, 2):
        finish(study, value)
    lines = journal.read_bytes().splitlines(keepends=True)
    for hit in range(len(lines)):
        journal.write_bytes(b"".join([*lines[:hit], RECORD[:cut], *lines[hit:]]))
        assert values(optuna.load_study(study_name="s", storage=open_storage(str(journal)))) == [
            1,
            2,
        ]
        assert [line.lstrip() for line in journal.read_bytes().splitlines(keepends=True)] == lines


def test_a_peer_that_does_not_mend_spoils_nothing(journal):
    study = study_in(journal)
    finish(study, 1)
    append(journal, RECORD[:30] + RECORD[:7])
    note = {"op_code": 2, "worker_id": "old", "study_id": 0, "user_attr": {"note": "kept"}}
    JournalFileBackend(str(journal)).append_logs([note])
    finish(study, 2)
    assert (values(study), study.user_attrs) == ([1, 2], {"note": "kept"})


def test_a_record_that_lacks_only_its_line_end_is_kept(journal):
    finish(study_in(journal), 1)
    journal.write_bytes(journal.read_bytes()[:-1])
    assert values(study_in(journal)) == [1]


def test_a_record_lost_in_the_middle_is_named_and_nothing_is_changed(journal):
    finish(study_in(journal), 1)
    first, second, *rest = journal.read_bytes().splitlines(keepends=True)
    journal.write_bytes(damaged := b"".join([first, second[:20] + b"\n", *rest]))
    with pytest.raises(InputError, match="line 2: is damaged"):
        study_in(journal)
    assert journal.read_bytes() == damaged


@pytest.mark.parametrize("peer_still_holds_it", [False, True])
def test_a_paused_worker_carries_on_after_a_peer_took_its_lock(
    journal, monkeypatch, peer_still_holds_it
):
    paused, peer = study_in(journal), _MendingLock(journal)
    peer.grace_period, fsync = 0.01, os.fsync

    def pause_while_writing(file):
        monkeypatch.setattr(os, "fsync", fsync)
        peer.acquire()
        if not peer_still_holds_it:
            peer.release()

    monkeypatch.setattr(os, "fsync", pause_while_writing)
    paused.set_user_attr("written", True)
    assert journal.with_name("search.log.lock").exists() == peer_still_holds_it
    if peer_still_holds_it:
        peer.release()
    finish(paused, 1.0)
    assert (values(study_in(journal)), study_in(journal).user_attrs) == ([1.0], {"written": True})
