"""The cores that a search may use: frames, gaps and fills that can be built."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from optiwall import limits
from optiwall.errors import InputError
from optiwall.models.columns import OWN_NUMBERS
from optiwall.search.leaf_choices import check_stocked, listed_numbers
from optiwall.search.spec import Choice, SearchSpec, Span
from optiwall.walls.build import build_cores, parse_panel
from optiwall.walls.catalogue import Catalogue, Product
from optiwall.walls.columns import CHANNEL_DEPTH_MM, USUAL_SPACINGS_MM
from optiwall.walls.cores import NO_PANEL, Cores, frame_depth_mm
from optiwall.walls.fills import fill_code
from optiwall.walls.framings import FRAMINGS, NO_FRAME, STEEL_LOADBEARING, WOOD, WOOD_STAGGERED
from optiwall.walls.leaves import LEAF
from optiwall.walls.problems import Problems
from optiwall.walls.wall_table import WallTable

USUAL_MASONRY_GAPS_MM = (50.0, 100.0)
# Channels go where measured walls have them.
USUAL_CHANNELS = {WOOD: (0.0, 1.0), WOOD_STAGGERED: (0.0, 1.0), STEEL_LOADBEARING: (1.0,)}
STAGGER_MM = (25.0, 55.0)  # by how much the plates may be wider than staggered studs
LEAST_CLEARANCE_MM = 5.0  # between the rows of a double frame

Axis = Sequence[dict[str, Any]]  # the options for some columns that go together


def _numbers(spec: SearchSpec, name: str, usual: Sequence[float] = (math.nan,)) -> list[float]:
    return listed_numbers(name, spec.choices[name]) if name in spec.choices else list(usual)


def _allows(choice: Choice | None, value: float) -> bool:
    if isinstance(choice, tuple):
        return any(abs(float(listed) - value) < 1e-6 for listed in choice)
    return not isinstance(choice, Span) or choice.holds(value)


def _sizes(spec: SearchSpec, name: str, item: Product) -> list[float]:
    """The chosen sizes in which a product can be had."""
    if item.made_to_order and name in spec.choices:
        return [size for size in _numbers(spec, name) if item.supplies(size)]
    return [size for size in item.sizes if _allows(spec.choices.get(name), size)]


def _fills(spec: SearchSpec, catalogue: Catalogue) -> list[Product | None]:
    names = spec.choices.get("fill", ("none", *catalogue.names("fill")))
    assert isinstance(names, tuple)
    try:
        codes = dict.fromkeys(max(-1, fill_code(str(name), catalogue)) for name in names)
    except InputError as error:
        raise InputError(f"fill: {error}") from None
    return [catalogue.products[code] if code >= 0 else None for code in codes]


def check_sizes_are_stocked(spec: SearchSpec, framings: list[int], catalogue: Catalogue) -> None:
    """A listed size that no chosen product has is a mistake, and is not passed over."""
    studs = [
        catalogue.product(FRAMINGS[code].stud, "stud") for code in framings if code != NO_FRAME
    ]
    fills = [fill for fill in _fills(spec, catalogue) if fill]
    for name, items in (("stud_depth_mm", studs), ("fill_mm", fills)):
        listed = spec.choices.get(name)
        for size in map(float, listed if isinstance(listed, tuple) and items else ()):
            if size and not any(item.supplies(size) for item in items):
                stocked = ", ".join(f"{s:g}" for s in sorted({s for i in items for s in i.sizes}))
                raise InputError(
                    f"{name}: {size:g} is not a stocked size. Use one of {stocked}, or add the"
                    " size to your catalogue."
                )


def _fill_axis(spec: SearchSpec, catalogue: Catalogue) -> Axis:
    options: list[dict[str, Any]] = []
    thicknesses, fills = spec.choices.get("fill_mm"), _fills(spec, catalogue)
    for fill in filter(None, fills):
        sizes, densities = _sizes(spec, "fill_mm", fill), _numbers(spec, "fill_density_kg_m3")
        _check_count(len(sizes) * len(densities))
        options += [
            {"fill": fill.name, "fill_mm": size, "fill_density_kg_m3": density}
            for size, density in product(sizes, densities)
        ]
    named_empty = None in fills and "fill" in spec.choices
    zero_chosen = _allows(thicknesses, 0) and (thicknesses is not None or None in fills)
    return [{"fill": "none"}, *options] if named_empty or zero_chosen else options


def _frame_depths(framing: int, stud: float, catalogue: Catalogue) -> list[float]:
    layout = FRAMINGS[framing]
    plates = catalogue.product(layout.stud, "track")
    if framing == WOOD_STAGGERED:
        return [size for size in plates.sizes if STAGGER_MM[0] <= size - stud <= STAGGER_MM[1]]
    return [layout.depths_in_gap * stud + layout.clearance_mm]


def _frame_axis(spec: SearchSpec, framing: int, catalogue: Catalogue) -> Axis:
    """Stud depth, channels and gap. Only a double frame lets the gap be chosen freely."""
    gaps = spec.choices.get("gap_mm")
    studs = _sizes(spec, "stud_depth_mm", catalogue.product(FRAMINGS[framing].stud, "stud"))
    options: list[dict[str, Any]] = []
    for stud, sides in product(
        studs, _numbers(spec, "channels", USUAL_CHANNELS.get(framing, (0,)))
    ):
        channels = CHANNEL_DEPTH_MM * sides
        if gaps is not None and FRAMINGS[framing].track_rows == 2:
            least = 2 * stud + LEAST_CLEARANCE_MM + channels
            depths = [gap for gap in _numbers(spec, "gap_mm") if gap >= least]
        else:
            depths = [depth + channels for depth in _frame_depths(framing, stud, catalogue)]
            depths = [gap for gap in depths if _allows(gaps, gap)]
        spacings = _numbers(spec, "channel_spacing_mm", USUAL_SPACINGS_MM) if sides else [math.nan]
        _check_count(len(options) + len(depths) * len(spacings))
        options += [
            {"stud_depth_mm": stud, "channels": sides, "gap_mm": gap, "channel_spacing_mm": spacing}
            for gap, spacing in product(depths, spacings)
        ]
    return options


def _panel_axis(spec: SearchSpec, catalogue: Catalogue) -> Axis:
    texts = spec.choices.get("panel", ("",))
    assert isinstance(texts, tuple)
    options: list[dict[str, Any]] = []
    for panel, text in {parse_panel(str(text), catalogue): text for text in texts}.items():
        check_stocked("panel", panel, catalogue)
        layers = _numbers(spec, "panel_layer_mm") if panel else [math.nan]
        options += [{"panel": text, "panel_layer_mm": layer} for layer in layers]
    return options


def _check_count(count: int) -> None:
    if count > limits.SEARCH_FRAMES:
        raise InputError(
            f"the choices give over {limits.SEARCH_FRAMES:,} frames and fills for one framing."
            " Use larger steps or shorter lists."
        )


def _every_combination(axes: list[Axis]) -> WallTable:
    shape = [len(axis) for axis in axes]
    _check_count(math.prod(shape))
    columns: dict[str, Any] = {}
    for axis, picks in zip(axes, np.indices(shape).reshape(len(axes), -1), strict=True):
        options = WallTable.of_rows(axis).take(picks)
        columns |= {**options.text, **options.numbers}
    return WallTable(math.prod(shape)).with_columns(columns)


def core_options(spec: SearchSpec, framing: int, has_cavity: bool, catalogue: Catalogue) -> Cores:
    """Every buildable core of one framing."""

    def free(name: str, usual: Sequence[float] = (math.nan,)) -> Axis:
        return [{name: value} for value in _numbers(spec, name, usual)]

    axes: list[Axis] = [[{"framing": FRAMINGS[framing].name}], free("width_m"), free("height_m")]
    if framing != NO_FRAME:
        axes += [_frame_axis(spec, framing, catalogue), free("stud_spacing_mm", USUAL_SPACINGS_MM)]
        axes.append(_panel_axis(spec, catalogue))
    else:
        axes += [
            free(name) for name in OWN_NUMBERS if name in spec.choices and name not in NO_PANEL
        ]
        axes += [free("gap_mm", USUAL_MASONRY_GAPS_MM)] * has_cavity
    axes += [_fill_axis(spec, catalogue)] * has_cavity
    table, problems = _every_combination(axes), Problems(lambda row: "")
    cores, _, _ = build_cores(
        table,
        catalogue,
        problems,
        np.full(table.size, has_cavity),
        np.zeros(1, dtype=LEAF),
        np.zeros(table.size, dtype=np.intp),
    )
    problems.refuse()
    inside = cores["fill_mm"] + cores["panel_mm"] + cores["panel_layer_mm"]
    return cores.take(inside <= frame_depth_mm(cores) + 1e-9)
