PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable

.PHONY: reproduce beyond test lint benchmark venv

reproduce: .venv/installed
	$(BIN)/snakemake --cores $(CORES)

beyond: .venv/installed
	$(BIN)/snakemake --cores $(CORES) beyond

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakemake --lint

benchmark: .venv/installed
	$(BIN)/python benchmarks/speed.py

venv: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "hvrp needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	$(BIN)/python -m compileall -q hvrp  # An editable install does not, and every job imports it.
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) '.[dev,slurm]'
	touch $@
