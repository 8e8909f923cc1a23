import pytest
from examples import STEEL, flags

import optiwall


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"gap_mm": -5}, ["gap_mm", "negative"]),
        ({"fill_mm": 120}, ["fill_mm", "deeper than the 75 mm cavity", "thinner"]),
        ({"leaf_a": "12.5 gypsm"}, ["leaf_a", "'gypsm'", "Did you mean 'gypsum'"]),
        ({"stud_spacing_mm": 0.6}, ["stud_spacing_mm", "metres", "600"]),
        ({"stud_spacing_mm": 16}, ["16 in"]),
        ({"framing": "steal"}, ["Did you mean 'steel'"]),
        ({"fill": "none"}, ["the fill is none"]),
        ({"channels": 1, "gap_mm": 75}, ["88 mm"]),
        ({"channels": 3}, ["0, 1 or 2"]),
        ({"width_m": 4000}, ["millimetres"]),
        ({"leaf_a": "500x12.5 gypsum"}, ["12 layers"]),
        ({"leaf_a": "0.0125 gypsum"}, ["millimetres"]),
        ({"leaf_a": '2-5/8" gypsum'}, ["one thick layer or several"]),
        ({"leaf_b": "-"}, ["leaf_b", "cavity"]),
    ],
)
def test_an_impossible_wall_gets_one_message(cli, change, words):
    message = cli("predict", *flags(STEEL | change)).error
    assert all(word in message for word in words), message
    assert "problems" not in message


def test_gap_and_stud_depth_give_each_other():
    by_stud = STEEL | {"channels": 1}
    by_gap = by_stud | {"stud_depth_mm": None, "gap_mm": 88}
    first, second = optiwall.predict([by_stud, by_gap]).to_dict()
    assert first | {"id": 0} == second | {"id": 0}
    assert first["thickness_mm"] == 25 + 88 + 12.5
    assert any("400 mm is assumed" in text for text in first["warnings"])
