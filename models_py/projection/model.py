"""What is fitted for one segment."""

from collections.abc import Sequence
from dataclasses import dataclass

from models_py.projection.characteristics import Characteristic
from models_py.projection.exposure import AtDefault
from models_py.projection.severity import Severity
from models_py.projection.terms import Driver
from models_py.projection.transitions import Chain


@dataclass(frozen=True)
class Cures:
    """The `share` of defaults that cure, and the `months` until such a loan's next default is a new one."""

    share: float = 0.0
    months: float = 0.0


@dataclass(frozen=True)
class Model:
    """Snapshots are `step` months apart, and a loan stops paying `unpaid_months` before it defaults.

    A chain without states, or no severity, leaves that part unknown unless the lender gives its own. Parameters without
    `at_default` are an earlier release's, and are applied as that release did.
    """

    chain: Chain
    severity: Severity | None
    drivers: list[Driver]
    step: int
    unpaid_months: int
    characteristics: Sequence[Characteristic] = ()
    at_default: AtDefault | None = None
    cures: Cures = Cures()
    depreciation: float = 0.0
