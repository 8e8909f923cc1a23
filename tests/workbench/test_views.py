"""Each view says what the command line says, and its downloads repeat it."""

import html
import re
import shlex
import shutil
import tomllib
from urllib.parse import parse_qsl, urlencode

import pytest
from examples import STUDIES, flags
from workbench.client import WALL

import optiwall
from optiwall.walls.columns import WALL_COLUMNS
from optiwall.workbench.routes import site
from optiwall.workbench.uploads import Uploads

FILE_FIELDS = ("file", "study", "catalogue", "rooms_file")
SOLID = {"leaf_a": "100 dense-block"}
CASES = {
    "a target": (
        "/design/search",
        {"rating": "Rw+C", "target": "45", "framing": "wood", "height_m": "2,7", "market": "uk",
         "max_thickness_mm": "20 cm", "minimise": "carbon", "confidence": 0.8, "waste": "10%"},
    ),
    "a code": (
        "/design/search",
        {"code": "germany-dwelling", "rooms": "concrete-frame", "framing": "steel"},
    ),
    "a study": (
        "/design/search",
        {"study": "office_with_door.toml", "catalogue": "example_prices.csv", "max_mass_kg_m2": 70},
    ),
    "an upgrade": ("/design/search", {"existing": urlencode(SOLID), "target": 55, "tested": 43}),
    "nothing passes": ("/design/search", {"target": 90, "framing": "wood"}),
    "nothing fits": ("/design/search", {"target": 40, "framing": "wood", "max_thickness_mm": 20}),
    "a wall": ("/wall/prediction", WALL | {"rooms": "timber-frame", "confidence": 0.95}),
    "a lined wall": (
        "/wall/prediction",
        SOLID | {"lining_a": "12.5 gypsum", "lining_a_fixing": "battens", "lining_a_gap_mm": 30},
    ),
    "no spectrum": ("/wall/prediction", WALL | {"framing": "wood", "method": "liu"}),
    "spacing": ("/wall/spacing", WALL | {"spacing": "yes", "market": "uk"}),
    "raw levels": (
        "/laboratory/analysis",
        {"file": "synthetic_raw_levels.csv", "volume_m3": 60, "area_m2": 10, "quantity": "DnT"},
    ),
    "anova": (
        "/laboratory/analysis",
        {"analysis": "anova", "file": "liu_l9_reconstructed.csv", "responses": "R500",
         "pool": "layers", "alpha": 0.1},
    ),
    "refit": (
        "/laboratory/analysis",
        {"analysis": "refit", "file": "synthetic_lab_walls.csv", "robust": "yes"},
    ),
}  # fmt: skip


def squeezed(text):
    """The terminal wraps lines, also at hyphens."""
    return "".join(text.split())


def uploaded(client, fields, folder):
    names = {key: fields[key] for key in FILE_FIELDS if key in fields}
    for name in names.values():
        shutil.copy(STUDIES / name, folder)
    return fields | {k: client.upload(n, (STUDIES / n).read_bytes()) for k, n in names.items()}


@pytest.mark.parametrize("case", CASES)
def test_the_command_and_the_study_repeat_the_view(client, cli, write, tmp_path, case):
    path, fields = CASES[case]
    fields = uploaded(client, fields, tmp_path)
    shown = client.view(path, fields)
    headline = html.unescape(re.search(r'class="headline">(.*?)</p>', shown["html"], re.S)[1])
    program, *arguments = shlex.split(client.download(f"{path}/command.txt", fields))
    ran = cli(*arguments)
    assert (program, ran.status) == ("optiwall", case.startswith("nothing"))
    assert squeezed(headline) in squeezed(ran.out)
    for key in fields.keys() - {"rating", "analysis", "file", "study", "spacing"}:
        assert f"--{key.replace('_', '-')}" in arguments
    if "study.toml" in shown["html"]:
        study = write("study.toml", client.download(f"{path}/study.toml", fields))
        assert squeezed(headline) in squeezed(cli(arguments[0], study).out)


def test_a_refitted_model_can_be_used(client, cli, write, tmp_path):
    path, fields = CASES["refit"]
    write("model.json", client.download(f"{path}/model.json", uploaded(client, fields, tmp_path)))
    cli("refit", fields["file"], "--robust", "--save", "own/model.json")
    assert (tmp_path / "model.json").read_text() == (tmp_path / "own/model.json").read_text()


def test_pinned_walls_download_as_a_table(client, cli, write):
    fields = WALL | {"pin": [urlencode(SOLID), urlencode(WALL | {"stud_depth_mm": 100})]}
    write("walls.csv", client.download("/wall/pins/walls.csv", fields))
    command = shlex.split(client.download("/wall/pins/command.txt", fields))
    walls = cli(*command[1:], "--json").json
    assert [(wall["id"], wall["thickness_mm"]) for wall in walls] == [
        ("In hand", 112.5),
        ("A", 100),
        ("B", 137.5),
    ]
    assert "at most" in client.problems("/wall/pins", WALL | {"pin": ["leaf_a=15+osb"] * 6})["pin"]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("target", "loud"),
        ("target", "500"),
        ("height_m", "99"),
        ("height_m", "tall"),
        ("max_thickness_mm", "thin"),
        ("max_thickness_mm", "2"),
        ("max_mass_kg_m2", "0"),
        ("confidence", "1.5"),
        ("waste", "900%"),
        ("minimise", "noise"),
        ("framing", "bamboo"),
    ],
)
def test_a_bad_search_gets_the_commands_message_at_its_field(client, cli, field, value):
    fields = {"target": 50, field: value}
    ((at, message),) = client.problems("/design/search", fields).items()
    assert at == field
    assert squeezed(f"Error: {message}") == squeezed(cli("optimise", *flags(fields)).error)


def test_each_problem_of_a_wall_goes_to_its_own_field(client, cli):
    wall = WALL | {"gap_mm": "deep", "leaf_b": "12.5 gypsun"}
    problems, error = client.problems("/wall/prediction", wall), cli("predict", *flags(wall)).error
    assert set(problems) == {"gap_mm", "leaf_b"}
    assert all(squeezed(message) in squeezed(error) for message in problems.values())


def test_a_code_that_needs_rooms_asks_at_that_field(client):
    assert set(client.problems("/design/search", {"code": "germany-dwelling"})) == {"rooms"}


def test_the_form_has_every_wall_column(client):
    names = re.findall(r' name="(\w+)"', client.send("/wall").text)
    assert [names.count(column) for column in WALL_COLUMNS] == [1] * len(WALL_COLUMNS)


def test_a_field_that_a_page_does_not_have_is_named(client):
    assert "does not use: hieght_m" in client.send("/design", {"hieght_m": 3}).text


def test_a_search_stops_once_its_answer_is_no_longer_wanted(tmp_path):
    looks = iter([False])  # the browser is there as the search starts, and then leaves
    environ = {"waitress.client_disconnected": lambda: next(looks, True)}
    pages = site(Uploads(tmp_path)).test_client()
    assert pages.get("/design/search?target=50", environ_overrides=environ).status_code == 409


@pytest.mark.parametrize(
    ("case", "field", "value"),
    [
        ("a target", "height_m", "40"),
        ("an upgrade", "existing", "junk"),
        ("a wall", "method", "c125"),
        ("raw levels", "encoding", "\0"),
        ("anova", "pool", "layers, colour"),
        ("refit", "terms", "glue"),
    ],
)
def test_a_message_finds_its_field_without_starting_with_it(client, tmp_path, case, field, value):
    path, fields = CASES[case]
    fields = uploaded(client, fields, tmp_path) | {field: value}
    assert set(client.problems(path, fields)) == {field}


def followed(client, path, fields, link):
    """The fields of the address that a link of a view leads to."""
    (address,) = re.findall(rf'href="([^"#]*)[^"]*">{link}<', client.view(path, fields)["html"])
    return dict(parse_qsl(html.unescape(address).partition("?")[2]))


def tiles(client, path, fields):
    words = re.sub(r"<[^>]*>", " ", client.words(path, fields).partition('class="headline"')[0])
    return " ".join(words.split())


def test_an_upgrade_keeps_the_walls_lining_and_method(client):
    lined = SOLID | {"lining_a": "12.5 gypsum", "lining_a_fixing": "battens", "method": "iso12354"}
    design = followed(client, "/wall/prediction", lined, "Upgrade it")
    shown = client.words("/design/search", design)
    assert "pass: 0.00 EUR" in shown
    assert "Method iso12354+lining" in shown


def test_a_wall_opened_from_a_search_rates_as_it_did_there(client):
    study = f"""
        existing = true
        tested = 36
        target = {{ "R'w" = 44 }}
        slenderness = 26
        volume_m3 = 40
        wall = {{ leaf_a = "{SOLID["leaf_a"]}" }}
        flank = [{{ name = "ceiling", Dnfw = 52, length_m = "width" }}]
    """
    fields = {"study": client.upload("s.toml", study)}
    result = optiwall.optimise(tomllib.loads(study))
    design = result.safe or result.best
    opened = followed(client, "/design/search", fields, "Open this wall")
    shown = tiles(client, "/wall/prediction", opened)
    assert f"Rw {design.Rw:g} " in shown
    assert f"R′w {min(design.achieved.values()):g} " in shown
    assert "Height limit 2.60" in shown  # 26 times 100 mm


def test_the_laboratory_takes_the_meanings_of_columns(client):
    runs = "a,b,junk,Rw\n1,1,1,40\n1,2,2,42\n2,1,2,45\n2,2,1,48\n"
    fields = {"analysis": "anova", "file": client.upload("runs.csv", runs), "column": "junk=ignore"}
    path = next(path for path, _ in CASES.values() if path.startswith("/lab"))
    assert "--column junk=ignore" in client.download(f"{path}/command.txt", fields)
    assert "is ignored" in client.view(path, fields)["html"]
