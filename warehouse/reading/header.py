"""Find the header of an input table, and which of its columns is which of ours."""

from collections import Counter
from dataclasses import dataclass

from warehouse.core.input_tables import INPUT_TABLES
from warehouse.core.names import plain_name
from warehouse.errors import LgdError, shown
from warehouse.reading import limits
from warehouse.reading.records import Record
from warehouse.reading.table import Start


class MissingColumnsError(LgdError):
    def __init__(self, message: str, missing: tuple[str, ...] = (), found_count: int = 0) -> None:
        super().__init__(message)
        self.missing, self.found_count = missing, found_count


def data_width(header: list[str], first_row: list[str] | None) -> int:
    """Header and rows may differ by trailing delimiters, so long as all rows are alike."""
    named = max((index + 1 for index, name in enumerate(header) if name.strip()), default=0)
    if first_row and len(first_row) >= named and not any(map(str.strip, first_row[len(header) :])):
        return len(first_row)
    return len(header)


@dataclass(frozen=True)
class HeaderFinder:
    table: str
    renames: dict[str, str]
    tables_given: tuple[str, ...] = ()
    # Columns that may be absent this time, required or not.
    waived: tuple[str, ...] = ()

    def _their_names(self) -> dict[str, str]:
        """Our name to theirs. A column that is mapped to one of ours stands for no other."""
        taken = {plain_name(name) for name in self.renames.values()}
        ours = {c.name: c.name for c in INPUT_TABLES[self.table] if c.is_required or c.name not in taken}
        return ours | self.renames

    def _missing(self, cells: list[str]) -> list[str]:
        present = {plain_name(cell) for cell in cells}
        names = self._their_names()
        given = [*self.tables_given, *(ours for ours, theirs in names.items() if plain_name(theirs) in present)]
        due = {column.name for column in INPUT_TABLES[self.table] if column.is_due(given)} | set(self.renames)
        return [ours for ours in names if ours in due - set(self.waived) and plain_name(names[ours]) not in present]

    def find_start(self, head: list[Record]) -> Start | None:
        for index, (line, cells) in enumerate(head[: limits.MAX_LINES_ABOVE_HEADER + 1]):
            if not self._missing(cells):
                first_row = head[index + 1].cells if index + 1 < len(head) else None
                return Start(cells, line, data_width(cells, first_row))
        return None

    def refusal(self, name: str, head: list[Record]) -> LgdError:
        line, cells = min(head, key=lambda record: (len(self._missing(record.cells)), len(record.cells) < 2))
        missing = self._missing(cells)
        wanted = ", ".join(shown(self._their_names()[ours]) for ours in missing)
        by_signs = ' If signs tell the kind, say how: `values: {kind: {"+": recovery, "-": cost}}`, or CR and DR.'
        return MissingColumnsError(
            f"{name}, line {line}: the header of `{self.table}` lacks {wanted}. It has "
            f"{', '.join(shown(cell.strip()) for cell in cells[:30])}. Add the column, or map it in lgd.yml: "
            f"`columns: {{{self.table}: {{{missing[0]}: Their name}}}}`.{by_signs if 'kind' in missing else ''}",
            tuple(missing),
            len(set(map(plain_name, self._their_names().values())) & set(map(plain_name, cells))),
        )

    def positions(self, name: str, start: Start) -> tuple[dict[str, int], dict[str, int]]:
        """The places of our columns, and of all other named ones. One of ours that is also a driver is in both."""
        names = [plain_name(cell) for cell in start.header]
        found = {
            ours: names.index(plain_name(theirs))
            for ours, theirs in self._their_names().items()
            if plain_name(theirs) in names
        }
        others = {plain: place for place, plain in enumerate(names) if plain and place not in found.values()}
        used = {names[place] for place in found.values()} | (set(others) if self.table == "loans" else set())
        for plain, count in Counter(names).items():
            if count > 1 and plain in used:
                raise LgdError(f"{name}: the header has {count} columns named {shown(plain)}. Rename all but one.")
        ours = {column.name: column for column in INPUT_TABLES[self.table]}
        named_drivers = {key: place for key, place in found.items() if key not in ours or ours[key].is_driver}
        return {key: place for key, place in found.items() if key in ours}, others | named_drivers
