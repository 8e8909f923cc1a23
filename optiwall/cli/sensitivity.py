"""`optiwall sensitivity`."""

from typing import Annotated

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import (
    Catalogue,
    Encoding,
    Market,
    Method,
    Rooms,
    Seed,
    Sheet,
    WallFile,
    WallId,
    named_values,
    option,
    wall_source,
)


def sensitivity(
    wall: WallFile = None,
    vary: Annotated[
        list[str] | None,
        option(
            "A column or property, as gap_mm=50:200 or fill=none,glass-wool. Can be repeated.",
            metavar="NAME=VALUES",
        ),
    ] = None,
    output: Annotated[
        str | None,
        option("A rating, or cost; Rw if not given, or R'w with --rooms.", metavar="NAME"),
    ] = None,
    target: Annotated[
        float | None, option("The rating to meet; the wall's own if not given.", metavar="DB")
    ] = None,
    rooms: Rooms = None,
    market: Market = None,
    tolerance: Annotated[
        list[str] | None,
        option(
            "For mass, gap_mm, stud_spacing_mm or fill_mm, as mass=5% or gap_mm=3. Can be"
            " repeated.",
            metavar="NAME=SIZE",
        ),
    ] = None,
    samples: Annotated[
        int | None,
        option("Fix the sample size: a power of two, or Morris trajectories.", metavar="N"),
    ] = None,
    precision: Annotated[
        float | None,
        option("Double the sample until its noise is within this; 0.03 if not given.", metavar="N"),
    ] = None,
    max_samples: Annotated[
        int | None, option("Stop doubling here; 32768 if not given.", metavar="N")
    ] = None,
    morris: Annotated[
        bool | None, option("Morris screening is the default past 12 factors.", "--morris/--sobol")
    ] = None,
    seed: Seed = None,
    wall_id: WallId = None,
    method: Method = None,
    catalogue: Catalogue = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    columns: dict[str, str] | None = None,
) -> Outcome:
    """Show what to change, and how much spacing and gap matter.

    Changes with stocked products are ranked by decibels for the money. With no --vary, the factors
    are the stud spacing, or a solid leaf's thickness, and each gap.
    """
    from optiwall.reports.sensitivity import sensitivity_report

    result = optiwall.sensitivity(
        wall_source(wall, columns),
        vary=named_values(vary, "--vary", "gap_mm=50:200"),
        output=output,
        target=target,
        rooms=rooms,
        market=market,
        tolerances=named_values(tolerance, "--tolerance", "mass=5%"),
        samples=samples,
        precision=precision,
        max_samples=max_samples,
        morris=morris,
        seed=seed,
        id=wall_id,
        method=method,
        catalogue=catalogue,
        sheet=sheet,
        encoding=encoding,
    )
    return outcome(result, sensitivity_report)
