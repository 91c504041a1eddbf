"""The landed tables and their types. dbt's sources read exactly these."""

from warehouse.sql import literal


def _columns(**names_of_type: str) -> dict[str, str]:
    types = {"drivers": "map(varchar, varchar)", "names": "varchar[]", "dates": "date[]"}
    return {name: types.get(kind, kind) for kind, names in names_of_type.items() for name in names.split()}


_LOAN = "portfolio source_file loan_id"

FILE_TABLES: dict[str, dict[str, str]] = {
    "tables_loans": _columns(varchar=f"{_LOAN} entity segment", date="origination_date", drivers="drivers"),
    "tables_loan_months": _columns(
        varchar=f"{_LOAN} closure",
        date="month",
        integer="days_past_due",
        double="balance interest_rate accrued_interest reported_loss",
        boolean="is_default is_foreclosed is_modified is_deferred",
    ),
    "tables_defaults": _columns(varchar=f"{_LOAN} outcome", date="default_date end_date", double="ead interest_rate"),
    "tables_cash_flows": _columns(varchar=f"{_LOAN} kind", date="date", double="amount"),
    "freddie_origination": _columns(
        varchar=f"{_LOAN} first_time_buyer occupancy channel property_state property_type postal_code purpose "
        "super_conforming relief_refinance interest_only",
        date="first_payment",
        double="credit_score insurance_percent units cltv dti original_amount ltv original_rate term borrowers",
    ),
    "freddie_performance": _columns(
        varchar=f"{_LOAN} modified deferral",
        date="period",
        integer="status",
        boolean="is_foreclosed is_closing",
        double="balance rate",
    ),
    "freddie_closings": _columns(
        varchar=f"{_LOAN} modified deferral",
        date="period zero_balance_date",
        integer="status zero_balance_code",
        boolean="is_foreclosed",
        double="balance rate insurance_recoveries sale_proceeds other_recoveries expenses legal_costs "
        "maintenance_costs taxes other_costs actual_loss removal_balance accrued_interest",
    ),
    "fannie_loans": _columns(
        varchar=f"{_LOAN} channel first_time_buyer purpose property_type occupancy property_state postal_code",
        date="origination period",
        double="original_rate original_amount term ltv cltv borrowers dti credit_score units insurance_percent",
    ),
    "fannie_performance": _columns(
        varchar=f"{_LOAN} modified deferral",
        date="period",
        integer="status",
        boolean="is_closing",
        double="rate balance",
    ),
    "fannie_closings": _columns(
        varchar=f"{_LOAN} modified deferral",
        date="period foreclosure disposition",
        integer="status zero_balance_code",
        double="rate balance removal_balance foreclosure_costs repair_costs recovery_costs holding_costs taxes "
        "sale_proceeds insurance_proceeds make_whole_proceeds other_proceeds",
    ),
}

# The rows with a zero balance code land a second time, with the amounts that no other row has.
CLOSINGS_OF = {"freddie_performance": "freddie_closings", "fannie_performance": "fannie_closings"}

SMALL_TABLES: dict[str, dict[str, str]] = {
    "settings": _columns(
        varchar="portfolio format payments segment_by rate_unit rules discount current_conditions_series mai_cohorts "
        "tuning horizon_strategy unemployment_series network_training",
        names="macro_drivers exclude_drivers",
        date="requested_as_of downturn_from downturn_to mai_from mai_to",
        boolean="is_register has_loans input_floors",
        integer="portfolio_number default_days_past_due cure_months redefault_months max_workout_months "
        "min_sample_size downturn_months downturn_min_defaults downturn_min_years backtest_months "
        "min_model_episodes max_model_episodes forest_trees seed default_rate_months",
        double="fixed_discount_rate discount_spread study_min_residual_lgd study_max_residual_lgd unresolved_lgd "
        "current_conditions_shift downturn_fallback_add_on downturn_fallback_cap margin_a margin_b "
        "margin_c_std_errors unexpected_loss backtest_significance logit_threshold",
    ),
    "exposure_classes": _columns(varchar="portfolio segment exposure_class"),
    "run": _columns(
        varchar="run_id parts engine settings versions",
        timestamp="started_at",
        date="as_of",
        integer="format_version",
    ),
    "files": _columns(
        varchar="portfolio input source_file layout sha256 notes parquet", bigint="row_count", boolean="is_repeat"
    ),
    "macro_definitions": _columns(varchar="series source_series unit aggregate", integer="sign period_months"),
    "macro_observations": _columns(
        varchar="series", date="observed_on", double="value", boolean="is_percent", integer="period_months"
    ),
    "history_exposures": _columns(
        varchar="portfolio segment loan_id", date="as_of_month default_month", double="balance elbe"
    ),
    "history_curves": _columns(
        varchar="portfolio segment", date="as_of_month", integer="months_in_default", double="elbe"
    ),
    "stress": _columns(
        varchar="rate segment threshold frequency criterion",
        boolean="is_portfolio",
        date="since until",
        dates="backtest_from",
        integer="lags delay horizon paths seed",
        double="min_regime_share",
    ),
    "stress_variables": _columns(integer="position", varchar="variable transform"),
    "stress_exclusions": _columns(date="first_month last_month"),
    "forecasts": _columns(integer="horizon origins", names="targets"),
    "forecast_predictors": _columns(varchar="variable transform"),
    "scenarios": _columns(varchar="scenario shipped", boolean="starts_next"),
    "scenario_values": _columns(
        varchar="scenario series unit", date="observed_on", double="value", integer="period_months"
    ),
}


def select_list(table: str, portfolio: str, source_file: str, given: dict[str, str]) -> str:
    """The table's columns in order, from SQL expressions; null where none is given."""
    constants = {"portfolio": literal(portfolio), "source_file": literal(source_file)}
    # An enum is text in Parquet too, and is written without hashing it on every row.
    columns = (FILE_TABLES[table] | {name: f"enum({text})" for name, text in constants.items()}).items()
    given = given | constants
    return ", ".join(f'cast({given.get(name, "null")} as {kind}) as "{name}"' for name, kind in columns)
