"""Land one Freddie Mac or Fannie Mae file: typed, with its meaning left to dbt's staging models."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.config.portfolios import Portfolio
from warehouse.dbt.project import seed_column
from warehouse.errors import LgdError
from warehouse.landing.agency_layouts import LayoutFinder
from warehouse.landing.schemas import FILE_TABLES, select_list
from warehouse.landing.store import Landed
from warehouse.reading.files import InputFile
from warehouse.reading.table import RawTable, read_table
from warehouse.reading.typed import Field, write_parquet
from warehouse.sql import literal

_BLANKS = "'', 'NULL', 'null', 'NA', 'NaN', 'nan', 'None'"


def land_agency_file(
    connection: DuckDBPyConnection, name: str, portfolio: Portfolio, file: InputFile, scratch: Path, target: Path
) -> list[Landed]:
    if file.kind == "parquet":
        raise LgdError(f"{file.name}: unknown layout. Supply the agency's text files, or use `format: tables`.")
    finder = LayoutFinder(portfolio.format)

    def write(raw: RawTable) -> list[Landed]:
        found = finder.first_row(raw.head)
        assert found is not None
        layout, constants = found[1], {"portfolio": literal(name), "source_file": literal(raw.name)}
        landed: list[Landed] = []
        for table, numbers in layout.tables.items():
            present = {column: number for column, number in numbers.items() if number <= raw.start.width}
            parquet = target.with_stem(f"{target.stem}_{table}")
            rows = _write_table(connection, raw, table, present, constants, parquet)
            description = f"{layout.name}, {raw.start.width} columns"
            landed.append(Landed(table, parquet, raw.name, description, rows, [] if landed else raw.notes))
        return landed

    return read_table(connection, file, portfolio, finder, scratch, write)


def _write_table(
    connection: DuckDBPyConnection,
    raw: RawTable,
    table: str,
    numbers: dict[str, int],
    given: dict[str, str],
    target: Path,
) -> int:
    fields = [_field(table, column, number) for column, number in numbers.items()]
    given = given | {field.name: field.checked for field in fields}
    if amounts := [name for name in numbers if name not in FILE_TABLES[table]]:
        # Only one row in fifty closes a loan. As columns, its amounts would double the cost of writing.
        entries = ", ".join(f"'{name}': {given[name]}" for name in amounts)
        given["closing_amounts"] = f"case when c{numbers['zero_balance_code'] - 1} <> '' then map {{{entries}}} end"
        given["is_foreclosed"] = f"contains(c{numbers['status'] - 1}, 'R')"
    query = f"select {select_list(table, given)} from {raw.relation}"
    if table == "fannie_loans" and "period" in given:
        # The single file repeats each loan's terms on every row.
        query = f"select unnest(arg_min(terms, period)) from ({query}) as terms group by loan_id"
    return write_parquet(connection, raw, fields, query, target)


def _field(table: str, name: str, number: int) -> Field:
    cell, kind = f"c{number - 1}", FILE_TABLES[table].get(name, "double")
    # Freddie Mac writes `U` or `C` where it gives no sale proceeds. Letters as a status give no count of months.
    blanks = _BLANKS + {"sale_proceeds": ", 'U', 'C'", "status": ", 'R', 'RA', 'X', 'XX'"}.get(name, "")
    # DuckDB turns a long `in (...)` into a join, which would then run on every empty cell too.
    filled = f"case when not list_contains([{blanks}], trimmed({cell})) then trimmed({cell}) end"
    text = f"case when {cell} <> '' then {filled} end"
    number_in_cell = f"case when {cell} <> '' then try_cast({cell} as double) end"
    value, remedy = text, ""
    if name == "loan_id":
        value = (
            f"case when not contains({cell}, '.') then {text} when ends_with({cell}, '.0') then left({text}, -2) end"
        )
        remedy = "is an id that a spreadsheet has rounded. Use the file as it was downloaded."
    elif name == "status":
        value, remedy = f"try_cast({cell} as smallint)", "is not a number of missed months, R, RA or XX. Mend the row."
    elif name == "zero_balance_code":
        codes = ", ".join(seed_column("zero_balance_codes", "zero_balance_code"))
        known = f"case when list_contains([{codes}], {number_in_cell}) then {number_in_cell} end"
        value = f"case when {cell} <> '' then {known} end"
        remedy = f"is no known zero balance code ({codes}). Recode it to the nearest."
    elif kind == "double":
        value, remedy = f"finite({number_in_cell})", "is not a number. Mend the row, or download the file again."
    elif kind == "date":
        value = f"case when {cell} <> '' then {_month(cell, is_year_first=table.startswith('freddie'))} end"
        remedy = "is not a month as the agency writes them. Mend the row, or download the file again."
    return Field(name, f"{number} ({name})", text, value, remedy, may_be_blank=name not in ("loan_id", "period"))


def _month(cell: str, is_year_first: bool) -> str:
    digits = f"try_cast({cell} as integer)"
    year, month = (
        (f"{digits} // 100", f"{digits} % 100") if is_year_first else (f"{digits} % 10000", f"{digits} // 10000")
    )
    packed = (
        f"case when {year} between 1900 and 2199 and {month} between 1 and 12 then make_date({year}, {month}, 1) end"
    )
    if is_year_first:
        return packed
    # Fannie Mae's dates fall on the first, so another day means that day and month were swapped.
    spelled = f"cast(try_strptime(trim({cell}), ['%m/%d/%Y', '%m/%Y', '%Y-%m-%d', '%Y-%m']) as date)"
    return f"coalesce({packed}, case when day({spelled}) = 1 and year({spelled}) >= 1900 then {spelled} end)"
