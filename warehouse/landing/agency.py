"""Land one Freddie Mac or Fannie Mae file: typed, with its meaning left to dbt's staging models."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb

from warehouse.config.portfolios import Portfolio
from warehouse.errors import LgdError
from warehouse.landing.agency_fields import BLANKS, agency_field, cell_of, filled_text, is_foreclosed
from warehouse.landing.agency_layouts import LayoutFinder
from warehouse.landing.schemas import CLOSINGS_OF, FILE_TABLES, select_list
from warehouse.landing.store import Landed
from warehouse.reading.files import InputFile
from warehouse.reading.table import NeedsLineNumbersError, RawTable, read_table
from warehouse.reading.typed import Field, write_parquet


def land_agency_file(
    name: str, portfolio: Portfolio, connection: duckdb.DuckDBPyConnection, file: InputFile, scratch: Path, target: Path
) -> list[Landed]:
    if file.kind == "parquet":
        raise LgdError(f"{file.name}: unknown layout. Supply the agency's text files, or use `format: tables`.")
    finder = LayoutFinder(portfolio.format)

    def write(raw: RawTable) -> list[Landed]:
        if raw.faults:
            raise LgdError(raw.faults[0])
        found = finder.first_row(raw.head)
        assert found is not None
        index, layout = found
        landed: list[Landed] = []
        for table, numbers in layout.tables.items():
            present = {column: number for column, number in numbers.items() if number <= raw.start.width}
            writer = _Writer(connection, name, present, target)
            if table in CLOSINGS_OF:
                row_counts = writer.performance(raw, table, raw.head[index].cells)
            else:
                row_counts = {table: writer.loans(raw, table)}
            description = f"{layout.name}, {raw.start.width} columns"
            for part, rows in row_counts.items():
                notes = [] if landed else raw.notes
                landed.append(Landed(part, writer.path(part), raw.name, description, rows, notes, part != table))
        return landed

    return read_table(connection, file, portfolio, finder, scratch, write)


@dataclass(frozen=True)
class _Writer:
    connection: duckdb.DuckDBPyConnection
    portfolio: str
    numbers: dict[str, int]
    target: Path

    def path(self, table: str) -> Path:
        return self.target.with_stem(f"{self.target.stem}_{table}")

    def loans(self, raw: RawTable, table: str) -> int:
        fields, query = self._typed(raw, table)
        if "period" in self.numbers:
            # Fannie Mae's single file repeats each loan's terms on every row.
            query = f"select unnest(arg_min(terms, period)) from ({query}) as terms group by loan_id"
        return write_parquet(self.connection, raw, fields, query, self.path(table))

    def performance(self, raw: RawTable, table: str, first_row: list[str]) -> dict[str, int]:
        """Write every row's few monthly columns, and the closing rows again with their many amounts."""
        if raw.is_streamed and raw.is_tidy:
            # Whatever the quick way cannot take, the general one reads or refuses.
            with suppress(NeedsLineNumbersError, duckdb.InvalidInputException, duckdb.ConversionException):
                return self._plain_performance(raw, table, first_row)
        closing_rows = replace(raw, relation=f"(from {raw.relation} where {self._is_closing})")
        return {table: self._write(raw, table), CLOSINGS_OF[table]: self._write(closing_rows, CLOSINGS_OF[table])}

    def _plain_performance(self, raw: RawTable, table: str, first_row: list[str]) -> dict[str, int]:
        from warehouse.reading.plain import plain_tables  # Here, as Arrow takes a moment to load.

        numeric = {"balance": "float64", "rate": "float64"}
        if first_row[self.numbers["period"] - 1].isdigit():
            numeric["period"] = "int32"
        types = {cell_of(number): numeric.get(name, "string") for name, number in self.numbers.items()}
        code = cell_of(self.numbers["zero_balance_code"])
        with plain_tables(self.connection, raw, types, code, ["", *BLANKS]) as tables:
            names = (table, CLOSINGS_OF[table])
            return {name: self._write(rows, name, tuple(numeric)) for name, rows in zip(names, tables, strict=True)}

    @property
    def _is_closing(self) -> str:
        return f"({filled_text('zero_balance_code', self.numbers['zero_balance_code'])}) is not null"

    def _write(self, raw: RawTable, table: str, numeric: tuple[str, ...] = ()) -> int:
        derived = {"is_foreclosed": is_foreclosed(cell_of(self.numbers["status"])), "is_closing": self._is_closing}
        if "sale_proceeds" in self.numbers:
            derived["is_covered"] = f"coalesce(trim({cell_of(self.numbers['sale_proceeds'])}) = 'C', false)"
        fields, query = self._typed(raw, table, numeric, derived)
        return write_parquet(self.connection, raw, fields, query, self.path(table))

    def _typed(
        self,
        raw: RawTable,
        table: str,
        numeric: tuple[str, ...] = (),
        derived: dict[str, str] | None = None,
    ) -> tuple[list[Field], str]:
        wanted = {name: number for name, number in self.numbers.items() if name in FILE_TABLES[table]}
        fields = [agency_field(table, name, number, name in numeric) for name, number in wanted.items()]
        given = {field.name: field.checked for field in fields} | (derived or {})
        return fields, f"select {select_list(table, self.portfolio, raw.name, given)} from {raw.relation}"
