"""How far prices must move, and cost against carbon, against sums over every wall's bill."""

from collections import Counter

import pytest
from brute_force import buildable_walls, judged

import optiwall
from optiwall.search.rivals import carbon_trade
from optiwall.search.sweep import Sweeper

LEAVES = ["12.5 gypsum", "2x12.5 gypsum", "15 gypsum-x", "12.5 gypsum-dense"]
CHOICES = {
    "framing": ["wood", "steel", "steel-double"],
    "stud_depth_mm": [75, 89],
    "stud_spacing_mm": [600],
    "channels": [0, 1],
    "channel_spacing_mm": [600],
    "leaf_a": LEAVES,
    "leaf_b": LEAVES,
    "fill": ["none", "glass-wool", "mineral-wool"],
    "fill_mm": [60],
}
WALLS = buildable_walls(CHOICES)


def safe_walls(study):
    _, walls = judged(WALLS, study)
    return walls[walls["safe"]]


def spending(bill):
    spent = Counter()
    for line in bill:
        spent[line["product"]] += line["material"] + line["labour"]
    return spent


@pytest.mark.parametrize("target", [33, 40, 44, 48])
def test_the_least_move_in_prices_that_lets_another_wall_win(target):
    study = {"target": {"Rw": target}, "wall": CHOICES}
    result = optiwall.optimise(study)
    own = spending(optiwall.predict(result.safe.wall).to_dict(details=True)[0]["bill"])
    moves = []
    for row in optiwall.predict(WALLS.loc[safe_walls(study).index]).to_dict(details=True):
        spent = spending(row["bill"])
        apart = sum(abs(spent[name] - own[name]) for name in spent.keys() | own.keys())
        moves += [(row["cost"] - result.safe.cost) / apart] if apart > 1e-6 else []
    assert result.price_move.share == pytest.approx(min(moves), abs=1e-5)
    assert optiwall.predict(result.price_move.wall).cost[0] == result.price_move.cost


def test_a_wall_with_no_rival_says_so(cli):
    wall = WALLS.iloc[0].drop("like_sides").dropna().to_dict()
    move = optiwall.optimise(target=20, wall={k: v for k, v in wall.items() if v}).price_move
    assert (move.share, move.wall) == (0.32, None)


def test_each_wall_of_the_carbon_front_has_less_than_every_cheaper_safe_one():
    study = {"target": {"Rw": 38}, "wall": CHOICES}
    result, expected = optiwall.optimise(study), []
    for cost, carbon in sorted(safe_walls(study)[["cost", "exact_carbon"]].to_numpy().tolist()):
        if not expected or carbon < expected[-1]:
            expected += [cost, carbon]
    trade = carbon_trade(Sweeper(result.search, result.outcome.space), [], 1000)
    assert len(expected) > 2
    assert trade.front[:, :2].ravel().tolist() == pytest.approx(expected)
