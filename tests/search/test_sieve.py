"""The sieve changes how fast a search is, and nothing else."""

import pytest
from brute_force import assert_same_answer, buildable_walls, judged, prune_hard

import optiwall
from optiwall.search import sieve

BOARDS = [
    f"{n}x{b}"
    for n in (1, 2, 3)
    for b in ("9.5 gypsum", "12.5 gypsum", "15 gypsum-x", "15 gypsum-dense", "12.5 gypsum-damped")
]
CHOICES = {
    "framing": ["wood", "steel", "steel-double"],
    "stud_depth_mm": [50, 89, 150],
    "stud_spacing_mm": [400, 600],
    "channels": [0, 1],
    "channel_spacing_mm": [400],
    "fill": ["none", "glass-wool"],
    "fill_mm": [40, 80],
    "leaf_a": BOARDS,
    "leaf_b": BOARDS,
}


@pytest.mark.parametrize(
    "study",
    [
        {"target": {"Rw": 41}},
        {"target": {"Rw": 57.5, "Rw+Ctr": 50}},
        {"target": {"Rw": 66}},
        {"target": {"Rw": 90.5, "Rw+C": 88}},
        {"target": {"STC": 55}, "market": "europe", "fire": 60},
        {"target": {"Rw": 52}, "limits": {"thickness_mm": 140}},
    ],
    ids=str,
)
def test_the_sieved_answer_is_that_of_brute_force(study, monkeypatch):
    prune_hard(monkeypatch)
    plain = optiwall.optimise(study | {"wall": CHOICES})
    monkeypatch.setattr(sieve, "FEWEST_FACES", 1)
    monkeypatch.setattr(sieve, "WALLS_A_ROUND", 100)
    result = optiwall.optimise(study | {"wall": CHOICES})
    assert_same_answer(result, judged(buildable_walls(CHOICES), study)[1])
    assert result.to_dict() == plain.to_dict()
    assert result.outcome.leaders.predicted < plain.outcome.leaders.predicted
