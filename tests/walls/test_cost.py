"""Cost, against sums worked by hand."""

import pytest
from examples import STEEL

import optiwall


def test_cost_is_the_sum_worked_by_hand():
    wall = STEEL | {
        "framing": "steel-double",
        "channels": 1,
        "channel_spacing_mm": 400,
        "height_m": 3,
    }
    boards, joints = 3 * (3.4 + 5.0), 2 * (0.8 + 4.0)
    studs, tracks = 2 / 0.6 * (2.2 + 2.6), 4 / 3 * (2.0 + 2.5)
    channels, fill = 1 / 0.4 * (1.4 + 1.6), 2.8 + 2.0
    (found,) = optiwall.predict(wall).to_dict(details=True)
    assert found["cost"] == pytest.approx(boards + joints + studs + tracks + channels + fill)
    assert sum(line["material"] + line["labour"] for line in found["bill"]) == pytest.approx(
        found["cost"]
    )
    assert all(line["illustrative"] for line in found["bill"])
