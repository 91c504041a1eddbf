"""A dbt project's database holds the user's tables too, and landing drops none of them."""

import duckdb
import pytest

from tests.support.manifest import manifest, models
from tests.support.workspaces import CASES, make_workspace, tables_in
from warehouse.build import Build
from warehouse.cli import main
from warehouse.dbt.project import unbuilt_models
from warehouse.errors import LgdError
from warehouse.landing.ownership import product_relations

SCHEMAS = ("landing", "approved", "parameters", "failures", "reporting", "marts", "inputs", "work")
THEIRS = {f"{schema}.history" for schema in SCHEMAS} | {"work.loans"}


@pytest.fixture
def workspace(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    (tmp_path / "database").mkdir()
    return make_workspace(tmp_path, {"portfolios": {"p": tables_in(CASES / "worked")}})


def create(workspace, names):
    with duckdb.connect(workspace.build_database) as connection:
        for name in names:
            connection.execute(f"create schema if not exists {name.split('.')[0]}; create table {name} as select 7")


def created(workspace):
    """Those of the tables that `create` made which are still there."""
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        query = "select schema_name || '.' || table_name from duckdb_columns() where column_name = '7'"
        return {name for (name,) in connection.execute(query).fetchall()}


def test_only_what_the_last_build_made_is_dropped(workspace):
    create(workspace, THEIRS)
    Build.prepare(workspace).land()
    create(workspace, ["marts.long_run_lgd", "failures.input_is_valid", "landing.later"])
    Build.prepare(workspace).land()
    assert created(workspace) == THEIRS | {"landing.later"}


def test_the_same_holds_in_the_database_of_an_earlier_release(workspace):
    (workspace.user_models / "marts/mine.sql").write_text("select 7")
    create(workspace, [*THEIRS, "landing.run", "marts.long_run_lgd", "own_marts.mine"])
    Build.prepare(workspace).land()
    assert created(workspace) == THEIRS


@pytest.mark.parametrize("name", ["landing.settings", "marts.long_run_lgd", "marts.loans", "own_marts.history"])
def test_a_table_that_would_be_replaced_or_published_stops_the_build_and_stays(workspace, name):
    create(workspace, [name])
    with pytest.raises(LgdError, match=f"has {name}, which the product did not make"):
        Build.prepare(workspace).land()
    assert created(workspace) == {name}


def test_what_spark_keeps_to_itself_does_not_count_as_unbuilt(workspace):
    Build.prepare(workspace).land()
    layer = {f"fqn:{'.'.join(node['fqn'])}+" for node in models().values() if "loan_layer" in node["tags"]}
    assert set(unbuilt_models(workspace)) - set(unbuilt_models(workspace, "spark")) == layer


def test_the_list_is_what_dbt_would_make():
    nodes = [*manifest()["nodes"].values(), *manifest()["sources"].values()]
    assert product_relations() == {(node["schema"], node.get("alias") or node["identifier"]) for node in nodes}
