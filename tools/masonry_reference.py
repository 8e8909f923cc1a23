"""The reference walls without studs, as `leaf`, `cavity` and `lining` are fitted to them."""

import numpy as np
import pandas as pd

from tools.reference import FOLDER

_ONE_PUBLISHER = {
    "NRC": "NRC",
    "Bies": "Bies and Hansen 2017",
    "Granzotto": "Granzotto",
    "dataholz": "dataholz",
    "Xella": "Xella",
    "Wienerberger": "Wienerberger",
}
_PLASTER_KG_M2, _HOLLOW_BRICK_KG_M3 = 30, 1250  # of the walls under the catalogue's linings


def _read(*names: str) -> pd.DataFrame:
    walls = pd.concat([pd.read_csv(FOLDER / f"{name}.csv") for name in names], ignore_index=True)
    for start, publisher in _ONE_PUBLISHER.items():
        walls.loc[walls["publisher"].str.startswith(start), "publisher"] = publisher
    return walls


def single_leaves() -> pd.DataFrame:
    walls = _read("masonry_single", "clt", "masonry_clt_more", "spectra_thirds", "spectra_octaves")
    return walls[walls["leaf_b"].isna() & walls["lining_a"].isna()].reset_index(drop=True)


def cavity_walls() -> pd.DataFrame:
    """The three tests of masonry rate as only parted leaves can, and are entered so."""
    masonry, timber, octaves = map(_read, ("masonry_cavity", "clt", "spectra_octaves"))
    more = _read("masonry_clt_more").dropna(subset="leaf_b")
    masonry = pd.concat([masonry, more], ignore_index=True)
    masonry.loc[masonry["basis"] == "lab", "edges"] = "parted"
    masonry.loc[masonry["id"].str.startswith("bies"), "basis"] = "typical"  # from old octaves
    boards = octaves[octaves["assumed"].str.startswith("no studs at all", na=False)]
    boards = boards.assign(framing="none", stud_depth_mm=np.nan, stud_spacing_mm=np.nan)
    timber = timber[timber["leaf_b"].notna() & timber["lining_a"].isna()]
    return pd.concat([masonry, timber, boards], ignore_index=True)


def solid_walls() -> pd.DataFrame:
    """Single and cavity walls of masonry or CLT."""
    walls = pd.concat([single_leaves(), cavity_walls()], ignore_index=True)
    is_board = walls["leaf_a"].str.fullmatch(r"[\d.x]+ (gypsum|plywood|osb|glass)")
    return walls[~is_board].reset_index(drop=True)


def double_walls() -> pd.DataFrame:
    return solid_walls().dropna(subset="leaf_b").reset_index(drop=True)


def _catalogue_linings() -> pd.DataFrame:
    """The CTE catalogue's gains, each added to the RA that its mass law gives the bare wall."""
    gains = pd.read_csv(FOLDER / "lining_gains.csv")
    mass, gain = gains.pop("base_kg_m2"), gains.pop("delta_RA")
    bare = np.where(mass <= 150, 16.6 * np.log10(mass) + 5, 36.5 * np.log10(mass) - 38.5)
    brick_mm = np.maximum(1000 * (mass - _PLASTER_KG_M2) / _HOLLOW_BRICK_KG_M3, 50)
    return gains.assign(
        publisher="CTE catalogue",
        basis="typical",
        framing="none",
        leaf_a=[f"15 plaster + {size:.0f} hollow-brick + 15 plaster" for size in brick_mm],
        mass_a_kg_m2=mass,
        RA=np.round(bare + gain),
    )


def lined_walls() -> pd.DataFrame:
    timber = _read("masonry_clt_more").dropna(subset="lining_a")
    return pd.concat([_read("masonry_lined"), timber, _catalogue_linings()], ignore_index=True)
