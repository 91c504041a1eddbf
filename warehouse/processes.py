"""Child processes that end with their parent, so that a killed run leaves nothing holding its files."""

import sys

# The parent keeps the child's standard input open, so that ends only when the parent is gone.
_WATCHDOG = """
import os, sys, threading
released = threading.Event()
def _watch():
    while os.read(0, 1):
        released.set()
    os._exit(1)
threading.Thread(target=_watch, daemon=True).start()
"""


def tethered(code: str, *arguments: str) -> list[str]:
    """The command that runs Python `code`. Start it with `stdin=PIPE`, where a byte sets its event `released`."""
    return [sys.executable, "-P", "-c", _WATCHDOG + code, *arguments]
