"""How an option is declared, and the options that several commands share."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from enum import Enum, auto
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Generic, TypeVar, dataclass_transform

from optiwall import limits

Given = TypeVar("Given")
Value = TypeVar("Value")
NOT_GIVEN: Any = None
PathLike = str | os.PathLike[str]

if TYPE_CHECKING:
    from optiwall.files.study_file import Study
    from optiwall.files.tables.columns import TableSource

    class Parsed(Generic[Given, Value]):
        """To a type checker, an option that is given as one type and is then held as another."""

        def __get__(self, options: object, owner: object) -> Value: ...

        def __set__(self, options: object, given: Given) -> None: ...

else:
    TableSource = Any

    class Parsed:
        def __class_getitem__(cls, types: tuple[Any, Any]) -> Any:
            return types[0]


class Shape(Enum):
    """What an option holds, where that is more than a number, a word or a switch."""

    PLAIN = auto()
    AS_GIVEN = auto()  # a table or a function, which the command itself checks
    PATH = auto()
    NAME_OR_PATH = auto()
    NAMES = auto()  # a list, or one text with commas
    SHARE = auto()  # 0.1 or "10%"
    FIRE_CLASS = auto()  # held as minutes
    TARGETS = auto()  # an Rw, or ratings by name
    LABORATORY_RATINGS = auto()
    BY_NAME = auto()  # a mapping, given as NAME=VALUE
    NAMES_OR_VALUES = auto()  # the same, where a name may stand alone
    FACTORS = auto()
    WALL_CHOICES = auto()
    OPENINGS = auto()
    ROOMS = auto()


@dataclass(frozen=True)
class Option:
    """All that is declared of an option, beside its name, type and default."""

    help: str  # one line, for every front
    metavar: str = "N"
    shape: Shape = Shape.PLAIN
    unit: str = ""  # a number with a unit may be given in another, as '6 in'
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] | Mapping[str, str] = ()  # or each spelling, with what it means
    example: str = ""  # of a good value, for the message about a bad one
    doc: str = ""  # in place of `help`, where Python takes it in another form
    label: str = ""  # in the workbench, which shows no option without one
    key: str | None = None  # in a study file, such as "limits.thickness_mm"; "" is its own name
    merges: bool = False  # it adds to the study's table, and does not replace it
    is_in_question: bool = True  # whether changing it changes a stored search's question
    flags: tuple[str, ...] | None = ()  # if not just its own name; None for no flag at all
    is_argument: bool = False  # it stands on the command line without a flag
    is_repeated: bool = False
    group: str | None = None  # its heading in --help
    may_be_study: bool = False  # it may name a study file, which then gives the other options
    takes_columns: bool = False  # each wall column is a flag that adds to it


@dataclass_transform(frozen_default=True)
class Options:
    """A command's options. A subclass has a field for each: `Annotated[type, Option(...)]`.

    Its docstring is the command's help.
    """

    given: frozenset[str] = frozenset()  # the options that the caller or the study has set
    study_file: "Study | None" = None

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False, repr=False)(cls)

    @classmethod
    @cache
    def declared(cls: Any) -> dict[str, Option]:
        """Each option by its name, with its study key spelt out."""
        options = {f.name: cls.__annotations__[f.name].__metadata__[0] for f in fields(cls)}
        return {name: replace(o, key=name) if o.key == "" else o for name, o in options.items()}

    @classmethod
    def type_of(cls, name: str) -> Any:
        """The type in which an option is given."""
        return cls.__annotations__[name].__origin__


def flags_of(name: str, option: Option) -> tuple[str, ...]:
    """An option's flags, the usual one first."""
    return () if option.flags is None else option.flags or (f"--{name.replace('_', '-')}",)


Quantity = Parsed[float | str | None, float | None]
Names = str | Sequence[str]
READING, HEIGHT = "Reading the file", "The height screen"

MethodOption = Annotated[
    PathLike | None,
    Option(
        "A method by name, or a saved model.",
        "NAME|FILE",
        Shape.NAME_OR_PATH,
        label="Method",
        key="",
        is_in_question=False,
    ),
]
CatalogueOption = Annotated[
    PathLike | None,
    Option(
        "Your prices and products: TOML, CSV or xlsx.",
        "FILE",
        Shape.PATH,
        label="Your prices",
        key="",
        is_in_question=False,
    ),
]
MarketOption = Annotated[
    PathLike | None,
    Option(
        "Whose products and rules: europe, uk, north-america, australia or china.",
        "NAME|FILE",
        Shape.NAME_OR_PATH,
        label="Market",
        key="",
        is_in_question=False,
    ),
]
ColumnOption = Annotated[
    Mapping[str, str] | None,
    Option(
        "What a column of a table means, or 'ignore'.",
        "HEADING=MEANING",
        Shape.BY_NAME,
        doc='What columns mean, by heading, such as {"Side 1": "leaf_a", "Width": "ignore"}.',
        example="'Side 1=leaf_a'",
        label="What columns mean",
        key="",
        merges=True,
        is_repeated=True,
        group=READING,
    ),
]
SheetOption = Annotated[
    str | None, Option("The sheet of a workbook.", "NAME", label="Sheet", group=READING)
]
EncodingOption = Annotated[
    str | None,
    Option("The code page of a CSV file, such as cp1250.", "NAME", label="Encoding", group=READING),
]
ConfidenceOption = Annotated[
    float,
    Option(
        "How sure the margin is to be; 0.9 if not given.",
        low=0.5,
        high=0.999,
        example="0.95 for 95 %",
        label="Confidence",
        key="",
    ),
]
ProgressOption = Annotated[
    Callable[[int, int], None] | None,
    Option(
        "Called as the work goes, with the steps that are done and the steps in all.",
        shape=Shape.AS_GIVEN,
        flags=None,
        is_in_question=False,
    ),
]
USUAL_CONFIDENCE, USUAL_SEED = 0.9, 1


def seed_option(of_what: str) -> Option:
    return Option(
        f"The seed of {of_what}; 1 if not given.", low=0, high=limits.LARGEST_SEED, key=""
    )
