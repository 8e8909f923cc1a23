"""`liu`: the wood-frame regression of Liu, Ge, Sun and Yang, and any refit of it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from optiwall.acoustics.jit import kernel
from optiwall.arrays import Floats
from optiwall.models.method import (
    Accuracy,
    Method,
    Range,
    Tested,
    needs_boards,
    needs_two_leaves,
    not_modelled,
)
from optiwall.models.rating_errors import RatingError, StudentError
from optiwall.models.steps import ROUNDING_VARIANCE
from optiwall.results import json_value
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.walls.leaves import format_leaf
from optiwall.walls.parts.cavity import Fill
from optiwall.walls.parts.frame import Channels, Studs
from optiwall.walls.wall_table import Flag

# In the paper's units: kg/m², metres and kg/m³.
PUBLISHED = {
    "intercept": 12.0,
    "log_mass": 10.0,
    "gap": 60.0,
    "fill_density": 0.074,
    "fill_thickness": 44.26,
    "stud_spacing": 5.0,
}
FRAMING_TERMS = {f"framing_{name}": code for code, name in enumerate(FRAMING_NAMES[:-1])}
TERM_NAMES = (*PUBLISHED, "channels", *FRAMING_TERMS)
MOST_TESTED_KEPT = 12
_SIZE_COLUMNS = (
    "stud_depth_mm",
    "stud_spacing_mm",
    "gap_mm",
    "channels",
    "channel_spacing_mm",
    "channel_depth_mm",
    "fill_mm",
)
_COLUMN_OF_TERM = {
    "gap": ("gap_mm", 1e-3),
    "fill_density": ("fill_density_kg_m3", 1.0),
    "fill_thickness": ("fill_mm", 1e-3),
    "stud_spacing": ("stud_spacing_mm", 1e-3),
    "channels": ("channels", 1.0),
}


@dataclass(frozen=True)
class Uncertainty:
    """What a prediction interval needs. `covariance` follows the order of the coefficients."""

    covariance: list[list[float]]
    residual_variance: float
    degrees_of_freedom: float


@dataclass(frozen=True)
class Regression:
    """A formula for one rating, and the walls that it was fitted to."""

    coefficients: dict[str, float]
    response: str = "Rw"
    framings: list[str] = field(default_factory=lambda: ["wood"])
    channels: list[int] = field(default_factory=lambda: [0])
    data_range: dict[str, tuple[float, float]] = field(default_factory=dict)
    uncertainty: Uncertainty | None = None
    tested: Tested = field(default_factory=Tested)


PUBLISHED_REGRESSION = Regression(
    PUBLISHED,
    data_range={
        "leaf_mass_kg_m2": (7.5, 16.5),  # the paper's 8 and 16, and the like of them
        "gap_mm": (89, 140),
        "fill_density_kg_m3": (16, 50),
        "fill_mm": (89, 140),
        "stud_spacing_mm": (400, 600),
    },
)


def parts_tested(walls: WallBatch) -> Tested:
    """What these walls are made of. Of many sizes or leaves, an even sample is kept."""

    def sample(values: Any) -> Any:
        places = np.linspace(0, len(values) - 1, min(len(values), MOST_TESTED_KEPT)).round()
        return [values[int(place)] for place in places]

    sizes = {name: sample(np.unique(walls.column(name)).tolist()) for name in _SIZE_COLUMNS}
    rows = np.union1d(walls.leaf_a, walls.leaf_b)
    rows = rows[walls.leaves["thickness_mm"][rows] > 0]  # a mass alone cannot be priced
    leaves = [
        (format_leaf(walls.stacks.leaf(row), walls.catalogue), json_value(walls.weighed[row]))
        for row in rows[np.argsort(walls.leaves["mass"][rows], kind="stable")]
    ]
    fills = [walls.catalogue.products[at].name for at in np.unique(walls.column("fill")) if at >= 0]
    framings = [FRAMING_NAMES[code] for code in np.unique(walls.column("framing"))]
    return Tested(sizes, {"framing": framings, "fill": fills}, sample(list(dict.fromkeys(leaves))))


def design_matrix(walls: WallBatch, terms: Sequence[str]) -> Floats:
    """The value of each term for each wall."""
    matrix = np.ones((len(walls), len(terms)))
    for column, term in enumerate(terms):
        if term == "log_mass":
            matrix[:, column] = np.log10(np.multiply(*walls.leaf_column("mass")))
        elif term in FRAMING_TERMS:
            matrix[:, column] = walls.column("framing") == FRAMING_TERMS[term]
        elif term != "intercept":
            name, scale = _COLUMN_OF_TERM[term]
            matrix[:, column] = walls.column(name) * scale
    return matrix


def unsuited(walls: WallBatch) -> list[Flag]:
    """Walls that no formula of this form describes."""
    return Method.refusals(Liu(), walls)


@kernel
def _liu_kernel(matrix: Floats, coefficients: Floats, out: Floats) -> None:
    """Rw = 10 (lg m1 + lg m2) + 60 C + 0.074 D + 44.26 T + 5 S + 12, as published."""
    for wall in range(len(matrix)):
        total = 0.0
        for term in range(len(coefficients)):
            total += coefficients[term] * matrix[wall, term]
        out[wall] = total


class Liu(Method):
    citation = (
        "Liu, Ge, Sun and Yang, Effect of constitution on sound insulation of wood-frame walls"
    )
    parts = (Studs, Channels, Fill)
    needs = (needs_two_leaves, needs_boards)
    can_be_default = False
    has_spectra = False

    def __init__(
        self,
        regression: Regression = PUBLISHED_REGRESSION,
        accuracy: Accuracy | None = None,
        name: str = "liu",
    ) -> None:
        self.regression, self.accuracy, self.name = regression, accuracy, name
        self.gives = (regression.response,)
        self.covers = f"{regression.response} alone, for {', '.join(regression.framings)} framing"
        self.ranges = tuple(
            Range(quantity, *span, holds_for_zero=True)
            for quantity, span in regression.data_range.items()
        )
        if regression.uncertainty:
            densities = regression.data_range.get("fill_density_kg_m3")
            self.tested = replace(regression.tested, fill_density_range=densities)
            unrounded = regression.uncertainty.residual_variance - ROUNDING_VARIANCE
            self.step_scatter_db = (2 * max(unrounded, ROUNDING_VARIANCE)) ** 0.5
        if regression is PUBLISHED_REGRESSION:
            self.caveat = Note(
                "liu reads high against measured walls. It is there to be refitted to your own"
                " tests (optiwall refit), and is never the default.",
                Say.DOUBTFUL,
            )

    def parameters(self) -> Any:
        return asdict(self.regression)

    def refusals(self, walls: WallBatch) -> list[Flag]:
        framings, channels = self.regression.framings, self.regression.channels
        fitted = np.isin(walls.cores["framing"], [FRAMING_NAMES.index(name) for name in framings])
        sides = " or ".join(map(str, channels))
        return [
            Flag(
                walls.where_core(~fitted),
                not_modelled(f"it was fitted to {', '.join(framings)} framing only"),
            ),
            Flag(
                walls.where_core(~np.isin(walls.cores["channels"], channels)),
                not_modelled(f"it was fitted only to walls with channels = {sides}"),
            ),
            *super().refusals(walls),
        ]

    def rate(self, walls: WallBatch, names: list[str], continuous: bool = False) -> list[Floats]:
        """A regression has no contour to round it, so it is given to two decimals."""
        coefficients, out = self.regression.coefficients, np.empty(len(walls))
        matrix = design_matrix(walls, list(coefficients))
        _liu_kernel(matrix, np.array(list(coefficients.values()), dtype=np.float64), out)
        out += walls.test_offset_db
        value = out if continuous else out.round(2)
        return [value if name in self.gives else np.full(len(walls), np.nan) for name in names]

    def rating_error(self, walls: WallBatch) -> RatingError:
        if (uncertainty := self.regression.uncertainty) is None:
            return super().rating_error(walls)
        matrix = design_matrix(walls, list(self.regression.coefficients))
        of_fit = np.maximum(((matrix @ np.array(uncertainty.covariance)) * matrix).sum(axis=1), 0)
        prediction_sd = np.sqrt(uncertainty.residual_variance + of_fit)
        return StudentError.of(prediction_sd, uncertainty.degrees_of_freedom)

    def draws(self, count: int, seed: int) -> list[Method]:
        if (uncertainty := self.regression.uncertainty) is None:
            return []
        fitted, generator = self.regression.coefficients, np.random.default_rng(seed)
        degrees = uncertainty.degrees_of_freedom
        errors = generator.multivariate_normal(
            np.zeros(len(fitted)), uncertainty.covariance, count, check_valid="ignore"
        ) / np.sqrt(generator.chisquare(degrees, (count, 1)) / degrees)
        drawn = (
            dict(zip(fitted, row, strict=True)) for row in (errors + list(fitted.values())).tolist()
        )
        return [
            Liu(replace(self.regression, coefficients=each), self.accuracy, self.name)
            for each in drawn
        ]
