"""The form of Design."""

from functools import partial

from optiwall.acoustics.ratings import FIELD_RATINGS, RATING_NAMES, as_printed
from optiwall.files.code_file import builtin_codes
from optiwall.options.design import OptimiseOptions
from optiwall.search.blocks import AIMS
from optiwall.walls.columns import LABORATORY_HEIGHT_M, LABORATORY_WIDTH_M
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.workbench.forms import Choice, Field, Group, choices, field_of, other_fields
from optiwall.workbench.jobs.fields import PRICES, ROOMS, ROOMS_FILE, market, method
from optiwall.workbench.state import State

_field = partial(field_of, OptimiseOptions)


def _target() -> list[Field]:
    ratings = [Choice(name, as_printed(name), "In a laboratory") for name in RATING_NAMES]
    ratings += [Choice(name, as_printed(name), "In the building") for name in FIELD_RATINGS]
    codes = [
        Choice(c.key, f"{c.country}: {as_printed(c.descriptor)} {c.value:g} {c.use}", c.country)
        for c in builtin_codes()
    ]
    return [
        _field("code", kind="select", choices=codes, empty="None: my own target", is_wide=True),
        Field("rating", "Rating", "select", ratings, when="code="),
        _field("target", kind="slider", unit="dB", empty="", when="code="),
        ROOMS,
    ]


def design_form(state: State) -> list[Group]:
    aims = [Choice(name, aim.superlative.capitalize()) for name, aim in AIMS.items()]
    framings = choices(FRAMING_NAMES)
    wall = [
        Field("height_m", "Height", unit="m", empty=f"{LABORATORY_HEIGHT_M:g}"),
        Field("width_m", "Width", unit="m", empty=f"{LABORATORY_WIDTH_M:g}"),
        _field("max_thickness_mm", empty="Any"),
        _field("max_mass_kg_m2", empty="Any"),
        Field("framing", "Framing", "select", framings, empty="Any", when="existing="),
        _field("minimise", choices=aims[1:], empty=aims[0].label),
    ]
    more = [
        method(),
        _field("waste", empty="0 %"),
        ROOMS_FILE,
        Field("study", "A study file", "file", hint="What you fill in here overrides it."),
    ]
    existing = [
        Field("existing", "The wall to upgrade", "walls"),
        _field("tested", unit="dB", empty="Not tested"),
    ]
    groups = [
        Group("An existing wall", existing),
        Group("Target", _target()),
        Group("Wall", wall),
        Group("Supply", [market("The usual one for the rating"), PRICES]),
        Group("More", more, is_folded=True),
    ]
    more[:0] = other_fields(OptimiseOptions, groups)
    if not state.texts("existing", "tested"):
        del groups[0]
    if not state.text("study"):
        return groups

    def left_to_the_study(field: Field) -> Field:
        options = aims if field.name == "minimise" else field.choices
        return field._replace(
            empty="" if field.name == "rating" else "As in study", choices=options
        )

    return [group._replace(fields=list(map(left_to_the_study, group.fields))) for group in groups]
