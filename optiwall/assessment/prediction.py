"""Predicting a batch, each wall by its own method."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.acoustics.ratings import MAIN_RATINGS
from optiwall.acoustics.weighting import all_ratings
from optiwall.arrays import Floats, Indices, Mask
from optiwall.assessment.assessment import Assessment, Conditions
from optiwall.building.in_rooms import InRooms
from optiwall.models.method import Method
from optiwall.models.rating_errors import Evidence, deviations
from optiwall.models.registry import NO_METHOD, assign, by_method, explain_refusal
from optiwall.options.declaration import USUAL_CONFIDENCE
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.wall_table import Flag, Problems

APPARENT_NOTE = Note("This is the apparent index R′ in a building, not laboratory R.", Say.METHOD)


@dataclass(frozen=True)
class Predicted:
    """What the methods say of each wall of a batch. NaN marks what a method does not give."""

    walls: WallBatch
    methods: tuple[Method, ...]
    chosen: Indices
    spectra: Floats
    ratings: dict[str, Floats]
    confidence: float
    margin_db: Floats
    can_be_safe: Mask
    evidence: Evidence
    is_apparent: Mask
    flags: list[Flag]

    def method(self, wall: int) -> Method:
        return self.methods[self.chosen[wall]]

    def margins_db(self, names: Iterable[str] = MAIN_RATINGS) -> dict[str, Floats]:
        """Each wall's margin by rating; NaN where its method gives no such rating."""
        margins = {name: np.full(len(self.walls), np.nan) for name in names}
        for method, rows, walls in by_method(self.walls, self.methods, self.chosen):
            for name in margins.keys() & set(method.gives):
                margins[name][rows] = method.margin(walls, self.confidence, name)
        return margins

    def band(self, wall: int) -> tuple[Floats, Floats]:
        """R by band that a test stays above, and stays below, each with the confidence."""
        scatter = self.method(wall).band_scatter(self.walls.take([wall]))[0]
        reach = deviations(self.confidence) * scatter
        return self.spectra[wall] - reach, self.spectra[wall] + reach

    def in_rooms(self, conditions: Conditions) -> Iterator[tuple[Indices, InRooms]]:
        """The walls of each method that gives some field rating, and their rows."""
        for method, rows, walls in by_method(self.walls, self.methods, self.chosen):
            names = conditions.field_ratings(method)
            if names and (in_rooms := Assessment.of(method, walls, conditions, names).in_rooms):
                yield rows, in_rooms

    def warnings(self, wall: int) -> list[Note]:
        return [flag.note for flag in self.flags if flag.rows[wall]]


def method_flags(method: Method, walls: WallBatch, margin_db: Floats | None = None) -> list[Flag]:
    """Everything to be said of a method's results for these walls."""
    unvalidated = Note(
        f"{method.name} is unvalidated for such a wall: no measurements back it.",
        Say.DOUBTFUL,
        "method",
    )
    return [
        *method.out_of_range(walls),
        Flag(np.isnan(method.margin(walls) if margin_db is None else margin_db), unvalidated),
        Flag(method.is_apparent(walls), APPARENT_NOTE),
        Flag(np.full(len(walls), bool(method.caveat)), method.caveat),
        *method.omitted_paths(walls),
        *method.cautions(walls),
        *method.unread(walls),
    ]


def predict_batch(
    walls: WallBatch,
    methods: Sequence[Method],
    assumed: Sequence[Flag] = (),
    problems: Problems | None = None,
    confidence: float = USUAL_CONFIDENCE,
) -> Predicted:
    """Refuses, with the reason, if none of `methods` can describe some wall."""
    size, chosen = len(walls), assign(walls, methods)
    problems = problems or Problems(lambda row: "")
    problems.add(chosen == NO_METHOD, "", lambda row: explain_refusal(walls, row, methods))
    problems.refuse()

    groups = list(by_method(walls, methods, chosen))
    margin, apparent, flags = np.empty(size), np.empty(size, dtype=bool), list(assumed)
    can_be_safe = np.empty(size, dtype=bool)
    evidence = Evidence(np.empty(size, dtype=np.intp), np.empty(size, dtype=np.intp))
    if len(groups) == 1:
        spectra = groups[0][0].spectra(walls)
    else:
        spectra = np.empty((size, BAND_COUNT))
        for method, rows, group in groups:
            spectra[rows] = method.spectra(group)
    ratings = all_ratings(spectra)
    for method, rows, group in groups:
        margin[rows], apparent[rows] = method.margin(group, confidence), method.is_apparent(group)
        can_be_safe[rows] = method.can_be_safe(group)
        evidence.walls[rows], evidence.publishers[rows] = method.evidence(group)
        if not method.has_spectra:
            ratings[method.gives[0]][rows] = method.rate(group, list(method.gives))[0]
        for flag in method_flags(method, group, margin[rows]):
            if flag.rows.any():
                flagged = np.zeros(size, dtype=bool)
                flagged[rows] = flag.rows
                flags.append(Flag(flagged, flag.note))
    return Predicted(
        walls=walls,
        methods=tuple(methods),
        chosen=chosen,
        spectra=spectra,
        ratings=ratings,
        confidence=confidence,
        margin_db=margin,
        can_be_safe=can_be_safe,
        evidence=evidence,
        is_apparent=apparent,
        flags=flags,
    )
