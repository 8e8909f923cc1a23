"""What each command prints and writes, and its page in a real browser."""

import csv
import os
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from examples import STEEL, STUDIES, WOOD, flags, random_walls
from playwright.sync_api import sync_playwright

import optiwall
from optiwall.acoustics.bands import BAND_COLUMNS
from optiwall.files import disk
from optiwall.reports.figures.section import section_figure

HOSTILE = [
    "<script>alert(1)</script>",
    "=SUM(A1)",
    "$\\frac{$ [bold]x[/y] \x1b[31m",
    "{{ 7*7 }} ]]> &amp;" + "w" * 90,
]
COMMANDS = {
    "optimise": ["optimise", STUDIES / "office_with_door.toml"],
    "nothing passes": ["optimise", "--target", 80, "--framing", "wood"],
    "nothing fits": ["optimise", "--target", 40, "--framing", "wood", "--max-thickness-mm", 20],
    "predict": ["predict", "hostile.csv"],
    "one wall": ["predict", STUDIES / "c125_buzatu.csv"],
    "panels": ["predict", STUDIES / "erofeev_2023.csv", "--details"],
    "regression": ["predict", STUDIES / "synthetic_lab_walls.csv", "--method", "liu"],
    "compare": ["compare", *flags(WOOD)],
    "rate": ["rate", "hostile.csv"],
    "raw": ["rate", STUDIES / "synthetic_raw_levels.csv", "--volume", 60, "--area", 10],
    "sensitivity": ["sensitivity", STUDIES / "spacing_and_gap_steel.toml", "--samples", 256],
    "morris": [
        "sensitivity",
        *flags(STEEL),
        "--morris",
        "--output",
        "cost",
        "--vary",
        "fill=none,polyester",
        "--vary",
        "width_m=3:5",
    ],
    "plan": [
        "plan",
        *(
            part
            for name in "abcdefghijklm"
            for part in ("--factor", f"factor_{name}=low,middle,high")
        ),
    ],
    "anova": ["anova", "odd_runs.csv", "--error", "smallest"],
    "refit": ["refit", "hostile.csv", "--shrink"],
    "validate": ["validate", "hostile.csv"],
    "calibrate": ["calibrate", "hostile.csv"],
    "methods": ["methods"],
    "catalogue": ["catalogue"],
}


@pytest.fixture(autouse=True)
def inputs(write):
    walls = random_walls(4).assign(id=HOSTILE, family=list("aabb"))
    spectra = pd.DataFrame(optiwall.predict(walls).R.round(1) - 1, columns=BAND_COLUMNS)
    write("hostile.csv", walls.join(spectra).to_csv(index=False))
    runs = (
        pd.read_csv(STUDIES / "liu_l9_reconstructed.csv")
        .iloc[:, :8]
        .replace("polyester", HOSTILE[2])
    )
    write(
        "odd_runs.csv",
        runs.rename(columns={"stud": HOSTILE[0], "layers": "=$x^$"}).to_csv(index=False),
    )


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )


@pytest.mark.parametrize("name", COMMANDS)
def test_the_terminal_output_is_plain_and_fits(cli, name):
    ran = cli(*COMMANDS[name])
    assert ran.status == name.startswith("nothing")
    assert 0 < max(map(len, ran.out.splitlines())) <= 80
    assert "\x1b" not in ran.out
    assert "…" not in ran.out
    assert cli(*COMMANDS[name], "--json").json


@pytest.mark.parametrize("name", COMMANDS)
def test_the_page_is_sound_in_chromium(cli, browser, name):
    ran = cli(*COMMANDS[name], "--out", "out")
    for figure in Path("out").glob("*.svg"):
        assert not list(ElementTree.parse(figure).iter("{http://www.w3.org/2000/svg}script"))
    tables = list(Path("out").glob("*.csv"))
    cells = [
        cell
        for table in tables
        for row in csv.reader(table.read_text("utf-8-sig").splitlines())
        for cell in row
    ]
    assert not [cell for cell in cells if re.match(r"[=@]|[+-]\D", cell)]

    address, trouble = Path("out/report.html").resolve().as_uri(), []
    page = browser.new_page(viewport={"width": 360, "height": 740})
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda happening: trouble.append(happening))
    page.on("request", lambda request: request.url == address or trouble.append(request.url))
    page.goto(address)
    assert trouble == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert ran.text.startswith(" ".join(page.inner_text(".answer").split())[:20])
    assert page.locator("figure svg").count() == len(list(Path("out").glob("*.svg")))
    assert optiwall.__version__ in page.inner_text("main")
    assert page.locator("script").count() == (name in ("optimise", "nothing passes"))
    if name in ("predict", "rate", "validate"):
        assert HOSTILE[0] in page.inner_text("main")
        assert "'=SUM(A1)" in cells
    page.set_viewport_size({"width": 673, "height": 1000})  # A4 inside its margins
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 673
    page.close()


def test_pointing_at_a_wall_shows_its_build_up(cli, browser):
    best = cli(*COMMANDS["optimise"], "--out", "out", "--json").json["best"]
    best["description"] = re.sub(r" \(.*?\)", "", best["description"])  # a tip has no details
    page = browser.new_page()
    page.goto(Path("out/report.html").resolve().as_uri())
    mark = page.locator(".point", has_text=best["description"]).last
    readout = page.locator("figure", has=mark).last.locator(".readout")
    assert best["description"] not in readout.inner_text()
    mark.hover()
    assert best["description"] in readout.inner_text()


def test_the_section_is_to_scale():
    axes = section_figure("s", "s", optiwall.predict(STEEL).predicted.walls, 0).drawing.axes[0]
    assert sorted((patch.get_y(), patch.get_height()) for patch in axes.patches) == [
        (0, 12.5),
        (12.5, 12.5),
        (25, 60),
        (100, 12.5),
    ]
    across, down = abs(axes.transData.transform((100, 100)) - axes.transData.transform((0, 0)))
    assert across == pytest.approx(down)


def test_a_report_is_the_same_each_time_and_its_walls_read_back(cli):
    def run():
        cli(*COMMANDS["optimise"], "--out", "out")
        return {path.name: path.read_bytes() for path in Path("out").iterdir()}

    assert run() == run()
    assert (
        optiwall.predict("out/walls.csv").Rw.tolist()
        == pd.read_csv("out/walls.csv")["predicted_Rw"].tolist()
    )


def test_an_output_never_overwrites_an_input(cli, write):
    source = write("out/ratings.csv", (STUDIES / "iso717_example.csv").read_bytes())
    os.symlink(source, "link.csv")
    ran = cli("rate", "link.csv", "--out", "out")
    assert (ran.status, "is an input" in ran.err) == (2, True)
    assert os.listdir("out") == ["ratings.csv"]
    assert source.read_bytes() == (STUDIES / "iso717_example.csv").read_bytes()


def test_a_filled_run_sheet_is_not_replaced(cli, write):
    filled = write("out/run_sheet.csv", "measurements")
    assert cli("plan", "--factor", "a=1,2", "--out", "out").status == 2
    assert filled.read_text() == "measurements"


def test_an_interrupted_write_leaves_the_old_files_and_no_others(write, monkeypatch):
    old, calls = write("out/a.txt", "old"), []

    def interrupt_the_second(descriptor):
        calls.append(descriptor)
        if len(calls) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt_the_second)
    with pytest.raises(KeyboardInterrupt):
        disk.write_files({old: "new", old.with_name("b.txt"): "new"})
    assert (os.listdir(old.parent), old.read_text()) == (["a.txt"], "old")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("prices.csv", "name,size_mm,price\ngypsum,12.5,3.11\nplywood,18,987.65\n"),
        ("prices.csv", "name,size_mm,price per sq ft\ngypsum,12.5,0.3\nplywood,18,987.65\n"),
        ("prices.toml", '[board.plywood]\nprices = { "18" = 987.65 }\n'),
    ],
)
def test_a_report_names_a_catalogue_and_never_quotes_it(cli, write, tmp_path, name, text):
    write(name, text)
    write("s.toml", f'# my remark\ncatalogue = "{name}"\n[wall]\nleaf_a = "200 concrete"')
    assert cli("predict", "s.toml", "--out", "out").status == 0
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert f"Input {name}, SHA-256" in page
    assert "my remark" in page
    assert "987.65" not in page
