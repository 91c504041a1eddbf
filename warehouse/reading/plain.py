"""A quicker way through a large, tidy text file: Arrow parses it in half of DuckDB's time, and its blanks are null."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from uuid import uuid4

import pyarrow as pa
from duckdb import DuckDBPyConnection
from pyarrow import compute, csv

from warehouse.reading import limits
from warehouse.reading.table import NeedsLineNumbersError, RawTable, column_names


@contextmanager
def plain_tables(
    connection: DuckDBPyConnection, table: RawTable, types: dict[str, str], marker: str, blanks: list[str]
) -> Iterator[tuple[RawTable, RawTable]]:
    """The streamed `table` with only the columns of `types`, and its few rows that have a value in `marker`.

    Each can be read once, in that order, as one pass makes both. A row that does not fit is an error.
    """
    assert table.path and table.delimiter
    lines = csv.ReadOptions(
        column_names=column_names(table.start.width),
        skip_rows=table.start.last_line_above_data,
        block_size=4 * limits.MAX_LINE_CHARACTERS,
        use_threads=False,
    )
    cells = csv.ConvertOptions(
        include_columns=list(types), column_types=types, null_values=[""], strings_can_be_null=True
    )
    marked: list[pa.RecordBatch] = []

    def every_row() -> Iterator[pa.RecordBatch]:
        for batch in reader:
            filled = batch.filter(batch[marker].is_valid())
            is_blank = compute.is_in(compute.utf8_trim(filled[marker], " "), pa.array(blanks))
            marked.append(filled.filter(compute.invert(is_blank)))
            yield batch

    def marked_rows() -> Iterator[pa.RecordBatch]:
        yield from pa.Table.from_batches(marked, reader.schema).combine_chunks().to_batches()

    # An open file, since Arrow would take a name's ending for its compression.
    with pa.OSFile(str(table.path)) as file:
        try:
            reader = csv.open_csv(file, lines, csv.ParseOptions(delimiter=table.delimiter), cells)
        except pa.ArrowInvalid:
            raise NeedsLineNumbersError from None
        whole, few = f"plain_{uuid4().hex}", f"marked_{uuid4().hex}"
        for name, batches in ((whole, every_row()), (few, marked_rows())):
            connection.register(name, pa.RecordBatchReader.from_batches(reader.schema, batches))
        try:
            yield replace(table, relation=whole), replace(table, relation=few)
        finally:
            connection.unregister(whole).unregister(few)
