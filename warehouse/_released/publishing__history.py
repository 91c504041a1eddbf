from warehouse.core.declared import models_with

__all__ = ["KEPT"]

KEPT = tuple(model.name for model in models_with("has_history"))
