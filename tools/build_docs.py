"""Write the reference, and gather the manual's pages for MkDocs: `make docs`."""

import shutil

from optiwall.files.disk import write_files
from tools.reference import ROOT
from tools.reference_pages import reference_pages

GATHERED = ROOT / "build" / "manual"
PAGES = ("README.md", "CHANGELOG.md", "LICENSE", "studies/README.md")


def main() -> None:
    write_files({ROOT / "docs" / "reference" / n: text for n, text in reference_pages().items()})
    shutil.rmtree(GATHERED, ignore_errors=True)
    (GATHERED / "studies").mkdir(parents=True)
    for folder in ("docs", "results"):  # in their own places, so that every link still holds
        shutil.copytree(ROOT / folder, GATHERED / folder, ignore=shutil.ignore_patterns("full"))
    for page in PAGES:
        shutil.copy(ROOT / page, GATHERED / page)


if __name__ == "__main__":
    main()
