"""The options that every command shares."""

import pandas as pd
import pytest
from examples import STEEL, flags, random_walls

import optiwall
import optiwall.reports.codes
from optiwall.options import COMMANDS
from optiwall.reports import document
from optiwall.reports.document import Report, ReportTable


@pytest.mark.parametrize(
    ("arguments", "shown"), [([], ["first"]), (["--details"], ["first", "second"])]
)
def test_details_shows_the_tables_that_the_page_has(cli, monkeypatch, arguments, shown):
    tables = [
        ReportTable("a", "first", {"x": ""}, [[1]]),
        ReportTable("b", "second", {"x": ""}, [[2]], in_terminal=False),
        ReportTable("c", "third", {"x": ""}, [[3]], in_terminal=False, on_page=False),
    ]
    monkeypatch.setattr(document, "build_report", lambda *_: Report("", ["Answer."], tables))
    lines = cli("codes", *arguments).out.splitlines()
    assert [table.title for table in tables if table.title in lines] == shown


@pytest.mark.parametrize("name", [name for name in COMMANDS if name not in ("init", "app")])
def test_every_command_with_a_report_takes_details(cli, name):
    assert cli(name, "--help").out.count("\n  --details ") == 1


def test_a_command_with_its_own_details_still_receives_it(cli):
    plain, detailed = (
        cli("predict", *flags(STEEL), "--json", *more) for more in ([], ["--details"])
    )
    assert set(detailed.json[0]) > set(plain.json[0])


def test_streamed_rows_are_those_of_each_wall_alone(cli, write, monkeypatch):
    monkeypatch.setattr("optiwall.commands.predict.ROWS_AT_A_TIME", 7)
    monkeypatch.setattr("optiwall.cli.output.MOST_ROWS_INDENTED", 5)
    solid = [{"leaf_a": f"{size} concrete", "height_m": size / 50} for size in (120, 150, 150, 200)]
    walls = pd.concat([random_walls(20), pd.DataFrame(solid), random_walls(20)], ignore_index=True)
    path = write("walls.csv", walls.to_csv(index=False))
    ran = cli("predict", path, "--rooms", "masonry-house", "--json")
    assert len(ran.out.splitlines()) == len(walls) + 2
    whole = optiwall.predict(path, rooms="masonry-house")
    assert [row["building"] for row in ran.json] == [
        whole.building(wall).to_dict() for wall in range(len(walls))
    ]
    assert [row["Rw"] for row in ran.json] == whole.Rw.tolist()
    assert [list(row["R"].values()) for row in ran.json] == whole.R.round(2).tolist()
