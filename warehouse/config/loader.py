"""Read `lgd.yml`, and turn its faults into one message."""

import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from warehouse.config.schema import Config
from warehouse.errors import LgdError, shown


class _TextLoader(yaml.SafeLoader):
    """Keeps scalars as text, since YAML would read the code `NO` as false and `01` as 1."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f"the key `{key.value}` is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


_TextLoader.add_implicit_resolver("tag:yaml.org,2002:null", re.compile(r"^(?:~|null|)$"), ["~", "n", ""])
_TextLoader.add_implicit_resolver("tag:yaml.org,2002:merge", re.compile(r"^<<$"), ["<"])


def load_config(path: Path) -> Config:
    content = path.read_bytes()
    try:
        return Config.model_validate(yaml.load(content, _TextLoader))
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise LgdError(
            f"{path.name}{line}: {error.problem}. Check the indentation, and put quotes around "
            "text that holds any of : { } [ ] , # *"
        ) from None
    except yaml.YAMLError:
        raise LgdError(f"{path.name} is not UTF-8 text. Save it as UTF-8.") from None
    except ValidationError as error:
        raise LgdError(_describe(path.name, content, error)) from None


def _describe(name: str, content: bytes, error: ValidationError) -> str:
    fault = error.errors()[0]
    keys = [str(key) for key in fault["loc"] if not re.fullmatch(r"\[[a-z ]+\]", str(key))]
    if fault["type"] == "value_error":
        problem = fault["msg"].removeprefix("Value error, ")
    elif fault["type"] == "missing":
        problem = "this key is missing. Add it."
    elif fault["type"] in ("model_type", "dict_type"):
        problem = f"expected `key: value` pairs, not {shown(fault['input'])}."
    else:
        problem = f"{fault['msg']}, not {shown(fault['input'])}."
    unknown = re.match(r"unknown key `(.*?)`", problem)
    line = _line_of(content, [*keys, unknown[1]] if unknown else keys)
    place = name + (f", line {line}" if line else "") + (f", {'.'.join(keys)}" if keys else "")
    return f"{place}: {problem}"


def _line_of(content: bytes, keys: list[str]) -> int | None:
    node, line = yaml.compose(content, _TextLoader), None
    for wanted in keys:
        for key, value in node.value if isinstance(node, yaml.MappingNode) else []:
            if key.value == wanted:
                node, line = value, key.start_mark.line + 1
                break
    return line
