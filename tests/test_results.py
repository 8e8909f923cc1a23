"""results/ is small, and says what the code says today. If it does not, run `make results`."""

import re
import shlex

from examples import ROOT

from tools.build_results import FULL, RESULTS, RUNS, conformance_page, index_page


def test_the_conformance_table_is_current():
    assert (RESULTS / "conformance.md").read_text("utf-8") == conformance_page()


def test_the_index_is_current(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    printed = {name: cli(*shlex.split(command)).out for name, command in RUNS.items()}
    assert (RESULTS / "README.md").read_text("utf-8") == index_page(printed)


def test_it_holds_what_the_index_links_to_and_no_more():
    links = re.findall(r"\]\((?!\.\.)([^)]+)\)", (RESULTS / "README.md").read_text("utf-8"))
    kept = [path for path in RESULTS.rglob("*") if path.is_file() and FULL not in path.parents]
    assert {path.relative_to(RESULTS).as_posix() for path in kept} == {"README.md", *links}
    assert sum(path.stat().st_size for path in kept) < 500_000
