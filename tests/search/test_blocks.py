"""Walking a block by its floors."""

from dataclasses import replace

import numpy as np
import pytest

import optiwall
from optiwall.search import blocks

WALL = {
    "framing": "steel",
    "height_m": [2.5, 4],
    "leaf_a": ["12.5 gypsum", "2x12.5 gypsum", "15 gypsum-dense"],
    "fill": ["none", "glass-wool"],
    "lining_a": ["none", "12.5 gypsum"],
    "lining_a_fixing": ["battens", "free-standing"],
    "lining_a_fill": "none",
}


@pytest.fixture
def block(write):
    prices = write("p.toml", "floor_price = 3000")
    return optiwall.optimise(target=40, wall=WALL, catalogue=prices).outcome.space.blocks[-1]


def test_no_wall_costs_less_than_its_floor(block):
    floors = np.add.outer(block.core_floor, block.face_floor).ravel()
    slack = block.measure(block.walls(np.arange(block.size))) - floors
    assert -blocks.ROUNDING < slack.min() < blocks.ROUNDING < slack.max()


@pytest.mark.parametrize("seed", range(20))
def test_a_walk_visits_each_wall_within_the_bound_once_and_ties_too(block, seed, monkeypatch):
    generator = np.random.default_rng(seed)
    monkeypatch.setattr(blocks, "CORES_A_LOOK", int(generator.integers(1, 6)))
    cores, faces = (
        np.sort(generator.integers(0, 9, len(each))) for each in (block.cores, block.faces)
    )
    faces[1:] += 1  # so that some cores reach just the first face
    block = replace(block, core_floor=cores / 10, face_floor=faces / 10)
    bound = generator.integers(0, 12)
    start, stop = sorted(generator.integers(0, block.size + 1, 2))
    expected = start + np.flatnonzero(np.add.outer(cores, faces).ravel()[start:stop] <= bound)
    visited = []
    while start < stop:
        numbers, start = block.next_within(bound / 10, start, stop, int(generator.integers(1, 200)))
        visited += numbers.tolist()
    assert visited == expected.tolist()
