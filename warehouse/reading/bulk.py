"""Make a text file fit for DuckDB without looking at its rows: UTF-8, with no title above and no footer below."""

import codecs
import os
from collections.abc import Iterator
from pathlib import Path

from warehouse.core import progress
from warehouse.reading import limits
from warehouse.reading.files import InputFile
from warehouse.reading.footers import is_footer
from warehouse.reading.records import Record, split_lines

_CHUNK = 2**18
_TAIL_BYTES = 2**16


def copy_below(file: InputFile, encoding: str, lines_above: int, target: Path) -> None:
    """Copy all below those lines, as UTF-8."""
    with file.path.open(encoding=encoding, newline="") as source:
        skipped = sum(len(source.readline()) for _ in range(lines_above))
    with (
        file.path.open("rb") as stream,
        target.open("wb") as copy,
        progress.stage(f"Converting {file.name}", file.path.stat().st_size, "bytes") as bar,
    ):
        for text in codecs.iterdecode(iter(lambda: stream.read(_CHUNK), b""), encoding):
            copy.write(text[skipped:].encode())
            skipped = max(0, skipped - len(text))
            bar.update(stream.tell())


def find_end(path: Path, delimiter: str, width: int) -> tuple[int, list[Record]] | None:
    """Where the rows of a file end, and its footer, numbered from there. None if they end with the file."""
    size = path.stat().st_size
    with path.open("rb") as stream:
        is_whole = stream.seek(max(0, size - _TAIL_BYTES)) == 0
        lines = stream.read().splitlines(keepends=True)[0 if is_whole else 1 :]
    below: list[bytes] = []
    footer_lines = 0
    # With an odd number of quotes, a line belongs to a cell that holds a line break.
    while lines and lines[-1].count(b'"') % 2 == 0:
        if records := list(_records([lines[-1]], delimiter)):
            if footer_lines == limits.MAX_FOOTER_LINES or not is_footer(records[0].cells, width):
                break
            footer_lines += 1
        below.insert(0, lines.pop())
    if not any(map(bytes.strip, below)):
        return None
    return size - sum(map(len, below)), list(_records(below, delimiter))


def cut_footer(path: Path, delimiter: str, width: int, lines_above: int) -> list[Record]:
    """Cut the footer off a copy, and return it with the line numbers that it had in the original."""
    end, footer = find_end(path, delimiter, width) or (path.stat().st_size, [])
    os.truncate(path, end)
    if footer:
        with path.open("rb") as stream:
            line_end = b"\n" if b"\n" in stream.read(_CHUNK) else b"\r"
            stream.seek(0)
            lines_above += sum(chunk.count(line_end) for chunk in iter(lambda: stream.read(_CHUNK), b""))
    return [Record(lines_above + line, cells) for line, cells in footer]


def _records(lines: list[bytes], delimiter: str) -> Iterator[Record]:
    return split_lines("", (line.decode(errors="replace").rstrip("\x1a") for line in lines), delimiter, strict=False)
