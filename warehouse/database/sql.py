"""Quoting, so that users' names and values stay text in SQL."""

import re
from pathlib import Path


def literal(value: object) -> str:
    if value is None:
        return "null"
    return "'" + str(value).replace("'", "''").replace("\0", "") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def file_literal(path: Path) -> str:
    """A path for DuckDB's readers, which would take its brackets and stars for a pattern."""
    return literal(re.sub(r"([*?\[])", r"[\1]", path.as_posix()))
