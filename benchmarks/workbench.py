"""The workbench's two waits, in real Chromium: from an edit to the frame that shows its answer."""

from collections.abc import Iterator, Sequence
from statistics import median

from playwright.sync_api import Page

from benchmarks.line import Line
from tools.browser import chromium, settled, workbench

EDIT_MS, OPTIMUM_MS = 150, 1500
BETWEEN_EDITS_MS = 200  # as when typing
# A task that is queued from an animation frame runs once that frame is drawn.
_TIMED_EDIT = """([name, value]) => new Promise((done) => {
  const [field, start] = [document.getElementById(name), performance.now()];
  const drawn = () => setTimeout(() => done(performance.now() - start));
  new MutationObserver((_, observer) => {
    observer.disconnect();
    requestAnimationFrame(drawn);
  }).observe(document.querySelector(".view"), { childList: true });
  field.value = value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def _line(work: str, page: Page, field: str, values: Sequence[int], most_ms: int) -> Line:
    """Every value is new to the server, which keeps no answers."""
    waits = []
    for value in values:
        settled(page).wait_for_timeout(BETWEEN_EDITS_MS)
        waits.append(page.evaluate(_TIMED_EDIT, [field, str(value)]))
    measured = f"{median(waits):,.0f} ms (the slowest of {len(waits)}: {max(waits):,.0f} ms)"
    return Line(work, measured, f"{most_ms:,} ms", median(waits) <= most_ms)


def workbench_waits() -> Iterator[Line]:
    with workbench() as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{address}/wall")
        work = "The workbench: an edit's ratings, section and spectrum"
        yield _line(work, page, "stud_depth_mm", range(76, 118, 2), EDIT_MS)
        page.goto(f"{address}/design")
        work = "The workbench: a new optimum, for Rw 44 to 60"
        yield _line(work, page, "target", range(44, 61, 2), OPTIMUM_MS)


if __name__ == "__main__":
    for line in workbench_waits():
        print(*line, sep=" | ")
