"""Put a finished file or folder in place in one step."""

import ctypes
import os
import shutil
import sys
from datetime import UTC, datetime
from pathlib import Path

_CURRENT_DIRECTORY = -100
_RENAME_EXCHANGE = 2


def flush(path: Path) -> None:
    with path.open("rb+") as stream:
        os.fsync(stream.fileno())


def flush_files(folder: Path) -> None:
    for file in folder.iterdir():
        if file.is_file():
            flush(file)


def replace_file(staged: Path, target: Path) -> None:
    flush(staged)
    staged.replace(target)


def set_aside_logs(published: Path) -> list[Path]:
    """A client that is killed while it writes leaves a log, which DuckDB replays onto whatever file has that name."""
    stamp = f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}"
    logs = [*published.glob("*.duckdb.wal"), *published.glob("runs/*.duckdb.wal")]
    return [log.rename(f"{log}.{stamp}.unapplied") for log in logs]


def replace_folder(staged: Path, target: Path) -> None:
    """Linux swaps two folders in one step. Elsewhere the target is absent between two renames."""
    flush_files(staged)
    if not target.exists():
        staged.rename(target)
    elif _exchange(staged, target):
        shutil.rmtree(staged)
    else:
        old = target.rename(staged.with_name(staged.name + ".old"))
        staged.rename(target)
        shutil.rmtree(old)


def _exchange(one: Path, other: Path) -> bool:
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    arguments = (_CURRENT_DIRECTORY, bytes(one), _CURRENT_DIRECTORY, bytes(other), _RENAME_EXCHANGE)
    return rename is not None and rename(*arguments) == 0


def stamp(path: Path) -> list[int]:
    """Any ordinary write changes it. A rename or a link does not."""
    status = path.stat()
    return [status.st_ino, status.st_size, status.st_mtime_ns]
