"""The settings that a calibration records, and how today's may differ from them."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from warehouse.config.base import Section
from warehouse.config.binding import Binding, Earlier, binding_of
from warehouse.config.schema import Config
from warehouse.config.settings import Settings

Part = TypeVar("Part", bound=Section)


@dataclass(frozen=True)
class Change:
    portfolio: str
    words: str
    binding: Binding


def resolved_settings(config: Config) -> dict[str, dict[str, Any]]:
    """Each portfolio's settings with their defaults, which a later release may change."""
    return {
        name: config.settings_of(name).model_dump(mode="json", by_alias=True)
        | {"segment_by": portfolio.segment_by, "payments": portfolio.payment_mode}
        for name, portfolio in config.portfolios.items()
    }


def written_settings(config: Config) -> dict[str, dict[str, Any]]:
    """The keys of each portfolio that say how it is valued, as lgd.yml gives them."""
    return {
        name: {
            "settings": config.settings_of(name).model_dump(mode="json", by_alias=True, exclude_unset=True),
            "segment_by": portfolio.segment_by,
            "payments": portfolio.payments,
        }
        for name, portfolio in config.portfolios.items()
    }


def changes_since(approved: dict[str, dict[str, Any]], config: Config) -> Iterator[Change]:
    """A setting that is newer than the calibration was approved at its default."""
    defaults = Settings().model_dump(mode="json", by_alias=True)
    for portfolio, settings in resolved_settings(config).items():
        for key, value in settings.items():
            # As JSON, since the order of `grade_by` is in the grades' names.
            now, then = json.dumps(value), json.dumps((defaults | approved[portfolio])[key])
            if now != then:
                # The keys that are no setting say what a segment or a payment is.
                binding = binding_of(Settings.model_fields[key], settings) if key in defaults else Binding.BINDS
                yield Change(portfolio, f"`{key}` is {now}, and was approved as {then}", binding)


def as_approved(config: Config, approved: dict[str, dict[str, Any]]) -> Config:
    """The configuration, in which each unset key that is newer than the calibration has its `Earlier` value."""
    portfolios = {
        name: portfolio.model_copy(update={"settings": _with_earlier(config.settings_of(name), approved[name])})
        for name, portfolio in config.portfolios.items()
    }
    return config.model_copy(update={"portfolios": portfolios})


def _with_earlier(section: Part, approved: dict[str, Any]) -> Part:
    values: dict[str, Any] = {}
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, Section) and isinstance(approved.get(name), dict):
            values[name] = _with_earlier(value, approved[name])
        elif name not in approved and name not in section.model_fields_set:
            for mark in field.metadata:
                if isinstance(mark, Earlier):
                    values[name] = mark.value
    return section.model_copy(update=values)
