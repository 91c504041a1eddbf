from warehouse.simulator.tables import write_tables

__all__ = ["write_tables"]
