"""What is fitted for one segment."""

from dataclasses import dataclass

from models_py.projection.severity import Severity
from models_py.projection.terms import Driver
from models_py.projection.transitions import Chain


@dataclass(frozen=True)
class Model:
    """Snapshots are `step` months apart, and a loan stops paying `unpaid_months` before it defaults.

    A chain without states, or no severity, leaves that part unknown unless the lender gives its own.
    """

    chain: Chain
    severity: Severity | None
    drivers: list[Driver]
    step: int
    unpaid_months: int
