"""The cores that a search may use: frames, gaps and fills that can be built."""

import math
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from optiwall import limits
from optiwall.arrays import Records
from optiwall.search.leaf_choices import check_leaf_is_stocked
from optiwall.search.request import Search
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.walls.build import build_cores, check_flanking_columns
from optiwall.walls.columns import (
    CHANNEL_DEPTH_MM,
    CORE_COLUMNS,
    NUMBER_COLUMNS,
    OWN_NUMBERS,
    WallRow,
)
from optiwall.walls.cores import NO_PANEL, Cores
from optiwall.walls.framings import FRAMINGS, NO_FRAME, STEEL_LOADBEARING, WOOD, WOOD_STAGGERED
from optiwall.walls.geometry import LEAST_CLEARANCE_MM, frame_depth_mm, gap_for_mm
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.parts import CORE_PARTS
from optiwall.walls.parts.cavity import parse_panel
from optiwall.walls.parts.part import Reading
from optiwall.walls.wall_table import Problems, WallTable

USUAL_MASONRY_GAPS_MM = (50.0, 100.0)
# Channels go where measured walls have them.
USUAL_CHANNELS = {WOOD: (0.0, 1.0), WOOD_STAGGERED: (0.0, 1.0), STEEL_LOADBEARING: (1.0,)}
_MIDDLE = "row of the middle leaf"
# These go together, or belong to one construction, so each has its own rule below.
_PLACED = (
    *("stud_depth_mm", "stud_spacing_mm", "gap_mm", "ties", "edges"),
    *(
        "channels",
        "channel_spacing_mm",
        "channel_depth_mm",
        "fill",
        "fill_mm",
        "fill_density_kg_m3",
    ),
)

Axis = Sequence[WallRow]  # the options for some columns that go together


def _check_count(count: int) -> None:
    if count > limits.SEARCH_FRAMES:
        raise InputError(
            f"the choices give over {limits.SEARCH_FRAMES:,} frames and fills for one framing."
            " Use larger steps or shorter lists.",
            Say.TOO_LARGE,
        )


def _densities(search: Search) -> list[float]:
    """NaN is the catalogue's. If a refit covers no fill's, it is the nearest that it does cover."""
    covered = search.tested_parts.fill_density_range
    if covered and "fill_density_kg_m3" not in search.choices:
        listed = [fill.density_kg_m3 for fill in search.fills("fill") if fill]
        if listed and not any(covered[0] <= density <= covered[1] for density in listed):
            return [float(np.clip(listed[0], *covered))]
    return search.numbers("fill_density_kg_m3")


def _fill_axis(search: Search) -> Axis:
    fills, densities = search.fill_options("fill"), _densities(search)
    _check_count(len(fills) * len(densities))
    return [
        {"fill": name, "fill_mm": size, "fill_density_kg_m3": density}
        for name, size in fills
        for density in (densities if size else [math.nan])
    ]


def _gaps(
    search: Search, framing: int, stud: float, beside_mm: float, plates: list[float]
) -> list[float]:
    """The gaps for one depth of stud. Only a double frame lets them be chosen freely."""
    layout, least = FRAMINGS[framing], gap_for_mm(framing, stud, beside_mm, LEAST_CLEARANCE_MM)
    if "gap_mm" in search.choices and layout.track_rows == 2:
        return [gap for gap in search.numbers("gap_mm") if gap >= least]
    if "stud_depth_mm" in search.choices and framing != WOOD_STAGGERED:
        stocked = [float(gap_for_mm(framing, stud, beside_mm))]  # named studs are as in predict
    else:
        stocked = search.stock.gaps(framing, stud, beside_mm, plates)
    if layout.track_rows == 2:  # and the least that a code allows
        ways = [each for each in search.constructions if layout.name in each.framing]
        asked = (
            max(each.gap_mm, float(gap_for_mm(framing, stud, beside_mm, each.clearance_mm)))
            for each in ways
        )
        stocked += sorted({gap for gap in asked if gap > stocked[0]})
    gaps = [gap for gap in stocked if search.choices.allow("gap_mm", gap)]
    if layout.stud_rows == 2:
        gaps += [gap for gap in search.tested_sizes("gap_mm") if gap >= least and gap not in gaps]
    return gaps


def _frame_axis(search: Search, framing: int, middles: Mapping[int, float]) -> Axis:
    """Stud depth, channels, middle leaf and gap."""
    layout = FRAMINGS[framing]
    stud_item = search.catalogue.product(layout.stud, "stud")
    plate_item = search.catalogue.product(layout.track, "track")
    channel_sides = search.numbers("channels", USUAL_CHANNELS.get(framing, (0,)))
    depths = search.numbers("channel_depth_mm", [CHANNEL_DEPTH_MM])
    channels = [
        (sides, depth) for sides in channel_sides for depth in depths[: None if sides else 1]
    ]
    channel_spacings = search.numbers("channel_spacing_mm", search.market.channel_spacings_mm)

    def options(studs: list[float], plates: list[float]) -> Axis:
        found: list[WallRow] = []
        for stud, (sides, depth), middle in product(studs, channels, middles):
            if middle != NO_LEAF and layout.track_rows != 2:
                continue
            gaps = _gaps(search, framing, stud, depth * sides + middles[middle], plates)
            spacings = channel_spacings if sides else [math.nan]
            _check_count(len(found) + len(gaps) * len(spacings))
            frame = {
                "stud_depth_mm": stud,
                "channels": sides,
                "channel_depth_mm": depth,
                _MIDDLE: middle,
            }
            found += [
                frame | {"gap_mm": g, "channel_spacing_mm": s} for g, s in product(gaps, spacings)
            ]
        return found

    studs = search.sizes("stud_depth_mm", stud_item)
    usual = options(studs, search.market.sizes(plate_item))
    if usual or not search.choices.keys() & {"framing", "gap_mm", "stud_depth_mm"}:
        return usual
    # What the user asks for is allowed, although it takes sizes that are not the usual ones.
    named = "stud_depth_mm" in search.choices
    return options(studs if named else stud_item.sizes, plate_item.sizes)


def _panel_axis(search: Search) -> Axis:
    options: list[WallRow] = []
    panels = {parse_panel(text, search.catalogue): text for text in search.texts("panel", [""])}
    for panel, text in panels.items():
        check_leaf_is_stocked("panel", panel, search.catalogue)
        layers = search.numbers("panel_layer_mm") if panel else [math.nan]
        options += [{"panel": text, "panel_layer_mm": layer} for layer in layers]
    return options


def _every_combination(axes: list[Axis]) -> WallTable:
    shape = [len(axis) for axis in axes]
    _check_count(math.prod(shape))
    columns: WallRow = {}
    for axis, picks in zip(axes, np.indices(shape).reshape(len(axes), -1), strict=True):
        options = WallTable.of_rows(axis).take(picks)
        columns |= {**options.text, **options.numbers}
    return WallTable(math.prod(shape)).with_columns(columns)


def core_options(
    search: Search,
    framing: int,
    has_cavity: bool,
    leaves: Records,
    middles: Sequence[int],
    usual_edges: Sequence[str],
) -> Cores:
    """Every buildable core of one framing. `middles` are rows of `leaves`."""

    def free(name: str, usual: Sequence[float] = (math.nan,)) -> Axis:
        return [{name: value} for value in search.numbers(name, usual)]

    axes: list[Axis] = [[{"framing": FRAMINGS[framing].name}], free("width_m"), free("height_m")]
    if framing != NO_FRAME:
        thicknesses = {row: float(leaves["thickness_mm"][row]) for row in middles}
        axes += [_frame_axis(search, framing, thicknesses), _panel_axis(search)]
        axes.append(free("stud_spacing_mm", search.market.stud_spacings_mm))
    else:
        chosen = search.choices
        axes += [free(name) for name in OWN_NUMBERS if name in chosen and name not in NO_PANEL]
        if has_cavity:
            asked = [
                each.gap_mm for each in search.constructions if each.masonry_leaves and each.gap_mm
            ]
            axes.append(free("gap_mm", [*USUAL_MASONRY_GAPS_MM, *asked]))
            axes += [
                [{name: text} for text in dict.fromkeys(search.texts(name, usual))]
                for name, usual in (("ties", ["none"]), ("edges", usual_edges))
            ]
    axes += [_fill_axis(search)] if has_cavity else []
    # Any other column of the core that the study gives, of a part that these walls can have.
    placed = {name for axis in axes for option in axis[:1] for name in option}
    others = [
        name for name in CORE_COLUMNS if name in search.choices and name not in (*placed, *_PLACED)
    ]
    for name in others:
        values = search.numbers(name) if name in NUMBER_COLUMNS else search.texts(name, ())
        axes.append([{name: value} for value in values])
    table, problems = _every_combination(axes), Problems(lambda row: "")
    check_flanking_columns(table.take(np.arange(min(table.size, 1))), problems)
    problems.refuse()
    middle = table.number_or(_MIDDLE, NO_LEAF).astype(np.intp)
    is_hollow = np.full(table.size, has_cavity)
    cores = build_cores(Reading(table, search.catalogue, problems, leaves, is_hollow, middle))
    problems.refuse()
    fits = sum(part.between_studs_mm(cores) for part in CORE_PARTS) <= frame_depth_mm(cores) + 1e-9
    if others:  # a wall that lacks their part comes once, and not once for each value
        first = np.unique(cores.records(tuple(cores.extras)), return_index=True)[1]
        fits &= np.isin(np.arange(len(cores)), first)
    return cores.take(fits)
