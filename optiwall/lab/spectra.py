"""Measured spectra, each of a known quantity."""

from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from optiwall.acoustics.bands import BANDS, OCTAVES
from optiwall.acoustics.ratings import all_ratings
from optiwall.arrays import Floats, Indices, Mask
from optiwall.lab.quantities import QUANTITIES, SYMBOLS, Quantity
from optiwall.lab.reduction import Levels, Reduction, room_terms
from optiwall.text.notes import Note, Say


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
