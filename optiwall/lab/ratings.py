"""The ratings of measured spectra: what `rate` returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from optiwall.acoustics.bands import BAND_COLUMNS, BANDS
from optiwall.acoustics.ratings import RATING_COLUMNS, RATINGS
from optiwall.acoustics.weighting import all_ratings, impact_ratings
from optiwall.arrays import Floats, Mask
from optiwall.lab.spectra import QUANTITIES, SYMBOLS, Quantity, Spectra
from optiwall.results import Result, internal, json_value
from optiwall.text.notes import Note

_FAMILIES = list(dict.fromkeys(quantity.family for quantity in QUANTITIES))
_FAMILY_OF = np.array([_FAMILIES.index(quantity.family) for quantity in QUANTITIES], dtype=np.int8)


def _rows_where(spectra: Spectra, attribute: str) -> Mask:
    return np.array([getattr(quantity, attribute) for quantity in QUANTITIES])[spectra.quantities]


def _under_own_name(spectra: Spectra, quantity: Quantity, continuous: bool) -> dict[str, Floats]:
    """Such as DnT,w and DnT,w+C, for the spectra that are of this quantity or that give it."""
    values, name = spectra.as_rated(spectra.as_quantity(quantity.symbol)), quantity.rating
    if quantity.is_impact:
        return {name: impact_ratings(values, continuous)["Ln,w"]}
    rated = all_ratings(values, continuous)
    return {name: rated["Rw"], **{f"{name}+{t}": rated["Rw"] + rated[t] for t in ("C", "Ctr")}}


def _ratings(spectra: Spectra, continuous: bool) -> dict[str, Floats]:
    rated = spectra.ratings(continuous)
    if not (spectra.quantities.any() or spectra.equivalents):
        return rated
    is_impact, is_index = (_rows_where(spectra, a) for a in ("is_impact", "is_reduction_index"))
    for name in RATING_COLUMNS:
        rated[name][~is_index if name in RATINGS else is_impact] = np.nan  # a term serves DnT too
    stated = {SYMBOLS[code] for code in np.unique(spectra.quantities).tolist()}
    for quantity in QUANTITIES[1:]:
        if quantity.symbol in stated | spectra.equivalents.keys():
            rated |= _under_own_name(spectra, quantity, continuous)
    if "R'" in stated | spectra.equivalents.keys():
        rated["ASTC"] = all_ratings(spectra.as_rated(spectra.as_quantity("R'")), continuous)["STC"]
    if spectra.reduction and not is_impact.all():  # ASTM E336: the same contour, on L1 − L2
        rated["NIC"] = all_ratings(spectra.as_rated(spectra.reduction.difference), continuous)[
            "STC"
        ]
    if is_impact.any():  # Ln,w serves the whole family, as `quantity` does
        levels = np.where(is_impact[:, None], spectra.values, np.nan)
        rated |= impact_ratings(spectra.as_rated(levels), continuous)
    return rated


@dataclass(frozen=True, repr=False)
class Ratings(Result, report="rate"):
    """The single-number ratings of measured spectra: what `rate` returns.

    A rating is NaN if a band that it needs is missing. `to_frame` gives every rating; there C,
    Ctr and their extended forms belong to each spectrum's own `quantity`.

    Attributes
    ----------
    Rw : numpy.ndarray
        The weighted sound reduction index of each spectrum, in dB.
    R : numpy.ndarray
        R or R′ in dB, of shape (n, 21) for 50 to 5000 Hz. NaN for any other quantity.
    quantity : numpy.ndarray
        "R", "R'", "DnT", "Dn" or "Ln", for each spectrum.
    in_octaves : bool
        Whether only octave bands were given, and so rated as octaves.
    from_levels : bool
        Whether the spectra were worked out from the levels in two rooms.
    continuous : bool
        Whether the ratings are unrounded.
    notes : list of Note
        Warnings, and how the table was read.

    Examples
    --------
    >>> import optiwall
    >>> optiwall.rate([[40.0] * 21]).Rw
    array([40.])
    """

    spectra: Spectra = internal()
    ratings: dict[str, Floats] = internal()
    continuous: bool = False
    notes: list[Note] = field(default_factory=list)
    source: str = internal("")  # the file's name

    def __len__(self) -> int:
        return len(self.spectra.ids)

    @property
    def in_octaves(self) -> bool:
        return self.spectra.in_octaves

    @property
    def from_levels(self) -> bool:
        return self.spectra.reduction is not None

    @property
    def quantity(self) -> np.ndarray:
        """R, R', DnT, Dn or Ln, for each spectrum."""
        return np.array(_FAMILIES, dtype=object)[_FAMILY_OF[self.spectra.quantities]]

    @property
    def R(self) -> Floats:
        """R or R′ by band, and NaN for a spectrum of any other quantity."""
        spectra = self.spectra
        if not spectra.quantities.any():
            return spectra.values
        return np.where(_rows_where(spectra, "is_reduction_index")[:, None], spectra.values, np.nan)

    @property
    def Rw(self) -> Floats:
        return self.ratings["Rw"]

    def to_frame(self) -> pd.DataFrame:
        """One row a spectrum. R by band is included if it was worked out from levels."""
        derived = dict(zip(BAND_COLUMNS, self.R.T, strict=True)) if self.from_levels else {}
        codes = _FAMILY_OF.take(self.spectra.quantities)
        quantity = pd.Categorical.from_codes(codes, pd.Index(_FAMILIES), validate=False)
        columns = {"id": self.spectra.ids, **self.ratings, "quantity": quantity, **derived}
        return pd.DataFrame(columns, copy=False)

    def to_dict(self) -> list[dict[str, Any]]:
        spectra, rows = self.spectra, []
        by_band = {"R": self.R} | spectra.equivalents if self.from_levels else {}
        is_limited = set(np.flatnonzero(spectra.is_limit.any(axis=1)).tolist())
        for row, cells in enumerate(zip(*(v.tolist() for v in self.ratings.values()), strict=True)):
            quantity = spectra.quantity(row)
            entry: dict[str, Any] = {"id": str(spectra.ids[row]), "quantity": quantity.family}
            entry |= zip(self.ratings, cells, strict=True)
            entry |= {name: entry.get(name) for name in ("R'w", "DnT,w")}
            for symbol, values in by_band.items():
                entry[symbol] = dict(zip(BANDS, values[row].round(2).tolist(), strict=True))
            entry["uncertainty_db"] = quantity.uncertainty
            limited = spectra.is_limit[row] if row in is_limited else ()
            entry["limit_bands"] = [
                band for band, flag in zip(BANDS, limited, strict=False) if flag
            ]
            entry["warnings"] = spectra.limit_warnings(row) if row in is_limited else []
            rows.append(json_value(entry))
        return rows


def rate_spectra(
    spectra: Spectra, continuous: bool, notes: list[Note], source: str = ""
) -> Ratings:
    return Ratings(spectra, _ratings(spectra, continuous), continuous, notes, source)
