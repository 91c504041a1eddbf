"""DuckDB's side: put the landed tables where Spark can read them, and take its results back."""

import json
import os
import shutil
from importlib.util import find_spec
from pathlib import Path

import duckdb

from warehouse.config.schema import Config
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.core.shipped import PROJECT_ROOT
from warehouse.database.sql import file_literal, literal
from warehouse.dbt.failures import run_or_explain
from warehouse.errors import LgdError, shown
from warehouse.landing.schemas import FILE_TABLES
from warehouse.workspace import Workspace

_DRIVER = "from warehouse.spark.driver import main; main(sys.argv[1:])"
_NO_MACRO = "select null::varchar as series, null::date as month, null::double as value, true as is_carried where false"


def check_engine(config: Config, engine: str) -> None:
    unfit = "dbt" if engine == "spark" else "spark"
    for name, portfolio in config.portfolios.items():
        if portfolio.format == unfit:
            remedy = "Build without --engine spark." if unfit == "dbt" else "Build with --engine spark."
            raise LgdError(f"portfolio {shown(name)} has `format: {unfit}`, which {engine} cannot read. {remedy}")
    if engine == "spark" and not (find_spec("pyspark") and find_spec("dbt.adapters.spark")):
        raise LgdError("--engine spark needs Java 17 and the `spark` extra: in a checkout, `pip install '.[spark]'`.")


def run_loan_layer_on_spark(
    workspace: Workspace, config: Config, environment: dict[str, str], parts: list[str], run_id: str
) -> None:
    has_reference_rate = "reference_rate" in config.macro
    if has_reference_rate:
        run_or_explain(workspace, environment, ["run", "--select", "+int_macro_months"])
    exchange = workspace.scratch / "spark"
    shutil.rmtree(exchange, ignore_errors=True)
    _export(workspace, exchange / "in", "from work.int_macro_months" if has_reference_rate else _NO_MACRO)
    plan = {
        "exchange": str(exchange),
        "results": (results := _read_by_duckdb(workspace, environment, parts)),
        "spark": config.spark.model_dump(),
        "portfolios": {
            name: {
                "tables": portfolio.tables,
                "units": portfolio.units,
                "monthly_drivers": config.settings_of(name).monthly_drivers,
                "payments": portfolio.payment_mode,
            }
            for name, portfolio in config.portfolios.items()
            if portfolio.format == "spark"
        },
    }
    selected = [f"tag:loan_layer,+{name}" for name in results]
    run_or_explain(
        workspace,
        environment | {"LGD_SPARK_PLAN": json.dumps(plan), "LGD_SPARK_SCHEMA": f"lgd_{run_id}"},
        ["run", "--target", "spark", "--target-path", "target_spark", "--select", *selected],
        _DRIVER,
    )
    with duckdb.connect(workspace.build_database) as connection:
        connection.execute("create schema if not exists work; create schema if not exists inputs")
        for folder in (exchange / "out").iterdir():
            files = ", ".join(map(file_literal, sorted(folder.glob("*.parquet"))))
            schema = "inputs" if folder.name in INPUT_TABLES else "work"
            connection.execute(
                f"create table {schema}.{folder.name} as from read_parquet([{files}], hive_partitioning = false)"
            )
    shutil.rmtree(exchange)


def _read_by_duckdb(workspace: Workspace, environment: dict[str, str], parts: list[str]) -> list[str]:
    """The loan layer's models that the parts read from outside it, by dbt's lineage."""
    run_or_explain(workspace, environment, ["parse"])
    manifest = json.loads((workspace.dbt_project / "target" / "manifest.json").read_bytes())
    nodes, results = manifest["nodes"], set()
    waiting = [name for name, node in nodes.items() if {"always", *parts} & set(node["tags"])]
    seen = set(waiting)
    while waiting:
        child = waiting.pop()
        for parent in set(manifest["parent_map"][child]) & nodes.keys():
            if "loan_layer" in nodes[parent]["tags"] and "loan_layer" not in nodes[child]["tags"]:
                results.add(nodes[parent]["name"])
            waiting += {parent} - seen
            seen.add(parent)
    return sorted(results)


def _export(workspace: Workspace, folder: Path, macro_months: str) -> None:
    """A folder of Parquet for each table that the loan layer reads. Landed files are linked, not copied."""
    codes = f"from read_csv({file_literal(PROJECT_ROOT / 'seeds' / 'zero_balance_codes.csv')})"
    queries = {table: f"from landing.{table} limit 0" for table in FILE_TABLES}
    queries |= {table: f"from landing.{table}" for table in ("settings", "macro_definitions")}
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        for table, query in (queries | {"int_macro_months": macro_months, "zero_balance_codes": codes}).items():
            (folder / table).mkdir(parents=True)
            connection.execute(f"copy ({query}) to {literal(folder / table / 'rows.parquet')}")
        landed = connection.execute("select input, parquet from landing.files where parquet is not null").fetchall()
    for number, (table, parquet) in enumerate(landed):
        os.link(parquet, folder / table / f"{number}.parquet")
