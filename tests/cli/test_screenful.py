"""For a usual input, a command's answer and its warnings fit the screen."""

import shlex

import pytest
from examples import STUDIES

BRICK = "--leaf-a '13 plaster + 115 brick + 13 plaster'"
USUAL = [
    "optimise --target 52",
    "optimise --target STC=55 --height-m 4",
    "optimise --target 80 --framing wood --max-thickness-mm 120",
    "optimise --code england-dwelling --rooms masonry-house",
    f"optimise --target 55 --existing {BRICK} --tested 46",
    "optimise @office_with_door.toml",
    "predict @walls.csv",
    f"predict {BRICK} --rooms concrete-frame",
    "compare @walls.csv --id office",
    "sensitivity @spacing_and_gap_steel.toml",
    "flanking @two_flats.toml",
    "rate @synthetic_raw_levels.csv --volume 60 --area 10",
    "plan --factor a=1,2,3 --factor b=1,2,3",
    "anova @liu_l9_reconstructed.csv",
    "refit @synthetic_lab_walls.csv",
    "validate @synthetic_lab_walls.csv --method liu",
    "methods",
    "codes",
    "catalogue --catalogue @example_prices.csv",
    "catalogue --market north-america",
]


@pytest.mark.parametrize("command", USUAL)
def test_the_default_output_fits_40_lines(cli, command):
    ran = cli(*(STUDIES / word[1:] if word[0] == "@" else word for word in shlex.split(command)))
    assert ran.status in (0, 1), ran.err
    assert 3 < len(ran.out.splitlines()) <= 40, ran.out


def test_details_gives_the_rest(cli):
    arguments = ["optimise", "--target", 45, "--framing", "steel"]
    short, long = cli(*arguments).text, cli(*arguments, "--details").text
    for title in (
        "To order for the recommended wall",
        "Bill of materials",
        "What the next decibel costs",
    ):
        assert (title in short, title in long) == (False, True)
    assert ("Add --details" in short, "Add --details" in long) == (True, False)
