"""Linings: boards that stand off a face of any wall."""

from functools import partial

import numpy as np

from optiwall.arrays import Floats, Indices, Mask, Records
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import CHANNEL_DEPTH_MM
from optiwall.walls.connections import (
    BATTENS,
    BONDED,
    CHANNELS,
    FIXINGS,
    FREE_STANDING,
    NOT_GIVEN,
    connection_code,
)
from optiwall.walls.cores import ROUNDING_MM
from optiwall.walls.fills import (
    FILL_NOT_GIVEN,
    NO_FILL,
    density_and_resistivity,
    fill_code,
    named_or_usual,
)
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.problems import Flag, Problems
from optiwall.walls.wall_table import WallTable, given_or

NO_LINING = 0  # every table of linings starts with the absent one
LINING_SPACING_MM = 600.0  # of its battens, channels or studs
STUD_CLEARANCE_MM = 10.0  # between the wall and free-standing studs
USUAL_GAPS_MM = np.array([0.0, 25.0, CHANNEL_DEPTH_MM, 60.0])  # by fixing

LINING = np.dtype(
    [
        ("leaf", "i8"),  # its boards: a position in the table of leaves
        ("fixing", "i8"),  # a position in FIXINGS
        ("gap_mm", "f8"),
        ("fill", "i8"),  # a position in the catalogue, or -1
        ("fill_mm", "f8"),
        ("fill_density_kg_m3", "f8"),
        ("flow_resistivity", "f8"),  # kPa s/m²
        ("thickness_mm", "f8"),  # gap and boards
        ("mass", "f8"),  # of boards, fill and frame, kg/m²
    ],
    align=True,
)
UNLINED = np.array([(NO_LEAF, BONDED, 0, NO_FILL, 0, 0, 0, 0, 0)], dtype=LINING)


def lining_frame(linings: Records, catalogue: Catalogue) -> tuple[Indices, Floats]:
    """The studs or battens of each lining, or -1, and their depth.

    Channels in a gap deeper than they are lie on battens.
    """
    fixing, gap = linings["fixing"], linings["gap_mm"]
    depth = np.select(
        [fixing == BATTENS, fixing == CHANNELS, fixing == FREE_STANDING],
        [gap, gap - CHANNEL_DEPTH_MM, np.maximum(gap - STUD_CLEARANCE_MM, gap / 2)],
    )
    steel, batten = (catalogue.position(name, "stud") for name in ("steel", "batten"))
    product = np.where(fixing == FREE_STANDING, steel, batten)
    return np.where(depth > ROUNDING_MM, product, -1), depth


def read_linings(
    table: WallTable,
    side: str,
    boards: Indices,
    leaves: Records,
    catalogue: Catalogue,
    problems: Problems,
) -> tuple[Records, list[Flag]]:
    """The lining on one face of each row, absent or not, and what was assumed about it."""
    name, lined = f"lining_{side}", boards != NO_LEAF
    named_fixing = table.codes(
        f"{name}_fixing", partial(connection_code, names=FIXINGS), NOT_GIVEN, problems
    )
    named_fill = table.codes(
        f"{name}_fill", partial(fill_code, catalogue=catalogue), FILL_NOT_GIVEN, problems
    )
    given_gap, given_fill = table.number(f"{name}_gap_mm"), table.number(f"{name}_fill_mm")

    linings = np.zeros(table.size, dtype=LINING)
    fixing = linings["fixing"] = np.where(named_fixing == NOT_GIVEN, BONDED, named_fixing)
    gap = linings["gap_mm"] = given_or(given_gap, np.fmax(USUAL_GAPS_MM[fixing], given_fill))
    fill = named_or_usual(named_fill, given_fill, catalogue)
    fill_mm = np.where(fill >= 0, given_or(given_fill, gap), 0.0)
    linings["leaf"], linings["fill"] = boards, np.where(fill_mm > 0, fill, NO_FILL)
    linings["fill_mm"] = np.minimum(fill_mm, gap)
    linings["fill_density_kg_m3"], linings["flow_resistivity"] = density_and_resistivity(
        linings["fill"], np.full(table.size, np.nan), catalogue, table.numbers
    )
    frame, depth = lining_frame(linings, catalogue)
    frame_mass = catalogue.column("mass_kg_m_per_mm")[frame] * depth * 1000 / LINING_SPACING_MM
    fill_mass = linings["fill_density_kg_m3"] * linings["fill_mm"] / 1000
    linings["thickness_mm"] = gap + leaves["thickness_mm"][boards]
    linings["mass"] = leaves["mass"][boards] + fill_mass + frame_mass

    def refuse(rows: Mask, part: str, message: str) -> None:
        problems.add(problems.unreported(rows), f"{name}{part}", message)

    is_described = (named_fixing != NOT_GIVEN) | (given_gap > 0) | (fill >= 0)
    refuse(
        ~lined & is_described,
        "",
        "is missing, yet its fixing, gap or fill is given. Give its layers, such as '12.5 gypsum'.",
    )
    refuse(
        leaves["is_masonry"][boards],
        "",
        "holds masonry, and a lining is of boards. Give a second solid leaf as leaf_b.",
    )
    refuse(
        (named_fixing == NOT_GIVEN) & (gap > 0),
        "_fixing",
        "is missing. Give bonded, battens, channels or free-standing.",
    )
    refuse((fixing != BONDED) & (gap < 5), "_gap_mm", "leaves no room for that fixing. Deepen it.")
    refuse(
        (fill >= 0) & (gap == 0) & np.isnan(given_fill),
        "_fill_mm",
        "is missing. Give the thickness of the fill.",
    )
    refuse(
        fill_mm > gap + ROUNDING_MM,
        "_fill_mm",
        f"is more than {name}_gap_mm. Use thinner fill or a deeper gap.",
    )
    refuse(
        (named_fill == NO_FILL) & (given_fill > 0),
        "_fill_mm",
        "is given, but the fill is none. Name the fill, or give 0 here.",
    )

    no_gap = lined & np.isnan(given_gap)
    flat = f"{name}_gap_mm is not given: the boards are taken to lie flat. Dabs leave about 10 mm."
    return linings, [
        Flag(
            lined & (named_fixing == NOT_GIVEN), f"{name}_fixing is not given: bonded is assumed."
        ),
        Flag(no_gap & (gap == 0), flat),
        *(
            Flag(
                no_gap & (fixing == code) & (gap == usual),
                f"{name}_gap_mm is not given: {usual:g} mm is assumed.",
            )
            for code, usual in enumerate(USUAL_GAPS_MM)
            if usual
        ),
        Flag(
            no_gap & (gap > USUAL_GAPS_MM[fixing]),
            f"{name}_gap_mm is not given: it is assumed to be as deep as the fill.",
        ),
        Flag(
            (named_fill == FILL_NOT_GIVEN) & (fill >= 0),
            f"{name}_fill is not named: glass wool is assumed.",
        ),
        Flag(
            (fill >= 0) & np.isnan(given_fill),
            f"{name}_fill_mm is not given: the fill is assumed to be as deep as the gap.",
        ),
    ]
