"""A workspace that the release of format 1 published. tests/cases/release_1/remake made it."""

import tarfile

import pandas as pd
import pytest

from tests.support.workspaces import CASES, Marts
from warehouse.cli import main
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long


def contents(marts, schema):
    names = marts.sql("select table_name from duckdb_tables() where schema_name = ?", schema)["table_name"]
    return {name: marts.sql(f"from {schema}.{name} order by all") for name in names}


def assert_kept(before, now, rows="true"):
    """Each table still has its rows and columns. Any that it gained are null there."""
    for name, table in before.items():
        kept = now[name] if rows == "true" else now[name].query(rows).reset_index(drop=True)
        assert kept.drop(columns=list(table)).isna().all().all()
        pd.testing.assert_frame_equal(kept[list(table)], table, check_dtype=False)


def test_it_is_read_built_on_and_restored_with_its_history_unchanged(tmp_path, capsys):
    with tarfile.open(CASES / "release_1/workspace.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    marts, where = Marts(Workspace.open(tmp_path / "workspace")), ["-w", str(tmp_path / "workspace")]
    history, published = contents(marts, "history"), contents(marts, "marts")
    assert "written_off" not in history["defaulted_exposures"]
    assert history["defaulted_totals"]["as_of_month"].nunique() == 2

    assert main(["query", *where, "--format", "csv", "select count(*) from default_episodes"]) == 0
    assert capsys.readouterr().out.split()[-1] == "17"
    assert main(["report", *where]) == 0

    # First in part, so that the release's marts stand beside new ones.
    for parts in (["--only", "realised"], []):
        assert main(["build", *where, *parts]) == 0
        assert main(["report", *where]) == 0
        assert_kept(history, contents(marts, "history"), "as_of_month < '2022-04-01'")
    for name, table in published.items():
        assert list(marts(name))[: table.shape[1]] == list(table)
    movement = marts.one("expected_loss_movement", segment="(all)")
    [opening] = published["defaulted_totals"].query("segment == '(all)'")["expected_loss"]
    assert movement["opening_expected_loss"] == pytest.approx(opening)

    [released] = published.pop("runs").query("is_current")["run_id"]
    assert main(["restore", *where, released]) == 0
    assert_kept(published, contents(marts, "marts"))
    assert_kept(history, contents(marts, "history"), "as_of_month < '2022-04-01'")
