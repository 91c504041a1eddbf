"""The file of judgements, as rows."""

from dataclasses import dataclass
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.config.schema import Config
from warehouse.core.input_tables import InputColumn
from warehouse.core.names import plain_name
from warehouse.database.sql import file_literal
from warehouse.errors import LgdError, shown, suggest
from warehouse.landing.store import LandingStore
from warehouse.reading import limits
from warehouse.reading.columns import Choices, plan_fields
from warehouse.reading.files import find_files, unpack
from warehouse.reading.header import data_width
from warehouse.reading.records import Record
from warehouse.reading.table import NeedsLineNumbersError, RawTable, Start, read_table
from warehouse.reading.typed import write_parquet
from warehouse.workspace import Workspace

_COLUMNS = {
    column.name: column
    for column in (
        InputColumn("portfolio", "text"),
        InputColumn("loan_id", "id"),
        InputColumn("segment", "text"),
        InputColumn("elbe", "ratio", "double"),
        InputColumn("lgd_in_default", "ratio", "double"),
        InputColumn("ecl", "amount", "double"),
        InputColumn("multiplier", "ratio", "double"),
        InputColumn("add_amount", "amount", "double"),
        InputColumn("stage", "ratio", "double"),
        InputColumn("in_stage", "ratio", "double"),
        InputColumn("reason", "id", may_be_blank=False),
        InputColumn("author", "id", may_be_blank=False),
        InputColumn("start", "month", "date"),
        InputColumn("expiry", "month", "date", may_be_blank=False),
    )
}
_REQUIRED = {name for name, column in _COLUMNS.items() if not column.may_be_blank}
_HIGHEST_FIGURE, _HIGHEST_MULTIPLIER = 1.5, 20


@dataclass(frozen=True)
class _Header:
    def find_start(self, head: list[Record]) -> Start | None:
        for index, (line, cells) in enumerate(head[: limits.MAX_LINES_ABOVE_HEADER + 1]):
            if set(map(plain_name, cells)) >= _REQUIRED:
                return Start(cells, line, data_width(cells, head[index + 1].cells if index + 1 < len(head) else None))
        return None

    def refusal(self, name: str, head: list[Record]) -> LgdError:
        return LgdError(
            f"{name}: no header has `reason`, `author` and `expiry`. Give the file those columns, "
            "and one for the judgement, such as `elbe`, `ecl` or `multiplier`."
        )


def override_rows(
    connection: DuckDBPyConnection, workspace: Workspace, store: LandingStore, config: Config
) -> dict[str, list[dict[str, Any]]]:
    """The rows of `landing.overrides`, and those of `landing.files` that name their files."""
    rows: dict[str, list[dict[str, Any]]] = {"overrides": [], "files": []}
    if config.overrides is None:
        return rows
    options, scratch = config.overrides, workspace.scratch
    for name, path in find_files(workspace.inputs, options.file, "overrides").items():
        for file in unpack(name, path, scratch, options.member, options.encoding):
            read = read_table(
                connection,
                file,
                options,
                _Header(),
                scratch,
                lambda raw: _typed_rows(connection, raw, workspace, config),
            )
            rows["overrides"] += read
            listed = {"input": "overrides", "layout": "overrides", "source_file": file.name}
            rows["files"].append(listed | {"sha256": store.sha256(path), "row_count": len(read)})
    if faults := [f"{row['place']}: {fault}" for row in rows["overrides"] if (fault := _fault(row, config))]:
        raise LgdError("\n".join(faults))
    return rows


def _typed_rows(
    connection: DuckDBPyConnection, raw: RawTable, workspace: Workspace, config: Config
) -> list[dict[str, Any]]:
    if raw.is_streamed:
        raise NeedsLineNumbersError
    assert config.overrides
    headings = list(map(plain_name, raw.start.header))
    for heading in filter(None, headings):
        # A misspelt `loan_id` would turn a loan's override into its whole segment's.
        if heading not in _COLUMNS:
            raise LgdError(
                f"{raw.name}: unknown column {shown(heading)}. {suggest(heading, _COLUMNS)} Rename it, or remove it."
            )
        if headings.count(heading) > 1:
            raise LgdError(f"{raw.name}: the header has {shown(heading)} twice. Remove one.")
    places = {column: headings.index(name) for name, column in _COLUMNS.items() if name in headings}
    plan = plan_fields(connection, raw, places, {}, Choices(config.overrides, may_recode=False))
    if faults := raw.faults + plan.faults:
        raise LgdError("\n".join(faults))
    cells = ", ".join(f'cast({f.checked} as {_COLUMNS[f.name].data_type}) as "{f.name}"' for f in plan.fields)
    typed = workspace.scratch / "overrides.parquet"
    query = f"select cast(line as bigint) as line, {cells} from {plan.table.relation}"
    write_parquet(connection, plan.table, plan.fields, query, typed)
    rows = connection.sql(f"from read_parquet({file_literal(typed)}) order by line").to_arrow_table().to_pylist()
    only_portfolio = next(iter(config.portfolios)) if len(config.portfolios) == 1 else None
    return [
        dict.fromkeys(_COLUMNS)
        | row
        | {"portfolio": row.get("portfolio") or only_portfolio, "place": f"{raw.name}, line {row['line']}"}
        for row in rows
    ]


def _fault(row: dict[str, Any], config: Config) -> str | None:
    figures = [row[name] for name in ("elbe", "lgd_in_default") if row[name] is not None]
    if row["portfolio"] is None:
        return "it names no `portfolio`, and lgd.yml has several. Name one."
    if row["portfolio"] not in config.portfolios:
        return f"unknown portfolio {shown(row['portfolio'])}. {suggest(row['portfolio'], config.portfolios)}"
    targets = sum(row[name] is not None for name in ("loan_id", "segment"))
    # A forgotten id must not give one ELBE to every default of the portfolio.
    if targets == 2 or (not targets and (row["elbe"], row["lgd_in_default"]) != (None, None)):
        return "give either a `loan_id` or a `segment`, and leave the other blank."
    given = {name for name in ("ecl", "multiplier", "add_amount", "stage", "in_stage") if row[name] is not None}
    if not (figures or given - {"in_stage"}):
        return "it has no figure. Give `elbe`, `lgd_in_default`, `ecl`, `multiplier`, `add_amount` or `stage`."
    if (figures and given) or ("ecl" in given and given - {"ecl", "stage"}):
        return "`ecl`, `elbe` and `lgd_in_default` are final, and it has another judgement too. Keep one kind to a row."
    if "ecl" in given and (row["loan_id"] is None or row["ecl"] < 0):
        return "`ecl` is one loan's provision, of zero or more. Give its `loan_id`, or use `add_amount` for a group."
    if "multiplier" in given and not 0 <= row["multiplier"] <= _HIGHEST_MULTIPLIER:
        return f"`multiplier` is not from 0 to {_HIGHEST_MULTIPLIER}. For a fifth more, write 1.2 or 120%."
    if row["stage"] not in (None, 2) or row["in_stage"] not in (None, 1, 2, 3):
        return "`stage` can only be 2, and `in_stage` 1, 2 or 3. Stage 3 follows from the default flag."
    if "in_stage" in given and not given & {"multiplier", "add_amount"}:
        return "`in_stage` narrows a `multiplier` or an `add_amount`, and it has neither. Leave it blank."
    if not all(0 <= figure <= _HIGHEST_FIGURE for figure in figures):
        return f"a figure is not from 0 to {_HIGHEST_FIGURE}. For 45%, write 0.45 or 45%."
    if figures != sorted(figures):
        return "`lgd_in_default` is below `elbe`. Raise it, or leave it blank to keep the model's add-on."
    if row["start"] and row["start"] > row["expiry"]:
        return "`start` is later than `expiry`. Correct one of them."
    return None
