"""Simulated banks with real books' patterns, and how far the estimates lie from their truth."""

from tests.support.banks import truth_of, write_bank
from warehouse.simulator import Bank

# These change the losses, or what can be seen of them. Some patterns show only beside another.
BOOKS = (
    "",
    *("write_downs", "cards", "cards drawings_in_ead", "obligors", "costs", "late_start", "balances_only"),
    *(f"{name} balances_only" for name in ("total_losses", "write_downs", "cards")),
)


def bank(patterns, seed):
    """About 3,000 defaults, a quarter of them open. With no crisis, the past is a fair guide to their future."""
    loans = {"obligors": 12_500, "late_start": 23_000}.get(patterns, 21_000)
    return Bank(loans, seed, years=15, growth=0.15, has_crisis=False, patterns=tuple(patterns.split()))


def portfolios(root, books, seeds):
    names = {f"{patterns} {seed}": bank(patterns, seed) for patterns in books for seed in seeds}
    return {name: write_bank(simulated, root / name) for name, simulated in names.items()}


def errors(marts, patterns, seed):
    """The count of defaults, long-run LGD less its truth, and expected loss over the loss that came."""
    simulated, keys = bank(patterns, seed), {"portfolio": f"{patterns} {seed}", "segment": "(all)"}
    truth = truth_of(simulated)
    ratio = marts.one("defaulted_totals", **keys)["expected_loss"] / truth["loss_to_come"].sum()
    if patterns == "late_start":
        truth = truth[truth["default_month"] >= simulated.dates((simulated.months - 1) // 3)]
    return len(truth), marts.one("long_run_lgd", **keys)["long_run_lgd"] - truth["lgd"].clip(lower=0).mean(), ratio
