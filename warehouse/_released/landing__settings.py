from typing import Any

from warehouse.config.schema import Config
from warehouse.landing.settings import portfolio_rows

__all__ = ["exposure_class_rows", "settings_rows"]


def settings_rows(config: Config) -> list[dict[str, Any]]:
    """Today's rows, with the keys that have been renamed. Of several downturn windows they can show none."""
    rows = []
    for row in portfolio_rows(config)["settings"]:
        settings = config.settings_of(row["portfolio"])
        renamed = {
            "discount": row["discount"] if row["discount_number"] is None else "fixed",
            "fixed_discount_rate": row["discount_number"],
            "current_conditions": settings.current_conditions,
            "current_conditions_series": row["current_conditions"],
            "current_conditions_shift": row["current_conditions_number"],
        }
        for prefix, window in (("downturn", settings.downturn_window), ("mai", settings.mai_window)):
            if window and not isinstance(window, list | dict):
                renamed |= {f"{prefix}_from": window.first, f"{prefix}_to": window.last}
        rows.append(settings.model_dump() | row | renamed)
    return rows


def exposure_class_rows(config: Config) -> list[dict[str, Any]]:
    return portfolio_rows(config)["exposure_classes"]
