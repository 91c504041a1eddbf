"""Tell a file that was written to its end from one that a crash or a full disk cut short."""

from pathlib import Path

_MAGIC = b"PAR1"


def is_whole_parquet(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            file.seek(-len(_MAGIC), 2)
            return file.tell() > len(_MAGIC) and file.read() == _MAGIC
    except OSError:
        return False
