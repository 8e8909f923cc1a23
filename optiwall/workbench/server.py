"""`app`: the workbench, served on this computer alone."""

import contextlib
import logging
import os
import signal
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import waitress

from optiwall import limits
from optiwall.commands.command import command
from optiwall.options.design import AppOptions
from optiwall.text.errors import InputError
from optiwall.text.notes import Say, option
from optiwall.workbench.routes import site, warm_up
from optiwall.workbench.uploads import Uploads

HOST, USUAL_PORT = "127.0.0.1", 8717
THREADS = 8  # a browser asks for six things at once


def _listener(port: int | None) -> socket.socket:
    if port is None:
        try:
            return _listener(USUAL_PORT)  # so that bookmarks work the next day
        except InputError:
            return _listener(0)
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(
            f"port {port} cannot be used ({cause}). Give another {option('port')}.",
            Say.CONFLICT,
            "port",
        ) from None


@contextlib.contextmanager
def _server(port: int | None) -> Iterator[Any]:
    with _listener(port) as listener, tempfile.TemporaryDirectory(prefix="optiwall-") as folder:
        uploads = Uploads(Path(folder))
        pages = site(uploads)
        threading.Thread(target=warm_up, args=(pages, uploads), daemon=True).start()
        yield waitress.create_server(
            pages,
            sockets=[listener],
            threads=THREADS,
            ident="optiwall",
            max_request_body_size=limits.FILE_BYTES + 1,
            channel_request_lookahead=1,  # by which it sees that a browser has stopped waiting
        )


@contextlib.contextmanager
def _stopping_tidily() -> Iterator[None]:
    """Being killed, or losing the terminal, then deletes the uploads as Ctrl-C does."""
    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    fatal = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


@command(AppOptions)
def app(options: AppOptions) -> None:
    """Serve the workbench on 127.0.0.1 until Ctrl-C, and open it in a browser.

    Returns
    -------
    None
        Once it is stopped.

    Examples
    --------
    >>> app(port=8000, no_browser=True)  # doctest: +SKIP
    """
    for name in ("matplotlib", "waitress.queue"):  # they remark on a font cache and a queue
        logging.getLogger(name).setLevel(logging.ERROR)
    with _stopping_tidily(), _server(options.port) as server:
        address = f"http://{HOST}:{server.effective_port}/"
        print(f"The workbench is at {address}\nPress Ctrl-C to stop it.", flush=True)
        if not options.no_browser:  # a browser in the terminal would not return until it is closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.run()
