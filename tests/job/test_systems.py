"""A user's tested systems. The rows here are invented."""

import pytest

import optiwall

SYSTEMS = """id,framing,stud_depth_mm,stud_spacing_mm,leaf_a,leaf_b,fill,fill_mm,Rw,\
Fire rating,Max height (mm),Price (€/m²),source
S1,steel,75,600,12.5 gypsum,12.5 gypsum,glass-wool,50,43,EI30,3600,50,Report 1
S2,steel,75,600,2x12.5 gypsum,2x12.5 gypsum,glass-wool,50,50,EI60,4600,70,Report 2
S3,steel,100,600,2x12.5 gypsum-x,2x12.5 gypsum-x,glass-wool,80,56,REI 120,6000,90,Report 3
S4,steel,50,600,12.5 gypsum,12.5 gypsum,none,0,52,,3000,95,Report 4
"""
STEEL = {"framing": "steel"}


@pytest.fixture
def systems(write):
    return write("systems.csv", SYSTEMS)


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        ({"target": 43}, "S1"),
        ({"target": 50}, "S2"),  # a listed rating takes no margin
        ({"target": 51}, "S3"),
        ({"target": 40, "fire": 60}, "S2"),
        ({"target": 40, "wall": STEEL | {"height_m": 5}}, "S3"),
        ({"target": 51, "max_thickness_mm": 100}, "S4"),
        ({"target": 51, "max_thickness_mm": 100, "fire": 30}, None),
        ({"target": 57}, None),
        ({"target": {"STC": 40}}, None),
    ],
)
def test_the_cheapest_listed_system_that_meets_it_all(systems, asked, expected):
    result = optiwall.optimise(**{"wall": STEEL} | asked, systems=systems)
    assert (result.system and result.system.id) == expected


def test_the_saving_the_nearest_system_and_a_doubtful_rating(cli, systems):
    asked = "optimise", "--target", 40, "--framing", "steel", "--systems", systems
    found = cli(*asked, "--json").json
    assert (found["system"]["Rw"], found["system"]["source"]) == (43, "Report 1")
    assert found["system"]["saving"] == pytest.approx(50 - found["safe"]["cost"])
    assert found["nearest_system"] == "S1"
    assert "far above the prediction for 'S4' (52 against" in cli(*asked).text


def test_in_rooms_the_margin_of_flanking_still_applies(systems):
    def met(target):
        asked = {"target": {"R'w": target}, "rooms": "concrete-frame", "max_thickness_mm": 125}
        return optiwall.optimise(**asked, fire=60, wall=STEEL, systems=systems).system

    reached = met(30).achieved["R'w"]
    assert 45 < reached < 50
    assert met(reached - 2.7) and not met(reached - 2.4)  # 1.28 × 2 dB


def test_a_schedule_names_a_system_for_each_row(systems):
    rows = [{"area_m2": 10, "Rw": rw, "height_m": high} for rw, high in ((40, 3), (40, 4), (58, 3))]
    job = optiwall.schedule(rows, systems=systems)
    assert [row.system and row.system.id for row in job.rows] == ["S1", "S2", None]


def test_prices_in_another_currency_give_no_saving(write):
    in_pounds = write("s.csv", SYSTEMS.replace("€/m²", "£/sq ft"))
    system = optiwall.optimise(target=40, wall=STEEL, systems=in_pounds).system
    assert (system.currency, system.saving) == ("£", None)
    assert system.cost == pytest.approx(50 / 0.3048**2)
