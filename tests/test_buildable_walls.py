"""Searches with inches, builders' words and merchants' prices give what the plain spellings do."""

from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
INCHES = CASES / "10-inch-sizes"
TIMBER = ["--framing", "wood", "--stud-spacing-mm", 600, "--leaf-a", "12.5 gypsum", "--channels", 0]
TYPED_FOR_A_SQUARE_METRE = """name,size_mm,price,labour,currency
gypsum,12.7,5.166677,9.687519,$
gypsum-x,15.9,6.673624,10.225715,$
glass-wool,89,7.642376,3.767369,$
"""


def best(cli, *arguments):
    found = cli("optimise", *arguments, "--json").json["best"]
    return found["wall"], pytest.approx(found["cost"], abs=0.001)


def test_a_study_in_inches(cli):
    wall, cost = best(cli, INCHES / "inches.toml")
    assert wall == best(cli, INCHES / "metric.toml")[0]
    assert cost == 2 * (6.3 + 5.4) + 2 * 4.8 + (2.5 + 2.6) / 0.6096 + 0.8 * (2.3 + 2.5) + 6


@pytest.mark.parametrize("name", ["inch_prices.csv", "mm_prices.csv"])
def test_prices_given_in_inches_are_used(cli, name):
    sizes = ["--stud-depth-mm", "3.5 in", "--fill", "glass-wool", "--fill-mm", 89]
    _, cost = best(cli, "--target", "STC=30", *TIMBER, *sizes, "--catalogue", INCHES / name)
    assert cost == 2 * (3.4 + 5) + 2 * 4.8 + (6 + 3) / 0.6 + 0.8 * (2.7 + 2.5) + (9 + 2)


def test_prices_per_square_foot_choose_the_same_wall(cli, write):
    search = ["--target", "STC=48", "--framing", "steel", "--catalogue"]
    found = cli("optimise", *search, CASES / "01-price-units" / "per_sq_ft.csv", "--json").json
    wall, cost = best(cli, *search, write("typed.csv", TYPED_FOR_A_SQUARE_METRE))
    assert (found["best"]["wall"], found["best"]["cost"]) == (wall, cost)
    assert any("'sq ft' taken as 0.0929 m²" in note for note in found["notes"])


def test_options_take_builders_words_and_units(cli):
    words = ["--stud-depth-mm", "2x4", "--stud-spacing-mm", '16" o.c.', "--fill", "R-13"]
    plain = ["--framing", "wood", "--stud-depth-mm", 89, "--stud-spacing-mm", 406.4]
    plain += ["--fill", "glass-wool", "--fill-mm", 89]
    search = ["--target", "STC=42", "--max-thickness-mm"]
    wall, _ = best(cli, *search, "6 in", *words)
    assert wall == best(cli, *search, 152.4, *plain)[0]
    assert (wall["framing"], wall["fill_mm"]) == ("wood", 89)
