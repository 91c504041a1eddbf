"""Turn a failed dbt run into one message."""

import re

import duckdb

from warehouse.database.sql import identifier
from warehouse.dbt.runner import Failure, run_dbt
from warehouse.errors import LgdError, shown
from warehouse.workspace import Workspace

_SHOWN = 5
_USERS_REMEDY = "Mend the data, or your test."


def run_or_explain(
    workspace: Workspace, environment: dict[str, str], arguments: list[str], code: str | None = None
) -> None:
    if failures := run_dbt(workspace, environment, arguments, code=code):
        raise explain(workspace, failures)


def describe_failed_test(workspace: Workspace, failure: Failure) -> str:
    """What failed, its first rows and what to do."""
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        try:
            stored = connection.sql(f"from {failure.relation}")
        except (duckdb.CatalogException, duckdb.BinderException, duckdb.ParserException, duckdb.IOException):
            # The user's test keeps no rows here, or keeps them as a view that only dbt's session can read.
            return f"the test {failure.name} failed. {failure.message}. {_USERS_REMEDY}"
        [(count,)] = stored.count("*").fetchall()
        # A user's test may return whole rows, so the keys stand for them where there are any.
        keys = [name for name in ("portfolio", "loan_id") if name in stored.columns]
        names = keys if len(stored.columns) > _SHOWN and keys else stored.columns[:_SHOWN]
        rows = stored.select(", ".join(map(identifier, names))).order("all").limit(3).fetchall()
    examples = (
        ", ".join(f"{name} {shown(value)}" for name, value in zip(names, row, strict=True) if value is not None)
        for row in rows
    )
    remedy = f"{failure.remedy} If the input is right, report this." if failure.remedy else _USERS_REMEDY
    return (
        f"the test {failure.name} failed on {count:,} row(s), such as {'; '.join(examples)}. {remedy} "
        f"All are in {failure.relation}, in {workspace.build_database.relative_to(workspace.root)}"
    )


def explain(workspace: Workspace, failures: list[Failure]) -> LgdError:
    if refusals := [f"select message from {failure.relation}" for failure in failures if failure.is_refusal]:
        with duckdb.connect(workspace.build_database, read_only=True) as connection:
            problems = connection.execute(f"{' union '.join(refusals)} order by 1").fetchall()
        lines = [message for (message,) in problems[:_SHOWN]]
        if len(problems) > _SHOWN:
            lines.append(f"{len(problems) - _SHOWN} more kind(s) of fault follow these.")
        return LgdError("\n".join(lines))
    breaches = [found[1] for failure in failures if (found := re.search(r"CONTRACT (.*)", failure.message))]
    if breaches:
        return LgdError("\n".join(breaches))
    details = "\n".join(f"{failure.node}\n{failure.message}".strip() for failure in failures[:_SHOWN])
    log = workspace.dbt_project / "logs" / "dbt.log"
    return LgdError(
        f"dbt failed, and nothing was published.\n{details}\n"
        f"If it is one of your own, mend it. Otherwise report this with {log}."
    )
