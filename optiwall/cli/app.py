"""`optiwall app`."""

from typing import Annotated

import optiwall
from optiwall.cli.options import option


def app(
    port: Annotated[
        int | None, option("The port on 127.0.0.1; 8717, or a free one, if not given.", metavar="N")
    ] = None,
    no_browser: Annotated[
        bool, option("Print the address, and open no browser.", "--no-browser")
    ] = False,
) -> None:
    """Open the workbench in your browser."""
    optiwall.app(port=port, no_browser=no_browser)
