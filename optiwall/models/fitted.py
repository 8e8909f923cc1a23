"""Methods whose constants are fitted to measured walls, and which know where their evidence is."""

import copy
import json
import weakref
from abc import abstractmethod
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property
from importlib import resources
from typing import Any, ClassVar, NamedTuple, Self, get_type_hints

import numpy as np

from optiwall.acoustics.jit import kernel
from optiwall.arrays import Floats, Indices, Mask
from optiwall.models.method import Accuracy, Method
from optiwall.models.rating_errors import Evidence, RatingError
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch, any_flag
from optiwall.walls.wall_table import Flag

# A wall's distance from the tested ranges is 0 within them, and 1 where it starts to be far.
# The error that distance adds is assumed, since no measurement lies out there.
SD_PER_DISTANCE_DB = 2.5
GREATEST_DISTANCE = 3.0
ANY_KIND = "any"
LEAST_WEIGHT = 1.5  # of a variant's measured walls: one test alone never makes a wall safe


class Prior(NamedTuple):
    """A constant before any wall is seen: its value, and the SD of its logarithm (`spread`)."""

    value: float
    spread: float
    meaning: str


@cache
def priors_of(constants_type: type) -> dict[str, Prior]:
    """The priors by name, of a NamedTuple whose fields are `Annotated[float, Prior(...)]`."""
    hints = get_type_hints(constants_type, include_extras=True)
    return {name: hint.__metadata__[0] for name, hint in hints.items()}


@dataclass(frozen=True)
class Scatter:
    """Standard deviations, in dB, of the parts of a published rating that no model foresees."""

    publisher: float = 1.5  # shared by all the walls of a publisher
    kind: float = 1.0  # and by its walls of one kind
    family: float = 0.8  # and by those of one family
    wall: float = 1.0


@dataclass(frozen=True)
class Variant:
    """The measured walls of one variant of a kind, and the error to expect of a further one."""

    walls: int
    publishers: int
    weight: float  # the walls, each counted by how far it is trusted
    sd: float


@dataclass(frozen=True)
class Kind:
    """The measured walls of one kind of construction."""

    offset_db: float  # added to every band; 0 unless the fit is for one publisher
    ranges: dict[str, list[float]]  # for each descriptor, the lowest and the highest tested
    variants: dict[str, Variant]
    other_variants_sd: float


@dataclass(frozen=True)
class Fit:
    """The result of a calibration: constants, their uncertainty, and the evidence by kind of wall.

    It holds counts, ranges and statistics, and never a measured wall.
    """

    constants: dict[str, float]
    # The lower triangle of the Cholesky factor of the covariance of the constants' logarithms.
    uncertainty: list[list[float]] = field(default_factory=list)
    scatter: Scatter = Scatter()
    band_sd: list[float] = field(default_factory=list)
    spectra: int = 0  # how many measured ones lie behind `band_sd`
    kinds: dict[str, Kind] = field(default_factory=dict)  # only those that have measured walls
    other_kinds_offset_db: float = 0.0
    other_kinds_sd: float = 0.0
    term_sd: dict[str, float] = field(default_factory=dict)  # by rating, where walls show it
    step_sd: dict[str, dict[str, float]] = field(default_factory=dict)  # by step, then by kind
    accuracy: Accuracy | None = None

    def to_document(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_document(cls, document: dict[str, Any]) -> "Fit":
        def kind(entry: dict[str, Any]) -> Kind:
            variants = {name: Variant(**each) for name, each in entry["variants"].items()}
            return Kind(entry["offset_db"], entry["ranges"], variants, entry["other_variants_sd"])

        parts: dict[str, Any] = {
            "scatter": Scatter(**document["scatter"]),
            "kinds": {name: kind(entry) for name, entry in document["kinds"].items()},
            "accuracy": document["accuracy"] and Accuracy(**document["accuracy"]),
        }
        return cls(**document | parts)


def load_fit(method: type["FittedMethod"]) -> Fit:
    """The built-in fit. Until `make calibrate` has fitted these constants, the bare priors."""
    path = resources.files("optiwall.models") / "fits" / f"{method.name}.json"
    document = json.loads(path.read_text("utf-8")) if path.is_file() else {"constants": {}}
    if document["constants"].keys() != method.priors().keys():
        return Fit({name: prior.value for name, prior in method.priors().items()})
    return Fit.from_document(document)


class _Tables(NamedTuple):
    """A fit as arrays, indexed by kind or by cell. A cell is one variant of one kind."""

    offset_db: Floats
    ranges: dict[str, tuple[Floats, Floats]]
    sd: Floats
    evidence: Evidence
    is_backed: Mask


@kernel
def _add_excess(
    values: Floats, kind: Indices, low: Floats, high: Floats, far_factor: float, squares: Floats
) -> None:
    """Add to `squares` the square of each value's distance from its kind's tested range."""
    for wall in range(len(values)):
        factor = max(low[kind[wall]] / values[wall], values[wall] / high[kind[wall]], 1.0)
        squares[wall] += ((factor - 1) / (far_factor - 1)) ** 2


def _never_safe(reason: str, **values: str) -> Note:
    return Note(f"{reason}, so it is never called safe.", Say.NEVER_SAFE, **values)


class FittedMethod(Method):
    """A method whose constants are fitted to measured walls.

    A subclass gives the physics, and says which walls are alike. Walls of a kind share
    a scatter and tested ranges. Its variants are counted apart.
    """

    constants_type: ClassVar[Any]  # a NamedTuple of positive floats, each annotated with a Prior
    kinds: tuple[str, ...]
    variants: tuple[str, ...] = ("any",)
    # A variant that has few tests is backed too, if it lies between two that have enough.
    between: ClassVar[dict[str, tuple[str, str]]] = {}
    # By descriptor: the factor past its tested range that is far. Saved fits hold these keys.
    far_factors: ClassVar[dict[str, float]]

    def __init__(self, fit: Fit) -> None:
        self.fit = fit
        self._start()

    def _start(self) -> None:
        """Take up `self.fit`, and forget whatever was worked out from another."""
        self.constants = self.constants_type(**{k: float(v) for k, v in self.fit.constants.items()})
        self.accuracy, self.band_is_assumed = self.fit.accuracy, not self.fit.spectra
        self.step_scatter_db = 2**0.5 * self.fit.scatter.wall  # a step has a wall at each end
        self._placed: tuple[weakref.ref[WallBatch], Indices, Floats] | None = None
        vars(self).pop("_tables", None)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_placed": None}

    def with_fit(self, fit: Fit, name: str | None = None) -> Self:
        method = copy.copy(self)
        method.fit, method.name = fit, name or self.name
        method._start()
        return method

    @classmethod
    def priors(cls) -> dict[str, Prior]:
        return priors_of(cls.constants_type)

    @abstractmethod
    def model_spectra(self, walls: WallBatch) -> Floats:
        """R from `self.constants`, before any publisher's offset."""

    @abstractmethod
    def kind_of(self, walls: WallBatch) -> Indices:
        """Positions in `kinds`."""

    def variant_of(self, walls: WallBatch) -> Indices:
        """Positions in `variants`."""
        return np.zeros(len(walls), dtype=np.intp)

    @abstractmethod
    def descriptors(self, walls: WallBatch) -> dict[str, Floats]:
        """Positive quantities, keyed as `far_factors` is, by words that fit 'far in ...'."""

    @cached_property
    def _tables(self) -> _Tables:
        fit, shape = self.fit, (len(self.kinds), len(self.variants))
        offset, sd = np.full(shape[0], fit.other_kinds_offset_db), np.full(shape, np.nan)
        counts, weight = np.zeros((2, *shape), dtype=np.intp), np.zeros(shape)
        ranges = {name: np.tile([[0.0], [np.inf]], shape[0]) for name in self.far_factors}
        if fit.kinds:
            sd[:] = fit.other_kinds_sd
            for name, limits in ranges.items():
                tested = np.array([kind.ranges[name] for kind in fit.kinds.values()])
                limits[0], limits[1] = tested.min(), tested.max()
        for kind_name, kind in fit.kinds.items():
            row = self.kinds.index(kind_name)
            offset[row], sd[row] = kind.offset_db, kind.other_variants_sd
            for name, limits in ranges.items():
                limits[:, row] = kind.ranges[name]
            for name, variant in kind.variants.items():
                column = self.variants.index(name)
                counts[:, row, column] = variant.walls, variant.publishers
                sd[row, column], weight[row, column] = variant.sd, variant.weight
        is_backed = weight >= LEAST_WEIGHT
        for name, ends in self.between.items():
            column, around = self.variants.index(name), list(map(self.variants.index, ends))
            is_backed[:, column] |= (weight[:, column] > 0) & is_backed[:, around].all(axis=1)
        return _Tables(
            offset,
            {name: (low, high) for name, (low, high) in ranges.items()},
            sd.ravel(),
            Evidence(counts[0].ravel(), counts[1].ravel()),
            is_backed.ravel(),
        )

    def _add_excess(self, name: str, values: Floats, kind: Indices, squares: Floats) -> Floats:
        values = np.ascontiguousarray(values, dtype=np.float64)
        _add_excess(
            values, kind, *self._tables.ranges[name], float(self.far_factors[name]), squares
        )
        return squares

    def _place(self, walls: WallBatch) -> tuple[Indices, Floats]:
        """Each wall's cell, and the square of its distance from the tested ranges.

        The last batch's are kept, since a margin, evidence and warnings are asked for in turn.
        """
        if (placed := self._placed) and placed[0]() is walls:
            return placed[1], placed[2]
        kind, squares = np.array(self.kind_of(walls), dtype=np.intp), np.zeros(len(walls))
        for name, values in self.descriptors(walls).items():
            self._add_excess(name, values, kind, squares)
        cell = kind * len(self.variants) + self.variant_of(walls)
        self._placed = weakref.ref(walls), cell, squares
        return cell, squares

    def offsets(self, walls: WallBatch) -> Floats:
        """For a calibration on one publisher's walls, what those read above the constants."""
        return self._tables.offset_db[self.kind_of(walls)]

    @property
    def has_offsets(self) -> bool:
        return any(
            [self.fit.other_kinds_offset_db, *(k.offset_db for k in self.fit.kinds.values())]
        )

    def own_spectra(self, walls: WallBatch) -> Floats:
        spectra = self.model_spectra(walls)
        if self.has_offsets:
            spectra += self.offsets(walls)[:, None]
            np.maximum(spectra, 0.0, out=spectra)
        return spectra

    def variance_by_distance(self, walls: WallBatch) -> Floats:
        return SD_PER_DISTANCE_DB**2 * np.minimum(self._place(walls)[1], GREATEST_DISTANCE**2)

    def step_sd(self, walls: WallBatch, step: str, size: Floats) -> Floats:
        if ANY_KIND not in (by_kind := self.fit.step_sd.get(step, {})):
            return super().step_sd(walls, step, size)
        of_kinds = np.array([by_kind.get(kind, by_kind[ANY_KIND]) for kind in self.kinds])
        return size * of_kinds[self.kind_of(walls)]

    def rating_error(self, walls: WallBatch) -> RatingError:
        variance = self.variance_by_distance(walls)
        variance += np.square(self._tables.sd)[self._place(walls)[0]]
        return RatingError(np.zeros(len(walls)), np.sqrt(variance, out=variance))

    def least_margin(self, kinds: Indices, confidence: float, name: str) -> float:
        """Of any wall of these kinds that can be safe; infinite if none can."""
        sd = np.where(self._tables.is_backed, self._tables.sd, np.inf).reshape(len(self.kinds), -1)
        error = RatingError(np.zeros(1), sd[kinds].min(keepdims=True)[0])
        return float(error.widened(self.term_sd_db(name)).margin(confidence)[0])

    def term_sd_db(self, name: str) -> float:
        return self.fit.term_sd.get(name, super().term_sd_db(name))

    def can_be_safe(self, walls: WallBatch) -> Mask:
        cell, squares = self._place(walls)
        return self._tables.is_backed[cell] & (squares <= 1)

    def evidence(self, walls: WallBatch) -> Evidence:
        cell, squares = self._place(walls)
        is_near, (tested, publishers) = squares <= 1, self._tables.evidence
        return Evidence(tested[cell] * is_near, publishers[cell] * is_near)

    def cautions(self, walls: WallBatch) -> list[Flag]:
        """Why a wall is never safe. One outside the validity range has its warning already."""
        if not self.fit.kinds:
            return []
        cell, squares = self._place(walls)
        is_backed = self._tables.is_backed[cell]
        flags = [Flag(~is_backed, _never_safe("Too few tested walls are of this construction"))]
        if len(rows := np.flatnonzero(is_backed & (squares > 1))):
            far, kind = walls.take(rows), cell[rows] // len(self.variants)
            excess = {
                name: self._add_excess(name, values, kind, np.zeros(len(rows)))
                for name, values in self.descriptors(far).items()
            }
            chief = np.full(len(walls), -1)
            chief[rows] = np.where(
                any_flag(self.out_of_range(far), len(rows)), -1, np.argmax([*excess.values()], 0)
            )
            flags += [
                Flag(
                    chief == i,
                    _never_safe(
                        f"It is far from the tested walls of its kind in {name}", descriptor=name
                    ),
                )
                for i, name in enumerate(excess)
            ]
        return flags

    def band_scatter(self, walls: WallBatch) -> Floats:
        if not self.fit.band_sd:
            return super().band_scatter(walls)
        best_known = np.nanmin(self._tables.sd)
        further = np.maximum(self.rating_error(walls).sd ** 2 - best_known**2, 0)
        return np.sqrt(np.square(self.fit.band_sd) + further[:, None])

    def uncertainty_factor(self) -> Floats:
        """L, such that L Lᵀ is the covariance of the logarithms of the constants."""
        if not self.fit.uncertainty:
            return np.diag([prior.spread for prior in self.priors().values()])
        size = len(self.constants)
        return np.array([[*row, *[0.0] * (size - len(row))] for row in self.fit.uncertainty])

    def with_constants(self, values: Floats) -> Self:
        constants = dict(zip(self.constants._fields, values.tolist(), strict=True))
        return self.with_fit(replace(self.fit, constants=constants))

    def draws(self, count: int, seed: int) -> list[Method]:
        normals = np.random.default_rng(seed).standard_normal((count, len(self.constants)))
        factors = np.exp(normals @ self.uncertainty_factor().T)
        return [self.with_constants(values) for values in factors * self.constants]

    def parameters(self) -> Any:
        return self.fit.to_document()
