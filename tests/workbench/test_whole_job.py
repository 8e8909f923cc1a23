"""Countries, doors, flanks, schedules, how an upload was read, and the printed summary."""

import re
import tomllib

import pytest
from examples import STUDIES
from workbench.client import CANARY, WALL

import optiwall
from tools.browser import settled

SCHEDULE = (STUDIES / "office_schedule.csv").read_text("utf-8")
PRICES = "Ref X,Product,Netto,Unit\nA,Plasterboard 12.5mm,3,m2\nB,Zorbex Ultra 15mm,1,m2\n"


def test_north_america_is_in_its_own_units(client):
    words = client.words("/design/search", {"target": 50, "market": "north-america"})
    safe = optiwall.optimise(target={"STC": 50}).safe
    assert f"{safe.cost * 0.3048**2:.2f} USD/sq ft" in words and "euro as a dollar" not in words
    assert f"<b>{safe.thickness_mm / 25.4:.2f}</b> <small>in</small>" in words
    drawn = " ".join(re.findall(r"<text[^>]*>([^<]*)", words))
    assert "Predicted STC" in drawn and " in " in drawn and " mm" not in drawn


def test_a_door_an_area_fixed_studs_and_a_waste_of_10(client):
    fields = {"target": 38, "door_db": 35, "area_m2": 140, "stud_depth_mm": 75, "waste": 10}
    study = tomllib.loads(client.download("/design/search/study.toml", fields))
    result = optiwall.optimise(study)
    assert study["opening"] == [{"name": "door", "area_m2": 1.9, "Rw": 35}]
    assert (result.safe.wall["stud_depth_mm"], result.waste) == (75, 0.1)
    assert f"<b>{140 * result.safe.cost:,.0f}</b>" in client.words("/design/search", fields)
    assert client.download("/design/search/command.txt", fields) == "optiwall optimise study.toml\n"


def test_a_code_asks_for_the_building_whose_flanks_can_be_edited(client):
    (asked,) = client.view("/design/search", {"code": "germany-dwelling"})["problems"]
    assert (asked["field"], asked["asks"]) == ("rooms", "yes")
    fields = WALL | {"rooms": "concrete-frame", "flank_concrete_frame_2_Dnfw": 40}
    rooms = tomllib.loads(client.download("/wall/prediction/rooms.toml", fields))
    assert [flank.get("Dnfw") for flank in rooms["flank"]] == [None, None, 40, 61]
    rating = optiwall.predict(WALL, rooms=rooms).building().ratings["R'w"]
    assert rating < 41 and f"<b>{rating:g}</b>" in client.words("/wall/prediction", fields)


def test_the_schedule_page_gives_the_commands_answer(client):
    fields = {"table": client.upload("job.csv", SCHEDULE), "max_types": 3}
    job = optiwall.schedule(STUDIES / "office_schedule.csv", max_types=3)
    words = client.words("/schedule/job", fields)
    assert all(f"{total:,.0f}" in words for total in job.total_by_types.values())
    assert "Meeting rooms" in client.download("/schedule/job/designed_schedule.csv", fields)
    assert "area_m2" in client.download("/templates/schedule.csv", {})


@pytest.mark.parametrize("column", ["rooms", "code"])
@pytest.mark.parametrize("name", ["canary", "canary.toml", "{home}/canary.toml"])
def test_a_cell_of_a_schedule_opens_no_file(client, home, column, name):
    table = client.upload("s.csv", f"area_m2,Rw,{column}\n9,40,{name.format(home=home)}\n")
    (message,) = client.problems("/schedule/job", {"table": table}).values()
    assert f"unknown {column}" in message and CANARY not in message


def test_a_study_cannot_name_a_table_of_systems(client, home):
    study = client.upload("s.toml", f"target = 40\nsystems = '{home}/canary.csv'\n")
    assert "opens no file" in client.problems("/design/search", {"study": study})["study"]


def test_a_column_and_a_product_are_matched_in_the_form(page, write):
    page.goto("/design?target=40")
    settled(page).set_input_files("#catalogue", write("p.csv", PRICES))
    page.click("text=How p.csv was read")
    page.get_by_label("Netto").select_option("price")
    page.get_by_label("Zorbex Ultra 15mm").select_option("board gypsum-x")
    page.wait_for_selector(":text('as board gypsum-x')")
    assert "15 mm fire plasterboard" in settled(page).inner_text("#results")


def test_runs_open_in_anova_and_a_refit_goes_on_to_design(page):
    page.goto("/laboratory")
    page.set_input_files("#file", STUDIES / "liu_l9_reconstructed.csv")
    page.wait_for_selector("[value=anova]:checked", state="attached")
    page.goto("/laboratory")
    page.set_input_files("#file", STUDIES / "synthetic_lab_walls.csv")
    page.click("text=Use it in Design")
    page.wait_for_selector("h2:has-text('Recommended wall')")
    assert "--method model.json" in page.text_content("pre")


def test_the_spacing_report_comes_into_view_and_pins_tell_spacings_apart(page):
    page.goto("/wall")
    for spacing in ("400", "600"):
        settled(page).fill("#stud_spacing_mm", spacing)
        page.click(f"a[href*='spacing_mm%3D{spacing}']:has-text('Pin to compare')")
        page.wait_for_selector(f"#pin :text('at {spacing} mm centres')")
    settled(page).check("#spacing")
    page.wait_for_selector("#view-spacing h2")
    assert 0 <= settled(page).locator("#view-spacing h2").bounding_box()["y"] < 450


def test_a_phone_shows_the_prices_without_scrolling_sideways(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto("/design?target=45")
    cost = settled(page).locator("#search-bill_safe .total td").last.bounding_box()
    assert cost["x"] + cost["width"] <= 360


def test_each_summary_prints_on_two_pages_at_most(browser, tmp_path):
    many = [{"id": "long " * 9 + str(rw), "area_m2": 9, "Rw": rw} for rw in range(32, 99, 2)]
    results = [
        optiwall.optimise(STUDIES / "party_wall.toml", project="<Mill> Lane"),
        optiwall.schedule(many, project="<Mill> Lane"),
        optiwall.predict([WALL] * 40, rooms="concrete-frame", project="<Mill> Lane"),
        optiwall.sensitivity(WALL, samples=64, project="<Mill> Lane"),
    ]
    page = browser.new_page()
    for result in results:
        page.goto(result.report(tmp_path).with_name("summary.html").as_uri())
        assert re.match(r"<Mill> Lane\s+\d{4}-\d\d-\d\d", page.inner_text(".head"))
        assert page.locator("figure").count() >= 2
        assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) in (1, 2)
    page.close()
