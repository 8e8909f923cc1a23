"""The constants of `lining` that are fitted to measured walls."""

from typing import Annotated, NamedTuple

from optiwall.models.fitted import Prior


class LiningConstants(NamedTuple):
    """All positive. A bridge is the share of the bare wall's sound that a fixing lets through."""

    empty_spring: Annotated[float, Prior(1.8, 0.15, "Stiffness of an empty gap, over ρc²/d")]
    filled_spring: Annotated[float, Prior(0.8, 0.2, "Stiffness of a filled gap, over ρc²/d")]
    trapped_air_mm: Annotated[float, Prior(4.0, 0.5, "Air behind a board that lies flat, mm")]
    pore_air_mm: Annotated[float, Prior(10.0, 0.7, "Air in the pores of bare hollow block, mm")]
    laminate_modulus: Annotated[float, Prior(0.15, 0.7, "Fibres of a bonded fill, MPa")]
    dab_spring: Annotated[float, Prior(9.0, 0.4, "Boards spanning between dabs, MN/m³")]
    batten_spring: Annotated[float, Prior(1.5, 0.5, "Boards spanning between battens, MN/m³")]
    channel_spring: Annotated[float, Prior(0.5, 0.7, "Channels, MN/m³")]
    gap_loss: Annotated[float, Prior(0.3, 0.2, "Loss factor of a deep, empty gap's resonance")]
    fill_loss: Annotated[float, Prior(0.25, 0.4, "Loss factor that a fill adds")]
    viscous_mm: Annotated[float, Prior(6.0, 0.3, "An empty gap this thin has twice the loss")]
    empty_field: Annotated[float, Prior(0.7, 0.6, "Oblique sound in an empty gap, over (f0/f)²")]
    deepest_dip_db: Annotated[float, Prior(10.0, 0.2, "The most that resonances take from a band")]
    bonded_bridge: Annotated[float, Prior(0.3, 0.3, "Bridge of dabs, glue or screws")]
    batten_bridge: Annotated[float, Prior(0.065, 0.5, "Bridge of battens at 600 mm")]
    channel_bridge: Annotated[float, Prior(0.02, 0.5, "Bridge of channels at 600 mm")]
    laminate_bridge: Annotated[float, Prior(0.02, 0.7, "Bridge of a bonded fill")]
    free_bridge: Annotated[float, Prior(0.005, 0.7, "Bridge of a free-standing frame's edges")]
    bypass: Annotated[float, Prior(0.02, 1.0, "Share that goes round, on a wall of 200 kg/m²")]
    bypass_exponent: Annotated[float, Prior(1.5, 0.3, "That share rises as mass to this power")]
    ceiling_db: Annotated[float, Prior(75.0, 0.05, "The most that a laboratory shows at 500 Hz")]
