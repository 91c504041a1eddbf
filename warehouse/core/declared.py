"""What the dbt models declare about themselves in their `meta`. Calibrations, history and tracing follow from it."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import yaml

from warehouse.core.parts import NEEDS
from warehouse.core.shipped import PROJECT_ROOT

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass(frozen=True)
class Declared:
    """`layer` is the model's top folder, such as `marts`. `part` is None for one that any part may need."""

    name: str
    layer: str
    part: str | None
    meta: dict[str, Any]


@cache
def declared_models() -> tuple[Declared, ...]:
    root, models = PROJECT_ROOT / "dbt_project" / "models", []
    for path in sorted(root.rglob("*.yml")):
        folders = path.relative_to(root).parts[:-1]
        part = next((folder for folder in folders if folder in NEEDS), None)
        for model in yaml.load(path.read_bytes(), _LOADER).get("models", []):
            models.append(Declared(model["name"], folders[0], part, model.get("config", {}).get("meta", {})))
    return tuple(models)


def models_with(key: str, *values: object) -> list[Declared]:
    """Those whose `meta` has one of these values for the key, or by default `true`."""
    return [model for model in declared_models() if model.meta.get(key) in (values or (True,))]
