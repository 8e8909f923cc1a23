"""`optiwall optimise`."""

from pathlib import Path
from typing import Annotated, Any

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.exit_status import INTERRUPTED, NO_WALL
from optiwall.cli.options import (
    Catalogue,
    Confidence,
    DeflectionLimit,
    Load,
    Market,
    Method,
    Rooms,
    Seed,
    Slenderness,
    argument,
    named_values,
    option,
)
from optiwall.cli.progress import progress_bar
from optiwall.models.columns import NUMBER_COLUMNS
from optiwall.walls.columns import LAYER_COLUMNS

LONG, UPGRADE = "Long searches", "An existing wall"


def _choice(name: str, text: str) -> Any:
    """a,b,c lists options and LOW:HIGH[:STEP] gives a range."""
    if name in NUMBER_COLUMNS and 1 <= text.count(":") <= 2:
        return dict(zip(("min", "max", "step"), text.split(":"), strict=False))
    return text.split(";" if name in (*LAYER_COLUMNS, "panel") else ",")


def _ratings(texts: list[str], flag: str) -> dict[str, Any]:
    return named_values(
        [text if "=" in text else f"Rw={text}" for text in texts], flag, "Rw+Ctr=45"
    )


def optimise(
    study: Annotated[
        Path | None, argument("A study file; see 'optiwall init'.", "[STUDY.toml]")
    ] = None,
    target: Annotated[
        list[str] | None,
        option(
            "An Rw, or such as Rw+Ctr=45, STC=50 or DnT,w=53. Can be repeated.",
            metavar="[RATING=]DB",
        ),
    ] = None,
    code: Annotated[
        str | None,
        option("A legal minimum as the target; see 'optiwall codes'.", metavar="KEY|FILE"),
    ] = None,
    rooms: Rooms = None,
    market: Market = None,
    minimise: Annotated[
        str | None,
        option(
            "cost if not given; or carbon, thickness or mass.",
            "--minimise",
            "--minimize",
            metavar="AIM",
        ),
    ] = None,
    max_thickness_mm: Annotated[
        str | None, option("The thickest wall allowed.", metavar="N")
    ] = None,
    max_mass_kg_m2: Annotated[str | None, option("The heaviest wall allowed.", metavar="N")] = None,
    confidence: Confidence = None,
    existing: Annotated[
        bool,
        option(
            "The wall is there already: search for linings and boards to add.",
            "--existing",
            group=UPGRADE,
        ),
    ] = False,
    existing_linings: Annotated[
        str | None,
        option("The faces whose lining is there already.", metavar="a|b|both", group=UPGRADE),
    ] = None,
    tested: Annotated[
        str | None,
        option(
            "A measured rating of that wall, to anchor it.", metavar="[RATING=]DB", group=UPGRADE
        ),
    ] = None,
    load_pa: Load = None,
    deflection_limit: DeflectionLimit = None,
    slenderness: Slenderness = None,
    waste: Annotated[
        str | None, option("Added to the order list, such as 10%; none if not given.", metavar="N%")
    ] = None,
    method: Method = None,
    catalogue: Catalogue = None,
    trials: Annotated[
        int | None, option("Sample the ranges with this many trials.", metavar="N", group=LONG)
    ] = None,
    seed: Seed = None,
    storage: Annotated[
        str | None,
        option(
            "A journal file or database, to resume or share the search.",
            metavar="FILE|URL",
            group=LONG,
        ),
    ] = None,
    study_name: Annotated[
        str, option("The search's name in the storage.", metavar="NAME", group=LONG)
    ] = "optiwall",
    workers: Annotated[int, option("How many processes search.", metavar="N", group=LONG)] = 1,
    columns: dict[str, str] | None = None,
) -> Outcome:
    """Find the cheapest wall that meets a target.

    A wall option fixes its column. It also takes a list (400,600; leaves are parted by
    semicolons) or a range (LOW:HIGH:STEP).
    """
    from optiwall.acoustics.jit import load_numba_without_blas
    from optiwall.reports.optimise import search_report

    load_numba_without_blas()
    with progress_bar("Searching") as progress:
        result = optiwall.optimise(
            study,
            target=_ratings(target or [], "--target"),
            wall={name: _choice(name, text) for name, text in (columns or {}).items()},
            max_thickness_mm=max_thickness_mm,
            max_mass_kg_m2=max_mass_kg_m2,
            code=code,
            waste=waste,
            rooms=rooms,
            market=market,
            minimise=minimise,
            load_pa=load_pa,
            deflection_limit=deflection_limit,
            slenderness=slenderness,
            confidence=confidence,
            existing=existing or None,
            existing_linings=existing_linings,
            tested=_ratings([tested] if tested else [], "--tested"),
            method=method,
            catalogue=catalogue,
            trials=trials,
            seed=seed,
            storage=storage,
            study_name=study_name,
            workers=workers,
            progress=progress,
        )
    status = INTERRUPTED if result.interrupted else 0 if result.best else NO_WALL
    return outcome(result, search_report)._replace(status=status)
