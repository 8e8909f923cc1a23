"""Status 1 means that no wall meets the target, and nothing else."""

import os
import subprocess
import sys

import pytest
import typer

import optiwall

NO_WALL = ["optimise", "--target", 70, "--max-thickness-mm", 100, "--framing", "wood"]


def process(*arguments, **options):
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.run([sys.executable, "-m", "optiwall", *map(str, arguments)], **options)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_no_wall_is_1(cli):
    assert cli(*NO_WALL).status == 1


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["catalogue"]])
def test_a_closed_pipe_is_141_and_silent(closed_pipe, arguments):
    done = process(*arguments, stdout=closed_pipe)
    assert (done.returncode, done.stderr) == (141, "")


def test_a_closed_pipe_still_gets_its_page(cli, monkeypatch, tmp_path):
    def refuse(*arguments):
        raise BrokenPipeError(32, "Broken pipe")

    monkeypatch.setattr("optiwall.reports.terminal.print_report", refuse)
    assert cli("catalogue", "--out", "page").status == 141
    assert (tmp_path / "page" / "report.html").exists()


def test_bad_input_is_2_even_if_it_cannot_be_said(closed_pipe, write):
    assert process("init", write("taken.toml", ""), stderr=closed_pipe).returncode == 2


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_output_disk_is_one_message():
    with open("/dev/full", "w") as full:
        done = process("--version", stdout=full)
    message = "Error: the output cannot be written (No space left on device). Write elsewhere.\n"
    assert (done.returncode, done.stderr) == (2, message)


def test_a_failing_import_is_70(write):
    broken = write("broken/typer.py", "raise ImportError('half installed')")
    path = os.pathsep.join([str(broken.parent), *sys.path])
    done = process("methods", env=os.environ | {"PYTHONPATH": path})
    assert done.returncode == 70
    assert done.stderr.endswith("A library is missing or broken. Install optiwall again.\n")


@pytest.mark.parametrize(
    ("failure", "status"),
    [
        (EOFError(), 70),
        (typer.Abort(), 70),
        (typer.Exit(1), 70),
        (SystemExit(1), 70),
        (SystemExit("a library's last words"), 70),
        (MemoryError(), 70),
        (KeyboardInterrupt(), 130),
    ],
    ids=repr,
)
def test_no_failure_passes_for_an_answer(cli, monkeypatch, failure, status):
    def fail(*arguments, **options):
        raise failure

    monkeypatch.setitem(vars(optiwall), "methods", fail)
    ran = cli("methods")
    assert (ran.status, "This is a fault in optiwall" in ran.err) == (status, status == 70)
