"""Child processes that end with their parent, so that a killed run leaves nothing holding its files."""

import sys

# The parent keeps the child's standard input open and writes nothing, so the read returns when the parent is gone.
_WATCHDOG = """
import os, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
"""


def tethered(code: str, *arguments: str) -> list[str]:
    """The command that runs Python `code`. Start it with `stdin=PIPE`."""
    return [sys.executable, "-P", "-c", _WATCHDOG + code, *arguments]
