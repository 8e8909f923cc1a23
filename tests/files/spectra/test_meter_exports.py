"""One invented measurement, as meters and laboratories lay it out, in several languages."""

import io
import math
import random

import openpyxl
import pandas as pd
import pytest

import optiwall
from optiwall.acoustics.bands import BANDS

HZ, VOLUME, AREA = BANDS[3:19], 52.5, 11.5
_random = random.Random(1)


def invented(start, step, scatter, digits=1):
    return [round(start + step * i + _random.uniform(-scatter, scatter), digits) for i in range(16)]


L1 = [invented(97, -0.2, 3), invented(97, -0.2, 3)]
L2 = [invented(68, -1.9, 3), invented(68, -1.9, 3)]
B2, T = invented(52, -1.4, 1), invented(1.4, -0.05, 0.05, 2)


def expected(source=L1, receiving=L2, background=B2, times=T, volume=VOLUME, clear=15):
    """ISO 10140-2 and -4, band by band."""

    def mean(levels):
        return 10 * math.log10(sum(10 ** (level / 10) for level in levels) / len(levels))

    found = []
    for i in range(16):
        level = mean([position[i] for position in receiving])
        if background and level - background[i] <= 6:
            level -= 1.3
        elif background and level - background[i] < clear:
            level = 10 * math.log10(10 ** (level / 10) - 10 ** (background[i] / 10))
        difference = mean([position[i] for position in source]) - level
        found.append(difference + 10 * math.log10(AREA * times[i] / (0.16 * volume)))
    return found


# Frequency, source, receiving, background, time, position, volume, area; and the code page.
WORDS = {
    "symbols": ("f|L1|L2|B2|T2|pos|V|S", "utf-8"),
    "english": (
        "Frequency|Source room|Receiving room|Background noise|Reverberation time|Mic|"
        "Receiving room volume|Partition area",
        "utf-16",
    ),
    "german": (
        "Frequenz|Senderaumpegel|Empfangsraumpegel|Fremdgeräusch|Nachhallzeit|Messpunkt|"
        "Volumen Empfangsraum|Trennfläche",
        "cp1252",
    ),
    "french": (
        "Fréquence|Niveau d'émission|Niveau de réception|Bruit de fond|Durée de réverbération|"
        "Point|Volume du local de réception|Surface de la paroi",
        "cp1252",
    ),
    "spanish": (
        "Frecuencia|Recinto emisor|Recinto receptor|Ruido de fondo|Tiempo de reverberación|"
        "Posición|Volumen del recinto receptor|Superficie de la muestra",
        "cp1252",
    ),
    "danish": (
        "Frekvens|Senderum|Modtagerum|Baggrundsstøj|Efterklangstid|Position|"
        "Modtagerummets rumfang|Prøveareal",
        "cp1252",
    ),
    "chinese": ("频率|声源室声压级|接收室声压级|背景噪声|混响时间|测点|接收室体积|试件面积", "gbk"),
}


class Words:
    def __init__(self, language):
        self.f, *self.roles, self.pos, self.volume, self.area = WORDS[language][0].split("|")
        self.groups = list(zip(self.roles, [L1, L2, [B2], [T]], strict=True))
        self.series = [
            (role, f"{self.pos} {n}" * (len(group) > 1), values)
            for role, group in self.groups
            for n, values in enumerate(group, 1)
        ]
        self.named = [(f"{role} {pos}".strip(), values) for role, pos, values in self.series]


def down(header, columns):
    return [header, *map(list, zip(HZ, *columns, strict=True))]


def columns(w):
    return down([f"{w.f} (Hz)", *(name for name, _ in w.named)], [v for _, v in w.named])


def units_row(w):
    header, *body = columns(w)
    return [[w.f, *header[1:]], ["Hz", *["dB"] * 5, "s"], *body]


def two_header_rows(w):
    upper = [role * (pos[-1:] != "2") for role, pos, _ in w.series]
    lower = [pos for _, pos, _ in w.series]
    return [[w.f, *upper], *down(["", *lower], [values for *_, values in w.series])]


def groups_over_the_header(w):
    upper, lower, *body = two_header_rows(w)
    return [["", *upper[1:]], [w.f, *lower[1:]], ["[Hz]", *["[dB]"] * 5, "[s]"], *body]


def rows(w):
    return [[f"{w.f} [Hz]", *HZ], *([name, *values] for name, values in w.named)]


def log_with_dates(w):
    bands = [f"LZeq {band / 1000:g}kHz" if band > 900 else f"LZeq {band}Hz" for band in HZ]
    body = [
        [n, f"2025-03-04 10:{n}5:00", f"REC_{n:03}", role, pos[-1:], 88.5, *values]
        for n, (role, pos, values) in enumerate(w.series)
    ]
    return [["#", "Start", "File", "Type", w.pos, "LAeq", *bands], *body]


def role_written_once(w):
    body = [[role * (pos[-1:] != "2"), pos, *values] for role, pos, values in w.series]
    return [["", "", *HZ], *body]


def long_form(w):
    body = [
        [n + 1, band, L1[n][i], L2[n][i], B2[i], T[i]] for i, band in enumerate(HZ) for n in (0, 1)
    ]
    return [[w.pos, w.f, *w.roles], *body]


def tidy_form(w):
    body = [[role, pos, *pair] for role, pos, v in w.series for pair in zip(HZ, v, strict=True)]
    return [["Type", w.pos, w.f, "Value"], *body]


def one_wide_row(w):
    cells = [(f"{name} {f} Hz", x) for name, v in w.named for f, x in zip(HZ, v, strict=True)]
    return list(map(list, zip(*cells, strict=True)))


def roles_over_repeated_bands(w):
    upper = [role * (band == 100) for role in w.roles for band in HZ]
    return [["", *upper], [w.pos, *HZ * 4], *([n + 1, *L1[n], *L2[n], *B2, *T] for n in (0, 1))]


def blocks_across(w):
    found = []
    for role, group in w.groups:
        body = [[f"{w.pos} {n}", *values] for n, values in enumerate(group, 1)]
        found += [[f"# {role}"], ["Start:", "10:15:00"], ["Band [Hz]", *HZ], *body, []]
    return found


def banners_across(w):
    return [
        ["Hz", *HZ],
        *(row for row in blocks_across(w) if row[:1] not in (["Start:"], ["Band [Hz]"])),
    ]


def blocks_down(w):
    found = []
    for role, group in w.groups:
        found += [[role], *down([w.f, *(f"{w.pos} {n + 1}" for n in range(len(group)))], group), []]
    return found


def side_by_side(w):
    tables = [down([w.f, name], [values]) for name, values in w.named]
    return [[cell for part in parts for cell in (*part, "")] for parts in zip(*tables, strict=True)]


def whole_range_under_a_long_preamble(w):
    low = [0.8, 1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8, 10, 12.5, 16, 20, 25, 31.5, 40]
    header, *body = columns(w)
    outside = [[band, *[60.5] * 5, "-.-"] for band in (*low, 6300, 8000, 10000, 12500, 20000)]
    settings = [[f"Setting {n}:", f"v{n}.1"] for n in range(90)]
    return [*settings, [], header, *outside[:18], *body, *outside[18:], ["LAeq", *[99.9] * 5]]


def whole_range_across(w):
    lines = whole_range_under_a_long_preamble(w)
    return [*lines[:91], *map(list, zip(*lines[91:-1], strict=True)), [], ["Operator", "A. B."]]


def with_statistics(w):
    spread, loudest = [1.5] * 16, [110.0] * 16
    extra = {f"{w.roles[0]} mean": L1[0], f"{w.roles[1]} std dev": spread, "LZFmax": loudest}
    return down([*columns(w)[0], *extra], [*(values for _, values in w.named), *extra.values()])


LAYOUTS = [
    columns, units_row, two_header_rows, groups_over_the_header, rows, log_with_dates,
    role_written_once, long_form, tidy_form, one_wide_row, roles_over_repeated_bands, blocks_across,
    banners_across, blocks_down, side_by_side, whole_range_under_a_long_preamble,
    whole_range_across, with_statistics,
]  # fmt: skip


def as_text(lines, language="symbols"):
    between = {"symbols": ",", "chinese": ",", "english": "\t"}.get(language, ";")

    def cell(value):
        return (
            str(value).replace(".", ",") if between == ";" and type(value) is float else str(value)
        )

    text = "\r\n".join(between.join(map(cell, line)) for line in lines)
    return text.encode(WORDS[language][1])


def as_workbook(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, lines in sheets:
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save(buffer)
    return buffer.getvalue()


def reduced(source, **options):
    result = optiwall.rate(source, **{"volume_m3": VOLUME, "area_m2": AREA} | options)
    return result.R[:, 3:19].tolist()


def close_to(*spectra):
    return [pytest.approx(spectrum) for spectrum in spectra]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_in_every_language(write, layout):
    for language in WORDS:
        path = write(f"{language}.txt", as_text(layout(Words(language)), language))
        assert reduced(path) == close_to(expected()), language
    workbook = write("levels.xlsx", as_workbook(("Data", layout(Words("german")))))
    assert reduced(workbook) == close_to(expected())


@pytest.mark.parametrize("language", WORDS)
@pytest.mark.parametrize("layout", [columns, rows, blocks_down])
def test_the_room_and_the_wall_come_from_the_lines_round_the_table(write, language, layout):
    w = Words(language)
    others = [["Source room volume", 61.0], ["Mass per unit area", 24.5, "kg/m2"]]
    for lines in (
        [*others, [w.volume, VOLUME, "m3"], [f"{w.area} (m2):", AREA], [], *layout(w)],
        [*layout(w), [f"{w.volume} = {VOLUME} m3"], [f"{w.area}: {AREA}"]],
    ):
        path = write("levels.csv", as_text(lines, language))
        assert reduced(path, volume_m3=None, area_m2=None) == close_to(expected())
    result = optiwall.rate(path, volume_m3=40)
    assert result.R[:, 3:19].tolist() == close_to(expected(volume=40))
    assert any("40 is used in place of the 52.5" in note for note in result.notes)


def test_a_sheet_for_each_room(write):
    w = Words("german")
    sheets = [
        (role, down([w.f, *(f"Pos {n + 1}" for n in range(len(group)))], group))
        for role, group in w.groups
    ]
    assert reduced(write("levels.xlsx", as_workbook(*sheets))) == close_to(expected())


def test_columns_set_out_with_spaces(write):
    for between in (" ", "     "):
        lines = down(["Frequency", "L1", "L2", "T"], [L1[0], L2[0], T])
        path = write("levels.txt", "\n".join(between.join(map(str, line)) for line in lines))
        assert reduced(path) == close_to(expected(L1[:1], L2[:1], None))


@pytest.mark.parametrize("layout", [columns, rows, long_form, tidy_form, one_wide_row])
def test_a_data_frame_reads_as_its_file_does(layout):
    header, *body = layout(Words("english"))
    frame = pd.DataFrame(body, columns=header)
    assert reduced(frame) == close_to(expected())
    if layout in (columns, rows):
        assert reduced(frame.set_index(header[0])) == close_to(expected())


@pytest.mark.parametrize(
    "headings",
    [
        "f in Hz|L1_1 in dB|L1_2 in dB|L2_1 in dB|L2_2 in dB|Lb in dB|T in s",
        "Terzband|L1a|L1b|L2a|L2b|Störpegel|T₂₀",
        "Tiers d'octave|L1.1|L1.2|L2.1|L2.2|BdF|Tr",
        "Banda|L1 (1)|L1 (2)|L2 (1)|L2 (2)|L2,b|T. reverb. (s)",
        "1/3-oktav|L1|L1|L2|L2|BG|Efterklang T20",
        "band_hz|L1pos1|L1pos2|L2pos1|L2pos2|L2_bg_dB|rt60_s",
        "Nominal|L11|L12|L21|L22|Noise|ReverbTime",
        "Frequenza|Emittente #1|Emittente #2|Ricevente #1|Ricevente #2|Rumore di fondo|T #1",
        "Frequentie|Zendniveau 1|Zendniveau 2|Ontvangniveau 1|Ontvangniveau 2|Stoorniveau|Nagalm",
        "频率（Hz）|发声室1（dB）|发声室2（dB）|受声室1（dB）|受声室2（dB）|本底噪声|混响时间/s",
    ],
)
def test_other_ways_to_head_the_columns(write, headings):
    lines = down(headings.split("|"), [*L1, *L2, B2, T])
    text = "\n".join(";".join(map(str, line)) for line in lines)
    assert reduced(write("levels.csv", text)) == close_to(expected())


def test_units_beside_the_names_and_a_checksum_under_the_table(write):
    series = [["L1", "dB", *L1[0]], ["L2", "dB", *L2[0]], ["T", "ms", *(1000 * t for t in T)]]
    lines = [["Quantity", "Unit", *HZ], *series, ["#CheckSum"], ["", "ABC123"]]
    assert reduced(write("levels.txt", as_text(lines))) == close_to(expected(L1[:1], L2[:1], None))


def test_a_specimen_may_be_called_t1(write):
    lines = down(["f", "id", "L1", "L2", "T"], [["T1"] * 16, L1[0], L2[0], T])
    (row,) = optiwall.rate(write("levels.csv", as_text(lines)), quantity="DnT").to_dict()
    assert row["id"] == "T1"


SECOND = [[level - 7 for level in position] for position in L2]
TWO_WALLS = {
    "in headings": down(
        ["f", "Wall A L1", "Wall A L2", "Wall B L1", "Wall B L2", "T"],
        [L1[0], L2[0], L1[1], SECOND[0], T],
    ),
    "in a column": [
        ["Bauteil", "Größe", *HZ],
        *(["Wall A", "L1", *L1[0]], ["", "L2", *L2[0]], ["", "T", *T]),
        *(["Wall B", "L1", *L1[1]], ["", "L2", *SECOND[0]], ["", "T", *T]),
    ],
    "long, named once": [
        ["Muestra", "Frecuencia", "L1", "L2", "TR"],
        *(["Wall A" * (i == 0), f, L1[0][i], L2[0][i], T[i]] for i, f in enumerate(HZ)),
        *(["Wall B" * (i == 0), f, L1[1][i], SECOND[0][i], T[i]] for i, f in enumerate(HZ)),
    ],
    "in blocks": [
        ["Wall A"],
        *down(["f", "L1", "L2", "T"], [L1[0], L2[0], T]),
        ["Wall B"],
        *down(["f", "L1", "L2", "T"], [L1[1], SECOND[0], T]),
    ],
}


@pytest.mark.parametrize("layout", TWO_WALLS)
def test_specimens_are_not_averaged_together(write, layout):
    path = write("levels.csv", as_text(TWO_WALLS[layout]))
    both = expected(L1[:1], L2[:1], None), expected(L1[1:], SECOND[:1], None)
    assert reduced(path) == close_to(*both)
    found = optiwall.rate(path, volume_m3=VOLUME, area_m2=AREA).to_dict()
    assert [row["id"] for row in found] == ["Wall A", "Wall B"]


UNKNOWN = ["Kanal 1a", "Kanal 1b", "Kanal 2a", "Kanal 2b", "X", "Y"]


@pytest.mark.parametrize("layout", [columns, rows, one_wide_row])
def test_options_name_what_no_list_of_words_knows(cli, write, layout):
    w = Words("symbols")
    w.f, w.named = "Taajuus", [(n, v) for n, (_, v) in zip(UNKNOWN, w.named, strict=True)]
    arguments = [
        "rate",
        write("levels.csv", as_text(layout(w))),
        "--volume",
        VOLUME,
        "--area",
        AREA,
    ]
    assert "--receiving" in cli(*arguments).error
    arguments += ["--source", "kanal 1a,Kanal 1b", "--background", "X", "--reverberation", "Y"]
    (row,) = cli(*arguments, "--receiving", "Kanal 2a", "--receiving", "Kanal 2b", "--json").json
    assert [row["R"][str(band)] for band in HZ] == pytest.approx(expected(), abs=0.0051)
    assert "Did you mean" in cli(*arguments, "--receiving", "Kanl 2a").error
    assert "both name" in cli(*arguments, "--receiving", "X").error


def test_three_unknown_series_are_told_apart_by_their_values(write):
    path = write("levels.csv", as_text(down(["Pasmo", "Y", "X", "Z"], [T, L2[0], L1[0]])))
    result = optiwall.rate(path, volume_m3=VOLUME, area_m2=AREA)
    assert result.R[:, 3:19].tolist() == close_to(expected(L1[:1], L2[:1], None))
    inferred = [note.field for note in result.notes if note.code == "read-as" and note.field]
    assert sorted(inferred) == ["receiving", "reverberation", "source"]


@pytest.mark.parametrize(
    "extra", ["T30", "T1", "EDT", "B1", "Source room T", "L1 mean", "L2 LAeq", "Humidity", "R"]
)
def test_a_series_that_is_not_used_is_named(write, extra):
    lines = down(["f", "L1", "L2", "B2", "T20", extra], [L1[0], L2[0], B2, T, [3.3] * 16])
    lines[0][4] = "T2" if extra == "T1" else "T20"
    result = optiwall.rate(write("levels.csv", as_text(lines)), volume_m3=VOLUME, area_m2=AREA)
    assert result.R[:, 3:19].tolist() == close_to(expected(L1[:1], L2[:1]))
    assert any(note.startswith(f"Not used: '{extra}'") for note in result.notes)


@pytest.mark.parametrize("title", ["ISO 16283-1", "Bau-Schalldämm-Maß R'", "Medición in situ"])
def test_a_title_can_say_that_it_is_a_field_test(write, title):
    path = write("levels.csv", as_text([[title], *columns(Words("symbols"))]))
    assert reduced(path) == close_to(expected(clear=10))
    assert optiwall.rate(path, volume_m3=VOLUME, area_m2=AREA).quantity.tolist() == ["R'"]
    assert optiwall.rate(path).quantity.tolist() == ["DnT"]
    assert reduced(path, quantity="R") == close_to(expected())


@pytest.mark.parametrize(
    ("header", "values", "words"),
    [
        ("L1 L2", [L1[0], L2[0]], "Add T, or name it with reverberation="),
        ("L1 T", [L1[0], T], "Add L2"),
        ("Receiving T", [L2[0], T], "Add L1"),
        ("L1 L2 T", [L2[0], L1[0], T], "louder than the source room"),
        ("L1 L2 T", [L1[0], L2[0], [1000 * t for t in T]], "not a possible reverberation time"),
        ("L1_dB(A) L2 T", [L1[0], L2[0], T], "frequency-weighted"),
        ("L1 L2 T", [L1[0], [*L2[0][1:], "over"], T], "'over' is not a number"),
        ("L1 L2 T", [L1[0], [*L2[0][1:], -999], T], "-999 dB is not possible"),
    ],
)
def test_levels_that_cannot_be_reduced_are_refused(write, header, values, words):
    with pytest.raises(optiwall.InputError, match=words):
        reduced(write("levels.csv", as_text(down(["f", *header.split()], values))))
