"""Land one file of format `tables`."""

from dataclasses import dataclass, replace
from pathlib import Path

from duckdb import DuckDBPyConnection

from warehouse.config.portfolios import Portfolio, TableFiles
from warehouse.config.settings import Settings
from warehouse.core.input_tables import INPUT_TABLES, TABLE_TYPES, InputColumn
from warehouse.core.names import plain_name
from warehouse.database.sql import literal
from warehouse.errors import shown, suggest
from warehouse.landing.schemas import select_list
from warehouse.landing.store import Landed
from warehouse.reading.columns import Choices, Plan, plan_fields
from warehouse.reading.files import InputFile
from warehouse.reading.header import HeaderFinder, MissingColumnsError
from warehouse.reading.ledger import SIGNS, signed_amount, with_sign_column
from warehouse.reading.rows import picked_rows
from warehouse.reading.table import RawTable, read_table
from warehouse.reading.typed import BadValuesError, write_parquet


@dataclass(frozen=True)
class TableLanding:
    """A file with faults lands too, with its bad values unknown, so that the other checks can go on."""

    name: str
    portfolio: Portfolio
    settings: Settings
    table: str
    # Writing empty columns would take a fifth of the time, but Spark needs every file to have them all.
    is_for_spark: bool

    @property
    def recipe(self) -> list[str]:
        """What bears on the landing beside the portfolio's own keys."""
        return [repr((self._monthly_drivers, self._categories, sorted(self._outcome_headings), self.is_for_spark))]

    def __call__(self, connection: DuckDBPyConnection, file: InputFile, scratch: Path, target: Path) -> list[Landed]:
        given = tuple(filter(self.portfolio.has, INPUT_TABLES))
        finder = HeaderFinder(
            self.table, self.portfolio.columns.get(self.table, {}), given, ("kind",) * self._has_signs
        )

        def read(finder: HeaderFinder) -> Landed:
            options = self._files.over(self.portfolio)
            return read_table(
                connection, file, options, finder, scratch, lambda raw: self._write(connection, raw, finder, target)
            )

        try:
            return [read(finder)]
        except MissingColumnsError as error:
            if error.found_count < 2:
                raise
            rest = read(replace(finder, waived=finder.waived + error.missing))
            return [replace(rest, faults=[str(error), *rest.faults], bad_columns=[*error.missing, *rest.bad_columns])]

    @property
    def _files(self) -> TableFiles:
        return getattr(self.portfolio, self.table)

    @property
    def _monthly_drivers(self) -> list[str]:
        return self.settings.monthly_drivers if self.table == "loan_months" else []

    @property
    def _categories(self) -> list[str]:
        named = [name for name, unit in self.portfolio.units.items() if unit == "category"]
        named += [*self.settings.exclude_drivers, self.portfolio.segment_by or ""]
        return list(map(plain_name, named)) if self.table == "loans" or self._monthly_drivers else []

    @property
    def _outcome_headings(self) -> set[str]:
        """Where one tape gives `loans` and, by `where`, what became of them, those columns were not known before."""
        headings: set[str] = set()
        for table in ("defaults", "cash_flows") if self.table == "loans" else ():
            files = getattr(self.portfolio, table)
            if files and files.where and set(files.file) & set(self._files.file) and files.sheet == self._files.sheet:
                ours = (column.name for column in INPUT_TABLES[table] if column.name != "interest_rate")
                headings |= {*files.where, *(self.portfolio.columns.get(table, {}).get(name, name) for name in ours)}
        return set(map(plain_name, headings))

    @property
    def _has_signs(self) -> bool:
        return self.table == "cash_flows" and any(code.lower() in SIGNS for code in self._values.get("kind", {}))

    @property
    def _has_closing_proceeds(self) -> bool:
        """In such a file, a blank or `U` says that they are not reported yet."""
        return self.table == "cash_flows" and self.portfolio.payment_mode == "balances"

    @property
    def _values(self) -> dict[str, dict[str, str | None]]:
        values = {plain_name(column): codes for column, codes in self.portfolio.values.items()}
        if self._has_closing_proceeds:
            values["amount"] = {"U": None, **values.get("amount", {})}
        # A row must have a kind, so one that is mapped to nothing is an entry to skip.
        for key in {"kind", plain_name(self.portfolio.columns.get("cash_flows", {}).get("kind", "kind"))} & set(values):
            values[key] = {theirs: ours or "ignore" for theirs, ours in values[key].items()}
        return values

    def _columns(self, places: dict[str, int]) -> dict[InputColumn, int]:
        return {
            replace(column, may_be_blank=True)
            if column.name == "amount" and self._has_closing_proceeds
            else column: places[column.name]
            for column in INPUT_TABLES[self.table]
            if column.name in places
        }

    def _plan(
        self, connection: DuckDBPyConnection, raw: RawTable, ours: dict[str, int], drivers: dict[str, int]
    ) -> Plan:
        raw = picked_rows(raw, self._files.where, ours)
        is_sign_the_kind = self._has_signs and "kind" not in ours and "amount" in ours
        if is_sign_the_kind:
            raw = with_sign_column(raw, ours["amount"])
            ours = ours | {"kind": len(raw.start.header) - 1}
        choices = Choices(self._files.over(self.portfolio), self._values, self.portfolio.units, self._categories)
        plan = plan_fields(connection, raw, self._columns(ours), drivers, choices)
        fields = {field.name: field for field in plan.fields}
        if "amount" in fields and "kind" in fields:
            negative = self.portfolio.negative_kinds or []
            fields["amount"] = signed_amount(fields["amount"], fields["kind"], is_sign_the_kind, negative)
        return replace(plan, fields=list(fields.values()))

    def _write(self, connection: DuckDBPyConnection, raw: RawTable, finder: HeaderFinder, target: Path) -> Landed:
        ours, others = finder.positions(raw.name, raw.start)
        named = (
            [n for n in others if n not in self._outcome_headings] if self.table == "loans" else self._monthly_drivers
        )
        drivers = {driver: (ours | others)[driver] for driver in named if driver in ours | others}
        plan = self._plan(connection, raw, ours, drivers)
        lenient = {column.name for column in INPUT_TABLES[self.table] if column.is_lenient}
        found = list(zip(plan.unsettled, plan.faults, strict=True))
        faults = list(raw.faults)
        faults += [
            f"{raw.name} lacks {shown(driver)} of `monthly_drivers`. {suggest(driver, others)}"
            for driver in named
            if driver not in drivers
        ]

        present = {"portfolio", "source_file", *(field.name for field in plan.fields), *["drivers"][: len(drivers)]}
        absent = [] if self.is_for_spark else [name for name in TABLE_TYPES[self.table] if name not in present]

        def write(given: dict[str, str]) -> int:
            if drivers:
                cells = ", ".join(given[f"driver_{index}"] for index in range(len(drivers)))
                given["drivers"] = f"map([{', '.join(map(literal, drivers))}], [{cells}])"
            columns = select_list(f"tables_{self.table}", self.name, raw.name, given, absent)
            query = f"select {columns} from {plan.table.relation}"
            return write_parquet(connection, plan.table, plan.fields, query, target)

        try:
            rows = write({field.name: field.checked for field in plan.fields})
        except BadValuesError as error:
            found += zip(error.columns, str(error).split("\n"), strict=True)
            rows = write({field.name: field.value for field in plan.fields})
        faults += [fault for column, fault in found if column not in lenient]
        notes, warnings = list(raw.notes), [fault for column, fault in found if column in lenient]
        if unread := [column for column in others if column not in drivers]:
            remedy = "They tell of the default." if self.table == "loans" else "Map any that are ours under `columns`."
            # Where every column is optional, a misspelt one changes what the rows mean.
            is_doubtful = not any(
                column.name == "loan_id" and column.is_required for column in INPUT_TABLES[self.table]
            )
            (warnings if is_doubtful else notes).append(f"Columns not read: {', '.join(unread)}. {remedy}")
        return Landed(
            f"tables_{self.table}",
            target,
            raw.name,
            self.table,
            rows,
            notes,
            absent=absent,
            headings=[*map(plain_name, raw.start.header), *drivers],
            faults=faults,
            bad_columns=[column for column, _ in found],
            warnings=warnings,
            stray_cells=raw.stray_cells,
        )
