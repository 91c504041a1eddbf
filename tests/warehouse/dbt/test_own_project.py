"""A workspace as an ordinary dbt project, with one of each thing that dbt has, and a book that comes from Postgres."""

import json
import shutil
from decimal import Decimal

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

from tests.support.guides import code_blocks
from tests.support.monthly import fingerprint
from tests.support.plain_dbt import run_dbt
from tests.support.postgres import PASSWORD, PORT, connect, needs_postgres, new_database
from tests.support.workspaces import CASES, Marts, assert_same, make_workspace, tables_in
from warehouse.build import Build, build
from warehouse.cli import main
from warehouse.errors import LgdError
from warehouse.report.page import write_report
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long

[MART] = code_blocks("docs/dbt-project.md", "sql")
[DESCRIBED] = code_blocks("docs/dbt-project.md", "yaml")
FILES = {
    "seeds/regions.csv": "segment,region\nretail,north\n",
    "data/owners.csv": "loan_id,owner\nstill_open,Workouts\nnobody,Sales\n",
    "macros/in_thousands.sql": "{% macro in_thousands(value) %}{{ value }} / 1000{% endmacro %}",
    # The product's tables stay where they are, whatever the user's project does.
    "macros/generate_schema_name.sql": "{% macro generate_schema_name(name, node) %}theirs{% endmacro %}",
    "helpers/dbt_project.yml": "name: helpers\nversion: '1.0'\n",
    "helpers/macros/twice.sql": "{% macro twice(value) %}2 * {{ value }}{% endmacro %}",
    "snapshots/owner_history.sql": """
        {% snapshot owner_history %}
        {{ config(unique_key="loan_id", strategy="check", check_cols="all") }}
        select * from {{ source("crm", "owners") }}
        {% endsnapshot %}""",
    "models/_sources.yml": """
        sources:
          - name: crm
            config: {meta: {external_location: "read_csv('data/{name}.csv')"}}
            tables: [{name: owners}]""",
    "models/scored.py": "def model(dbt, session):\n"
    "    return dbt.ref('default_episodes').df().assign(is_large=lambda rows: rows['ead'] >= 1000)\n",
    "models/marts/expected_loss_by_region.sql": MART,
    "models/marts/_marts.yml": DESCRIBED,
    "models/marts/owners.sql": """
        select loan_id, owner, dbt_valid_to is null as is_current, [1, 2] as pair, {{ helpers.twice(2) }} as four,
            (select sum(is_large::integer) from {{ ref("scored") }}) as large_defaults
        from {{ ref("owner_history") }}""",
    "models/marts/of_another_part.sql": "select * from {{ ref('stress_percentiles') }}",
    "models/_tests.yml": """
        models:
          - name: owners
            columns:
              - name: loan_id
                data_tests:
                  - relationships:
                      name: owners_are_of_defaults
                      arguments: {to: "ref('default_episodes')", field: loan_id}
                      config: {severity: warn}""",
    "tests/losses_are_not_negative.sql": "from {{ ref('expected_loss_by_region') }} where thousands < 0",
}
THEIR_MARTS = {"owners", "expected_loss_by_region", "of_another_part"}
HOOK = 'on-run-end: ["create or replace table theirs.hooked as select 1 as one"]\n'


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text.replace("\n        ", "\n"))


def loaded_into_postgres(database):
    """The worked case, with the types that a bank's database would give it."""
    types = dict.fromkeys(("month", "date", "origination_date"), "date") | {"days_past_due": "integer"}
    types |= dict.fromkeys(("balance", "amount"), "numeric(12, 3)") | {"interest_rate": "double precision"}
    entry = {"format": "tables"}
    with connect(database) as postgres:
        for table in ("loans", "loan_months", "cash_flows"):
            text = (CASES / "worked" / f"{table}.csv").read_text()
            columns = ", ".join(f"{name} {types.get(name, 'text')}" for name in text.splitlines()[0].split(","))
            postgres.execute(f"create table {table} ({columns})")
            with postgres.cursor().copy(f"copy {table} from stdin (format csv, header)") as copy:
                copy.write(text)
            entry[table] = {"sql": f"select * from {table} where loan_id not like '%:none';", "url_env": "BANK_DB"}
    return entry


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """Built in part and then whole, with an owner changed in between."""
    root = tmp_path_factory.mktemp("project") / "the bank's"
    assert main(["init", str(root)]) == 0
    write(root, FILES)
    for name, more in (("dbt_project.yml", HOOK), ("packages.yml", "  - local: helpers\n")):
        (root / name).write_text((root / name).read_text() + more)
    config = {"portfolios": {"files": tables_in(CASES / "worked")}}
    with pytest.MonkeyPatch.context() as patch:
        if database := PORT and new_database():
            patch.setenv("LGD_POSTGRES_PASSWORD", PASSWORD)
            patch.setenv("BANK_DB", f"postgresql://lgd:{PASSWORD}@127.0.0.1:{PORT}/{database}")
            config["portfolios"]["database"] = loaded_into_postgres(database)
            config["publish"] = {"postgres": {"host": "127.0.0.1", "port": PORT, "database": database, "user": "lgd"}}
        workspace = make_workspace(root, config)
        build(workspace, only=["realised"])
        assert {path.stem for path in (workspace.published / "parquet").iterdir()} & THEIR_MARTS == {"owners"}
        write(root, {"data/owners.csv": FILES["data/owners.csv"].replace("Workouts", "Legal")})
        write(root, {"models/marts/owners.sql": FILES["models/marts/owners.sql"].replace("(2)", "(2.25)")})
        build(workspace)
    return workspace, database


def test_their_mart_is_published_beside_ours_with_its_comments(project):
    marts = Marts(project[0])
    expected = marts("defaulted_exposures", portfolio="files")["expected_loss"].sum() / 1000
    assert marts.one("expected_loss_by_region", portfolio="files", region="north")["thousands"] == pytest.approx(
        expected
    )
    parquet = pq.read_table(project[0].published / "parquet/expected_loss_by_region.parquet").to_pandas()
    assert_same(parquet, marts("expected_loss_by_region"))
    comments = marts.sql("select comment from duckdb_columns() where table_name = 'expected_loss_by_region'")
    assert "In thousands of the portfolio's currency." in set(comments["comment"])
    assert {*THEIR_MARTS, "scored"} - {path.stem for path in (project[0].published / "parquet").iterdir()} == {"scored"}


def test_their_snapshot_keeps_its_history_and_their_python_model_package_and_hook_run(project):
    marts = Marts(project[0])
    owners = marts("owners", loan_id="still_open").sort_values("is_current")
    assert list(owners["owner"]) == ["Workouts", "Legal"]
    assert set(owners["four"]) == {4.5}
    assert set(owners["large_defaults"]) == {(marts("default_episodes")["ead"] >= 1000).sum()}
    with duckdb.connect(project[0].build_database, read_only=True) as connection:
        assert connection.execute("from theirs.hooked").fetchall() == [(1,)]


def test_their_warning_reaches_data_quality(project):
    warning = Marts(project[0]).one("data_quality", check_name="owners_are_of_defaults")
    assert list(warning[["severity", "affected", "answered_by"]]) == ["warning", 1, "models/_tests.yml"]


@needs_postgres
def test_their_marts_are_in_postgres_with_a_changed_type_too(project):
    with connect(project[1]) as postgres:
        rows = postgres.execute("select owner, pair, four from marts.owners where is_current order by 1").fetchall()
        assert rows == [("Legal", "[1, 2]", Decimal("4.5")), ("Sales", "[1, 2]", Decimal("4.5"))]
        [comment] = postgres.execute("select obj_description('marts.expected_loss_by_region'::regclass)").fetchone()
        assert comment == "Expected loss on loans in default, by region."


@needs_postgres
def test_the_same_book_from_postgres_and_from_csv_gives_the_same_marts(project):
    marts, compared = Marts(project[0]), 0
    names = marts.sql(
        "select table_name from duckdb_columns() where schema_name = 'marts' and column_name = 'portfolio'"
    )
    for mart in set(names["table_name"]) - {"input_files"}:
        query = f"select * exclude (portfolio) from {mart} where portfolio = ? order by all"
        from_files, from_postgres = (marts.sql(query, name) for name in ("files", "database"))
        if mart == "data_quality":  # A forecast's series has its portfolio's name.
            from_postgres["examples"] = from_postgres["examples"].str.replace("database/", "files/")
        pd.testing.assert_frame_equal(from_files, from_postgres, rtol=1e-12, atol=1e-12, obj=mart)
        compared += not from_files.empty
    assert compared > 12


@needs_postgres
def test_the_password_and_the_address_are_in_no_file(project):
    write_report(project[0])
    for path in (path for path in project[0].root.rglob("*") if path.is_file()):
        content = path.read_bytes()
        assert PASSWORD.encode() not in content, path
        assert b"postgresql://" not in content or path.suffix == ".msgpack", path


@pytest.fixture
def moved(project, tmp_path):
    workspace = Workspace.open(shutil.copytree(project[0].root, tmp_path / "moved", symlinks=True))
    return make_workspace(workspace.root, {"portfolios": {"files": tables_in(CASES / "worked")}})


def test_plain_dbt_builds_tests_and_documents_it(project, tmp_path):
    root, ours = project[0].root, "model.lgd_warehouse.defaulted_totals"
    done, results = run_dbt(root, tmp_path, "build", "--select", "defaulted_totals", "regions+", "scored")
    assert done.returncode == 0, done.stdout
    assert {ours, "model.own_the_bank_s.expected_loss_by_region", "model.own_the_bank_s.scored"} <= set(results)
    done, results = run_dbt(root, tmp_path, "test")
    statuses = [result["status"] for result in results.values()]
    assert (done.returncode, statuses.count("warn"), statuses.count("pass") > 15) == (0, 1, True), done.stdout
    done, _ = run_dbt(root, tmp_path, "docs", "generate")
    assert done.returncode == 0, done.stdout
    assert {ours, "snapshot.own_the_bank_s.owner_history"} <= set(
        json.loads((tmp_path / "catalog.json").read_text())["nodes"]
    )


FAILING = {
    "tests/singular.sql": "select loan_id from {{ ref('owners') }} where owner = 'Legal'",
    "tests/unstored.sql": "{{ config(store_failures=false) }} from {{ ref('regions') }}",
    "models/_tests.yml": FILES["models/_tests.yml"].replace("warn", "error"),
    "models/_sources.yml": FILES["models/_sources.yml"].replace(
        "{name: owners}", "{name: owners}, {name: twins, columns: [{name: id, data_tests: [unique]}]}"
    ),
    "data/twins.csv": "id\n1\n1\n",
}
UNIT_TEST = """
        unit_tests:
          - name: one_is_two
            model: one
            given: []
            expect: {rows: [{one: 2}]}"""


def test_each_kind_of_failing_data_test_stops_the_run(moved):
    write(moved.root, FAILING)
    before = fingerprint(moved.root)
    with pytest.raises(LgdError, match="This run was not published") as refusal:
        build(moved, only=["realised"])
    for name in ("singular", "unstored", "owners_are_of_defaults", "source_unique_crm_twins_id"):
        assert f"the test {name} failed" in str(refusal.value)
    assert "loan_id 'still_open'" in str(refusal.value)
    assert fingerprint(moved.root) == before


@pytest.fixture
def bare(tmp_path):
    """As the first release had it: a folder of models, and no dbt project."""
    write(tmp_path, {"models/marts/one.sql": "select {{ at_least('count(*)', 1) }} as one from {{ ref('runs') }}"})
    return make_workspace(tmp_path, {"portfolios": {"files": tables_in(CASES / "worked")}})


def test_a_bare_model_named_as_one_of_ours_is_refused(bare):
    write(bare.root, {"models/marts/Long_Run_LGD.sql": "select 1"})
    with pytest.raises(LgdError, match=r"Long_Run_LGD\.sql: the product has a table.*--dbt-only"):
        Build.prepare(bare).transform()


def test_a_bare_workspace_publishes_its_marts_and_runs_its_tests(bare):
    write(bare.root, {"tests/warns.sql": "{{ config(severity='warn') }} from {{ ref('one') }}"})
    build(bare, only=["realised"])
    assert list(Marts(bare)("one")["one"]) == [1]
    assert Marts(bare).one("data_quality", check_name="warns")["answered_by"] == "tests/warns.sql"


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"models/_unit.yml": UNIT_TEST}, "one_is_two"),
        ({"models/marts/two.sql": "{{ config(alias='ecl_totals') }} select 2"}, "there is another mart `ecl_totals`"),
    ],
)
def test_a_failing_unit_test_or_a_clashing_alias_stops_the_run(bare, files, message):
    write(bare.root, files)
    with pytest.raises(LgdError, match=message):
        build(bare, only=["realised"], force=True)
    assert not bare.published_database.exists()
