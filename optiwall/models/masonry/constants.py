"""The constants of `leaf` and `cavity` that are fitted to measured walls."""

from typing import Annotated, NamedTuple

from optiwall.models.fitted import Prior


class LeafConstants(NamedTuple):
    """All positive. Hollow units are given for half voids and 1000 kg/m³ overall."""

    masonry_stiffness: Annotated[float, Prior(0.8, 0.3, "Masonry as built, over the catalogue's")]
    board_stiffness: Annotated[float, Prior(1.0, 0.1, "Boards as built, over the catalogue's")]
    grain_stiffness: Annotated[float, Prior(0.5, 0.6, "The same for wood boards, over both axes")]
    mounting_loss: Annotated[float, Prior(0.01, 0.7, "Loss factor added by joints and fixings")]
    edge_loss: Annotated[float, Prior(1.0, 0.4, "Loss into the test frame, over m/(485 √f)")]
    aerated_loss: Annotated[float, Prior(1.0, 0.5, "Loss in aerated block, over other masonry's")]
    forced_strength: Annotated[float, Prior(1.0, 0.3, "Forced transmission, over Sewell's")]
    peak_radiation: Annotated[float, Prior(0.5, 0.5, "σ² at coincidence, over Maidanik's limit")]
    board_width: Annotated[float, Prior(0.08, 0.4, "Relative width of a board's coincidence")]
    masonry_width: Annotated[float, Prior(0.2, 0.4, "The same for masonry, CLT and wood boards")]
    solid_shear: Annotated[float, Prior(1.0, 0.5, "Give in shear, over an isotropic plate's")]
    timber_shear: Annotated[float, Prior(0.5, 0.5, "(c/c_shear)² of cross-laminated timber")]
    hollow_shear: Annotated[float, Prior(0.2, 1.0, "(c/c_shear)² added by voids")]
    solid_plateau: Annotated[float, Prior(1.0, 0.7, "Thick-wall transmission, over annex B's")]
    hollow_plateau: Annotated[float, Prior(3.0, 1.0, "That added by voids, over annex B's")]
    web_exponent: Annotated[float, Prior(2.0, 0.4, "Voids matter as density falls, to this power")]


class CavityConstants(NamedTuple):
    """All positive. An edge path is given over the τ of the two leaves moving as one."""

    air_coupling: Annotated[float, Prior(1.0, 0.5, "The gap as a spring, over Sharp's")]
    empty_field: Annotated[float, Prior(3.0, 0.5, "τ/(τ1 τ2) across an empty gap, at most")]
    filled_field: Annotated[float, Prior(0.25, 0.7, "τ/(τ1 τ2) across a well-filled gap")]
    empty_resonance: Annotated[float, Prior(3.0, 0.5, "Gain at resonance across an empty gap")]
    filled_resonance: Annotated[float, Prior(0.7, 0.5, "The same across a well-filled gap")]
    flexible_tie: Annotated[float, Prior(2.0, 0.5, "Stiffness of a flexible tie, MN/m")]
    rigid_tie: Annotated[float, Prior(50.0, 0.5, "Stiffness of a rigid tie, MN/m")]
    rigid_edges: Annotated[float, Prior(0.6, 0.7, "Path by rigid edges, for leaves of 150 kg/m²")]
    elastic_edges: Annotated[float, Prior(0.1, 0.7, "The same by elastic strips")]
    parted_edges: Annotated[float, Prior(0.025, 0.4, "The same by parted floors")]
    edge_mass_exponent: Annotated[float, Prior(1.0, 0.5, "Light leaves pass less, to this power")]
    timber_edges: Annotated[float, Prior(0.05, 1.0, "Screwed edges of CLT, over mortared ones")]
    board_edges: Annotated[float, Prior(0.01, 1.0, "Edges of boards, over mortared ones")]
