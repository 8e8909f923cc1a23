"""A running workbench and a real Chromium, for its tests, its benchmark and its screenshot."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).parent.parent
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE_MS = 120_000  # the first start compiles the kernels


@contextlib.contextmanager
def workbench(folder: Path = ROOT, environment: Mapping[str, str] | None = None) -> Iterator[str]:
    """Its address, with no slash at the end."""
    command = [sys.executable, "-m", "optiwall", "app", "--port", "0", "--no-browser"]
    variables = {**os.environ, "PYTHONPATH": str(ROOT), **(environment or {})}
    with subprocess.Popen(
        command, cwd=folder, env=variables, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            found = re.search(r"http://[\d.:]+", server.stdout.readline())
            if not found:
                raise RuntimeError("optiwall app did not start.")
            yield found[0]
        finally:
            server.terminate()


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-background-networking"]
        )


def settled(page: Page) -> Page:
    """Waits until the page shows the answer to its last edit."""
    page.wait_for_selector("#results[aria-busy=false]", state="attached", timeout=PATIENCE_MS)
    return page
