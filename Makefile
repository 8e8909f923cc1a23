PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check

.PHONY: demo quick test lint docs bench results calibrate wheel-check constraints

demo: $(VENV)/.installed
	$(BIN)/optiwall optimise --target 52

# It leaves out the docs, the browser, reports, fitting, and searches held against brute force.
SLOW := workbench reports $(addprefix test_,docs.py results.py package.py one_owner.py) \
	$(addprefix lab/test_,regression.py calibration.py estimation.py) \
	$(addprefix uncertainty/test_,sensitivity.py model_error.py) \
	$(addprefix search/test_,shared_search.py properties.py generations.py search.py bounds.py choices.py)

quick: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n 2 --dist loadfile $(addprefix --ignore tests/,$(SLOW))

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n 2 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/.installed-dev
	$(BIN)/python -m tools.build_docs
	$(BIN)/mkdocs build

bench: $(VENV)/.installed-bench
	$(BIN)/python -m benchmarks.run

results: $(VENV)/.installed
	$(BIN)/python -m tools.build_results

calibrate: $(VENV)/.installed
	$(BIN)/python -m tools.calibrate_builtin

wheel-check: $(VENV)/.installed-dev
	bash tools/check_wheel.sh $(BIN)/python

constraints: $(VENV)/.installed
	$(PIP) install --upgrade --upgrade-strategy eager -e '.[dev,bench]'
	head -n 1 constraints.txt > constraints.new
	$(BIN)/python -m pip freeze --exclude-editable >> constraints.new
	mv constraints.new constraints.txt

$(VENV)/.installed: pyproject.toml constraints.txt
	@echo "Installing optiwall into $(VENV); the first time takes a minute or two."
	$(PYTHON) -m venv $(VENV)
	$(PIP) install -c constraints.txt -e .
	$(BIN)/python -m compileall -q optiwall
	touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	$(PIP) install -c constraints.txt -e '.[$*]'
	touch $@
