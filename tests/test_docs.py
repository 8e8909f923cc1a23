"""What the manual shows is run, and what it says is held against the code."""

import doctest
import importlib
import json
import re
import shlex
import shutil

import pytest
from examples import ROOT, STUDIES

import optiwall
from optiwall.models.frame import Frame
from optiwall.walls.columns import WALL_COLUMNS
from tools.reference_pages import reference_pages

PAGES = [ROOT / "README.md", STUDIES / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"```(sh|toml|python)\n(.*?)```", re.DOTALL)
WITH_EXAMPLES = [
    path for path in (ROOT / "optiwall").rglob("*.py") if ">>> " in path.read_text("utf-8")
]


def name_of(path):
    return str(path.relative_to(ROOT))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=name_of
)
def test_the_commands_and_examples_run(page, cli, write, tmp_path):
    shutil.copytree(STUDIES, tmp_path / "studies")
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if language == "toml":
            write(code.split()[1], code)  # its first line names it
        elif language == "python":
            exec(code, {})
        else:
            for line in code.replace("\\\n", " ").splitlines():
                program, *arguments = shlex.split(line)
                ran = cli(*arguments)
                assert (program, ran.status, bool(ran.out)) == ("optiwall", 0, True), (
                    line,
                    ran.err,
                )


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\(([^)#\s]+)#?([^)]*)\)", page.read_text("utf-8").replace("](#", "](.#")
    ):
        text = (page.parent / target).read_text("utf-8", errors="replace")  # it may be a picture
        headings = {
            title.lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", text, re.MULTILINE)
        }
        assert not anchor or anchor in headings, target


@pytest.mark.parametrize("source", WITH_EXAMPLES, ids=name_of)
def test_docstring_examples(source):
    module = importlib.import_module(name_of(source.with_suffix("")).replace("/", "."))
    runner, finder = doctest.DocTestRunner(), doctest.DocTestFinder()
    found = finder.find(module)
    if (
        source.parent.name == "commands" and source.stem in optiwall.__all__
    ):  # a command's function belongs to `optiwall` itself
        found += finder.find(getattr(module, source.stem), globs=vars(module))
    for test in found:
        runner.run(test)
    assert runner.failures == 0
    assert runner.tries or "+SKIP" in source.read_text("utf-8")


def test_the_readme_shows_todays_answer_and_error(cli):
    readme = " ".join((ROOT / "README.md").read_text("utf-8").replace("\n>", "\n").split())
    answer = cli("optimise", "--target", 52).out.split("\n\n")
    assert " ".join(answer[0].split()) in readme
    accuracy = json.loads((ROOT / "optiwall/models/fits/frame.json").read_text())["accuracy"]
    assert f"**{accuracy['mae']:.2f} rating points**, and **{accuracy['within_3']:.0%}**" in readme
    table = (ROOT / "docs" / "accuracy.md").read_text("utf-8")
    error, _, within = re.search(r"each wall weighing the same . \d+ . (.*)", table)[1].split(
        " | "
    )[:3]
    assert f"by wall it is **{error}**, and **{within}**" in readme


def test_every_column_constant_and_study_is_documented():
    for page, names in {
        "docs/walls.md": WALL_COLUMNS,
        "docs/methods/frame.md": Frame.priors(),
        "docs/methods/README.md": optiwall.methods().to_frame()["name"],
        "studies/README.md": [path.name for path in STUDIES.iterdir() if path.suffix != ".md"],
    }.items():
        text = (ROOT / page).read_text("utf-8")
        assert [name for name in names if f"`{name}`" not in text] == []


def test_the_reference_is_current():
    for name, text in reference_pages().items():
        assert (ROOT / "docs" / "reference" / name).read_text("utf-8") == text, "run make docs"
