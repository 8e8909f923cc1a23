"""The manual's reference, made from the declarations of functions, options, columns and ratings."""

import inspect
import re
from collections.abc import Iterator

import optiwall
from optiwall.acoustics.bands import BANDS
from optiwall.acoustics.ratings import RATINGS, Contour, Rating, as_printed
from optiwall.options import COMMANDS
from optiwall.options.declaration import Option, flags_of
from optiwall.text.quantities import unit_words
from optiwall.walls.columns import COLUMN_GROUPS, Column
from tools.markdown import table

MADE = "`make docs` writes this page from the code."


def _code(text: str | None) -> str:
    return f"`{text.replace('|', ' or ')}`" if text else ""


def _option_row(name: str, option: Option, is_switch: bool) -> list[str]:
    flag = next((f if is_switch else f"{f} {option.metavar}" for f in flags_of(name, option)), "")
    flag = option.metavar if option.is_argument else "--COLUMN" if option.takes_columns else flag
    unit = f" In {unit_words(option.unit)}." if option.unit else ""
    return [_code(flag), _code(name), _code(option.key), option.help + unit]


def _options() -> Iterator[str]:
    yield f"# Commands and options\n\n{MADE} All but `init` and `app` also take `--details`,"
    yield "`--json` and `--out DIR`: see [output](../file-formats.md#output)."
    for command, options in COMMANDS.items():
        rows = [
            _option_row(name, option, options.type_of(name) in (bool, bool | None))
            for name, option in options.declared().items()
        ]
        yield f"\n## {command}\n\n{inspect.getdoc(options)}"
        if rows:
            yield "\n" + table(("Flag", "Keyword", "Study key", "Meaning"), rows)


def _numpydoc(thing: object) -> Iterator[str]:
    """Its summary, and then its attributes as a table, its result and its examples."""
    summary, *sections = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.M)
    yield summary.strip()
    for title, text in zip(sections[::2], map(str.strip, sections[1::2]), strict=True):
        if title == "Attributes":
            found = re.findall(r"^(\S.*?) : (.*)((?:\n    .*)*)", text, re.M)
            rows = [[_code(name), kind, " ".join(said.split())] for name, kind, said in found]
            yield table(("Attribute", "Type", "Meaning"), rows)
        elif title == "Returns":
            yield f"It returns {_code(text.splitlines()[0])}."
        elif title == "Examples":
            yield f"```text\n{text}\n```"


def _functions() -> Iterator[str]:
    yield f"# Functions and results\n\n{MADE}"
    yield "A function's keywords are the [options of its command](options.md)."
    classes = [name for name in optiwall.__all__ if name[0].isupper()]
    for name in (*COMMANDS, *classes):
        yield "\n" + "\n\n".join([f"## {name}", *_numpydoc(getattr(optiwall, name))])


def _column_row(name: str, column: Column | str) -> list[str]:
    if isinstance(column, str):
        return [_code(name), column, ""]
    possible = f"{column.low:g} to {column.high:g} {unit_words(column.unit)}"
    return [_code(name), column.meaning, possible.strip()]


def _columns() -> Iterator[str]:
    yield f"# Wall columns\n\n{MADE} [Describe a wall](../walls.md) says how to use them."
    for title, columns in COLUMN_GROUPS.items():
        rows = [_column_row(*each) for each in columns.items()]
        yield f"\n## {title}\n\n{table(('Column', 'Meaning', 'Possible values'), rows)}"


def _rating_row(rating: Rating) -> list[str]:
    rule = rating.in_thirds
    values = rule.shape if isinstance(rule, Contour) else rule.levels
    last = BANDS[BANDS.index(rule.first_band) + len(values) - 1]
    return [
        as_printed(rating.name),
        "A reference curve" if isinstance(rule, Contour) else "A source spectrum",
        f"{rule.first_band} to {last}",
        "ASTM" if rating.is_american else "ISO 717-1",
        "yes" if rating.in_octaves else "no",
        "yes" if rating.has_field_forms else "no",
    ]


def _ratings() -> Iterator[str]:
    yield f"# Ratings\n\n{MADE} Each can be a target; see [the glossary](../glossary.md).\n"
    header = ("Rating", "Found from", "Bands, Hz", "Standard", "From octaves", "As R′w and DnT,w")
    yield table(header, map(_rating_row, RATINGS.values()))


def reference_pages() -> dict[str, str]:
    pages = {"options": _options, "functions": _functions, "columns": _columns, "ratings": _ratings}
    return {f"{name}.md": "\n".join(page()) + "\n" for name, page in pages.items()}
