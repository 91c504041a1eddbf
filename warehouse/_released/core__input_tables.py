from warehouse.core.input_tables import INPUT_TABLES

__all__ = ["CLOSURES"]

CLOSURES = next(column.codes for column in INPUT_TABLES["loan_months"] if column.name == "closure")
