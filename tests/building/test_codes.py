import pytest

import optiwall
from optiwall.files.code_file import code_named

OWN = """
[client-brief]
descriptor = "DnT,w + Ctr"
value = 50
document = "Employer's requirements"
edition = 2026
source = "the tender"
"""


@pytest.mark.parametrize(
    ("key", "targets", "needs_rooms"),
    [
        ("germany-dwelling", {"R'w": 53}, True),
        ("England Dwelling", {"DnT,w+Ctr": 45}, True),
        ("usa-dwelling", {"STC": 50}, False),
        ("australia-house", {"Rw+Ctr": 50}, False),
    ],
)
def test_a_key_gives_its_target(key, targets, needs_rooms):
    code = code_named(key)
    assert (code.targets, code.needs_rooms) == (targets, needs_rooms)


def test_every_rule_has_its_document_edition_and_source(cli):
    rules = cli("codes", "--json").json
    assert all(rule[key] for rule in rules for key in ("document", "edition", "source", "use"))
    shown = cli("codes").out
    assert all(rule["key"] in shown for rule in rules)
    assert len(shown.splitlines()) <= 40
    assert not any("compl" in code.sentence for code in optiwall.codes().codes)


def test_a_rules_sentence_says_what_else_it_asks(cli):
    assert "takes 2 dB off a prediction" in cli("codes", "germany-dwelling").text
    assert "two rows of studs 20 mm or more apart" in cli("codes", "australia-house").text


@pytest.mark.parametrize(
    ("key", "said"),
    [
        ("germany", "Name one of its rules: germany-dwelling"),
        ("germany-dweling", "Near it: germany-dwelling"),
        ("denmark-dwelling", "give the target itself"),
    ],
)
def test_a_key_that_is_not_one_rule_is_refused(key, said):
    with pytest.raises(optiwall.InputError, match=said):
        code_named(key)


def test_another_countrys_rule_is_never_suggested():
    with pytest.raises(optiwall.InputError) as refusal:
        code_named("austria-dwelling")
    assert "australia" not in str(refusal.value)


def test_a_user_adds_a_rule_without_code(write):
    code = code_named(write("brief.toml", OWN))
    assert (code.targets, code.citation) == ({"DnT,w+Ctr": 50}, "Employer's requirements (2026)")
    for text, said in {
        OWN.replace('source = "the tender"', ""): "client-brief, source: is missing",
        OWN.replace("DnT,w + Ctr", "ASTC"): "client-brief, descriptor",
        OWN + OWN.replace("client", "other"): "holds several rules",
        OWN.replace("[client-brief]", ""): "stands outside a rule",
    }.items():
        with pytest.raises(optiwall.InputError, match=said):
            code_named(write("bad.toml", text))
