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
    description: str = ""
    # Each with its name, type and description.
    columns: tuple[tuple[str, str, str], ...] = ()


@cache
def declared_models() -> tuple[Declared, ...]:
    root, models = PROJECT_ROOT / "dbt_project" / "models", []
    for path in sorted(root.rglob("*.yml")):
        folders = path.relative_to(root).parts[:-1]
        part = next((folder for folder in folders if folder in NEEDS), None)
        for model in yaml.load(path.read_bytes(), _LOADER).get("models", []):
            meta, listed = model.get("config", {}).get("meta", {}), model.get("columns", ())
            columns = tuple((own["name"], own.get("data_type", ""), own.get("description", "")) for own in listed)
            models.append(Declared(model["name"], folders[0], part, meta, model.get("description", ""), columns))
    return tuple(models)


def models_with(key: str, *values: object) -> list[Declared]:
    """Those whose `meta` has one of these values for the key, or by default `true`. `...` stands for any."""
    wanted = values or (True,)
    return [model for model in declared_models() if key in model.meta and (... in wanted or model.meta[key] in wanted)]


def declared(name: str) -> Declared:
    return next(model for model in declared_models() if model.name == name)


def stored_models() -> list[Declared]:
    """Those that are kept for each month: under `history`, or with all months in the table itself."""
    return [*models_with("has_history"), *models_with("accumulates_by", ...)]
