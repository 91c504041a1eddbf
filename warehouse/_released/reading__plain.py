from dataclasses import replace
from itertools import islice

from warehouse.reading.table import RawTable, column_names, csv_relation

__all__ = ["plain_table", "rows_by_delimiters"]


def plain_table(table: RawTable, types: dict[str, str]) -> RawTable:
    """The streamed `table` with some columns typed."""
    assert table.path and table.delimiter
    skip, names = table.start.last_line_above_data, column_names(table.start.width)
    return replace(table, relation=csv_relation(table.path, table.delimiter, skip, names, types))  # type: ignore[arg-type]


def rows_by_delimiters(table: RawTable) -> float:
    """The file's rows, if each has just its fields and no field holds a delimiter."""
    assert table.path and table.delimiter
    with table.path.open("rb") as stream:
        lines = islice(stream, table.start.last_line_above_data, None)
        return sum(line.count(table.delimiter.encode()) for line in lines) / (table.start.width - 1)
