PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest

.PHONY: demo quick test lint lowest image

demo: .venv/.runcast
	$(BIN)/runcast demo $(if $(PORT),--port $(PORT))

# Every test but the slow kinds, which tests/conftest.py lists.
quick: .venv/.developer
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile -m "not slow"

# Many of the slow tests wait on a server, so three workers suit two cores.
test: .venv/.developer
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 3 --dist loadfile

lint: .venv/.developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests again, on the lowest version of each dependency that pyproject.toml allows. The test tools are the newest.
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet uv
	$(LOWEST)/bin/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct --extra assess pyproject.toml \
		>$(LOWEST)/versions.txt
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --constraints $(LOWEST)/versions.txt --editable ".[assess,test]"
	OMP_NUM_THREADS=1 $(LOWEST)/bin/python -m pytest -n auto --maxprocesses 4 --dist loadfile

# Build the Dockerfile with buildah and try the image. It needs root, buildah and mmdebstrap, and is not part of CI.
image: .venv/.runcast
	$(BIN)/python -m tools.image

.venv/.runcast: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.developer: .venv/.runcast
	$(BIN)/python -m pip install --quiet --editable ".[assess,lint,test]"
	touch $@
