"""The fields that several jobs have. Their choices are the package's own."""

from optiwall.files.market_file import MARKET_NAMES, load_market
from optiwall.files.rooms_file import PRESETS
from optiwall.models.rating_errors import USUAL_CONFIDENCE
from optiwall.workbench.forms import Choice, Field, choices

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


def market(empty: str) -> Field:
    markets = [Choice(name, load_market(name).title) for name in MARKET_NAMES]
    return Field("market", "Market", "select", markets, empty=empty, is_wide=True)
