"""The options of the commands that analyse measurements."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated, Any

from optiwall import limits
from optiwall.options.declaration import (
    NOT_GIVEN,
    USUAL_CONFIDENCE,
    USUAL_SEED,
    CatalogueOption,
    ColumnOption,
    ConfidenceOption,
    EncodingOption,
    MarketOption,
    MethodOption,
    Names,
    Option,
    Options,
    Parsed,
    PathLike,
    ProgressOption,
    Quantity,
    Shape,
    SheetOption,
    TableSource,
    seed_option,
)

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    Tables = TableSource | Sequence[PathLike | pd.DataFrame]
    SpectraSource = TableSource | np.ndarray | Sequence[Any]
else:
    Tables = SpectraSource = Any

MeasuredWallsArgument = Annotated[
    Tables,
    Option(
        "Wall tables with measured Rw, STC or spectra.",
        "FILE...",
        Shape.AS_GIVEN,
        is_argument=True,
        is_repeated=True,
    ),
]
SaveOption = Annotated[
    PathLike | None,
    Option(
        "Write the model, for use as --method.",
        "FILE.json",
        Shape.PATH,
        doc="Where to write the model, for use as `method`.",
    ),
]


def _volume_option(help: str, *flags: str) -> Option:
    low, high = limits.ROOM_VOLUME_M3
    return Option(help, unit="m3", low=low, high=high, label="Receiving room", flags=flags)


def _area_option(help: str, *flags: str) -> Option:
    low, high = limits.WALL_AREA_M2
    return Option(help, unit="m2", low=low, high=high, label="Wall area", flags=flags)


def _series_option(help: str, label: str) -> Option:
    group = "Naming columns or rows of raw levels (each may be repeated)"
    return Option(
        help,
        "NAME",
        Shape.NAMES,
        doc=f"{help} It names its columns or rows, if their headings are not known.",
        label=f"{label}: its columns",
        is_repeated=True,
        group=group,
    )


def _columns_option(help: str, label: str = "") -> Option:
    return Option(help, "A,B", Shape.NAMES, label=label)


class RateOptions(Options):
    """Rate measured spectra or raw levels: Rw, R'w, DnT,w, Ln,w and STC."""

    spectra: Annotated[
        SpectraSource,
        Option(
            "Results by band, or raw levels and times.",
            "FILE",
            Shape.AS_GIVEN,
            doc="A table of results by band or of raw levels; or an (n, 21) array in dB.",
            is_argument=True,
        ),
    ]
    _: KW_ONLY
    bands: Annotated[
        Parsed[Sequence[int] | None, list[int] | None],
        Option("The nominal frequency of each column of an array, in Hz.", flags=None),
    ] = NOT_GIVEN
    quantity: Annotated[
        str | None,
        Option(
            "What the values are, or which to work out from raw levels: R, R', DnT, Dn or Ln.",
            "NAME",
            label="Quantity",
        ),
    ] = None
    volume_m3: Annotated[
        Quantity, _volume_option("The receiving room's volume.", "--volume-m3", "--volume")
    ] = NOT_GIVEN
    area_m2: Annotated[Quantity, _area_option("The wall's area.", "--area-m2", "--area")] = (
        NOT_GIVEN
    )
    continuous: Annotated[
        bool, Option("Leave out every rounding.", label="Leave out every rounding")
    ] = False
    source: Annotated[Names, _series_option("The level in the source room.", "Source level")] = ()
    receiving: Annotated[
        Names, _series_option("The level in the receiving room.", "Receiving level")
    ] = ()
    background: Annotated[Names, _series_option("Its background noise.", "Background")] = ()
    reverberation: Annotated[
        Names, _series_option("Its reverberation time.", "Reverberation time")
    ] = ()
    column: ColumnOption = None
    sheet: SheetOption = None
    encoding: EncodingOption = None


class PlanOptions(Options):
    """Plan tests from the smallest orthogonal array."""

    factors: Annotated[
        Mapping[str, Sequence[Any]],
        Option(
            "A factor, as spacing_mm=400,450,600.",
            "NAME=LEVELS",
            Shape.BY_NAME,
            doc="The levels of each factor, by its name.",
            example="spacing_mm=400,450,600",
            flags=("--factor",),
            is_repeated=True,
        ),
    ]
    _: KW_ONLY
    responses: Annotated[
        Names, _columns_option("The columns to fill in; R100 to R3150 if not given.")
    ] = ()
    replicates: Annotated[
        int, Option("How often to test each wall.", low=1, high=limits.REPLICATES)
    ] = 1
    seed: Annotated[int, seed_option("the run order")] = USUAL_SEED
    save: Annotated[
        PathLike | None, Option("Write the run sheet: CSV or xlsx.", "FILE", Shape.PATH)
    ] = None


class AnovaOptions(Options):
    """Range and variance analysis of a table of runs."""

    runs: Annotated[
        TableSource, Option("A table with one run a row.", "FILE", Shape.AS_GIVEN, is_argument=True)
    ]
    _: KW_ONLY
    factors: Annotated[
        Names,
        _columns_option(
            "The factor columns; those with few levels if not given.", "Factor columns"
        ),
    ] = ()
    responses: Annotated[
        Names,
        _columns_option(
            "The response columns; the measured ones if not given.", "Response columns"
        ),
    ] = ()
    repeats: Annotated[
        Names,
        _columns_option(
            "Columns that repeat one response; found if like y1,y2,y3.",
            "Columns that repeat one response",
        ),
    ] = ()
    better: Annotated[
        str | None,
        Option(
            "Which values are best; judged by the response's title if not given.",
            "higher|lower|nominal",
            choices={
                **{sense: sense for sense in ("higher", "lower", "nominal")},
                **{"larger": "higher", "smaller": "lower"},  # Taguchi's words
            },
            doc='"higher", "lower" or "nominal"; by default each response\'s title decides. Nominal'
            " means nearest to `target`, or without one the least scatter.",
            label="Better is",
        ),
    ] = None
    target: Annotated[
        float | None,
        Option("The nominal value, to come as near to as can be.", label="Nominal value"),
    ] = None
    signal_to_noise: Annotated[
        bool,
        Option(
            "Analyse Taguchi's ratio of each run's repeats.",
            label="Analyse the signal-to-noise ratio",
        ),
    ] = False
    error: Annotated[
        str,
        Option(
            "The error term. 'smallest' overstates significance.",
            "residual|smallest",
            choices=("residual", "smallest"),
        ),
    ] = "residual"
    pool: Annotated[
        Names,
        _columns_option("Factors to pool with the residual.", "Factors to pool with the residual"),
    ] = ()
    alpha: Annotated[
        float,
        Option(
            "The level of significance; 0.05 if not given.",
            low=1e-12,
            high=0.999,
            example="0.05",
            label="Significance",
        ),
    ] = 0.05
    column: ColumnOption = None
    sheet: SheetOption = None
    encoding: EncodingOption = None


class RefitOptions(Options):
    """Refit the wood-frame Rw regression to your tests.

    A file without walls holds their measurements, raw or reduced, and is joined to them by id.
    """

    walls: MeasuredWallsArgument
    _: KW_ONLY
    response: Annotated[
        str,
        Option(
            "The rating to fit; Rw if not given.",
            "Rw|STC",
            choices=("Rw", "STC"),
            label="Rating to fit",
        ),
    ] = "Rw"
    hold: Annotated[
        Parsed[Names | Mapping[str, float | None], dict[str, float | None]],
        Option(
            "Keep a coefficient at its published value, or at yours.",
            "NAME[=N]",
            Shape.NAMES_OR_VALUES,
            doc="The coefficients to keep at their published values, or a mapping to other values.",
            label="Coefficients to keep as published",
            is_repeated=True,
        ),
    ] = NOT_GIVEN
    terms: Annotated[
        Names,
        _columns_option("Further terms: channels, framing.", "Further terms: channels, framing"),
    ] = ()
    robust: Annotated[
        bool, Option("Give outliers less weight.", label="Give outliers less weight")
    ] = False
    shrink: Annotated[
        bool,
        Option(
            "Draw the estimates toward the published ones.",
            label="Draw toward the published values",
        ),
    ] = False
    suggest: Annotated[
        int,
        Option("How many stocked walls to suggest testing next; 3 if not given.", low=0, high=50),
    ] = 3
    market: MarketOption = None
    volume_m3: Annotated[
        Quantity, _volume_option("The receiving room's volume, for raw levels.")
    ] = NOT_GIVEN
    area_m2: Annotated[Quantity, _area_option("The walls' area, for raw levels.")] = NOT_GIVEN
    save: SaveOption = None
    catalogue: CatalogueOption = None
    column: ColumnOption = None
    sheet: SheetOption = None
    encoding: EncodingOption = None


class ValidateOptions(Options):
    """Hold predictions against measured walls."""

    walls: MeasuredWallsArgument
    _: KW_ONLY
    method: MethodOption = None
    confidence: ConfidenceOption = USUAL_CONFIDENCE
    market: MarketOption = None
    catalogue: CatalogueOption = None
    column: ColumnOption = None
    sheet: SheetOption = None
    encoding: EncodingOption = None


class CalibrateOptions(Options):
    """Fit a method to measured walls, such as a supplier's tests."""

    walls: MeasuredWallsArgument
    _: KW_ONLY
    save: SaveOption = None
    method: Annotated[
        str | None, Option("Which to fit; that of most walls if not given.", "NAME")
    ] = None
    anchor: Annotated[
        str | None,
        Option(
            "What the fit is drawn toward; builtin for few walls.",
            "physics|builtin",
            choices=("physics", "builtin"),
            doc='What the fit is drawn toward: "physics" for general physical values, or "builtin"'
            " for the built-in calibration, which is the default for a few walls.",
        ),
    ] = None
    seed: Annotated[int, seed_option("the starting points and the folds")] = USUAL_SEED
    market: MarketOption = None
    catalogue: CatalogueOption = None
    column: ColumnOption = None
    sheet: SheetOption = None
    encoding: EncodingOption = None
    progress: ProgressOption = None
