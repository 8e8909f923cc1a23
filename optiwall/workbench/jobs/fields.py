"""The fields that several jobs have. Their choices are the package's own."""

from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.files.rooms_file import PRESETS
from optiwall.files.study_file import HEIGHT_KEYS
from optiwall.models.rating_errors import USUAL_CONFIDENCE
from optiwall.workbench.forms import Choice, Field, choices
from optiwall.workbench.named_inputs import BUILT_IN

PRICES = Field(
    "catalogue", "Your prices", "file", hint="CSV, xlsx or TOML. Else prices are illustrative."
)
CONFIDENCE = Field("confidence", "Confidence", empty=f"{USUAL_CONFIDENCE:g}")
ROOMS = Field(
    "rooms",
    "Building",
    "select",
    choices(PRESETS),
    empty="None: the wall alone",
    when="rooms_file=",
    cue="--rooms",
    is_wide=True,
)
ROOMS_FILE = Field("rooms_file", "Your own rooms", "file", hint="A rooms file, in TOML.")


HEIGHT_RULE = [
    Field("load_pa", "Pressure on studs", unit="Pa", empty="Usual"),
    Field("deflection_limit", "Studs bend by height over", empty="Usual"),
    Field("slenderness", "Masonry, thicknesses high", empty="Usual"),
]
# What Design and Wall share, and so carry to each other.
SHARED = ("catalogue", "rooms", "rooms_file", "confidence", "market", "method", *HEIGHT_KEYS)


def method() -> Field:
    methods = [Choice(name, name) for name in BUILT_IN["method"]()]
    return Field(
        "method", "Method", "select", methods, empty="Best tested", cue="cannot describe this"
    )


def market(empty: str) -> Field:
    markets = [Choice(name, load_market(name).title) for name in MARKET_NAMES]
    return Field("market", "Market", "select", markets, empty=empty, is_wide=True)
