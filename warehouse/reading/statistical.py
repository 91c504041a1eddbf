"""SAS and Stata files, copied to Parquet a chunk at a time.

SAS files go through pyreadstat, as pandas brings back deleted rows and miscounts those of a transport file.
"""

import codecs
import io
import math
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_CHUNK_ROWS = 50_000
# pyreadstat starts from the top of a sas7bdat file for each chunk, so those are large.
_CHUNK_CELLS = 5_000_000
_SIGNATURES = {
    "sas7bdat": re.compile(rb"\0{12}\xc2\xea\x81\x60"),
    "xport": re.compile(rb"HEADER RECORD\*{7}LIB"),
    "stata": re.compile(rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01\0"),
}
# The SAS formats that show a number as a date, by the seconds in one of its units. pyreadstat's own list is short.
_SAS_DATE_FORMATS = {
    1: r"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|(B|E|IS)8601(D[NTXZ]|LX)|NLDATM|TOD",
    86_400: r"(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(B|E|IS)8601DA|(NL)?DATE|DAY|DOWNAME|JULDAY|JULIAN|MINGUO"
    r"|MONNAME|MONTH|MONYY|NENGO|QTRR?|(WEEK|WORD)DAT[EX]|WEEKDAY|WEEKV|YEAR|YYMON",
}
_SECONDS_FROM_1960_TO_1970 = 3653 * 86_400
# SAS has no leap day in 4000 or 8000, which would move its usual placeholder, 31DEC9999. These are its days after them.
_DAYS_AFTER_SKIPPED_LEAP_DAYS = (745_154, 2_206_123)
# Text is taken byte for byte and decoded here, as pyreadstat knows fewer encodings, and loses letters in some.
_AS_STORED: dict[str, Any] = {"encoding": "ISO-8859-1", "disable_datetime_conversion": True}
_STATA_PERIOD_MONTHS = {"q": 3, "h": 6, "y": 12}
# A transport file is made of cards of this many bytes, and the last is filled up with blanks.
_CARD = 80


def statistical_format(first_bytes: bytes) -> str | None:
    return next((name for name, signature in _SIGNATURES.items() if signature.match(first_bytes)), None)


def copy_to_parquet(path: Path, format: str, encoding: str | None, target: Path) -> None:
    import pyarrow as pa  # Here, as Arrow and pandas take a moment to load.
    from pyarrow import parquet

    read = {"sas7bdat": _sas_chunks, "xport": _transport_chunks, "stata": _stata_chunks}[format]
    with warnings.catch_warnings(action="ignore"):
        chunks = read(path, encoding)
        tables = (pa.Table.from_pandas(_plain(chunk), preserve_index=False) for chunk in chunks if len(chunk))
        first = next(tables, None)
        if first is None:
            raise ValueError("it has no rows")
        with parquet.ParquetWriter(target, first.schema) as writer:
            writer.write_table(first)
            for table in tables:
                writer.write_table(table.cast(first.schema))


def _sas_chunks(path: Path, encoding: str | None) -> Iterator["pd.DataFrame"]:
    from pyreadstat import ReadstatError, read_sas7bdat

    with suppress(ReadstatError, LookupError):
        encoding = encoding or codecs.lookup(read_sas7bdat(path, metadataonly=True)[1].file_encoding or "").name
    _, described = read_sas7bdat(path, metadataonly=True, **_AS_STORED)
    total, step = described.number_rows or 0, max(1, _CHUNK_CELLS // len(described.column_names))
    for offset in range(0, total, step):
        chunk, _ = read_sas7bdat(path, row_offset=offset, row_limit=step, **_AS_STORED)
        if len(chunk) != min(step, total - offset):
            raise ValueError(f"it has {offset + len(chunk):,} of its {total:,} rows")
        yield _as_sas_shows(chunk, described, encoding)


def _transport_chunks(path: Path, encoding: str | None) -> Iterator["pd.DataFrame"]:
    """Each chunk is read as a file of its own, since pyreadstat would read all rows before it again."""
    from pyreadstat import read_xport

    with path.open("rb") as stream:
        header = _transport_header(stream)
        _, described = read_xport(io.BytesIO(header), metadataonly=True, **_AS_STORED)
        width, rows, is_cut = sum(described.variable_storage_width.values()), 0, False
        # Whole cards as well as whole rows, so that no chunk ends within another data set's heading.
        while cards := stream.read(width * _CARD * max(1, _CHUNK_ROWS // _CARD)):
            if re.search(rb"HEADER RECORD\*{7}MEMB", cards):
                raise ValueError("it holds several data sets, and must hold one")
            begun = math.ceil(len(cards.rstrip(b" ")) / width)
            whole = min(begun, len(cards) // width)
            chunk, _ = read_xport(io.BytesIO(header + cards[: whole * width]), **_AS_STORED)
            rows, is_cut = rows + whole, whole < begun or len(cards) % _CARD > 0
            yield _as_sas_shows(chunk, described, encoding)
        # Only version 8 says how many rows it has.
        declared = re.search(rb"OBSV8 .*! *(\d{1,15}) ", header[-_CARD:])
        if is_cut or (declared and int(declared[1]) * width > stream.tell() - len(header)):
            raise ValueError(f"it is cut short, after {rows:,} rows")


def _transport_header(stream: IO[bytes]) -> bytes:
    cards = []
    while card := stream.read(_CARD):
        cards.append(card)
        if card.startswith(b"HEADER RECORD*******OBS"):
            return b"".join(cards)
    raise ValueError("it is cut short, before its rows")


def _as_sas_shows(chunk: "pd.DataFrame", described: Any, encoding: str | None) -> "pd.DataFrame":
    decoder = codecs.getincrementaldecoder(encoding or "cp1252")

    def decoded(text: str) -> str:
        # SAS cuts a long value at a byte, perhaps within a letter. An unfinished decoder leaves that letter out.
        return text if text.isascii() else decoder().decode(text.encode("latin-1"))

    for name, format in described.original_variable_types.items():
        is_text = described.readstat_variable_types[name] == "string"
        chunk[name] = chunk[name].map(decoded, na_action="ignore") if is_text else chunk[name].astype("float64")
        for unit, pattern in _SAS_DATE_FORMATS.items():
            if not is_text and re.fullmatch(rf"(?i)({pattern})[\d.]*", format or ""):
                seconds = chunk[name].to_numpy() * unit
                seconds += 86_400 * sum(seconds >= 86_400 * day for day in _DAYS_AFTER_SKIPPED_LEAP_DAYS)
                chunk[name] = ((seconds - _SECONDS_FROM_1960_TO_1970) * 1000).round().astype("datetime64[ms]")
    return chunk.rename(columns=decoded)


def _stata_chunks(path: Path, encoding: str | None) -> Iterator["pd.DataFrame"]:
    """A quarter, half or year stands for its last month, when a panel's balances are struck. pandas gives the first."""
    import pandas as pd
    from pyreadstat import read_dta

    formats = read_dta(path, metadataonly=True, **_AS_STORED)[1].original_variable_types.values()
    periods = [re.match("%t?([qhy])", format or "") for format in formats]
    with path.open("rb") as stream, pd.read_stata(stream, chunksize=_CHUNK_ROWS) as reader:
        for chunk in reader:
            for name, period in zip(chunk.columns, periods, strict=True):
                if period and chunk[name].dtype.kind == "M":
                    chunk[name] += pd.DateOffset(months=_STATA_PERIOD_MONTHS[period[1]] - 1)
            yield chunk


def _plain(chunk: "pd.DataFrame") -> "pd.DataFrame":
    """Types that do not vary by chunk, as whole numbers would with a missing value. Labels stand for their codes."""
    kinds = {"i": "float64", "u": "float64", "M": "datetime64[ms]", "O": "string"}
    labelled = chunk.astype(dict.fromkeys(chunk.select_dtypes("category"), object))
    return labelled.astype({name: kinds.get(held.kind, held) for name, held in labelled.dtypes.items()})
