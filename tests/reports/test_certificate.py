"""The sheet of `rate --out`."""

from pathlib import Path

import numpy as np
import pytest

import optiwall
from optiwall.reports.figures.certificate import certificate_figure

CASES = Path(__file__).parent.parent / "cases"


def sheet(source, **options):
    form, graph = certificate_figure(optiwall.rate(source, **options), 0).drawing.axes
    return [text.get_text() for text in form.texts], graph


def test_the_sheet_is_marked_as_calculated_and_holds_what_a_certificate_does():
    (path,) = CASES.glob("07-*/background.csv")
    texts, graph = sheet(path, volume_m3=62, area_m2=10.8)
    assert texts[1].startswith("CALCULATED")
    assert {"Rw 58 (C -2; Ctr -6)", "1; V = 62 m³, S = 10.8 m²", "≥ 36.1", "42.6"} <= set(texts)
    assert "DnT,w 60 (C -1; Ctr -6)" in " ".join(texts)
    assert "Unfavourable deviations, 30.3 dB" in graph.get_legend_handles_labels()[1]
    assert np.ptp(graph.get_ylim()) == 60


def test_impact_levels_are_drawn_against_their_own_curve():
    (path,) = CASES.glob("08-*/impact.csv")
    texts, graph = sheet(path)
    assert "L′nT,w 57 (CI -1)" in texts
    assert "Unfavourable deviations, 24.2 dB" in graph.get_legend_handles_labels()[1]


@pytest.mark.parametrize(
    ("quantity", "values"), [("R", [34, 43, 50, 53, 54]), ("Ln", [69, 69, 67, 64, 51])]
)
def test_octaves_are_drawn_against_the_octave_curve(quantity, values):
    """Each is 2 dB on the wrong side of its reference curve."""
    _, graph = sheet(values, bands=[125, 250, 500, 1000, 2000], quantity=quantity)
    assert "Unfavourable deviations, 10.0 dB" in graph.get_legend_handles_labels()[1]


def test_a_spectrum_with_no_values_still_gets_a_sheet():
    assert "None, for lack of bands" in sheet([np.nan] * 21)[0]
