"""The landed tables and their types. dbt's sources read exactly these."""

from collections.abc import Collection

from warehouse.config.economy import Forecasts, Stress
from warehouse.config.operation import Accounts, Drift, Gate
from warehouse.config.settings import Settings
from warehouse.core.declared import declared
from warehouse.core.input_tables import TABLE_TYPES
from warehouse.database.sql import literal
from warehouse.landing.flatten import flat_columns


def _columns(**names_of_type: str) -> dict[str, str]:
    return {name: kind for kind, names in names_of_type.items() for name in names.split()}


_LOAN = "portfolio source_file loan_id"

FILE_TABLES: dict[str, dict[str, str]] = {
    **{f"tables_{table}": types for table, types in TABLE_TYPES.items()},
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
        boolean="is_foreclosed is_covered",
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
        double="rate balance forgiven",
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
    "settings": flat_columns(Settings)
    | _columns(
        varchar="portfolio format payments segment_by rate_unit ltv_unit calibration",
        date="requested_as_of",
        boolean="has_loans has_panel is_register has_cash_flows has_arrears_in_months names_provision_model "
        "has_ratings has_control_totals is_ledger_cut",
        integer="portfolio_number",
    ),
    "exposure_classes": _columns(varchar="portfolio segment exposure_class"),
    "downturn_windows": _columns(varchar="portfolio segment", date="first_month last_month"),
    "excluded_periods": _columns(varchar="portfolio", date="first_month last_month"),
    "grade_drivers": _columns(varchar="portfolio driver", integer="position") | {"cuts": "double[]"},
    "run": _columns(
        varchar="run_id parts engine settings versions code_version code_hash",
        timestamp="started_at",
        integer="format_version",
    ),
    "request": _columns(date="as_of", varchar="resolved_settings written_settings"),
    "calibration": _columns(varchar="name checksum run_id") | {"parts": "varchar[]"},
    "approved_rows": _columns(varchar="model cells"),
    "waiting_settings": _columns(varchar="portfolio change"),
    "drift": flat_columns(Drift),
    "overrides": _columns(
        varchar="place portfolio loan_id segment reason author",
        double="elbe lgd_in_default ecl multiplier add_amount",
        integer="stage in_stage",
        date="start expiry",
    ),
    "files": _columns(
        varchar="portfolio input source_file layout sha256 notes warnings parquet",
        bigint="row_count",
        boolean="is_repeat",
    ),
    "macro_definitions": _columns(
        varchar="series source_series unit aggregate worse kind", integer="sign period_months"
    ),
    "macro_observations": _columns(
        varchar="series", date="observed_on", double="value", boolean="is_percent", integer="period_months"
    ),
    "openings": _columns(
        varchar="portfolio mart edition parameters method_change",
        date="to_month from_month",
        boolean="has_new_scenarios has_write_offs",
    ),
    "history_exposures": _columns(
        varchar="portfolio segment loan_id",
        date="as_of_month default_month",
        double="balance written_off elbe model_elbe",
    ),
    "history_ecl": _columns(
        varchar="portfolio segment entity loan_id",
        date="as_of_month",
        integer="stage",
        double="balance ecl base_ecl model_ecl",
    ),
    "history_curves": _columns(
        varchar="portfolio segment", date="as_of_month", integer="months_in_default", double="elbe"
    ),
    "history_grade_curves": _columns(
        varchar="portfolio segment grade", date="as_of_month", integer="months_in_default", double="elbe"
    ),
    "history_write_offs": _columns(varchar="portfolio loan_id", date="as_of_month")
    | dict.fromkeys(("written_off", "recovered"), "decimal(18, 2)"),
    "history_snapshots": _columns(
        varchar="portfolio",
        date="as_of_month month",
        bigint="loans late_loans closures",
        double="balance ledger_amount",
    ),
    "history_movements": _columns(
        varchar="portfolio step", date="to_month", integer="stage other_stage", bigint="loans"
    ),
    "restated_ecl": _columns(varchar="portfolio loan_id", double="under_last_method under_this_method"),
    "closed_months": {name: kind for name, kind, _ in declared("closed_months").columns},
    "catalogue": {name: kind for name, kind, _ in declared("catalogue").columns},
    "loan_column_rules": _columns(varchar="column_name rule"),
    "gate": flat_columns(Gate),
    "accounting": flat_columns(Accounts) | _columns(integer="financial_year_end"),
    "stress": flat_columns(Stress) | _columns(boolean="is_portfolio", integer="seed"),
    "stress_variables": _columns(integer="position", varchar="variable transform"),
    "stress_exclusions": _columns(date="first_month last_month"),
    "forecasts": flat_columns(Forecasts),
    "forecast_predictors": _columns(varchar="variable transform"),
    "scenarios": _columns(varchar="scenario shipped", boolean="starts_next allow_jump has_path"),
    "scenario_weights": _columns(varchar="scenario", double="weight"),
    "scenario_values": _columns(
        varchar="scenario series unit",
        date="observed_on",
        double="value",
        integer="period_months",
        boolean="is_spliced is_growth_as_given",
    ),
}
# All that differs between two runs on the same inputs.
OF_EACH_RUN = [
    "run",
    "openings",
    "restated_ecl",
    "closed_months",
    *(table for table in SMALL_TABLES if table.startswith("history_")),
]


def select_list(
    table: str, portfolio: str, source_file: str, given: dict[str, str], absent: Collection[str] = ()
) -> str:
    """The table's columns in order, from SQL expressions; null where none is given, unless it may be `absent`."""
    constants = {"portfolio": literal(portfolio), "source_file": literal(source_file)}
    # An enum is text in Parquet too, and is written without hashing it on every row.
    columns = (FILE_TABLES[table] | {name: f"enum({text})" for name, text in constants.items()}).items()
    given = given | constants
    return ", ".join(
        f'cast({given.get(name, "null")} as {kind}) as "{name}"' for name, kind in columns if name not in absent
    )
