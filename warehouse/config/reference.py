"""What follows from the keys' declarations for people and editors: the JSON Schema, and a new lgd.yml."""

import json
import textwrap
from importlib.resources import files
from typing import Any

import yaml
from pydantic.fields import FieldInfo
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from warehouse.config.base import Section
from warehouse.config.schema import Config
from warehouse.config.settings import SUBJECTS
from warehouse.core.input_tables import INPUT_TABLES


class _AsWritten(GenerateJsonSchema):
    """Describes the file as people write it: with short forms, empty keys, and codes that YAML takes for numbers."""

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        described = super().model_schema(schema)
        assert issubclass(schema["cls"], Section)
        return described | {"type": ["object", "null", *schema["cls"].short_forms], "additionalProperties": False}

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return super().default_schema({**schema, "schema": core_schema.nullable_schema(schema["schema"])})

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        return super().str_schema(schema) | {"type": ["string", "number", "boolean"]}

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        # A short form may fit more than one choice.
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> str:
    described = Config.model_json_schema(schema_generator=_AsWritten)
    return json.dumps({"$schema": _AsWritten.schema_dialect, **described, "title": "lgd.yml"}, indent=2) + "\n"


def description(field: FieldInfo) -> str:
    return " ".join((field.description or "").split())


def default_text(field: FieldInfo) -> str:
    """The default as YAML, or nothing where there is none."""
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    if default is None or default in ([], {}):
        return ""
    plain = default.model_dump(exclude_none=True) if isinstance(default, Section) else default
    return yaml.safe_dump([plain], default_flow_style=True, width=1000).strip()[1:-1]


def template() -> str:
    lines = []
    for subject in SUBJECTS:
        lines.append(f"\n  ### {subject.__doc__}")
        for name, field in subject.model_fields.items():
            lines += textwrap.wrap(description(field), 116, initial_indent="  ## ", subsequent_indent="  ## ")
            lines.append(f"  # {name}: {default_text(field)}".rstrip())
    required = {
        f"<{table}>": ", ".join(column.name for column in columns if column.is_required)
        for table, columns in INPUT_TABLES.items()
    }
    text = files("warehouse.config").joinpath("template.yml").read_text(encoding="utf-8")
    for place, filling in (required | {"<settings>": "\n".join(lines)}).items():
        text = text.replace(place, filling)
    return text
