"""`--set KEY=VALUE`: a configuration with some keys changed, for one run."""

from collections.abc import Mapping
from typing import Any

import yaml
from pydantic import ValidationError

from warehouse.config.schema import Config
from warehouse.config.settings import Settings
from warehouse.errors import LgdError, shown


def parse_change(text: str) -> tuple[str, Any]:
    """The value is YAML, with its scalars kept as text as in lgd.yml. Nothing, or `null`, unsets the key."""
    key, equals, value = text.partition("=")
    if not (equals and key.strip()):
        raise LgdError(f"--set {shown(text)}: write KEY=VALUE, such as scenarios.adverse.weight=0.4.")
    try:
        return key.strip(), None if value.strip() in ("", "null", "~") else yaml.load(value, yaml.BaseLoader)
    except yaml.YAMLError:
        raise LgdError(f"--set {shown(text)}: the value is not valid YAML. Put quotes around it.") from None


def changed(config: Config, changes: Mapping[str, Any]) -> Config:
    """A key is its path in lgd.yml, with dots. A setting needs no `settings.` before it."""
    given = config.model_dump(mode="json", by_alias=True, exclude_unset=True)
    for key, value in changes.items():
        first = key.split(".")[0]
        _assign(given, f"settings.{key}" if first in Settings.model_fields else key, value)
    try:
        return Config.model_validate(given)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"])) or ", ".join(changes)
        raise LgdError(f"--set {place}: {fault['msg'].removeprefix('Value error, ')}") from None


def _assign(section: dict[str, Any], path: str, value: Any) -> None:
    # The name of a portfolio or a scenario may have dots of its own.
    present = [name for name in section if path == name or path.startswith(f"{name}.")]
    key = max(present, key=len, default=path.split(".")[0])
    if key != path:
        if not isinstance(section.get(key), dict):
            section[key] = {}
        _assign(section[key], path[len(key) + 1 :], value)
    elif value is None:
        section.pop(key, None)
    else:
        section[key] = value
