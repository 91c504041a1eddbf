"""Publish month after month without dbt: a build database with the declared tables, full of random values."""

import json
from datetime import UTC, date, datetime
from uuid import uuid4

import duckdb

from warehouse.config.loader import load_config
from warehouse.core.declared import declared, declared_models, stored_models
from warehouse.core.parts import NEEDS
from warehouse.landing.land import write_landing_schema
from warehouse.publishing.baseline import land_history
from warehouse.publishing.publish import publish
from warehouse.publishing.recording import Recording
from warehouse.publishing.staging import publication

PORTFOLIOS = ("cards", "term")
# Each month this share of the book is replaced. The files keep a loan for five years after it has left.
TURNOVER, MONTHS_KEPT = 0.015, 60
_ROWS_PER_LOAN = {"expected_credit_losses": 1, "capital_requirements": 1, "loan_risks": 3, "defaulted_exposures": 0.03}
_MODELS = [
    *stored_models(),
    *map(declared, ("runs", "loan_risks")),
    *(model for model in declared_models() if model.name.startswith("dim_")),
]


def month_of(number):
    """1 is January 2015."""
    return date(2015 + (number - 1) // 12, (number - 1) % 12 + 1, 1)


def _rows(model, number, loans, run_id, attributes):
    month, step = f"date '{month_of(number)}'", round(TURNOVER * loans)
    first = (number + MONTHS_KEPT) * step
    of_type = {"double": "random() * 1000", "date": month, "boolean": "n % 7 = 0", "varchar": "'kind ' || n % 3"}
    of_name = {
        "portfolio": f"{list(PORTFOLIOS)}[n % 2 + 1]",
        "loan_id": "printf('L%010d', n)",
        "loan_key": f"{list(PORTFOLIOS)}[n % 2 + 1] || printf('/L%010d', n)",
        "segment_key": f"{list(PORTFOLIOS)}[n % 2 + 1] || '/kind ' || n % 3 || '/kind ' || n % 3",
        "balance": "round(random() * 100000, 2)",
        "run_id": f"'{run_id}'",
        "started_at": f"'{datetime.now(UTC):%Y-%m-%d %H:%M:%S.%f}'",
        "is_current": "true",
        "is_in_files": "true",
        "stale_marts": "null",
        "calibration": "null",
    }
    if model.name == "dim_month":
        of_name["month"] = f"date '{month_of(1)}' + to_months(n::integer)"
    spans = {name: (first, first + round(share * loans)) for name, share in _ROWS_PER_LOAN.items()}
    spans |= {"dim_loan": (number * step, first + loans), "dim_month": (0, number), "dim_segment": (0, 6)}
    spans |= {"runs": (0, 1), "portfolios": (0, len(PORTFOLIOS))}
    columns = [
        f'cast({of_name.get(name) or of_type.get(kind, "n % 3 + 1")} as {kind}) as "{name}"'
        for name, kind, _ in model.columns
    ]
    columns += [f'{value} as "{name}"' for name, value in attributes.items() if model.name == "dim_loan"]
    return f"select {', '.join(columns)} from range{spans.get(model.name, (first, first + 24))} as numbers(n)"


def make_month(workspace, number, loans, attributes=None):
    """`attributes` has the SQL of the lender's columns in `dim_loan`, from the loan's number `n`."""
    attributes = {"region": "'region ' || n % 17", "ltv": "(hash(n) % 100) / 100"} if attributes is None else attributes
    workspace.private.mkdir(exist_ok=True)
    workspace.build_database.unlink(missing_ok=True)
    landed = {
        "request": [{"resolved_settings": json.dumps({name: {} for name in PORTFOLIOS})}],
        "accounting": [{"financial_year_end": 12}],
    }
    write_landing_schema(workspace.build_database, [], landed)
    land_history(workspace, month_of(number))
    run_id = uuid4().hex[:12]
    with duckdb.connect(workspace.build_database) as connection:
        connection.execute("begin; create schema marts; create schema reporting; create schema work")
        for model in _MODELS:
            rows = _rows(model, number, loans, run_id, attributes)
            connection.execute(f"create table {model.layer}.{model.name} as {rows} order by all")
        connection.execute(
            "create table work.int_portfolios as select portfolio, as_of_month as last_data_month, 1 as step_months, "
            "as_of_month as requested_as_of, false as is_ledger_cut from marts.portfolios; commit"
        )


def publish_month(workspace):
    publish(workspace, load_config(workspace.config_file), list(NEEDS), {}, keeps_later=False)


def store_months(workspace, numbers, loans):
    """Add many months to a published workspace in one publication, which takes a fraction of the time."""
    with publication(workspace, load_config(workspace.config_file)) as change:
        connection, models = change.connection, stored_models()
        connection.execute("attach ':memory:' as made; create schema made.marts")
        for number in numbers:
            run = {"run_id": uuid4().hex[:12], "started_at": str(datetime.now(UTC))}
            for model in models:
                rows = _rows(model, number, loans, run["run_id"], {})
                connection.execute(f"create or replace table made.marts.{model.name} as {rows} order by all")
            as_of = dict.fromkeys([*PORTFOLIOS, None], str(month_of(number)))
            Recording(connection, change.months, "made", [model.name for model in models], as_of).record(run, [])
        change.commit(change.current_run(), change.months.current_run)
