"""Killed at any stage, or short of disk, a run leaves what was published whole, and the next needs no clean-up."""

import shutil
import signal
from datetime import date

import duckdb
import pytest

from tests.support.monthly import bank_workspace, fingerprint, run_python
from tests.support.workspaces import Marts, assert_same
from warehouse.build import build
from warehouse.report.page import write_report
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long

# The refresh's stages in a process of their own, which kills itself on entering the named function.
KILLED = """
import importlib, os, signal, sys
from warehouse.build import Build
from warehouse.report import page
from warehouse.workspace import Workspace

folder, module, function, *stages = sys.argv[1:]
die = lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL)
if module:
    setattr(importlib.import_module(module), function, die)
workspace = Workspace.open(folder)
with workspace.locked():
    run = Build.prepare(workspace, only=["realised"], say=lambda line: "models and tests" in line and die())
    for stage in stages:
        page.write_report(workspace) if stage == "report" else getattr(run, stage)()
"""
SHORT_OF_DISK = """
import resource, sys
from warehouse.build import Build
from warehouse.workspace import Workspace
resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))
Build.prepare(Workspace.open(sys.argv[1]), only=["realised"]).publish()
"""


@pytest.fixture(scope="module")
def about_to_publish(tmp_path_factory):
    """November is published, and December is built."""
    workspace = bank_workspace(tmp_path_factory.mktemp("interrupted"))
    build(workspace, date(2010, 11, 1), ["realised"])
    write_report(workspace)
    november = shutil.copytree(workspace.published, workspace.root / "november")
    build(workspace, only=["realised"])
    december = Marts(workspace)("default_episodes")
    shutil.rmtree(workspace.published)
    november.rename(workspace.published)
    return workspace, december


def assert_next_run_succeeds(workspace, december):
    build(workspace, only=["realised"])
    assert write_report(workspace).exists()
    assert_same(Marts(workspace)("default_episodes"), december)
    assert list(Marts(workspace).sql("from history.portfolios order by as_of_month")["as_of_month"].dt.month) == [
        11,
        12,
    ]


@pytest.mark.parametrize(
    ("module", "function", "stages"),
    [
        ("warehouse.landing.tables", "Landed", ["land"]),
        ("", "", ["land", "transform"]),
        ("warehouse.build", "Gate", ["check"]),
        ("warehouse.publishing.publish", "rework_movements", ["publish"]),
        ("warehouse.publishing.staging", "replace_folder", ["publish"]),
        ("warehouse.report.page", "replace_file", ["report"]),
    ],
    ids=["land", "build", "test", "publish", "between the database and Parquet", "report"],
)
def test_sigkill(about_to_publish, tmp_path, module, function, stages):
    workspace = Workspace.open(shutil.copytree(about_to_publish[0].root, tmp_path / "copy"))
    if stages == ["land"]:
        shutil.rmtree(workspace.landing)
    before = fingerprint(workspace.root)
    script = KILLED.replace("getattr(run, stage)()", "run.check(True)") if stages == ["check"] else KILLED
    killed = run_python(script, workspace.root, module, function, *stages)
    assert killed.returncode == -signal.SIGKILL, killed.stderr
    if function == "replace_folder":
        assert_same(Marts(workspace)("default_episodes"), about_to_publish[1])
        del before[workspace.published_database], before[workspace.months / "index.json"]
        assert len(duckdb.read_parquet(str(workspace.published / "parquet/runs.parquet"))) == 1
    assert before.items() <= fingerprint(workspace.root).items()
    assert_next_run_succeeds(workspace, about_to_publish[1])


def test_writes_that_fail_while_publishing(about_to_publish, tmp_path):
    workspace = Workspace.open(shutil.copytree(about_to_publish[0].root, tmp_path / "copy"))
    before = fingerprint(workspace.root)
    assert (
        "Publishing failed, and what was published stays as it was" in run_python(SHORT_OF_DISK, workspace.root).stderr
    )
    assert fingerprint(workspace.root) == before
    assert not (workspace.published / ".staging").exists()
    assert_next_run_succeeds(workspace, about_to_publish[1])
