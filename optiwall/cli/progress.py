"""A progress bar for long work."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

QUIET_SECONDS = 1.0  # work that is over sooner shows no progress bar


@contextlib.contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, if that is a terminal and the work turns out to be long."""
    with contextlib.ExitStack() as stack:
        started, bar = time.monotonic(), None

        def update(done: int, total: int) -> None:
            nonlocal bar
            if bar is None and sys.stderr.isatty() and time.monotonic() - started > QUIET_SECONDS:
                from rich.console import Console
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
                bar.add_task(description)
            if bar is not None:
                bar.update(bar.task_ids[0], completed=done, total=total)

        yield update
