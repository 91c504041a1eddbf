"""The database that was published before, kept so that a long history need not be loaded again each month.

It is only ever a shortcut. One that has been written to, or that any program still has open, is thrown away.
"""

import json
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from warehouse.publishing.replace import stamp
from warehouse.workspace import Workspace

# Below this many times the size of one run, loading the whole history is as quick.
WORTHWHILE_RATIO = 2.0


def _paths(workspace: Workspace) -> tuple[Path, Path]:
    return workspace.private / "spare.duckdb", workspace.private / "published.json"


def is_untouched(workspace: Workspace, database: Path) -> bool:
    """Whether it is as one of the last two publications left it."""
    with suppress(OSError, ValueError, TypeError):
        return stamp(database) in json.loads(_paths(workspace)[1].read_bytes())
    return False


def take_spare(workspace: Workspace, target: Path) -> bool:
    spare = _paths(workspace)[0]
    with suppress(OSError):
        if is_untouched(workspace, spare) and spare.stat().st_nlink == 1 and _has_no_reader(spare):
            spare.rename(target)
            return True
    return False


def _has_no_reader(path: Path) -> bool:
    """Linux grants a write lease only on a file that nothing else has open, in this process or in any other."""
    if sys.platform != "linux":
        return False
    import fcntl

    with path.open("rb+") as file:
        # Whoever opens the file during the lease causes a signal, which by default would end this process.
        fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
    return True


@contextmanager
def keeping_spare(workspace: Workspace, run_size: int) -> Iterator[None]:
    """Around the replacement of the published database."""
    (spare, record), published, stamps = _paths(workspace), workspace.published_database, []
    spare.unlink(missing_ok=True)
    with suppress(OSError):
        if is_untouched(workspace, published) and published.stat().st_size > WORTHWHILE_RATIO * run_size:
            os.link(published, spare)
            stamps.append(stamp(spare))
    yield
    record.write_text(json.dumps([*stamps, stamp(published)]), encoding="utf-8")
