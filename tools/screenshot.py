"""Remake docs/workbench.png: python -m tools.screenshot"""

import io

from PIL import Image

from optiwall.files.disk import write_files
from tools.browser import ROOT, chromium, settled, workbench

WIDTH, HEIGHT, SCALE = 1400, 835, 1.25


def main() -> None:
    with workbench() as address, chromium() as browser:
        size = {"width": WIDTH, "height": HEIGHT}
        page = browser.new_page(viewport=size, device_scale_factor=SCALE)
        page.goto(f"{address}/design?target=52")
        settled(page).locator("a.point").last.hover()
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    smaller = io.BytesIO()
    palette = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3)
    palette.save(smaller, "PNG", optimize=True)
    write_files({ROOT / "docs" / "workbench.png": smaller.getvalue()})


if __name__ == "__main__":
    main()
