"""Nothing that a release let programs use is ever lost. Adding to it is free."""

import json
from dataclasses import make_dataclass
from pathlib import Path

import pytest
from public_surface import PARTS, names_within

RELEASES = sorted((Path(__file__).parent / "stored").glob("surface-*.json"))


@pytest.mark.parametrize("part", PARTS)
def test_every_released_name_is_still_there(part):
    released = {name for path in RELEASES for name in json.loads(path.read_text("utf-8"))[part]}
    assert len(released) > 100
    lost = sorted(released - set(PARTS[part]()))
    assert not lost, "\n".join(lost)


def test_a_loss_deep_in_a_result_would_show():
    result = make_dataclass("Result", ["walls"])
    result.__module__ = "optiwall.example"
    before = set(names_within(result([{"bill": {"price": 1, "unit": "m"}}]), "f()"))
    after = set(names_within(result([{"bill": {"price": 2, "new": 0}}]), "f()"))
    assert before - after == {"f().walls[*][bill][unit]"}
