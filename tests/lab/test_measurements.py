"""From levels in two rooms to a rating."""

import math

import pytest

import optiwall

RAW = {
    "down": "Frequency,L1,L2,T\n500,95,50,2.0\n630,96,48,1.0\n800,90,40,0.5\n",
    "rows": "id,500,630,800\nL1,95,96,90\nL2,50,48,40\nT,2.0,1.0,0.5\n",
    "wide": "L1_500,L1_630,L1_800,L2_500,L2_630,L2_800,T500,T630,T800\n"
    "95,96,90,50,48,40,2.0,1.0,0.5\n",
    "milliseconds": (
        "f (Hz);L1 (dB);L2 (dB);T60 (ms)\n500;95;50;2000\n630;96;48;1000\n800;90;40;500\n"
    ),
}


@pytest.mark.parametrize("layout", RAW)
def test_raw_levels_give_r_by_sabine(layout, write):
    levels = optiwall.rate(write("raw.csv", RAW[layout]), volume_m3=60, area_m2=10).R[0, 10:13]
    expected = [
        d + 10 * math.log10(10 / (0.161 * 60 / t)) for d, t in ((45, 2), (48, 1), (50, 0.5))
    ]
    assert levels == pytest.approx(expected)


def test_raw_levels_of_several_specimens_take_the_room_from_columns(write):
    text = "id,Hz,L1,L2,T,volume_m3,area_m2\na,500,95,50,1,50,8.05\nb,500,95,40,1,50,80.5\n"
    assert optiwall.rate(write("raw.csv", text)).R[:, 10] == pytest.approx([45, 65])


def test_raw_levels_without_the_room_are_refused(cli, write):
    assert "--volume-m3" in cli("rate", write("raw.csv", RAW["down"])).error
