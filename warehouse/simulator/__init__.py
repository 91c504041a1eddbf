"""A seeded, simulated bank that knows each loan's future, for the demo, tests and benchmarks."""

from warehouse.simulator.bank import Bank
from warehouse.simulator.tables import write_tables
from warehouse.simulator.writers import write_freddie_mac, write_macro

__all__ = ["Bank", "write_freddie_mac", "write_macro", "write_tables"]
