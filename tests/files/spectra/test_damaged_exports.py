"""However an export is damaged, it gives ratings or one clear message, and never a fault."""

import random

import optiwall
from optiwall.reports.rate import ratings_report

WORDS = (
    "||L1|L2|B2|T|R'|DnT|Ln|Li|D|id|f|Frequency|Hz|kHz|dB|s|Source|Mic|pos 1|S1|corner|Total|0|-3"
    "|100|125|500|1e999|≥|x|V|Rw|L1 100|L2 100|leaf_a|Volume: 50|# L2|A (m²)|6.3|1"
)
CELLS = WORDS.split("|")
DOWN = [["f", "L1", "L2", "B2", "T"], *([f, 95, 50, 45, 1.2] for f in (100, 125, 160, 250, 500))]
SOUND = [
    DOWN,
    list(zip(*DOWN, strict=True)),
    [
        ["id", "Mic", *DOWN[0]],
        *([name, mic, *row] for name in "ab" for mic in "12" for row in DOWN[1:]),
    ],
    [["Source"], *(row[:2] for row in DOWN), ["Receiving"], *(row[::2] for row in DOWN)],
    [["", 125, 250, 500, 1000, 2000], ["a", 30, 40, 50, 55, 56], ["b", 20, 30, 40, 45, 46]],
]


def damaged(seed):
    chance = random.Random(seed)
    rows = [list(row) for row in chance.choice(SOUND)]
    for _ in range(chance.randint(1, 4)):
        at, edit = chance.randrange(len(rows)), chance.randrange(5)
        if edit == 0:
            rows.insert(at, chance.choices(CELLS, k=chance.randint(1, 5)))
        elif edit == 1:
            rows.insert(chance.randrange(len(rows)), list(rows[at]))
        elif edit == 2:
            rows = rows[: at + 1]
        else:
            row = rows[at * (edit == 3)]
            row[chance.randrange(len(row))] = chance.choice(CELLS)
    options = [{}, {"volume_m3": 20, "area_m2": 10}, {"quantity": "DnT"}, {"quantity": "Ln"}]
    return "\n".join(";".join(map(str, row)) for row in rows), chance.choice(options)


def test_a_damaged_export_gives_ratings_or_a_clear_message(write):
    rated = 0
    for seed in range(300):
        text, options = damaged(seed)
        try:
            result = optiwall.rate(write("any.csv", text), **options)
        except optiwall.InputError as error:
            assert str(error).endswith((".", "?")), text
        else:
            rated += len(result.to_dict()) > 0 and bool(ratings_report(result).answer)
    assert rated > 30
