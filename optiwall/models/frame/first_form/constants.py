"""The constants that a calibration by 0.1.0 holds."""

from typing import NamedTuple


class FrameConstants(NamedTuple):
    """All positive. Connections are given for 92 mm studs and leaves of 14 kg/m² each."""

    board_stiffness: float  # Stiffness as built, over the catalogue's
    layer_grip: float  # Stiffness that screwed sheets gain together
    mounting_loss: float  # Loss factor added by screws and edges
    layer_loss: float  # Loss factor added by each further sheet
    coincidence_width: float  # Relative width of the coincidence dip

    stiffness_corner: float  # The wall's own stiffness rules below, Hz

    empty_spring: float  # Stiffness of open air in the gap, over ρc²/d
    filled_spring: float  # Stiffness of air in the fill, over ρc²/d
    air_spring_loss: float  # Loss factor of the air spring
    stud_spring_loss: float  # Loss factor of the board-and-stud spring
    edge_fixity: float  # Bay resonance over that of hinged edges
    span_exponent: float  # Bay resonance falls as span to this power
    steel_spring: float  # Light steel studs at 600 mm, MN/m³
    loadbearing_spring: float  # Load-bearing studs at 600 mm, MN/m³
    staggered_spring: float  # Staggered studs and their plates, MN/m³
    channel_spring: float  # Channels on a 400 × 600 mm grid, MN/m³
    depth_exponent: float  # A steel web softens as depth to this power
    load_exponent: float  # Connections stiffen as mass to this power

    empty_absorption: float  # Cavity damping a metre of gap
    fill_absorption: float  # Cavity damping a metre of fill, at 250 Hz
    cavity_mass_exponent: float  # Cavity path falls as m1 m2 to this
    cavity_resonance: float  # Gain of the cavity path near resonance

    bridge_strength: float  # Stud path over a rigid line's, at 500 Hz
    bridge_resonance: float  # Gain of the stud path near resonance
    fill_damping: float  # Damping of the stud path by 70 mm of fill
    rigid_give: float  # Give of a screw in timber or heavy steel
    steel_give: float  # Give of a light steel stud
    channel_give: float  # Give of channels at 400 mm
    staggered_bridges: float  # Common plates, as studs a metre
    double_bridges: float  # Edges of a double frame, as studs a metre
