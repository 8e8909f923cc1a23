"""The lexicon and the table of units."""

import re
import tomllib
from collections import Counter

import pytest
from examples import ROOT

from optiwall.text.quantities import DIMENSION_OF, parse_quantity, plain_unit, unit_named
from optiwall.text.words import _flattened, concept, group, meaning_in
from optiwall.walls.catalogue import builtin_catalogue

FILES = sorted((ROOT / "optiwall" / "text" / "lexicon").glob("*.toml"))
ENTRIES = [entry for file in FILES for entry in _flattened(tomllib.loads(file.read_text("utf-8")))]


def test_each_concept_is_declared_once_and_by_language():
    assert [name for name, count in Counter(name for name, _ in ENTRIES).items() if count > 1] == []
    keys = {key for _, entry in ENTRIES for key in entry}
    assert {key for key in keys if not re.fullmatch("[a-z]{2}|any|pattern", key)} == set()


def test_each_phrase_is_found_by_its_own_concept():
    for name, _ in ENTRIES:
        words = concept(name)
        assert [p for p in words.phrases if not words.is_in(p.replace("*", "a"))] == [], name


def test_no_heading_or_unit_has_two_meanings():
    for role, words in group("heading").items():
        assert {meaning_in("heading", phrase) for phrase in words.phrases} == {role}
    assert group("unit").keys() == DIMENSION_OF.keys()
    for unit, words in group("unit").items():
        assert {unit_named(plain_unit(phrase)) for phrase in words.phrases} == {unit}


def test_trade_names_are_of_built_in_products():
    assert group("product").keys() <= {product.name for product in builtin_catalogue().products}


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [  # a foot is 0.3048 m and a pound 0.45359237 kg, by definition
        ("1850 cu. ft.", "m3", 1850 * 0.3048**3),
        ("96 sq ft", "m2", 96 * 0.3048**2),
        ("82 sabins", "m2", 82 * 0.3048**2),
        ("12 кв. м", "m2", 12),
        ("7,5 厘米", "mm", 75),
        ("2.5 pcf", "kg/m3", 2.5 * 0.45359237 / 0.3048**3),
        ("43 (-2; -7)", "db", 43),
    ],
)
def test_a_unit_is_converted(text, unit, expected):
    assert parse_quantity(text, unit) == pytest.approx(expected)
