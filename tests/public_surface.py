"""The public surface, as names that a program may rely on.

At a release, record it with `python tests/public_surface.py > tests/stored/surface-VERSION.json`.
"""

import contextlib
import inspect
import io
import json
import shlex
import sys
import tempfile
from pathlib import Path

import pandas as pd
import typer.main

import optiwall
from optiwall.cli.parser import make_app

INPUTS = Path(__file__).parent / "stored" / "surface_inputs"
# Mappings whose keys are the model's findings, or its constants.
KEYED_BY_FINDINGS = {"by_framing", "by_method", "refused", "predictions", "constants"}
SMALL_SEARCH = "--framing steel --stud-depth-mm 75 --leaf-a '2x12.5 gypsum;12.5 gypsum'"
COMMAND_LINES = (
    f"optimise --target 38 {SMALL_SEARCH}",
    f"optimise --target 50 --max-thickness-mm 105 {SMALL_SEARCH}",
    "optimise {}/door.toml",
    "predict {}/walls.csv",
    "predict {}/walls.csv --details",
    "compare {}/walls.csv --id bedroom",
    "sensitivity {}/sensitivity.toml",
    "sensitivity {}/sensitivity.toml --morris",
    "rate {}/spectrum.csv",
    "rate {}/levels.csv --volume-m3 60 --area-m2 10",
    "plan --factor a=1,2 --factor b=1,2,3",
    "anova {}/runs.csv",
    "refit {}/measured.csv",
    "validate {}/measured.csv",
    "calibrate {}/measured.csv",
    "methods",
    "catalogue",
    "init",
    "init --rooms timber-frame",
    "flanking {}/../0.2.0/rooms.toml",
    "codes",
    "codes {}/../0.2.0/code.toml",
    "optimise {}/../0.2.0/study.toml",
    "optimise {}/../0.2.0/upgrade.toml",
    f"optimise --code germany-hotel --rooms concrete-frame {SMALL_SEARCH}",
    "predict {}/walls.csv --rooms masonry-house",
    "sensitivity {}/walls.csv --id office --rooms concrete-frame --target 45 --samples 64",
    "catalogue --market uk",
    "anova {}/runs.csv --better lower",
)


def command_line():
    root = typer.main.get_command(make_app())
    for name, command in {"": root, **root.commands}.items():
        yield f"optiwall {name}".strip()
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for place, argument in enumerate(arguments):
            yield f"optiwall {name} takes argument {place}"
            if argument.nargs == -1:
                yield f"optiwall {name} takes several as argument {place}"
        for option in (p for p in command.params if p not in arguments):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"optiwall {name} {flag}{' VALUE' * (not option.is_flag)}"
                if option.multiple:
                    yield f"optiwall {name} {flag} repeated"
        yield from _satisfied_by(f"optiwall {name}", sum(p.required for p in command.params))


def _satisfied_by(name, required):
    """Asking for fewer arguments loses none of these names, and asking for more does."""
    return (f"{name} needs {count} arguments at most" for count in range(required, 2))


def _arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    for place, p in enumerate(parameters):
        if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD):
            yield f"{name}({p.name} at place {place})"
        if p.kind in (p.KEYWORD_ONLY, p.POSITIONAL_OR_KEYWORD):
            yield f"{name}({p.name}=)"
    yield from _satisfied_by(name, sum(p.default is p.empty for p in parameters))


def functions():
    for name in optiwall.__all__:
        yield name
        if inspect.isfunction(function := getattr(optiwall, name)):
            yield from _arguments(name, function)
    yield from (f"InputError is a {base.__name__}" for base in optiwall.InputError.__mro__)


def names_within(value, path):
    """Every attribute, key and column that can be reached from a value."""
    yield path
    if inspect.ismethod(value):
        yield from _arguments(path, value)
    elif isinstance(value, pd.DataFrame):
        yield from (f"{path}[{column}]" for column in value.columns)
    elif type(value).__module__.startswith("optiwall") and not isinstance(value, str):
        for name in dir(value):
            is_constructor = inspect.ismethod(getattr(type(value), name, None))
            if not (name.startswith("_") or hasattr(tuple, name) or is_constructor):
                yield from names_within(getattr(value, name), f"{path}.{name}")
    elif isinstance(value, dict):
        is_findings = path.rstrip("]").replace("[", ".").rpartition(".")[2] in KEYED_BY_FINDINGS
        for key, item in value.items():
            yield from names_within(item, f"{path}[{'*' if is_findings else key}]")
    elif isinstance(value, list | tuple):
        for item in value:
            if not isinstance(item, str | int | float | None):
                yield from names_within(item, f"{path}[*]")


def results():
    """Each command is run once, and gives both its function's result and its JSON."""
    for line in COMMAND_LINES:
        name, *arguments = shlex.split(line.replace("{}", shlex.quote(str(INPUTS))))
        result, document = _run(name, arguments)
        yield from names_within(result, f"{name}()")
        yield from names_within(result.to_frame(), f"{name}().to_frame()")
        yield from names_within(result.to_dict(), f"{name}().to_dict()")
        yield from names_within(document, f"{name} --json")
        if name == "predict":
            yield from names_within(result.workings(0), "predict().workings(0)")
            yield from names_within(result.building(0), "predict().building(0)")


def _run(name, arguments):
    function, returned, printed = getattr(optiwall, name), [], io.StringIO()

    def keep_result(*given, **named):
        returned.append(function(*given, **named))
        return returned[-1]

    setattr(optiwall, name, keep_result)
    try:
        with (
            tempfile.TemporaryDirectory() as folder,
            contextlib.chdir(folder),
            contextlib.redirect_stdout(printed),
            contextlib.suppress(SystemExit),
        ):
            make_app()([name, *arguments, "--json"], standalone_mode=False)
    finally:
        delattr(optiwall, name)
    return returned[0], json.loads(printed.getvalue())


PARTS = {part.__name__: part for part in (command_line, functions, results)}

if __name__ == "__main__":
    json.dump({name: sorted(set(part())) for name, part in PARTS.items()}, sys.stdout, indent=0)
    print()
