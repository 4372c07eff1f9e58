PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lab setup refresh benchmark

run: setup  ## execute the workbook into results/; pass options as ARGS="--corpus sesotho"
	$(BIN)/mbdp run $(ARGS)

test: setup  ## lint, types, unit tests and nbval
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest $(ARGS)

lab: setup
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter lab notebooks

refresh: setup  ## rewrite the committed notebooks and figures/; needs the three real corpora
	$(BIN)/python scripts/refresh.py $(ARGS)

benchmark: setup
	$(BIN)/python scripts/benchmark.py

setup: .venv/installed

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mbdp needs Python 3.11 or later; name one with PYTHON=")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[test,cluster]"
	touch $@
