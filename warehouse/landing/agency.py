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
    connection: DuckDBPyConnection,
    name: str,
    portfolio: Portfolio,
    file: InputFile,
    scratch: Path,
    target: Path,
) -> list[Landed]:
    if file.kind == "parquet":
        raise LgdError(f"{file.name}: unknown layout. Supply the agency's text files, or use `format: tables`.")
    finder = LayoutFinder(portfolio.format)

    def write(raw: RawTable) -> list[Landed]:
        found = finder.first_row(raw.head)
        assert found is not None
        layout = found[1]
        landed: list[Landed] = []
        for table, numbers in layout.tables.items():
            fields = [_field(table, column, number) for column, number in numbers.items() if number <= raw.start.width]
            given = {field.name: f'"{field.name}"' for field in fields}
            given |= {"portfolio": literal(name), "source_file": literal(raw.name)}
            source = "typed"
            if table == "fannie_loans" and "period" in given:
                # The single file repeats each loan's terms on every row.
                source = "(select unnest(arg_min(typed, period)) from typed group by loan_id)"
            parquet = target.with_stem(f"{target.stem}_{table}")
            rows = write_parquet(connection, raw, fields, f"select {select_list(table, given)} from {source}", parquet)
            description = f"{layout.name}, {raw.start.width} columns"
            landed.append(Landed(table, parquet, raw.name, description, rows, [] if landed else raw.notes))
        return landed

    return read_table(connection, file, portfolio, finder, scratch, write)


def _field(table: str, name: str, number: int) -> Field:
    cell, kind = f"c{number - 1}", FILE_TABLES[table][name]
    # `U` and `C` stand in Freddie Mac's sale proceeds where it gives no amount.
    blanks = _BLANKS + (", 'U', 'C'" if name == "sale_proceeds" else "")
    # Most cells are empty, and this order spares them the trim.
    text = f"case when {cell} <> '' then case when trim({cell}) not in ({blanks}) then trim({cell}) end end"
    number_in_cell = f"case when {cell} <> '' then try_cast({cell} as double) end"
    value, remedy = text, ""
    if name == "loan_id":
        value = (
            f"case when not contains({cell}, '.') then {text} when ends_with({cell}, '.0') then left({text}, -2) end"
        )
        remedy = "is an id that a spreadsheet has rounded. Use the file as it was downloaded."
    elif name == "status":
        value = (
            f"case when try_cast({cell} as smallint) >= -2 or trim({cell}) in ('R', 'RA', 'X', 'XX') then {text} end"
        )
        remedy = "is not a number of missed months, R, RA or XX. Mend the row."
    elif name == "zero_balance_code":
        codes = ", ".join(seed_column("zero_balance_codes", "zero_balance_code"))
        value = f"case when {number_in_cell} in ({codes}) then {number_in_cell} end"
        remedy = f"is no known zero balance code ({codes}). Recode it to the nearest."
    elif kind == "double":
        value, remedy = (
            f"finite({number_in_cell})",
            "is not a number. Mend the row, or download the file again.",
        )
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
