"""The workbench's two waits, in real Chromium: from an edit to the frame that shows its answer."""

from collections.abc import Iterator
from statistics import median

from playwright.sync_api import Page

from benchmarks.line import Line
from tools.browser import chromium, settled, workbench

EDIT_MS, OPTIMUM_MS = 150, 1500
BETWEEN_EDITS_MS = 200  # as when typing
# A task that is queued from an animation frame runs once that frame is drawn.
_TIMED_EDIT = """([name, value, selector]) => new Promise((done) => {
  const [field, start] = [document.getElementById(name), performance.now()];
  const drawn = () => setTimeout(() => done(performance.now() - start));
  new MutationObserver((_, observer) => {
    observer.disconnect();
    requestAnimationFrame(drawn);
  }).observe(document.querySelector(selector), { childList: true });
  field.value = value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def _line(work: str, page: Page, field: str, values: range, most_ms: int, part: str) -> Line:
    """Until `part` of the page changes. The server keeps no answers."""
    waits = []
    for value in values:
        settled(page).wait_for_timeout(BETWEEN_EDITS_MS)
        waits.append(page.evaluate(_TIMED_EDIT, [field, str(value), part]))
    measured = f"{median(waits):,.0f} ms (the slowest of {len(waits)}: {max(waits):,.0f} ms)"
    return Line(f"The workbench: {work}", measured, f"{most_ms:,} ms", median(waits) <= most_ms)


def workbench_waits() -> Iterator[Line]:
    with workbench() as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{address}/wall")
        for work, part in (("ratings, cost and spectrum", ".view"), ("section", ".late")):
            yield _line(
                f"an edit's {work}", page, "stud_depth_mm", range(76, 118, 2), EDIT_MS, part
            )
        page.goto(f"{address}/design")
        work = "a new optimum, for Rw 44 to 60"
        yield _line(work, page, "target", range(44, 61, 2), OPTIMUM_MS, ".view")


if __name__ == "__main__":
    for line in workbench_waits():
        print(*line, sep=" | ")
