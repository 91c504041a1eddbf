"""Modules answer to the names that they had in the first release too, so that users' programs go on working."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

__all__ = ["MOVED", "MovedModules"]

MOVED = {
    "warehouse.dbt.docs": "warehouse.commands.docs",
    "warehouse.demo": "warehouse.commands.demo",
    "warehouse.engine": "warehouse.database.engine",
    "warehouse.input_tables": "warehouse.core.input_tables",
    "warehouse.parts": "warehouse.core.parts",
    "warehouse.processes": "warehouse.core.processes",
    "warehouse.reading.dates": "warehouse.core.dates",
    "warehouse.sql": "warehouse.database.sql",
    "warehouse.summary": "warehouse.commands.summary",
}


class MovedModules:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
