"""The constants of `lining` that are fitted to measured walls."""

from typing import Annotated, NamedTuple

from optiwall.models.frame.constants import Prior


class LiningConstants(NamedTuple):
    """All positive. A bridge is the share of the bare wall's sound that a fixing lets through."""

    empty_spring: Annotated[float, Prior(1.0, 0.3, "Stiffness of an empty gap, over ρc²/d")]
    filled_spring: Annotated[float, Prior(0.8, 0.3, "Stiffness of a filled gap, over ρc²/d")]
    trapped_air_mm: Annotated[float, Prior(4.0, 0.5, "Air behind a board that lies flat, mm")]
    pore_air_mm: Annotated[float, Prior(5.0, 1.0, "Air in the pores of bare hollow block, mm")]
    laminate_modulus: Annotated[float, Prior(0.15, 0.7, "Fibres of a bonded fill, MPa")]
    batten_spring: Annotated[float, Prior(0.5, 1.0, "Boards spanning between battens, MN/m³")]
    channel_spring: Annotated[float, Prior(0.3, 1.0, "Channels, MN/m³")]
    empty_loss: Annotated[float, Prior(0.4, 0.4, "Loss factor of the resonance, when empty")]
    fill_loss: Annotated[float, Prior(0.2, 0.7, "Loss factor that a fill adds")]
    empty_field: Annotated[float, Prior(0.02, 1.0, "Share that crosses an empty gap at 500 Hz")]
    bonded_bridge: Annotated[float, Prior(0.25, 0.5, "Bridge of dabs, glue or screws")]
    batten_bridge: Annotated[float, Prior(0.065, 0.5, "Bridge of battens at 600 mm")]
    channel_bridge: Annotated[float, Prior(0.02, 0.7, "Bridge of channels, or of a bonded fill")]
    free_bridge: Annotated[float, Prior(0.005, 0.7, "Bridge of a free-standing frame's edges")]
    bypass: Annotated[float, Prior(0.02, 1.0, "Share that goes round, on a wall of 200 kg/m²")]
    bypass_exponent: Annotated[float, Prior(1.5, 0.3, "That share rises as mass to this power")]
    ceiling_db: Annotated[float, Prior(75.0, 0.05, "The most that a laboratory shows at 500 Hz")]
