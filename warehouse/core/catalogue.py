"""The rows of the mart `catalogue`, from what each model's YAML declares."""

from typing import Any

from warehouse.core.declared import Declared, declared_models

_GRAIN = "One row per "


def catalogue_rows() -> list[dict[str, Any]]:
    return [_row(model) for model in declared_models() if model.layer in ("reporting", "marts")]


def _row(model: Declared) -> dict[str, Any]:
    """Where the description does not end by giving the grain in words, the key gives it."""
    meta, key = model.meta, model.meta.get("key") or []
    description, _, grain = model.description.partition(_GRAIN)
    grain = grain or " and ".join(filter(None, [", ".join(key[:-1]), *key[-1:]])).replace("_", " ") + "."
    has_all_months = "accumulates_by" in meta or "reads_history" in meta
    schema_of_months = "history" if meta.get("has_history") else model.layer if has_all_months else None
    totals = [name for name, _, text in model.columns if "`(all)`" in text]
    return {
        "schema_name": model.layer,
        "table_name": model.name,
        "part": model.part or "always",
        "audience": meta.get("audience"),
        "description": description.strip(),
        "grain": _GRAIN + grain,
        "key_columns": ", ".join(key) or None,
        "joins": ", ".join(f"{table} on {column}" for column, table in meta.get("joins", {}).items()) or None,
        "totals_column": ", ".join(totals) or None,
        "earlier_months_in": schema_of_months and f"{schema_of_months}.{model.name}",
    }
