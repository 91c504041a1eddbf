"""Find a loan in the published marts, by any id that it has had, and its rows among the inputs."""

import json
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import duckdb

from warehouse.config.settings import Settings
from warehouse.database.sql import literal
from warehouse.errors import LgdError, shown, suggest
from warehouse.publishing.copying import described_columns, table_names
from warehouse.workspace import Workspace

Row = dict[str, Any]
_WITH_LOANS = ("default_episodes", "expected_credit_losses", "loan_links")
_INPUTS = ("loans", "loan_months", "defaults", "cash_flows")


@dataclass(frozen=True)
class Loan:
    """The marts know a loan by the first of its `ids`. `book` is its portfolio's row of `portfolios`."""

    connection: duckdb.DuckDBPyConnection
    portfolio: str
    ids: list[str]
    run: Row
    book: Row
    settings: Settings
    has_inputs: bool

    def rows(self, mart: str, condition: str = "list_contains($ids, loan_id)", **values: Any) -> list[Row]:
        """The portfolio's rows of a mart. One that was not built has none."""
        if mart not in table_names(self.connection, "lgd", "marts"):
            return []
        given = {"portfolio": self.portfolio} | ({"ids": self.ids} if "$ids" in condition else {}) | values
        return _fetch(self.connection, f"from marts.{mart} where portfolio = $portfolio and {condition}", given)

    def comments(self, mart: str) -> dict[str, str | None]:
        """What the mart says that each of its columns means."""
        return {name: comment for name, _, comment in described_columns(self.connection, ("lgd", "marts", mart))}

    def input_rows(self) -> dict[str, list[Row]] | None:
        """None where the inputs, as this run read them, are not at hand."""
        with suppress(duckdb.Error):
            return {table: self._input_rows(table) for table in _INPUTS} if self.has_inputs else None
        return None

    def _input_rows(self, table: str) -> list[Row]:
        month = {"loan_months": "month", "defaults": "default_date", "cash_flows": "date"}.get(table, "null::date")
        query = f"""
            select * exclude (portfolio) from build.inputs.{table}
            where portfolio = ? and loan_id in ({", ".join(map(literal, self.ids))}) and coalesce({month} <= ?, true)
            order by list_position(?, loan_id), {month}
        """
        return _fetch(self.connection, query, [self.portfolio, self.book["as_of_month"], self.ids])


def _fetch(connection: duckdb.DuckDBPyConnection, query: str, values: Any = None) -> list[Row]:
    result = connection.execute(query, values)
    return [dict(zip((column[0] for column in result.description), row, strict=True)) for row in result.fetchall()]


def find_loans(
    workspace: Workspace, connection: duckdb.DuckDBPyConnection, loan_id: str, portfolio: str | None
) -> list[Loan]:
    """One for each portfolio that has the id."""
    [run] = _fetch(connection, "from marts.runs where is_current")
    has_inputs, given = _attach_inputs(workspace, connection, run["run_id"]), json.loads(run["settings"])
    books = {row["portfolio"]: row for row in _fetch(connection, "from marts.portfolios order by portfolio")}
    if portfolio is not None and portfolio not in books:
        raise LgdError(f"--portfolio: there is no portfolio {shown(portfolio)}. {suggest(portfolio, books)}")
    loans = []
    for name in books if portfolio is None else [portfolio]:
        own = given["portfolios"][name].get("settings", {})
        settings = Settings.model_validate(given.get("settings", {}) | own)
        loan = Loan(connection, name, [loan_id], run, books[name], settings, has_inputs)
        _add_linked_ids(loan)
        if any(map(loan.rows, _WITH_LOANS)) or any((loan.input_rows() or {}).values()):
            loans.append(loan)
    if not loans:
        where = "the published marts" + (" or their inputs" if has_inputs else "")
        raise LgdError(f"The loan {shown(loan_id)} is not in {where}. Ids are text: check leading zeros and case.")
    return loans


def _add_linked_ids(loan: Loan) -> None:
    linked = "list_contains($ids, loan_id) <> list_contains($ids, next_loan_id)"
    while links := loan.rows("loan_links", linked):
        earlier = [link["loan_id"] for link in links if link["loan_id"] not in loan.ids]
        loan.ids[:] = dict.fromkeys([*earlier, *loan.ids, *(link["next_loan_id"] for link in links)])


def _attach_inputs(workspace: Workspace, connection: duckdb.DuckDBPyConnection, run_id: str) -> bool:
    """Only the build database has them, and only if no other build has begun since."""
    with suppress(duckdb.Error):
        connection.execute(f"attach {literal(workspace.build_database)} as build (read_only)")
        connection.execute(f"set file_search_path = {literal(workspace.root)}")
        return connection.execute("select run_id from build.landing.run").fetchall() == [(run_id,)]
    return False
