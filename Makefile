PYTHON ?= python3
BIN := .venv/bin
export DO_NOT_TRACK := 1

.PHONY: install demo test lint test-dbt test-python test-wheel lock

install: .venv/.installed

# uv installs in a fraction of pip's time. Without bytecode, every command would start slowly.
.venv/.installed: pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv --constraint requirements.lock
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --constraint requirements.lock --editable ".[dev,spark]"
	touch $@

demo: install
	$(BIN)/lgd demo

test: lint test-dbt test-python

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint dbt_project/models dbt_project/tests

# Plain dbt on the demo's data: every model, data test and unit test.
test-dbt: demo
	$(BIN)/dbt build --quiet

test-python: install
	$(BIN)/pytest -q --numprocesses 2 --dist loadfile

test-wheel: install
	bash .ci/check-wheel

lock: install
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.lock
