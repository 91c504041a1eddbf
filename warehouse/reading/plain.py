"""A quicker way through a large, tidy text file: DuckDB's CSV reader parses its numbers, and its blanks are null."""

from dataclasses import replace

import numpy as np

from warehouse.reading.table import RawTable, column_names, csv_relation

_BLOCK_BYTES = 2**20


def plain_table(table: RawTable, types: dict[str, str]) -> RawTable:
    """The streamed `table` with some columns typed. Trust its rows only if they number `rows_by_delimiters`."""
    assert table.path and table.delimiter
    skip, names = table.start.last_line_above_data, column_names(table.start.width)
    return replace(table, relation=csv_relation(table.path, table.delimiter, skip, names, types))


def rows_by_delimiters(table: RawTable) -> float:
    """The file's rows, if each has just its fields and no field holds a delimiter.

    With blanks as null, DuckDB drops empty fields past the last column, so it would take a row that has been shifted.
    """
    assert table.path and table.delimiter
    delimiters = 0
    with table.path.open("rb") as stream:
        for _ in range(table.start.last_line_above_data):
            stream.readline(_BLOCK_BYTES)
        while block := stream.read(_BLOCK_BYTES):
            delimiters += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord(table.delimiter)))
    return delimiters / (table.start.width - 1)
