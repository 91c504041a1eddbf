"""What a calibration holds, and which settings it binds."""

from typing import Any

from warehouse.config.schema import Config
from warehouse.config.settings import DefaultSettings, LossSettings

# The dbt models whose rows are kept, by part. `par_` models are in the schema `parameters`, and the others are marts.
PARAMETERS = {
    "in_default": (
        "long_run_lgd",
        "in_default_curves",
        "in_default_curves_by_grade",
        "in_default_curves_by_entity",
        "par_grade_cuts",
        "par_book_mix",
        "par_conventions",
    ),
    "projection": ("par_contract_recoveries", "par_exposure_rates"),
}
# How the parameters were chosen and how they tested. Only a new calibration works these out again.
EVIDENCE = {
    "in_default": ("mai_cohort_curves", "mai_search"),
    "projection": ("projection_backtests", "transition_rates"),
    "survival": (
        "episode_survival_curves",
        "lgd_coefficients",
        "lgd_driver_bins",
        "lgd_drivers",
        "lgd_horizons",
        "lgd_horizons_by_band",
        "lgd_model_scores",
        "lgd_predictions",
        "lgd_residual_scores",
        "lgd_tuning",
        "survival_curve_bands",
        "survival_curves",
        "survival_curves_by_outcome",
        "survival_tests",
    ),
}
# The models that Python applies, each kept as JSON.
MODEL_OF_PART = {"projection": "projection", "survival": "multistate"}

# With another value, the approved figures would be applied to something that they do not describe.
BINDING_SETTINGS = {*DefaultSettings.model_fields, *LossSettings.model_fields} - {"default_rate_months"} | {
    "segment_by",
    "payments",
    "max_workout_months",
    "grade_by",
    "collateral_index",
    "provision_model",
    "input_floors",
    "exclude_drivers",
    "macro_drivers",
    "projection_series",
}
# These act on each month's run. All others shape an estimate, and so wait for the next calibration.
FREE_SETTINGS = {
    "default_rate_months",
    "monthly_drivers",
    "backtest_months",
    "backtest_significance",
    "standard",
    "stage_2",
    "unemployment_series",
    "network_training",
}


def resolved_settings(config: Config) -> dict[str, dict[str, Any]]:
    """Each portfolio's settings with their defaults, which a later release may change."""
    return {
        name: config.settings_of(name).model_dump(mode="json", by_alias=True)
        | {"segment_by": portfolio.segment_by, "payments": portfolio.payment_mode}
        for name, portfolio in config.portfolios.items()
    }
