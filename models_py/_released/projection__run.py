from collections.abc import Mapping

import pandas as pd

from models_py._released._frames import widened
from models_py._released._given_paths import simulate_portfolios
from models_py._released.projection__engine import project_in_chunks
from models_py._released.projection__fitting import Inputs, fit
from models_py.outputs import Outputs
from models_py.projection.applying import Book, apply_portfolios
from models_py.projection.backtesting import economy_that_came
from models_py.projection.engine import YEARLY
from models_py.projection.frames import by_segment, rows_of
from models_py.projection.parameters import Fitted
from models_py.projection.terms import learn_drivers

__all__ = ["project_portfolios"]

_BY_LOAN = (
    "portfolio scenario loan_key pd_expected pd_12m pd_lifetime exposure_12m exposure_lifetime ecl_12m ecl_lifetime"
)


def project_portfolios(
    settings: pd.DataFrame, inputs: Inputs, macro: pd.DataFrame, simulated: pd.DataFrame, approved: Mapping[str, str]
) -> Outputs:
    """Fit, apply, back-test and simulate, one after the other."""
    fits = _fits(settings, inputs, macro, approved)
    today = fits[fits["is_today"]]
    loans = inputs.loans.merge(today[["portfolio", "origin_number"]])
    none = pd.DataFrame(columns=["portfolio", "loan_key"])
    applied = apply_portfolios(today, Book(loans, inputs.defaulted, inputs.scenarios, none, none), macro)

    def with_base(rows: pd.DataFrame, output: str, *columns: str) -> pd.DataFrame:
        base = applied[output].reindex(columns=["scenario", *columns]).query("scenario == 'base'")
        return rows.merge(base[list(columns)])

    outputs = _backtests(fits[~fits["is_today"]], widened(inputs.loans), macro)
    outputs.add("parameters", today[["portfolio", "parameters"]])
    outputs.add("loans", applied["loans"].reindex(columns=_BY_LOAN.split()))
    for name in ("misfits", "yearly", "defaulted", "links", "economy", "coefficients"):
        outputs.add(name, applied[name])
    if len(simulated) and len(applied["yearly"]):
        books = (
            with_base(loans, "loans", "loan_key", "ecl_12m"),
            with_base(inputs.defaulted, "defaulted", "episode_id", "base_lgd"),
        )
        totals = applied["yearly"].query("scenario == 'base' and horizon_months <= 24")
        outputs.add("simulated", simulate_portfolios(today, *books, totals, macro, simulated)["simulated"])
    return outputs


def _backtests(fits: pd.DataFrame, loans: pd.DataFrame, macro: pd.DataFrame) -> Outputs:
    """By segment, over two years. The living back-test gives each loan's figures."""
    outputs = Outputs()
    for row in fits.to_dict("records"):
        keys = {"portfolio": row["portfolio"], "origin_number": row["origin_number"], "scenario": "actual"}
        known = macro[macro["month_number"] <= row["as_of_number"]]
        fitted = Fitted.from_json(row["parameters"], known, row["origin_number"])
        book = rows_of(rows_of(loans, "portfolio", row["portfolio"]), "origin_number", row["origin_number"])
        for segment, rows in by_segment(book) if fitted.models else ():
            projected, _ = project_in_chunks(rows, fitted.models[segment], economy_that_came(fitted.base, known), 2)
            yearly = pd.DataFrame(dict(zip(YEARLY, projected.yearly[:, 0], strict=True)))
            outputs.add("backtests", yearly.assign(horizon_months=[12, 24]), segment=segment, **keys)
    return outputs


def _fits(settings: pd.DataFrame, inputs: Inputs, macro: pd.DataFrame, approved: Mapping[str, str]) -> pd.DataFrame:
    rows = []
    for setting in settings.to_dict("records"):
        own, is_approved = inputs.of(setting["portfolio"]), pd.notna(setting["calibration"])
        described = own.periods if len(own.periods) else own.episodes
        drivers = learn_drivers(described["drivers"], setting["exclude_drivers"]) if len(described) else []
        followed = macro[macro["series"].isin(setting["series"])]
        for origin in own.origins.to_dict("records"):
            text = approved.get(setting["portfolio"])
            if not is_approved:
                text = fit(own, followed, drivers, setting, origin["origin_number"]).as_json()
            last = own.origins["origin_number"].max()
            rows.append(origin | {"parameters": text, "is_approved": is_approved, "as_of_number": last})
    return pd.DataFrame(rows)
