"""Value types that the sections of `lgd.yml` share."""

import re
from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches
from typing import Annotated, Any, ClassVar, Literal, Self
from zoneinfo import available_timezones

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from warehouse.errors import shown, suggest


def parse_month(text: Any) -> date:
    if isinstance(text, date):
        return text.replace(day=1)
    found = re.fullmatch(r"((?:19|20|21)\d\d)-(0?[1-9]|1[0-2])(?:-[0-3]\d)?", str(text).strip())
    if not found:
        raise ValueError(f"{shown(text)} is not a month. Write it as YYYY-MM, such as 2024-12.")
    return date(int(found[1]), int(found[2]), 1)


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Month = Annotated[date, BeforeValidator(parse_month, json_schema_input_type=str)]
Names = Annotated[list[str], BeforeValidator(as_list, json_schema_input_type=str | list[str])]
Paths = Annotated[Names, Field(min_length=1)]
_Wanted = str | Annotated[list[str | None], Field(min_length=1)] | None


def _check_condition(given: Any) -> Any:
    wanted = given["not"] if isinstance(given, dict) and list(given) == ["not"] else given
    values = wanted if isinstance(wanted, list) else [wanted]
    if not values or not all(isinstance(value, str | None) for value in values):
        raise ValueError("give a value, a list of values, null for a blank, or `{not: ...}` with any of those.")
    return given


Where = dict[str, Annotated[_Wanted | dict[Literal["not"], _Wanted], BeforeValidator(_check_condition)]]


class StrayKeyError(ValueError):
    """A key that does not belong, by its path within its section, and the one that it may be a slip for."""

    def __init__(self, message: str, path: tuple[str, ...], valid: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.path = path
        self.meant = next(iter(get_close_matches(str(path[-1]), list(valid), n=1, cutoff=0.75)), None)


class Section(BaseModel):
    """A mapping in `lgd.yml` that refuses unknown keys and offers the nearest valid one."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)
    # The JSON types that `expand` takes in place of the mapping.
    short_forms: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        given = cls.expand({} if given is None else given)
        if not isinstance(given, dict):
            return given
        valid = [field.alias or name for name, field in cls.model_fields.items()]
        for key in given:
            if key not in valid:
                raise StrayKeyError(f"unknown key `{key}`. {suggest(str(key), valid)}", (key,), valid)
        return {key: value for key, value in given.items() if value is not None}

    @classmethod
    def expand(cls, given: Any) -> Any:
        """Turn a section's short form into its mapping."""
        return given


class Window(Section):
    """Default months from one to another, both included."""

    short_forms = ("array",)

    first: Month = Field(alias="from")
    """The first month, as YYYY-MM."""
    last: Month = Field(alias="to")
    """The last month."""

    @classmethod
    def expand(cls, given: Any) -> Any:
        is_pair = isinstance(given, list) and len(given) == 2
        return {"from": given[0], "to": given[1]} if is_pair else given

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.first > self.last:
            raise ValueError("`from` is later than `to`. Swap them.")
        return self


class ReadOptions(Section):
    """What a file cannot always say about itself."""

    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the values leave it open."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, where the values leave it open."""
    date_epoch: Literal["excel", "excel_1904", "sas"] | None = None
    """Whose day numbers the dates are. Stata counts as SAS does. A workbook says itself if it counts from 1904."""
    time_zone: str | None = None
    """The zone whose calendar dates a time with an offset, such as `Europe/Madrid`."""
    encoding: str | None = None
    """The text's encoding, such as `cp1250`."""
    sheet: str | None = None
    """The sheet of a workbook, where several fit."""
    member: str | None = None
    """The files to take from a zip, by name or pattern."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            "a".encode(name)
        except LookupError:
            raise ValueError(f"{shown(name)} is no encoding. Use one such as utf-8 or cp1250.") from None
        return name

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        zones = available_timezones() - {"Factory", "localtime"}
        if name not in zones:
            nearest = [*get_close_matches(name, zones, n=1, cutoff=0.5), "Europe/Madrid"][0]
            raise ValueError(f"{shown(name)} is no time zone. Use a name such as {nearest}.")
        return name

    def over(self, defaults: "ReadOptions") -> "ReadOptions":
        """These options, with the unset ones taken from `defaults`."""
        names = ReadOptions.model_fields
        return ReadOptions(**{name: getattr(self, name) or getattr(defaults, name) for name in names})
