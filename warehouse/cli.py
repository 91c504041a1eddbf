"""The `lgd` command. Each handler imports what it needs, so that `--help` and `query` start at once."""

import argparse
import io
import os
import sys
from contextlib import nullcontext
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from warehouse.core.parts import NEEDS
from warehouse.core.progress import shown_on_terminal
from warehouse.core.shipped import code_hash, code_version
from warehouse.errors import LgdError
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    from warehouse.dbt.own_project import DbtOptions

# The flows are left out: they write Prefect's log.
_LONG_COMMANDS = ("build", "preview", "check", "demo", "inspect")


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _month(text: str) -> date:
    from warehouse.config.base import parse_month

    try:
        return parse_month(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _init(args: argparse.Namespace) -> None:
    from warehouse.dbt.adoption import adopt

    if args.dbt_only:
        _say(adopt(Workspace.open(args.folder), is_new=False) or f"{args.folder} is a dbt project now.")
        return
    workspace = Workspace.create(args.folder)
    remarks = adopt(workspace, is_new=True)
    _say(f"Wrote {workspace.config_file}. Name your files in it, then run `lgd build -w {args.folder}`.")
    if remarks:
        _say(remarks)


def _deps(args: argparse.Namespace) -> None:
    from warehouse.config.loader import load_config
    from warehouse.dbt.project import install_package

    workspace = Workspace.open(args.workspace)
    with workspace.locked():
        install_package(workspace, load_config(workspace.config_file))
    _say(f"Installed the packages of {workspace.root}.")


def _dbt_options(args: argparse.Namespace) -> "DbtOptions":
    from warehouse.dbt.own_project import DbtOptions

    return DbtOptions(args.target, args.vars, getattr(args, "full_refresh", False))


def _schema(args: argparse.Namespace) -> None:
    print(Workspace.open(args.workspace).write_schema())


def _inspect(args: argparse.Namespace) -> None:
    from warehouse.inspection.draft import draft

    print(draft(args.files), end="")


def _check(args: argparse.Namespace) -> None:
    from warehouse.commands.check import check

    print(check(Workspace.open(args.workspace)))


def _build(args: argparse.Namespace) -> None:
    from warehouse.build import build
    from warehouse.commands.summary import say_warnings

    workspace = Workspace.open(args.workspace)
    build(workspace, args.as_of, args.only, _say, args.engine, args.force, _dbt_options(args))
    say_warnings(workspace, _say)


def _preview(args: argparse.Namespace) -> None:
    from warehouse.build import preview
    from warehouse.commands.preview import print_changes
    from warehouse.commands.summary import say_warnings
    from warehouse.config.changes import parse_change

    workspace, changes = Workspace.open(args.workspace), dict(map(parse_change, args.changes))
    preview(workspace, changes, args.recalibrate, args.as_of, args.only, _say, args.engine, _dbt_options(args))
    say_warnings(workspace.preview, _say)
    print_changes(workspace, sys.stdout)


def _run_to_read(args: argparse.Namespace) -> Workspace:
    workspace = Workspace.open(args.workspace)
    return workspace.preview if args.preview else workspace


def _query(args: argparse.Namespace) -> None:
    from warehouse.publishing.query import print_query

    print_query(_run_to_read(args), args.sql, args.format, sys.stdout)


def _explain(args: argparse.Namespace) -> None:
    from warehouse.explaining.steps import explain

    explain(_run_to_read(args), args.loan_id, args.portfolio, sys.stdout)


def _demo(args: argparse.Namespace) -> None:
    from warehouse.commands.demo import run_demo

    run_demo(args.folder, args.loans, args.seed, _say, args.months)


def _docs(args: argparse.Namespace) -> None:
    from warehouse.commands.docs import write_docs

    print(write_docs(Workspace.open(args.workspace)))


def _add_source(args: argparse.Namespace) -> None:
    from warehouse.dbt.scaffold import add_source

    _say(add_source(Workspace.open(args.workspace), args.name, args.register, args.database))


def _report(args: argparse.Namespace) -> None:
    from warehouse.report.page import write_report

    print(write_report(_run_to_read(args)))


def _restore(args: argparse.Namespace) -> None:
    from warehouse.publishing.publish import restore

    workspace = Workspace.open(args.workspace)
    _say(f"Restored run {restore(workspace, args.run_id)}")
    _renew_report(workspace)


def _renew_report(workspace: Workspace) -> None:
    from warehouse.report.page import write_report

    if workspace.report.exists():
        write_report(workspace)


def _close(args: argparse.Namespace) -> None:
    from warehouse.publishing.closing import close

    closed = close(workspace := Workspace.open(args.workspace), args.month, args.by, args.note)
    allowance = f", with an allowance of {float(closed['allowance']):,.2f}" if closed["allowance"] else ""
    _say(f"Closed {args.month:%Y-%m}{allowance}. Its checksum is {closed['checksum']}.")
    _renew_report(workspace)


def _reopen(args: argparse.Namespace) -> None:
    from warehouse.publishing.closing import reopen

    reopen(workspace := Workspace.open(args.workspace), args.month, args.by, args.reason)
    _say(f"Reopened {args.month:%Y-%m}. Its close stays on record in marts.closed_months.")
    _renew_report(workspace)


def _workbook(args: argparse.Namespace) -> None:
    from warehouse.publishing.audit import write_close

    print(write_close(Workspace.open(args.workspace), args.month, args.file))


def _approve(args: argparse.Namespace) -> None:
    from warehouse.calibration.approve import approve

    folder = approve(_run_to_read(args), args.name, args.by, args.note)
    _say(f"Wrote {folder}. To apply it each month, put `calibration: {args.name}` in lgd.yml.")


def _flow(args: argparse.Namespace) -> None:
    from flows import commands  # The one place where `warehouse` reaches `flows`.

    workspace = Workspace.open(args.workspace)
    options: dict[str, Any] = {"only": args.only, "engine": args.engine, "dbt": _dbt_options(args)}
    if args.command == "refresh":
        commands.run_refresh(workspace, args.as_of, force=args.force, **options)
    elif args.command == "backfill":
        commands.run_backfill(workspace, args.first, args.last, force=args.force, **options)
    else:
        commands.run_schedule(workspace, args.cron, args.timezone, _say, **options)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="lgd", description="From raw loan files to published credit-loss marts.")
    parser.add_argument(
        "--version", action="version", version=f"lgd-warehouse {code_version()}, code {code_hash()[:12]}"
    )
    commands = parser.add_subparsers(required=True, dest="command", metavar="COMMAND")

    def command(name: str, handler: object, summary: str, has_workspace: bool = True) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary)
        sub.set_defaults(handler=handler)
        if has_workspace:
            sub.add_argument("-w", "--workspace", default=".", metavar="DIR", help="the folder with lgd.yml")
        return sub

    demo = command("demo", _demo, "simulate a bank, build everything and print the headline figures", False)
    demo.add_argument("folder", nargs="?", default="demo", metavar="DIR")
    demo.add_argument("--loans", type=int, default=20_000, help="how many loans to simulate (default 20,000)")
    demo.add_argument("--seed", type=int, default=1, help="the simulation's seed (default 1)")
    demo.add_argument("--months", type=int, default=2, help="how many month ends to publish (default 2)")

    init = command("init", _init, "make a workspace: a dbt project with a commented lgd.yml", False)
    init.add_argument("folder", metavar="DIR")
    init.add_argument("--dbt-only", action="store_true", help="make a dbt project of a workspace that exists")

    command("deps", _deps, "install the product's dbt package and your others, as in a fresh clone")

    command("schema", _schema, "write lgd.schema.json for editors again, as after an upgrade")

    inspect = command("inspect", _inspect, "print a draft of lgd.yml for some files", False)
    inspect.add_argument("files", nargs="+", metavar="FILE", help="files, folders or patterns")

    command("check", _check, "list every fault of lgd.yml and its files, without building")

    build = command("build", _build, "land, build, test and publish")
    preview = command("preview", _preview, "build aside, publish nothing, and print what would change")
    preview.add_argument(
        "--set",
        action="append",
        default=[],
        dest="changes",
        metavar="KEY=VALUE",
        help="change a key of lgd.yml for this run, such as scenarios.adverse.weight=0.4",
    )
    preview.add_argument("--recalibrate", action="store_true", help="estimate anew, in place of the calibration")
    refresh = command("refresh", _flow, "build, check against the month before, publish and report, as a Prefect flow")
    backfill = command("backfill", _flow, "refresh each as-of month of a range, to fill the history")
    backfill.add_argument("first", type=_month, metavar="FIRST_MONTH")
    backfill.add_argument("last", type=_month, metavar="LAST_MONTH")
    schedule = command("schedule", _flow, "keep running, and refresh every month")
    schedule.add_argument("--cron", default="0 6 5 * *", help="when (default: 06:00 on the 5th)")
    schedule.add_argument("--timezone", default="UTC", help="such as Europe/Madrid (default UTC)")
    for sub in (build, preview, refresh):
        sub.add_argument("--as-of", type=_month, metavar="YYYY-MM", help="ignore everything dated later")
    for sub in (build, refresh, backfill):
        sub.add_argument("--force", action="store_true", help="publish although a test fails or a figure jumps")
    for sub in (build, preview, refresh, backfill, schedule):
        sub.add_argument("--only", type=_names, metavar="PART,...", help=f"build some of: {', '.join(NEEDS)}")
        sub.add_argument("--engine", choices=("duckdb", "spark"), default="duckdb", help="what runs the loan layer")
        sub.add_argument("--target", metavar="NAME", help="the target of your dbt profile, for your own models")
        sub.add_argument(
            "--vars", metavar="YAML", help="dbt's variables for your own models, such as '{region: north}'"
        )
    for sub in (build, preview, refresh):
        sub.add_argument("--full-refresh", action="store_true", help="build your own incremental models anew")

    restore = command("restore", _restore, "publish an earlier run again")
    restore.add_argument("run_id", nargs="?", metavar="RUN_ID", help="from marts.runs (default: the one before)")

    close = command("close", _close, "seal a published month, so that it never changes")
    reopen = command("reopen", _reopen, "withdraw the latest close, on record")
    workbook = command("workbook", _workbook, "write a closed month's tables as an Excel workbook")
    for sub in (close, reopen, workbook):
        sub.add_argument("month", type=_month, metavar="YYYY-MM")
    for sub in (close, reopen):
        sub.add_argument("--by", required=True, metavar="WHO", help="the person or committee that decided it")
    close.add_argument("--note", metavar="TEXT", help="such as the minutes' reference")
    reopen.add_argument("--reason", required=True, metavar="TEXT", help="why")
    workbook.add_argument("file", nargs="?", type=Path, metavar="FILE", help="default: published/close_YYYY-MM.xlsx")

    approve = command("approve", _approve, "keep the published run's parameters as a calibration")
    approve.add_argument("name", metavar="NAME", help="its folder under calibrations/")
    approve.add_argument("--by", required=True, metavar="WHO", help="the person or committee that approved it")
    approve.add_argument("--note", metavar="TEXT", help="such as the minutes' reference")

    report = command("report", _report, "write published/report.html")

    query = command("query", _query, "run SQL on the published warehouse")
    query.add_argument("--format", choices=("table", "csv", "json", "xlsx"), default="table")
    query.add_argument("sql", metavar="SQL")

    explain = command("explain", _explain, "trace one loan from its rows to its provision and RWA")
    explain.add_argument("loan_id", metavar="LOAN_ID", help="any id that it has had")
    explain.add_argument("--portfolio", metavar="NAME", help="where several have that id")

    for sub in (approve, report, query, explain):
        sub.add_argument("--preview", action="store_true", help="take the last preview, and not the published run")

    command("docs", _docs, "write dbt's lineage and column documentation as one HTML file")

    source = command("add-source", _add_source, "scaffold a portfolio that comes from your own dbt models")
    source.add_argument("name", metavar="PORTFOLIO")
    source.add_argument("--register", action="store_true", help="a default register instead of a monthly panel")
    source.add_argument("--database", metavar="FILE", help="read a DuckDB file instead of CSV files")
    return parser


def main(argv: list[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    import duckdb

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A scheduler's locale may be plain ASCII.

    try:
        with shown_on_terminal() if args.command in _LONG_COMMANDS else nullcontext():
            args.handler(args)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except LgdError as error:
        _say(f"error: {error}")
        return 1
    except (OSError, duckdb.IOException, duckdb.OutOfMemoryException) as error:
        _say(f"error: {error}\nCheck the path, its permissions, and the free disk and memory, then run again.")
        return 1
    except KeyboardInterrupt:
        _say("Stopped.")
        return 130
    return 0
