"""What --help lists, and under which heading."""

import re

from optiwall.walls.columns import WALL_COLUMNS


def sections(text):
    parts = re.split(r"^(\S.*):$", text, flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def test_a_methods_own_columns_are_listed_under_it(cli):
    listed = sections(cli("predict", "--help").out)
    assert "--coupling-db" in listed["For the method c125 alone"]
    assert "--panel " in listed["For the method erofeev alone"]
    assert "--stud-spacing-mm" in listed["Frame"]
    assert "--json" in listed["Output"]


def test_every_wall_column_is_an_option(cli):
    text = cli("optimise", "--help").out
    assert [name for name in WALL_COLUMNS if f"--{name.replace('_', '-')} " not in text] == []
