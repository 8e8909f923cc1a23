"""Rebuild results/ from studies/: `make results`. The benchmarks are left as they are.

Every study's whole report goes to results/full/, which git ignores.
"""

import re
import shlex
import shutil
import subprocess
import sys

from optiwall.files.disk import write_files
from tools.conformance import SECTIONS, Row
from tools.markdown import table
from tools.reference import ROOT

RESULTS = ROOT / "results"
FULL = RESULTS / "full"
RUNS = {
    "cheapest_rw52": "optimise studies/cheapest_rw52.toml",
    "office_with_door": "optimise studies/office_with_door.toml",
    "block_or_stud": "optimise studies/block_or_stud.toml",
    "continuous_gap_and_thickness": "optimise studies/continuous_gap_and_thickness.toml",
    "party_wall": "optimise studies/party_wall.toml",
    "office_schedule": "schedule studies/office_schedule.csv --max-types 3",
    "wall_parts": "predict studies/wall_parts.csv",
    "two_flats": "flanking studies/two_flats.toml",
    "spacing_and_gap_wood": "sensitivity studies/spacing_and_gap_wood.toml",
    "spacing_and_gap_steel": "sensitivity studies/spacing_and_gap_steel.toml",
    "liu_l9_reconstructed": "anova studies/liu_l9_reconstructed.csv --error smallest",
    "synthetic_refit": "refit studies/synthetic_lab_walls.csv",
    "erofeev_2023": "predict studies/erofeev_2023.csv --details",
    "zakharov_2020": "predict studies/zakharov_2020.csv",
    "c125_buzatu": "predict studies/c125_buzatu.csv",
}
# The studies that the index shows at more length, each with its title and its figures.
SHOWN = {
    "cheapest_rw52": ("The cheapest wall", ("section_safe", "cost_against_rating")),
    "office_schedule": ("A whole job", ("total_by_types",)),
    "wall_parts": ("One wall", ("section_1",)),
    "party_wall": ("A party wall, in its rooms", ("rooms",)),
    "spacing_and_gap_wood": ("Stud spacing and gap, on timber", ("changes",)),
    "spacing_and_gap_steel": ("Stud spacing and gap, on steel", ("curves",)),
    "liu_l9_reconstructed": ("An orthogonal experiment, reconstructed from a paper", ("shares",)),
}


def _cells(row: Row) -> list[object]:
    is_number = not isinstance(row.printed, str)
    difference = f"{row.computed - float(row.printed):+z.3f}" if is_number else ""
    printed = f"{row.printed:.6g}" if is_number else row.printed
    verdict = row.reason if row.holds else f"**Does not hold.** {row.reason}"
    return [row.what, printed, f"{row.computed:z.3f}", difference, verdict]


def conformance_page() -> str:
    parts = [
        "# Conformance\n\nWhat each source prints, beside what optiwall computes. `make results`"
        " writes this page, and the tests assert the same rows. A row with no remark agrees to the"
        " source's rounding, or within the tolerance that its method's page gives."
    ]
    header = ("Value", "Printed", "Computed", "Difference", "Reason for a departure")
    parts += [
        f"## {title}\n\n{table(header, map(_cells, rows()))}" for title, rows in SECTIONS.items()
    ]
    return "\n\n".join(parts) + "\n"


def headline(printed: str) -> str:
    return " ".join(printed.split("\n\n")[0].split())


def excerpt(printed: str) -> str:
    """The first table, or else the paragraph after the headline."""
    blocks = printed.split("\n\n")
    return next((block for block in blocks if re.search("^---", block, re.MULTILINE)), blocks[1])


def index_page(printed: dict[str, str]) -> str:
    """`printed` holds what each study's command printed."""
    parts = [
        "# Results\n\n`make results` writes this page from [the studies](../studies/README.md), and"
        " puts each one's whole report in `results/full/`. See also the"
        " [conformance table](conformance.md) and the [benchmarks](benchmarks.md)."
    ]
    for name, (title, figures) in SHOWN.items():
        parts += [f"## {title}", f"`optiwall {RUNS[name]}`", headline(printed[name])]
        parts.append(f"```text\n{excerpt(printed[name])}\n```")
        parts += [f"![{figure.replace('_', ' ')}]({name}/{figure}.svg)" for figure in figures]
    others = [
        (f"`optiwall {command}`", headline(printed[name]))
        for name, command in RUNS.items()
        if name not in SHOWN
    ]
    parts += ["## The other studies", table(("Command", "Answer"), others)]
    return "\n\n".join(parts) + "\n"


def _run(name: str) -> str:
    arguments = [*shlex.split(RUNS[name]), "--out", str((FULL / name).relative_to(ROOT))]
    program = [sys.executable, "-X", "utf8", "-m", "optiwall", *arguments]
    return subprocess.check_output(program, cwd=ROOT, encoding="utf-8")


def main() -> None:
    shutil.rmtree(FULL, ignore_errors=True)
    printed = {name: _run(name) for name in RUNS}
    files = {
        RESULTS / name / f"{figure}.svg": (FULL / name / f"{figure}.svg").read_text("utf-8")
        for name, (_, figures) in SHOWN.items()
        for figure in figures
    }
    files |= {
        RESULTS / "README.md": index_page(printed),
        RESULTS / "conformance.md": conformance_page(),
    }
    for name in RUNS:
        shutil.rmtree(RESULTS / name, ignore_errors=True)
    write_files(files)


if __name__ == "__main__":
    main()
