"""Measured spectra, the quantities of sound insulation that they give, and their uncertainty."""

from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, BANDS, OCTAVES
from optiwall.acoustics.weighting import all_ratings
from optiwall.arrays import Floats, Indices, Mask
from optiwall.lab.reduction import Levels, Reduction, room_terms
from optiwall.text.errors import unknown
from optiwall.text.notes import Note, Say
from optiwall.text.words import letters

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
_AMERICAN_NAMES = {"tl": "R", "stc": "R", "atl": "R'", "astc": "R'", "fstc": "R'", "nnic": "DnT"}


def quantity_named(text: str) -> Quantity:
    """The quantity with this symbol or rating, as people type them.

    >>> quantity_named("r′w").symbol, quantity_named("LnT").symbol
    ("R'", "L'nT")
    """

    def key(name: str) -> str:
        return letters(name).replace("prime", "'").removesuffix("w").replace("l'nt", "lnt")

    for quantity in QUANTITIES:
        if key(quantity.symbol) == key(_AMERICAN_NAMES.get(key(text), text)):
            return quantity
    raise unknown("quantity", text, SYMBOLS, "quantity")


def bands_in_words(chosen: Mask) -> str:
    return ", ".join(str(band) for band, flagged in zip(BANDS, chosen, strict=True) if flagged)


@dataclass(frozen=True)
class Spectra:
    """Measured spectra. `values` has shape (n, 21), in dB, with NaN for a missing band."""

    ids: np.ndarray
    values: Floats
    is_limit: Mask  # a limit of measurement, used as it stands
    bands: list[int]  # those that have a column
    quantities: Indices  # places in QUANTITIES, where laboratory R is 0
    reduction: Reduction | None = None  # if they were worked out from levels
    equivalents: dict[str, Floats] = field(default_factory=dict)  # the same as other quantities
    sizes: dict[str, Floats] = field(default_factory=dict)  # volume_m3 and area_m2, if used

    @property
    def in_octaves(self) -> bool:
        return set(self.bands) <= set(OCTAVES)

    def as_rated(self, values: Floats) -> Floats:
        """Third octaves, or just the octaves if there is nothing else."""
        return values[:, 1::3] if self.in_octaves else values

    def ratings(self, continuous: bool = False) -> dict[str, Floats]:
        """The airborne ratings, under the names that they have for R."""
        return all_ratings(self.as_rated(self.values), continuous)

    def quantity(self, row: int) -> Quantity:
        return QUANTITIES[self.quantities[row]]

    def limit_warnings(self, row: int) -> list[Note]:
        """A warning if some bands of this spectrum are limits of measurement."""
        is_limit = self.is_limit[row : row + 1]  # spectra from an array have no rows here
        if not is_limit.any():
            return []
        text = f"The values at {bands_in_words(is_limit[0])} Hz are limits of measurement"
        if self.reduction is None:
            text += " (≥, ≤ or *), used as they stand, so the rating may be a limit too."
        else:
            bound = "an upper" if self.quantity(row).is_impact else "a lower"
            text += (
                ": the level is 6 dB or less above the background, or is marked in the file."
                f" The rating is therefore {bound} bound."
            )
        return [Note(text, Say.LIMIT)]

    def as_quantity(self, symbol: str) -> Floats:
        """Each spectrum as this quantity, or NaN where that cannot be had."""
        is_own = self.quantities == SYMBOLS.index(symbol)
        return np.where(is_own[:, None], self.values, self.equivalents.get(symbol, np.nan))

    def in_room(self, volume: Floats, area: Floats) -> "Spectra":
        """With the R′ and DnT that field results give in a room of known size."""
        equivalents: dict[str, Floats] = {}
        sizes: dict[str, Floats] = {}
        for (given, wanted), (term, needs) in room_terms(volume, area).items():
            rows = (self.quantities == SYMBOLS.index(given)) & ~np.isnan(term)
            if rows.any():
                found = equivalents.setdefault(wanted, np.full(self.values.shape, np.nan))
                found[rows] = self.values[rows] + term[rows, None]
                sizes |= {name: volume if name == "volume_m3" else area for name in needs}
        return replace(self, equivalents=equivalents, sizes=sizes)


def spectra_from_levels(
    ids: list[str], symbols: list[str], levels: Levels, reduction: Reduction
) -> Spectra:
    """Each specimen as the quantity with its symbol.

    Levels do not say where they were measured, so the field quantities always go with them.
    """
    quantities = np.array([SYMBOLS.index(symbol) for symbol in symbols])
    values = np.array([reduction.spectra[symbol][row] for row, symbol in enumerate(symbols)])
    is_field = np.array([quantity.is_field for quantity in QUANTITIES])[quantities, None]
    is_limit = np.where(is_field, reduction.limited_in_field, reduction.limited_in_laboratory)
    is_known = ~np.isnan(values)
    equivalents = {
        symbol: reduction.spectra[symbol]
        for symbol in dict.fromkeys(["R'", "DnT", "Dn", "L'nT", *symbols])
        if symbol != "R" and not np.isnan(reduction.spectra[symbol]).all()
    }
    sizes = {"volume_m3": levels.volume}
    sizes |= {} if levels.is_impact.all() else {"area_m2": levels.area}
    bands = list(compress(BANDS, np.any(is_known, axis=0)))
    return Spectra(
        ids=np.array(ids, dtype=object),
        values=values,
        is_limit=is_limit & is_known,
        bands=bands,
        quantities=quantities,
        reduction=reduction,
        equivalents=equivalents,
        sizes=sizes,
    )
