"""One workbench for these tests, started as a user starts it, and a browser's page on it."""

import pytest
from workbench.client import CANARY, Client

from tools.browser import CHROMIUM, PATIENCE_MS, chromium, workbench


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """The server's working folder. No request may get at its files."""
    folder = tmp_path_factory.mktemp("home")
    for name in ("canary", "canary.toml", "canary.json", "canary.csv"):
        (folder / name).write_text(f"{CANARY} = 1\n")
    (folder / "tmp").mkdir()
    return folder


@pytest.fixture(scope="session")
def address(home):
    with workbench(home, {"TMPDIR": str(home / "tmp")}) as found:
        yield found


@pytest.fixture
def client(address):
    return Client(address)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("chromium is not on PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser, address):
    """Any script error, dialog or request to another address fails the test."""
    context = browser.new_context(base_url=address, viewport={"width": 1300, "height": 900})
    page, faults = context.new_page(), []
    page.set_default_timeout(PATIENCE_MS / 4)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda r: r.url.startswith(address) or faults.append(r.url))
    yield page
    context.close()
    assert faults == []
