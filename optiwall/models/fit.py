"""What a calibration leaves behind: constants, their uncertainty, and the evidence by kind of wall.

It holds counts, ranges and statistics, and never a measured wall.
"""

from dataclasses import asdict, dataclass, field
from typing import Any

from optiwall.models.method import Accuracy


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
