"""Tables of results: which quantity each series is, and which series are no walls."""

import math

import pandas as pd
import pytest

import optiwall
from optiwall.acoustics.bands import BANDS
from optiwall.files.spectrum_tables import read_spectra, spectra_by_id
from optiwall.files.tables.columns import read_table

HZ = BANDS[3:19]
# 2 dB under the reference curve of ISO 717-1 in each band is just 32 dB, so this rates 54.
WALL = [33, 36, 39, 42, 45, 48, 51, 52, 53, 54, 55, 56, 56, 56, 56, 56]
LIGHT = [level - 11.5 for level in WALL]
IMPACT = [62, 62, 62, 62, 62, 62, 61, 60, 59, 58, 57, 54, 51, 48, 45, 42]  # and this rates 58
SECONDS = [round(1.5 - 0.05 * i, 2) for i in range(16)]
LOUD = [95 + i % 3 for i in range(16)]


@pytest.fixture(params=["down", "across"])
def table(request, write):
    def write_table(series, title=""):
        lines = [["Frequency", *HZ], *([name, *values] for name, values in series.items())]
        lines = zip(*lines, strict=True) if request.param == "down" else lines
        return write("t.csv", "\n".join([title, *(";".join(map(str, line)) for line in lines)]))

    return write_table


LABELS = {
    "R": "R|TL (dB)|Schalldämm-Maß|Indice d'affaiblissement|Reduktionstal|隔声量|Impact board",
    "R'": "R'|R′ [dB]|R´|Wand 1 R’|Bau-Schalldämm-Maß|Índice de reducción aparente|表观隔声量",
    "DnT": "DnT|D_nT|Dn,T (dB)|Reception DnT|Standard-Schallpegeldifferenz|Isolement standardisé|"
    "Diferencia de niveles estandarizada|Standardiseret niveaudifferens|标准化声压级差",
    "Dn": "Dn|Dn,e|Norm-Schallpegeldifferenz|Normalized level difference",
    "Ln": "Ln|L'n|L′nT [dB]|LnT|Norm-Trittschallpegel|Niveau de bruit de choc|Ruido de impactos|"
    "Trinlydniveau|Impact sound level|撞击声压级",
}


@pytest.mark.parametrize("quantity", LABELS)
def test_the_quantity_is_told_by_label_or_by_title(table, quantity):
    values, rating = (IMPACT, 58) if quantity == "Ln" else (WALL, 54)
    key = f"{quantity}{'w' if quantity[0] == 'R' else ',w'}"
    for label in LABELS[quantity].split("|"):
        for arguments in (({label: values},), ({"north": values}, f"Test 7: {label}")):
            (row,) = optiwall.rate(table(*arguments)).to_dict()
            assert (row["quantity"], row["Dn,e,w" if label == "Dn,e" else key]) == (
                quantity,
                rating,
            ), label
            assert (row["Rw"] is None) == (row["STC"] is None and quantity[0] != "R")


def test_a_remark_on_impact_sound_does_not_make_a_wall_a_floor(table):
    remarked = pd.DataFrame([["a", *WALL, "impact sound not tested"]], columns=["id", *HZ, "Note"])
    assert optiwall.rate(remarked).Rw.tolist() == [54]
    titled = table({"wall": WALL, "floor": IMPACT}, "Luft- und Trittschall")
    assert optiwall.rate(titled).quantity.tolist() == ["R", "Ln"]


@pytest.mark.parametrize("first", ["50;\n63;\n80;", "LAeq;99.1\nOverall;104", "50\n63"])
def test_rows_between_the_header_and_the_first_value_do_not_hide_it(write, first):
    body = "\n".join(f"{band};{level}" for band, level in zip(HZ, WALL, strict=True))
    (row,) = optiwall.rate(write("t.csv", f"Frequenz;DnT\n{first}\n{body}")).to_dict()
    assert (row["id"], row["DnT,w"]) == ("DnT", 54)


def test_a_column_of_one_word_is_not_taken_for_a_name():
    result = optiwall.rate(pd.DataFrame({"f": HZ, "north": WALL, "status": "checked"}))
    assert (result.to_dict()[0]["id"], "'status'" in result.notes[0]) == ("north", True)


def test_each_series_keeps_its_own_quantity(cli, table):
    path = table({"R'": LIGHT, "DnT": WALL, "L'nT": IMPACT})
    found = [
        (r["quantity"], r["R'w"], r["DnT,w"], r["Ln,w"]) for r in cli("rate", path, "--json").json
    ]
    assert found == [("R'", 42, None, None), ("DnT", None, 54, None), ("Ln", None, None, 58)]
    assert "R′w 42, DnT,w 54, L′nT,w 58" in cli("rate", path).text


def test_the_room_turns_one_field_quantity_into_another(table):
    room = {"volume_m3": 62.5, "area_m2": 10, "continuous": True}  # 0.32 V/S is 2
    doubled = 10 * math.log10(2)
    for label, ratings in (("R'", (0, doubled)), ("DnT", (-doubled, 0)), ("Dn", (0, doubled))):
        result = optiwall.rate(table({label: WALL}), **room)
        (row,) = result.to_dict()
        assert (row["R'w"] - 54, row["DnT,w"] - 54) == pytest.approx(ratings)
        assert result.notes == []
    assert "volume_m3= is not used" in optiwall.rate(table({"R'": WALL}), volume_m3=50).notes[0]


NOT_WALLS = {
    "X": (SECONDS, "in seconds"),
    "R (dB)": (SECONDS, "in seconds"),
    "Decay (s)": (WALL, "in seconds"),
    "Y": (IMPACT, "falls with frequency"),
    "Hintergrund": ([30] * 16, "by its label"),
    "Bezugskurve": (WALL, "reference curve"),
    "Courbe de référence": (WALL, "reference curve"),
    "Unfavourable deviation": ([0, 1.5] * 8, "by its label"),
    "Remark": (["ok"] * 15 + ["low"], ""),
}


@pytest.mark.parametrize("label", NOT_WALLS)
def test_what_is_no_wall_is_left_out_by_name_or_refused(table, label):
    values, reason = NOT_WALLS[label]
    result = optiwall.rate(table({"north": LIGHT, label: values}))
    assert result.Rw.tolist() == [42]
    assert any(label in note and reason in note for note in result.notes)
    with pytest.raises(optiwall.InputError, match=reason or "no numbers|no bands"):
        optiwall.rate(table({label: values}))


def test_levels_are_refused_unless_they_are_said_to_be_insulation(table):
    with pytest.raises(optiwall.InputError, match="'a' has levels of about 75 dB or more"):
        optiwall.rate(table({"a": LOUD, "b": [50] * 16}))
    with pytest.raises(optiwall.InputError, match="level difference with no reverberation time"):
        optiwall.rate(table({"D": WALL}))
    stated = optiwall.rate(table({"a": LOUD}), quantity="R")
    assert (len(stated), "looks like levels in a source room" in stated.notes[0]) == (1, True)
    assert optiwall.rate(table({"a": IMPACT}), quantity="Ln").to_dict()[0]["Ln,w"] == 58


@pytest.mark.parametrize("names", ["L1 L2 T", "A B D", "T1 T2 B2", "Source Reception Maximum"])
def test_walls_may_have_the_names_of_levels(table, names):
    walls = {name: [level - 3 * i for level in WALL] for i, name in enumerate(names.split())}
    assert optiwall.rate(table(walls)).Rw.tolist() == [54, 51, 48]


def test_a_very_good_wall_and_a_thin_screen_are_walls(table):
    screen = [0, 0, 0.5, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 7, 8, 9]
    result = optiwall.rate(table({"cinema": [level + 34 for level in WALL], "screen": screen}))
    assert (result.Rw[0], result.R[1, 3:19].tolist(), result.notes) == (88, screen, [])


@pytest.mark.parametrize("name", ["Total", "Summe", "合计", "c"])
@pytest.mark.parametrize("first", [True, False])
def test_a_sum_is_told_by_its_values(table, name, first):
    walls = {"a": WALL, "b": LIGHT, "heavy": [level + 30 for level in WALL]}
    total = {name: list(map(sum, zip(*walls.values(), strict=True)))}  # over 170 dB
    result = optiwall.rate(table(total | walls if first else walls | total))
    assert result.Rw.tolist() == [54, 42, 84]
    assert f"'{name}' is the sum" in result.notes[0]


def test_a_total_that_is_no_sum_is_a_wall(table):
    result = optiwall.rate(table({"a": WALL, "b": LIGHT, "Total": [x - 5 for x in WALL]}))
    assert (result.Rw.tolist(), "composite" in result.notes[0]) == ([54, 42, 49], True)


def test_signs_zeros_and_limits_together(table):
    result = optiwall.rate(table({"a": [-x for x in WALL], "b": [*WALL[:7], 0, *WALL[8:]]}))
    assert [row["Rw"] for row in result.to_dict()] == [54, None]
    marked = table({"a": [*WALL[:14], "56*", "> 56"], "": ["≥", *[""] * 15]})
    (row,) = optiwall.rate(marked).to_dict()
    assert (row["Rw"], row["limit_bands"]) == (54, [100, 2500, 3150])


@pytest.mark.parametrize(
    "style",
    [
        "{} Hz*",
        "{}*",
        "{} Hz¹",
        "{}²⁾",
        "{} Hz a)",
        "R {} Hz (1/3) [dB]",
        "1/3 oct {}Hz",
        "{}.00",
        "{:.2E}",
    ],
)
def test_marks_on_a_band_do_not_hide_it(write, style):
    text = f"{';'.join(map(style.format, HZ))}\n{';'.join(map(str, WALL))}"
    assert optiwall.rate(write("t.csv", text)).R[0, 3:19].tolist() == WALL


def test_options_for_tables_are_named_when_given_an_array_and_the_reverse(table):
    options = {"sheet": "a", "encoding": "b", "source": "c", "volume_m3": 50, "area_m2": 10}
    notes = optiwall.rate(WALL, bands=HZ, **options).notes
    assert {note.split()[0] for note in notes} == {f"{name}=" for name in options}
    assert "bands= is not used" in optiwall.rate(table({"a": WALL}), bands=HZ).notes[0]


def walls_with(*headings, **columns):
    bands = {h.format(f): x for h in headings for f, x in zip(HZ, WALL, strict=True)}
    return read_table(pd.DataFrame({"leaf_a": ["200 concrete"] * 2, **columns, **bands}))


def test_a_wall_table_gives_laboratory_r_alone():
    mixed = walls_with("R{}", quantity=["R", "DnT"])
    assert read_spectra(mixed).ratings()["Rw"] == pytest.approx([54, math.nan], nan_ok=True)
    assert "DnT (standardised level difference), which is not a laboratory's R" in mixed.notes[0]
    beside = walls_with("R' {}", "R {}")
    assert (read_spectra(beside).ratings()["Rw"].tolist(), len(beside.notes)) == ([54, 54], 1)
    for heading in ("R' {}", "DnT_{}", "L'nT {} Hz"):
        with pytest.raises(optiwall.InputError, match="not a laboratory's R"):
            read_spectra(walls_with(heading))


def test_spectra_by_id_are_laboratory_r_under_distinct_names(table, write):
    found = spectra_by_id(read_table(table({"a": WALL, "b": LIGHT})))
    assert (found.ids.tolist(), found.ratings()["Rw"].tolist()) == (["a", "b"], [54, 42])
    with pytest.raises(optiwall.InputError, match="not a laboratory's R"):
        spectra_by_id(read_table(table({"a": WALL}, "Measured by ISO 16283-1")))
    with pytest.raises(optiwall.InputError, match="several spectra have the id 'a'"):
        spectra_by_id(read_table(write("twice.csv", "id,125,250,500\na,30,40,50\na,31,40,50")))
