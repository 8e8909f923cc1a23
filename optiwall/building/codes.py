"""A legal minimum. A wall is never said to comply: it is predicted to meet a stated figure."""

from dataclasses import asdict, dataclass
from typing import Any

from optiwall.building.field_ratings import FIELD_RATINGS, as_printed
from optiwall.results import json_value

UNKNOWN_EDITION = "not confirmed"


@dataclass(frozen=True)
class Code:
    """`safety_db` is what the rule takes off a prediction before it compares it with `value`."""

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
    def sentence(self) -> str:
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
        return " ".join(filter(None, parts))

    def to_dict(self) -> dict[str, Any]:
        return json_value(asdict(self) | {"needs_rooms": self.needs_rooms})
