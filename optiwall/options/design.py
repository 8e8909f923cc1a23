"""The options of the commands that predict and design walls."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated, Any

from optiwall import limits
from optiwall.options.declaration import (
    HEIGHT,
    NOT_GIVEN,
    USUAL_CONFIDENCE,
    USUAL_SEED,
    CatalogueOption,
    ColumnOption,
    ConfidenceOption,
    EncodingOption,
    MarketOption,
    MethodOption,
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
    from optiwall.building.rooms import Opening, Rooms
    from optiwall.search.choices import Choices

LONG, UPGRADE = "Long searches", "An existing wall"
RatingsByName = Parsed[float | str | Mapping[str, float | str] | None, dict[str, float]]
FileOrMapping = PathLike | Mapping[str, Any]


def _height_option(name: str, help: str, label: str) -> Option:
    low, high = limits.HEIGHT_RULE[name]
    return Option(help, low=low, high=high, label=label, key="", group=HEIGHT)


LoadOption = Annotated[
    float | None,
    _height_option("load_pa", "The pressure on studs; 240 if not given.", "Pressure on studs, Pa"),
]
DeflectionOption = Annotated[
    float | None,
    _height_option(
        "deflection_limit",
        "Studs may bend by height/N; 240 if not given.",
        "Studs bend by height over",
    ),
]
SlendernessOption = Annotated[
    float | None,
    _height_option(
        "slenderness",
        "Masonry may be N thicknesses high; 30 if not given.",
        "Masonry, thicknesses high",
    ),
]
RoomsOption = Annotated[
    Parsed[FileOrMapping | None, "Rooms | None"],
    Option(
        "The rooms on either side, for R'w and DnT,w: such as concrete-frame.",
        "FILE|PRESET",
        Shape.ROOMS,
        label="Building",
        key="",
        is_in_question=False,
    ),
]
OpeningsOption = Annotated[
    Parsed[Sequence[Mapping[str, Any]], "tuple[Opening, ...]"],
    Option(
        "Doors and windows, each with its `name`, `area_m2` and laboratory ratings in dB.",
        shape=Shape.OPENINGS,
        key="opening",
        flags=None,
    ),
]
FireOption = Annotated[
    Parsed[float | str | None, int | None],
    Option(
        "The fire class to screen for: 60, 'EI 60', F60, '1 h', -/60/60 or none.",
        "CLASS",
        Shape.FIRE_CLASS,
        label="Fire class",
        key="",
    ),
]
TargetOption = Annotated[
    RatingsByName,
    Option(
        "An Rw, or such as Rw+Ctr=45, STC=50 or DnT,w=53.",
        "[RATING=]DB",
        Shape.TARGETS,
        doc="An Rw in dB, or ratings by name. R'w and DnT,w need `rooms`.",
        example="Rw+Ctr=45",
        label="Target",
        key="",
        merges=True,
        is_repeated=True,
    ),
]
CodeOption = Annotated[
    PathLike | None,
    Option(
        "A legal minimum as the target; see 'optiwall codes'.",
        "KEY|FILE",
        Shape.NAME_OR_PATH,
        label="Legal minimum",
        key="",
        is_in_question=False,
    ),
]
AnyConstructionOption = Annotated[
    bool,
    Option("Do not keep to the code's rules of construction.", label="Any construction", key=""),
]
WallChoicesOption = Annotated[
    Parsed[Mapping[str, Any] | None, "Choices"],
    Option(
        "For each wall column a value, a list or a range, as under [wall] in a study file.",
        shape=Shape.WALL_CHOICES,
        key="",
        merges=True,
        flags=None,
        takes_columns=True,
    ),
]
ThickestOption = Annotated[
    Quantity,
    Option(
        "The thickest wall allowed.",
        unit="mm",
        low=10,
        example="150",
        label="Thickest",
        key="limits.thickness_mm",
    ),
]
WasteOption = Annotated[
    Quantity,
    Option(
        "Added to the order list, such as 10%; none if not given.",
        "N%",
        Shape.SHARE,
        low=0,
        high=0.5,
        example="10% or 0.1",
        label="Waste",
        key="",
        is_in_question=False,
    ),
]
OnlyPricedOption = Annotated[
    bool,
    Option("Keep to the products that your catalogue prices.", label="Only what I priced", key=""),
]
SystemsOption = Annotated[
    PathLike | None,
    Option(
        "Your table of tested systems, to set beside the answer.",
        "FILE",
        Shape.PATH,
        label="Tested systems",
        key="",
        is_in_question=False,
    ),
]
ProjectOption = Annotated[
    str | None,
    Option(
        "The project's name, for the head of a report.",
        "NAME",
        label="Project",
        key="",
        is_in_question=False,
    ),
]
NO_OPENINGS: Any = ()
WallsArgument = Annotated[
    TableSource,
    Option(
        "A wall table or study file; or give one wall by options.",
        "[FILE]",
        Shape.AS_GIVEN,
        doc="A wall table (a file, a DataFrame, or one or more mappings), or a study file.",
        is_argument=True,
        may_be_study=True,
        takes_columns=True,
    ),
]
IdOption = Annotated[str | None, Option("Which wall of the table.", "ID")]


class OptimiseOptions(Options):
    """Find the cheapest wall that meets a target.

    A wall option fixes its column. It also takes a list (400,600; leaves are parted by
    semicolons) or a range (LOW:HIGH:STEP).
    """

    study: Annotated[
        FileOrMapping | None,
        Option(
            "A study file; see 'optiwall init'.",
            "[STUDY.toml]",
            Shape.AS_GIVEN,
            doc="A study file, or a mapping of the same shape. The other arguments override it.",
            is_in_question=False,
            is_argument=True,
            may_be_study=True,
        ),
    ] = None
    _: KW_ONLY
    target: TargetOption = NOT_GIVEN
    code: CodeOption = None
    any_construction: AnyConstructionOption = False
    fire: FireOption = NOT_GIVEN
    rooms: RoomsOption = NOT_GIVEN
    market: MarketOption = None
    minimise: Annotated[
        str,
        Option(
            "cost if not given; or carbon, thickness or mass.",
            "AIM",
            choices=("cost", "carbon", "thickness", "mass"),
            label="Find the",
            key="",
            flags=("--minimise", "--minimize"),
        ),
    ] = "cost"
    wall: WallChoicesOption = NOT_GIVEN
    openings: OpeningsOption = NO_OPENINGS
    max_thickness_mm: ThickestOption = NOT_GIVEN
    max_mass_kg_m2: Annotated[
        Quantity,
        Option(
            "The heaviest wall allowed.",
            unit="kg/m2",
            low=0.01,
            example="60",
            label="Heaviest",
            key="limits.mass_kg_m2",
        ),
    ] = NOT_GIVEN
    confidence: ConfidenceOption = USUAL_CONFIDENCE
    existing: Annotated[
        bool,
        Option(
            "The wall is there already: search for the work to do on it.",
            key="",
            group=UPGRADE,
        ),
    ] = False
    existing_linings: Annotated[
        str,
        Option(
            "The faces whose lining is there already.",
            "a|b|both",
            choices=("none", "a", "b", "both"),
            key="",
            group=UPGRADE,
        ),
    ] = "none"
    tested: Annotated[
        RatingsByName,
        Option(
            "A measured rating of that wall, to anchor it.",
            "[RATING=]DB",
            Shape.LABORATORY_RATINGS,
            doc="A measured rating of the existing wall in dB, written as a target is.",
            example="STC=45",
            label="Its tested Rw",
            key="",
            group=UPGRADE,
        ),
    ] = NOT_GIVEN
    load_pa: LoadOption = None
    deflection_limit: DeflectionOption = None
    slenderness: SlendernessOption = None
    area_m2: Annotated[
        Quantity,
        Option(
            "The area to build, for the total and the order.",
            unit="m2",
            low=0.1,
            high=limits.AREA_TO_BUILD_M2,
            example="140",
            label="Area to build",
            key="",
            is_in_question=False,
        ),
    ] = NOT_GIVEN
    waste: WasteOption = NOT_GIVEN
    only_priced: OnlyPricedOption = False
    systems: SystemsOption = None
    project: ProjectOption = None
    method: MethodOption = None
    catalogue: CatalogueOption = None
    column: ColumnOption = None
    mix_apparent: Annotated[
        bool,
        Option(
            "Rank apparent R′ together with laboratory R.", key="search.mix_apparent", flags=None
        ),
    ] = False
    trials: Annotated[
        int | None,
        Option(
            "Sample the ranges with this many trials.",
            low=1,
            high=limits.TRIALS,
            key="search.trials",
            group=LONG,
        ),
    ] = None
    seed: Annotated[int, seed_option("everything random")] = USUAL_SEED
    storage: Annotated[
        PathLike | None,
        Option(
            "A journal file or database, to resume or share the search.",
            "FILE|URL",
            Shape.PATH,
            is_in_question=False,
            group=LONG,
        ),
    ] = None
    study_name: Annotated[
        str, Option("The search's name in the storage.", "NAME", is_in_question=False, group=LONG)
    ] = "optiwall"
    workers: Annotated[
        int,
        Option(
            "How many processes search.",
            low=1,
            high=limits.WORKERS,
            is_in_question=False,
            group=LONG,
        ),
    ] = 1
    progress: ProgressOption = None


class ScheduleOptions(Options):
    """Design and price every wall of a schedule, in few types.

    A row has an id, an area or a length, and a target or a code. It may have fire, height,
    max thickness and rooms. An option stands in for a cell that is empty.
    """

    table: Annotated[
        TableSource,
        Option(
            "The schedule: CSV, text from Revit, or xlsx.",
            "FILE",
            Shape.AS_GIVEN,
            doc="The schedule: a file, a DataFrame or mappings.",
            is_argument=True,
        ),
    ]
    _: KW_ONLY
    max_types: Annotated[
        int | None,
        Option("The most types of wall; any number if not given.", "K", low=1, label="Most types"),
    ] = None
    target: TargetOption = NOT_GIVEN
    code: CodeOption = None
    any_construction: AnyConstructionOption = False
    fire: FireOption = NOT_GIVEN
    rooms: RoomsOption = NOT_GIVEN
    market: MarketOption = None
    wall: WallChoicesOption = NOT_GIVEN
    max_thickness_mm: ThickestOption = NOT_GIVEN
    confidence: ConfidenceOption = USUAL_CONFIDENCE
    waste: WasteOption = NOT_GIVEN
    only_priced: OnlyPricedOption = False
    systems: SystemsOption = None
    project: ProjectOption = None
    method: MethodOption = None
    catalogue: CatalogueOption = None
    column: ColumnOption = None
    sheet: SheetOption = None
    encoding: EncodingOption = None
    progress: ProgressOption = None


class PredictOptions(Options):
    """Predict R, ratings and cost for walls."""

    walls: WallsArgument
    _: KW_ONLY
    confidence: ConfidenceOption = USUAL_CONFIDENCE
    rooms: RoomsOption = NOT_GIVEN
    openings: OpeningsOption = NO_OPENINGS
    market: MarketOption = None
    project: ProjectOption = None
    load_pa: LoadOption = None
    deflection_limit: DeflectionOption = None
    slenderness: SlendernessOption = None
    method: MethodOption = None
    catalogue: CatalogueOption = None
    column: ColumnOption = None
    sheet: SheetOption = None
    encoding: EncodingOption = None


class CompareOptions(Options):
    """Show one wall under every method that applies."""

    wall: WallsArgument
    _: KW_ONLY
    id: IdOption = None
    method: Annotated[
        PathLike | None,
        Option("A saved model, to set beside the others.", "FILE", Shape.NAME_OR_PATH, key=""),
    ] = None
    market: MarketOption = None
    catalogue: CatalogueOption = None
    column: ColumnOption = None
    sheet: SheetOption = None
    encoding: EncodingOption = None


class SensitivityOptions(Options):
    """Show what to change, and how much spacing and gap matter.

    Changes with stocked products are ranked by decibels for the money. With no --vary, the factors
    are the stud spacing, or a solid leaf's thickness, and each gap.
    """

    wall: WallsArgument
    _: KW_ONLY
    vary: Annotated[
        Mapping[str, Any] | None,
        Option(
            "A column or property, as gap_mm=50:200 or fill=none,glass-wool.",
            "NAME=VALUES",
            Shape.FACTORS,
            doc="For a wall column or a material's property, a (low, high) tuple or a list of"
            " levels. Stud spacing and gap if not given.",
            example="gap_mm=50:200",
            key="",
            is_repeated=True,
        ),
    ] = None
    output: Annotated[
        str | None,
        Option(
            "A rating, or cost; Rw if not given, or R'w with --rooms.",
            "NAME",
            doc='A rating, or "cost". Rw if not given, or R\'w with `rooms`.',
            key="sensitivity.output",
        ),
    ] = None
    target: Annotated[
        Quantity,
        Option(
            "The rating to meet; the wall's own if not given.",
            "DB",
            unit="db",
            low=0.1,
            high=limits.HIGHEST_TARGET,
            example="52",
        ),
    ] = NOT_GIVEN
    rooms: RoomsOption = NOT_GIVEN
    market: MarketOption = None
    project: ProjectOption = None
    tolerances: Annotated[
        Mapping[str, float | str] | None,
        Option(
            "For mass, gap_mm, stud_spacing_mm or fill_mm, as mass=5% or gap_mm=3.",
            "NAME=SIZE",
            Shape.BY_NAME,
            doc='For mass, gap_mm, stud_spacing_mm or fill_mm: a size, or a share such as "5%".',
            example="mass=5%",
            key="tolerance",
            merges=True,
            flags=("--tolerance",),
            is_repeated=True,
        ),
    ] = None
    samples: Annotated[
        int | None,
        Option(
            "Fix the sample size: a power of two, or Morris trajectories.",
            key="sensitivity.samples",
        ),
    ] = None
    precision: Annotated[
        float,
        Option(
            "Double the sample until its noise is within this; 0.03 if not given.",
            low=1e-12,
            example="0.03",
            key="sensitivity.precision",
        ),
    ] = 0.03
    max_samples: Annotated[
        int, Option("Stop doubling here; 32768 if not given.", key="sensitivity.max_samples")
    ] = 32_768
    morris: Annotated[
        bool | None,
        Option(
            "Morris screening is the default past 12 factors.",
            key="sensitivity.morris",
            flags=("--morris/--sobol",),
        ),
    ] = None
    seed: Annotated[int, seed_option("everything random")] = USUAL_SEED
    id: IdOption = None
    method: MethodOption = None
    catalogue: CatalogueOption = None
    column: ColumnOption = None
    sheet: SheetOption = None
    encoding: EncodingOption = None


class FlankingOptions(Options):
    """Predict R'w and DnT,w between two rooms, path by path."""

    rooms: Annotated[
        FileOrMapping,
        Option(
            "A rooms file; 'init --rooms' writes one.",
            "ROOMS.toml",
            Shape.AS_GIVEN,
            doc="A rooms or study file with a [separating] table, or a mapping of that shape.",
            is_argument=True,
        ),
    ]


class InitOptions(Options):
    """Write a study file, a rooms file or a table, to start from."""

    path: Annotated[
        PathLike | None,
        Option(
            "Where to write it; study.toml, rooms.toml or KIND.csv if not given.",
            "[FILE]",
            Shape.PATH,
            is_argument=True,
        ),
    ] = None
    _: KW_ONLY
    rooms: Annotated[
        str | None,
        Option(
            "Write a rooms file instead: concrete-frame, masonry-house, terraced-house or"
            " timber-frame.",
            "PRESET",
        ),
    ] = None
    table: Annotated[
        str | None,
        Option(
            "Write a CSV table instead: walls, spectra, levels, runs, prices, schedule or systems.",
            "KIND",
            choices=("walls", "spectra", "levels", "runs", "prices", "schedule", "systems"),
        ),
    ] = None


class AppOptions(Options):
    """Open the workbench in your browser."""

    _: KW_ONLY
    port: Annotated[
        int | None,
        Option("The port on 127.0.0.1; 8717, or a free one, if not given.", low=0, high=65_535),
    ] = None
    no_browser: Annotated[bool, Option("Print the address, and open no browser.")] = False


class MethodsOptions(Options):
    """List the methods and their measured error."""


class CatalogueOptions(Options):
    """List or export the products and prices."""

    catalogue: CatalogueOption = None
    column: ColumnOption = None
    _: KW_ONLY
    market: MarketOption = None
    save: Annotated[
        PathLike | None, Option("Export it to edit: TOML, CSV or xlsx.", "FILE", Shape.PATH)
    ] = None


class CodesOptions(Options):
    """List the legal minimums that --code can set as the target."""

    which: Annotated[
        PathLike | None,
        Option(
            "A key, a country, or a file of your own rules.",
            "[KEY|FILE]",
            Shape.NAME_OR_PATH,
            is_argument=True,
        ),
    ] = None
