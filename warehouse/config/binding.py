"""What a calibration does to a setting. Each setting declares it on its field."""

from dataclasses import dataclass
from enum import Enum
from typing import Annotated, Any, TypeVar

from pydantic.fields import FieldInfo

Kind = TypeVar("Kind")


class Binding(Enum):
    # With another value, the approved figures would be applied to something that they do not describe.
    BINDS = "bound"
    # It shapes an estimate, and so waits for the next calibration.
    WAITS = "waits"
    # It acts on each month's run.
    FREE = "free"


Binds = Annotated[Kind, Binding.BINDS]
Waits = Annotated[Kind, Binding.WAITS]
Free = Annotated[Kind, Binding.FREE]


@dataclass(frozen=True)
class OnlyWith:
    """The setting is free unless that other one is on."""

    setting: str


def binding_of(field: FieldInfo, settings: dict[str, Any] | None = None) -> Binding:
    conditions = [mark.setting for mark in field.metadata if isinstance(mark, OnlyWith)]
    [binding] = [mark for mark in field.metadata if isinstance(mark, Binding)]
    return binding if settings is None or all(settings[name] for name in conditions) else Binding.FREE
