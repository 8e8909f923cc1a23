"""The package as a whole: its surface, its layers, and its two ways of running kernels."""

import ast
import json
import os
import subprocess
import sys

import numpy as np
import pytest
from examples import BLOCKS, ROOT, STEEL, STORED, WOOD, random_walls

import optiwall
from optiwall.cli.parser import make_app

LAYERS = [
    "cli",
    "workbench",
    "reports",
    "commands",
    "files",
    "job",
    "search",
    "uncertainty",
    "lab",
    "assessment",
    "building",
    "models",
    "walls",
    "acoustics",
    "options",
    "text",
]


def run_time_imports(node):
    if isinstance(node, ast.ImportFrom):
        yield node
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from run_time_imports(child)


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_each_command_is_a_function_of_the_same_name():
    commands = {
        command.name or command.callback.__name__ for command in make_app().registered_commands
    }
    assert commands == {name for name in optiwall.__all__ if name.islower()} - {"__version__"}
    assert all(callable(getattr(optiwall, name)) for name in commands)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    above = {f"optiwall.{name}" for name in LAYERS[: LAYERS.index(layer)]}
    sources = list((ROOT / "optiwall" / layer).rglob("*.py"))
    imports = [node for path in sources for node in run_time_imports(ast.parse(path.read_text()))]
    assert imports
    assert not above & {".".join(node.module.split(".")[:2]) for node in imports}


def test_help_loads_no_heavy_library():
    loaded = python("import sys, optiwall.cli.parser; print(*sys.modules)").split()
    assert not {"numpy", "numba", "pandas", "optuna", "matplotlib", "scipy", "pydantic"} & set(
        loaded
    )


def test_a_search_does_not_load_pandas():
    code = "import sys, optiwall; print(optiwall.optimise(target=45, wall={'framing': 'steel'}))"
    assert "pandas" not in python(f"{code}; print(*sys.modules)").split()


def test_every_kernel_gives_the_same_without_the_compiler():
    cases = [
        (STEEL | {"channels": 1}, "frame"),
        (STEEL | {"framing": "wood-double"}, "frame"),
        (WOOD, "erofeev"),
        (WOOD, "liu"),
    ]
    cases += [
        (BLOCKS, "c125"),
        (BLOCKS, "zakharov"),
        ({"leaf_a": "200 concrete"}, "iso12354"),
        ({"leaf_a": "15 osb"}, "iso12354"),
        ({"leaf_a": "200 concrete"}, "leaf"),
        ({"leaf_a": "15 osb"}, "leaf"),
        (BLOCKS | {"ties": "flexible", "fill_mm": 40}, "cavity"),
        (BLOCKS | {"lining_a": "12.5 gypsum", "lining_a_fixing": "battens"}, "lining"),
        (WOOD, str(STORED / "format1" / "calibration.json")),
    ]
    assert {name for _, name in cases} >= set(optiwall.methods().to_frame()["name"])
    code = (
        "import json, optiwall; print(json.dumps([optiwall.predict(w, method=m).to_dict() for w,"
        f" m in {cases!r}]))"
    )
    expected = [optiwall.predict(wall, method=method).to_dict() for wall, method in cases]
    assert (
        json.loads(python(code, NUMBA_DISABLE_JIT="1", PYTHONWARNINGS="error::RuntimeWarning"))
        == expected
    )


def test_results_do_not_depend_on_the_thread_count(monkeypatch):
    import numba

    walls, results = random_walls(30_000), []
    for threads in (1, 3):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        results.append((optiwall.predict(walls).R, optiwall.optimise(target=55).to_dict()))
    np.testing.assert_array_equal(results[0][0], results[1][0])
    np.testing.assert_array_equal(
        optiwall.predict(walls[20_001:20_004]).R, results[0][0][20_001:20_004]
    )
    assert results[0][1] == results[1][1]


def test_it_runs_with_nowhere_to_cache(write):
    blocked = str(write("a_file", ""))
    code = (
        f"import tempfile; tempfile.tempdir = {blocked!r}; import optiwall;"
        " print(optiwall.rate([40.0] * 21).Rw[0])"
    )
    assert python(code, XDG_CACHE_HOME=blocked, NUMBA_CACHE_DIR=blocked) == "40.0\n"


def test_a_stream_without_unicode_gets_plain_signs():
    code = "import sys; sys.argv[1:] = ['methods']; from optiwall.cli.main import run; run()"
    assert "R'" in python(code, PYTHONIOENCODING="ascii")


def test_a_dataframes_index_is_kept():
    walls = random_walls(3).set_axis(["x", "y", "z"])
    assert optiwall.predict(walls).to_frame().index.tolist() == ["x", "y", "z"]
    with pytest.raises(optiwall.InputError, match="row y, gap_mm"):
        optiwall.predict(walls.assign(gap_mm=[200, -1, 200]))
