"""The frame: studs with their tracks, and resilient channels."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from optiwall.arrays import Floats, Indices, Mask, Record
from optiwall.text.notes import Say
from optiwall.text.quantities import is_missing
from optiwall.walls.catalogue import Catalogue, plain_name
from optiwall.walls.columns import CHANNEL_DEPTH_MM, DEEPEST_CHANNEL_MM, OF_CHANNELS, OF_STUDS
from optiwall.walls.cores import Cores
from optiwall.walls.framings import (
    FRAMINGS,
    NO_FRAME,
    STEEL_BRACED,
    STUD_ROWS,
    TRACK_ROWS,
    WOOD,
    WOOD_STAGGERED,
    framing_code,
)
from optiwall.walls.geometry import (
    ROUNDING_MM,
    channels_mm,
    frame_depth_mm,
    per_metre,
    track_width_mm,
)
from optiwall.walls.parts.part import Item, Part, Reading, assumed
from optiwall.walls.wall_table import Flag

if TYPE_CHECKING:
    from optiwall.walls.batch import WallBatch
    from optiwall.walls.descriptions import Wording

FRAMING_NOT_GIVEN = -1


def _framing_code(text: str) -> int:
    not_given = is_missing(text) and plain_name(text) != "none"
    return FRAMING_NOT_GIVEN if not_given else framing_code(text)


def stud_products(catalogue: Catalogue, kind: str) -> Indices:
    """The stud or track of each framing, as positions in the catalogue."""
    names = [getattr(framing, kind) for framing in FRAMINGS]
    return np.array([catalogue.position(name, kind) if name else -1 for name in names])


class Studs(Part):
    noun, refusal = "studs", "it is for walls without studs"
    columns, word_order = OF_STUDS, 0

    def is_in(self, core: Any) -> Mask:
        return core["framing"] != NO_FRAME

    def read(self, reading: Reading) -> None:
        named = reading.table.codes("framing", _framing_code, WOOD, reading.problems)
        reading.named["framing"] = named
        reading.core["framing"] = np.where(named == FRAMING_NOT_GIVEN, reading.usual_framing, named)

    def mass_kg_m2(self, reading: Reading) -> Floats:
        core, catalogue = reading.core, reading.catalogue
        a_mm = catalogue.column("mass_kg_m_per_mm")[stud_products(catalogue, "stud")]
        metres = per_metre(STUD_ROWS[core["framing"]], core["stud_spacing_mm"])
        return metres * a_mm[core["framing"]] * core["stud_depth_mm"]

    def check(self, reading: Reading, walls: "WallBatch") -> None:
        cores = walls.cores
        framed, gap, stud = (
            self.is_in(cores) & ~walls.is_single,
            cores["gap_mm"],
            cores["stud_depth_mm"],
        )
        room = frame_depth_mm(cores) - cores["middle_mm"]
        reading.refuse(
            framed & ~(cores["stud_spacing_mm"] > 0),
            "stud_spacing_mm",
            Say.MISSING,
            "is missing or 0. Give the spacing, such as 400 or 600.",
        )
        reading.refuse(
            framed & ~(stud > 0),
            "gap_mm",
            Say.CONFLICT,
            "{} mm leaves no room for studs. Deepen the gap, or give the stud depth.",
            gap,
        )
        reading.refuse(
            framed & (room < stud - ROUNDING_MM),
            "gap_mm",
            Say.CONFLICT,
            "{} mm is less than the studs and channels need ({} mm). Give just one of gap_mm and"
            " stud_depth_mm, or make them agree.",
            gap,
            stud + gap - room,
        )

    def assumptions(self, reading: Reading, walls: "WallBatch") -> Iterator[Flag]:
        cores, double = walls.cores, ~walls.is_single
        rows, stud = STUD_ROWS[cores["framing"]], cores["stud_depth_mm"]
        spare = frame_depth_mm(cores) - stud - cores["middle_mm"]
        yield assumed(
            (reading.named["framing"] == FRAMING_NOT_GIVEN) & (rows > 0),
            "framing",
            "No framing is given: wood studs are assumed.",
        )
        yield assumed(
            (rows == 2) & double & reading.lacks("gap_mm"),
            "gap_mm",
            "gap_mm is not given: the usual clearance between the rows of studs is assumed.",
        )
        yield assumed(
            (rows == 1) & double & (spare > 2 * ROUNDING_MM),
            "gap_mm",
            "The gap is deeper than the studs and channels: rigid packing is assumed.",
        )
        yield assumed(
            (TRACK_ROWS[cores["framing"]] == 2) & double & (spare <= stud),
            "gap_mm",
            "The gap is no deeper than two studs: the rows are assumed to be offset, not touching.",
        )

    def take_off(self, cores: Cores, catalogue: Catalogue) -> Iterator[Item]:
        framing, whole = cores["framing"], np.ones(len(cores))
        studs = per_metre(STUD_ROWS[framing], cores["stud_spacing_mm"])
        yield Item(
            "studs", stud_products(catalogue, "stud")[framing], cores["stud_depth_mm"], studs
        )
        tracks = 2 * TRACK_ROWS[framing] / cores["height_m"]
        yield Item(
            "tracks", stud_products(catalogue, "track")[framing], track_width_mm(cores), tracks
        )
        braces = np.where(framing == STEEL_BRACED, catalogue.position("braces", "fixing"), -1)
        yield Item("braces", braces, whole, whole)

    def words(self, wording: "Wording", core: Record) -> str:
        if not (self.is_in(core) and core["stud_depth_mm"]):
            return ""
        framing, depth = FRAMINGS[core["framing"]], core["stud_depth_mm"]
        studs = wording.named(wording.catalogue.position(framing.stud, "stud"), depth)
        words = f"{framing.words} {studs.words(plural=True)}"
        if core["stud_spacing_mm"]:
            words += f" at {wording.length(core['stud_spacing_mm'])} centres"
        clearance = frame_depth_mm(core) - 2 * depth - core["middle_mm"]
        if core["framing"] == WOOD_STAGGERED and core["gap_mm"]:
            words += f" each side, on common {wording.length(frame_depth_mm(core))} plates"
        elif framing.track_rows == 2 and clearance > ROUNDING_MM and not core["middle_mm"]:
            words += f", the rows {wording.length(clearance)} apart"
        return words


class Channels(Part):
    noun, refusal = "channels", "it does not model resilient channels"
    columns, word_order = OF_CHANNELS, 3

    def is_in(self, core: Any) -> Mask:
        return core["channels"] > 0

    def read(self, reading: Reading) -> None:
        reading.core["channels"] = reading.table.number_or("channels", 0.0)

    def beside_studs_mm(self, core: Any) -> Floats:
        return channels_mm(core)

    def check(self, reading: Reading, walls: "WallBatch") -> None:
        cores = walls.cores
        reading.refuse(
            self.is_in(cores) & (cores["framing"] == NO_FRAME),
            "channels",
            Say.CONFLICT,
            "need studs. Give a framing, or 0 here.",
        )
        reading.refuse(
            self.is_in(cores) & ~(cores["channel_spacing_mm"] > 0),
            "channel_spacing_mm",
            Say.IMPOSSIBLE,
            "is 0. Give the spacing, such as 400 or 600.",
        )

    def take_off(self, cores: Cores, catalogue: Catalogue) -> Iterator[Item]:
        metres, whole = (
            per_metre(cores["channels"], cores["channel_spacing_mm"]),
            np.ones(len(cores)),
        )
        on_clips = cores["channel_depth_mm"] > DEEPEST_CHANNEL_MM
        channel = np.where((metres > 0) & ~on_clips, catalogue.position("resilient", "channel"), -1)
        yield Item("channels", channel, CHANNEL_DEPTH_MM * whole, metres)
        clips = np.where(on_clips, catalogue.position("clip-channel", "strip"), -1)
        yield Item("channels", clips, whole, metres)

    def words(self, wording: "Wording", core: Record) -> str:
        if not self.is_in(core):
            return ""
        channel = wording.named(wording.catalogue.position("resilient", "channel"), 0)
        words = channel._replace(size="").words(plural=True)
        if core["channel_depth_mm"] > DEEPEST_CHANNEL_MM:
            depth = wording.length(core["channel_depth_mm"])
            words = f"hat channels on isolation clips, {depth} deep in all,"
        sides = "side a" if core["channels"] == 1 else "both sides"
        return f"{words} at {wording.length(core['channel_spacing_mm'])} centres on {sides}"
