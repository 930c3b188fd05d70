PYTHON ?= python3
BIN := .venv/bin

# Without bytecode, each process that a test starts would compile all its imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint

run: .venv/run-ready
	$(BIN)/dwoa app

test: .venv/test-ready
	$(BIN)/python -m pytest -n auto --dist loadgroup

lint: .venv/test-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run-ready: pyproject.toml | $(BIN)/python
	@echo "Installing DWOA into .venv. This happens once, and takes a minute or two."
	$(BIN)/python -m pip install --disable-pip-version-check -e .
	touch $@

.venv/test-ready: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile -e ".[dev]"
	touch $@ .venv/run-ready
