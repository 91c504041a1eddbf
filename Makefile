PYTHON ?= python3
BIN := .venv/bin
export DO_NOT_TRACK := 1

.PHONY: install demo test long studies quick pytest every-test lint lint-python test-wheel test-git benchmark docs lock

install: .venv/.installed

# uv installs in a fraction of pip's time. Without bytecode, every command would start slowly.
UV_INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --constraint requirements.lock

.venv/.installed: pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv --constraint requirements.lock
	$(UV_INSTALL) --editable .
	touch $@

# The tools, and Spark, which is half a gigabyte, wait until a test needs them.
.venv/.dev: .venv/.installed
	$(UV_INSTALL) --editable ".[dev,spark]"
	touch $@

demo: install
	$(BIN)/lgd demo

# The workers fill two cores, so threads and processes under them would only add their own cost.
WORKERS := 2
PYTEST = PYTHONDONTWRITEBYTECODE= OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 LOKY_MAX_CPU_COUNT=1 \
	$(BIN)/pytest -q --numprocesses $(WORKERS) --dist loadfile --no-loadscope-reorder

test: lint pytest

pytest: .venv/.dev
	$(PYTEST) -m "not long and not study"

long: .venv/.dev
	$(PYTEST) -m "long and not study"

# Those of `test` and `long` in one run, in which they share their builds. Some wait on servers, hence a third worker.
every-test: WORKERS := 3
every-test: .venv/.dev
	$(PYTEST) -m "not study"

studies: .venv/.dev
	$(PYTEST) -m study

quick: lint-python
	$(PYTEST) -m "not slow and not study"

lint: .venv/.sql-linted lint-python

lint-python: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# sqlfluff is slow, so it runs again only when the SQL has changed. Collecting garbage rarely nearly halves its time.
.venv/.sql-linted: .venv/.dev $(shell find dbt_project -type f)
	$(BIN)/python -c "import gc; gc.set_threshold(100_000, 20, 100); from sqlfluff.cli.commands import cli; cli()" \
		lint dbt_project/models dbt_project/tests
	touch $@

test-wheel: install
	bash .ci/check-tutorial wheel

test-git: install
	bash .ci/check-tutorial git

benchmark: .venv/.dev
	$(BIN)/python -m benchmarks

docs: install
	$(BIN)/python -m docs.tables

lock: install
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.lock
