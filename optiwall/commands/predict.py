"""`predict`: R, ratings and cost for a table of walls."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from optiwall.acoustics.bands import BAND_COLUMNS, BANDS
from optiwall.acoustics.jit import in_threads
from optiwall.acoustics.ratings import RATINGS
from optiwall.arrays import Floats, Indices
from optiwall.assessment.assessment import Conditions
from optiwall.assessment.prediction import Predicted
from optiwall.building.in_rooms import InRooms
from optiwall.building.one_wall import Building, to_tenths
from optiwall.commands.command import command, unused_keys
from optiwall.commands.subjects import Subject, load_subject
from optiwall.models.method import Method, Workings
from optiwall.models.rating_errors import Evidence
from optiwall.models.registry import candidates
from optiwall.options.declaration import USUAL_CONFIDENCE
from optiwall.options.design import PredictOptions
from optiwall.results import Result, internal, json_column, json_value
from optiwall.text.notes import Note, Say, option
from optiwall.walls.carbon import stored_carbon, wall_carbon
from optiwall.walls.cost import bill_of_materials, wall_costs
from optiwall.walls.fire import fire_minutes
from optiwall.walls.height import height_flags, max_height_m
from optiwall.walls.market import Market

ROWS_AT_A_TIME = 20_000
_BAND_KEYS = tuple(map(str, BANDS))


def _by_band(values: Floats) -> dict[int, float]:
    return dict(zip(BANDS, values.round(2).tolist(), strict=True))


@dataclass(frozen=True, repr=False)
class Prediction(Result, report="predict"):
    """Predictions for a table of walls.

    Attributes
    ----------
    R : ndarray of shape (walls, 21)
        The sound reduction index in dB, in third octaves from 50 to 5000 Hz.
    Rw : ndarray
        Each wall's weighted rating, in dB.
    cost : ndarray
        Materials and labour for 1 m² of each wall, in the catalogue's currency.
    margins_db : dict of ndarray
        By rating, what to take off each wall's prediction to call it safe.
    carbon_kg_m2 : ndarray
        Fossil CO₂e from cradle to gate.
    max_height_m : ndarray
        How high each may stand, by a screen and not a structural design.
    fire_minutes : ndarray
        The fire class that is usual for each build-up; NaN where the market has no rule.
    notes : list of Note
        On the table as a whole. Each wall's own warnings are in `to_frame` and `to_dict`.

    Examples
    --------
    >>> predict([{"leaf_a": "100 aac"}, {"leaf_a": "200 concrete"}]).R.shape
    (2, 21)
    """

    predicted: Predicted = internal()
    ids: np.ndarray = internal()
    market: Market = internal()
    notes: list[Note] = field(default_factory=list)
    index: pd.Index | None = internal(None)
    measured: Callable[[], Floats | None] = internal(lambda: None)
    conditions: Conditions = internal(Conditions())

    @classmethod
    def of(
        cls,
        subject: Subject,
        methods: Sequence[Method],
        rows: list[int] | None = None,
        confidence: float = USUAL_CONFIDENCE,
    ) -> "Prediction":
        return cls(
            predicted=subject.predicted(methods, rows, confidence),
            ids=subject.read.ids[slice(None) if rows is None else rows],
            market=subject.market,
            notes=subject.read.notes,
            index=subject.table.index if rows is None else None,
            measured=partial(subject.measured_spectra, rows),
        )

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def R(self) -> Floats:
        return self.predicted.spectra

    @property
    def Rw(self) -> Floats:
        return self.predicted.ratings["Rw"]

    @cached_property
    def margins_db(self) -> dict[str, Floats]:
        return self.predicted.margins_db()

    @cached_property
    def cost(self) -> Floats:
        return wall_costs(self.predicted.walls)

    @cached_property
    def _in_rooms(self) -> list[tuple[Indices, InRooms]]:
        return list(self.predicted.in_rooms(self.conditions))

    def building(self, wall: int = 0) -> Building | None:
        """One wall in the rooms, as `flanking` returns it; None if no rooms were given."""
        wall = range(len(self))[wall]
        for rows, in_rooms in self._in_rooms:
            at = int(np.searchsorted(rows, wall))
            if at < len(rows) and rows[at] == wall:
                return in_rooms.building(at)
        return None

    def field_ratings(self) -> dict[str, Floats]:
        """R′w and DnT,w of each wall in dB; neither if no rooms were given."""
        if not self.conditions.rooms:
            return {}
        values = {name: np.full(len(self), np.nan) for name in ("R'w", "DnT,w")}
        if all("Rw" in opening.ratings for opening in self.conditions.openings):
            for (rows, in_rooms), name in product(self._in_rooms, values):
                values[name][rows] = to_tenths(in_rooms.rating(name))
        return values

    def workings(self, wall: int = 0) -> Workings:
        """The method's characteristic frequencies and intermediate rows for one wall."""
        return self.predicted.method(wall).workings(self.predicted.walls.take([wall]))

    def _warning_sets(self) -> tuple[np.ndarray, list[list[Note]]]:
        """Walls share few combinations of warnings, so each combination is worded once."""
        codes = np.zeros(len(self), dtype=np.int64)
        for count, flag in enumerate(self.predicted.flags, 1):
            codes = 2 * codes + flag.rows
            if count % 32 == 0:
                codes = pd.factorize(codes)[0]
        codes, distinct = pd.factorize(codes)
        example = np.empty(len(distinct), dtype=np.intp)
        example[codes] = np.arange(len(codes))
        return codes, [self.predicted.warnings(wall) for wall in example.tolist()]

    @cached_property
    def carbon_kg_m2(self) -> Floats:
        return wall_carbon(self.predicted.walls).round(2)

    @cached_property
    def max_height_m(self) -> Floats:
        return max_height_m(self.predicted.walls, self.market.height)

    @cached_property
    def fire_minutes(self) -> Floats:
        return fire_minutes(self.predicted.walls, self.market.fire, self.market.height)

    def _columns(self) -> dict[str, Any]:
        predicted, walls = self.predicted, self.predicted.walls
        names = [method.name for method in predicted.methods]
        figures = ("cost", "carbon_kg_m2", "max_height_m", "fire_minutes")
        cost, carbon, height, fire = in_threads(partial(getattr, self), figures)
        return {
            "id": self.ids,
            "method": pd.Categorical.from_codes(predicted.chosen, pd.Index(names)),
            **predicted.ratings,
            "margin_db": predicted.margin_db,
            "apparent": predicted.is_apparent,
            "cost": cost,
            "thickness_mm": np.where(walls.is_masses_only, np.nan, walls.thickness_mm),
            "mass_kg_m2": walls.mass_kg_m2.round(2),
            "max_height_m": height,
            "fire_minutes": fire,
            "carbon_kg_m2": carbon,
        }

    def to_frame(self) -> pd.DataFrame:
        """One row a wall: ratings, cost, R by band, and the warnings joined as text."""
        codes, sets = self._warning_sets()
        warnings = np.array([" ".join(texts) for texts in sets], dtype=object)[codes]
        columns = self._columns() | dict(zip(BAND_COLUMNS, self.R.T, strict=True))
        columns |= {f"evidence_{n}": v for n, v in self.predicted.evidence._asdict().items()}
        columns |= {
            f"margin_db_{RATINGS[n].column}": self.margins_db[n] for n in ("Rw+C", "Rw+Ctr", "OITC")
        }
        columns |= self.field_ratings()
        columns["warnings"] = pd.Series(warnings, index=self.index, dtype=object)
        return pd.DataFrame(columns, index=self.index, copy=False)

    def _buildings(self, walls: range) -> list[dict[str, Any] | None]:
        """As JSON holds them. Walls that the rooms cannot tell apart share one calculation."""
        found: list[dict[str, Any] | None] = [None] * len(walls)
        for rows, in_rooms in self._in_rooms:
            start, stop = np.searchsorted(rows, [walls.start, walls.stop])
            if start < stop:
                part = in_rooms.take(np.arange(start, stop))
                examples, example_of = part.distinct()
                buildings = [part.building(example).to_dict() for example in examples]
                for wall, example in zip(rows[start:stop], example_of, strict=True):
                    found[wall - walls.start] = buildings[example]
        return found

    def _streamed(self, details: bool = False) -> Iterator[dict[str, Any]]:
        """The rows of `to_dict`, made a few at a time. Rows may share their inner values."""
        predicted, columns = self.predicted, self._columns()
        columns["id"] = np.array(list(map(str, self.ids)), dtype=object)
        codes, sets = self._warning_sets()
        stored = stored_carbon(predicted.walls).round(2)
        by_rating = cache(lambda margins: dict(zip(self.margins_db, margins, strict=True)))
        for start in range(0, len(self), ROWS_AT_A_TIME):
            walls = range(start, min(start + ROWS_AT_A_TIME, len(self)))
            part = slice(walls.start, walls.stop)
            cells = {name: json_column(values[part]) for name, values in columns.items()}
            cells["currency"] = [predicted.walls.catalogue.currency] * len(walls)
            spectra = zip(*map(json_column, self.R[part].round(2).T), strict=True)
            cells["R"] = [
                dict(zip(_BAND_KEYS, R, strict=True))
                if predicted.method(wall).has_spectra
                else None
                for wall, R in zip(walls, spectra, strict=True)
            ]
            counts = zip(*(count[part].tolist() for count in predicted.evidence), strict=True)
            cells["evidence"] = [Evidence(*each)._asdict() for each in counts]
            margins = zip(
                *(json_column(each[part]) for each in self.margins_db.values()), strict=True
            )
            cells["margins_db"] = list(map(by_rating, margins))
            cells["stored_carbon_kg_m2"] = json_column(stored[part])
            if self.conditions.rooms:
                cells["building"] = self._buildings(walls)
            cells["warnings"] = [sets[code] for code in codes[part]]
            for wall, values in zip(walls, zip(*cells.values(), strict=True), strict=True):
                row = dict(zip(cells, values, strict=True))
                yield row | self._details(wall) if details else row

    def _details(self, wall: int) -> dict[str, Any]:
        workings = self.workings(wall)
        return json_value(
            {
                "frequencies": workings.frequencies,
                "workings": {name: _by_band(curve) for name, curve in workings.curves.items()},
                "bill": bill_of_materials(self.predicted.walls, wall),
            }
        )

    def to_dict(self, details: bool = False) -> list[dict[str, Any]]:
        """With `details`, each wall also has its workings and bill of materials."""
        return [
            row
            | {
                key: json_value(row[key])
                for key in row.keys() & {"building", "warnings", "margins_db"}
            }
            for row in self._streamed(details)
        ]


@command(PredictOptions)
def predict(options: PredictOptions) -> Prediction:
    """R, ratings and cost for a table of walls.

    With no `method`, each wall gets the best-validated one that applies. With `rooms`, each also
    gets its ratings in that building.

    Returns
    -------
    Prediction

    Examples
    --------
    >>> predict({"leaf_a": "200 concrete"}).to_frame().loc[0, "method"]
    'leaf'
    """
    subject = load_subject(options.walls, options)
    rule = subject.market.height.overridden_by(options)
    subject.read.assumed.extend(height_flags(subject.read.walls, rule))
    prediction = Prediction.of(subject, candidates(subject.method), confidence=options.confidence)
    notes = [*prediction.notes, *subject.table.unused_note(), *unused_keys(options, "predict")]
    if options.openings and not options.rooms:
        text = f"The openings are not used: predict counts them only with {option('rooms')}."
        notes.append(Note(text, Say.UNUSED, "openings"))
    conditions = Conditions(options.rooms, options.openings, options.confidence)
    return replace(
        prediction, notes=notes, market=replace(subject.market, height=rule), conditions=conditions
    )
