"""From levels in two rooms to a rating."""

import math

import numpy as np
import pandas as pd
import pytest
from examples import CASES

import optiwall
from optiwall.acoustics.bands import BANDS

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
    expected = [d + 10 * math.log10(10 / (0.16 * 60 / t)) for d, t in ((45, 2), (48, 1), (50, 0.5))]
    assert levels == pytest.approx(expected)


def test_raw_levels_of_several_specimens_take_the_room_from_columns(write):
    text = "id,Hz,L1,L2,T,volume_m3,area_m2\na,500,95,50,1,50,8\nb,500,95,40,1,50,80\n"
    assert optiwall.rate(write("raw.csv", text)).R[:, 10] == pytest.approx([45, 65])


def test_raw_levels_without_the_room_are_refused(cli, write):
    assert "--volume-m3" in cli("rate", write("raw.csv", RAW["down"])).error


# Made up and worked out by hand: two source positions of five microphones, in every band.
SOURCE = {"1": [94, 96, 95, 93, 97], "2": [96, 95, 97, 94, 98]}
RECEIVING = {"1": [44, 46, 45, 43, 47], "2": [49, 50, 51, 48, 52]}
READINGS = [
    (speaker, mic, *pair)
    for speaker in "12"
    for mic, pair in enumerate(zip(SOURCE[speaker], RECEIVING[speaker], strict=True), 1)
]


def flat(**series):
    return pd.DataFrame({"Frequency": BANDS, **series})


def in_headings(source, receiving):
    levels = {source.format(s, m): l1 for s, m, l1, _ in READINGS}
    return flat(**levels, **{receiving.format(s, m): l2 for s, m, _, l2 in READINGS}, B2=38, T=1.0)


def in_columns(speaker, mic):
    rows = [(*reading, 38, 1.0, band) for reading in READINGS for band in BANDS]
    return pd.DataFrame(rows, columns=[speaker, mic, "L1", "L2", "B", "T", "Frequency"])


@pytest.mark.parametrize(
    "levels",
    [
        in_headings("L1 S{} M{}", "L2 S{} M{}"),
        in_headings("Source room, source position {}, mic {}", "Receiving, source {}, mic {}"),
        in_headings("Senderaum LS{} MP{}", "Empfangsraum Lautsprecher {} MP{}"),
        in_headings("声源室 声源位置{} 测点{}", "接收室 声源位置{} 测点{}"),
        in_columns("Source", "Mic"),
        in_columns("Position de la source", "Point"),
        in_columns("Højttaler", "Mikrofon"),
    ],
)
def test_source_positions_are_averaged_by_transmission(levels):
    (row,) = optiwall.rate(levels, volume_m3=50, area_m2=10).to_dict()
    found = [row[quantity]["500"] for quantity in ("R", "R'", "Dn", "DnT")]
    assert found == [48.97, 48.76, 48.76, 50.81]


@pytest.mark.parametrize(
    ("margin", "laboratory", "field"),
    [(15, 0, 0), (14.9, 0.143, 0), (10, 0.458, 0), (9.9, 0.469, 0.469), (6.1, 1.223, 1.223),
     (6, 1.3, 1.3), (-2, 1.3, 1.3)],
)  # fmt: skip
def test_the_background_correction_at_its_thresholds(margin, laboratory, field):
    """−10 lg(1 − 10^(−margin/10)). 50.3 − 44.3 is not quite 6 in floating point."""
    levels = flat(L1=100.3, L2=50.3, B2=round(50.3 - margin, 1), T=0.8)
    for quantity, correction in (("R", laboratory), ("R'", field)):
        result = optiwall.rate(levels, volume_m3=50, area_m2=10, quantity=quantity)
        assert result.R[0] == pytest.approx(50 + correction, abs=5e-4)
        assert bool(result.to_dict()[0]["limit_bands"]) == (margin <= 6)


def test_a_small_room_takes_its_loudest_corner_into_the_low_bands():
    corners = {"L2 corner 1": 56, "L2 corner 2": 60, "L1 corner": 100}
    room = {"area_m2": 4, "quantity": "DnT"}
    (row,) = optiwall.rate(flat(L1=100, L2=50, T=0.5, **corners), volume_m3=24, **room).to_dict()
    assert (row["DnT"]["80"], row["DnT"]["100"]) == (round(50 - 10 * math.log10(4), 2), 50)
    large = optiwall.rate(flat(L1=100, L2=50, T=0.5, **corners), volume_m3=25, **room)
    assert large.to_dict()[0]["DnT"]["80"] == 50
    assert any("only for a room under 25" in note for note in large.notes)
    assert "corners" in optiwall.rate(flat(L1=100, L2=50, T=0.5), volume_m3=24, **room).notes[-1]


def test_a_level_difference_or_an_absorption_area_serves_as_well():
    assert optiwall.rate(flat(D=40, T=1.6), volume_m3=50, area_m2=50).R[0] == pytest.approx(50)
    levels = flat(**{"L1": 90, "L2": 50, "A (m²)": 5})
    assert optiwall.rate(levels, area_m2=50).R[0] == pytest.approx(50)


def test_impact_levels_are_reduced_and_then_rated():
    """A = 100 m² adds 10 dB, and T = 0.5 s nothing. A flat spectrum rates 6 dB above itself."""
    tapping = {"Li pos 1": 60, "Li pos 2": 60, "T": 0.5}
    (row,) = optiwall.rate(flat(**tapping), volume_m3=312.5).to_dict()
    assert (row["quantity"], row["Rw"], row["Ln"]["500"], row["Ln,w"]) == ("Ln", None, 70, 76)
    assert row["L'nT,w"] == 66
    (row,) = optiwall.rate(flat(L2=60, B2=58, T=5), quantity="L'nT").to_dict()
    assert (row["L'nT"]["500"], "upper bound" in row["warnings"][0]) == (48.7, True)
    both = optiwall.rate(flat(L1=100, L2=50, **tapping), volume_m3=312.5, area_m2=100)
    assert (both.quantity.tolist(), both.Rw[0]) == (["R", "Ln"], 50)


def test_the_order_of_the_series_and_a_common_gain_change_nothing():
    random = np.random.default_rng(1)
    levels = in_headings("L1 S{} M{}", "L2 S{} M{}").astype(float)
    levels.iloc[:, 1:-1] += random.normal(0, 2, (21, 21))
    shuffled = levels[random.permutation(levels.columns)].sample(frac=1, random_state=1)
    louder = levels.copy()
    louder.iloc[:, 1:-1] += 7
    first, *others = (
        optiwall.rate(f, volume_m3=50, area_m2=10).R for f in (levels, shuffled, louder)
    )
    assert all(other == pytest.approx(first) for other in others)


@pytest.mark.parametrize(
    ("quantity", "figures"),
    [
        ("R", {"Rw": 1.2, "Rw+C": 1.3, "Rw+Ctr": 1.5}),
        ("R'", {"R'w": 0.9, "R'w+C": 0.9, "R'w+Ctr": 1.1}),
        ("DnT", {"DnT,w": 0.9, "DnT,w+C": 0.9, "DnT,w+Ctr": 1.1}),
        ("Ln", {"Ln,w": 1.5, "Ln,w+CI": 1.5}),
    ],
)
def test_each_rating_has_the_uncertainty_of_iso_12999(quantity, figures):
    assert optiwall.rate([50] * 21, quantity=quantity).to_dict()[0]["uncertainty_db"] == figures


CORNERS = CASES / "42-corner-levels" / "corners.csv"


@pytest.mark.parametrize("speaker_first", [False, True])
def test_the_loudest_corners_of_the_source_positions_are_averaged_by_energy(speaker_first):
    levels = pd.read_csv(CORNERS)
    if speaker_first:
        levels = levels.rename(
            columns=lambda name: f"{name[-2:]} {name[:-3]}" if " S" in name else name
        )
    (row,) = optiwall.rate(levels, volume_m3=20, area_m2=8, quantity="DnT").to_dict()
    corner = (10**8.3 + 10**7.5) / 2
    assert row["DnT"]["50"] == round(95 - 10 * math.log10((corner + 2 * 10**7.3) / 3), 2) == 17.85


@pytest.mark.parametrize(("volume", "level"), [(24.4, 17.85), (24.7, 22)])
def test_a_rooms_volume_is_rounded_before_it_counts_as_small(volume, level):
    assert (
        optiwall.rate(CORNERS, volume_m3=volume, quantity="DnT").to_dict()[0]["DnT"]["50"] == level
    )


@pytest.mark.parametrize(
    ("source", "receiving", "gain"), [(60, 20, -1), (20, 60, 1), (20, 20, 0), (60, 60, 0)]
)
def test_each_rooms_own_volume_decides_whether_its_corners_count(source, receiving, gain, write):
    rows = "".join(f"{band},100,50,0.5,110,60\n" for band in BANDS)
    text = f"Source room volume: {source} m3\nHz,L1,L2,T,L1 corner,L2 corner\n{rows}"
    (row,) = optiwall.rate(write("l.csv", text), volume_m3=receiving, quantity="DnT").to_dict()
    assert row["DnT"]["50"] == round(50 + gain * 10 * math.log10((10 + 2) / 3), 2)
