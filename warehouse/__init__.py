"""Workspaces, landing of files, running dbt, publishing, the simulator and the command line.

The names in `__all__`, here and in `warehouse.api`, are public. CONTRIBUTING.md says what is promised of the rest.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from models_py._released import keep_released_names
from warehouse._released.core__moved import MovedModules

if TYPE_CHECKING:
    from warehouse.api import LgdError, Warehouse

__all__ = ["LgdError", "Warehouse"]

sys.meta_path.append(MovedModules())
keep_released_names(__name__)


def __getattr__(name: str) -> Any:
    """The API is imported on first use, so that the command line starts without pandas."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("warehouse.api"), name)
