"""Read `lgd.yml`, and say where each of its faults is."""

import re
from collections.abc import Hashable
from functools import reduce
from itertools import chain, compress
from operator import getitem
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from warehouse.config.base import StrayKeyError
from warehouse.config.schema import Config
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.errors import LgdError, shown

# Well past any real file. Python's stack and memory give out much later.
_DEEPEST, _MOST_VALUES = 30, 1_000_000


class _OversizeError(yaml.MarkedYAMLError):
    pass


class _TextLoader(yaml.SafeLoader):
    """Keeps scalars as text, since YAML would read the code `NO` as false and `01` as 1."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    def __init__(self, stream: bytes) -> None:
        super().__init__(stream)
        self._depth = 0
        # Each finished node's levels and values, with its aliases written out.
        self._extents: dict[yaml.Node, tuple[int, int]] = {}

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        mark, is_alias = event.start_mark, isinstance(event, yaml.AliasEvent)
        too_deep = _OversizeError(problem=f"it is nested over {_DEEPEST} levels deep", problem_mark=mark)
        if self._depth > _DEEPEST:
            raise too_deep
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        assert node is not None
        if not is_alias:
            children = chain(*node.value) if isinstance(node, yaml.MappingNode) else node.value
            extents = [] if isinstance(node, yaml.ScalarNode) else [self._extents[child] for child in children]
            self._extents[node] = 1 + max((e[0] for e in extents), default=0), 1 + sum(e[1] for e in extents)
        # An alias of an unfinished node stands inside that node, and so nests without end.
        if node not in self._extents or self._extents[node][0] > _DEEPEST:
            raise too_deep
        if self._extents[node][1] > _MOST_VALUES:
            raise _OversizeError(problem=f"it expands to over {_MOST_VALUES:,} values", problem_mark=mark)
        return node

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        try:
            return super().construct_object(node, deep)
        except (ValueError, KeyError, AttributeError):
            raise yaml.MarkedYAMLError(problem="the value does not fit its tag", problem_mark=node.start_mark) from None

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value if isinstance(node, yaml.MappingNode) else ():
            if str(key.value) in seen:
                problem = f"the key `{key.value}` is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


_TextLoader.add_implicit_resolver("tag:yaml.org,2002:null", re.compile(r"^(?:~|null|)$"), ["~", "n", ""])
_TextLoader.add_implicit_resolver("tag:yaml.org,2002:merge", re.compile(r"^<<$"), ["<"])
# Keys without which their section is incomplete.
_SOURCES = {*INPUT_TABLES, "files", "models", "tables", "file", "sql", "url_env", "difference", "values", "shipped"}


def load_config(path: Path) -> Config:
    config, faults = salvage_config(path)
    if faults:
        raise LgdError("\n".join(faults))
    return config


def salvage_config(path: Path) -> tuple[Config, list[str]]:
    """The file's faults, and the configuration that is left without them.

    One fault hides others, so each key at fault is taken out, or spelled right, and the rest is validated again.
    """
    content = path.read_bytes()
    given = _parse(path.name, content)
    faults: list[str] = []
    removed: list[tuple[Any, ...]] = []
    while True:
        across_sections: list[str] = []
        try:
            config = Config.model_validate(given, context=across_sections)
            break
        except ValidationError as error:
            fault = error.errors()[0]
        keys, cause = _existing(given, fault["loc"]), fault.get("ctx", {}).get("error")
        if isinstance(cause, StrayKeyError):
            keys = _existing(given, (*keys, *cause.path))
        # A section that is at fault for the key that it has just lost is no news.
        is_missing = fault["type"] == "missing"
        follows = (
            gone == fault["loc"] if is_missing else gone[:-1] == keys and gone[-1] in _SOURCES for gone in removed
        )
        if not any(follows):
            faults.append(_describe(path.name, content, fault, keys))
        if not keys:
            return Config(), faults
        section = reduce(getitem, keys[:-1], given)
        value = section.pop(keys[-1])
        if (
            isinstance(cause, StrayKeyError)
            and cause.meant
            and keys[-1] == cause.path[-1]
            and cause.meant not in section
        ):
            section[cause.meant] = value
        else:
            removed.append(keys)
    lost = {str(keys[-1]) for keys in removed}
    is_news = [not any(re.search(rf"[`']{re.escape(key)}[`']", fault) for key in lost) for fault in across_sections]
    return config, faults + [f"{path.name}: {fault}" for fault in compress(across_sections, is_news)]


def _parse(name: str, content: bytes) -> Any:
    try:
        return yaml.load(content, _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        remedy = "Check the indentation, and put quotes around text that holds any of : { } [ ] , # *"
        if isinstance(error, _OversizeError):
            remedy = "No setting needs that. Check its brackets, its indentation and any alias."
        raise LgdError(f"{name}{line}: {error.problem}. {remedy}") from None
    except yaml.YAMLError:
        raise LgdError(f"{name} is not UTF-8 text. Save it as UTF-8.") from None


def _existing(given: Any, keys: tuple[Any, ...]) -> tuple[Any, ...]:
    """As much of a path of keys as the file has."""
    if keys and isinstance(given, dict) and keys[0] in given:
        return (keys[0], *_existing(given[keys[0]], keys[1:]))
    return ()


def _describe(name: str, content: bytes, fault: ErrorDetails, at_fault: tuple[Any, ...]) -> str:
    keys = [str(key) for key in fault["loc"] if not re.fullmatch(r"\[[a-z ]+\]", str(key))]
    if fault["type"] == "value_error":
        problem = fault["msg"].removeprefix("Value error, ")
    elif fault["type"] == "missing":
        problem = "this key is missing. Add it."
    elif fault["type"] in ("model_type", "dict_type"):
        problem = f"expected `key: value` pairs, not {shown(fault['input'])}."
    else:
        problem = f"{fault['msg']}, not {shown(fault['input'])}."
    line = _line_of(content, max(keys, list(at_fault), key=len))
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
