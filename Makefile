PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/.runcast
	$(BIN)/runcast demo $(if $(PORT),--port $(PORT))

test: .venv/.developer
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

lint: .venv/.developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/.runcast: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.developer: .venv/.runcast
	$(BIN)/python -m pip install --quiet --editable ".[assess,lint,test]"
	touch $@
