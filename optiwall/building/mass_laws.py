"""Ratings of elements that are known only by their mass, in kg/m²."""

import numpy as np

from optiwall.arrays import Floats, Mask
from optiwall.building.junctions import CLT_CONTINUOUS, CLT_CUT
from optiwall.building.rooms import Flank

ISO_LAW_FROM_KG_M2 = 150.0
ASSUMED_C = -2.0
LOWEST_CTR, HIGHEST_CTR = -7.0, -1.0
PARTED_BONUS_DB, SHARED_BASE_BONUS_DB = 12.0, 6.0


def masonry_rw(mass: Floats | float, standard: str) -> Floats:
    """DIN 4109-32's 30.9 lg m − 22.2, or ISO 12354-1 annex B's 37.5 lg m − 42.

    ISO's law ends at 150 kg/m². Below, it is continued at the slope of CTE DB-HR's, 16.6 lg m.

    >>> masonry_rw(np.array([484, 219, 67]), "iso").round(1)
    array([58.7, 45.8, 33.8])
    """
    if standard == "din":
        return 30.9 * np.log10(mass) - 22.2
    lighter = np.minimum(np.log10(mass / ISO_LAW_FROM_KG_M2), 0)
    return 37.5 * np.log10(mass) - 42 - (37.5 - 16.6) * lighter


def timber_rw(mass: Floats | float) -> Floats:
    """Solid timber, as VBAcoustic has it: 25 lg m − 7."""
    return 25 * np.log10(mass) - 7


def heavy_term(mass: Floats | float, term: str) -> Floats | float:
    """Ctr = 16 − 9 lg m, from −7 to −1 (ISO 12354-1 annex B). C is assumed."""
    if term == "+Ctr":
        return np.clip(16 - 9 * np.log10(mass), LOWEST_CTR, HIGHEST_CTR)
    return ASSUMED_C if term else 0.0


def two_leaf_limit(mass: Floats, is_parted: Mask, flank_mass: float | None) -> Floats:
    """R′w = 28 lg(m1 + m2) − 18 + ΔR_Tr − K (DIN 4109-2), for two leaves of this total mass.

    ΔR_Tr is 12 dB where all is parted, and 6 on a shared base. K = 0.6 + 5.5 lg(m_leaf/m_flanks)
    counts only with the 12, and where the flanks are the lighter.
    """
    ratio = np.log10(mass / 2 / (flank_mass or mass))
    through_flanks = np.where(ratio > 0, 0.6 + 5.5 * ratio, 0.0)
    bonus = np.where(is_parted, PARTED_BONUS_DB - through_flanks, SHARED_BASE_BONUS_DB)
    return 28 * np.log10(mass) - 18 + bonus


def flank_rating(flank: Flank, term: str, standard: str) -> float:
    """A heavy flank's Rw or a light one's Dn,f,w, with an adaptation term."""
    mass, given = flank.mass_kg_m2, {"": 0.0, "+C": flank.C, "+Ctr": flank.Ctr}[term]
    if mass is None:
        assert flank.Dnfw is not None
        assumed = LOWEST_CTR if term == "+Ctr" else ASSUMED_C
        return flank.Dnfw + (assumed if given is None else given)
    is_timber = flank.junction in (CLT_CONTINUOUS, CLT_CUT)
    rating = flank.Rw or (timber_rw(mass) if is_timber else masonry_rw(mass, standard))
    return float(rating + (heavy_term(mass, term) if given is None else given))
