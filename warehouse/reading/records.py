"""Rows of cells, with their line numbers, from text files."""

import csv
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from warehouse.errors import LgdError
from warehouse.reading import limits
from warehouse.reading.files import InputFile

DELIMITERS = (",", ";", "\t", "|")


class Record(NamedTuple):
    line: int
    cells: list[str]


def text_lines(file: InputFile, encoding: str, errors: str = "strict") -> Iterator[str]:
    number = 0
    try:
        with file.path.open(encoding=encoding, errors=errors, newline="") as stream:
            while line := stream.readline(limits.MAX_LINE_CHARACTERS + 1):
                number += 1
                if len(line) > limits.MAX_LINE_CHARACTERS:
                    raise LgdError(
                        f"{file.name}, line {number}: the line is longer than the limit of "
                        f"{limits.MAX_LINE_CHARACTERS:,} characters. Check the file's line ends."
                    )
                if "\0" in line:
                    raise LgdError(
                        f"{file.name}, line {number}: this is binary data, not text. "
                        "Supply CSV, Excel, Parquet, SAS or Stata."
                    )
                # Old Windows tools end a file with Ctrl-Z.
                yield line.rstrip("\x1a")
    except UnicodeError:
        raise LgdError(
            f"{file.name}, after line {number}: the text is not {encoding}. Correct `encoding` in lgd.yml."
        ) from None


def split_lines(name: str, lines: Iterable[str], delimiter: str, strict: bool = True) -> Iterator[Record]:
    """The rows that hold anything."""
    csv.field_size_limit(limits.MAX_LINE_CHARACTERS)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            check_width(name, line, len(cells))
            if any(map(str.strip, cells)):
                yield Record(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise LgdError(
            f"{name}, line {line}: a quotation mark is unmatched ({error}). Close it or double it."
        ) from None


def check_width(name: str, line: int, width: int) -> None:
    if width > limits.MAX_COLUMNS:
        raise LgdError(
            f"{name}, line {line}: {width:,} columns is past the limit of {limits.MAX_COLUMNS:,}. "
            "Remove the columns that are not needed."
        )
