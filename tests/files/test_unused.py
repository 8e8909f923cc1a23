"""Every column and option is used, or named in a note."""

import pandas as pd
import pytest

import optiwall
from optiwall.files.tables.columns import read_table


def test_columns_that_were_not_read_are_named(write):
    table = read_table(write("t.csv", "id,Colour,gap_mm,Empty,Wall\na,red,50,,north\n"))
    table.ids(), table.numbers("gap_mm")
    (note,) = table.unused_note()
    assert note.endswith("these columns are not used: 'Colour', 'Wall'.")
    assert table.unused_note(table.columns) == []
    assert table.unused_note(table.columns[1:])[0].endswith("this column is not used: 'id'.")


def test_unused_bands_are_named_as_a_range():
    table = read_table(pd.DataFrame([dict.fromkeys(("R100", "R125", "R160", "R200", "x"), 1)]))
    assert table.unused_note()[0].endswith("not used: 'x', the bands 'R100' to 'R200'.")


def test_reading_options_that_do_not_apply_are_named(write, tmp_path):
    frame = pd.DataFrame({"a": [1], "b": [2]})
    frame.to_excel(tmp_path / "t.xlsx", index=False)
    plain, marked = write("t.csv", "a,b\n1,2"), write("marked.csv", "a,b\n1,2", "utf-16")

    def unused(source):
        return [
            note.field
            for note in read_table(source, "Sheet1", "cp1250").notes
            if note.code == "unused"
        ]

    assert unused(plain) == ["sheet"]
    assert unused(marked) == ["encoding", "sheet"]
    assert unused(tmp_path / "t.xlsx") == ["encoding"]
    assert unused(frame) == unused({"a": 1}) == unused([{"a": 1}]) == ["sheet", "encoding"]
    assert read_table(marked, encoding="UTF16").notes == []


@pytest.mark.parametrize("encoding", ["klingon", "\0"])
def test_an_unknown_encoding_is_refused(write, encoding):
    with pytest.raises(optiwall.InputError, match="unknown encoding"):
        optiwall.rate(write("t.csv", "a,b\n1,2\n"), encoding=encoding)
