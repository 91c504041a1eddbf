"""Put a run's figures into the stored months, in place of what they held for the same portfolios and months."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

from duckdb import DuckDBPyConnection

from warehouse.core.declared import Declared, models_with, stored_models
from warehouse.database.sql import identifier, literal
from warehouse.errors import LgdError, shown
from warehouse.publishing.copying import described_columns, table_comment
from warehouse.publishing.months import RUN_FILE, Cell, Layout, Months, is_one_of

_KEYS = [
    ["as_of_month", "DATE", "The month that these figures stood at: the portfolio's own, or else the run's."],
    ["run_id", "VARCHAR", "The run that made them. See marts.runs."],
]
_CALIBRATION = [
    "calibration",
    "VARCHAR",
    "The calibration that the run applied. Null if it estimated its own parameters.",
]
_ADDED = [name for name, *_ in (*_KEYS, _CALIBRATION)]


@dataclass(frozen=True)
class Recording:
    """The `tables` that a run made, in an attached `database`.

    `as_of` has each portfolio's month, and None the run's.
    """

    connection: DuckDBPyConnection
    months: Months
    database: str
    tables: Collection[str]
    as_of: Mapping[str | None, str | None]

    @property
    def _models(self) -> list[Declared]:
        return [model for model in stored_models() if model.name in self.tables]

    def _columns(self, model: Declared) -> list[list[Any]]:
        columns = described_columns(self.connection, (self.database, model.layer, model.name))
        return [list(column) for column in columns if column[0] not in _ADDED]

    def changed_tables(self, portfolio: str) -> list[str]:
        """The tables of figures in which this run differs from what is stored for the portfolio's month."""
        cells = ((model, Cell(model.name, portfolio, self.as_of[portfolio])) for model in models_with("is_sealed"))
        return [
            model.name
            for model, cell in cells
            if model.name in self.tables
            and cell in self.months.cells
            and differ(
                self.connection,
                f"(from {self.database}.{model.layer}.{model.name} where portfolio = {literal(portfolio)})",
                self.months.rows([cell]),
            )
        ]

    def changed_portfolios(self, may_change_closed: bool = False) -> list[str]:
        """Those whose figures differ from the ones published for the same month. If it is closed, that is an error."""
        changed = []
        for portfolio, month in ((portfolio, month) for portfolio, month in self.as_of.items() if portfolio):
            is_known = Cell("portfolios", portfolio, month) in self.months.cells
            tables = self.changed_tables(portfolio) if is_known else []
            if (tables or not is_known) and self.months.is_frozen(month) and not may_change_closed:
                problem = f"this run would change its {tables[0]}" if tables else "this run would add figures"
                raise closed_error(self.months, portfolio, month, problem)
            changed += [portfolio] * bool(tables)
        return changed

    def record(self, run: dict[str, Any], changed: Collection[str], may_change_closed: bool = False) -> None:
        """A closed month stays as it was sealed."""
        months, owners = self.months, defaultdict(list)
        for portfolio, month in self.as_of.items():
            if months.is_frozen(month) and not may_change_closed:
                continue
            owners[month].append(portfolio)
            if portfolio and month:
                if portfolio in changed or Cell("portfolios", portfolio, month) not in months.cells:
                    months.editions.setdefault(portfolio, {})[month] = uuid4().hex[:12]
                if opened := run.get("opened", {}).get(portfolio):
                    months.opened.setdefault(portfolio, {}).setdefault(month, {}).update(opened)
        for month, portfolios in owners.items():
            piece = self.write(month, portfolios, run)
            if "settings" in run:
                (months.folder(piece) / RUN_FILE).write_text(json.dumps(run, indent=1), encoding="utf-8")

    def write(self, month: str | None, portfolios: list[str | None], run: dict[str, Any], **marks: bool) -> str:
        """One new piece, which takes the place of these portfolios' cells."""
        months, piece = self.months, f"{(month or 'undated')[:7]}.{uuid4().hex[:12]}"
        (folder := months.folders[-1] / piece).mkdir(parents=True)
        months.pieces[piece] = {"month": month, **marks} | {
            key: run.get(key) for key in ("run_id", "calibration", "started_at")
        }
        for model in self._models:
            columns = self._columns(model)
            has_portfolio = any(name == "portfolio" for name, *_ in columns)
            if not (owners := portfolios if has_portfolio else [None] * (None in portfolios)):
                continue
            self._fit_layout(model, columns)
            listed = [identifier(name) for name, *_ in columns]
            if "accumulates_by" not in model.meta:
                keys = [f"cast({literal(month)} as date) as as_of_month", f"{literal(run['run_id'])} as run_id"]
                listed = [*keys, *listed, f"cast({literal(run.get('calibration'))} as varchar) as calibration"]
            rows = f"select {', '.join(listed)} from {self.database}.{model.layer}.{model.name}"
            rows += f" where {is_one_of('portfolio', owners)}" if has_portfolio else ""
            self.connection.execute(f"copy ({rows}) to {literal(folder / f'{model.name}.parquet')} (compression zstd)")
            months.cells |= {Cell(model.name, portfolio, month): piece for portfolio in owners}
        return piece

    def _fit_layout(self, model: Declared, columns: list[list[Any]]) -> None:
        """A newer release may add columns. Earlier months hold null in those."""
        comment = table_comment(self.connection, (self.database, model.layer, model.name))
        if "accumulates_by" in model.meta:
            new = Layout(model.layer, model.meta["accumulates_by"], comment, columns)
        else:
            new = Layout("history", "as_of_month", f"By as-of month. {comment}", [*_KEYS, *columns, _CALIBRATION])
        layout = self.months.layouts.setdefault(model.name, new)
        layout.columns += [column for column in new.columns if column[0] not in layout.names]


def closed_error(months: Months, portfolio: str | None, month: str | None, problem: str) -> LgdError:
    return LgdError(
        f"portfolio {shown(portfolio or '')}: {str(month)[:7]} is closed, and {problem} for that month. Nothing was "
        f"published. Build a later month, in which a correction then falls, or first run `lgd reopen "
        f"{str(months.last_closed)[:7]}`. If this portfolio's data have ended, "
        "bring it to the others' month with --as-of."
    )


def differ(connection: DuckDBPyConnection, left: str, right: str, is_exact: bool = False) -> bool:
    """Whether two tables differ in the columns that both have, by more than the order of a sum could cause."""
    types: Iterable[dict[str, str]] = (
        {name: kind for name, kind, *_ in connection.execute(f"describe from {rows}").fetchall()}
        for rows in (left, right)
    )
    ours, theirs = types
    shared = {identifier(name): kind for name, kind in ours.items() if name in theirs and name not in _ADDED[1:]}
    figures = {
        name: 0.011 if "DECIMAL" in kind else 1e-9
        for name, kind in shared.items()
        if kind.startswith(("DOUBLE", "DECIMAL")) and not is_exact
    }
    tests = ["sum(side) <> 0"]
    for name, slack in figures.items():
        tests += [
            f"sum(side * ({name} is null)::integer) <> 0",
            f"abs(sum(side * {name})) > {slack} + 1e-9 * max(abs({name}))",
        ]
    listed, keys = ", ".join(shared), ", ".join(name for name in shared if name not in figures)
    both = f"select 1 as side, {listed} from {left} union all select -1, {listed} from {right}"
    return bool(
        connection.execute(f"select 1 from ({both}) group by {keys} having {' or '.join(tests)} limit 1").fetchall()
    )
