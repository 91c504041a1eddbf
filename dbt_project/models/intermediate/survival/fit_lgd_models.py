from typing import Any

import pyarrow as pa

from models_py.importing import IMPORT_LOCK
from models_py.outputs import FINDINGS, PARAMETERS, Outputs, columns

OUTPUTS = {
    "parameters": PARAMETERS,
    "findings": FINDINGS,
    "horizons": columns(varchar="portfolio model strategy", integer="episode_id", double="parameter lgd"),
    "predictions": columns(
        varchar="portfolio model split", integer="episode_id", double="predicted_lgd calibrated_lgd"
    ),
    "curve_bands": columns(
        varchar="portfolio model",
        integer="months_in_default",
        bigint="sample_size",
        double="mean_share lower_quartile upper_quartile",
    ),
    "drivers": columns(
        varchar="portfolio driver kind dropped_at",
        double="missing_share spearman p_value vif information_value importance",
    ),
    "curves": columns(varchar="portfolio segment model", integer="months_in_default", double="unrecovered_share"),
    "coefficients": columns(
        varchar="portfolio model term", double="coefficient std_error p_value proportionality_p_value"
    ),
    "episode_curves": columns(
        varchar="portfolio model",
        integer="episode_id months_in_default",
        double="unrecovered_share trees_lower_quartile trees_upper_quartile",
    ),
    "log_rank": columns(varchar="portfolio grouped_by", double="statistic p_value", integer="degrees_of_freedom"),
    "concordance": columns(varchar="portfolio model split", double="c_index"),
    "tuning": columns(varchar="portfolio model candidate", double="c_index rmse", boolean="is_chosen"),
    "residuals_now": columns(
        varchar="portfolio model",
        integer="episode_id months_in_default",
        double="lgd cure_probability months_to_resolution",
    ),
    "bins": columns(
        varchar="portfolio driver",
        integer="bin",
        bigint="episodes",
        double="above up_to mean_lgd half_width weight_of_evidence information_value",
        boolean="is_missing",
    ),
    "residuals_then": columns(
        varchar="portfolio model",
        integer="episode_id months_in_default",
        double="lgd cure_probability months_to_resolution",
    ),
}


def model(dbt: Any, session: Any) -> pa.Table:
    dbt.config(materialized="fitted")
    episodes, settings = dbt.ref("int_model_episodes").filter("is_modelled").df(), dbt.ref("int_fit_settings").df()
    if episodes.empty:
        return Outputs().as_table(OUTPUTS)

    drivers, states = dbt.ref("int_model_drivers").df(), dbt.ref("int_model_states").df()
    with IMPORT_LOCK:
        from models_py.survival.run import fit_portfolios

    return fit_portfolios(
        settings,
        episodes,
        drivers,
        dbt.ref("int_survival_rows").df(),
        dbt.ref("int_model_residuals").df(),
        states,
    ).as_table(OUTPUTS)
