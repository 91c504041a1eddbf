"""Names that earlier releases had, as thin wrappers over the living code, which imports nothing from here.

In a package's `_released` folder:
- `b__c.py` holds what the module `b.c` has lost, or all of it if it is gone. It is read only when one of the names in
  its `__all__` is asked for.
- `b__c__patch.py` gives the classes and functions of `b.c` their released members and signatures. It is run as soon as
  `b.c` is imported, so it imports nothing that imports `b.c`.
- `core__moved.py`, in `warehouse`, lists the modules that only changed their names.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any


class ReleasedNames:
    """A finder for `sys.meta_path`, for one top-level package."""

    def __init__(self, package: ModuleType) -> None:
        self.prefix = f"{package.__name__}."
        self.files = {path.stem for path in (Path(package.__path__[0]) / "_released").glob("*.py")}

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        stem = name.removeprefix(self.prefix).replace(".", "__")
        if not name.startswith(self.prefix) or not {stem, f"{stem}__patch"} & self.files:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        wrappers = f"{self.prefix}_released.{stem}"
        spec.loader = _Loader(spec.loader, wrappers, stem in self.files, f"{stem}__patch" in self.files)  # type: ignore[assignment]
        return spec


class _Loader:
    def __init__(self, living: Any, wrappers: str, has_names: bool, has_patch: bool) -> None:
        self.living, self.wrappers, self.has_names, self.has_patch = living, wrappers, has_names, has_patch

    def __getattr__(self, name: str) -> Any:
        return getattr(self.living, name)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        def released(name: str) -> Any:
            if name.startswith("_") or name not in import_module(self.wrappers).__all__:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            return getattr(import_module(self.wrappers), name)

        if self.living:
            self.living.exec_module(module)
        if self.has_names:
            vars(module)["__getattr__"] = released
        if self.has_patch:
            import_module(f"{self.wrappers}__patch")


def keep_released_names(package: str) -> None:
    sys.meta_path.insert(0, ReleasedNames(sys.modules[package]))
