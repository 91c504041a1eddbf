"""The landing folder: one subfolder for each source file as it was read, kept while that is unchanged."""

import hashlib
import json
import shutil
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from warehouse.core.input_tables import DECLARATION
from warehouse.database.files import is_whole_parquet
from warehouse.database.sql import file_literal, identifier
from warehouse.errors import PassingError
from warehouse.landing.schemas import FILE_TABLES


@dataclass(frozen=True)
class Landed:
    """One Parquet file, and the file or archive member that it came from. A repeat's rows are in another too."""

    table: str
    parquet: Path
    source_file: str
    layout: str
    row_count: int
    notes: list[str] = field(default_factory=list)
    is_repeat: bool = False
    # Columns of its table that the Parquet file lacks.
    absent: list[str] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    # A file with faults stops the build. `lgd check` reads on, around these columns and these cells of broken rows.
    faults: list[str] = field(default_factory=list)
    bad_columns: list[str] = field(default_factory=list)
    stray_cells: list[str] = field(default_factory=list)
    # What could not be read, and counts as unknown.
    warnings: list[str] = field(default_factory=list)


def landed_rows(pieces: list[Landed]) -> str:
    """SQL for the rows of some pieces of one table, with all of its columns."""
    lacking = [set(piece.absent) for piece in pieces]
    columns = ", ".join(
        f"cast(null as {kind}) as {identifier(name)}" if name in set.intersection(*lacking) else identifier(name)
        for name, kind in FILE_TABLES[pieces[0].table].items()
    )
    files = ", ".join(file_literal(piece.parquet) for piece in pieces)
    by_name = any(absent != lacking[0] for absent in lacking)
    return f"select {columns} from read_parquet([{files}], hive_partitioning = false, union_by_name = {by_name})"


@cache
def _reader_fingerprint() -> str:
    """Changes with the code that reads files, so that an upgrade lands everything anew."""
    package = Path(__file__).parents[1]
    modules = sorted(path for folder in ("core", "reading", "landing") for path in package.glob(f"{folder}/*.py"))
    modules.append(DECLARATION)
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
        folder = self.folder / hashlib.sha256(json.dumps([_reader_fingerprint(), *recipe]).encode()).hexdigest()[:32]
        self._in_use.add(folder)
        manifest_file = folder / "manifest.json"
        manifest = self._read(manifest_file)
        if manifest is not None and manifest["sha256"] == self.sha256(path):
            kept = [Landed(**{**entry, "parquet": folder / entry["parquet"]}) for entry in manifest["pieces"]]
            if all(is_whole_parquet(landed.parquet) for landed in kept):
                self.reused.add(folder)
                return kept
        manifest_file.unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        with ThreadPoolExecutor(1) as pool:
            sha256 = pool.submit(self.sha256, path)
            written = write(folder)
        if self._stamp(path) != stamp:
            raise PassingError(f"{path.name} changed while it was being read. Run again when it is complete.")
        # The manifest comes last: a folder without one is a landing that was cut short.
        pieces = [asdict(landed) | {"parquet": landed.parquet.name} for landed in written]
        manifest_file.write_text(json.dumps({"sha256": sha256.result(), "pieces": pieces}), encoding="utf-8")
        self.landed.add(folder)
        return written

    def drop_unused(self) -> None:
        self._hash_file.write_text(json.dumps(self._hashes), encoding="utf-8")
        for entry in set(self.folder.iterdir()) - self._in_use:
            shutil.rmtree(entry, ignore_errors=True)
