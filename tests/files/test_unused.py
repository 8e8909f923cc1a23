"""Every column and option is used, or named in a note."""

import pandas as pd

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
