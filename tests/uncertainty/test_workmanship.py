import pytest
from examples import STEEL, WOOD
from scipy.stats import triang

import optiwall

pytestmark = pytest.mark.usefixtures("one_method")

EXACT = dict.fromkeys(("mass", "gap_mm", "fill_mm", "stud_spacing_mm"), 0)
LINED = {"leaf_a": "100 aac", "lining_a": "12.5 gypsum", "lining_a_fixing": "battens"}


def unrounded(wall):
    return optiwall.rate(optiwall.predict(wall).R, continuous=True).Rw[0]


def test_workmanship_matches_the_closed_form_for_liu():
    tolerances = {"mass": 0, "gap_mm": 0, "fill_mm": 0, "stud_spacing_mm": 100}
    nominal = optiwall.predict(WOOD, method="liu").Rw[0]
    built = optiwall.sensitivity(
        WOOD, method="liu", target=nominal - 0.2, tolerances=tolerances, samples=64
    ).workmanship
    spread = triang(0.5, nominal - 0.5, 1)  # ±100 mm at 5 dB a metre
    assert built.chance == pytest.approx(spread.sf(nominal - 0.2), abs=0.02)
    assert list(built.percentiles.values()) == pytest.approx(
        spread.ppf([0.05, 0.5, 0.95]), abs=0.02
    )


@pytest.mark.parametrize(
    "wall",
    [
        STEEL,
        STEEL | {"framing": "steel-double", "gap_mm": 250, "leaf_middle": "12.5 gypsum"},
        WOOD | {"gap_mm": 120, "channels": 1},
        LINED | {"lining_a_fixing": "bonded", "lining_a_fill_mm": 40},
        {"leaf_a": "100 clt", "leaf_b": "100 clt", "gap_mm": 5},
    ],
)
def test_with_no_tolerance_every_build_is_the_wall(wall):
    result = optiwall.sensitivity(wall, tolerances=EXACT, samples=16)
    assert result.workmanship.ratings == pytest.approx(unrounded(wall))
    is_never_safe = "never called safe" in " ".join(result.warnings) or wall.get("gap_mm") == 5
    assert result.workmanship.chance == (None if is_never_safe else 1)


def test_a_linings_gap_has_the_gaps_tolerance():
    result = optiwall.sensitivity(LINED, tolerances=EXACT | {"gap_mm": 10}, samples=16)
    gaps = triang(0.5, 15, 20).ppf([0.05, 0.5, 0.95])
    expected = [unrounded(LINED | {"lining_a_gap_mm": gap}) for gap in gaps]
    assert list(result.workmanship.percentiles.values()) == pytest.approx(expected, abs=0.05)


def test_at_the_margin_the_chance_is_the_confidence():
    predicted = optiwall.predict(STEEL, confidence=0.8).to_frame().iloc[0]
    target = predicted.Rw - predicted.margin_db
    built = optiwall.sensitivity(STEEL, target=target, tolerances=EXACT, samples=16).workmanship
    assert (built.chance, built.chance_with_model_error) == pytest.approx((1, 0.8), abs=0.02)
