"""The options that every command shares."""

import pytest
import typer
from examples import STEEL, flags

from optiwall.cli import COMMANDS
from optiwall.cli.command import Outcome, command
from optiwall.reports.document import Report, Table


@pytest.mark.parametrize(
    ("arguments", "shown"), [([], ["first"]), (["--details"], ["first", "second"])]
)
def test_details_shows_the_tables_that_the_page_has(capsys, arguments, shown):
    tables = [
        Table("a", "first", {"x": ""}, [[1]]),
        Table("b", "second", {"x": ""}, [[2]], in_terminal=False),
        Table("c", "third", {"x": ""}, [[3]], in_terminal=False, on_page=False),
    ]
    program = typer.Typer()
    program.command()(command(lambda: Outcome(dict, lambda _: Report("", ["Answer."], tables))))
    with pytest.raises(SystemExit):
        program(arguments)
    lines = capsys.readouterr().out.splitlines()
    assert [table.title for table in tables if table.title in lines] == shown


@pytest.mark.parametrize("name", [name for name in COMMANDS if name not in ("init", "app")])
def test_every_command_with_a_report_takes_details(cli, name):
    assert cli(name, "--help").out.count("\n  --details ") == 1


def test_a_command_with_its_own_details_still_receives_it(cli):
    plain, detailed = (
        cli("predict", *flags(STEEL), "--json", *more) for more in ([], ["--details"])
    )
    assert set(detailed.json[0]) > set(plain.json[0])
