"""Units, folded tables, and series that are no walls. The values are synthetic."""

from itertools import pairwise
from pathlib import Path

import pytest

import optiwall
from optiwall.acoustics.bands import BANDS
from optiwall.files.tables.columns import read_table
from optiwall.reports.rate import ratings_report

CASES = Path(__file__).parents[2] / "cases"
HZ = BANDS[3:19]
WALL = [33, 36, 39, 42, 45, 48, 51, 52, 53, 54, 55, 56, 56, 56, 56, 56]  # Rw 54
GAIN = [2 + i for i in range(16)]


def case(number, name):
    return next(CASES.glob(f"{number}-*")) / name


def lines(rows):
    return "\n".join(";".join(map(str, row)) for row in rows)


def down(series, title=""):
    return f"{title}\n" + lines([["Hz", *series], *zip(HZ, *series.values(), strict=True)])


def said(result):
    return " ".join(result.notes)


def site(write, remarks):
    return write("site.csv", remarks + "\n" + case(21, "site.csv").read_text().split("\n", 2)[2])


@pytest.mark.parametrize(
    "remarks",
    [
        "Receive room volume,1850,cu. ft.\nPartition area,96,sq. ft.",
        "Volume (cubic feet),1850\nArea,sq ft,96",
        '"Volume: 1,850 ft³"\nArea: 96 square feet',
        "V = 1 850 cu ft; S = 96 SF",
        "Объём приёмного помещения,52.4,м³\nПлощадь образца,8.92,кв. м",
        "接收室体积,52.4,立方米\n试件面积,8.92,平方米",
    ],
)
def test_a_size_in_a_remark_keeps_its_unit(write, remarks):
    result = optiwall.rate(site(write, remarks))
    sizes = [values[0] for values in result.spectra.sizes.values()]
    assert sizes == pytest.approx([52.4, 8.92], rel=1e-3)
    assert (result.Rw[0], result.ratings["STC"][0], result.ratings["ASTC"][0]) == (48, 49, 49)


def test_a_bare_size_is_said_to_be_metric_and_doubted_if_it_is_large(write):
    notes = said(optiwall.rate(site(write, "Volume,1850\nArea,96")))
    assert "taken to be in m³" in notes and "'1850 ft3'" in notes and "'96 ft2'" in notes
    with pytest.raises(optiwall.InputError, match="litres"):
        optiwall.rate(site(write, "Volume,52400,litres\nArea,9,m2"))


@pytest.mark.parametrize(
    ("heading", "rating"),
    [("Absorption (sabins)", 48), ("Sabins", 48), ("A [sq. ft.]", 48), ("A (metric sabins)", 38)],
)
def test_a_sabin_is_a_square_foot(write, heading, rating):
    text = case(21, "sabins.csv").read_text().replace("Absorption (sabins)", heading)
    result = optiwall.rate(write("a.csv", text), area_m2=8.92)
    assert result.Rw[0] == rating
    assert ("square foot" in said(result)) == (heading in ("Absorption (sabins)", "Sabins"))


def test_astc_and_nic(write):
    # The contour of STC 50, which 2 dB more in each band still fits. R′ is 10 dB over L1 − L2.
    contour = [34, 37, 40, 43, 46, 49, 50, 51, 52, 53, 54, 54, 54, 54, 54, 54]
    rows = [[f, 100, 100 - d, 1.6] for f, d in zip(BANDS[4:20], contour, strict=True)]
    path = write("a.csv", lines([["Hz", "ch a", "ch b", "T"], *rows]))
    column = {"ch a": "L1", "ch b": "L2"}
    result = optiwall.rate(path, volume_m3=20, area_m2=20, quantity="ASTC", column=column)
    (row,) = result.to_dict()
    assert (row["quantity"], row["ASTC"], row["NIC"]) == ("R'", 62, 52)
    assert "NIC 52" in " ".join(ratings_report(result).answer)


def test_levels_in_pascals_are_refused(write):
    text = down({"L1 (Pa)": [95] * 16, "L2 (Pa)": WALL[::-1], "T": [1] * 16})
    with pytest.raises(optiwall.InputError, match="unit"):
        optiwall.rate(write("a.csv", text), volume_m3=50, area_m2=10)


def test_sound_levels_are_no_wall_unless_a_quantity_is_given(write):
    for path in (
        case(23, "log.csv"),
        case(23, "summary.csv"),
        write("a.csv", down({"Küche": WALL}, "Schalldruckpegel, Terzen")),
        write("b.csv", down({"Уровень звукового давления, дБ": WALL})),
        write("c.csv", down({"Level (dB)": [50] * 16})),
    ):
        with pytest.raises(optiwall.InputError, match="both rooms and a reverberation time"):
            optiwall.rate(path)
        assert len(optiwall.rate(path, quantity="R"))
    wall = down({"Level 2 corridor": WALL}, "Sound level meter: no. 7")
    assert optiwall.rate(write("d.csv", wall)).Rw[0] == 54


@pytest.mark.parametrize("names", [("EDT", "T20", "T30"), ("Время реверберации, с",)])
def test_reverberation_times_alone_are_named(write, names):
    text = down(dict.fromkeys(names, tuple(round(0.5 + 0.07 * i, 2) for i in range(16))))
    with pytest.raises(optiwall.InputError, match=r"Reverberation times .* source room"):
        optiwall.rate(write("a.csv", text))


def test_a_lined_wall_is_rated_and_its_improvement_is_not():
    result = optiwall.rate(case(25, "lining.csv"))
    assert (result.Rw.tolist(), result.ratings["STC"].tolist()) == ([49, 59], [49, 60])
    assert "'ΔR' is a difference" in said(result)


@pytest.mark.parametrize(("name", "count"), [("Differenz", 2), ("改善量", 2), ("c", 3)])
def test_one_sign_drops_nothing(write, name, count):
    lined = [a + b for a, b in zip(WALL, GAIN, strict=True)]
    result = optiwall.rate(write("a.csv", down({"a": WALL, name: GAIN, "b": lined})))
    assert (len(result), result.spectra.ids[-1]) == (count, "b")
    assert ("equals the sum" in said(result)) == (count == 3)


def test_bands_in_two_halves():
    result = optiwall.rate(case(36, "report.csv"))
    assert (result.Rw.tolist(), result.ratings["STC"].tolist()) == ([48], [49])


@pytest.mark.parametrize("cuts", [(0, 6, 12, 16), (0, 7, 16), (0, 4, 8, 12, 16)])
def test_bands_in_any_parts(write, cuts):
    pairs = list(zip(HZ, WALL, strict=True))
    parts = [pairs[a:b] for a, b in pairwise(cuts)]
    beside = [
        [cell for part in parts for cell in (part[i] if part[i:] else ("", ""))]
        for i in range(max(map(len, parts)))
    ]
    under = [row for part in parts for row in zip(("Hz", "R"), *part, strict=True)]
    beside.insert(0, ["Частота, Гц", "R, дБ"] * len(parts))
    for rows in (beside, [row[::-1] for row in beside], under):
        assert optiwall.rate(write("a.csv", lines(rows))).R[:, 3:19].tolist() == [WALL]


def titles(path, *expected):
    table = read_table(path, expected=expected)
    return [column.title for column in table.columns], table.size


def test_row_numbers_need_no_heading(write):
    names = ["layers", "spacing", "fill", "Rw"]
    assert titles(case(38, "runs.txt"), *names) == (["id", *names], 8)
    assert titles(write("a.tsv", "a\ty\n0\tx\t4\n1\tz\t5\n2\tx\t7")) == (["id", "a", "y"], 3)
    with pytest.raises(optiwall.InputError, match="decimal commas"):
        read_table(write("b.csv", "layers,Rw\n1,40,5\n2,45,1\n3,48,2"))


def test_a_row_of_data_is_not_the_header(write):
    assert titles(case(41, "runs.csv")) == (["board", "fixing", "result"], 9)
    text = "Platte;Art;Wert\nT;T;44,5\nR;T;47\nT;R;49\nR;R;50"
    assert titles(write("a.csv", text)) == (["Platte", "Art", "Wert"], 4)
    table = read_table(write("b.csv", "a,44,45\nid,Rw,STC\nb,50,51"))
    assert "row 1 over it is left out" in " ".join(table.notes)


def test_a_weighting_in_the_cells_is_not_passed_over(write):
    result = optiwall.rate(write("a.csv", down({"a": [f"{value} dB(A)" for value in WALL]})))
    assert "frequency-weighted" in said(result)


def test_a_size_that_is_stated_twice_must_agree_and_a_cell_may_name_its_unit(write):
    bands = (100, 125, 160, 200, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150)
    rows = "".join(f"{band};95 дБ;55 дБ;800 мс\n" for band in bands)  # synthetic

    def rated(cubic_feet):
        remarks = f"Volume: 50 m3\nVolume: {cubic_feet} cu ft\nArea: 10 m2\n"
        return optiwall.rate(write("levels.csv", f"{remarks}Hz;L1;L2;T\n{rows}"))

    assert rated(1766).Rw[0] == 40  # A = 0.16 * 50 / 0.8 is the wall's area, so R = L1 - L2
    with pytest.raises(optiwall.InputError, match="volume"):
        rated(3000)
