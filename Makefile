PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip

.PHONY: run test lint generate pins lock

run: .venv/runtime
	$(BIN)/moo run $(ARGS)

test: .venv/dev
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

generate: .venv/dev
	$(BIN)/python docs/generate.py

pins: .venv/dev
	$(BIN)/python tests/_support/pins.py

# Needs uv. The locks hold names and versions only.
COMPILE := uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
lock:
	$(COMPILE) --all-extras -o requirements-dev.lock
	$(COMPILE) -c requirements-dev.lock -o requirements.lock

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Bytecode makes imports four times faster. pip would compile it on one core, and for packages'
# own tests too. Some packages ship files that do not compile, so that step may fail.
.venv/runtime: requirements.lock
.venv/dev: requirements-dev.lock
.venv/runtime .venv/dev: pyproject.toml | $(BIN)/python
	$(PIP) install --quiet --no-deps --no-compile -r $(filter %.lock,$^)
	$(PIP) install --quiet --no-deps --editable .
	$(BIN)/python -m compileall -qq -j 0 -x '/tests/|/rllib/' .venv/lib moo analysis jobs || true
	touch $@
