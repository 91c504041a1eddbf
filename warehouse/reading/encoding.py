"""Work out a text file's encoding."""

import codecs
import re
from itertools import islice

from warehouse.errors import LgdError
from warehouse.reading.files import InputFile

WESTERN = "cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What other code pages look like when read as Windows-1252: whole words of accented letters,
# symbols inside words, bytes that it leaves undefined, and the letters of UTF-8.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{3}|[A-Za-z][\xa3\xa5\xb3\xb9\xbc\xbe\xbf][a-z]|[\x81\x83\x8d\x8f\x90\x9d]|\xc3[\xa0-\xbc]"
)


def declared_encoding(file: InputFile, setting: str | None) -> str | None:
    """The encoding that the file's first bytes or the user give, if either does."""
    with file.path.open("rb") as stream:
        head = stream.read(4096)
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if setting:
        return setting
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return None


def detect_encoding(file: InputFile, setting: str | None) -> str:
    """The declared encoding, else UTF-8 if the whole file is, else Windows-1252 if it reads as that."""
    declared = declared_encoding(file, setting)
    if declared:
        return declared
    if _is_utf8(file):
        return "utf-8"
    with file.path.open("rb") as stream:
        while chunk := stream.read(2**18):
            if not chunk.isascii() and _NOT_WESTERN.search(_around_rare_bytes(chunk)):
                odd = _NOT_WESTERN.search(chunk)
                assert odd
                raise LgdError(
                    f"{file.name}, line {_line_at(file, stream.tell() - len(chunk) + odd.start())}: the text is "
                    "neither all UTF-8 nor all Western European. Set `encoding` in lgd.yml (such as cp1250 or "
                    "cp1251), or save the file as UTF-8."
                )
    return WESTERN


def likely_encoding(file: InputFile, setting: str | None) -> str:
    """As `detect_encoding`, but a file that starts as UTF-8 is taken for it without being read through."""
    if declared_encoding(file, setting) is None and _is_utf8(file, chunks=1):
        return "utf-8"
    return detect_encoding(file, setting)


def _around_rare_bytes(chunk: bytes) -> bytes:
    """All that `_NOT_WESTERN` could match: no lone accented letter. Searching it all takes longer than landing it."""
    import numpy as np

    codes = np.frombuffer(b"  " + chunk + b"   ", np.uint8)
    places = np.flatnonzero(codes > 127)
    rare = places[(codes[places] < 0xC0) | (codes[places + 1] > 127)]
    windows = codes[rare[:, None] + np.arange(-1, 4)]
    windows[:, -1] = ord(" ")
    return windows.tobytes()


def _line_at(file: InputFile, offset: int) -> int:
    with file.path.open("rb") as stream:
        return 1 + sum(stream.read(min(2**20, offset - start)).count(b"\n") for start in range(0, offset, 2**20))


def _is_utf8(file: InputFile, chunks: int | None = None) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        with file.path.open("rb") as stream:
            for chunk in islice(iter(lambda: stream.read(2**20), b""), chunks):
                decoder.decode(chunk)
        decoder.decode(b"", final=chunks is None)
    except UnicodeDecodeError:
        return False
    return True
