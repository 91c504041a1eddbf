"""The landing folder: one subfolder for each source file as it was read, kept while that is unchanged."""

import hashlib
import json
import shutil
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from warehouse.errors import PassingError


@dataclass(frozen=True)
class Landed:
    """One Parquet file, and the file or archive member that it came from."""

    table: str
    parquet: Path
    source_file: str
    layout: str
    row_count: int
    notes: list[str] = field(default_factory=list)


@cache
def _reader_fingerprint() -> str:
    """Changes with the code that reads files, so that an upgrade lands everything anew."""
    package = Path(__file__).parents[1]
    modules = sorted([*package.glob("reading/*.py"), *package.glob("landing/*.py"), package / "input_tables.py"])
    return hashlib.sha256(b"".join(module.read_bytes() for module in modules)).hexdigest()


class LandingStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)
        self._hash_file = folder / "hashes.json"
        self._known_hashes: dict[str, str] = self._read(self._hash_file) or {}
        self._hashes: dict[str, str] = {}
        self._in_use: set[Path] = {self._hash_file}
        self.landed: set[Path] = set()
        self.reused: set[Path] = set()

    @staticmethod
    def _read(path: Path) -> Any:
        try:
            return json.loads(path.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return None

    @staticmethod
    def _stamp(path: Path) -> str:
        # The change time moves on every write, even one that restores the size and modification time.
        status = path.stat()
        return f"{path}|{status.st_size}|{status.st_mtime_ns}|{status.st_ctime_ns}|{status.st_ino}"

    def sha256(self, path: Path) -> str:
        stamp = self._stamp(path)
        if stamp not in self._known_hashes:
            with path.open("rb") as stream:
                self._known_hashes[stamp] = hashlib.file_digest(stream, "sha256").hexdigest()
        self._hashes[stamp] = self._known_hashes[stamp]
        return self._hashes[stamp]

    def land(self, path: Path, recipe: list[str], write: Callable[[Path], list[Landed]]) -> list[Landed]:
        """What `write` puts in a new folder, or what it put there before for the same content and recipe."""
        stamp = self._stamp(path)
        key = hashlib.sha256(json.dumps([self.sha256(path), _reader_fingerprint(), *recipe]).encode())
        folder = self.folder / key.hexdigest()[:32]
        self._in_use.add(folder)
        manifest = self._read(folder / "manifest.json")
        if manifest is not None:
            kept = [Landed(**{**entry, "parquet": folder / entry["parquet"]}) for entry in manifest]
            if all(landed.parquet.is_file() for landed in kept):
                self.reused.add(folder)
                return kept
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        written = write(folder)
        if self._stamp(path) != stamp:
            raise PassingError(f"{path.name} changed while it was being read. Run again when it is complete.")
        # The manifest comes last: a folder without one is a landing that was cut short.
        entries = [asdict(landed) | {"parquet": landed.parquet.name} for landed in written]
        (folder / "manifest.json").write_text(json.dumps(entries), encoding="utf-8")
        self.landed.add(folder)
        return written

    def drop_unused(self) -> None:
        self._hash_file.write_text(json.dumps(self._hashes), encoding="utf-8")
        for entry in set(self.folder.iterdir()) - self._in_use:
            shutil.rmtree(entry, ignore_errors=True)
