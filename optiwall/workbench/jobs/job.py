"""What a job is made of, and the fields and figures that several pages have."""

import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, cast

import tomli_w

from optiwall.acoustics.ratings import as_printed
from optiwall.building.rooms import PRESETS
from optiwall.files.code_file import builtin_codes
from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.files.rooms_file import ROOMS_KEYS
from optiwall.files.study_file import STUDY_FORMAT
from optiwall.options import COMMANDS
from optiwall.options.declaration import Options, Shape, flags_of
from optiwall.options.design import OptimiseOptions, PredictOptions
from optiwall.reports.document import Report, printable
from optiwall.text.notes import as_flag
from optiwall.text.quantities import unit_factor, unit_words
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import TEXT_COLUMNS
from optiwall.walls.local_names import Money
from optiwall.walls.market import Market
from optiwall.workbench.drawing import Drawn
from optiwall.workbench.flanks import flank_group
from optiwall.workbench.forms import Choice, Field, Group, choices, field_of
from optiwall.workbench.named_inputs import BUILT_IN, ROOMS_NAME, named_input
from optiwall.workbench.readings import meanings_in, reading_groups
from optiwall.workbench.state import State

STUDY_NAME = "study.toml"
# A request never gives a path, and a rating comes from two fields.
_NOT_TYPED = (Shape.PATH, Shape.NAME_OR_PATH, Shape.ROOMS, Shape.TARGETS, Shape.LABORATORY_RATINGS)


class Run(NamedTuple):
    """One call of a public function. `files` make what else there is to download, by its name."""

    result: Any
    command: str
    files: Mapping[str, Callable[[], str]] = {}


class View(NamedTuple):
    """A part of a page that is fetched by itself. `shown` fills the template of its name."""

    name: str
    run: Callable[[State], Run]
    shown: Callable[[State, Run, Report], dict[str, Any]]
    needs: str = ""  # a field without which it is empty
    sources: tuple[str, ...] = ()  # the fields that a problem with no field of its own may be in
    pause_ms: int = 0  # after an edit, so that slow work does not start at each key
    is_in_full: bool = False  # it shows what a written report does, and not only the terminal
    late: Callable[[State, Run], Drawn | None] | None = None  # drawn as the browser shows the rest


class Page(NamedTuple):
    name: str
    purpose: str
    start: Mapping[str, str]  # the form of an address that holds nothing
    form: Callable[[State], list[Group]]
    views: Sequence[View]


class Tile(NamedTuple):
    """A figure of the answer, in large type."""

    label: str
    value: str
    detail: str = ""


def _by_name(value: Any) -> Any:
    return value.name if isinstance(value, Path) else value


def _as_number(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", value):
        return float(value) if "." in value else int(value)
    return value


def keywords_of(options: type[Options], state: State) -> dict[str, Any]:
    """What a form gives for a command's options. Each is left as text, for the option to check."""
    found: dict[str, Any] = {}
    for name, option in options.declared().items():
        if name in BUILT_IN:
            found |= named_input(state, name)
        elif option.label and option.shape not in _NOT_TYPED and (text := state.text(name)):
            found[name] = True if options.type_of(name) is bool else text
            if option.shape is Shape.BY_NAME:
                pairs = (pair.partition("=") for pair in text.split(";") if pair.strip())
                found[name] = {key.strip(): value.strip() for key, _, value in pairs}
    if "column" in options.declared() and (meanings := meanings_in(state)):
        found["column"] = found.get("column", {}) | meanings
    return found


def made_files(keywords: Mapping[str, Any]) -> dict[str, Callable[[], str]]:
    """Rooms that the form made, which the command needs as a file."""
    rooms = keywords.get("rooms")
    is_made = isinstance(rooms, Path) and rooms.name == ROOMS_NAME
    return {ROOMS_NAME: cast(Path, rooms).read_text} if is_made else {}


def command_line(command: str, files: Sequence[Path | str], keywords: Mapping[str, Any]) -> str:
    """The command for these keywords and wall columns, in a folder that holds the uploads."""
    declared, words = COMMANDS[command].declared(), ["optiwall", command, *map(_by_name, files)]
    for name, value in {**keywords, **keywords.get("wall", {})}.items():
        for flag in flags_of(name, declared[name])[:1] if name in declared else [as_flag(name)]:
            texts = [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else [value]
            for text in texts:
                words += [flag] if text is True else [flag, str(_by_name(text))]
    return printable(shlex.join(words))


def study_text(keywords: Mapping[str, Any], study: Mapping[str, Any] | None = None) -> str:
    """A study file that holds these keywords of `optimise`, laid over an uploaded study."""
    whole: dict[str, Any] = {"format": STUDY_FORMAT, **(study or {})}
    if "rooms" in keywords:
        whole = {key: value for key, value in whole.items() if key not in ROOMS_KEYS}
    for name, value in keywords.items():
        table, _, key = str(OptimiseOptions.declared()[name].key).partition(".")
        value = {key: value} if key else value
        if isinstance(value, dict):
            before = whole.get(table, {})
            before = before if isinstance(before, dict) else {"Rw": before}
            value = before | {
                k: v if k in TEXT_COLUMNS else _as_number(v) for k, v in value.items()
            }
        whole[table] = _as_number(_by_name(value)) if name not in BUILT_IN else _by_name(value)
    return tomli_w.dumps({key: value for key, value in whole.items() if value != {}})


PRICES = field_of(
    OptimiseOptions,
    "catalogue",
    hint="CSV, xlsx or TOML. Else prices are illustrative.",
    template="prices",
)
ROOMS = field_of(
    OptimiseOptions,
    "rooms",
    kind="select",
    choices=choices(PRESETS),
    empty="None: the wall alone",
    when="rooms_file=",
    is_wide=True,
)
ROOMS_FILE = Field("rooms_file", "Your own rooms", "file", hint="A rooms file, in TOML.")
# What Design and Wall share, and so carry to each other.
SHARED = (
    *(name for name, each in PredictOptions.declared().items() if each.key and name != "column"),
    "rooms_file",
    "model",
    *(field.name for field in flank_group().fields),
)


def method_fields() -> list[Field]:
    methods = [Choice(name, name) for name in BUILT_IN["method"]()]
    chosen = field_of(
        OptimiseOptions, "method", kind="select", choices=methods, empty="Best tested"
    )
    saved = Field("model", "Your own model", "file", hint="A refit or a calibration.")
    return [chosen._replace(when="model="), saved]


def country(empty: str) -> Field:
    """The market, which brings its currency, its units and its rating."""
    markets = [Choice(name, load_market(name).title) for name in MARKET_NAMES]
    return Field("market", "Country", "select", markets, empty=empty, is_wide=True)


def usual_rating(state: State) -> str:
    name = named_input(state, "market").get("market")
    return "STC" if name and load_market(name).imperial else "Rw"


def codes(empty: str) -> Field:
    known = [
        Choice(c.key, f"{c.country}: {as_printed(c.descriptor)} {c.value:g} {c.use}", c.country)
        for c in builtin_codes()
    ]
    return field_of(
        OptimiseOptions, "code", kind="select", choices=known, empty=empty, is_wide=True
    )


def supply_groups(state: State, options: type[Options]) -> list[Group]:
    only = field_of(options, "only_priced", when="catalogue!=")
    systems = field_of(
        options, "systems", hint="Your table of makers' systems.", template="systems"
    )
    return [
        Group("Supply", [PRICES, only, systems]),
        *reading_groups(state, "catalogue", "prices"),
        *reading_groups(state, "systems", "systems"),
    ]


def wall_tiles(wall: Mapping[str, Any], catalogue: Catalogue, market: Market) -> list[Tile]:
    """From a wall as its JSON has it, in the market's units. What is not known is left out."""
    money = Money.of(catalogue, market)
    units = ("in", "psf", "ft") if market.imperial else ("mm", "kg/m2", "m")
    thick, heavy, high = map(unit_factor, ("mm", "kg/m2", "m"), units)
    figures = (
        ("cost", "Cost", money.area_m2, 2, money.unit),
        ("fire_minutes", "Fire screen", 1, 0, "min"),
        ("max_height_m", "Height limit", high, 1 if market.imperial else 2, units[2]),
        ("thickness_mm", "Thickness", thick, 2 if market.imperial else 1, units[0]),
        ("mass_kg_m2", "Mass", heavy, int(market.imperial), unit_words(units[1])),
        ("carbon_kg_m2", "Carbon", money.area_m2, int(market.imperial), f"kg CO₂e/{money.area}"),
    )
    return [
        Tile(label, f"{wall[key] * factor:.{decimals}f}", unit)
        for key, label, factor, decimals, unit in figures
        if wall[key] is not None
    ]
