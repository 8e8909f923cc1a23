"""A legal minimum. A wall is never said to comply: it is predicted to meet a stated figure."""

from dataclasses import dataclass
from typing import Any

from optiwall.acoustics.ratings import FIELD_RATINGS, as_printed
from optiwall.results import json_value
from optiwall.text.notes import Note, Say, option
from optiwall.walls.build_ups import Construction

UNKNOWN_EDITION = "not confirmed"


@dataclass(frozen=True)
class Code:
    """A legal minimum of sound insulation.

    Attributes
    ----------
    key : str
        The name to ask for it by.
    descriptor : str
        The rating that it sets, such as "R'w" or "STC".
    value : float
        The least value of that rating, in dB.
    document, edition, clause : str
        Where the rule is written.
    source : str
        Where optiwall read the figure.
    country, use : str
        Where it applies, and to which walls.
    safety_db : float
        What the rule takes off a prediction before it compares it with `value`, in dB.
    note : str
        Anything else to know about the rule.
    market : str
        The market that a search takes, unless it is given another.
    fire_minutes : int or None
        The fire class that is usual for such a wall, which a search screens for.
    fire_source : str
        Where that is from.
    constructions : tuple
        The ways of building that a search keeps to; any, if it is empty.
    """

    key: str
    descriptor: str
    value: float
    document: str
    source: str
    country: str = ""
    use: str = ""
    edition: str = UNKNOWN_EDITION
    clause: str = ""
    safety_db: float = 0.0
    note: str = ""
    market: str = ""
    fire_minutes: int | None = None
    fire_source: str = "yours"
    constructions: tuple[Construction, ...] = ()

    @property
    def targets(self) -> dict[str, float]:
        return {self.descriptor: self.value}

    @property
    def needs_rooms(self) -> bool:
        return self.descriptor in FIELD_RATINGS

    @property
    def citation(self) -> str:
        if self.edition == UNKNOWN_EDITION:
            return f"{self.document} (edition {UNKNOWN_EDITION})"
        return self.document + ("" if self.edition in self.document else f" ({self.edition})")

    @property
    def sentence(self) -> Note:
        """What the rule asks, and where that was read."""
        cited = ", ".join(filter(None, [self.citation, self.clause]))
        asked = f"{as_printed(self.descriptor)} {self.value:g} {self.use}".strip()
        needed = self.value + self.safety_db
        safety = f"It takes {self.safety_db:g} dB off a prediction, so that must reach {needed:g}."
        parts = (
            f"{cited} asks for {asked} (source: {self.source}).",
            safety if self.safety_db else "",
            self.note,
        )
        return Note(" ".join(filter(None, parts)), Say.METHOD, "code")

    @property
    def construction_names(self) -> list[str]:
        return list(dict.fromkeys(each.name for each in self.constructions))

    def further_rules(self) -> list[Note]:
        """What it sets beside its figure. Each note's field is the option that overrides it."""

        def rule(field: str, text: str, value: object = None) -> Note:
            return Note(
                f"The code {text}. {option(field, value)} overrides it.",
                Say.ASSUMED,
                field,
            )

        notes = []
        if self.market:
            notes.append(rule("market", f"takes the market {self.market}"))
        if self.fire_minutes:
            notes.append(
                rule(
                    "fire",
                    f"usually needs {self.fire_minutes} min against fire ({self.fire_source})",
                )
            )
        if self.constructions:
            ways, source = "; ".join(self.construction_names), self.constructions[0].source
            notes.append(rule("any_construction", f"keeps to {ways} ({source})", True))
        return notes

    def to_dict(self) -> dict[str, Any]:
        further = {"constructions": self.construction_names, "needs_rooms": self.needs_rooms}
        return json_value(vars(self) | further)
