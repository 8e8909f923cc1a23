"""Rebuild results/ from studies/: `make results`. The benchmarks are left as they are."""

import shlex
import shutil
import subprocess
import sys

from optiwall.files.disk import write_files
from tools.conformance import SECTIONS, Row
from tools.markdown import table
from tools.reference import ROOT

RESULTS = ROOT / "results"
RUNS = {
    "cheapest_rw52": "optimise studies/cheapest_rw52.toml",
    "office_with_door": "optimise studies/office_with_door.toml",
    "block_or_stud": "optimise studies/block_or_stud.toml",
    "continuous_gap_and_thickness": "optimise studies/continuous_gap_and_thickness.toml",
    "spacing_and_gap_wood": "sensitivity studies/spacing_and_gap_wood.toml",
    "spacing_and_gap_steel": "sensitivity studies/spacing_and_gap_steel.toml",
    "liu_l9_reconstructed": "anova studies/liu_l9_reconstructed.csv --error smallest",
    "synthetic_refit": "refit studies/synthetic_lab_walls.csv",
    "erofeev_2023": "predict studies/erofeev_2023.csv --details",
    "zakharov_2020": "predict studies/zakharov_2020.csv",
    "c125_buzatu": "predict studies/c125_buzatu.csv",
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


def main() -> None:
    for name, command in RUNS.items():
        shutil.rmtree(RESULTS / name, ignore_errors=True)
        arguments = [*shlex.split(command), "--out", f"results/{name}"]
        subprocess.run(
            [sys.executable, "-m", "optiwall", *arguments],
            cwd=ROOT,
            check=True,
            stdout=subprocess.DEVNULL,
        )
    write_files({RESULTS / "conformance.md": conformance_page()})


if __name__ == "__main__":
    main()
