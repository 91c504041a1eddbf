"""A section of lgd.yml as one row of a table, with columns that follow from its declaration."""

from collections.abc import Iterator
from datetime import date
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from warehouse.config.base import Section

_SQL_TYPES = {bool: "boolean", int: "integer", float: "double", str: "varchar", date: "date"}


def _alternatives(annotation: Any) -> list[Any]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _alternatives(arguments[0])
    if origin in (Union, UnionType):
        return [kind for argument in arguments for kind in _alternatives(argument) if kind is not NoneType]
    return [type(arguments[0])] if origin is Literal else [annotation]


def _cells(section: type[Section], given: Section | None, prefix: str = "") -> Iterator[tuple[str, str, Any]]:
    for field_name, field in section.model_fields.items():
        name, value = prefix + (field.alias or field_name), getattr(given, field_name, None)
        kinds = _alternatives(field.annotation)
        if kinds == [float, str]:
            yield name, "varchar", value if isinstance(value, str) else None
            yield f"{name}_number", "double", value if isinstance(value, float) else None
        elif len(kinds) > 1:
            continue
        elif kinds[0] in _SQL_TYPES:
            yield name, _SQL_TYPES[kinds[0]], value
        elif get_origin(kinds[0]) is None:
            yield from _cells(kinds[0], value, f"{name}_")
        elif get_origin(kinds[0]) is list and (item := _alternatives(get_args(kinds[0])[0])[0]) in _SQL_TYPES:
            yield name, f"{_SQL_TYPES[item]}[]", value


def flat_columns(section: type[Section]) -> dict[str, str]:
    """A nested key is `outer_inner`, and a word or a number is `key` and `key_number`.

    Mappings, and lists of sections, are left out: they need tables of their own.
    """
    return {name: kind for name, kind, _ in _cells(section, None)}


def flat_row(given: Section) -> dict[str, Any]:
    return {name: value for name, _, value in _cells(type(given), given)}
