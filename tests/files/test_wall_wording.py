"""Walls as specifications, schedules and builders in five languages give them. All are invented."""

from pathlib import Path

import pandas as pd
import pytest

import optiwall
from optiwall import InputError

CASES = Path(__file__).parents[1] / "cases"
STEEL = {
    "framing": "steel",
    "stud_depth_mm": 75,
    "stud_spacing_mm": 600,
    "leaf_a": "2x12.5 gypsum",
    "leaf_b": "2x12.5 gypsum",
    "fill": "mineral-wool",
    "fill_mm": 50,
}


def case(name):
    number, file = name.split("/")
    return next(CASES.glob(f"{number}-*")) / file


def rows(source, **options):
    walls = optiwall.predict(source, **options).predicted.walls
    return [walls.row(at) for at in range(len(walls))]


def warnings(source, code):
    return [note for note in optiwall.predict(source).predicted.warnings(0) if note.code == code]


@pytest.mark.parametrize(
    "name", ["33/walls.csv", "34/schedule.csv", "34/renamed.csv", "45/lab.csv"]
)
def test_a_users_table_holds_the_walls_of_the_plain_one(name):
    plain = case(name).with_name("plain.csv")
    assert rows(case(name)) == rows(plain)
    assert list(optiwall.predict(case(name)).ids) == list(optiwall.predict(plain).ids)
    assert not warnings(case(name), "conflict")


def test_a_researchers_table_is_refitted_as_the_plain_one():
    own, plain = (optiwall.refit(case(f"45/{name}.csv")) for name in ("lab", "plain"))
    assert own.coefficients == plain.coefficients


@pytest.mark.parametrize(
    "words",
    [
        ("ПС 75/50 шаг 600", "2 слоя ГКЛ 12,5 мм", "минеральная вата 50 мм"),
        ("профиль ПС-75 с шагом 600 мм", "ГКЛ 12,5 в два слоя", "каменная вата 50"),
        ("металлический каркас 75 мм, шаг 600", "2х12,5 гипсокартон", "базальтовая вата 5 см"),
        ("75轻钢龙骨@600", "双层12.5mm纸面石膏板", "50mm岩棉"),
        ("C75竖龙骨间距600mm", "2层12.5厚石膏板", "50厚岩棉"),
        ("CW 75, Achsabstand 600 mm", "2-lagig GKB 12,5 mm", "50 mm Steinwolle"),
        ("Metallständer 75 mm @ 600", "zweilagig Gipskartonplatte 12,5", "Mineralwolle 5 cm"),
        ("montants M75 entraxe 60 cm", "2 plaques de plâtre BA13", "laine de roche 50 mm"),
        ("75mm metal C studs at 600mm centres", "12.5mm tapered edge wallboard x 2", "50 Rockwool"),
    ],
)
def test_studs_boards_and_wool_in_each_language(words):
    framing, boards, fill = words
    wall = {"framing": framing, "leaf_a": boards, "leaf_b": boards, "fill": fill}
    assert rows(wall) == rows(STEEL)
    found = optiwall.optimise(target=40, wall=wall | {"channels": 0})
    assert found.best.wall == rows(STEEL)[0]


@pytest.mark.parametrize(
    "header",
    [
        "Перегородка;Каркас;Шаг стоек, см;Обшивка;Заполнение",
        "试件编号;龙骨;龙骨间距(cm);面板;填充材料",
        "Wandtyp;Ständer;Achsabstand [cm];Beplankung;Dämmung",
        "Repère;Ossature;Entraxe (en cm);Parements;Isolant",
    ],
)
def test_headings_in_each_language(header, write):
    path = write("walls.csv", f"{header}\nT1;CW 75;60;2x12,5 GKB;50 mm rockwool\n")
    found = optiwall.predict(path)
    assert (rows(path), list(found.ids)) == (rows(STEEL), ["T1"])
    (said,) = (note for note in found.notes if note.field == "column")
    assert list(said.values["roles"]) == header.split(";")


@pytest.mark.parametrize("leaf", ["parpaing de 15", "béton 18", "KS 17,5", "Porenbeton 24"])
def test_masonry_that_looks_like_centimetres_is_refused(leaf):
    for ask in (optiwall.predict, lambda w: optiwall.optimise(target=55, wall=w, existing=True)):
        with pytest.raises(InputError, match=r"write '[\d.]+ cm'"):
            ask({"leaf_a": leaf})


def test_thin_masonry_with_its_unit_is_predicted_with_a_warning_and_read_back():
    assert warnings({"leaf_a": "30 mm béton"}, "doubtful")
    assert any("'15 cm'" in note for note in warnings({"leaf_a": "15 hollow-concrete"}, "doubtful"))
    assert rows(rows({"leaf_a": "30 mm concrete"})) == rows({"leaf_a": "3 cm concrete"})


@pytest.mark.parametrize(
    ("change", "unit"),
    [({"fill_mm": 5}, "5 cm"), ({"stud_depth_mm": 10, "fill_mm": 0, "fill": "none"}, "10 cm")],
)
def test_an_implausible_size_is_offered_the_likely_unit(change, unit):
    assert any(unit in note for note in warnings(STEEL | change, "doubtful"))


def test_a_system_code_is_held_against_the_boards():
    (note,) = warnings(case("29/cloison.csv"), "conflict")
    assert (note.values["stated"], note.values["built"]) == (98, 48 + 2 * 12.5)
    french = {"framing": "98/48", "stud_spacing_mm": 600, "leaf_a": "2 BA13", "leaf_b": "2 BA13"}
    assert not warnings(french, "conflict")
    assert warnings(STEEL | {"framing": "W111"}, "conflict")
    assert not warnings(STEEL | {"framing": "С112"}, "conflict")


@pytest.mark.parametrize(("width", "agrees"), [(125, True), (100, False), ("12.5 cm", True)])
def test_a_width_that_is_a_thickness_is_held_against_the_layers(width, agrees):
    assert bool(warnings(STEEL | {"Width": width}, "conflict")) != agrees
    assert rows(STEEL | {"Width": width}) == rows(STEEL)
    assert rows(STEEL | {"Width": 6})[0]["width_m"] == 6


def test_an_unknown_word_is_passed_over_and_said():
    wall = STEEL | {"leaf_a": "2x12.5 Acme plasterboard", "fill": "Acme rock wool"}
    assert rows(wall) == rows(STEEL)
    assert [note.field for note in warnings(wall, "read-as")] == ["leaf_a", "fill"]
    assert sum("'acme'" in note for note in optiwall.optimise(target=40, wall=wall).notes) == 2


@pytest.mark.parametrize(
    "change",
    [
        {"leaf_a": "12.5 gypsum-dens"},
        {"leaf_a": "12.5 firelin plasterboard"},
        {"leaf_a": "12.5 foil-backed plasterboard"},
        {"leaf_a": "12.5 plasterboard 15"},
        {"leaf_a": "12.5 plasterboard on battens"},
        {"leaf_a": "ГКЛ облегченный 12,5"},
        {"framing": "steel dubble"},
        {"framing": "CW 75 back to back"},
    ],
)
def test_a_word_that_may_change_the_wall_is_refused(change):
    with pytest.raises(InputError):
        optiwall.predict(STEEL | change)


def test_column_gives_a_meaning_with_the_headings_unit_or_ignores_it(write):
    text = "Kind,Depth (cm),Pitch,Front,Back,Wool,gap_mm\nsteel,7.5,600,{0},{0},50 mm rockwool,x\n"
    path = write("walls.csv", text.format("2x12.5 gypsum"))
    meanings = ["framing", "stud_depth_mm", "stud_spacing_mm", "leaf_a", "side b", "fill", "ignore"]
    column = dict(
        zip(("kind", "Depth", "Pitch", "Front", "Back", "Wool", "gap_mm"), meanings, strict=True)
    )
    assert rows(path, column=column) == rows(pd.read_csv(path), column=column) == rows(STEEL)
    for wrong in ({"Pich": "stud_spacing_mm"}, {"Pitch": "stud_spcing"}):
        with pytest.raises(InputError, match="Did you mean") as refused:
            optiwall.predict(path, column=column | wrong)
        assert refused.value.problems[0].field == "column"


@pytest.mark.parametrize("kind", ["walls", "spectra", "levels", "runs", "prices"])
def test_each_template_runs_as_init_says(kind, cli):
    command = cli("init", "--table", kind).out.split("optiwall ")[-1].split()
    ran = cli(*command)
    assert (ran.status, "not used" in ran.out) == (0, False)


@pytest.mark.parametrize(
    ("content", "what"), [(b"%PDF-1.7\n\x00\xff", "a PDF"), (b"ISO-10303-21;\nHEADER;", "an IFC")]
)
def test_a_file_that_is_no_table_is_named_for_what_it_is(content, what, tmp_path):
    (tmp_path / "walls.csv").write_bytes(content)
    with pytest.raises(InputError, match=what):
        optiwall.predict(tmp_path / "walls.csv")


def test_a_toml_file_in_a_code_page_is_read_with_a_note(tmp_path):
    rooms = tmp_path / "rooms.toml"
    text = "[separating]\nRw = 55\narea_m2 = 10\n"
    text += '[[flank]]\nname = "Außenwand"\nDnfw = 60\nlength_m = 2.5\n'
    rooms.write_bytes(f"volume_m3 = 40\n{text}".encode("cp1252"))
    found = optiwall.flanking(rooms)
    assert "Außenwand" in [path.flank for path in found.paths]
    assert [note.code for note in found.notes if note.field == "encoding"] == ["read-as"]


@pytest.mark.parametrize(
    ("words", "plain"),
    [
        ({"leaf_a": "2 ГКЛ 12,5 мм"}, {}),
        ({"leaf_a": "1 layer 5/8\" type 'X' wallboard"}, {"leaf_a": "15.9 gypsum-x"}),
        ({"framing": "CW 75 x 50 x 0,6"}, {}),
        ({"framing": "75mm steel stud 0.55 BMT"}, {}),
        ({"framing": "75mm steel stud 1.15 BMT"}, {"framing": "steel-loadbearing"}),
        ({"framing": "Holzständer 60/75"}, {"framing": "wood"}),
        ({"framing": "two rows of CW 75"}, {"framing": "steel-double"}),
        ({"fill": "50mm Rockwool RWA45"}, {}),
        ({"fill": "50mm Isover APR 1200"}, {"fill": "glass-wool"}),
        ({"fill": "50mm insulation"}, {"fill": "glass-wool"}),
        ({"fill": "50厚48K岩棉"}, {"fill_density_kg_m3": 48}),
    ],
)
def test_grades_and_sections_as_makers_print_them(words, plain):
    assert rows(STEEL | words) == rows(STEEL | plain)
