"""Schedule: every wall of a job, in few types."""

from typing import Any

import optiwall
from optiwall.files.disk import naming_no_files
from optiwall.job.answer import Schedule
from optiwall.options.design import ScheduleOptions
from optiwall.reports.document import Report
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.workbench.drawing import drawn_in_full
from optiwall.workbench.forms import Field, Group, field_of, other_fields
from optiwall.workbench.jobs.job import (
    ROOMS,
    Page,
    Run,
    Tile,
    View,
    codes,
    command_line,
    country,
    keywords_of,
    method_fields,
    supply_groups,
)
from optiwall.workbench.readings import reading_groups
from optiwall.workbench.state import State

MOST_SECTIONS = 8


def _form(state: State) -> list[Group]:
    table = Field(
        "table", "Your schedule", "files", hint="From Revit or a spreadsheet.", template="schedule"
    )
    types = field_of(ScheduleOptions, "max_types", empty="Any")
    empty_cells = [
        field_of(ScheduleOptions, "fire", empty="None"),
        field_of(ScheduleOptions, "max_thickness_mm", empty="Any"),
        codes("None"),
        ROOMS._replace(when=""),
    ]
    more = method_fields()
    groups = [
        Group("The job", [country("That of the ratings"), table, types]),
        *reading_groups(state, "table", "schedule"),
        *supply_groups(state, ScheduleOptions),
        Group("Where a cell is empty", empty_cells, is_folded=True),
        Group("More", more, is_folded=True),
    ]
    more[:0] = [f for f in other_fields(ScheduleOptions, groups) if f.name != "target"]
    return groups


def _run(state: State) -> Run:
    if len(files := state.files("table")) != 1:
        raise InputError("Give one schedule.", Say.CONFLICT, "table")
    keywords = keywords_of(ScheduleOptions, state)
    with naming_no_files():  # a cell may name a code or rooms
        result = optiwall.schedule(files[0], **keywords, progress=state.stop_if_unwanted)
    return Run(result, command_line("schedule", files, keywords))


def _shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    job: Schedule = run.result
    money, built = (
        job.search.money,
        [r for r in job.rows if r.type],
    )
    area, _, unit = money.area_words(sum(row.area_m2 for row in built)).partition(" ")
    tiles = [
        Tile("Total", f"{job.total:,.0f}", money.currency),
        Tile("Types", str(len(job.types)), f"{len(built):,} of {len(job.rows):,} rows"),
        Tile("Area", area, unit),
        *([Tile("Carbon", f"{job.carbon_kg / 1000:,.1f}", "t CO₂e")] if job.carbon_kg else []),
    ]
    slugs = ["total_by_types", *(f"section_{each.id}" for each in job.types[:MOST_SECTIONS])]
    return {"tiles": tiles, "figures": list(drawn_in_full(report.figures, slugs))}


SCHEDULE = Page(
    "schedule",
    "Every wall of a job, in few types",
    {},
    _form,
    [View("job", _run, _shown, needs="table", sources=("table",), pause_ms=300)],
)
