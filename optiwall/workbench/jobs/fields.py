"""The fields that several pages have. Their choices are the package's own."""

from optiwall.building.rooms import PRESETS
from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.options.design import OptimiseOptions, PredictOptions
from optiwall.workbench.forms import Choice, Field, choices, field_of
from optiwall.workbench.named_inputs import BUILT_IN

PRICES = field_of(
    OptimiseOptions, "catalogue", hint="CSV, xlsx or TOML. Else prices are illustrative."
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
    *(name for name, each in PredictOptions.declared().items() if each.key),
    "rooms_file",
    "market",
)


def method() -> Field:
    methods = [Choice(name, name) for name in BUILT_IN["method"]()]
    return field_of(OptimiseOptions, "method", kind="select", choices=methods, empty="Best tested")


def market(empty: str) -> Field:
    markets = [Choice(name, load_market(name).title) for name in MARKET_NAMES]
    return field_of(
        OptimiseOptions, "market", kind="select", choices=markets, empty=empty, is_wide=True
    )
