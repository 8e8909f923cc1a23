"""A legal minimum. A wall is never said to comply: it is predicted to meet a stated figure."""

from dataclasses import asdict, dataclass
from typing import Any

from optiwall.acoustics.ratings import FIELD_RATINGS, as_printed
from optiwall.results import json_value
from optiwall.text.notes import Note, Say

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
        """What the rule asks, where that was read, and what optiwall does not check."""
        cited = ", ".join(filter(None, [self.citation, self.clause]))
        asked = f"{as_printed(self.descriptor)} {self.value:g} {self.use}".strip()
        needed = self.value + self.safety_db
        safety = f"It takes {self.safety_db:g} dB off a prediction, so that must reach {needed:g}."
        parts = (
            f"{cited} asks for {asked} (source: {self.source}).",
            safety if self.safety_db else "",
            self.note,
            "Only this figure is screened.",
        )
        return Note(" ".join(filter(None, parts)), Say.METHOD, "code")

    def to_dict(self) -> dict[str, Any]:
        return json_value(asdict(self) | {"needs_rooms": self.needs_rooms})
