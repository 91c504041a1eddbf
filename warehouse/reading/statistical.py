"""SAS and Stata files, copied to Parquet a chunk at a time."""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_CHUNK_ROWS = 50_000
_SIGNATURES = {
    "sas7bdat": re.compile(rb"\0{12}\xc2\xea\x81\x60"),
    "xport": re.compile(rb"HEADER RECORD\*{7}LIB"),
    "stata": re.compile(rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01\0"),
}


def statistical_format(first_bytes: bytes) -> str | None:
    return next((name for name, signature in _SIGNATURES.items() if signature.match(first_bytes)), None)


def copy_to_parquet(path: Path, format: str, encoding: str | None, target: Path) -> None:
    import pyarrow as pa  # Here, as Arrow and pandas take a moment to load.
    from pyarrow import parquet

    with warnings.catch_warnings(action="ignore"):
        tables = (
            pa.Table.from_pandas(_plain(chunk), preserve_index=False) for chunk in _chunks(path, format, encoding)
        )
        first = next(tables, None)
        if first is None:
            raise ValueError("it has no rows")
        with parquet.ParquetWriter(target, first.schema) as writer:
            writer.write_table(first)
            for table in tables:
                writer.write_table(table.cast(first.schema))


def _chunks(path: Path, format: str, encoding: str | None) -> Iterator["pd.DataFrame"]:
    import pandas as pd

    reader: Any
    with path.open("rb") as stream:
        if format == "stata":
            reader = pd.read_stata(stream, chunksize=_CHUNK_ROWS)
        elif format == "xport":
            reader = pd.read_sas(stream, format="xport", encoding=encoding or "cp1252", chunksize=_CHUNK_ROWS)
        else:
            reader = pd.read_sas(stream, format="sas7bdat", encoding=encoding or "infer", chunksize=_CHUNK_ROWS)
            if str(reader.encoding).startswith("unknown"):
                reader.encoding = "cp1252"
        rows = 0
        with reader:
            for chunk in reader:
                rows += len(chunk)
                # pandas reads a transport file's zero as 5.4e-79.
                yield chunk.replace(2.0**-260, 0.0) if format == "xport" else chunk
        if format == "sas7bdat" and rows != reader.row_count:
            raise ValueError(f"it has {rows:,} of its {reader.row_count:,} rows")


def _plain(chunk: "pd.DataFrame") -> "pd.DataFrame":
    """Types that do not vary by chunk, as whole numbers would with a missing value. Labels stand for their codes."""
    kinds = {"i": "float64", "u": "float64", "M": "datetime64[ms]", "O": "string"}
    labelled = chunk.astype(dict.fromkeys(chunk.select_dtypes("category"), object))
    return labelled.astype({name: kinds.get(held.kind, held) for name, held in labelled.dtypes.items()})
