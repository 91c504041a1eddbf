"""The flows, as processes, against Prefect servers on loopback."""

import errno
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from urllib.request import Request, urlopen

import duckdb
import pytest

from flows.commands import _missed_firing
from tests.support.mock_server import mock_server
from tests.support.monthly import LGD, bank_workspace, private_environment, run_python
from tests.support.workspaces import Marts, assert_same
from warehouse.build import build
from warehouse.core.processes import tethered
from warehouse.errors import LgdError, PassingError
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long

# Reconnects for every query, as the docs advise, and holds its first connection open throughout.
READER = """
import duckdb, pathlib, sys, time
database, stop = sys.argv[1], pathlib.Path(sys.argv[2])
def look():
    connection = duckdb.connect()
    connection.execute(f"attach '{database}' as lgd (read_only); use lgd.marts")
    query = "select distinct as_of_month from (from runs where is_current union all by name from defaulted_exposures)"
    [(month,)] = connection.execute(query).fetchall()
    return connection, month.month
held, seen = look(), set()
while not stop.exists():
    seen.add(look()[1])
    time.sleep(0.2)
print(sorted(seen | {look()[1]}))
"""
FLAKY = """
import sys
from flows import refresh
from warehouse.build import Build
from warehouse.errors import LgdError, PassingError
faults = [PassingError("the share dropped out"), LgdError("a bad row")]
def land(self):
    raise faults.pop(0)
Build.land, refresh.RETRY_SECONDS = land, [0.1, 0.1]
from warehouse.cli import main
sys.exit(main(["refresh", "-w", sys.argv[1]]))
"""
SERVER = "from prefect.cli import app; sys.argv[0] = 'prefect'; app()"


def wait_until(condition, seconds):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.5)
    return result


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """A user's own server: its environment, and a function that lists what it holds."""
    root = tmp_path_factory.mktemp("server")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}/api"
    environment = private_environment(root, PREFECT_API_URL=url, PREFECT_RUNNER_POLL_FREQUENCY="2")
    command = tethered(
        SERVER, "server", "start", "--host", "127.0.0.1", "--port", str(port), "--no-ui", "--analytics-off"
    )

    def listed(kind):
        try:
            with urlopen(Request(f"{url}/{kind}/filter", b"{}", {"Content-Type": "application/json"})) as response:
                return json.load(response)
        except OSError:
            return None

    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        try:
            wait_until(lambda: listed("flows") is not None, 240)
            yield environment, listed
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def three_months(tmp_path_factory):
    """October by `lgd refresh` with no server set up; then November and December by backfill, while a reader reads."""
    root = tmp_path_factory.mktemp("monthly")
    workspace = bank_workspace(root / "bank")
    options = {"cwd": workspace.root, "env": private_environment(root), "text": True, "stderr": subprocess.PIPE}
    with mock_server() as (proxy, requests):
        proxied = {name: value for name, value in options["env"].items() if not name.lower().endswith("_proxy")}
        command = [*LGD, "refresh", "--as-of", "2010-10", "--only", "in_default"]
        first = subprocess.run(command, **options | {"env": proxied | {"http_proxy": proxy, "https_proxy": proxy}})
    assert requests == [], "the private server's calls went to the proxy"
    assert first.returncode == 0, first.stderr
    reading = [sys.executable, "-c", READER, workspace.published_database, root / "stop"]
    with (
        subprocess.Popen(reading, stdout=subprocess.PIPE, text=True) as reader,
        subprocess.Popen([*LGD, "backfill", "2010-11", "2010-12", "--only", "in_default"], **options) as backfill,
    ):
        try:
            said = backfill.stderr.readline()
            second = subprocess.run([*LGD, "refresh"], **options)
            said += backfill.stderr.read()
            assert backfill.wait() == 0, said
        finally:
            (root / "stop").touch()
        return workspace, reader.stdout.read(), second


def test_three_refreshes_end_with_the_marts_of_one_build(three_months, tmp_path):
    refreshed, direct = Marts(three_months[0]), bank_workspace(tmp_path)
    build(direct, only=["in_default"])
    names = refreshed.sql("select table_name from duckdb_tables() where schema_name = 'marts'")["table_name"]
    filled = [name for name in set(names) - {"runs", "expected_loss_movement"} if len(Marts(direct)(name))]
    assert len(filled) > 15
    for mart in filled:
        assert_same(refreshed(mart), Marts(direct)(mart))
    assert list(refreshed.sql("from history.portfolios order by as_of_month")["as_of_month"].dt.month) == [10, 11, 12]
    assert three_months[0].report.exists()


def test_a_reader_never_fails_and_never_sees_two_runs_mixed(three_months):
    assert three_months[1].strip() == "[10, 11, 12]"


def test_a_second_refresh_is_turned_away(three_months):
    second = three_months[2]
    assert (second.returncode, second.stderr.count("\n")) == (1, 1)
    assert "Another build or refresh is running" in second.stderr


def test_backfilling_an_earlier_month_leaves_the_marts_alone(three_months, server, tmp_path):
    workspace, (environment, listed) = Workspace.open(shutil.copytree(three_months[0].root, tmp_path / "copy")), server
    subprocess.run(
        [*LGD, "backfill", "2010-06", "2010-06", "--only", "realised"], cwd=workspace.root, env=environment, check=True
    )
    marts = Marts(workspace)
    assert marts.one("portfolios")["as_of_month"].month == marts.one("runs", is_current=True)["as_of_month"].month == 12
    assert sorted(marts("history.portfolios")["as_of_month"].dt.month) == [6, 10, 11, 12]
    wait_until(
        lambda: {run["name"] for run in listed("task_runs")} >= {"land", "build", "test", "publish", "report"}, 60
    )
    assert "2010-06-01" in str(listed("artifacts")[0]["data"])


def test_a_passing_fault_is_retried_and_a_lasting_one_fails_the_run(server, tmp_path):
    environment, listed = server
    done = run_python(FLAKY, bank_workspace(tmp_path).root, env=environment)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (1, "error: a bad row")
    [flow_run] = [run for run in listed("flow_runs") if run["state_type"] == "FAILED"]
    assert "a bad row" in flow_run["state"]["message"]
    [task_run] = wait_until(lambda: [run for run in listed("task_runs") if run["state_type"] == "FAILED"], 60)
    assert task_run["run_count"] == 2


def test_only_passing_faults_count_as_such(monkeypatch, tmp_path):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    from flows.refresh import is_passing

    faults = [
        PassingError(),
        OSError(errno.ESTALE, ""),
        LgdError(),
        FileNotFoundError(errno.ENOENT, ""),
        duckdb.Error(),
    ]
    assert list(map(is_passing, faults)) == [True, True, False, False, False]


def test_a_missed_firing_is_caught_up_and_its_failure_is_printed_kept_and_sent(server, tmp_path, monkeypatch):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path / "home"))
    workspace = bank_workspace(tmp_path, on_failure={"command": "tee 'the alarm'", "webhook_env": "HOOK"})
    (tmp_path / "data/loans_0001.parquet").write_text("not,a,loan\n1,2,3\n")
    workspace.private.mkdir()
    (workspace.private / "scheduled_since").touch()
    os.utime(workspace.private / "scheduled_since", (time.time() - 400 * 86_400,) * 2)
    command = [*LGD, "schedule", "--cron", "0 0 1 1 *", "--only", "realised"]
    log = tmp_path / "printed"
    with mock_server(200) as (hook, requests), log.open("w") as stderr:
        options = {"cwd": tmp_path, "env": server[0] | {"HOOK": hook, "no_proxy": "*"}, "text": True}
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=stderr, **options) as schedule:
            try:
                wait_until(lambda: requests, 120)
                wait_until(lambda: "\nerror:" in log.read_text(), 60)
            finally:
                schedule.terminate()
    printed = next(line for line in log.read_text().splitlines(keepends=True) if line.startswith("error:"))
    kept = json.loads(workspace.last_refresh.read_text())
    assert (kept["status"], printed) == ("failed", f"error: {kept['error'].splitlines()[0]}\n")
    assert "loans_0001.parquet" in printed
    for sent in (requests[0][2], (tmp_path / "the alarm").read_text()):
        assert json.loads(sent)["error"] == kept["error"]
    assert _missed_firing(workspace, "0 0 1 1 *", "UTC") is None


def test_a_refresh_that_cannot_start_raises_the_alarm_too(tmp_path):
    (tmp_path / "lgd.yml").write_text("portfolois: {}\non_failure: {command: tee alarm}\n")
    assert subprocess.run([*LGD, "refresh"], cwd=tmp_path, capture_output=True).returncode == 1
    for file in (tmp_path / "alarm", Workspace.open(tmp_path).last_refresh):
        assert "portfolois" in json.loads(file.read_text())["error"]


def test_a_schedule_fires(server, tmp_path):
    workspace, (environment, listed) = bank_workspace(tmp_path), server
    command = [*LGD, "schedule", "--cron", "* * * * *", "--timezone", "Europe/Madrid", "--only", "realised"]

    def scheduled_runs():
        return [
            run
            for run in listed("flow_runs")
            if run["auto_scheduled"] and run["state_type"] in ("COMPLETED", "FAILED", "CRASHED")
        ]

    with subprocess.Popen(command, cwd=workspace.root, env=environment) as schedule:
        try:
            assert wait_until(scheduled_runs, 300)[0]["state_type"] == "COMPLETED"
        finally:
            schedule.terminate()
    assert "Europe/Madrid" in {found["schedules"][0]["schedule"]["timezone"] for found in listed("deployments")}
    assert json.loads(workspace.last_refresh.read_text())["status"] != "failed"
    assert len(Marts(workspace)("default_episodes")) > 100
