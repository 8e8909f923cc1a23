"""The form of Wall. It has a field for each wall column."""

import contextlib

from optiwall.commands.loading import load_catalogue
from optiwall.options.design import PredictOptions
from optiwall.text.errors import InputError
from optiwall.text.quantities import unit_words
from optiwall.walls.catalogue import LEAF_KINDS, Catalogue, builtin_catalogue
from optiwall.walls.columns import (
    LABORATORY_HEIGHT_M,
    LABORATORY_WIDTH_M,
    NUMBER_COLUMNS,
    TEXT_COLUMNS,
    WALL_COLUMNS,
)
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.walls.parts.connections import EDGES, FIXINGS, TIES
from optiwall.workbench.forms import Choice, Field, Group, choices, other_fields
from optiwall.workbench.jobs.fields import PRICES, ROOMS, ROOMS_FILE, SHARED, market, method
from optiwall.workbench.state import State


def _products(catalogue: Catalogue, *kinds: str) -> list[Choice]:
    return [
        Choice(p.name, p.label[:1].upper() + p.label[1:], p.kind.capitalize(), sorted(p.prices))
        for p in catalogue.products
        if p.kind in kinds
    ]


def _number(name: str, label: str, empty: str = "Usual", when: str = "") -> Field:
    unit = unit_words(NUMBER_COLUMNS[name].unit)
    return Field(name, label, unit=unit, empty=empty, when=when)


def _core(fills: list[Choice], has_cavity: str) -> list[Field]:
    framed, solid = f"framing!=none {has_cavity}", f"framing=none {has_cavity}"
    sides = [Choice("1", "On side a"), Choice("2", "On both sides")]
    return [
        Field("framing", "Framing", "select", choices(FRAMING_NAMES), empty="Not given"),
        _number("gap_mm", "Gap", when=has_cavity),
        _number("stud_depth_mm", "Stud depth", when="framing!=none"),
        _number("stud_spacing_mm", "Stud spacing", when="framing!=none"),
        Field("ties", "Ties", "select", choices(TIES), empty="Usual", when=solid),
        Field("edges", "Edges", "select", choices(EDGES), empty="Usual", when=solid),
        Field("fill", "Fill", "select", fills, empty="Not given", when=has_cavity),
        _number("fill_mm", "Fill thickness", when="fill!=none"),
        Field("channels", "Resilient channels", "select", sides, empty="None", when=framed),
        _number("channel_spacing_mm", "Channel spacing", when="channels!=|0"),
        _number("channel_depth_mm", "Channel or clip depth", when="channels!=|0"),
    ]


def _lining(side: str, materials: list[Choice], fills: list[Choice]) -> Group:
    name = f"lining_{side}"
    lined = f"{name}!="
    fields = [
        Field(name, f"Lining {side}", "layers", materials),
        Field(
            f"{name}_fixing", "Fixing", "select", choices(FIXINGS), empty="Not given", when=lined
        ),
        _number(f"{name}_gap_mm", "Gap", when=lined),
        Field(f"{name}_fill", "Fill", "select", fills, empty="Not given", when=lined),
        _number(f"{name}_fill_mm", "Fill thickness", when=f"{name}_fill!=none"),
    ]
    return Group(f"Lining on side {side}", fields, is_folded=True)


def _rare(name: str) -> Field:
    if name in TEXT_COLUMNS:
        return Field(name, TEXT_COLUMNS[name], "text", is_wide=True)
    return _number(name, NUMBER_COLUMNS[name].meaning, "")._replace(is_wide=True)


def wall_form(state: State) -> list[Group]:
    catalogue = builtin_catalogue()
    with contextlib.suppress(InputError):  # the prediction will say what is wrong with it
        catalogue = load_catalogue(state.file("catalogue"))
    materials = _products(catalogue, *LEAF_KINDS)
    fills = [Choice("none", "None"), *(c._replace(group="") for c in _products(catalogue, "fill"))]
    setting = [
        _number("height_m", "Height", f"{LABORATORY_HEIGHT_M:g}"),
        _number("width_m", "Width", f"{LABORATORY_WIDTH_M:g}"),
        ROOMS,
        ROOMS_FILE,
    ]
    study = Field("spacing", "Show the spacing and gap report", "checkbox", is_wide=True)
    stock = market("That of the wall's sizes")._replace(label="Market, for suggested changes")
    groups = [
        Group("Side a", [Field("leaf_a", "Side a", "layers", materials)]),
        Group("Frame and cavity", _core(fills, "" if state.text("mass_b_kg_m2") else "leaf_b!=")),
        Group("Side b", [Field("leaf_b", "Side b", "layers", materials)]),
        Group("Compare", [study, Field("pin", "Pinned walls", "walls")]),
        *(_lining(side, materials, fills) for side in "ab"),
        Group("Middle leaf", [Field("leaf_middle", "Middle leaf", "layers", materials)], True),
        Group("Size and rooms", setting, is_folded=True),
        Group("Supply", [PRICES, stock], is_folded=True),
    ]
    placed = {field.name for group in groups for field in group.fields}
    more = other_fields(PredictOptions, [*groups, Group("", [method()])])
    more = [method(), *(field for field in more if field.name in SHARED)]
    more += [_rare(name) for name in WALL_COLUMNS if name not in placed]
    return [*groups, Group("More", more, is_folded=True)]
