"""Each option is declared once, so a keyword, a flag and a study key agree."""

import inspect
import pickle

import numpy as np
import pytest
from examples import STEEL, WOOD, flags

import optiwall
from optiwall.options import COMMANDS
from optiwall.options.declaration import flags_of
from optiwall.search.blocks import AIMS

SMALL = {"target": 40, "wall": STEEL}


def refusal(function, *arguments, **keywords):
    with pytest.raises(optiwall.InputError) as refused:
        function(*arguments, **keywords)
    return [(problem.code, problem.field) for problem in refused.value.problems]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_function_has_each_option_in_its_signature_its_docstring_and_its_help(command, cli):
    function, declared = getattr(optiwall, command), COMMANDS[command].declared()
    assert list(inspect.signature(function).parameters) == list(declared)
    assert [name for name in declared if f"\n{name} : " not in function.__doc__] == []
    assert "\nReturns\n" in function.__doc__
    assert ">>> " in function.__doc__
    shown = cli(command, "--help").out
    own = [flags_of(name, each)[:1] for name, each in declared.items() if not each.is_argument]
    assert [flag for each in own for flag in each if flag.split("/")[0] not in shown] == []
    assert pickle.loads(pickle.dumps(function)) is function


def test_text_is_read_alike_as_a_keyword_and_in_a_study():
    new_wall = optiwall.optimise(**SMALL, seed=7).to_dict()
    assert new_wall["best"]["cost"] > 0
    assert optiwall.optimise(**SMALL, existing="no", seed="7").to_dict() == new_wall
    assert optiwall.optimise(SMALL | {"existing": "no", "seed": "7"}).to_dict() == new_wall
    assert optiwall.optimise(**SMALL, existing=np.False_, seed=np.int64(7)).to_dict() == new_wall


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("existing", "perhaps"),
        ("seed", "seven"),
        ("seed", 1.5),
        ("seed", True),
        ("seed", -1),
        ("confidence", 90),
        ("confidence", float("nan")),
        ("waste", "60%"),
        ("load_pa", 5),
        ("catalogue", 7),
        ("target", "loud"),
    ],
)
def test_a_bad_value_is_refused_alike_as_a_keyword_and_in_a_study(name, value):
    assert refusal(optiwall.optimise, **SMALL | {name: value}) == [("impossible", name)]
    assert refusal(optiwall.optimise, SMALL | {name: value}) == [("impossible", name)]


def test_every_bad_option_is_listed_at_once():
    assert refusal(optiwall.optimise, target=40, minimise="noise", trials=0) == [
        ("unknown", "minimise"),
        ("impossible", "trials"),
    ]


def test_a_keyword_overrides_a_study_and_adds_to_its_tables():
    study = {"target": {"Rw": 40}, "confidence": 0.7, "wall": STEEL | {"stud_depth_mm": 100}}
    result = optiwall.optimise(
        study, target={"STC": 35}, wall={"stud_depth_mm": 75}, confidence=None
    )
    assert (result.targets, result.confidence) == ({"Rw": 40, "STC": 35}, 0.7)
    assert (result.best.wall["stud_depth_mm"], result.best.wall["fill_mm"]) == (75, 60)


def test_each_front_names_an_option_in_its_own_way(cli):
    with pytest.raises(optiwall.InputError, match="Add existing=True,"):
        optiwall.optimise(**SMALL, tested=40)
    assert "Add --existing," in cli("optimise", "--target", 40, "--tested", 40).error


def test_the_aims_that_can_be_asked_for_are_those_that_can_be_searched():
    assert COMMANDS["optimise"].declared()["minimise"].choices == tuple(AIMS)


def test_a_batt_is_pressed_into_the_gap_in_a_search_as_in_a_prediction(cli):
    wall = {name: WOOD[name] for name in ("framing", "stud_spacing_mm", "leaf_a", "leaf_b")}
    wall |= {"gap_mm": 140, "fill": "R-19"}
    best = cli("optimise", "--target", 30, *flags(wall), "--json").json["best"]
    assert (best["wall"]["fill_mm"], best["Rw"]) == (140, optiwall.predict(wall).Rw[0])
