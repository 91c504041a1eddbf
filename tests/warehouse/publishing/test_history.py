"""History, the movement, the gate and restoring, over three months of one bank."""

import shutil
from datetime import date

import duckdb
import pytest

from tests.support.monthly import bank_workspace, fingerprint, run_python
from tests.support.workspaces import Marts, assert_same
from warehouse.build import Build, build
from warehouse.cli import main
from warehouse.config.operation import Gate
from warehouse.errors import LgdError
from warehouse.publishing.gate import _broken_bound
from warehouse.publishing.publish import restore
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long

NOVEMBER, DECEMBER = date(2010, 11, 1), date(2010, 12, 1)


@pytest.fixture(scope="module")
def two_months(tmp_path_factory):
    workspace = bank_workspace(tmp_path_factory.mktemp("months"), gate={"min_episodes": 50})
    for month in (NOVEMBER, DECEMBER):
        build(workspace, month, ["in_default"])
    return workspace


@pytest.fixture
def workspace(two_months, tmp_path):
    return Workspace.open(shutil.copytree(two_months.root, tmp_path / "copy"))


def kept(workspace, month, mart="defaulted_exposures"):
    return Marts(workspace)(f"history.{mart}", as_of_month=month).drop(columns="run_id")


def test_the_movement_equals_one_worked_from_the_two_months(two_months):
    marts = Marts(two_months)
    both = kept(two_months, NOVEMBER).merge(
        kept(two_months, DECEMBER), "outer", ["loan_id", "default_month"], indicator=True
    )
    left, entered, stayed = (both[both["_merge"] == side] for side in ("left_only", "right_only", "both"))
    curve = (
        kept(two_months, NOVEMBER, "in_default_curves")
        .query("method == 'eba'")
        .set_index(["segment", "months_in_default"])["elbe"]
    )
    aged = curve[list(zip(stayed["segment_y"], stayed["months_in_default_y"], strict=True))].to_numpy()
    expected = {
        "opening_expected_loss": both["expected_loss_x"].sum(),
        "new_defaults": entered["expected_loss_y"].sum(),
        "exits": -left["expected_loss_x"].sum(),
        "balance_changes": (stayed["balance_y"] - stayed["balance_x"]) @ stayed["elbe_x"],
        "ageing": stayed["balance_y"] @ (aged - stayed["elbe_x"]),
        "changed_parameters": stayed["balance_y"] @ (stayed["elbe_y"] - aged),
    }
    found = marts.one("expected_loss_movement", segment="(all)")
    assert all(expected.values())
    assert found[list(expected)].to_dict() == pytest.approx(expected)
    assert sum(expected.values()) == pytest.approx(marts.one("defaulted_totals", segment="(all)")["expected_loss"])


def test_an_unchanged_file_is_not_landed_again_and_a_restated_one_replaces_its_rows(workspace):
    def land():
        said = []
        Build.prepare(workspace, say=said.append).land()
        return said[-1]

    assert "0 file(s) read, 3 unchanged" in land()
    flows = workspace.root / "data/cash_flows_0001.parquet"
    duckdb.read_parquet(str(flows)).limit(7).df().to_csv(flows, index=False)
    assert "1 file(s) read, 2 unchanged" in land()
    with duckdb.connect(workspace.build_database) as connection:
        assert connection.execute("select count(*) from landing.tables_cash_flows").fetchall() == [(7,)]


def test_a_jump_is_held_back_until_forced_replaces_only_its_month_and_can_be_undone(workspace, capsys):
    marts, before = Marts(workspace), fingerprint(workspace.root)
    november, december, episodes = kept(workspace, NOVEMBER), kept(workspace, DECEMBER), marts("default_episodes")
    flows = workspace.root / "data/cash_flows_0001.parquet"
    duckdb.read_parquet(str(flows)).filter("kind = 'cost'").df().to_csv(flows, index=False)

    run = Build.prepare(workspace, only=["in_default"])
    run.land()
    run.transform()
    with pytest.raises(LgdError, match=r"(?s)rows of cash_flows went from.*long-run LGD went from.*--force"):
        run.check()
    assert fingerprint(workspace.root) == before

    run.force, run.objections = True, []
    run.check()
    run.publish()
    assert "gate.max_row_fall" in marts.one("runs", is_current=True)["overridden"]
    assert_same(kept(workspace, NOVEMBER), november)
    assert len(kept(workspace, DECEMBER)) == len(december)
    assert kept(workspace, DECEMBER)["expected_loss"].sum() > 1.2 * december["expected_loss"].sum()

    assert main(["restore", "-w", str(workspace.root)]) == 0
    assert_same(marts("default_episodes"), episodes)
    assert_same(kept(workspace, DECEMBER), december)
    assert list(marts.sql("from runs order by started_at")["is_current"]) == [False, True, False]
    assert main(["restore", "-w", str(workspace.root), "../lgd"]) == 1
    assert run.run_id in capsys.readouterr().err


KILLED_CLIENT = """
import duckdb, os, sys
client = duckdb.connect(sys.argv[1])
for (schema,) in client.execute("select schema_name from duckdb_tables() where table_name = 'long_run_lgd'").fetchall():
    client.execute(f"update {schema}.long_run_lgd set long_run_lgd = 9")
os._exit(1)
"""


@pytest.mark.parametrize("next_step", ["publish", "restore"])
def test_a_killed_clients_edits_reach_no_later_publication(workspace, next_step):
    marts = Marts(workspace)
    for database in (workspace.published_database, *workspace.published.glob("runs/*.duckdb")):
        run_python(KILLED_CLIENT, database)
    assert marts("long_run_lgd")["long_run_lgd"].max() == 9
    restore(workspace, None) if next_step == "restore" else Build.prepare(workspace, only=["in_default"]).publish()
    assert max(marts(name)["long_run_lgd"].max() for name in ("long_run_lgd", "history.long_run_lgd")) < 1
    assert len(list(workspace.published.rglob("*.unapplied"))) == 3


def test_a_run_that_is_published_twice_is_listed_once_and_can_be_undone(workspace):
    Build.prepare(workspace, only=["in_default"]).publish()
    assert len(Marts(workspace)("runs")) == 2
    restore(workspace, None)
    assert Marts(workspace).one("runs", is_current=True)["as_of_month"].date() == NOVEMBER


def test_a_failed_test_is_not_published_without_force(workspace, capsys):
    workspace.user_models.mkdir()
    (workspace.user_models / "mine.sql").write_text(
        "select 'a' as loan_id, date '2010-01-01' as default_date, 5 as ead, null::date as end_date"
    )
    tests = "models: [{name: mine, columns: [{name: end_date, data_tests: [not_null]}]}]"
    (workspace.user_models / "mine.yml").write_text(tests)
    text = workspace.config_file.read_text().replace(
        "portfolios:", "portfolios:\n  mine: {format: dbt, models: {defaults: mine}}"
    )
    workspace.config_file.write_text(text)
    before, command = fingerprint(workspace.root), ["build", "-w", str(workspace.root), "--only", "stress,realised"]
    assert main(command) == 1
    assert "the test not_null_mine_end_date failed" in capsys.readouterr().err
    assert fingerprint(workspace.root) == before
    assert main([*command, "--force"]) == 0
    assert "not_null_mine_end_date" in Marts(workspace).one("runs", is_current=True)["overridden"]


@pytest.mark.parametrize(
    ("figure", "before", "now", "months", "is_large", "broken"),
    [
        ("rows of loan_months", 100, 89, 1, False, "max_row_fall"),
        ("rows of loan_months", 100, None, 1, False, "max_row_fall"),
        ("rows of loan_months", 100, 151, 1, True, "max_row_rise"),
        ("rows of loan_months", 100, 151, 2, True, None),
        ("long-run LGD", 0.3, 0.24, 1, True, "max_lgd_change"),
        ("long-run LGD", 0.3, 0.34, 1, True, None),
        ("long-run LGD", 0.3, 0.9, 1, False, None),
        ("expected loss", 100, 49, 1, True, "max_expected_loss_change"),
        ("expected loss", 100, None, 1, True, "max_expected_loss_change"),
    ],
)
def test_the_default_bounds(figure, before, now, months, is_large, broken):
    assert _broken_bound(Gate(), figure, before, now, months, is_large) == broken
