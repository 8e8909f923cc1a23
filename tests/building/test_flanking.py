"""The flanking model for a tested wall. The published examples are in tools/conformance."""

import copy
from math import log10

import numpy as np
import pytest
from examples import STUDIES
from hypothesis import given, settings
from hypothesis import strategies as st

import optiwall
from optiwall.building.elements import two_linings
from optiwall.building.junctions import JUNCTIONS
from optiwall.building.one_wall import limit_sentence, remedy_sentence
from optiwall.building.rooms import CONSTRUCTIONS
from tools.conformance.flanking import DIN_STUDS, H3

SLAB = {"name": "slab", "mass_kg_m2": 400, "Rw": 56, "junction": "cross", "length_m": 4}
STUDS = {"Rw": 60, "mass_kg_m2": 45, "area_m2": 10}
TWO_LEAVES = {"Rw": 80, "mass_kg_m2": 600, "area_m2": 10, "construction": "cavity"}


def flanking(wall, *flanks, **keys):
    return optiwall.flanking({"volume_m3": 50, "separating": wall, "flank": list(flanks)} | keys)


def by_route(result):
    return {path.path: path.R for path in result.paths}


def total(*levels):
    return -10 * log10(sum(10 ** (-level / 10) for level in levels))


def improved(rooms, names, by_db):
    rooms = copy.deepcopy(rooms)
    for flank in rooms["flank"]:
        flank["Dnfw"] += by_db * (flank["name"] in names)
    return rooms


def test_the_command_gives_the_fixed_keys(cli):
    result = cli("flanking", STUDIES / "two_flats.toml", "--json").json
    assert (result["R'w"], result["DnT,w"], len(result["paths"])) == (52.2, 53.6, 13)
    assert result["paths"][0] == {
        "flank": "separating",
        "path": "Dd",
        "R": 57,
        "share": pytest.approx(10 ** ((52.18 - 57) / 10), abs=1e-3),
    }


def test_the_report_fits_a_screen_and_draws_every_flank(cli, tmp_path):
    ran = cli("flanking", STUDIES / "two_flats.toml", "--out", "report")
    assert len(ran.out.splitlines()) <= 40
    assert "30% by the facade" in ran.text
    drawing = (tmp_path / "report/rooms.svg").read_text("utf-8")
    assert drawing.count("<title>") == 12 + 2  # the direct path is in both views
    assert all(f"{flank['name']}: " in drawing for flank in H3["flank"])


@pytest.mark.parametrize("junction", ["cross", "T", "T-flexible", "parted"])
def test_a_heavy_flank_runs_past_a_stud_wall(junction):
    least = 10 * log10(4 * (1 / 20 + 1 / 20))  # the rooms are 5 m deep
    result = flanking(STUDS, SLAB | {"junction": junction})
    assert by_route(result) == pytest.approx({"Dd": 60, "Ff": 56 + least + 10 * log10(10 / 4)})
    assert "taken as a stud wall" in " ".join(result.notes)


def test_a_flanks_own_area_sets_its_least_index():
    result = flanking(STUDS, SLAB | {"area_m2": 8})
    assert by_route(result)["Ff"] == pytest.approx(56 + 10 * log10(10 / 4))


def test_a_light_solid_wall_is_not_taken_for_studs():
    assert "Fd" in by_route(flanking({"Rw": 38, "mass_kg_m2": 90, "area_m2": 10}, SLAB))


@pytest.mark.parametrize(
    ("first", "second", "both"), [(14, 14, 21), (4, 10, 12), (-4, 0, -4), (-2, -6, -7), (9, -2, 8)]
)
def test_two_linings_on_a_path(first, second, both):
    assert two_linings(first, second) == both


def test_a_lining_counts_only_on_the_paths_that_cross_it():
    wall = {"Rw": 56, "mass_kg_m2": 400, "area_m2": 10}
    bare = by_route(flanking(wall, SLAB))
    lined = by_route(flanking(wall | {"lining_source_db": 6}, SLAB | {"lining_receiving_db": 10}))
    gains = {route: lined[route] - bare[route] for route in bare}
    assert gains == pytest.approx({"Dd": 6, "Ff": 10, "Fd": 0, "Df": 13})


def test_two_parted_leaves_get_the_figure_of_din_4109():
    light = SLAB | {"junction": "parted", "mass_kg_m2": 150, "Rw": 42}
    expected = 28 * log10(600) - 18 + 12
    assert by_route(flanking(TWO_LEAVES, SLAB | {"junction": "parted"})) == pytest.approx(
        {"Dd": expected}
    )
    assert by_route(flanking(TWO_LEAVES, light)) == pytest.approx(
        {"Dd": expected - 0.6 - 5.5 * log10(300 / 150)}
    )


def test_two_leaves_on_one_slab_flank_as_a_solid_wall_of_their_mass():
    paths = by_route(flanking(TWO_LEAVES, SLAB))
    solid = {"Rw": 37.5 * log10(600) - 42, "mass_kg_m2": 600, "area_m2": 10}
    assert paths == pytest.approx(by_route(flanking(solid, SLAB)) | {"Dd": 28 * log10(600) - 12})


@pytest.mark.parametrize(("junction", "straight"), [("clt-continuous", 3), ("clt-cut", 12)])
def test_solid_timber_has_its_own_junctions_and_mass_law(junction, straight):
    wall = {"Rw": 38, "mass_kg_m2": 60, "area_m2": 10, "construction": "clt"}
    paths = by_route(flanking(wall, {"mass_kg_m2": 60, "junction": junction, "length_m": 2.5}))
    own, coupling = 25 * log10(60) - 7, 10 * log10(4)
    corner = (own + 38) / 2 + 14 + coupling
    assert paths == pytest.approx(
        {"Dd": 38, "Ff": own + straight + coupling, "Fd": corner, "Df": corner}
    )


def test_each_path_carries_its_own_adaptation_term():
    ceiling = {"name": "ceiling", "Dnfw": 58, "length_m": 4.5}
    result = flanking(STUDS | {"C": -3, "Ctr": -11}, ceiling | {"Ctr": -4})
    assert result.ratings["R'w+Ctr"] == round(total(49, 54), 1)
    assert result.ratings["DnT,w+C"] == round(total(57, 56) + 10 * log10(1.6), 1)


def test_a_better_wall_stops_paying_a_decibel_under_the_ceiling():
    result = optiwall.flanking(DIN_STUDS)
    ceiling = total(69.46, 61.46, 54.51, 67.51)
    assert result.ceiling() == pytest.approx(ceiling, abs=0.01)
    assert total(result.stops_paying_at(), ceiling) == pytest.approx(ceiling - 1, abs=0.01)
    assert "R′w at 53.4 dB, so a better wall gains only 1 dB past Rw 60" in limit_sentence(result)


@pytest.mark.parametrize(
    ("target", "blamed"),
    [(55, ["ceiling"]), (57, ["ceiling"]), (60, ["ceiling", "inner wall"])],
)
def test_a_remedy_just_meets_the_target(target, blamed):
    rooms = DIN_STUDS | {"separating": {"Rw": 70, "area_m2": 12.5}}
    remedy = optiwall.flanking(rooms).remedy("R'w", target)
    assert list(remedy.elements) == blamed
    after = optiwall.flanking(improved(rooms, blamed, remedy.by_db))
    assert target <= total(*(path.R for path in after.paths)) < target + 0.1


def test_no_flank_is_blamed_for_a_weak_wall():
    result = optiwall.flanking(DIN_STUDS)
    assert remedy_sentence(result, "R'w", 48) == remedy_sentence(result, "R'w", 52) == ""
    assert remedy_sentence(result, "R'w", 55) == (
        "For R′w 55, the ceiling must improve by at least 2.2 dB, and the wall must improve too."
    )


def between(low, high):
    return st.floats(low, high)


heavy_flanks = st.fixed_dictionaries(
    {
        "mass_kg_m2": between(40, 800),
        "Rw": between(30, 65),
        "junction": st.sampled_from(JUNCTIONS),
        "length_m": between(1, 8),
        "lining_db": between(-8, 20),
    }
)
light_flanks = st.fixed_dictionaries({"Dnfw": between(35, 80), "length_m": between(1, 8)})
any_rooms = st.fixed_dictionaries(
    {
        "volume_m3": between(20, 200),
        "junctions": st.sampled_from(["iso", "din"]),
        "separating": st.fixed_dictionaries(
            {
                "Rw": between(30, 80),
                "mass_kg_m2": between(20, 800),
                "area_m2": between(5, 30),
                "construction": st.sampled_from(CONSTRUCTIONS),
            }
        ),
        "flank": st.lists(heavy_flanks | light_flanks, min_size=1, max_size=5),
    }
)


def unrounded(rooms):
    return total(*(path.R for path in optiwall.flanking(rooms).paths))


@settings(max_examples=60)
@given(any_rooms)
def test_shares_sum_to_one_and_flanking_only_loses(rooms):
    result, wall = optiwall.flanking(rooms), rooms["separating"]
    assert sum(path.share for path in result.paths) == pytest.approx(1)
    assert sum(element.share for element in result.elements()) == pytest.approx(1)
    apparent = unrounded(rooms)
    assert apparent <= wall["Rw"] + 1e-9
    room_term = 10 * log10(0.32 * rooms["volume_m3"] / wall["area_m2"])
    np.testing.assert_allclose(
        [result.ratings["R'w"], result.ratings["DnT,w"]],
        [apparent, apparent + room_term],
        atol=0.0501,
    )


@settings(max_examples=60)
@given(any_rooms, between(0.1, 10))
def test_a_better_flank_or_wall_never_makes_the_rooms_worse(rooms, step):
    before, (first, *rest) = unrounded(rooms) - 1e-9, rooms["flank"]
    for key in first.keys() & {"Rw", "Dnfw", "lining_db"}:
        assert unrounded(rooms | {"flank": [first | {key: first[key] + step}, *rest]}) >= before
    wall = rooms["separating"]
    assert unrounded(rooms | {"separating": wall | {"Rw": wall["Rw"] + step}}) >= before


def test_a_study_files_rooms_and_door_are_read(cli, write):
    text = (STUDIES / "two_flats.toml").read_text("utf-8")
    study = write("study.toml", f"{text}\n[target]\nRw = 50\n[[opening]]\narea_m2 = 2\nRw = 40\n")
    result = cli("flanking", study, "--json").json
    flanks = -10 * log10(10**-5.218 - 10**-5.7)
    expected = total(flanks, 57 + 10 * log10(11.5 / 9.5), 40 + 10 * log10(11.5 / 2))
    assert result["R'w"] == round(expected, 1)
    assert "flanking does not use target" in " ".join(result["notes"])


def light_flank(name, **more):
    flank = {"name": name, "Dnfw": 54, "length_m": 4.5, **more}
    wall = {"Rw": 54, "area_m2": 10}
    return optiwall.flanking({"volume_m3": 40, "separating": wall, "flank": [flank]})


@pytest.mark.parametrize(
    "name",
    [
        "ceiling",
        "Decke",
        "Unterdecke",
        "Fußboden",
        "plafond",
        "plancher",
        "techo",
        "solaio",
        "vloer",
        "gulv",
        "podłoga",
        "Потолок",
        "пол",
        "楼板",
        "吊顶",
    ],
)
def test_a_floor_or_ceiling_is_known_in_any_language(name):
    # Tested at 4.5 m and built at 4.5 m, in 10 m², its path is Dn,f,w itself.
    assert pytest.approx(54) == light_flank(name).paths[1].R


@pytest.mark.parametrize(
    "name", ["wall under the roof", "Außenwand", "façade", "cloison", "стена", "外墙", "north"]
)
def test_any_other_flank_is_taken_as_a_wall_and_the_note_says_how_to_set_it(name):
    building = light_flank(name)
    assert pytest.approx(54 + 10 * np.log10(2.5 / 4.5)) == building.paths[1].R
    assert f"{name} is taken as a wall. To set it, give a flank kind" in " ".join(building.notes)


def test_a_flanks_kind_overrules_its_name():
    building = light_flank("north wall", kind="Ceiling")
    assert pytest.approx(54) == building.paths[1].R
    assert "taken as a" not in " ".join(building.notes)
    with pytest.raises(optiwall.InputError, match="floor, ceiling, wall"):
        light_flank("x", kind="roof")
