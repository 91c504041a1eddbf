"""The commands, as a user runs them."""

import hashlib
import json
import shutil
import subprocess
import sys

import duckdb
import pytest

from tests.support.guides import code_blocks
from tests.support.monthly import fingerprint
from tests.support.workspaces import CASES, Marts
from warehouse.cli import main
from warehouse.workspace import Workspace


@pytest.fixture(scope="module")
def built_once(tmp_path_factory):
    root = tmp_path_factory.mktemp("cli") / "worked"
    shutil.copytree(CASES / "worked", root)
    assert main(["build", "-w", str(root), "--only", "in_default"]) == 0
    return root


@pytest.fixture
def root(built_once, tmp_path):
    return shutil.copytree(built_once, tmp_path / "moved")


def append(path, text):
    path.write_text(path.read_text() + text)


def test_query_formats(built_once, capsys):
    sql = "select loan_id, realised_lgd, '=1+1' as note, -1 as n from default_episodes where outcome = 'open'"
    printed = {}
    for style in ("table", "csv", "json"):
        assert main(["query", "-w", str(built_once), "--format", style, sql]) == 0
        printed[style] = capsys.readouterr().out
    assert printed["table"].splitlines()[2].split() == ["still_open", "NULL", "=1+1", "-1"]
    assert printed["csv"] == "loan_id,realised_lgd,note,n\nstill_open,,'=1+1,-1\n"
    assert json.loads(printed["json"]) == [{"loan_id": "still_open", "realised_lgd": None, "note": "=1+1", "n": -1}]


TRACE = "docs/methods/one-loan.md"


@pytest.mark.parametrize(
    ("query", "shown"), list(zip(code_blocks(TRACE, "sql"), code_blocks(TRACE, "csv"), strict=True))
)
def test_the_docs_trace_one_loan_to_its_rwa(built_once, capsys, query, shown):
    assert main(["query", "-w", str(built_once), "--format", "csv", query]) == 0
    assert capsys.readouterr().out == shown


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["query", "from episodes"], "does not exist"),
        (["query", "drop table marts.runs"], "read-only"),
        (["build", "--only", "realized"], "Did you mean `realised`"),
        (["build", "-w", "nowhere"], "has no lgd.yml"),
        (["init", "."], "exists already"),
        (["demo", "."], "no demo"),
    ],
)
def test_a_mistake_is_one_message_on_standard_error(root, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(root)
    assert main(arguments) == 1
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("error: ")) == ("", 1)
    assert message in printed.err


def test_a_new_workspace_asks_for_a_portfolio(tmp_path, capsys):
    assert main(["init", str(tmp_path / "new")]) == 0
    assert main(["build", "-w", str(tmp_path / "new")]) == 1
    assert "names no portfolio" in capsys.readouterr().err


def test_docs_cover_every_part_before_any_build(tmp_path):
    root = shutil.copytree(CASES / "worked", tmp_path / "worked")
    assert main(["docs", "-w", str(root)]) == 0
    assert "model.lgd_warehouse.scenario_losses" in (root / "published/docs.html").read_text(encoding="utf-8")


def test_query_loads_neither_dbt_nor_prefect(built_once):
    script = (
        "import sys; from warehouse.cli import main; main(sys.argv[1:]); print({'dbt', 'prefect'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, "query", "-w", built_once, "select 1"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.endswith("set()\n")


def test_contradictory_rows_stop_the_build_and_leave_what_was_published(root, capsys):
    before = fingerprint(root)
    append(root / "loan_months.csv", "cures,2020-05-17,1,0,0.06,\nstranger,2020-05-01,1,0,0.06,\n")
    append(root / "cash_flows.csv", "ghost,2020-05-01,recovery,1\n")
    append(root / "loans.csv", "repurchased,retail\n")
    (root / "register.csv").write_text("loan_id,default_date,ead\na,2020-01,1\na,2020-06,1\n")
    config = (
        (root / "lgd.yml")
        .read_text()
        .replace("portfolios:", "portfolios:\n  r: {format: tables, defaults: register.csv}")
    )
    (root / "lgd.yml").write_text(config)
    assert main(["build", "-w", str(root), "--only", "realised"]) == 1
    error = capsys.readouterr().err
    assert "loan_months.csv, portfolio `worked`, loan `cures`, 2020-05: the loan has more than one row" in error
    assert "cash_flows.csv, portfolio `worked`, loan `ghost`, 2020-05: this cash flow is for an unknown loan" in error
    assert "loan `stranger`: the loan is unknown" in error
    assert "loans.csv, portfolio `worked`, loan `repurchased`: the loan has more than one row" in error
    assert "register.csv, portfolio `r`, loan `a`, 2020-06: this default starts before" in error
    assert fingerprint(root) == before


def test_a_malformed_row_stops_the_build_and_leaves_what_was_published(root, capsys):
    before = fingerprint(root)
    append(root / "cash_flows.csv", "cures,2020-05-01,recovery,ten\n")
    assert main(["build", "-w", str(root)]) == 1
    assert "cash_flows.csv, line 18, column `amount`: 'ten'" in capsys.readouterr().err
    assert fingerprint(root) == before


def test_a_copy_of_a_file_is_not_counted_twice(root, capsys):
    shutil.copy(root / "cash_flows.csv", root / "cash_flows (1).csv")
    (root / "lgd.yml").write_text((root / "lgd.yml").read_text().replace("cash_flows.csv", "cash_flows*"))
    assert main(["build", "-w", str(root)]) == 1
    assert "would count twice" in capsys.readouterr().err


def test_a_partial_build_names_the_marts_that_it_left_stale(root, capsys):
    append(root / "cash_flows.csv", "nothing_recovered,2020-05-01,recovery,1\n")
    assert main(["build", "-w", str(root), "--only", "realised"]) == 0
    marts = Marts(Workspace.open(root))
    stale = marts.one("runs", is_current=True)["stale_marts"].split(",")
    assert "in_default_curves" in stale
    assert "default_episodes" not in stale
    warning = f"kept from an earlier run: {', '.join(stale[:8])}, and {len(stale) - 8} more in marts.runs.stale_marts"
    assert warning in capsys.readouterr().err
    assert len(marts("runs")) == 2
    assert marts.one("default_episodes", loan_id="nothing_recovered")["realised_lgd"] < 1
    assert not marts("data_quality", part="in_default").empty


def test_parquet_stands_beside_the_database_and_runs_name_their_inputs(built_once):
    marts = Marts(Workspace.open(built_once))
    assert len(duckdb.read_parquet(str(built_once / "published/parquet/default_episodes.parquet"))) == 17
    hashes = {entry["source_file"]: entry["sha256"] for entry in json.loads(marts.one("runs")["input_hashes"])}
    assert hashes["loans.csv"] == hashlib.sha256((built_once / "loans.csv").read_bytes()).hexdigest()


def test_a_warehouse_from_a_newer_release_is_refused_untouched(root, capsys):
    with duckdb.connect(root / "published/lgd.duckdb") as connection:
        connection.execute("update meta.format set version = 999")
    before = fingerprint(root)
    for arguments in (["build"], ["query", "select 1"]):
        assert main([*arguments, "-w", str(root)]) == 1
        assert "newer release" in capsys.readouterr().err
    assert fingerprint(root) == before
