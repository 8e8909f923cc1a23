"""Text in a code page that the file does not name."""

import pytest

import optiwall
from optiwall.files.tables.decoding import decode

WESTERN = [
    "2\xa0×\xa012,5 gypsum",
    "2\xa0×\xa012,5\xa0–\xa0“Büro”…\xa0½\xa0€",
    "Größe;Maße\xa0à\xa020\xa0°C;créée",
    "«\xa0Émission\xa0»;Réception\xa0(m²)",
    "Mål;Særlig væg;Ø\xa0×\xa03;ÆØÅ-væg",
    "Päällyste;jäätelöä;informação",
]
OTHERS = {
    "cp1251": ["Перегородка между квартирами;Стена", "Частота;Уровень в помещении"],
    "gbk": ["频率,声源室,接收室,混响时间", "频率,隔声量", "背景噪声 (dB),墙"],
    "cp932": ["周波数,音源室,受音室,残響時間,これはテストです"],
    "cp949": ["주파수,음원실,수음실,잔향시간"],
}


@pytest.mark.parametrize(
    ("encoding", "words"),
    [("cp1252", words) for words in WESTERN]
    + [(encoding, words) for encoding, texts in OTHERS.items() for words in texts],
)
def test_the_code_page_is_guessed_from_words_and_not_from_signs(encoding, words):
    text = f"id;leaf_a\n{words}\n"
    assert decode(text.encode(encoding), "t.csv")[0] == text


def test_the_guess_looks_where_the_accents_are():
    text = "a;b\n" * 40_000 + OTHERS["cp1251"][0]
    assert decode(text.encode("cp1251"), "t.csv")[0] == text


@pytest.mark.parametrize(
    "arguments",
    [
        ["predict", "bad.csv"],  # a cell
        ["rate", "bad.csv"],  # the table as a whole
        ["compare", "good.csv", "--id", "Łódź"],  # a message that names no cell
        ["predict", "good.csv", "--catalogue", "prices.toml"],
    ],
)
def test_an_error_from_any_layer_mentions_the_guess_once(cli, write, arguments):
    write("bad.csv", "id,leaf_a\nŁódź,200 betonu ż\n", "cp1250")
    write("good.csv", "id,leaf_a\nŁódź,200 concrete\n", "cp1250")
    write("prices.toml", "# Łódź\nwalutą = 1\n", "cp1250")
    file = next(name for name in arguments[::-1] if "." in name)
    assert cli(*arguments).error.count(f"{file} is not clean UTF-8, and was read as cp1252") == 1


def test_a_guess_is_not_carried_into_the_next_run(cli, write):
    cli("predict", write("good.csv", "id,leaf_a\nBüro,200 concrete\n", "cp1252"))
    assert "cp1252" not in cli("predict", write("bad.csv", "leaf_a\n200 żużel\n")).error


def test_a_python_caller_hears_of_the_guess_too(write):
    with pytest.raises(optiwall.InputError, match=r"(?s)has no bands.*read as cp1252"):
        optiwall.rate(write("t.csv", "a,b\nBüro,1\n", "cp1252"))
