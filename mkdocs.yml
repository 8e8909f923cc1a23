site_name: optiwall
docs_dir: build/manual  # gathered by tools/build_docs.py
site_dir: build/site
use_directory_urls: false
strict: true
theme: { name: readthedocs, highlightjs: false }
extra_css: [docs/site.css]
validation: { omitted_files: warn, unrecognized_links: warn, anchors: warn }
nav:
  - Start:
      - README.md
      - docs/tutorial.md
      - docs/workbench.md
      - docs/python.md
      - docs/glossary.md
  - Design:
      - docs/cheapest-wall.md
      - docs/schedule.md
      - docs/building.md
      - docs/markets.md
      - docs/sensitivity.md
  - Describe:
      - docs/walls.md
      - docs/builders-words.md
      - docs/price-lists.md
      - docs/catalogue.md
      - docs/tables.md
  - Analyse tests:
      - docs/measurements.md
      - docs/experiments.md
      - docs/refit.md
      - docs/calibration.md
  - Methods:
      - docs/accuracy.md
      - docs/search.md
      - docs/methods/README.md
      - docs/methods/frame.md
      - docs/methods/leaf.md
      - docs/methods/cavity.md
      - docs/methods/lining.md
      - docs/methods/iso12354.md
      - docs/methods/erofeev.md
      - docs/methods/c125.md
      - docs/methods/zakharov.md
      - docs/methods/liu.md
  - Reference:
      - docs/reference/options.md
      - docs/reference/functions.md
      - docs/reference/columns.md
      - docs/reference/ratings.md
      - docs/file-formats.md
  - The project:
      - studies/README.md
      - results/README.md
      - results/conformance.md
      - results/benchmarks.md
      - docs/architecture.md
      - CHANGELOG.md
