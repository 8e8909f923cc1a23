"""The `optiwall` command."""

import atexit
import gc
import os
import sys
import traceback

from optiwall.cli.exit_status import BAD_INPUT, OWN_FAULT
from optiwall.cli.parser import app
from optiwall.errors import InputError
from optiwall.passwords import scrub


def run() -> None:
    # The matrices here are small, and idle BLAS threads would spin on the kernels' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Libraries make most of the objects as they load, and none of those is ever garbage.
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)
    try:
        app(prog_name="optiwall")
    except InputError as error:
        from optiwall.reports.terminal import print_message

        print_message(f"Error: {error}", sys.stderr)
        sys.exit(BAD_INPUT)
    except Exception:  # Python's own status, 1, would read as "no wall meets the target"
        trace = traceback.format_exc()
        for argument in sys.argv[1:]:
            trace = scrub(trace, argument)
        print(f"{trace}This is a fault in optiwall, not in your input.", file=sys.stderr)
        sys.exit(OWN_FAULT)
