"""Running a method's kernel over a batch of walls."""

from collections.abc import Callable
from typing import Any

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.acoustics.jit import in_chunks
from optiwall.acoustics.plates import to_decibels
from optiwall.arrays import Floats
from optiwall.walls.batch import WallBatch


def run_kernel(
    kernel: Callable[..., None],
    walls: WallBatch,
    *shared: Any,
    optional: tuple[str, ...] = (),
    finish: Callable[[Floats], None] = lambda chunk: None,
) -> Floats:
    """Call `kernel(cores, leaves, core, leaf_a, leaf_b, out, *shared)` over a batch.

    Each core record ends with the `optional` columns.
    """
    out = np.empty((len(walls), BAND_COUNT))

    def run(rows: slice) -> None:
        cores, core = walls.cores.records_for(walls.core[rows], optional)
        kernel(
            cores, walls.leaves, core, walls.leaf_a[rows], walls.leaf_b[rows], out[rows], *shared
        )
        finish(out[rows])

    in_chunks(run, len(walls))
    return out


def run_transmission_kernel(
    kernel: Callable[..., None], walls: WallBatch, *shared: Any, optional: tuple[str, ...] = ()
) -> Floats:
    """R, from a kernel that gives τ."""
    return run_kernel(kernel, walls, *shared, optional=optional, finish=to_decibels)
