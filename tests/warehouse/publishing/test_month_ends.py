"""Month ends with all that happens to a real close. The accounts must hold after every step.

The study takes two years. Its twin has the same events and checks in ten months, with few ordinary ones between.
"""

import json
import os
import shutil
import signal

import duckdb
import numpy as np
import pytest

from tests.support.accounts import ESTIMATES, assert_accounts_hold, bullets, drifting_book
from tests.support.monthly import fingerprint, run_python
from tests.support.panels import month
from tests.support.workspaces import Marts, make_workspace, write_frames
from warehouse.build import Build, build
from warehouse.calibration.approve import approve
from warehouse.cli import main
from warehouse.errors import LgdError
from warehouse.publishing import spare
from warehouse.publishing.closing import close, reopen
from warehouse.publishing.publish import restore
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long

LAST, SEED = 37, 7
SEALED = {
    "history.expected_credit_losses": "as_of_month",
    "marts.allowance_movements": "to_month",
    "marts.journal": "month",
}


class Bank:
    """The same loans twice: with the lender's own PDs, and with fitted ones."""

    def __init__(self, root, first, months):
        self.root, self.sections, self.closed = root, {}, {}
        self.span, self.month_of = range(first, LAST + 1), dict(zip(EVENTS, months, strict=True))
        self.panel, self.ledger, self.truth = drifting_book(SEED, LAST + 1)
        self.rng, self.marts = np.random.default_rng(SEED), Marts(Workspace(root))

    def send(self, index):
        panel, ledger = (
            self.panel[self.panel["month"] <= month(index)],
            self.ledger[self.ledger["date"] <= month(index)],
        )
        frames = {"loans": bullets(panel), "loan_months": panel, "cash_flows": ledger}
        shutil.rmtree(self.root / "data", ignore_errors=True)
        books = {"own": frames | {"own_estimates": ESTIMATES.query("not horizon_months > 12")}, "fitted": frames}
        portfolios = {name: write_frames(self.root / "data" / name, own) for name, own in books.items()}
        settings = {"discount": "contract", "projection_backtests": 0}
        config = {"portfolios": portfolios, "scenarios": {"bad": {"weight": 0}}, "settings": settings}
        self.workspace = make_workspace(self.root, config | self.sections)

    def build(self, index=None, **options):
        build(self.workspace, index and month(index).date(), ["projection"], **options)
        self.check()

    def backfill(self, index):
        with self.workspace.locked():
            run = Build.prepare(self.workspace, month(index).date(), ["projection"])
            run.land()
            run.transform()
            run.check()
            run.publish(keeps_later=True)
        self.check()

    def correct(self, index):
        """Some loans that were shown as up to date in that month were late."""
        rows = self.panel.query("month == @month(@index) and days_past_due == 0 and closure.isna()").index
        self.panel.loc[self.rng.choice(rows, 5, replace=False), "days_past_due"] = 45

    def figures_to(self, index):
        queries = (f"from {table} where {column} <= ? order by all" for table, column in SEALED.items())
        return [self.marts.sql(query, month(index)).to_csv() for query in queries]

    def close(self, index):
        close(self.workspace, month(index).date(), "Committee")
        self.closed[index] = self.figures_to(index)

    def check(self):
        assert_accounts_hold(self.marts)
        assert all(self.figures_to(index) == figures for index, figures in self.closed.items())
        unequal = """
            from history.ecl_movement as later join history.ecl_totals as earlier
                on (later.portfolio, later.segment, later.from_month) = (earlier.portfolio, earlier.segment,
                earlier.as_of_month) select later.portfolio, to_month group by all having
                abs(max(opening_ecl) - sum(ecl) / 2) > 1e-6
        """
        assert self.marts.sql(unequal).empty

    def months(self):
        return list(self.marts.sql("select distinct as_of_month from history.portfolios order by 1")["as_of_month"])


@pytest.fixture(
    scope="module",
    params=[
        pytest.param((28, (29, 31, 32, 34, 35, 36, LAST)), id="ten months"),
        pytest.param((14, (15, 19, 22, 25, 28, 31, LAST)), id="two years", marks=pytest.mark.study),
    ],
)
def bank(tmp_path_factory, request):
    """Its parameter is the first month, and that of each of `EVENTS`."""
    bank = Bank(tmp_path_factory.mktemp("month ends"), *request.param)
    events = {index: event for event, index in bank.month_of.items()}
    with pytest.MonkeyPatch.context() as patch:
        # As with a long history, each publication starts from the database before the last.
        patch.setattr(spare, "WORTHWHILE_RATIO", 0)
        for index in bank.span:
            events.get(index, ordinary)(bank, index)
    return bank


def ordinary(bank, index):
    bank.send(index)
    bank.build()
    if bank.rng.random() < 0.6 and not {index + 1, index + 2} & set(bank.month_of.values()):
        bank.close(index)


def approved(bank, index):
    ordinary(bank, index)
    approve(bank.workspace, "first", "Committee")
    bank.sections["calibration"] = "first"


def recalibrated(bank, index):
    del bank.sections["calibration"]
    bank.send(index)
    bank.build()
    approve(bank.workspace, "second", "Committee")
    bank.sections["calibration"] = "second"


def open_month_corrected(bank, index):
    bank.send(index)
    bank.build()
    closing = bank.marts("ecl_totals")["ecl"].sum()
    bank.correct(index - 1)
    bank.send(index)
    bank.backfill(index - 1)
    assert bank.marts("ecl_totals")["ecl"].sum() == closing
    opening = bank.marts.sql("select sum(ecl) from history.ecl_totals where as_of_month = ?", month(index - 1))
    assert bank.marts("ecl_movement")["opening_ecl"].sum() == pytest.approx(opening.iloc[0, 0])


def closed_month_corrected(bank, index):
    bank.close(index - 1)
    bank.build()
    bank.correct(index - 1)
    bank.send(index)
    before = fingerprint(bank.root)
    with pytest.raises(LgdError, match=rf"{month(index - 1):%Y-%m} is closed.*lgd reopen"):
        bank.build(index - 1, force=True)
    with pytest.raises(LgdError, match="is closed"):
        earlier = bank.marts("runs").query("as_of_month < @month(@index - 1)").sort_values("as_of_month")
        restore(bank.workspace, earlier["run_id"].iloc[-1])
    assert fingerprint(bank.root) == before
    bank.build()
    assert bank.marts.findings("own").loc["earlier_month_corrected", "examples"] == f"{month(index - 1):%Y-%m}"


def skipped(bank, index):
    """No files came, and no build ran."""


def restored(bank, index):
    """A bad month is withdrawn, and the one after opens from the month before it."""
    bank.send(index)
    bank.build()
    restore(bank.workspace, None)
    bank.check()
    assert bank.months()[-1] == month(index - 1)


def reopened(bank, index):
    bank.send(index)
    bank.build()
    bank.close(index)
    reopen(bank.workspace, month(index).date(), "Auditor", "Arrears were misreported")
    first = bank.closed.pop(index)
    bank.correct(index)
    bank.send(index)
    bank.build()
    assert "published_month_changed" in bank.marts.findings("own").index
    bank.close(index)
    assert bank.closed[index] != first


EVENTS = (approved, open_month_corrected, skipped, closed_month_corrected, recalibrated, restored, reopened)


def test_write_offs_and_recoveries_equal_the_simulators(bank):
    missing = (bank.month_of[skipped], bank.month_of[restored])
    assert bank.months() == [month(index) for index in bank.span if index not in missing]
    to_date = bank.truth.cumsum().loc[bank.months()].diff().iloc[1:]
    assert (to_date.sum() > 400 * len(bank.span)).all()
    for portfolio in ("own", "fitted"):
        lines = bank.marts("journal", portfolio=portfolio)
        for column, role in (("written_off", "loans"), ("recovered", "cash")):
            own = lines[lines["account_role"] == role]
            booked = (own["debit"] + own["credit"]).groupby(own["month"]).sum().reindex(to_date.index, fill_value=0)
            np.testing.assert_allclose(booked, to_date[column], 0, 0.005)


def test_only_a_recalibration_is_a_change_of_method(bank):
    steps, changed = bank.marts("allowance_movements", step="method"), month(bank.month_of[recalibrated])
    assert set(steps["to_month"]) == {changed}
    for mart in ("ecl_movement", "expected_loss_movement"):
        moved = bank.marts(f"history.{mart}", portfolio="fitted", segment="(all)").set_index("to_month")
        assert list(moved.index[moved["changed_calibration"].abs() > 1e-6]) == [changed]
        assert moved.loc[changed, "changed_parameters"] == 0


def test_the_closes_are_chained_and_a_reopened_one_stays_on_record(bank):
    closes = bank.marts("closed_months")
    last = closes[closes["month"] == month(LAST)]
    assert last[["version", "status"]].to_numpy().tolist() == [[1, "reopened"], [2, "closed"]]
    assert list(last.iloc[0][["reopened_by", "reason"]]) == ["Auditor", "Arrears were misreported"]
    records = [json.loads(path.read_text()) for path in sorted(bank.workspace.closes.iterdir())]
    assert [record["previous_checksum"] for record in records] == [None, *(r["checksum"] for r in records[:-1])]
    assert all((bank.workspace.months / name).exists() for record in records for name in record.get("files", ()))
    assert {"input_hashes", "resolved_settings", "calibration_checksum", "code_hash"} <= set(records[-1]["runs"][0])


def test_each_month_is_stored_once(bank):
    files = list(bank.workspace.months.glob("*/expected_credit_losses.parquet"))
    assert len(files) == len(bank.months()) + 1  # The reopened close keeps its own.
    with duckdb.connect(next(bank.workspace.published.glob("runs/*.duckdb")), read_only=True) as kept:
        assert not kept.execute("from duckdb_tables() where schema_name = 'history'").fetchall()
    assert (bank.workspace.private / "spare.duckdb").exists()


@pytest.fixture
def copy(bank, tmp_path):
    shutil.copytree(bank.root, tmp_path / "copy", ignore=shutil.ignore_patterns(".lgd"))
    return Workspace(tmp_path / "copy")


@pytest.mark.parametrize(
    "pattern", ["months/2012-06.*/journal.parquet", "months/2012-06.*/run.json", "closes/0001*", "months/index.json"]
)
@pytest.mark.parametrize("is_removed", [False, True])
def test_an_edit_to_a_closed_months_files_is_detected(copy, pattern, is_removed):
    path = next(copy.published.glob(pattern))
    path.unlink() if is_removed else path.write_bytes(path.read_bytes().replace(b"2", b"3", 1))
    for act in (lambda: build(copy), lambda: restore(copy, None)):
        with pytest.raises(LgdError, match="Put it back from a backup"):
            act()


def test_an_edit_to_the_published_database_is_detected_and_undone(bank, copy, capsys):
    with duckdb.connect(copy.published_database) as connection:
        connection.execute(
            "update history.expected_credit_losses set ecl = ecl + 0.01 where as_of_month = ?", [month(29)]
        )
    assert main(["check", "-w", str(copy.root)]) == 1
    assert "closed months were edited in history.expected_credit_losses" in capsys.readouterr().err
    restore(copy, Marts(copy).one("runs", is_current=True)["run_id"])
    assert (
        Marts(copy)
        .sql("from history.expected_credit_losses order by all")
        .equals(bank.marts.sql("from history.expected_credit_losses order by all"))
    )


def test_a_damaged_database_is_made_again_with_its_history_and_closes(bank, copy, capsys):
    os.truncate(copy.published_database, 5000)
    assert main(["build", "-w", str(copy.root)]) == 1
    assert "`lgd restore` makes it again" in capsys.readouterr().err
    assert restore(copy, None) == bank.marts.one("runs", is_current=True)["run_id"]
    for table in (*SEALED, "marts.closed_months", "marts.ecl_totals", "marts.runs"):
        assert Marts(copy).sql(f"from {table} order by all").equals(bank.marts.sql(f"from {table} order by all"))


KILLED_CLOSE = """
import os, signal, sys
from datetime import date
from warehouse.publishing.closing import close
from warehouse.workspace import Workspace

left = int(sys.argv[2])
def kill_before_a_change(event, arguments):
    global left
    if event in ("os.rename", "shutil.rmtree") and (left := left - 1) < 0:
        os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(kill_before_a_change)
close(Workspace.open(sys.argv[1]), date(2013, 2, 1), "Committee")
"""


def test_killed_at_each_stage_a_month_is_closed_whole_or_not_at_all(bank, copy):
    day, outcomes = month(LAST).date(), []
    reopen(copy, day, "Auditor", "To close it again")
    while ended := run_python(KILLED_CLOSE, copy.root, len(outcomes)).returncode:
        assert ended == -signal.SIGKILL
        outcomes.append(is_closed := Marts(copy)("closed_months")["status"].iloc[-1] == "closed")
        assert main(["workbook", f"{day:%Y-%m}", "-w", str(copy.root)]) == (0 if is_closed else 1)
        if is_closed:
            reopen(copy, day, "Auditor", "To close it again")
    assert set(outcomes) == {False, True}
    assert_accounts_hold(Marts(copy))
