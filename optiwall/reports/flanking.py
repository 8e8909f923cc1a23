"""The report of `flanking`, whose parts `predict` and `optimise` show too.

`name` is the field rating that a part is about: the target, or R'w.
"""

from optiwall.acoustics.ratings import as_printed, term_of
from optiwall.assessment.assessment import FLANKING_SD_DB
from optiwall.building.elements import ASSUMED_C, LOWEST_CTR
from optiwall.building.one_wall import Building, limit_sentence
from optiwall.building.paths import SEPARATING
from optiwall.reports.document import Figure, Report, ReportTable, build_report
from optiwall.text.notes import Note, Say, listed

ROUTES = {
    "Dd": "straight through",
    "Ff": "along the flank",
    "Fd": "flank, then wall",
    "Df": "wall, then flank",
}
ERROR_NOTE = Note(
    f"The flanking model's own error is about {FLANKING_SD_DB:g} dB (one standard deviation), with"
    " sound workmanship and no leaks.",
    Say.METHOD,
    "rooms",
)


def ratings_words(building: Building, name: str = "R'w") -> str:
    """Such as "R′w 52.2 dB and DnT,w 53.6 dB"."""
    shown = [key for key in building.ratings if key == name or not term_of(key)]
    return listed([f"{as_printed(key)} {building.ratings[key]:.1f} dB" for key in shown])


def building_notes(building: Building, name: str = "R'w") -> list[Note]:
    """What was assumed, and how an adaptation term is carried over."""
    term, notes = term_of(name).removeprefix("+"), list(building.notes)
    if term:
        assumed = (
            f"{ASSUMED_C:g}"
            if term == "C"
            else f"{LOWEST_CTR:g} if it is light, and 16 − 9 lg m if it is heavy"
        )
        flanks = building.rooms.flanks
        text = f"For {as_printed(name)}, every path is worked with Rw+{term} in place of Rw."
        if any(getattr(flank, term) is None for flank in flanks):
            text += f" A flank that gives no {term} is assumed to have {assumed}."
        if any(flank.lining_source_db or flank.lining_receiving_db for flank in flanks):
            text += " Flanks' linings keep their ΔRw."
        notes.append(Note(text, Say.ASSUMED, term))
    return [*notes, ERROR_NOTE]


def building_tables(
    building: Building, name: str = "R'w", suffix: str = "", every_path: bool = False
) -> list[ReportTable]:
    """Each element's share and what it is taken to be, then each path's."""
    rating = f"R{term_of(name)}, dB"
    elements = [
        [e.name, e.taken_as, e.R if e.share else None, 100 * e.share]
        for e in building.elements(name)
    ]
    paths = [[p.flank, p.path, ROUTES[p.path], p.R, 100 * p.share] for p in building.paths_of(name)]
    figures = {rating: ".1f", "Share, %": ".1f"}
    return [
        ReportTable(
            f"flanks{suffix}",
            "Where the sound comes through",
            {"Element": "", "Taken as": ""} | figures,
            elements,
        ),
        ReportTable(
            f"paths{suffix}",
            "Path by path",
            {"Element": "", "Path": "", "Route": ""} | figures,
            paths,
            in_terminal=every_path and len(paths) > len(elements),
        ),
    ]


def building_figures(
    building: Building, name: str = "R'w", suffix: str = "", target: float | None = None
) -> list[Figure]:
    """The drawing of the two rooms, and the curve of what a better wall is worth."""
    from optiwall.reports.figures.rooms import better_wall_figure, rooms_figure

    if all(path.flank == SEPARATING for path in building.paths):
        return []
    return [
        rooms_figure(f"rooms{suffix}", building, name),
        better_wall_figure(f"better_wall{suffix}", building, name, target),
    ]


def flanking_method(building: Building) -> str:
    junctions = "DIN 4109-32" if building.rooms.junctions == "din" else "its annex E"
    return (
        "Flanking follows the simplified model of ISO 12354-1 (EN 12354-1:2000, 4.4), with the"
        f" junctions of {junctions}, from second-hand transcriptions. A heavy flank has three"
        " paths, and a light one a single path from its Dn,f,w. Each path's R is referred to the"
        " separating area. No safety term is taken off a predicted value."
    )


@build_report.register
def flanking_report(building: Building, for_page: bool = True) -> Report:
    with_terms = [name for name in building.ratings if term_of(name)]
    terms = listed([f"{as_printed(name)} {building.ratings[name]:.1f}" for name in with_terms])
    answer = [f"Predicted: {ratings_words(building)}.{f' {terms}.' if terms else ''}"]
    notes = [
        note
        for name in [key for key in with_terms if key.startswith("R")] or ["R'w"]
        for note in building_notes(building, name)
    ]
    return Report(
        "Sound insulation between two rooms",
        [*answer, *filter(None, [limit_sentence(building)])],
        building_tables(building, every_path=True),
        list(dict.fromkeys(notes)),
        [flanking_method(building)],
        lambda: building_figures(building),
    )
