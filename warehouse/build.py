"""One build: land, run dbt, publish."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from importlib.metadata import version
from uuid import uuid4

from warehouse.config.loader import load_config
from warehouse.config.schema import Config
from warehouse.dbt.failures import explain
from warehouse.dbt.project import assemble_project
from warehouse.dbt.runner import run_dbt
from warehouse.errors import LgdError
from warehouse.landing.land import land
from warehouse.parts import resolve_parts
from warehouse.publishing.format import FORMAT_VERSION, check_format
from warehouse.publishing.publish import publish
from warehouse.workspace import Workspace

Say = Callable[[str], None]


@dataclass
class Build:
    """The stages of one run, in order. The caller holds the workspace's lock."""

    workspace: Workspace
    config: Config
    parts: list[str]
    say: Say
    started_at: datetime = field(default_factory=lambda: datetime.now(UTC).replace(tzinfo=None))
    run_id: str = field(default_factory=lambda: uuid4().hex[:12])
    seconds: dict[str, float] = field(default_factory=dict)

    @classmethod
    def prepare(cls, workspace: Workspace, as_of: date | None, only: list[str] | None, say: Say) -> "Build":
        config = load_config(workspace.config_file)
        if not (config.portfolios or config.macro or config.scenarios):
            raise LgdError(f"{workspace.config_file} names no portfolio and no macro series. Add one.")
        check_format(workspace.published_database)
        return cls(workspace, config.model_copy(update={"as_of": as_of or config.as_of}), resolve_parts(only), say)

    @contextmanager
    def _timed(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] = round(time.perf_counter() - start, 3)

    def land(self) -> None:
        self.say("Landing files")
        packages = ("lgd-warehouse", "duckdb", "dbt-core", "dbt-duckdb")
        run = {
            "run_id": self.run_id,
            "started_at": self.started_at,
            "as_of": self.config.as_of,
            "parts": ",".join(self.parts),
            "settings": self.config.model_dump_json(by_alias=True, exclude_unset=True),
            "versions": json.dumps({package: version(package) for package in packages}),
            "format_version": FORMAT_VERSION,
        }
        with self._timed("land"):
            summary = land(self.workspace, self.config, run)
        self.say(f"  {summary.row_count:,} rows; {summary.files_landed} file(s) read, {summary.files_reused} unchanged")

    def transform(self) -> None:
        """Build and test in one dbt run, since each run pays for dbt's start-up."""
        self.say(f"Building and testing: {', '.join(self.parts)}")

        def progress(done: int, total: int) -> None:
            if done * 4 // total > (done - 1) * 4 // total:
                self.say(f"  {done} of {total} models and tests")

        selection = [f"+tag:{tag}" for tag in ("always", *self.parts)]
        arguments = ["build", "--select", *selection, "--indirect-selection", "cautious"]
        with self._timed("build"):
            environment = assemble_project(self.workspace, self.config) | {"LGD_PARTS": ",".join(self.parts)}
            failures = run_dbt(self.workspace, environment, arguments, progress)
        if failures:
            raise explain(self.workspace, failures)

    def publish(self) -> None:
        publish(self.workspace, self.config, self.parts, self.seconds)
        self.say(f"Published {self.workspace.published_database}")


def build(
    workspace: Workspace, as_of: date | None = None, only: list[str] | None = None, say: Say = lambda _: None
) -> Build:
    """Build a workspace and publish it. On any error, what was published stays as it was."""
    with workspace.locked():
        run = Build.prepare(workspace, as_of, only, say)
        run.land()
        run.transform()
        run.publish()
    return run
