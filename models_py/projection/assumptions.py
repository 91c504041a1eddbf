"""Every fixed number of the projection. A calibration keeps them, and `projection_assumptions` publishes them."""

from dataclasses import dataclass, field
from typing import Any


def _number(value: Any, meaning: str) -> Any:
    return field(default=value, metadata={"meaning": meaning})


@dataclass(frozen=True)
class Assumptions:
    """Fits read `CURRENT`. Code that applies a fit reads the copy that was saved with it."""

    # The economy.
    rate_half_life: float = _number(36, "Months in which a rate closes half of the gap to its long-run mean.")
    momentum_months: int = _number(6, "Months over which a series' latest trend is measured.")
    momentum_damping: float = _number(0.9, "The share of that trend that is left after each month.")
    min_history_months: int = _number(36, "Months of history that a macro series needs.")
    max_staleness_months: int = _number(12, "Months by which a macro series may end before the as-of month.")
    lead_months: tuple[int, ...] = _number((6, 12), "Arrears are also set against a rate this many months later.")
    link_level: float = _number(0.05, "Significance level for a series without a direction to move another.")
    link_min_years: int = _number(3, "Years that two series must share for one to move the other in a scenario.")
    large_yearly_move: float = _number(0.07, "The least yearly fall in an index that counts as a recession.")
    large_rate_move: float = _number(2 / 3, "The least rise in a rate, over its mean, that counts as a recession.")
    large_move_deviations: float = _number(3, "A recession is also at least this many standard deviations.")

    # The horizon.
    longest_life: int = _number(600, "Months beyond which no loan is projected.")
    life_without_date: int = _number(360, "Months for which a loan without a maturity date is projected.")
    workout_months: int = _number(120, "Months for which the economy is projected beyond the last default.")
    snapshot_steps_until: int = _number(24, "Up to this month, loans step from one snapshot to the next.")
    quarterly_steps_until: int = _number(60, "Up to this month they step by quarters, and then by years.")

    # The shapes of terms.
    age_knots: tuple[int, ...] = _number((0, 12, 36, 72), "Ages in months between which LGD has its own slope.")
    cured_lately_months: int = _number(12, "Months after a default for which a loan counts as cured lately.")
    ltv_knots: tuple[float, ...] = _number((0.2, 0.8, 1.0, 2.5), "LTV has no effect beyond the outer two of these.")
    highest_rate: float = _number(1.0, "An interest rate has no further effect above this.")
    skew_ratio: float = _number(3, "A driver whose top is this many times its median enters as a logarithm.")
    sale_spread: float = _number(0.5, "Sales of collateral are spread by this share on each side of the mean wait.")
    recent_half_life: float = _number(12, "Months in which the correction for recent experience halves.")

    last_payment_bounds: tuple[float, ...] = _number(
        (0.15, 0.6), "A last payment is small, partial or whole by these shares of the loan's size."
    )
    negligible_chance: float = _number(1e-7, "A loan past its date is followed until it is this unlikely to remain.")

    # The fits.
    recent_months: int = _number(12, "Months of recent experience that correct each transition's level, and LGD's.")
    recent_prior_events: float = _number(20, "In that correction, the long-run fit counts as this many events.")
    events_for_slopes: int = _number(40, "Events that a fit needs to have any slope.")
    events_for_own_slopes: int = _number(150, "Events that a segment needs to have slopes of its own.")
    events_for_own_level: int = _number(30, "Events that a segment needs for its level to stand alone.")
    level_prior_events: float = _number(3, "In a thinner segment's level, the portfolio counts as this many events.")
    split_prior_events: float = _number(3, "The same, for how a segment's delinquency is shared among buckets.")
    lent_slope_error: float = _number(0.5, "The relative error of a macro slope that a segment takes from the rest.")
    z_with_sign: float = _number(1.645, "The z statistic that a term of known sign needs to stay.")
    z_without_sign: float = _number(3.0, "The z statistic that any other term needs.")
    months_for_macro_terms: int = _number(24, "Months that a fit's data must span for it to follow the economy.")
    events_each_side: int = _number(5, "Events that a term needs both above and below its mean.")
    max_levels: int = _number(60, "The most levels of one category that have effects of their own.")
    factor_evidence: float = _number(2.0, "The logarithm of the Bayes factor that a category or a banded term needs.")
    vintage_quarters: int = _number(40, "The latest quarters of origination that have effects of their own.")
    period_memory: float = _number(0.8, "How much of what the economy does not explain lasts to the next quarter.")
    rating_span: float = _number(4.0, "The prior for the log odds between the best rating and the worst.")
    proxy_error: float = _number(0.3, "The prior's standard deviation for the portfolio's link over the proxy's.")
    migration_prior_loans: float = _number(10, "In a migration, the shorter horizons chained count as this many loans.")
    maturity_prior_loans: float = _number(5, "At maturity, the ordinary chance counts as this many loans.")
    drawing_prior_defaults: float = _number(10, "In a band's drawing, the segment's counts as this many defaults.")
    growth_half_life: float = _number(24, "Months in which a default's weight in the growth of exposure halves.")
    recent_loss_prior: float = _number(
        10, "In the recent level of LGD, the long-run fit counts as this many total losses."
    )
    out_of_time_share: float = _number(0.3, "The latest share of defaults on which LTV is tested as a term of LGD.")
    usual_wait: float = _number(24, "Months from default to a sale, where no sale has been seen.")
    min_later_episodes: int = _number(150, "Episodes that an LGD model needs at a later age in default.")

    @classmethod
    def from_json(cls, kept: dict[str, Any]) -> "Assumptions":
        values: dict[str, Any] = {name: tuple(own) if isinstance(own, list) else own for name, own in kept.items()}
        return cls(**values)


CURRENT = Assumptions()
