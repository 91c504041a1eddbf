"""Work out a text file's encoding."""

import codecs
import re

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
# symbols inside words, and bytes that it leaves undefined.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[A-Za-z][\xa3\xa5\xb3\xb9\xbc\xbe\xbf][a-z]|[\x81\x83\x8d\x8f\x90\x9d]")
_UTF8_LETTER = re.compile(rb"\xc3[\xa0-\xbc]")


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
        lines_before = 0
        while chunk := stream.read(2**20):
            if odd := _NOT_WESTERN.search(chunk) or _UTF8_LETTER.search(chunk):
                line = lines_before + chunk.count(b"\n", 0, odd.start()) + 1
                raise LgdError(
                    f"{file.name}, line {line}: the text is neither all UTF-8 nor all Western European. "
                    "Set `encoding` in lgd.yml (such as cp1250 or cp1251), or save the file as UTF-8."
                )
            lines_before += chunk.count(b"\n")
    return WESTERN


def _is_utf8(file: InputFile) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        with file.path.open("rb") as stream:
            while chunk := stream.read(2**20):
                decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True
