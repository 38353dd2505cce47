PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable
EVERY_RUN := snakemake.cli, hvrp.cli, hvrp.lp.cbc, hvrp.pipeline.reports.steps, hvrp.reporting.plots.gaps, \
	matplotlib.backends.backend_pdf, jsonschema
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

# The install compiles nothing, so Python must be free to keep what it compiles on first use.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: reproduce audit times beyond test test-slow lint benchmark venv

reproduce: .venv/installed
	$(BIN)/snakemake --cores $(CORES)

audit times: .venv/installed
	$(BIN)/snakemake --cores $(CORES) $@

beyond: .venv/installed
	$(INSTALL) '.[scip]'
	$(BIN)/snakemake --cores $(CORES) $@

test: .venv/installed-dev
	$(PYTEST) -m "not slow"

test-slow: .venv/installed-dev
	$(PYTEST) -m slow

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/snakemake --lint

benchmark: .venv/installed
	$(BIN)/python benchmarks/speed.py

venv: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "hvrp needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	$(BIN)/python -c 'import $(EVERY_RUN)'
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) '.[dev,scip,slurm]'
	touch $@
