"""What all tests share: the marks, dbt's parse of the project, and its imports."""

import hashlib
import re
import shutil
from contextlib import suppress
from functools import cache
from types import SimpleNamespace
from uuid import uuid4

import pytest

import warehouse.build
import warehouse.dbt.runner
from tests.support.warm_dbt import popen

BUILDS = re.compile(r"""\b(built|build|run_dbt)\(|["'](build|demo|refresh)["']""")
LONGEST = ("test_month_ends", "test_spark", "test_demo", "test_refresh", "test_calibration", "test_products")
PARSED = ("partial_parse.msgpack", "templates.marshal")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of `make quick`")
    config.addinivalue_line("markers", "long: left out of `make test`, and run by `make long` and CI")
    config.addinivalue_line("markers", "study: an estimator's accuracy over many banks or dates, run by `make studies`")


@cache
def runs_dbt(module):
    return bool(BUILDS.search(module.read_text(encoding="utf-8")))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if runs_dbt(item.path):
            item.add_marker("slow")
    # The longest modules start first, so that the workers end together.
    items.sort(key=lambda item: ([*LONGEST, item.path.stem].index(item.path.stem), not runs_dbt(item.path)))


@pytest.fixture(scope="session", autouse=True)
def shared_parses(tmp_path_factory, worker_id):
    """A new workspace starts as one that has built the same parts before, which spares it a third of a small build."""
    base = tmp_path_factory.getbasetemp()
    store, run_dbt = (base if worker_id == "master" else base.parent) / "parsed", warehouse.build.run_dbt

    def run_with_shared_parse(workspace, environment, *arguments, **options):
        target = workspace.dbt_project / "target"
        if target.exists() or workspace.user_models.exists():
            return run_dbt(workspace, environment, *arguments, **options)
        profile = (workspace.dbt_project / "profiles.yml").read_text()
        kept = store / hashlib.sha256(repr([environment, profile]).encode()).hexdigest()
        if kept.exists():
            shutil.copytree(kept, target)
        elif other := next(store.glob(f"[!.]*/{PARSED[1]}"), None):
            target.mkdir()
            shutil.copy(other, target)
        failures = run_dbt(workspace, environment, *arguments, **options)
        if not failures and not kept.exists():
            # Renamed into place, since the other worker may be reading.
            (draft := store / f".{uuid4()}").mkdir(parents=True)
            for name in PARSED:
                shutil.copy(target / name, draft)
            with suppress(OSError):
                draft.rename(kept)
        return failures

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(warehouse.build, "run_dbt", run_with_shared_parse)
        yield


@pytest.fixture(scope="session", autouse=True)
def warm_starts():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(warehouse.dbt.runner, "subprocess", SimpleNamespace(Popen=popen, PIPE=None, STDOUT=None))
        yield
