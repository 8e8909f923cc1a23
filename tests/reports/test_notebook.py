"""Results in a Python session and in a notebook."""

import re

import pytest
from examples import STEEL, STUDIES, random_walls
from matplotlib.figure import Figure

import optiwall

SEARCH = {"target": 45, "wall": {"framing": "steel", "leaf_b": "same"}}
LAB = STUDIES / "synthetic_lab_walls.csv"
WITH_A_FIGURE = {
    "optimise": lambda: optiwall.optimise(**SEARCH),
    "one design": lambda: optiwall.optimise(**SEARCH).safe,
    "predict": lambda: optiwall.predict(STEEL),
    "compare": lambda: optiwall.compare(STEEL),
    "sensitivity": lambda: optiwall.sensitivity(STEEL, samples=64),
    "flanking": lambda: optiwall.flanking(STUDIES / "two_flats.toml"),
    "rate": lambda: optiwall.rate(STUDIES / "iso717_example.csv"),
    "anova": lambda: optiwall.anova(STUDIES / "liu_l9_reconstructed.csv", responses="R500"),
    "refit": lambda: optiwall.refit(LAB),
    "validate": lambda: optiwall.validate(LAB, method="liu"),
    "calibrate": lambda: optiwall.calibrate(random_walls(3).assign(Rw=[45, 50, 55])),
}
WITHOUT = {
    "plan": lambda: optiwall.plan({"a": [1, 2], "b": [1, 2]}),
    "methods": optiwall.methods,
    "catalogue": optiwall.catalogue,
    "codes": optiwall.codes,
}


@pytest.mark.parametrize("name", [*WITH_A_FIGURE, *WITHOUT])
def test_a_result_shows_its_headline_table_and_figure(name):
    result = (WITH_A_FIGURE | WITHOUT)[name]()
    assert re.fullmatch(rf"<{type(result).__name__}: .{{10,160}}>", repr(result))
    html = result._repr_html_()
    assert (html.count("<table"), html.count("<svg")) == (1, name in WITH_A_FIGURE)
    assert len(html) < 300_000
    if name in WITH_A_FIGURE:
        assert isinstance(result.plot(), Figure)
    else:
        with pytest.raises(optiwall.InputError, match="no figure"):
            result.plot()


def test_the_repr_is_the_answer():
    assert "Rw 30 (C -2; Ctr -3)" in repr(optiwall.rate(STUDIES / "iso717_example.csv"))
    assert repr(optiwall.predict(random_walls(2000))) == "<Prediction: 2,000 rows>"


def test_a_figure_can_be_chosen_by_name_and_shows_without_pyplot():
    result = optiwall.predict(STEEL)
    assert "Hz" in result.plot()._repr_svg_()
    assert "studs" in result.plot("section_1")._repr_svg_()
    with pytest.raises(optiwall.InputError, match="Did you mean 'section_1'"):
        result.plot("section")


def test_users_text_stays_text_and_each_output_has_its_own_ids():
    result = optiwall.predict([STEEL | {"id": "<script>alert(1)</script>"}, STEEL])
    first, second = result._repr_html_(), result._repr_html_()
    assert "<script" not in first
    assert "&lt;script&gt;" in first
    ids, others = (set(re.findall(r' id="([^"]+)"', html)) for html in (first, second))
    assert not ids & others
    assert set(re.findall(r'(?:url\(|href=")#([^")]+)', first)) <= ids


def test_a_report_from_python_holds_what_the_command_writes(cli, tmp_path):
    cli("rate", STUDIES / "iso717_example.csv", "--out", "by_command")
    page = optiwall.rate(STUDIES / "iso717_example.csv").report(tmp_path / "by_python")
    assert page == tmp_path / "by_python" / "report.html"
    written = [
        {path.name for path in (tmp_path / f"by_{way}").iterdir()} for way in ("command", "python")
    ]
    assert written[0] == written[1]
    with pytest.raises(optiwall.InputError, match="is a file"):
        optiwall.methods().report(page)
