"""The form of Design."""

from optiwall.acoustics.ratings import RATING_NAMES
from optiwall.building.field_ratings import FIELD_RATINGS, as_printed
from optiwall.files.code_file import builtin_codes
from optiwall.search.aims import AIMS
from optiwall.walls.columns import LABORATORY_HEIGHT_M, LABORATORY_WIDTH_M
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.workbench.forms import Choice, Field, Group, choices
from optiwall.workbench.jobs.fields import (
    CONFIDENCE,
    HEIGHT_RULE,
    PRICES,
    ROOMS,
    ROOMS_FILE,
    market,
    method,
)
from optiwall.workbench.state import State


def _target() -> list[Field]:
    ratings = [Choice(name, as_printed(name), "In a laboratory") for name in RATING_NAMES]
    ratings += [Choice(name, as_printed(name), "In the building") for name in FIELD_RATINGS]
    codes = [
        Choice(c.key, f"{c.country}: {as_printed(c.descriptor)} {c.value:g} {c.use}", c.country)
        for c in builtin_codes()
    ]
    return [
        Field("code", "Legal minimum", "select", codes, empty="None: my own target", is_wide=True),
        Field("rating", "Rating", "select", ratings, when="code=", cue="unknown rating"),
        Field("target", "Target", "slider", unit="dB", when="code=", cue="^(a|no) target"),
        ROOMS,
    ]


def design_form(state: State) -> list[Group]:
    aims = [Choice(name, aim.superlative.capitalize()) for name, aim in AIMS.items()]
    framings = choices(FRAMING_NAMES)
    wall = [
        Field("height_m", "Height", unit="m", empty=f"{LABORATORY_HEIGHT_M:g}"),
        Field("width_m", "Width", unit="m", empty=f"{LABORATORY_WIDTH_M:g}"),
        Field("max_thickness_mm", "Thickest", unit="mm", empty="Any", cue="^the thickness limit"),
        Field("max_mass_kg_m2", "Heaviest", unit="kg/m²", empty="Any", cue="^the mass limit"),
        Field("framing", "Framing", "select", framings, empty="Any", when="existing="),
        Field(
            "minimise", "Find the", "select", aims[1:], empty=aims[0].label, cue="minimised|aim "
        ),
    ]
    more = [
        CONFIDENCE,
        method(),
        *HEIGHT_RULE,
        Field("waste", "Waste", empty="0 %", cue="^a waste"),
        ROOMS_FILE,
        Field("study", "A study file", "file", hint="What you fill in here overrides it."),
    ]
    existing = [
        Field("existing", "The wall to upgrade", "walls", cue="^the existing wall"),
        Field("tested", "Its tested Rw", unit="dB", empty="Not tested"),
    ]
    groups = [
        *[Group("An existing wall", existing)] * bool(state.texts("existing", "tested")),
        Group("Target", _target()),
        Group("Wall", wall),
        Group("Supply", [market("The usual one for the rating"), PRICES]),
        Group("More", more, is_folded=True),
    ]
    if not state.text("study"):
        return groups

    def left_to_the_study(field: Field) -> Field:
        options = aims if field.name == "minimise" else field.choices
        return field._replace(empty="As in study" * (field.name != "rating"), choices=options)

    return [group._replace(fields=list(map(left_to_the_study, group.fields))) for group in groups]
