"""Merged cells, formulas and sizes of xlsx files."""

import io
import re
import zipfile

import openpyxl
import pytest

import optiwall
from optiwall import limits

HEADER = ["id", "framing", "gap_mm", "stud_spacing_mm", "leaf_a", "leaf_b", "fill", "fill_mm"]
WALL = ["a", "steel", 75, 600, "2x12.5 gypsum", "2x12.5 gypsum", "mineral-wool", 60]
OTHER = ["b", *WALL[1:]]
SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"


def workbook(rows, merged=(), edits=None):
    book, buffer, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(buffer)
    with zipfile.ZipFile(buffer) as old, zipfile.ZipFile(edited, "w") as new:
        for part in old.namelist():
            new.writestr(part, (edits or {}).get(part, str)(old.read(part).decode()))
    return edited.getvalue()


def prefixed(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def with_last_cell(cell, calculated=True, then=str):
    edits = {SHEET: lambda xml: then(re.sub(r'<c r="H2".*?</c>', f'<c r="H2"{cell}</c>', xml))}
    if calculated:
        edits[BOOK] = lambda xml: xml.replace('fullCalcOnLoad="1"', "")
    return workbook([HEADER, WALL], edits=edits)


def rows_of(*walls):
    return optiwall.predict([dict(zip(HEADER, wall, strict=True)) for wall in walls]).to_dict()


MERGED = {
    "down": ([HEADER, WALL, OTHER], ["G2:G3", "H2:H3", "B2:B3"]),
    "across": ([HEADER, WALL, OTHER], ["E2:F2", "E3:F3"]),
    "a block": ([HEADER, WALL, OTHER], ["E2:F3"]),
    "a title and a footnote": (
        [["Walls"], [], HEADER, WALL, OTHER, ["Drawn in May"]],
        ["A1:H2", "A6:H6"],
    ),
    "headings over units": (
        [HEADER, ["", "", "mm", "mm", "", "", "", "mm"], WALL, OTHER],
        ["A1:A2", "B1:B2", "E1:E2"],
    ),
    "two rows a wall": ([HEADER, WALL, [], OTHER], [f"{c}2:{c}3" for c in "ABCDEFGH"]),
    "a wide column": ([HEADER, WALL, OTHER], ["H1:I1", "H2:I2", "H3:I3"]),
    "a wide column inside": (
        [[*row[:3], "", *row[3:]] for row in (HEADER, WALL, OTHER)],
        ["C1:D1", "C2:D3"],
    ),
}


@pytest.mark.parametrize("form", MERGED)
@pytest.mark.parametrize("edit", [str, prefixed])
def test_a_merged_value_holds_through_its_range(write, form, edit):
    path = write("walls.xlsx", workbook(*MERGED[form], {SHEET: edit}))
    assert optiwall.predict(path).to_dict() == rows_of(WALL, OTHER)


@pytest.mark.parametrize(
    "cell",
    [
        "><f>C2-15</f>",
        "><f>C2-15</f><v/>",
        ">\n <f>C2-15</f>\n <v></v>\n",
        '><f t="array" ref="H2">SUM(C2:C2)</f><v></v>',
        '><f t="shared" si="0"/>',
        '><f t="dataTable" ref="H2" r1="C2"/>',
        ' t="str"><f>C2-15</f>',
    ],
)
@pytest.mark.parametrize("edit", [str, prefixed])
def test_a_formula_of_any_kind_needs_a_stored_value(write, cell, edit):
    with pytest.raises(optiwall.InputError, match=r"row 2: the formula .* has no stored value"):
        optiwall.predict(write("walls.xlsx", with_last_cell(cell, then=edit)))


@pytest.mark.parametrize("cell", ["><f>C2-15</f><v>0</v>", ' t="str"><f>C2-15</f><v></v>'])
def test_what_a_program_stores_in_place_of_a_result_is_no_value(write, cell):
    with pytest.raises(optiwall.InputError, match="has no stored value"):
        optiwall.predict(write("walls.xlsx", with_last_cell(cell, calculated=False)))


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("><f>C2-15</f><v>60</v>", 60),
        ('><f t="array" ref="H2">SUM(C2:C2)</f><v>75</v>', 75),
        (' t="str"><f>IF(C2=75,"",1)</f><v></v>', None),
    ],
)
@pytest.mark.parametrize("calculated", [True, False])
def test_a_stored_value_is_used(write, cell, value, calculated):
    path = write("walls.xlsx", with_last_cell(cell, calculated))
    assert optiwall.predict(path).to_dict() == rows_of([*WALL[:-1], value])


@pytest.mark.parametrize(
    "last",
    [
        '<row r="3"><c r="BXY3"><v>1</v></c></row>',
        '<row r="2000000000"><c r="A2000000000"><v>1</v></c></row>',
        "<row><c><v>1</v></c></row>" * 1000,
        f"<row>{'<c><v>1</v></c>' * 2001}</row>",
    ],
    ids=["a far column", "a far row", "many rows", "many columns"],
)
def test_a_sheet_over_the_limits_is_refused_before_it_is_loaded(write, monkeypatch, last):
    edits = {SHEET: lambda xml: xml.replace("</sheetData>", f"{last}</sheetData>")}
    path = write("walls.xlsx", workbook([HEADER, WALL], edits=edits))
    monkeypatch.setattr(limits, "ROWS", 100)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(optiwall.InputError, match="over the limit"):
        optiwall.predict(path)


def test_formatting_alone_does_not_count_toward_the_limits(write):
    styled = '<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    edits = {SHEET: lambda xml: xml.replace("</sheetData>", styled)}
    path = write("walls.xlsx", workbook([HEADER, WALL], edits=edits))
    assert optiwall.predict(path).to_dict() == rows_of(WALL)


def ods(path, rows):
    """Each row is the XML of its cells, or a pair of that and how often it is repeated."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    pairs = (row if isinstance(row, tuple) else (row, 1) for row in rows)
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{count}">{cells}</table:table-row>'
        for cells, count in pairs
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Walls">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_text(text, more=""):
    cell = f'<table:table-cell office:value-type="string" {more}>'
    return f"{cell}<text:p>{text}</text:p></table:table-cell>"


def test_an_ods_file_has_the_same_guards(tmp_path):
    path, header = tmp_path / "walls.ods", ods_text("id") + ods_text("leaf_a")
    merged = ods_text("a") + ods_text("100 aac", 'table:number-rows-spanned="2"')
    below = ods_text("b") + "<table:covered-table-cell/>"
    found = optiwall.predict(ods(path, [header, merged, below, ("<table:table-cell/>", 10**6)]))
    assert found.Rw.tolist() == [optiwall.predict({"leaf_a": "100 aac"}).Rw[0]] * 2
    formula = ods_text("a") + '<table:table-cell table:formula="of:=B1"/>'
    with pytest.raises(optiwall.InputError, match="'=B1' has no stored value"):
        optiwall.predict(ods(path, [header, formula]))
    with pytest.raises(optiwall.InputError, match="over the limit"):
        optiwall.predict(ods(path, [header, (merged, 10**8)]))


def test_an_error_in_a_cell_is_not_taken_for_an_empty_one(tmp_path):
    book = openpyxl.Workbook()
    for row in (["leaf_a", "height_m"], ["100 aac", "#DIV/0!"]):
        book.active.append(row)
    book.save(tmp_path / "walls.xlsx")
    with pytest.raises(optiwall.InputError, match="'#DIV/0!' is not a number"):
        optiwall.predict(tmp_path / "walls.xlsx")
