"""The ways in which a simulated bank can differ from a tidy one. Each is a pattern of real books."""

from typing import Literal

Pattern = Literal[
    # These change what happens, and so the truth.
    "write_downs",  # Part of the balance is written off after nine months in default.
    "cards",  # Consumer loans revolve: interest is charged to them, and they are drawn on in default.
    "drawings_in_ead",  # Those drawings raise the exposure.
    "obligors",  # Loans are made in pairs, and default together.
    "costs",  # A fee in the default month, and indirect costs.
    "total_losses",  # Many unsecured workouts bring nothing, and have no row of proceeds.
    "resumed_payments",  # Those who will cure or repay mostly pay each month, and fall no further behind.
    # These change only how the files tell it.
    "collateral",  # `loans` has the collateral's value.
    "maturities",  # `loans` has the maturity date.
    "balances_only",  # The ledger holds no payment before closure.
    "own_flag",  # `is_default` holds the bank's probation, and there are no days past due.
    "immaterial_arrears",  # Some sound loans are months late on a trifle.
    "new_ids",  # Some workouts move to a new id, which the ledger books as a repayment.
    "sales",  # Some workouts end in a sale.
    "zero_balances",  # A closed workout has no closure, and stays on the file at zero.
    "vanishing",  # A closed workout's rows just stop.
    "late_start",  # The files begin a third of the way through the history, with a stock in default.
]
Form = Literal["monthly", "quarterly", "register", "panel_and_register"]

INDIRECT_COST_RATE = 0.02
