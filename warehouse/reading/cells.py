"""SQL for the text of a cell, tidied: trimmed, recoded by `values`, and null for any spelling of a blank."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from warehouse.core.dates import TIME_OF_DAY
from warehouse.core.input_tables import InputColumn
from warehouse.database.sql import literal
from warehouse.reading.instants import local_time, without_time
from warehouse.reading.numbers import ledger_text
from warehouse.reading.table import RawTable
from warehouse.reading.workbooks import ERROR_CELL

Recoding = Mapping[str, str | None]

NUMBER_KINDS = ("amount", "rate", "ratio", "days")
_BLANK_WORDS = ("NULL", "Null", "null", "NA", "N/A", "n/a", "#N/A", "#N/D", "NaN", "nan", "NaT", "None", "\\N")
# Then the missing values of SAS and Stata (`.`, `.A`, `._`), and ESMA's codes for no data (ND4 carries a date).
_BLANK_CODES = r"\.[A-Za-z_]?|ND[1-5]|ND4-[-\d]+|ND,[1-7]"
BLANK = "|".join([*map(re.escape, _BLANK_WORDS), _BLANK_CODES])
_EXACT_NUMBER = re.compile(r"U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|DOUBLE|DECIMAL\(.*\)")


@dataclass(frozen=True)
class Source:
    """One column of a file. `key` is its name under `values` and `units`; a driver's `column` is only a number."""

    table: RawTable
    column: InputColumn
    place: int
    key: str
    recoding: Recoding
    is_driver: bool = False
    time_zone: str | None = None
    # It holds names and not numbers.
    is_category: bool = False

    @property
    def cell(self) -> str:
        return f"c{self.place}"

    @property
    def label(self) -> str:
        return f"`{' '.join(self.table.start.header[self.place].split())}`"

    @property
    def held(self) -> str:
        return self.table.types[self.place] if self.table.types else "VARCHAR"

    @property
    def is_held_as_number(self) -> bool:
        return self.held == "FLOAT" or bool(_EXACT_NUMBER.fullmatch(self.held))

    @property
    def needs_mark(self) -> bool:
        return (self.is_driver or self.column.kind in NUMBER_KINDS) and not self.is_held_as_number

    @property
    def is_listed(self) -> bool:
        """Its values are few, so each is read once and then looked up."""
        return self.column.kind in ("month", "flag", "code") and not self.stored

    @property
    def raw(self) -> str:
        """The cell as text, less any time of day, which would make every date a different value."""
        text = f"cast({self.cell} as varchar)"
        return without_time(text, self.time_zone) if self.column.kind == "month" else text

    @property
    def cleaned(self) -> str:
        if self.stored:
            return f"case when not isnan({self.cell}) then {self.cell} end" if self.held == "DOUBLE" else self.cell
        return self.clean(self.raw)

    def clean(self, raw: str) -> str:
        kind, text = self.column.kind, f"tidy({raw})"
        if self.is_held_as_number:
            text = rf"nullif(regexp_replace({raw}, '\.0+$', ''), 'nan')"
        if self.recoding:
            cases = " ".join(
                f"when lower({literal(self._as_cell(old))}) then {literal(new or None)}"
                for old, new in self.recoding.items()
            )
            text = f"case lower(coalesce({text}, '')) {cases} else {text} end"
        if not self.is_held_as_number:
            # What serves as a driver is unknown where a sheet shows an error. Elsewhere the error is refused.
            if self.is_driver or self.column.is_driver:
                # A database or a typed file has nulls of its own, so `NA` there is a region, and `None` a collateral.
                blank = _BLANK_CODES if self.is_category and self.table.types else BLANK
                text = _unless(text, f"{blank}|{ERROR_CELL}")
            elif kind not in ("id", "text"):
                text = _unless(text, BLANK)
            elif self.table.is_sheet:
                text = f"nullif({text}, '#N/A')"
            if kind == "amount":
                text = ledger_text(text)
        if kind == "id" and self.column.may_be_blank:
            # pandas writes whole numbers with a decimal point once their column has a blank.
            text = rf"regexp_replace({text}, '^(\d+)\.0$', '\1')"
        return text

    def _as_cell(self, code: str) -> str:
        return re.sub(TIME_OF_DAY, "", code.strip()) if self.column.kind == "month" else code.strip()

    @property
    def stored(self) -> str | None:
        """SQL for the value, where Parquet holds it in the right type. Through text, a 32-bit 0.06 stays 0.06."""
        cell, held, kind = self.cell, self.held, self.column.kind
        if self.recoding:
            return None
        if kind in NUMBER_KINDS and _EXACT_NUMBER.fullmatch(held):
            return f"finite(cast({cell} as double))"
        if kind == "flag" and held == "BOOLEAN":
            return cell
        if kind == "month" and held.startswith(("DATE", "TIMESTAMP")) and not held.endswith("]"):
            day = local_time(cell, f"timezone('UTC', {cell})", self.time_zone) if "ZONE" in held else cell
            return f"case when year({cell}) between 1900 and 2199 then cast(date_trunc('month', {day}) as date) end"
        return None


def _unless(text: str, pattern: str) -> str:
    return f"nullif(regexp_replace({text}, {literal(f'^(?:{pattern})$')}, ''), '')"
