PYTHON ?= python3
BIN := .venv/bin
INSTALL ?= $(BIN)/python -m pip install
WORKERS ?= 2

.PHONY: run test lint

run: .venv/installed
	$(BIN)/hetconv ui

test: .venv/installed-dev
	$(MAKE) --no-print-directory -j $(WORKERS) kernels-converter lint kernels-parser kernels-dependencies
	$(BIN)/pytest -n $(WORKERS) --dist worksteal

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
