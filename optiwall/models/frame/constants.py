"""The constants of the `frame` model that are fitted to measured walls."""

from typing import Annotated, NamedTuple

from optiwall.models.fitted import Prior


class FrameConstants(NamedTuple):
    """All positive. Connections are given for 92 mm studs and leaves of 14 kg/m² each."""

    metric_board: Annotated[float, Prior(1.12, 0.018, "Metric regular board, over its listed mass")]
    inch_board: Annotated[float, Prior(0.93, 0.03, "Regular board in inch sizes, likewise")]
    board_stiffness: Annotated[float, Prior(1.1, 0.15, "Stiffness as built, over the catalogue's")]
    layer_grip: Annotated[float, Prior(0.1, 0.5, "Stiffness that screwed sheets gain together")]
    mounting_loss: Annotated[float, Prior(0.03, 0.5, "Loss factor added by screws and edges")]
    layer_loss: Annotated[float, Prior(0.01, 0.7, "Loss factor added by each further sheet")]
    coincidence_width: Annotated[float, Prior(0.2, 0.4, "Relative width of the coincidence dip")]
    damped_slip: Annotated[float, Prior(8.0, 0.5, "Softening of damped board, by its loss factor")]
    damped_bridge: Annotated[float, Prior(8.0, 0.8, "Its damping of the stud path, likewise")]

    stiffness_corner: Annotated[float, Prior(40.0, 0.4, "The wall's own stiffness rules below, Hz")]

    empty_spring: Annotated[float, Prior(1.4, 0.4, "Stiffness of open air in the gap, over ρc²/d")]
    filled_spring: Annotated[float, Prior(0.8, 0.3, "Stiffness of air in the fill, over ρc²/d")]
    air_spring_loss: Annotated[float, Prior(0.5, 0.7, "Loss factor of the air spring")]
    stud_spring_loss: Annotated[float, Prior(0.15, 0.7, "Loss factor of the board-and-stud spring")]
    edge_fixity: Annotated[float, Prior(2.0, 0.2, "Bay resonance over that of hinged edges")]
    span_exponent: Annotated[float, Prior(2.0, 0.2, "Bay resonance falls as span to this power")]
    steel_spring: Annotated[float, Prior(1.2, 1.0, "Light steel studs at 600 mm, MN/m³")]
    loadbearing_spring: Annotated[float, Prior(3.0, 1.0, "Load-bearing studs at 600 mm, MN/m³")]
    staggered_spring: Annotated[float, Prior(1.0, 1.0, "Staggered studs and their plates, MN/m³")]
    brace_spring: Annotated[float, Prior(0.3, 1.0, "The braces between two rows of studs, MN/m³")]
    channel_spring: Annotated[float, Prior(1.0, 1.0, "Channels at 400 mm, MN/m³")]
    acoustic_softening: Annotated[float, Prior(0.6, 0.7, "Compliance that an acoustic stud adds")]
    depth_exponent: Annotated[float, Prior(1.0, 0.7, "A steel web softens as depth to this power")]
    load_exponent: Annotated[float, Prior(0.5, 0.5, "Connections stiffen as mass to this power")]

    empty_absorption: Annotated[float, Prior(0.1, 1.5, "Cavity damping a metre of gap, at 250 Hz")]
    fill_absorption: Annotated[float, Prior(3.0, 1.5, "Cavity damping a metre of fill, at 250 Hz")]
    cavity_mass_exponent: Annotated[float, Prior(1.8, 0.2, "Cavity path falls as m1 m2 to this")]
    cavity_resonance: Annotated[float, Prior(3.0, 1.0, "Gain of the cavity path near resonance")]
    middle_loss: Annotated[float, Prior(0.5, 0.5, "Loss factor of a middle leaf's resonance")]
    middle_barrier: Annotated[float, Prior(0.7, 1.0, "What 10 kg/m² of it takes off other paths")]

    bridge_strength: Annotated[float, Prior(0.4, 1.0, "Stud path over a rigid line's, at 500 Hz")]
    bridge_resonance: Annotated[float, Prior(2.0, 1.0, "Gain of the stud path near resonance")]
    fill_damping: Annotated[float, Prior(2.0, 0.5, "Damping of the stud path by 70 mm of fill")]
    steel_give: Annotated[float, Prior(1.0, 0.7, "Give of a light steel stud")]
    channel_give: Annotated[float, Prior(2.0, 0.7, "Give of channels at 400 mm")]
    timber_plates: Annotated[float, Prior(1.0, 1.2, "τ by one frame's plates at 500 Hz, × 10⁶")]
    staggered_bridges: Annotated[float, Prior(0.4, 0.7, "Common plates, as studs a metre")]
    wood_double_bridges: Annotated[float, Prior(0.2, 1.2, "Edges of a double wood frame, likewise")]
    steel_double_bridges: Annotated[float, Prior(0.02, 1.2, "And of a double steel frame")]
    brace_bridges: Annotated[float, Prior(0.4, 0.7, "Braces, as studs a metre")]

    edge_path: Annotated[float, Prior(1.0, 1.5, "τ round the fill and the studs at 500 Hz, × 10⁷")]
    edge_slope: Annotated[float, Prior(2.0, 0.3, "It falls as frequency to this power")]
    laboratory_limit: Annotated[float, Prior(1.5, 0.7, "τ round the whole wall at 500 Hz, × 10⁸")]
