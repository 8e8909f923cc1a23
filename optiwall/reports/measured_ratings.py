"""The ratings of one measured spectrum in words, for the terminal and for its sheet."""

import numpy as np

from optiwall.lab.ratings import Ratings
from optiwall.lab.spectra import COVERAGE_95, Quantity
from optiwall.reports.document import listed


def primed(symbol: str) -> str:
    return symbol.replace("'", "′")


def term_heading(name: str) -> str:
    """
    >>> term_heading("Ctr50_3150")
    'Ctr 50-3150'
    """
    return name.replace("_", "-").replace("50-", " 50-", 1).replace("100-", " 100-")


def rating_with_terms(result: Ratings, row: int, quantity: Quantity) -> str:
    """Such as 'DnT,w 58 (C -2; Ctr -7)', or '' if it cannot be had."""
    ratings, name = result.ratings, quantity.rating
    if name not in ratings or np.isnan(value := ratings[name][row]):
        return ""
    if quantity != result.spectra.quantity(row):
        sums = {term: ratings.get(f"{name}+{term}") for term in ("C", "Ctr")}
        terms = {term: total[row] - value for term, total in sums.items() if total is not None}
    else:
        terms = {t: ratings[t][row] for t in (("CI",) if quantity.is_impact else ("C", "Ctr"))}
    inside = "; ".join(f"{term} {size:z.3g}" for term, size in terms.items())
    return f"{primed(name)} {value:.4g}" + (f" ({inside})" if inside else "")


def american_ratings(result: Ratings, row: int) -> list[str]:
    """STC and OITC, which ASTM calls apparent when they are of R′."""
    prefix = "A" if result.spectra.quantity(row).is_field else ""
    values = {name: result.ratings[name][row] for name in ("STC", "OITC")}
    return [f"{prefix}{name} {value:.4g}" for name, value in values.items() if not np.isnan(value)]


def uncertainty_sentence(quantity: Quantity) -> str:
    (name, alone), *with_terms = quantity.uncertainty.items()
    between = "teams on one site" if quantity.is_field else "laboratories"
    terms = listed([f"{size} with {name.partition('+')[2]}" for name, size in with_terms])
    return (
        f"By ISO 12999-1, a measured {primed(name)} has a standard uncertainty of {alone} dB"
        f" between {between} ({terms}), or ±{COVERAGE_95 * alone:.1f} dB at 95%."
    )


def room_words(result: Ratings, row: int) -> list[str]:
    words = {"volume_m3": "V = {:.4g} m³", "area_m2": "S = {:.4g} m²"}
    sizes = {name: values[row] for name, values in result.spectra.sizes.items()}
    return [words[name].format(size) for name, size in sizes.items() if not np.isnan(size)]
