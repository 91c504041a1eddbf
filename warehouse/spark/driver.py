"""Spark's side, in a process of its own: open a session, run dbt in it, and write out the results."""

import json
import os
import sys
from pathlib import Path
from typing import Any

from dbt.cli.main import dbtRunner
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from warehouse.errors import LgdError
from warehouse.spark.existing_tables import checked_select

_LOCAL = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.memory": "4g",
    "spark.sql.shuffle.partitions": str(2 * (os.cpu_count() or 1)),
}


def _on_disk(path: Path) -> str:
    """A bare path is one on the cluster's default file system. Hadoop takes this form without percent escapes."""
    return f"file:///{path.as_posix().lstrip('/')}"


def _session(plan: dict[str, Any], exchange: Path) -> SparkSession:
    master = plan["spark"]["master"]
    defaults = {
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "OFF",
        # Chains of loan ids are followed by a recursive query, which has its own limit.
        "spark.sql.cteRecursionLevelLimit": "1000",
        "spark.sql.cteRecursionRowLimit": "-1",
        "spark.sql.warehouse.dir": _on_disk(exchange / "warehouse"),
    }
    if master.startswith("local"):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        defaults |= _LOCAL | {"spark.local.dir": str(exchange / "spill")}
    builder = SparkSession.builder.master(master).appName("lgd-warehouse")
    return builder.config(map=defaults | plan["spark"]["config"]).getOrCreate()


def _register_inputs(spark: SparkSession, plan: dict[str, Any], schema: str, folder: Path) -> None:
    for landed in folder.iterdir():
        table = landed.name.removeprefix("tables_")
        selects = [
            checked_select(spark, name, table, portfolio)
            for name, portfolio in plan["portfolios"].items()
            if table in portfolio["tables"]
        ]
        name = f"{schema}.{landed.name}"
        spark.catalog.createTable(f"{name}_files" if selects else name, _on_disk(landed), "parquet")
        if selects:
            spark.sql(f"create view {name} as " + " union all ".join([f"select * from {name}_files", *selects]))


def _run(plan: dict[str, Any], schema: str, arguments: list[str]) -> bool:
    exchange = Path(plan["exchange"])
    spark = _session(plan, exchange)
    try:
        spark.sql(f"create schema {schema}")
        _register_inputs(spark, plan, schema, exchange / "in")
        if not dbtRunner().invoke(arguments).success:
            return False
        for name in plan["results"]:
            if spark.catalog.tableExists(f"{schema}.{name}"):
                spark.table(f"{schema}.{name}").write.parquet(_on_disk(exchange / "out" / name))
        return True
    finally:
        spark.sql(f"drop schema if exists {schema} cascade")
        spark.stop()


def main(arguments: list[str]) -> None:
    try:
        sys.exit(0 if _run(json.loads(os.environ["LGD_SPARK_PLAN"]), os.environ["LGD_SPARK_SCHEMA"], arguments) else 1)
    except LgdError as error:
        sys.exit(f"CONTRACT {error}")
    except PySparkException as error:
        sys.exit(
            f"CONTRACT Spark failed: {str(error).splitlines()[0]} Check Java 17, and `spark` and `tables` in lgd.yml."
        )
