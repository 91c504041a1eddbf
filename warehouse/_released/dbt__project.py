from warehouse.core.shipped import seed_column

__all__ = ["seed_column"]
