"""Measure every speed target, and write results/benchmarks.md."""

import json
import os
import platform
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
import optuna
import pandas as pd
from acoustic_toolbox import building

import optiwall
from benchmarks import frame_numpy
from benchmarks.line import Line
from benchmarks.plain_optuna import OneWallATrial
from benchmarks.schedule import synthetic_schedule
from benchmarks.workbench import workbench_waits
from optiwall.files.disk import write_files
from optiwall.models.registry import method_named
from tools.markdown import table
from tools.reference import ROOT

REPEATS, SEEDS = 7, 10
EIGHT_FACTORS = (
    "gap_mm=60:150 stud_spacing_mm=400:600 fill_fraction=0.4:1 thickness_a_mm=10:16"
    " thickness_b_mm=10:16 gypsum.density_kg_m3=600:750 gypsum.modulus_gpa=1.5:2.5"
    " glass-wool.flow_resistivity_kpa_s_m2=4:15"
)
# Linux reports a child's memory as no less than its parent's, so a small parent does the timing.
_TIMER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
output = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, text=True).stdout
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(json.dumps([time.perf_counter() - start, peak, output]))
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def side_by_side(*works: Callable[[], object]) -> list[float]:
    """Median seconds of each. They take turns, so a busy spell of the machine slows them alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(REPEATS + 1):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [median(taken[1:]) for taken in times]


def command(arguments: str, repeats: int = REPEATS, **environment: str) -> Run:
    """The whole command, start-up included: its median time and its peak memory."""
    program = [
        sys.executable,
        "-S",
        "-c",
        _TIMER,
        str(Path(sys.executable).with_name("optiwall")),
        *shlex.split(arguments),
    ]
    runs = [
        Run(*json.loads(subprocess.check_output(program, cwd=ROOT, env=os.environ | environment)))
        for _ in range(repeats)
    ]
    return Run(
        median(run.seconds for run in runs), max(run.megabytes for run in runs), runs[0].output
    )


def random_walls(count: int) -> pd.DataFrame:
    """No two share a gap or a spacing, so nothing about a frame can be reused."""
    generator = np.random.default_rng(1)
    gap = generator.uniform(50, 200, count)
    leaves = [f"{n}x{board}" for n in (1, 2, 3) for board in ("12.5 gypsum", "15.9 gypsum-x")]
    return pd.DataFrame(
        {
            "framing": generator.choice(["wood", "steel", "steel-double"], count),
            "gap_mm": gap,
            "stud_spacing_mm": generator.uniform(400, 600, count),
            "leaf_a": generator.choice(leaves, count),
            "leaf_b": generator.choice(leaves, count),
            "fill": generator.choice(["glass-wool", "mineral-wool"], count),
            "fill_mm": gap * generator.uniform(0.4, 1, count),
        }
    )


def batches() -> Iterator[Line]:
    table_of_walls = random_walls(200_000)
    prediction = optiwall.predict(table_of_walls)
    spectra, few = np.tile(prediction.R, (5, 1)), prediction.R[:1000, 3:19]
    peer, rating, predicting = side_by_side(
        lambda: [building.rw(levels) for levels in few],
        lambda: optiwall.rate(spectra).to_frame(),
        lambda: optiwall.predict(table_of_walls).to_frame(),
    )
    peer_rate = len(few) / peer
    for work, rate, target in (
        ("`optiwall.rate`, a million spectra, all 11 ratings", len(spectra) / rating, 1000),
        (
            "`optiwall.predict`, 200,000 frame walls from a DataFrame, ratings and cost included",
            len(table_of_walls) / predicting,
            200,
        ),
    ):
        measured = (
            f"{rate:,.0f} a second: {rate / peer_rate:,.0f} times acoustic-toolbox's Rw alone"
            f" ({peer_rate:,.0f} a second)"
        )
        yield Line(work, measured, f"{target:,} times", rate / peer_rate >= target)

    frame, walls = method_named("frame"), prediction.predicted.walls
    chunks = [walls.take(slice(start, start + 2000)) for start in range(0, len(walls), 2000)]

    def with_numpy() -> np.ndarray:  # in chunks that fit the cache, which is its fastest
        return np.concatenate(
            [frame_numpy.rw(frame_numpy.spectra(c, frame.constants)) for c in chunks]
        )

    assert (with_numpy() == prediction.Rw).all()
    kernel, numpy = side_by_side(lambda: frame.rate(walls, ["Rw"]), with_numpy)
    measured = (
        f"{len(walls) / kernel:,.0f} walls a second: {numpy / kernel:.1f} times vectorised NumPy"
    )
    yield Line(
        "The `frame` kernel with Rw, every core",
        measured,
        "5 times, and about 2 million a second",
        numpy / kernel >= 5 and len(walls) / kernel > 2e6,
    )


def _limit(
    work: str, run: Run, seconds: float, megabytes: float | None = None, also: bool = True
) -> Line:
    target = f"{seconds:g} s" + (f" and {megabytes:,} MB" if megabytes else "")
    met = also and run.seconds <= seconds and run.megabytes <= (megabytes or np.inf)
    return Line(work, f"{run.seconds:.2f} s, {run.megabytes:.0f} MB", target, met)


def commands() -> Iterator[Line]:
    yield _limit("`optiwall --help`", command("--help"), 0.3)
    with tempfile.TemporaryDirectory() as empty:
        yield _limit(
            "The default search, first run, with compilation",
            command("optimise --target 52", 1, NUMBA_CACHE_DIR=empty),
            30,
        )
    yield _limit("The default search, warm", command("optimise --target 52"), 2, 500)
    in_rooms = "optimise --code germany-dwelling --rooms concrete-frame"
    yield _limit("The default search, in rooms", command(in_rooms), 3, 500)
    for study, least, target, how in (
        ("billion", 1e9, 58, "Rw 58"),
        (
            "hundred_million",
            1e8,
            99,
            "a target that none meets, so that none is too dear to matter",
        ),
    ):
        run = command(f"optimise benchmarks/{study}.toml --target {target} --json", 3)
        answer = json.loads(run.output)
        covered = answer["proved_optimal"] and answer["space_size"] >= least
        yield _limit(f"Covering {answer['space_size']:,} walls for {how}", run, 60, 1000, covered)
    with tempfile.TemporaryDirectory() as folder:
        report = command(f"sensitivity studies/spacing_and_gap_steel.toml --out {folder}", 3)
    yield _limit("`sensitivity`, the default report, with its page and figures", report, 5)
    varied = " ".join(f"--vary {factor}" for factor in EIGHT_FACTORS.split())
    run = command(f"sensitivity studies/spacing_and_gap_steel.toml {varied} --samples 4096 --json")
    yield _limit(
        "`sensitivity`, 8 factors, N = 4096, all 21 bands",
        run,
        10,
        1000,
        len(json.loads(run.output)["indices"]) == 8,
    )

    with tempfile.TemporaryDirectory() as folder:
        runs = []
        for rows in (20_000, 200_000):
            random_walls(rows).round(2).to_csv(f"{folder}/walls.csv", index=False)
            runs.append(command(f"predict {folder}/walls.csv", 3))
    slower, larger = runs[1].seconds / runs[0].seconds, runs[1].megabytes / runs[0].megabytes
    measured = (
        f"{runs[1].seconds:.1f} s: {slower:.1f} times the time and {larger:.1f} times the memory"
        " of 20,000"
    )
    yield Line(
        "`optiwall predict`, a CSV file of 200,000 walls",
        measured,
        "10 times at most",
        max(slower, larger) <= 10,
    )


def hard_targets() -> Iterator[Line]:
    search = "optimise benchmarks/billion.toml --json --target"
    easy, hard = command(f"{search} 58", 3), command(f"{search} 68", 3)
    alone = command(f"{search} 68", 3, NUMBA_NUM_THREADS="1")
    is_proved = json.loads(hard.output)["proved_optimal"] and hard.output == alone.output
    slower, gain = hard.seconds / easy.seconds, alone.seconds / hard.seconds
    measured = f"{hard.seconds:.1f} s: {slower:.1f} times Rw 58"
    yield Line("The same billion walls for Rw 68", measured, "5 times", is_proved and slower <= 5)
    measured = f"{gain:.2f} times: {alone.seconds:.1f} s on one core"
    yield Line("What the second core gains there", measured, "1.7 times", gain >= 1.7)
    with tempfile.TemporaryDirectory() as folder:
        synthetic_schedule().to_csv(f"{folder}/schedule.csv", index=False)
        run = command(f"schedule {folder}/schedule.csv --json", 3)
    work = "`schedule`, 500 rows with 30 requirements at 6 heights, for every number of types"
    yield _limit(work, run, 10, also=json.loads(run.output)["proved_optimal"])


def against_plain_optuna() -> Iterator[Line]:
    run = command("optimise --target 52 --json")
    cheapest, plain = json.loads(run.output)["best"]["cost"], OneWallATrial()
    for name, sampler in (
        ("TPE", optuna.samplers.TPESampler),
        ("NSGA-II", optuna.samplers.NSGAIISampler),
    ):
        costs, trials = zip(
            *(plain.cheapest(sampler(seed=seed), 10 * run.seconds) for seed in range(SEEDS)),
            strict=True,
        )
        misses = np.array(costs) / cheapest - 1
        measured = (
            f"It misses by {np.median(misses):.1%} (median; {misses.min():.1%} to"
            f" {misses.max():.1%}), and finds the optimum on {(misses < 1e-9).sum()} of {SEEDS}"
            f" seeds, in about {median(trials):,.0f} trials"
        )
        work = f"The default search against plain {name}, given {10 * run.seconds:.0f} s"
        yield Line(work, measured, "Never dearer", bool((misses > -1e-9).all()))


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", listing.read_text()) if listing.exists() else None
    return found[1] if found else platform.processor()


def main() -> None:
    rows = []
    for part in (batches, commands, hard_targets, workbench_waits, against_plain_optuna):
        for line in part():
            rows.append([*line[:3], "met" if line.met else "**missed**"])
            print(*rows[-1], sep=" | ", flush=True)
    page = (
        f"# Benchmarks\n\nWritten by `make bench` on {os.cpu_count()} cores ({_processor()}), with"
        " Python"
        f" {platform.python_version()}. Times are medians of 3 to {REPEATS} runs, except the first"
        " run's; a command's"
        " time includes its start-up. Plain Optuna gets ten times the whole command's time.\n\n"
    )
    write_files(
        {
            ROOT / "results" / "benchmarks.md": page
            + table(("Work", "Measured", "Target", ""), rows)
            + "\n"
        }
    )


if __name__ == "__main__":
    main()
