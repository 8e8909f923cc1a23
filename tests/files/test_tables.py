"""Files as people really save them give the same result as a clean one, or a clear message."""

import io
import zipfile

import openpyxl
import pytest
from examples import STUDIES
from hypothesis import given, settings
from hypothesis import strategies as st

import optiwall
from optiwall import limits
from optiwall.acoustics.bands import BANDS
from optiwall.text.quantities import parse_quantity

HEADER = "id,framing,gap_mm,stud_spacing_mm,leaf_a,leaf_b,fill,fill_mm"
ROWS = [
    "Büro,wood,101.6,406.4,2x12.5 gypsum,15.875 gypsum-x,mineral-wool,50.5",
    "b,steel,75,600,12.5 gypsum,12.5 gypsum,none,0",
]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows, decimal commas": EUROPEAN.replace("x1", " × 1")
    .replace("\n", "\r\n")
    .encode("cp1252"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "a declared separator": "sep=;\n" + EUROPEAN,
    "quoted decimal commas": CLEAN.replace("101.6", '"101,6"'),
    "title, units, gaps and a footnote": (
        f"Walls, level 3\n\n,{HEADER},,\n,,,mm,mm,,,,[mm]\n,{ROWS[0]}\n,,,\n,{ROWS[1]}\nDrawn in"
        " May\n"
    ),
    "spaces and case": CLEAN.replace(",", " , ")
    .replace("framing", "FRAMING")
    .replace("steel", "Steel")
    .replace("gypsum", "Gypsum"),
    "units in the header": "ID,Framing,Gap (mm),Stud spacing [mm],Leaf A,Leaf B,Fill,Fill (mm)\n"
    + "\n".join(ROWS),
    "other units in the header": CLEAN.replace("gap_mm", "Gap (cm)")
    .replace("101.6", "10.16")
    .replace(",75", ",7.5"),
    "other units in a row": f"{HEADER.replace('gap_mm', 'gap')}\n,,m\n"
    + "\n".join(ROWS).replace("101.6", "0.1016").replace(",75", ",0.075"),
    "units in cells": CLEAN.replace("406.4", "16 in")
    .replace("600", "0.6 m")
    .replace("15.875", '5/8"')
    .replace("101.6", "4″"),
    "other words": CLEAN.replace("wood", "timber")
    .replace("mineral-wool", "rockwool")
    .replace("2x12.5 gypsum", "2x12.5 plasterboard"),
    "other headings": CLEAN.replace(",fill,fill_mm", ",Insulation (type),Insulation (mm)"),
    "a repeated header": f"{HEADER}\n{ROWS[0]}\n{HEADER}\n{ROWS[1]}",
    "walls in columns": "\n".join(
        ",".join(cells)
        for cells in zip(*(line.split(",") for line in CLEAN.split("\n")[:3]), strict=True)
    ),
}


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([float(c) if c.replace(".", "").isdigit() else c for c in line.split(",")])
    book.save(buffer)
    return buffer.getvalue()


@pytest.fixture
def clean(write):
    return optiwall.predict(write("clean.csv", CLEAN)).to_dict()


@pytest.mark.parametrize("form", SAME)
def test_a_wall_table_reads_the_same(write, clean, form):
    assert optiwall.predict(write("walls.csv", SAME[form])).to_dict() == clean


def test_sheets_of_a_workbook(cli, write):
    clean = cli("predict", write("clean.csv", CLEAN), "--json").json
    assert (
        cli("predict", write("one.xlsx", workbook(Cover="A title", Walls=CLEAN)), "--json").json
        == clean
    )
    two = write("two.xlsx", workbook(Old=CLEAN.replace("600", "400"), New=CLEAN))
    assert "--sheet" in cli("predict", two).error
    assert cli("predict", two, "--sheet", "new", "--json").json == clean
    assert "Did you mean 'New'" in cli("predict", two, "--sheet", "Neww").error


def test_a_guessed_code_page_is_said_and_can_be_named(cli, write):
    path = write("walls.csv", CLEAN.replace("Büro", "Łódź"), "cp1250")
    assert "read as cp1252" in cli("predict", path, "--json").err
    assert cli("predict", path, "--json", "--encoding", "cp1250").json[0]["id"] == "Łódź"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("101.6", "101,6"), "row 2: has more cells than the header"),
        (f"{HEADER},note\n{ROWS[0].replace('50.5', '50,5')},\n{ROWS[1]},", "row 2: has more cells"),
        (CLEAN.replace("fill_mm", "Gap"), "both give gap_mm"),
        (CLEAN.replace("gap_mm", "gap_mm (in)"), "two units"),
        (CLEAN.replace("gap_mm", "Gap (kg/m2)"), "not a unit that fits"),
        (CLEAN.replace("Büro", '"Büro'), "quotation mark"),
        (CLEAN.replace("101.6", "90-100"), "row 2, gap_mm: '90-100' is not a number"),
        (CLEAN.replace("101.6", "5/8"), "fraction with no unit"),
        (CLEAN.replace("stud_spacing_mm", "stud_spacng_mm"), "Did you mean stud_spacing_mm"),
        (EUROPEAN.replace(";600", ";1.200"), "could mean 1200 or 1.2"),
        (workbook(Walls=CLEAN.replace("50.5", "=C2/2")), "no stored value"),
        (workbook(Walls=CLEAN)[:900], "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "cannot be read as a workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"x" * 50, "is a picture"),
        (b"\x7fELF\x02\x01\x01\0\0\0" + b"x" * 50, "not a text file"),
        ("", "is empty"),
        (HEADER, "no rows"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "file",
)
def test_what_is_ambiguous_or_broken_is_named(cli, write, content, words):
    message = cli("predict", write("walls.csv", content)).error
    assert "walls.csv" in message
    assert words in message


def test_all_bad_rows_are_reported_together(cli, write):
    bad = [
        ROWS[0].replace("wood", "wod"),
        ROWS[1],
        ROWS[1].replace("75", "x"),
        ROWS[0].replace("50.5", "500"),
    ]
    message = cli("predict", write("walls.csv", "\n".join(["A title", HEADER, *bad]))).error
    assert "3 problems" in message
    assert all(place in message for place in ("row 3, framing", "row 5, gap_mm", "row 6, fill_mm"))


def test_a_last_row_with_one_cell_is_still_a_wall(write):
    assert (
        len(
            optiwall.predict(
                write("walls.csv", "leaf_a,leaf_b,gap_mm\n100 aac,100 aac,50\n200 concrete,,")
            )
        )
        == 2
    )


def test_octave_spectra_count_as_measurements(write):
    text = (
        "leaf_a,125,250,500,1000,2000\n200"
        " concrete,36,45,52,55,56"
    )  # the reference curve, 2 dB in hand
    assert optiwall.validate(write("walls.csv", text)).to_frame()["measured"].tolist() == [54]


@pytest.mark.parametrize("title", ["fil_mm", "Depth of fill as built"])
def test_a_near_miss_column_gets_a_hint(write, title):
    found = optiwall.predict(write("walls.csv", CLEAN.replace("fill_mm", title))).to_dict()
    assert any("Did you mean fill_mm" in text for text in found[1]["warnings"])


LEVELS = [
    18.7,
    19.2,
    20.0,
    20.4,
    16.3,
    17.7,
    22.6,
    22.4,
    22.7,
    24.8,
    26.6,
    28.0,
    30.5,
    31.8,
    32.5,
    33.4,
    33.0,
    31.0,
    25.5,
    26.8,
    29.2,
]
STYLES = {
    "R125": lambda band: f"R{band}",
    "125": str,
    "125 Hz": lambda band: f"{band} Hz",
    "R (125 Hz)": lambda band: f"R ({band} Hz)",
    "125 Hz [dB]": lambda band: f"{band} Hz [dB]",
    "1k": lambda band: f"{band / 1000:g}k" if band >= 1000 else str(band),
    "1.25 kHz": lambda band: f"{band / 1000:g} kHz",
    "1,25k": lambda band: f"{band / 1000:g}k".replace(".", ",") if band >= 1000 else str(band),
    "1.250": lambda band: f"{band:,}".replace(",", "."),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("corner", ["across", "Frequency", "", "id"])
def test_bands_in_any_style_order_and_direction(write, style, corner):
    cells = [
        (STYLES[style](band), level)
        for band, level in [(10000, 1), *zip(BANDS[::-1], LEVELS[::-1], strict=True), (40, 2)]
    ]
    rows = [("id", "a"), *cells] if corner == "across" else [(corner, "a"), *cells]
    text = "\n".join(
        ";".join(map(str, row)) for row in (zip(*rows, strict=True) if corner == "across" else rows)
    )
    result = optiwall.rate(write("spectra.csv", f"Test report;2026\n{text}"))
    assert result.R.tolist() == [LEVELS]
    assert result.to_dict()[0]["id"] == "a"


def test_bands_down_with_no_header_or_in_the_long_form(write):
    bare = "\n".join(f"{band},{level}" for band, level in zip(BANDS, LEVELS, strict=True))
    assert optiwall.rate(write("bare.csv", bare)).R.tolist() == [LEVELS]
    long = "id,f (Hz),R (dB)\n" + "\n".join(
        f"{name},{line}" for name in "ab" for line in bare.split()
    )
    assert optiwall.rate(write("long.csv", long)).R.tolist() == [LEVELS, LEVELS]


@pytest.mark.parametrize("top", ["Specimen,Frequency (Hz)\n", "Frequency (Hz)"])
def test_a_frequency_heading_over_or_beside_a_row_of_bands(write, top):
    text = f"{top},{','.join(map(str, BANDS))}\na,{','.join(map(str, LEVELS))}"
    result = optiwall.rate(write("spectra.csv", text))
    assert (result.R.tolist(), result.to_dict()[0]["id"]) == ([LEVELS], "a")


def test_missing_values_and_a_laboratorys_limits(write):
    cells = ["-", "n/a", *LEVELS[2:-1], "≥ 29.2"]
    text = f"{','.join(map(str, BANDS))}\n{','.join(map(str, cells))}\n"
    result = optiwall.rate(write("spectra.csv", text))
    (rated,) = result.to_dict()
    assert (rated["Rw"], rated["C50_3150"], result.R[0, -1]) == (30, None, 29.2)
    assert "5000 Hz are limits" in rated["warnings"][0]
    with pytest.raises(optiwall.InputError, match="decimal mark"):
        optiwall.rate(write("spectra.csv", text.replace("26.6", "266")))


def test_sizes_past_the_limits_are_refused(cli, write, monkeypatch, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "200 MB" in cli("predict", "huge.csv").error
    monkeypatch.setattr(limits, "UNPACKED_XLSX_BYTES", 10**6)
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2 * 10**6)
    assert "unpacks" in cli("predict", "bomb.xlsx").error
    monkeypatch.setattr(limits, "ROWS", 100)
    assert "100 rows" in cli("predict", write("long.csv", CLEAN + ROWS[1].join("\n" * 200))).error


CELLS = [
    *HEADER.split(","),
    *ROWS[0].split(","),
    *',;\t\n\n\n"',
    "",
    "-",
    "mm",
    "Hz",
    "125",
    "250",
    "500",
    "R125",
    "L1",
    "L2",
    "T",
    "≥",
    "1e999",
    "Frequency",
    "Rw",
    "0",
]
FRAGMENTS = st.lists(st.lists(st.sampled_from(CELLS), max_size=6).map(",".join), max_size=6).map(
    "\n".join
)
EDITS = st.tuples(
    st.integers(0, len(CLEAN)), st.integers(0, 6), st.sampled_from(CELLS) | st.text(max_size=4)
)
EDITED = EDITS.map(lambda edit: CLEAN[: edit[0]] + edit[2] + CLEAN[edit[0] + edit[1] :])


@settings(max_examples=400)
@given(st.binary(max_size=60) | (st.text(max_size=60) | FRAGMENTS | EDITED).map(str.encode))
def test_any_file_gives_a_value_or_a_clear_error(write, content):
    path = write("any.csv", content)
    for read in (
        optiwall.predict,
        optiwall.rate,
        optiwall.validate,
        optiwall.anova,
        optiwall.catalogue,
    ):
        try:
            assert len(read(path).to_frame())
        except optiwall.InputError as error:
            assert str(error).endswith((".", "?"))


@pytest.mark.parametrize(
    "content",
    [
        "a,b,c\n" * 1000,
        "a,b\n" * 100 + "," * 2000 + "c\n",
        "," * 20_000,
        "a," * 50 + "\n" + "b\n" * 300,  # each short row would be made as wide
    ],
    ids=["cells", "a late wide row", "one long line", "short rows under a wide header"],
)
def test_text_over_the_limits_is_refused_before_its_cells_are_kept(write, monkeypatch, content):
    monkeypatch.setattr(limits, "CELLS", 1000)
    monkeypatch.delattr("optiwall.files.tables.delimited.collect")
    with pytest.raises(optiwall.InputError, match="over the limit"):
        optiwall.predict(write("large.csv", content))


@pytest.mark.parametrize("corner", ["Partition", "Bauteil", "Frequency (Hz)", "R (dB)", ""])
@pytest.mark.parametrize("names", [["Office", "Meeting room"], ["101", "205"]])
def test_a_first_column_beside_bands_names_the_rows(write, corner, names):
    rows = [[corner, *BANDS], *([name, *LEVELS] for name in names)]
    path = write("spectra.csv", "\n".join(",".join(map(str, row)) for row in rows))
    assert [row["id"] for row in optiwall.rate(path).to_dict()] == names


@pytest.mark.parametrize("text", ["20 ft2", "20 ft²", "20ft^2", "20 sq ft", "20 sq. ft.", "20 SF"])
def test_whole_square_feet_are_an_area(text):
    assert parse_quantity(text, "m2") == pytest.approx(1.858, abs=5e-4)


def test_whole_cubic_feet_are_a_volume_and_no_length(cli):
    assert parse_quantity("900 ft3", "m3") == pytest.approx(25.485, abs=5e-4)
    with pytest.raises(optiwall.InputError, match="not a unit that fits"):
        parse_quantity("8 ft2", "m")
    levels = ["rate", STUDIES / "synthetic_raw_levels.csv", "--json"]
    imperial = cli(*levels, "--volume-m3", "900 cu ft", "--area-m2", "100 ft2").json
    assert imperial == cli(*levels, "--volume-m3", 25.485161933, "--area-m2", 9.290304).json
