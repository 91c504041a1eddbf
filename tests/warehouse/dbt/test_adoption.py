"""The product, adopted in a dbt project that was there before it and has settings of its own for everything."""

import io
import os
import shutil
import subprocess
import sys
from contextlib import redirect_stderr
from pathlib import Path
from textwrap import dedent

import duckdb
import pandas as pd
import pytest
import yaml

from tests.support.monthly import fingerprint
from tests.support.workspaces import CASES, Marts, built, tables_in
from warehouse.cli import main
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long

FILES = {
    "dbt_project.yml": """
        name: bank
        version: "1.0.0"
        profile: bank
        model-paths: [sql]
        flags: {send_anonymous_usage_stats: false}
        vars: {region: north, copies: 1}
        on-run-start: ["set global integer_division = true"]
        data_tests: {+severity: warn, +limit: 1}
        seeds: {+delimiter: ";"}
        models:
          +schema: staging
          +materialized: view
          bank:
            marts: {+schema: marts, +materialized: table}
        """,
    "profiles.yml": """
        bank:
          target: dev
          outputs:
            dev: {type: duckdb, path: dev.duckdb, threads: 2}
            prod:
              type: duckdb
              path: "{{ env_var('DBT_PROD_FILE') }}"
              threads: 2
              settings: {default_null_order: nulls_first, default_order: desc}
        """,
    ".gitignore": "*.duckdb\ndata/",
    "macros/names.sql": """
        {% macro generate_schema_name(name, node) %}{{ name or target.schema }}{% endmacro %}
        {% macro generate_alias_name(name, node) %}{{ node.name }}_v1{% endmacro %}
        {% macro default__each_number(first, last) %}0{% endmacro %}
        """,
    "seeds/messages.csv": "code;text\n1;Welcome\n",
    "data/owners.csv": "loan_id,owner\nstill_open,Workouts\n",
    "snapshots/owners.sql": """
        {% snapshot owners %}
        {{ config(schema="landing", unique_key="loan_id", strategy="check", check_cols="all") }}
        from read_csv('data/owners.csv')
        {% endsnapshot %}
        """,
    "sql/loans.sql": "from read_csv('data/loans.csv')",
    "sql/loan_months.sql": """
        select * replace (cast(month as date) as month)
        from read_csv('data/loan_months.csv'), range({{ var("copies") }}) as copies (portfolio)
        """,
    "sql/cash_flows.sql": "from read_csv('data/cash_flows.csv')",
    "sql/loads.sql": "{{ config(materialized='incremental') }} select '{{ var('region') }}' as region",
    "sql/marts/customers.sql": "select loan_id, '12345678Z' as national_id from {{ ref('loans') }}",
    "sql/marts/portfolios.sql": "select 'theirs' as portfolio",
    "tests/has_no_owner.sql": "from {{ ref('owners') }}",
}
READS_OURS = """
    select '{{ var("region") }}' as region, count(*) as episodes, (select count(*) from {{ ref("loans") }}) as loans
    from {{ ref("default_episodes") }} where portfolio = 'files'
    """
PORTFOLIOS = {
    "files": tables_in(CASES / "worked"),
    "models": {"format": "dbt", "models": {table: table for table in ("loans", "loan_months", "cash_flows")}},
}


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(dedent(text))


def dbt(root, *arguments):
    command = [Path(sys.executable).with_name("dbt"), *arguments, "--no-use-colors"]
    done = subprocess.run(command, cwd=root, env=os.environ | {"DO_NOT_TRACK": "1"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def lgd(*arguments):
    with redirect_stderr(io.StringIO()) as said:
        return main(list(map(str, arguments))), said.getvalue()


def rows(database, query):
    with duckdb.connect(database, read_only=True) as connection:
        return connection.execute(query).fetchall()


def relations(database):
    return set(rows(database, "select table_schema || '.' || table_name from information_schema.tables"))


@pytest.fixture(scope="module", autouse=True)
def production():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DBT_PROD_FILE", "prod.duckdb")
        yield


@pytest.fixture(scope="module")
def adopted(tmp_path_factory, production):
    """The folder, the relations that it had before, and what the build said."""
    root = tmp_path_factory.mktemp("adopted")
    shutil.copytree(CASES / "worked", root / "data")
    write(root, FILES)
    dbt(root, "build", "--target", "prod")
    before = relations(root / "prod.duckdb")

    assert lgd("init", root)[0] == 0
    config = yaml.safe_load((root / "lgd.yml").read_text())
    assert config["publish"] == {"own_marts": []}
    config = {"portfolios": PORTFOLIOS, "publish": {"own_marts": ["by_region"]}}
    write(root, {"lgd.yml": yaml.safe_dump(config), "sql/by_region.sql": READS_OURS})
    write(root, {"data/owners.csv": FILES["data/owners.csv"].replace("Workouts", "Legal")})
    options = ("--target", "prod", "--vars", "{region: south}", "--full-refresh")
    status, said = lgd("build", "-w", root, "--only", "realised", *options)
    assert status == 0, said
    return root, before, said


@pytest.fixture
def copied(adopted, tmp_path):
    return shutil.copytree(adopted[0], tmp_path / "copy", symlinks=True)


def test_our_figures_equal_a_plain_workspaces(adopted, tmp_path):
    ours = Marts(Workspace.open(adopted[0]))
    plain, compared = built(tmp_path, {"portfolios": {"files": PORTFOLIOS["files"]}}, only=["realised"]), 0
    names = "select table_name from duckdb_columns() where schema_name = 'marts' and column_name = 'portfolio'"
    for mart in plain.sql(names)["table_name"]:
        query = f"from {mart} where portfolio = 'files' order by all"
        expected = plain.sql(query).drop(columns="run_id", errors="ignore")
        pd.testing.assert_frame_equal(ours.sql(query)[list(expected)], expected, rtol=1e-12, obj=mart)
        compared += not expected.empty
    assert compared > 5
    from_models, from_files = (ours("default_episodes", portfolio=name) for name in ("models", "files"))
    pd.testing.assert_frame_equal(from_models, from_files, rtol=1e-12)


def test_nothing_of_theirs_changes(adopted):
    root, before, _ = adopted
    for name in FILES.keys() - {".gitignore", "data/owners.csv"}:
        assert (root / name).read_text() == dedent(FILES[name])
    assert (root / ".gitignore").read_text().startswith(FILES[".gitignore"] + "\n")
    assert relations(root / "prod.duckdb") == before | {("staging.by_region_v1",)}
    assert rows(root / "prod.duckdb", "from marts.portfolios_v1") == [("theirs",)]
    history = rows(root / "prod.duckdb", "select owner from landing.owners_v1 order by dbt_valid_from")
    assert history == [("Workouts",), ("Legal",)]


def test_only_the_model_that_was_chosen_is_published_and_the_build_says_so(adopted):
    root, _, said = adopted
    published = {path.stem for path in (root / "published/parquet").iterdir()}
    assert {name for name in published if name.endswith("_v1")} == {"by_region_v1"}
    assert "Publishing your own models: by_region_v1 (3 columns).\n" in said


def test_their_refs_vars_and_options_hold_for_their_models(adopted):
    root, marts = adopted[0], Marts(Workspace.open(adopted[0]))
    counts = [len(pd.read_csv(CASES / "worked" / name)) for name in ("expected_episodes.csv", "loans.csv")]
    assert list(marts.one("by_region_v1")) == ["south", *counts]
    assert rows(root / "prod.duckdb", "from staging.loads_v1") == [("south",)]
    assert marts.one("data_quality", check_name="has_no_owner")["severity"] == "warning"


def test_their_severity_lets_no_invalid_input_through(copied):
    before = fingerprint(copied)
    status, said = lgd("build", "-w", copied, "--only", "realised", "--vars", "{copies: 2}", "--force")
    assert (status, "error: loan_months, portfolio `models`" in said) == (1, True), said
    assert fingerprint(copied) == before


def test_a_preview_leaves_their_database_alone(copied):
    write(copied, {"data/owners.csv": FILES["data/owners.csv"]})
    status, said = lgd("preview", "-w", copied, "--only", "realised", "--target", "prod")
    assert status == 0, said
    assert rows(copied / "prod.duckdb", "select count(*) from landing.owners_v1") == [(2,)]
    assert len(Marts(Workspace.open(copied).preview)("default_episodes", portfolio="models")) > 0


def test_plain_dbt_parses_without_a_warning_and_reads_our_marts(adopted):
    dbt(adopted[0], "parse", "--warn-error")
    dbt(adopted[0], "run", "--warn-error", "--select", "bank.loans", "by_region")


def test_a_fresh_clone_has_no_loan_data_and_installs_its_packages(copied, tmp_path):
    for arguments in (["init"], ["add", "--all"], ["checkout-index", "--all", f"--prefix={tmp_path}/clone/"]):
        subprocess.run(["git", *arguments], cwd=copied, check=True, capture_output=True)
    clone = tmp_path / "clone"
    files = {path.relative_to(clone).as_posix() for path in clone.rglob("*") if path.is_file()}
    added = {"lgd.yml", "lgd.schema.json", "packages.yml", "package-lock.yml", ".lgd/project/dbt_project.yml"}
    assert files - FILES.keys() == {*added, "sql/by_region.sql"}
    dbt(clone, "deps")
    assert lgd("deps", "-w", clone)[0] == 0
    dbt(clone, "run", "--select", "bank.marts.portfolios")
