"""The quantities of sound insulation, and how far apart two tests of one of them may lie."""

from typing import NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.arrays import Floats
from optiwall.text.errors import unknown

# Standard uncertainties in dB of ISO 12999-1:2020, tables 2, 3 and 5, from a second-hand
# transcription: between laboratories (situation A), and between teams on one site (situation B).
# fmt: off
_BANDS_BETWEEN_LABORATORIES = (6.8, 4.6, 3.8, 3.0, 2.7, 2.4, 2.1, *(1.8,) * 10, 1.9, 2.0, 2.4, 2.8)
_BANDS_ON_SITE = (4.0, 3.6, 3.2, 2.8, 2.4, 2.0, 1.8, 1.6, 1.4, 1.2, 1.1, *(1.0,) * 6,
                  1.3, 1.6, 1.9, 2.2)
# fmt: on
COVERAGE_95 = 1.96


class Quantity(NamedTuple):
    symbol: str
    family: str  # R, R', DnT, Dn or Ln
    words: str
    is_field: bool

    @property
    def is_impact(self) -> bool:
        return self.family == "Ln"

    @property
    def is_reduction_index(self) -> bool:
        return self.family in ("R", "R'")

    @property
    def rating(self) -> str:
        return f"{self.symbol}{'w' if self.is_reduction_index else ',w'}"

    @property
    def uncertainty(self) -> dict[str, float]:
        """The standard uncertainty of the rating, alone and with each adaptation term."""
        if self.is_impact:
            return dict.fromkeys((self.rating, f"{self.rating}+CI"), 1.0 if self.is_field else 1.5)
        figures = (0.9, 0.9, 1.1) if self.is_field else (1.2, 1.3, 1.5)
        return {self.rating + term: u for term, u in zip(("", "+C", "+Ctr"), figures, strict=True)}

    @property
    def band_uncertainty(self) -> Floats:
        if self.is_impact:
            return np.full(BAND_COUNT, np.nan)
        return np.array(_BANDS_ON_SITE if self.is_field else _BANDS_BETWEEN_LABORATORIES)


QUANTITIES = (
    Quantity("R", "R", "sound reduction index", False),
    Quantity("R'", "R'", "apparent sound reduction index", True),
    Quantity("DnT", "DnT", "standardised level difference", True),
    Quantity("D2m,nT", "DnT", "standardised level difference of a facade", True),
    Quantity("Dn", "Dn", "normalised level difference", True),
    Quantity("Dn,e", "Dn", "element-normalised level difference", False),
    Quantity("Dn,f", "Dn", "normalised flanking level difference", False),
    Quantity("Ln", "Ln", "normalised impact sound level", False),
    Quantity("L'n", "Ln", "normalised impact sound level in a building", True),
    Quantity("L'nT", "Ln", "standardised impact sound level", True),
)
SYMBOLS = tuple(quantity.symbol for quantity in QUANTITIES)


def quantity_named(text: str) -> Quantity:
    """The quantity with this symbol or rating, as people type them.

    >>> quantity_named("r′w").symbol, quantity_named("LnT").symbol
    ("R'", "L'nT")
    """

    def letters(name: str) -> str:
        primed = name.casefold().replace("′", "'").replace("’", "'").replace("prime", "'")
        plain = "".join(sign for sign in primed if sign.isalnum() or sign == "'")
        return plain.removesuffix("w").replace("l'nt", "lnt")

    for quantity in QUANTITIES:
        if letters(quantity.symbol) == letters(text):
            return quantity
    raise unknown("quantity", text, SYMBOLS, "quantity")
