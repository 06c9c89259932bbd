PYTHON ?= python3
BIN := .venv/bin
INSTALL ?= $(BIN)/python -m pip install
WORKERS ?= 2

# What `make quick` tests: no browser, no cluster and no parser, and one small conversion.
QUICK := $(addprefix tests/,trees formats evaluate released fixtures test_docs.py cli/test_options.py \
	workspace/store workspace/review workspace/exchange)

.PHONY: run test prepare pytest quick lint

run: .venv/installed
	$(BIN)/hetconv ui

test: prepare
	$(MAKE) --no-print-directory pytest

prepare: .venv/installed-dev
	$(MAKE) --no-print-directory -j $(WORKERS) kernels-converter lint kernels-parser kernels-dependencies

pytest: .venv/installed-dev
	$(BIN)/pytest -n $(WORKERS) --dist worksteal

quick: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/pytest -n $(WORKERS) --dist worksteal $(QUICK) --ignore tests/evaluate/test_styles.py

kernels-%: .venv/installed-dev
	$(BIN)/python -m tests.warm_up $*

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml requirements.txt requirements-dev.txt | $(BIN)/python
	$(INSTALL) --quiet --editable ".[dev]"
	touch $@ .venv/installed
