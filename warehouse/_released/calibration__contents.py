from warehouse.config.binding import Binding, binding_of
from warehouse.config.settings import Settings
from warehouse.core.declared import models_with

__all__ = ["BINDING_SETTINGS", "EVIDENCE", "FREE_SETTINGS", "MODEL_OF_PART", "PARAMETERS"]

MODEL_OF_PART = {"projection": "projection", "survival": "multistate"}


def _tables(role: str) -> dict[str | None, tuple[str, ...]]:
    models = [model for model in models_with("role", role) if model.name[4:] not in MODEL_OF_PART.values()]
    return {part: tuple(model.name for model in models if model.part == part) for part in {m.part for m in models}}


def _settings(binding: Binding) -> set[str]:
    return {name for name, field in Settings.model_fields.items() if binding_of(field) is binding}


PARAMETERS, EVIDENCE = _tables("parameter"), _tables("evidence")
BINDING_SETTINGS, FREE_SETTINGS = _settings(Binding.BINDS) | {"segment_by", "payments"}, _settings(Binding.FREE)
