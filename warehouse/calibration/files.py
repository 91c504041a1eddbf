"""A calibration's files: CSV and JSON that give back every number exactly, and a manifest that seals them."""

import hashlib
import json
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from warehouse.database.sql import file_literal, identifier, literal

FORMAT_VERSION = 2
MANIFEST = "calibration.json"
# A spreadsheet would run such text as a formula, so it is written after an apostrophe.
_FORMULA = literal("^([=+@'\t\r-])")


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def checksum(manifest: dict[str, Any]) -> str:
    sealed = {key: value for key, value in manifest.items() if key != "checksum"}
    return hashlib.sha256(json.dumps(sealed, sort_keys=True).encode()).hexdigest()


def write_json(path: Path, content: Any) -> None:
    path.write_text(_laid_out(content, "") + "\n", encoding="utf-8", newline="\n")


def _laid_out(value: Any, indent: str) -> str:
    """What holds no mapping stays on one line, so that a tree or a term is one line of a comparison."""
    inner = indent + "  "
    if isinstance(value, dict) and any(isinstance(item, dict | list) for item in value.values()):
        lines = (f"{inner}{_laid_out(key, inner)}: {_laid_out(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)


def write_table(connection: DuckDBPyConnection, table: str, path: Path) -> dict[str, str]:
    """Return its columns' types."""
    types = {name: kind for name, kind, *_ in connection.execute(f"describe {table}").fetchall()}
    cells = _cells(types, rf"regexp_replace({{}}, {_FORMULA}, '''\1')")
    connection.execute(f"copy (select {cells} from {table}) to {literal(path)} (format csv, header)")
    return types


def table_query(path: Path, types: dict[str, str]) -> str:
    columns = ", ".join(f"{literal(name)}: {literal(kind)}" for name, kind in types.items())
    options = (
        """auto_detect = false, header = true, delim = ',', quote = '"', escape = '"', allow_quoted_nulls = false"""
    )
    cells = _cells(types, "regexp_replace({}, '^''', '')")
    rows = f"read_csv({file_literal(path)}, {options}, hive_partitioning = false, columns = {{{columns}}})"
    return f"select {cells} from {rows}"


def _cells(types: dict[str, str], of_text: str) -> str:
    return ", ".join(
        f"{of_text.format(identifier(name)) if kind == 'VARCHAR' else identifier(name)} as {identifier(name)}"
        for name, kind in types.items()
    )
