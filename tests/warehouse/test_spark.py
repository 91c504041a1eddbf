"""The same SQL on local Spark and on DuckDB."""

import subprocess
import sys
from importlib.util import find_spec

import pandas as pd
import pytest

from tests.support.books import case_portfolios, made_up_portfolios
from tests.support.panels import random_portfolio
from tests.support.workspaces import CASES, SHARED, assert_same, built, make_workspace, tables_in, write_frames
from warehouse.build import build
from warehouse.errors import LgdError
from warehouse.simulator import Bank, write_freddie_mac, write_macro, write_tables

pytestmark = pytest.mark.long

needs_spark = pytest.mark.skipif(not find_spec("pyspark"), reason="the `spark` extra is not installed")

BANK = Bank(600, seed=51, years=4)
PARTS = ["projection", "default_rates"]
MAKE_TABLES = """
import json, sys
from pyspark.sql import SparkSession
spark = SparkSession.builder.master("local[1]").config(map=json.loads(sys.argv[1])).getOrCreate()
spark.sql("create schema bank")
for table in ("loans", "loan_months", "cash_flows"):
    spark.catalog.createTable(f"bank.{table}", f"{sys.argv[2]}/{table}_0001.parquet", "parquet")
spark.stop()
"""


def catalog_with_the_bank(root):
    config = {
        "spark.sql.catalogImplementation": "hive",
        "spark.hadoop.javax.jdo.option.ConnectionURL": f"jdbc:derby:;databaseName={root}/metastore;create=true",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        # On so few rows, Java's optimising compiler costs more than it saves.
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC",
        # So does compiling Java for each stage of each query.
        "spark.sql.codegen.wholeStage": "false",
        "spark.sql.shuffle.partitions": "2",
    }
    command = [sys.executable, "-c", MAKE_TABLES, pd.Series(config).to_json(), root / "simulated"]
    subprocess.run(command, cwd=root, check=True, capture_output=True)
    return config


@pytest.fixture(scope="module")
def engines(tmp_path_factory):
    root = tmp_path_factory.mktemp("engines")
    write_tables(BANK, root / "simulated", "parquet")
    tables = ("loans", "loan_months", "cash_flows")
    simulated = {"format": "tables"} | {table: f"{root}/simulated/{table}_0001.parquet" for table in tables}
    portfolios = {
        "worked": tables_in(CASES / "worked"),
        "simulated": simulated | {"settings": {"discount": "reference"}},
        "o'brien ${x}": simulated,
        "freddie": write_freddie_mac(BANK, root / "freddie")
        | {"files": f"{root}/freddie/*", "segment_by": "occupancy"},
        "unruly": write_frames(root / "unruly", random_portfolio(52, 60, 36), payments="balances"),
        "study": tables_in(root / "unruly", payments="balances", settings={"rules": "study"}),
    }
    portfolios |= case_portfolios(root / "books") | made_up_portfolios(root / "books")
    if SHARED.is_dir():
        portfolios |= {
            name: {"format": "fannie_mae", "files": f"{SHARED}/data/{name}/*"}
            for name in ("fannie_2007q3", "fannie_sample", "fannie_2017q1")
        }
        portfolios["club"] = tables_in(SHARED / "data/lending_club")
    rate = write_macro(BANK, root / "macro/economy.csv")["reference_rate"] | {"file": f"{root}/macro/economy.csv"}
    config = {"macro": {"reference_rate": rate}, "settings": {"discount": "contract"}, "forecasts": {"origins": 1}}
    in_catalog = {"o'brien ${x}": {"format": "spark", "tables": {table: f"bank.{table}" for table in tables}}}
    on_spark = config | {"portfolios": portfolios | in_catalog, "spark": {"config": catalog_with_the_bank(root)}}
    # As on a cluster, a bare path leads somewhere else.
    (root / "elsewhere").mkdir()
    on_spark["spark"]["config"] |= {
        "spark.hadoop.fs.defaultFS": "viewfs://cluster/",
        "spark.hadoop.fs.viewfs.mounttable.cluster.linkFallback": (root / "elsewhere").as_uri(),
    }
    return built(root / "duckdb", config | {"portfolios": portfolios}, PARTS), built(
        root / "spark", on_spark, PARTS, engine="spark"
    )


@needs_spark
@pytest.mark.parametrize(
    "mart",
    [
        "default_episodes",
        "episode_cash_flows",
        "episode_months",
        "loss_reconciliation",
        "row_accounting",
        "default_rates",
        "transition_rates",
        "expected_credit_losses",
        "portfolios",
        "data_quality",
    ],
)
def test_spark_and_duckdb_agree(engines, mart):
    assert [marts.one("runs")["engine"] for marts in engines] == ["duckdb", "spark"]
    left, right = (marts(mart).drop(columns="format", errors="ignore") for marts in engines)
    if mart == "data_quality":
        left, right = (rows.sort_values(["portfolio", "check_name"]) for rows in (left, right))
    assert_same(left, right, tolerance=1e-9)


def test_tables_in_spark_need_the_spark_engine(tmp_path):
    workspace = make_workspace(tmp_path, {"portfolios": {"p": {"format": "spark", "tables": {"defaults": "bank.d"}}}})
    with pytest.raises(LgdError, match="Build with --engine spark"):
        build(workspace)
