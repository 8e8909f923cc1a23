"""Linings: boards that stand off a face of any wall."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from optiwall.arrays import Floats, Indices, Mask, Records
from optiwall.text.notes import Say
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import CHANNEL_DEPTH_MM, OF_LININGS
from optiwall.walls.geometry import ROUNDING_MM, STUD_CLEARANCE_MM
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.parts.cavity import (
    FILL_NOT_GIVEN,
    NO_FILL,
    density_and_resistivity,
    fill_code,
    named_or_usual,
)
from optiwall.walls.parts.connections import (
    BATTENS,
    BONDED,
    CHANNELS,
    FIXINGS,
    FREE_STANDING,
    UNNAMED,
    connection_code,
)
from optiwall.walls.parts.part import Item, Part, assumed
from optiwall.walls.wall_table import Flag, Problems, WallTable, given_or

if TYPE_CHECKING:
    from optiwall.walls.batch import WallBatch
    from optiwall.walls.descriptions import Wording

NO_LINING = 0  # every table of linings starts with the absent one
LINING_SPACING_MM = 600.0  # of its battens, channels or studs
LEAST_GAP_MM = 5.0  # behind any fixing but glue
# By fixing: how much of the gap lies beside the battens or studs.
BESIDE_FRAME_MM = np.array([0.0, 0.0, CHANNEL_DEPTH_MM, STUD_CLEARANCE_MM])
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
        f"{name}_fixing", partial(connection_code, names=FIXINGS), UNNAMED, problems
    )
    named_fill = table.codes(
        f"{name}_fill", partial(fill_code, catalogue=catalogue), FILL_NOT_GIVEN, problems
    )
    given_gap, given_fill = table.number(f"{name}_gap_mm"), table.number(f"{name}_fill_mm")

    linings = np.zeros(table.size, dtype=LINING)
    fixing = linings["fixing"] = np.where(named_fixing == UNNAMED, BONDED, named_fixing)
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

    def refuse(rows: Mask, part: str, code: Say, message: str) -> None:
        problems.add(problems.unreported(rows), f"{name}{part}", message, code)

    is_described = (named_fixing != UNNAMED) | (given_gap > 0) | (fill >= 0)
    refuse(
        ~lined & is_described,
        "",
        Say.MISSING,
        "is missing, yet its fixing, gap or fill is given. Give its layers, such as '12.5 gypsum'.",
    )
    refuse(
        leaves["is_masonry"][boards],
        "",
        Say.IMPOSSIBLE,
        "holds masonry, and a lining is of boards. Give a second solid leaf as leaf_b.",
    )
    refuse(
        (named_fixing == UNNAMED) & (gap > 0),
        "_fixing",
        Say.MISSING,
        "is missing. Give bonded, battens, channels or free-standing.",
    )
    refuse(
        (fixing != BONDED) & (gap < LEAST_GAP_MM),
        "_gap_mm",
        Say.CONFLICT,
        "leaves no room for that fixing. Deepen it.",
    )
    refuse(
        (fill >= 0) & (gap == 0) & np.isnan(given_fill),
        "_fill_mm",
        Say.MISSING,
        "is missing. Give the thickness of the fill.",
    )
    refuse(
        fill_mm > gap + ROUNDING_MM,
        "_fill_mm",
        Say.CONFLICT,
        f"is more than {name}_gap_mm. Use thinner fill or a deeper gap.",
    )
    refuse(
        (named_fill == NO_FILL) & (given_fill > 0),
        "_fill_mm",
        Say.CONFLICT,
        "is given, but the fill is none. Name the fill, or give 0 here.",
    )

    def lacking(rows: Mask, part: str, words: str) -> Flag:
        return assumed(rows, f"{name}{part}", f"{name}{part} is not {words}")

    no_gap = lined & np.isnan(given_gap)
    return linings, [
        lacking(lined & (named_fixing == UNNAMED), "_fixing", "given: bonded is assumed."),
        lacking(
            no_gap & (gap == 0),
            "_gap_mm",
            "given: the boards are taken to lie flat. Dabs leave about 10 mm.",
        ),
        *(
            lacking(
                no_gap & (fixing == code) & (gap == usual),
                "_gap_mm",
                f"given: {usual:g} mm is assumed.",
            )
            for code, usual in enumerate(USUAL_GAPS_MM)
            if usual
        ),
        lacking(
            no_gap & (gap > USUAL_GAPS_MM[fixing]),
            "_gap_mm",
            "given: it is assumed to be as deep as the fill.",
        ),
        lacking(
            (named_fill == FILL_NOT_GIVEN) & (fill >= 0), "_fill", "named: glass wool is assumed."
        ),
        lacking(
            (fill >= 0) & np.isnan(given_fill),
            "_fill_mm",
            "given: the fill is assumed to be as deep as the gap.",
        ),
    ]


def lining_items(linings: Records, catalogue: Catalogue, part: str) -> Iterator[Item]:
    """What lies behind a lining's boards, but for the tracks."""
    fixing, whole = linings["fixing"], np.ones(len(linings))
    is_bonded = (fixing == BONDED) & (linings["leaf"] != NO_LEAF)
    yield Item(
        part, np.where(is_bonded, catalogue.position("adhesive", "fixing"), -1), whole, whole
    )
    a_metre = whole * 1000 / LINING_SPACING_MM
    yield Item(part, *lining_frame(linings, catalogue), a_metre)
    channel = np.where(fixing == CHANNELS, catalogue.position("resilient", "channel"), -1)
    yield Item(part, channel, CHANNEL_DEPTH_MM * whole, a_metre)
    yield Item(part, linings["fill"], linings["fill_mm"], whole)


def lining_tracks(linings: Records, catalogue: Catalogue, part: str, height_m: float) -> Item:
    track = np.where(linings["fixing"] == FREE_STANDING, catalogue.position("steel", "track"), -1)
    return Item(
        part, track, lining_frame(linings, catalogue)[1], np.full(len(linings), 2 / height_m)
    )


def lining_words(wording: "Wording", lining: Records) -> str:
    """One lining, as a table of one, in a wall's description."""
    one = lining[0]
    boards, gap = wording.leaf(one["leaf"]), wording.length(one["gap_mm"])
    fill = wording.fill(one) if one["fill"] >= 0 else ""
    if one["fixing"] == BONDED:
        if fill:
            return f"{boards} laminated to {fill} and bonded to the wall"
        on_dabs = f"{boards} on dabs, {gap} off the wall"
        return on_dabs if one["gap_mm"] else f"{boards} fixed flat to the wall"
    (frame,), (depth,) = lining_frame(lining, wording.catalogue)
    support = wording.named(frame, depth).words(plural=True) if frame >= 0 else ""
    if one["fixing"] == CHANNELS:
        support = " across ".join(filter(None, ["resilient channels", support]))
    elif one["fixing"] == FREE_STANDING:
        support += " that stand clear of the wall"
    behind = f"a gap of {gap} with {fill}" if fill else f"an empty gap of {gap}"
    return f"{boards} on {support}, over {behind}"


class Linings(Part):
    """Each face has its own, so they have a table apart from the cores, and functions above."""

    noun, refusal, columns = "linings", "it does not model linings", OF_LININGS

    def is_in_walls(self, walls: "WallBatch") -> Mask:
        return walls.is_lined
