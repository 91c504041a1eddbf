"""One build: land, run dbt, check, publish."""

import json
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from functools import partial
from importlib.metadata import version
from typing import Any
from uuid import uuid4

import duckdb

from warehouse.calibration.approved import Calibration
from warehouse.calibration.contents import as_approved, resolved_settings, written_settings
from warehouse.config.changes import changed
from warehouse.config.loader import load_config
from warehouse.config.operation import Gate
from warehouse.config.schema import Config
from warehouse.core.parts import NEEDS, PART_OF_MODEL, resolve_parts
from warehouse.core.progress import stage
from warehouse.core.shipped import PACKAGE, code_hash, code_version
from warehouse.dbt import own_project
from warehouse.dbt.failures import describe_failed_test, explain
from warehouse.dbt.own_project import DbtOptions
from warehouse.dbt.project import assemble_project, unbuilt_models
from warehouse.dbt.runner import Failure, run_dbt
from warehouse.errors import LgdError, shown
from warehouse.landing.land import LandingSummary, land
from warehouse.landing.ownership import check_what_they_built
from warehouse.landing.reuse import record_built, start_preview
from warehouse.landing.schemas import OF_EACH_RUN
from warehouse.publishing.baseline import land_history
from warehouse.publishing.format import FORMAT_VERSION, check_format
from warehouse.publishing.gate import jumps, snapshot_faults
from warehouse.publishing.publish import Finding, publish
from warehouse.publishing.replace import set_aside_logs
from warehouse.publishing.seals import edited_tables, verify_files
from warehouse.publishing.spare import is_untouched
from warehouse.publishing.upgrade import open_months
from warehouse.restating import restate
from warehouse.spark.handover import check_engine, run_loan_layer_on_spark
from warehouse.workspace import Workspace

Say = Callable[[str], None]


def _silent(message: str) -> None:
    pass


@dataclass
class Build:
    """The stages of one run, in order. The caller holds the workspace's lock."""

    workspace: Workspace
    config: Config
    parts: list[str]
    say: Say = _silent
    engine: str = "duckdb"
    force: bool = False
    started_at: datetime = field(default_factory=lambda: datetime.now(UTC).replace(tzinfo=None))
    run_id: str = field(default_factory=lambda: uuid4().hex[:12])
    seconds: dict[str, float] = field(default_factory=dict)
    objections: list[str] = field(default_factory=list)
    landed: LandingSummary | None = None
    # Unless it is given, it is the one that the configuration names.
    calibration: Calibration | None = None
    # Rows that take the place of some landed tables' own.
    replaced_rows: dict[str, Any] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    dbt: DbtOptions = field(default_factory=DbtOptions)
    # The selectors of the tests that failed and were forced past.
    overridden_tests: list[str] = field(default_factory=list)

    @classmethod
    def prepare(
        cls,
        workspace: Workspace,
        as_of: date | None = None,
        only: list[str] | None = None,
        say: Say = _silent,
        engine: str = "duckdb",
        force: bool = False,
        changes: Mapping[str, Any] | None = None,
        dbt: DbtOptions | None = None,
    ) -> "Build":
        (dbt := dbt or DbtOptions()).check(workspace)
        config = load_config(workspace.config_file)
        config = changed(config, changes) if changes else config
        if not (config.portfolios or config.macro or config.scenarios):
            raise LgdError(f"{workspace.config_file} names no portfolio and no macro series. Add one.")
        check_format(workspace.main.published_database)
        dated = config.model_copy(update={"as_of": as_of or config.as_of})
        parts = resolve_parts(only)
        if "in_default" in parts:
            parts = resolve_parts([*parts, *(PART_OF_MODEL[model] for model in config.provision_models)])
        return cls(workspace, dated, parts, say, engine, force, dbt=dbt)

    @contextmanager
    def _timed(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] = round(time.perf_counter() - start, 3)

    def land(self) -> None:
        check_engine(self.config, self.engine)
        for log in set_aside_logs(self.workspace.published):
            self.say(f"warning: a client left unfinished edits to the published warehouse. They were moved to {log}")
        if not self.workspace.is_preview:
            verify_files(self.workspace, months := open_months(self.workspace), trusts_stamps=True)
            if not is_untouched(self.workspace, self.workspace.published_database):
                self.findings = [(None, "closed_month_edited", name) for name in edited_tables(self.workspace, months)]
        if calibration := self.calibration or Calibration.open(self.workspace, self.config):
            self.say(f"Applying the calibration {self.config.calibration}")
        self.say("Landing files")
        packages = (
            "lgd-warehouse",
            "duckdb",
            "dbt-core",
            "dbt-duckdb",
            "scikit-learn",
            "scikit-survival",
            "statsmodels",
        )
        run = {
            "run_id": self.run_id,
            "started_at": self.started_at,
            "as_of": self.config.as_of,
            "parts": ",".join(self.parts),
            "engine": self.engine,
            # These sections may hold credentials.
            "settings": self.config.model_dump_json(
                by_alias=True, exclude_unset=True, exclude_none=True, exclude={"spark", "on_failure"}
            ),
            "resolved_settings": json.dumps(resolved_settings(self.config)),
            "written_settings": json.dumps(written_settings(self.config)),
            "code_version": code_version(),
            "code_hash": code_hash(),
            "versions": json.dumps({package: version(package) for package in packages}),
            "format_version": FORMAT_VERSION,
        }
        with self._timed("land"):
            config = as_approved(self.config, calibration.manifest["settings"]) if calibration else self.config
            summary = self.landed = land(
                self.workspace, config, run, (calibration.rows() if calibration else {}) | self.replaced_rows
            )
            if calibration and summary.changed is None:
                calibration.land_tables(self.workspace.build_database)
            land_history(self.workspace, self.config.as_of)
        read, unchanged = summary.files_landed, summary.files_reused
        self.say(
            f"  {summary.row_count:,} rows; {read} file(s) read, {unchanged} unchanged"
            if read or unchanged
            else "  none to land"
        )

    def connect(self) -> duckdb.DuckDBPyConnection:
        return duckdb.connect(self.workspace.build_database, read_only=True)

    def transform(self, models: list[str] | None = None) -> None:
        """Build and test in one dbt run, since each run pays for its start-up. `models` are dbt's selectors."""
        with self._timed("build"):
            environment = assemble_project(self.workspace, self.config, self.parts, self.dbt)
            # What is valued aside starts from a copy of this run's database, which has the user's inputs.
            has_project = self.workspace.is_dbt_project and not models
            if has_project and not self._build_their_inputs(environment):
                return
            left_out = []
            if self.landed and self.landed.is_unchanged:
                self.say("Nothing has changed since the last build, so its models stand")
            elif self.engine == "spark":
                self.say("Running the loan layer on Spark")
                run_loan_layer_on_spark(self.workspace, self.config, environment, self.parts, self.run_id)
                left_out.append("tag:loan_layer")
            self.say(f"Building and testing: {', '.join(self.parts)}")
            if not self._build(partial(self._run_ours, environment, models), left_out) or models:
                return
            self._record_built()
            if "projection" in self.parts and restate(self.workspace, self.config, self._value, self.say):
                environment = assemble_project(self.workspace, self.config, self.parts, self.dbt)
                restated = partial(self._run_ours, environment, ["source:landing.restated_ecl+"])
                self._build(restated, [*left_out, *unbuilt_models(self.workspace, self.engine)])
                self._record_built()
            if has_project:
                self._build_their_rest(environment)

    def _build(self, run: Callable[[list[str]], list[Failure]], left_out: list[str]) -> bool:
        """Whether it came to its end. dbt skips what follows a failed test, so an override runs again without it."""
        while failures := run([*left_out, *self.overridden_tests]):
            if not all(failure.is_overridable for failure in failures):
                raise explain(self.workspace, failures)
            self.objections += [describe_failed_test(self.workspace, failure) for failure in failures]
            if not self.force:
                return False
            self.overridden_tests += [f"package:{failure.package},{failure.name}" for failure in failures]
        return True

    @property
    def _spares_their_database(self) -> bool:
        """A preview changes nothing, and has a copy of the product's database alone."""
        return self.workspace.is_preview and self.workspace.has_own_profile

    def _build_their_inputs(self, environment: dict[str, str]) -> bool:
        if not (selected := own_project.input_selectors(self.workspace, self.config)):
            return True
        environment = environment | own_project.hand_over(self.workspace, self.config, is_last=False)
        if self._spares_their_database:
            self.say("Reading your input models as they were last built")
            arguments = ["run-operation", f"{PACKAGE}.hand_over_own_inputs"]
            arguments += self.dbt.arguments(self.workspace, "run-operation")
            if failures := run_dbt(self.workspace, environment, arguments, is_theirs=True):
                raise explain(self.workspace, failures)
            return True
        self.say("Building and testing your input models")
        return self._build(partial(self._run_dbt, environment, selected, is_theirs=True), [])

    def _build_their_rest(self, environment: dict[str, str]) -> None:
        if self._spares_their_database or not own_project.has_anything_to_build(self.workspace):
            return
        self.say("Building and testing your own project")
        environment = environment | own_project.hand_over(self.workspace, self.config, is_last=True)
        # What reads a model that this run left out is left out with it.
        left_out = [
            f"package:{PACKAGE}",
            *own_project.input_selectors(self.workspace, self.config),
            *unbuilt_models(self.workspace, self.engine),
        ]
        self._build(partial(self._run_dbt, environment, [], is_theirs=True), left_out)
        check_what_they_built(self.workspace)

    def _record_built(self) -> None:
        # Users' own models and Spark's tables can change without a trace in what was landed.
        if self.landed and self.engine == "duckdb" and not (self.workspace.has_own_dbt or self.objections):
            record_built(self.workspace, self.landed.fingerprint, self.landed.tables)

    def _value(self, aside: Workspace, config: Config, rows: dict[str, Any]) -> None:
        parts = resolve_parts([*self.parts, *(PART_OF_MODEL[model] for model in config.provision_models)])
        run = Build(aside, config, parts, engine=self.engine, force=True, replaced_rows=rows, dbt=self.dbt)
        run.land()
        run.transform(["+int_modelled_losses"])

    def _run_ours(self, environment: dict[str, str], models: list[str] | None, left_out: list[str]) -> list[Failure]:
        selected = models or [f"+tag:{part}" for part in ("always", *self.parts)]
        if self.landed and self.landed.changed is not None and not (models and models[0].startswith("source:")):
            # Of what is wanted, only what reads a table that has changed.
            sources = [f"source:landing.{table}+" for table in (*self.landed.changed, *OF_EACH_RUN)]
            selected = [f"{source},{model}" for source in sources for model in models] if models else sources
            left_out = [*left_out, *unbuilt_models(self.workspace, self.engine)]
        if self.workspace.has_own_dbt:
            # What reads a part that is left out is left out with it.
            left_out = [*left_out, *(f"tag:{part}+" for part in NEEDS if part not in self.parts)]
        if self.workspace.is_bare:
            selected = [*selected, *(f"+path:{copy}" for copy in own_project.COPIES.values() if not models)]
            environment = environment | own_project.hand_over(self.workspace, self.config, is_last=not models)
        return self._run_dbt(environment, selected, left_out)

    def _run_dbt(
        self, environment: dict[str, str], selected: list[str], left_out: list[str], is_theirs: bool = False
    ) -> list[Failure]:
        def progress(done: int, total: int) -> None:
            bar.update(done, total)
            if done * 4 // total > (done - 1) * 4 // total:
                self.say(f"  {done} of {total} models and tests")

        # With nothing selected all is, and the tests of what is left out then stay in.
        arguments = ["build", "--no-write-json", "--indirect-selection", "cautious" if selected else "empty"]
        arguments += [] if is_theirs and self.workspace.has_own_profile else ["--store-failures"]
        arguments += self.dbt.arguments(self.workspace) if is_theirs or self.workspace.is_bare else []
        arguments += ["--select", *selected] if selected else []
        arguments += ["--exclude", *left_out] if left_out else []
        with stage("Building and testing", None, "models and tests") as bar:
            return run_dbt(self.workspace, environment, arguments, progress, is_theirs=is_theirs)

    def check(self, is_unattended: bool = False) -> None:
        """The gate. Its bounds hold wherever lgd.yml sets them, and by default in a run that nobody watches.

        Elsewhere they only warn.
        """
        if not self.workspace.is_preview and (self.force or not self.objections):
            found = list(jumps(self.workspace, self.config.gate or Gate(), is_unattended))
            if self.config.gate or is_unattended:
                self.objections += [
                    *snapshot_faults(self.workspace),
                    *(f"portfolio {shown(name)}: {jump}" for name, jump in found),
                ]
            else:
                self.findings += [(name, "gate_would_stop", jump) for name, jump in found]
        self.raise_objections()

    def raise_objections(self) -> None:
        if self.objections and not self.force:
            reasons = "".join(f"\n- {objection}" for objection in self.objections)
            raise LgdError(
                f"This run was not published:{reasons}\nMend the cause or, if all is right, run again with --force."
            )
        for objection in self.objections:
            self.say(f"warning: published by --force although {objection}")

    def publish(self, keeps_later: bool = False) -> None:
        if not self.workspace.is_preview and (theirs := own_project.describe_marts(self.workspace, self.config)):
            self.say(theirs)
        notes = {"timings": json.dumps(self.seconds), "overridden": "; ".join(self.objections) or None}
        is_current = publish(
            self.workspace, self.config, self.parts, notes, keeps_later, findings := list(self.findings)
        )
        for portfolio, check, month in dict.fromkeys(findings):
            if check == "published_month_changed":
                self.say(
                    f"warning: this run changed the figures of {shown(portfolio)} for {month}, "
                    "which was published already."
                )
        if not self.workspace.is_preview:
            self.say(f"{'Published' if is_current else 'Added to the history in'} {self.workspace.published_database}")


def build(
    workspace: Workspace,
    as_of: date | None = None,
    only: list[str] | None = None,
    say: Say = _silent,
    engine: str = "duckdb",
    force: bool = False,
    dbt: DbtOptions | None = None,
) -> Build:
    """Build a workspace and publish it. On any error, what was published stays as it was."""
    with workspace.locked():
        run = Build.prepare(workspace, as_of, only, say, engine, force, dbt=dbt)
        run.land()
        run.transform()
        run.check()
        run.publish()
    return run


def preview(
    workspace: Workspace,
    changes: Mapping[str, Any] | None = None,
    recalibrate: bool = False,
    as_of: date | None = None,
    only: list[str] | None = None,
    say: Say = _silent,
    engine: str = "duckdb",
    dbt: DbtOptions | None = None,
) -> Build:
    """Build aside, with these keys of lgd.yml changed. `workspace.preview` then reads the result."""
    changes = {**(changes or {}), **({"calibration": None} if recalibrate else {})}
    with workspace.locked():
        run = Build.prepare(workspace.preview, as_of, only, say, engine, changes=changes, dbt=dbt)
        start_preview(run.workspace)
        run.land()
        run.transform()
        run.check()
        run.publish()
    return run
