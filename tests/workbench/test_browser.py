"""Each job from start to end, in Chromium. What is expected comes from the public functions."""

import re
from pathlib import Path
from urllib.parse import urlencode

import pytest
from examples import STUDIES
from workbench.client import WALL

import optiwall
from optiwall.search.design import in_brief, layers_of
from tools.browser import settled

HOSTILE = "<img src=x onerror=alert(1)>{{7*7}}"
DROP = """([selector, name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  document.querySelector(selector).dispatchEvent(drop);
}"""


def opened(page, job, **fields):
    page.goto(f"/{job}?{urlencode(fields)}")
    return settled(page)


def tile(page, label):
    tiles = settled(page).locator(".tiles div")
    return float(tiles.filter(has=page.get_by_text(label, exact=True)).locator("b").inner_text())


def loading(page, action, *arguments):
    with page.expect_event("load"):
        action(*arguments)
    return settled(page)


def drop(page, selector, name, text):
    return loading(page, page.evaluate, DROP, [selector, name, text])


def downloaded(page, label, within=".answer"):
    with page.expect_download() as download:
        page.locator(within).get_by_role("link", name=label).click()
    return Path(download.value.path()).read_text("utf-8")


def tab_to(page, selector):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.locator(selector).first.evaluate("each => each === document.activeElement"):
            return
    pytest.fail(f"Tab does not reach {selector}")


def test_design_from_a_target_to_a_wall(page):
    opened(page, "design", target=45, framing="wood")
    page.fill("#target", "48")
    page.fill("#height_m", "3.2")
    page.select_option("#market", "uk")
    asked = {"target": 48, "market": "uk", "wall": {"framing": "wood", "height_m": 3.2}}
    assert tile(page, "Cost") == pytest.approx(optiwall.optimise(**asked).safe.cost, abs=0.005)

    prices = STUDIES / "example_prices.csv"
    loading(page, page.set_input_files, "#catalogue", prices)
    result = optiwall.optimise(**asked, catalogue=prices)
    page.reload()
    assert tile(page, "Cost") == pytest.approx(result.safe.cost, abs=0.005)
    assert f"{result.safe.cost:.2f}" in page.inner_text("#search-bill_safe .total")
    assert page.locator(".figure-section svg").is_visible()
    assert all(layer in downloaded(page, "Report") for layer in layers_of(result.safe))

    dearest = result.front[-1]
    mark = page.locator("a.point", has_text=in_brief(dearest)).last
    mark.hover()
    assert in_brief(dearest) in page.inner_text(".readout")
    loading(page, mark.click)
    assert tile(page, "Rw") == dearest.Rw
    assert tile(page, "Cost") == pytest.approx(dearest.cost, abs=0.005)
    loading(page, page.click, "nav >> text=Design")
    assert page.input_value("#height_m") == "3.2"


def test_design_by_keyboard(page):
    opened(page, "design", target=44, framing="wood")
    tab_to(page, "[type=range]")
    page.keyboard.press("ArrowRight")
    assert "target=45" in page.url
    assert "for Rw 45" in settled(page).inner_text(".headline")
    tab_to(page, "a.point")
    cost = float(re.search(r"([\d.]+) EUR", page.inner_text(".readout"))[1])
    loading(page, page.keyboard.press, "Enter")
    assert "/wall?" in page.url
    assert tile(page, "Cost") == cost


def test_a_code_takes_the_place_of_the_target(page):
    opened(page, "design", target=70, framing="wood")
    page.select_option("#code", "england-internal")
    assert "Rw 40 (england-internal)" in settled(page).inner_text(".headline")
    assert not page.is_visible("#target")


def test_a_wall_is_edited_pinned_and_studied(page):
    opened(page, "wall", **WALL)
    assert "of tests should fall" in page.text_content(".figure-spectrum svg")
    loading(page, page.click, "text=Pin to compare")
    page.get_by_label("Add a layer to Side b").click()
    page.get_by_label("Side b, material").last.select_option("osb")
    page.get_by_label("Side b, thickness").last.fill("15")
    page.select_option("#fill", "mineral-wool")
    page.click("text=Lining on side a")
    page.get_by_label("Add a layer to Lining a").click()
    page.select_option("#lining_a_fixing", "battens")
    page.fill("#lining_a_gap_mm", "30")
    edited = WALL | {"leaf_b": "12.5 gypsum + 15 osb", "fill": "mineral-wool"}
    edited |= {"lining_a": "12.5 gypsum", "lining_a_fixing": "battens", "lining_a_gap_mm": 30}
    both = optiwall.predict([edited, WALL])
    page.reload()
    assert (tile(page, "Rw"), tile(page, "Thickness")) == (both.Rw[0], 170)
    assert "15 mm" in page.text_content(".figure-section svg")
    rows = [row.split("\t") for row in page.locator("#pins-ratings tbody tr").all_inner_texts()]
    assert [(row[0], float(row[3])) for row in rows] == [("In hand", both.Rw[0]), ("A", both.Rw[1])]

    loading(page, page.get_by_label("Edit wall A").click)
    loading(page, page.click, "#pin .remove")
    assert (tile(page, "Rw"), page.inner_text("#view-pins")) == (both.Rw[1], "")
    page.check("#spacing")
    assert "stud spacing" in settled(page).text_content("#view-spacing .figure-curves svg")
    assert downloaded(page, "Command", "#view-spacing").startswith("optiwall sensitivity")


def test_a_stud_wall_becomes_a_solid_one_by_keyboard_and_is_upgraded(page):
    opened(page, "wall", **WALL, fill="glass-wool")
    tab_to(page, "[data-field=leaf_a] select")
    page.keyboard.type("Cast")
    tab_to(page, "#framing")
    page.keyboard.press("End")
    tab_to(page, "[data-field=leaf_b] .remove")
    page.keyboard.press("Enter")
    solid = {"leaf_a": page.input_value("#leaf_a")}
    assert re.fullmatch(r"\d+ concrete", solid["leaf_a"])
    assert tile(page, "Rw") == optiwall.predict(solid).Rw[0]
    tab_to(page, "text=Upgrade it")
    loading(page, page.keyboard.press, "Enter")
    page.fill("#target", "56")
    upgrade = optiwall.optimise(target=56, wall=solid, existing=True)
    assert tile(page, "Cost") == pytest.approx((upgrade.safe or upgrade.best).cost, abs=0.005)


def test_bad_input_is_told_beside_its_field_until_it_is_mended(page):
    opened(page, "wall", **WALL).fill("#stud_spacing_mm", "6")
    with pytest.raises(optiwall.InputError) as refused:
        optiwall.predict(WALL | {"stud_spacing_mm": "6"})
    assert settled(page).inner_text("#stud_spacing_mm-problem") == str(refused.value)
    assert page.get_attribute("#stud_spacing_mm", "aria-invalid") == "true"
    assert page.locator("#view-prediction.stale").count() == 1
    page.fill("#stud_spacing_mm", "400")
    assert settled(page).locator(".problem:visible, .banner:visible, .stale").count() == 0


def test_a_slow_answer_never_overwrites_a_newer_one(page):
    opened(page, "wall", **WALL)
    # The answer for 100 mm studs arrives whole, but is held back until it is released.
    page.evaluate("""() => {
      const real = fetch;
      window.fetch = async (address, options) => {
        if (!address.includes("stud_depth_mm=100")) return real(address, options);
        const answer = await (await real(address)).text();
        await new Promise((release) => (window.release = release));
        return new Response(answer);
      };
    }""")
    page.fill("#stud_depth_mm", "100")
    page.wait_for_function("() => Boolean(window.release)")
    page.fill("#stud_depth_mm", "50")
    assert tile(page, "Thickness") == 87.5
    page.evaluate("() => { release(); return new Promise((done) => setTimeout(done, 50)); }")
    assert "87.5 mm" in page.text_content(".figure-section svg")
    assert tile(page, "Thickness") == 87.5


def test_the_laboratory_rates_analyses_and_refits(page):
    opened(page, "laboratory")
    drop(page, ".empty", "meter.csv", (STUDIES / "iso717_example.csv").read_text("utf-8"))
    page.reload()
    assert "Rw 30 (C -2; Ctr -3)" in settled(page).inner_text(".headline")  # ISO 717-1, annex C
    assert "Rw 30" in downloaded(page, "Report")

    page.focus("[name=analysis]")
    page.keyboard.press("ArrowRight")
    runs = "glue,wool,Rw\n" + "a,x,40\na,y,50.5\nb,x,41.5\nb,y,51\n"
    drop(page, ".drop", "runs.csv", runs)
    assert "wool" in page.inner_text(".headline")
    assert downloaded(page, "Command") == "optiwall anova runs.csv\n"

    page.check("[value=refit]")
    assert settled(page).inner_text("#file-problem").startswith("runs.csv")
    with page.expect_file_chooser() as chooser:
        page.press("#file", "Space")
    loading(page, chooser.value.set_files, STUDIES / "synthetic_lab_walls.csv")
    assert page.locator("#view-analysis svg").count()
    assert '"format"' in downloaded(page, "Model")


def test_an_upload_that_is_gone_is_said_to_be(page):
    opened(page, "laboratory", file="0123456789abcdef:monday.csv")
    assert page.inner_text("#file-problem").startswith("monday.csv: is not here")
    assert loading(page, page.click, ".kept .remove").is_visible(".empty")


def test_users_text_stays_text(page):
    header, row = (STUDIES / "iso717_example.csv").read_text("utf-8").splitlines()[-2:]
    bands = row.partition(",")[2]
    table = f"{header}\n{HOSTILE},{bands}\n=SUM(A1),{bands}\n"
    drop(opened(page, "laboratory"), ".empty", "a&amp;{{1}}'.csv", table)
    assert page.inner_text(".kept span") == "a&amp;{{1}}'.csv"
    assert HOSTILE in page.inner_text("#view-analysis table >> nth=0")
    assert "<img" in "".join(page.locator("#view-analysis svg").all_text_contents())
    assert "<img" not in downloaded(page, "Report")
    assert "'=SUM(A1)" in downloaded(page, "Download as CSV", "#view-analysis details >> nth=0")
    assert page.locator("img").count() == 0

    pin = urlencode({"leaf_a": HOSTILE})
    opened(page, "wall", **WALL | {"framing": HOSTILE, "gap_mm": f'">{HOSTILE}', "pin": pin})
    assert HOSTILE in page.inner_text("#gap_mm-problem")
    assert HOSTILE in page.inner_text("#pin")
    assert page.locator("img").count() == 0


@pytest.mark.parametrize(
    ("job", "fields"),
    [
        ("design", {"target": 45, "framing": "wood"}),
        ("wall", WALL | {"pin": urlencode(WALL)}),
        ("laboratory", {}),
    ],
)
def test_a_narrow_screen_holds_it_and_each_control_has_a_name(page, job, fields):
    page.set_viewport_size({"width": 340, "height": 640})
    opened(page, job, **fields)
    page.evaluate("() => document.querySelectorAll('details').forEach((d) => (d.open = true))")
    assert page.evaluate("() => document.documentElement.scrollWidth") == 340
    nameless = """(controls) => controls
      .filter((each) => !each.labels.length && !each.ariaLabel).map((each) => each.outerHTML)"""
    assert page.locator("input:visible, select, button").evaluate_all(nameless) == []
