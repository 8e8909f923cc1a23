"""The constants of the `frame` model that are fitted to measured walls."""

from typing import Annotated, NamedTuple, get_type_hints


class Prior(NamedTuple):
    """What is believed before a fit: a value, and the standard deviation of its logarithm."""

    value: float
    spread: float
    meaning: str


class FrameConstants(NamedTuple):
    """All positive. Connections are given for 92 mm studs and leaves of 14 kg/m² each."""

    board_stiffness: Annotated[float, Prior(1.1, 0.15, "Stiffness as built, over the catalogue's")]
    layer_grip: Annotated[float, Prior(0.1, 0.5, "Stiffness that screwed sheets gain together")]
    mounting_loss: Annotated[float, Prior(0.02, 0.7, "Loss factor added by screws and edges")]
    layer_loss: Annotated[float, Prior(0.03, 0.7, "Loss factor added by each further sheet")]
    coincidence_width: Annotated[float, Prior(0.2, 0.4, "Relative width of the coincidence dip")]

    stiffness_corner: Annotated[float, Prior(40.0, 0.4, "The wall's own stiffness rules below, Hz")]

    empty_spring: Annotated[float, Prior(1.8, 0.4, "Stiffness of open air in the gap, over ρc²/d")]
    filled_spring: Annotated[float, Prior(0.8, 0.3, "Stiffness of air in the fill, over ρc²/d")]
    air_spring_loss: Annotated[float, Prior(0.5, 0.7, "Loss factor of the air spring")]
    stud_spring_loss: Annotated[float, Prior(0.1, 0.7, "Loss factor of the board-and-stud spring")]
    edge_fixity: Annotated[float, Prior(2.0, 0.2, "Bay resonance over that of hinged edges")]
    span_exponent: Annotated[float, Prior(2.0, 0.2, "Bay resonance falls as span to this power")]
    steel_spring: Annotated[float, Prior(1.2, 1.0, "Light steel studs at 600 mm, MN/m³")]
    loadbearing_spring: Annotated[float, Prior(3.0, 1.0, "Load-bearing studs at 600 mm, MN/m³")]
    staggered_spring: Annotated[float, Prior(1.0, 1.0, "Staggered studs and their plates, MN/m³")]
    channel_spring: Annotated[float, Prior(1.0, 1.0, "Channels on a 400 × 600 mm grid, MN/m³")]
    depth_exponent: Annotated[float, Prior(1.0, 0.7, "A steel web softens as depth to this power")]
    load_exponent: Annotated[float, Prior(0.5, 0.5, "Connections stiffen as mass to this power")]

    empty_absorption: Annotated[float, Prior(0.1, 1.5, "Cavity damping a metre of gap")]
    fill_absorption: Annotated[float, Prior(15.0, 1.5, "Cavity damping a metre of fill, at 250 Hz")]
    cavity_mass_exponent: Annotated[float, Prior(1.8, 0.2, "Cavity path falls as m1 m2 to this")]
    cavity_resonance: Annotated[float, Prior(3.0, 1.0, "Gain of the cavity path near resonance")]

    bridge_strength: Annotated[float, Prior(0.2, 1.0, "Stud path over a rigid line's, at 500 Hz")]
    bridge_resonance: Annotated[float, Prior(3.0, 1.0, "Gain of the stud path near resonance")]
    fill_damping: Annotated[float, Prior(2.0, 0.5, "Damping of the stud path by 70 mm of fill")]
    rigid_give: Annotated[float, Prior(0.3, 1.0, "Give of a screw in timber or heavy steel")]
    steel_give: Annotated[float, Prior(1.0, 0.7, "Give of a light steel stud")]
    channel_give: Annotated[float, Prior(2.0, 0.7, "Give of channels at 400 mm")]
    staggered_bridges: Annotated[float, Prior(0.3, 0.7, "Common plates, as studs a metre")]
    double_bridges: Annotated[float, Prior(0.1, 1.5, "Edges of a double frame, as studs a metre")]


PRIORS: dict[str, Prior] = {
    name: hint.__metadata__[0]
    for name, hint in get_type_hints(FrameConstants, include_extras=True).items()
}
