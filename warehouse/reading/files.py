"""Find the files that `lgd.yml` names, and open archives."""

import fnmatch
import glob
import gzip
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO, Literal

from warehouse.errors import LgdError, shown
from warehouse.reading import limits
from warehouse.reading.statistical import copy_to_parquet, statistical_format

FileKind = Literal["text", "parquet", "xlsx", "xls"]


@dataclass(frozen=True)
class InputFile:
    """A readable file. `name` is what the user calls it, such as `2007.zip/perf.txt`."""

    name: str
    path: Path
    kind: FileKind
    # The day from which its program counts dates.
    epoch: str = "excel"

    @property
    def is_workbook(self) -> bool:
        return self.kind in ("xlsx", "xls")


@contextmanager
def refusing_damage(problem: str, remedy: str) -> Iterator[None]:
    """Around a library that reads a binary format. On a damaged file it may raise anything, even a Rust panic."""
    try:
        yield
    except (LgdError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        reason = (str(error) or type(error).__name__).splitlines()[0]
        raise LgdError(f"{problem} ({shown(reason)}). {remedy}") from None


def find_files(root: Path, patterns: list[str], key: str) -> dict[str, Path]:
    """The files, globs and folders of one `lgd.yml` key, by their names, each file once."""
    found: dict[Path, str] = {}
    for pattern in patterns:
        # A name that exists is no pattern, even if it holds brackets.
        is_plain = (root / pattern).exists()
        names = [pattern] if is_plain else glob.glob(pattern, root_dir=root, recursive=True)  # noqa: PTH207
        if is_plain and (root / pattern).is_dir():
            names = [str(Path(pattern, child.name)) for child in (root / pattern).iterdir()]
        files = sorted(name for name in names if (root / name).is_file() and not _is_litter(name))
        if not files:
            raise LgdError(f"lgd.yml, {key}: no file matches {shown(pattern)}. Paths are relative to {root}.")
        for name in files:
            found.setdefault((root / name).resolve(), name)
    return {name: path for path, name in found.items()}


def _is_litter(name: str) -> bool:
    """Hidden files, Excel's lock files and the metadata that macOS adds to archives."""
    return PurePosixPath(name).name.startswith((".", "~$")) or name.startswith("__MACOSX/")


def unpack(
    name: str, path: Path, scratch: Path, member: str | None = None, encoding: str | None = None
) -> Iterator[InputFile]:
    """The file itself, or each file in it. An unpacked file lasts until the next is asked for."""
    is_empty = True
    for file in _Unpacker(name, path, scratch, member, encoding).walk(name, path, depth=0):
        is_empty = False
        yield file
    if is_empty:
        wanted = f" that matches `member: {member}`" if member else ""
        raise LgdError(f"{name}: the archive holds no file{wanted}. Check its contents.")


class _Unpacker:
    def __init__(self, name: str, path: Path, scratch: Path, member: str | None, encoding: str | None) -> None:
        self.name, self.scratch, self.member, self.encoding = name, scratch, member, encoding
        self.bytes_left = max(limits.ALWAYS_ALLOWED_BYTES, limits.MAX_EXPANSION_RATIO * path.stat().st_size)
        self.members_left = limits.MAX_ARCHIVE_MEMBERS

    def walk(self, name: str, path: Path, depth: int) -> Iterator[InputFile]:
        if depth > limits.MAX_ARCHIVE_DEPTH:
            raise LgdError(f"{name}: archives are nested past the limit of {depth - 1}. Unpack it first.")
        with path.open("rb") as file:
            first_bytes = file.read(32)
        magic = first_bytes[:4]
        try:
            if magic[:2] == b"\x1f\x8b":
                with gzip.open(path) as stream:
                    yield from self._extract(name, stream, depth)
            elif magic in (b"PK\x03\x04", b"PK\x05\x06"):
                yield from self._walk_zip(name, path, depth)
            elif magic == b"\xd0\xcf\x11\xe0":
                yield InputFile(name, path, "xls")
            elif format := statistical_format(first_bytes):
                yield from self._convert(name, path, format)
            else:
                yield InputFile(name, path, "parquet" if magic == b"PAR1" else "text")
        except (zipfile.BadZipFile, EOFError, zlib.error, RuntimeError, OSError, ValueError) as error:
            raise LgdError(
                f"{name}: the archive cannot be read ({error}). Download it again, or unpack it first."
            ) from None

    def _convert(self, name: str, path: Path, format: str) -> Iterator[InputFile]:
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            target, program = Path(folder, "converted"), "Stata" if format == "stata" else "SAS"
            remedy = "Export it again as sas7bdat, dta or CSV. If its text is at fault, set `encoding` in lgd.yml."
            with refusing_damage(f"{name}: the {program} file cannot be read", remedy):
                copy_to_parquet(path, format, self.encoding, target)
            yield InputFile(name, target, "parquet", epoch="sas")

    def _walk_zip(self, name: str, path: Path, depth: int) -> Iterator[InputFile]:
        with zipfile.ZipFile(path) as archive:
            entries = [e for e in archive.infolist() if not e.is_dir() and not _is_litter(e.filename)]
            self.members_left -= len(entries)
            if self.members_left < 0:
                raise LgdError(f"{self.name} holds over {limits.MAX_ARCHIVE_MEMBERS:,} files. Split it.")
            declared = sum(entry.file_size for entry in entries)
            if declared > self.bytes_left:
                raise self._too_large()
            if "xl/workbook.xml" in archive.namelist():
                yield InputFile(name, path, "xlsx")
                return
            if {"xl/workbook.bin", "META-INF/manifest.xml"} & set(archive.namelist()):
                raise LgdError(f"{name} is a binary or OpenDocument workbook. Save it as xlsx.")
            for entry in sorted(entries, key=lambda entry: entry.filename):
                if self._is_wanted(entry.filename):
                    with archive.open(entry) as stream:
                        yield from self._extract(f"{name}/{entry.filename}", stream, depth)

    def _is_wanted(self, filename: str) -> bool:
        if self.member is None or filename.lower().endswith(".zip"):
            return True
        return any(fnmatch.fnmatch(name, self.member) for name in (filename, PurePosixPath(filename).name))

    def _extract(self, name: str, stream: IO[bytes] | BufferedIOBase, depth: int) -> Iterator[InputFile]:
        # A member's own name never becomes a path, so it cannot point outside the scratch folder.
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            target = Path(folder, "unpacked")
            with target.open("wb") as out:
                while chunk := stream.read(2**20):
                    self.bytes_left -= len(chunk)
                    if self.bytes_left < 0:
                        raise self._too_large()
                    out.write(chunk)
            yield from self.walk(name, target, depth + 1)

    def _too_large(self) -> LgdError:
        return LgdError(
            f"{self.name}: the archive expands past the limit of {limits.MAX_EXPANSION_RATIO} times "
            "its size. If that is right, unpack it and name the files in it."
        )
