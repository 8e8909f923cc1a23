"""What every method provides, and what methods share."""

from abc import ABC
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, final

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.acoustics.jit import in_chunks
from optiwall.acoustics.plates import to_decibels
from optiwall.acoustics.ratings import RATING_NAMES, RATINGS
from optiwall.acoustics.weighting import rating
from optiwall.arrays import Floats, Mask
from optiwall.models.rating_errors import Evidence, RatingError, deviations
from optiwall.options.declaration import USUAL_CONFIDENCE
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch, any_flag
from optiwall.walls.columns import OWN_COLUMNS, TEST_OFFSET
from optiwall.walls.framings import NO_FRAME, STEEL_ACOUSTIC, STEEL_BRACED
from optiwall.walls.parts import PARTS
from optiwall.walls.parts.connections import NO_TIES, RIGID_EDGES
from optiwall.walls.parts.frame import Studs
from optiwall.walls.parts.part import Part
from optiwall.walls.wall_table import Flag


def not_modelled(reason: str) -> Note:
    """The reason for a refusal, in words that can follow the method's name and a colon."""
    return Note(reason, Say.NOT_MODELLED)


def untested(what: str) -> Note:
    """The caution for a wall that has something which no measured wall has."""
    return Note(f"No reference wall has {what}: the error may exceed the margin.", Say.UNTESTED)


def ignored(method: str, column: str) -> Note:
    return Note(f"{method} ignores {column}.", Say.UNUSED, column)


@dataclass(frozen=True)
class Accuracy:
    """Error against measured walls, in rating points; positive bias means reading high."""

    n: int
    mae: float
    bias: float
    within_3: float
    sd: float
    margin_db: float | None
    basis: str
    publishers: int = 1


class Range(NamedTuple):
    """The validity range of one quantity: a core column, or one such as `leaf_mass_kg_m2`."""

    quantity: str
    low: float
    high: float
    holds_for_zero: bool = False  # a wall without this part is outside the range

    def outside(self, walls: WallBatch) -> Mask:
        if self.quantity in _LEAF_FIELDS:
            return walls.where_leaf(self._beyond(walls.leaves[_LEAF_FIELDS[self.quantity]]))
        if self.quantity == "both_leaves_kg_m2":
            return self._beyond(np.add(*walls.leaf_column("mass")))
        if self.quantity == "fill_share_of_gap":
            share = walls.cores["fill_mm"] / np.maximum(walls.cores["gap_mm"], 1)
            return walls.where_core(self._beyond(share))
        return walls.where_core(self._beyond(walls.cores.optional(self.quantity)))

    def _beyond(self, values: Floats) -> Mask:
        beyond = (values < self.low - 1e-9) | (values > self.high + 1e-9)
        return beyond if self.holds_for_zero else beyond & (values != 0)

    def warning(self, method: str) -> Note:
        return Note(
            f"Outside the validity range of {method}: {self}.",
            Say.OUT_OF_RANGE,
            self.quantity,
            method=method,
            low=self.low,
            high=self.high,
        )

    def __str__(self) -> str:
        return f"{self.quantity} {self.low:g} to {self.high:g}"


# A wall larger than a laboratory's reads a little lower, so a search cannot gain by its size.
WALL_SIZES = (Range("width_m", 2, 30), Range("height_m", 2, 10))


_LEAF_FIELDS = {"leaf_mass_kg_m2": "mass", "leaf_board_mm": "thickest_mm", "leaf_sheets": "sheets"}


@dataclass(frozen=True)
class Workings:
    """The steps behind one wall's result: named frequencies in Hz, and named rows by band."""

    frequencies: dict[str, float] = field(default_factory=dict)
    curves: dict[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True)
class Tested:
    """The parts of the walls that a method was fitted to. A search adds them to the market's.

    `sizes` and `names` are by wall column. A leaf is its layers, and its weighed mass or None.
    """

    sizes: dict[str, list[float]] = field(default_factory=dict)
    names: dict[str, list[str]] = field(default_factory=dict)
    leaves: list[tuple[str, float | None]] = field(default_factory=list)
    fill_density_range: tuple[float, float] | None = None


class Method(ABC):
    """A forward model. A subclass gives `own_spectra`, or overrides `gives` and `rate`."""

    name: str
    covers: str
    citation: str
    parts: tuple[type[Part], ...] = ()  # that it models, or warns of; it refuses any other
    needs: tuple[Callable[[WallBatch], Flag], ...] = ()  # each flags the walls that lack something
    caveat = Note("", Say.DOUBTFUL)  # said with every result, unless it is empty
    ranges: tuple[Range, ...] = ()
    accuracy: Accuracy | None = None
    tested = Tested()  # empty, unless its validity range is just that of a user's own walls
    can_be_default = True
    gives: tuple[str, ...] = RATING_NAMES
    has_spectra = True
    is_for_double_walls = False  # a search then tries two solid leaves without being asked
    takes_market_masses = True  # not a calibration that was saved before markets had any
    takes_linings = False  # one that does is for lined walls alone
    kind_of_result = "R"
    band_is_assumed = False  # whether `band_scatter` rests on no measured spectrum
    step_scatter_db = 0.0  # the error, as an SD, of a step between like walls that `draws` miss

    def refusals(self, walls: WallBatch) -> list[Flag]:
        """Walls that the method cannot describe, each with the reason."""
        lacking = (part for part in PARTS if not isinstance(part, self.parts))
        refused = (Flag(part.is_in_walls(walls), not_modelled(part.refusal)) for part in lacking)
        return [*(need(walls) for need in self.needs), *refused]

    def own_spectra(self, walls: WallBatch) -> Floats:
        """R in dB, of shape (walls, 21), as the method alone predicts it."""
        return np.full((len(walls), BAND_COUNT), np.nan)

    def spectra(self, walls: WallBatch) -> Floats:
        """The same, moved by each wall's `test_offset_db`."""
        spectra = self.own_spectra(walls)
        if TEST_OFFSET in walls.cores.extras:
            spectra += walls.test_offset_db[:, None]
        return spectra

    def rate(self, walls: WallBatch, names: list[str], continuous: bool = False) -> list[Floats]:
        """Ratings, from those in `gives`."""
        out = np.empty((len(names), len(walls)))

        def rate_chunk(rows: slice) -> None:  # each spectrum is rated while it is in the cache
            spectra = self.spectra(walls.take(rows))
            out[:, rows] = [rating(spectra, name, continuous) for name in names]

        in_chunks(rate_chunk, len(walls))
        return list(out)

    def cautions(self, walls: WallBatch) -> list[Flag]:
        """Reasons to trust a result less, although the wall is in range."""
        return []

    def omitted_paths(self, walls: WallBatch) -> list[Flag]:
        """Walls with a path for sound that the method leaves out. No margin covers that."""
        return []

    def is_apparent(self, walls: WallBatch) -> Mask:
        """Where the result is R′ in a building, not R in a laboratory."""
        return np.zeros(len(walls), dtype=bool)

    def rating_error(self, walls: WallBatch) -> RatingError:
        """Each wall's error in Rw, whatever its batch; NaN where no measured walls back it."""
        bias = sd = np.nan
        if self.accuracy and self.accuracy.margin_db is not None:
            sd = self.accuracy.sd
            bias = self.accuracy.margin_db - deviations(USUAL_CONFIDENCE) * sd
        return RatingError(np.full(len(walls), bias), np.full(len(walls), sd))

    def term_sd_db(self, name: str) -> float:
        """The error, as an SD, that a laboratory rating has beyond that of Rw."""
        return RATINGS[name].term_sd_db

    @final
    def margin(
        self, walls: WallBatch, confidence: float = USUAL_CONFIDENCE, name: str = "Rw"
    ) -> Floats:
        """The dB to take off a rating, rounded up to 0.1; NaN where unvalidated."""
        return self.rating_error(walls).widened(self.term_sd_db(name)).margin(confidence)

    def can_be_safe(self, walls: WallBatch) -> Mask:
        """False for a wall whose margin the evidence does not back."""
        warnings = [*self.out_of_range(walls), *self.omitted_paths(walls)]
        return ~np.isnan(self.margin(walls)) & ~any_flag(warnings, len(walls))

    def evidence(self, walls: WallBatch) -> Evidence:
        counts = (self.accuracy.n, self.accuracy.publishers) if self.accuracy else (0, 0)
        backed = ~np.isnan(self.margin(walls))
        return Evidence(counts[0] * backed, counts[1] * backed)

    def band_scatter(self, walls: WallBatch) -> Floats:
        """The SD of the error of R, of shape (walls, 21); NaN where it is not known."""
        return np.full((len(walls), BAND_COUNT), np.nan)

    def draws(self, count: int, seed: int) -> list["Method"]:
        """The method with its constants drawn from their uncertainty; none if it has no such."""
        return []

    def step_sd(self, walls: WallBatch, step: str, size: Floats) -> Floats:
        """The error that `draws` miss, in a step of this kind and size from each wall."""
        return np.minimum(size, 1) * self.step_scatter_db

    def variance_by_distance(self, walls: WallBatch) -> Floats:
        """The part of each wall's error that comes of lying beyond the tested walls, in dB²."""
        return np.zeros(len(walls))

    def step_cautions(self, wall: WallBatch) -> list[Note]:
        """Which changes to a batch of one wall rest on less than its rating does."""
        return []

    def workings(self, wall: WallBatch) -> Workings:
        """The steps for a batch of one wall."""
        return Workings()

    def parameters(self) -> Any:
        """All but `accuracy` that results and margins depend on, in a form that JSON can hold."""
        return None

    def applies(self, walls: WallBatch) -> Mask:
        return ~any_flag(self.refusals(walls), len(walls))

    def out_of_range(self, walls: WallBatch) -> list[Flag]:
        return [Flag(span.outside(walls), span.warning(self.name)) for span in self.ranges]

    def unread(self, walls: WallBatch) -> list[Flag]:
        """Walls with a column that only another method would use."""
        return [
            Flag(walls.where_core(~np.isnan(walls.cores[name])), ignored(self.name, name))
            for name in walls.cores.extras
            if name not in (TEST_OFFSET, *OWN_COLUMNS.get(self.name, ()))
        ]


def unread_connections(walls: WallBatch, method: str) -> list[Flag]:
    """Walls with ties or special edges, which the papers on double walls leave out."""
    return [
        Flag(walls.where_core(walls.cores[name] != usual), ignored(method, name))
        for name, usual in (("ties", NO_TIES), ("edges", RIGID_EDGES))
    ]


def run_kernel(
    kernel: Callable[..., None],
    walls: WallBatch,
    *shared: Any,
    optional: tuple[str, ...] = (),
    finish: Callable[[Floats], None] = lambda chunk: None,
) -> Floats:
    """Call `kernel(cores, leaves, core, leaf_a, leaf_b, out, *shared)` over a batch.

    Each core record ends with the `optional` columns.
    """
    out = np.empty((len(walls), BAND_COUNT))

    def run(rows: slice) -> None:
        cores, core = walls.cores.records_for(walls.core[rows], optional)
        kernel(
            cores, walls.leaves, core, walls.leaf_a[rows], walls.leaf_b[rows], out[rows], *shared
        )
        finish(out[rows])

    in_chunks(run, len(walls))
    return out


def run_transmission_kernel(
    kernel: Callable[..., None], walls: WallBatch, *shared: Any, optional: tuple[str, ...] = ()
) -> Floats:
    """R, from a kernel that gives τ."""
    return run_kernel(kernel, walls, *shared, optional=optional, finish=to_decibels)


def needs_materials(walls: WallBatch) -> Flag:
    return Flag(
        walls.is_masses_only, not_modelled("it needs the layers of each leaf, not just their mass")
    )


def needs_two_leaves(walls: WallBatch) -> Flag:
    return Flag(walls.is_single, not_modelled("it is for walls with two leaves"))


def needs_studs(walls: WallBatch) -> Flag:
    return Flag(
        walls.where_core(walls.cores["framing"] == NO_FRAME),
        not_modelled("it is for walls with a stud frame"),
    )


def needs_no_studs(walls: WallBatch) -> Flag:
    return Flag(walls.where_core(walls.cores["framing"] != NO_FRAME), not_modelled(Studs.refusal))


def needs_one_leaf(walls: WallBatch) -> Flag:
    return Flag(~walls.is_single, not_modelled("it is for a single leaf"))


def needs_boards(walls: WallBatch) -> Flag:
    return Flag(
        walls.where_leaf(walls.leaves["is_masonry"]),
        not_modelled("it is for leaves of board, not masonry"),
    )


def needs_plain_frame(walls: WallBatch) -> Flag:
    framing = walls.cores["framing"]
    return Flag(
        walls.where_core((framing == STEEL_ACOUSTIC) | (framing == STEEL_BRACED)),
        not_modelled("it does not model acoustic studs or braces"),
    )
