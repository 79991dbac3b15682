PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip

# These install the package, start a cluster, kill Ray's processes, or work a page in a browser.
SLOW := tests/test_package.py tests/jobs/execution/test_cluster.py tests/jobs/execution/test_faults.py
SLOW += tests/jobs/execution/test_memory.py tests/analysis/explore/test_explorer_page.py
PYTEST := $(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder

.PHONY: run test test-slow test-hosts lint generate pins lock lowest

run: .venv/runtime
	$(BIN)/moo run $(ARGS)

test: .venv/dev
	$(PYTEST) $(addprefix --ignore=,$(SLOW)) $(ARGS)

test-slow: .venv/dev
	$(PYTEST) $(SLOW) $(ARGS)

# Needs root, and the Debian packages that .ci/run names. Each test makes hosts of its own.
test-hosts: .venv/dev
	$(BIN)/pytest -n 2 --dist worksteal $(or $(ARGS),tests/hosts)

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

# Needs uv. The tests' own tools are at their newest, so that only our bounds are on trial.
lowest:
	uv venv -q --clear --seed --python 3.11 .venv-lowest
	uv pip compile -q --python-version 3.11 --resolution lowest-direct --extra pymoo --no-deps \
		pyproject.toml -o .venv-lowest/lowest.txt
	uv pip install -q --compile-bytecode --python .venv-lowest -c .venv-lowest/lowest.txt \
		-e '.[cluster,dev,pymoo]'
	.venv-lowest/bin/pytest -n 3 --dist loadfile --no-loadscope-reorder $(ARGS)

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
