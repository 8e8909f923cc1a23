"""The `optiwall` command: however a run ends, its exit status says how.

Only the standard library is imported here, so that a broken installation is caught too.
"""

import atexit
import contextlib
import errno
import gc
import os
import sys
import traceback

from optiwall.cli import BAD_INPUT, CLOSED_PIPE, INTERRUPTED, OWN_FAULT, Finished
from optiwall.text.errors import InputError
from optiwall.text.notes import Say, as_flag, naming_options
from optiwall.text.passwords import scrub

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def _run_command() -> int:
    from optiwall.cli.parser import make_app

    try:
        with naming_options(as_flag):
            make_app(sys.argv[1:])(prog_name="optiwall")
    except SystemExit as stop:
        if not (isinstance(stop, Finished) or stop.code in (None, 0, BAD_INPUT, INTERRUPTED)):
            # Typer and rich turn a closed pipe, an Abort and an EOFError into status 1.
            raise stop.__context__ or RuntimeError(f"a library exited: {stop.code}") from None
        sys.stdout.flush()
        return int(stop.code or 0)
    return 0


def _say(message: str, wrap: bool = True) -> None:
    with contextlib.suppress(OSError):  # standard error may be as closed or as full
        if wrap:
            from optiwall.reports.terminal import print_message

            print_message(message, sys.stderr)
        else:
            print(message, file=sys.stderr)


def _explain(error: Exception) -> int:
    if isinstance(error, BrokenPipeError):
        return CLOSED_PIPE
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        error = InputError(
            f"the output cannot be written ({error.strerror}). Write elsewhere.", Say.UNWRITABLE
        )
    if isinstance(error, InputError):
        _say(f"Error: {error}")
        return BAD_INPUT
    trace = "".join(traceback.format_exception(error))
    for argument in sys.argv[1:]:
        trace = scrub(trace, argument)
    if isinstance(error, ImportError):
        _say(f"{trace}A library is missing or broken. Install optiwall again.", wrap=False)
    else:
        _say(f"{trace}This is a fault in optiwall, not in your input.", wrap=False)
    return OWN_FAULT


def _drop_unwritable_output() -> None:
    """Else Python tries again as it exits, complains, and puts its own status in place of ours."""
    for stream in (sys.__stdout__, sys.__stderr__):
        if stream is None or stream.closed:
            continue
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def run() -> None:
    # The matrices here are small, and idle BLAS threads would spin on the kernels' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Libraries make most of the objects as they load, and none of those is ever garbage.
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # the caller closed it, and wants only the status
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    try:
        status = _run_command()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except Exception as error:
        status = OWN_FAULT
        with contextlib.suppress(Exception):
            status = _explain(error)
    _drop_unwritable_output()
    sys.exit(status)
