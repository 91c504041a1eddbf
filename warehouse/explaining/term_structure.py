"""One loan's PD, exposure and LGD by month, projected again from what the run published in the schema `trace`."""

from typing import Any

import pandas as pd

from models_py.outputs import as_frame
from warehouse.database.sql import literal
from warehouse.explaining.loan import Loan, Row
from warehouse.publishing.copying import table_names


def term_structure(loan: Loan) -> pd.DataFrame:
    """A row for each scenario and month. Empty unless the loan is performing, and the run projected it."""
    if "int_projected_loans" not in table_names(loan.connection, "lgd", "trace"):
        return pd.DataFrame()

    def traced(table: str, order: str, condition: str = "true") -> Any:
        rows = loan.connection.sql(f"from trace.{table} where portfolio = {literal(loan.portfolio)} and {condition}")
        return as_frame(rows, order)

    is_own = f"loan_id in ({', '.join(map(literal, loan.ids))})"
    if (loans := traced("int_projected_loans", "loan_key", is_own).head(1)).empty:
        return pd.DataFrame()

    # These take seconds to import, which a loan in default is spared.
    from models_py.projection import tracing
    from models_py.projection.applying import Application, Book
    from models_py.projection.parameters import Fitted

    book = Book(
        loans,
        loans.iloc[:0],
        traced("int_projection_paths", "scenario, series, step"),
        traced("int_own_choices", "loan_key", is_own),
        traced("int_own_curves", "curve_id, horizon_months", f"coalesce({is_own}, true)"),
    )
    [applied] = traced("int_applied_parameters", "portfolio").to_dict("records")
    macro = as_frame(loan.connection.sql("from trace.int_monthly_states"), "series, month_number")
    text = None if pd.isna(applied["parameters"]) else applied["parameters"]
    months = tracing.term_structure(Application(Fitted.from_json(text, macro, applied["origin_number"]), book))
    known = [row["scenario"] for row in loan.rows("loan_risks") if row["pd_12m"] is not None]
    months.insert(1, "month", [loan.book["as_of_month"] + pd.DateOffset(months=n) for n in months["months_ahead"]])
    return months[months["scenario"].isin(known)].reset_index(drop=True)


def by_year(months: pd.DataFrame) -> list[Row]:
    at_risk = months["marginal_pd"] * months["exposure"]
    parts = months.assign(year=(months["months_ahead"] + 11) // 12, at_risk=at_risk, loss=at_risk * months["lgd"])
    years = parts.groupby(["scenario", "year"], sort=False)[["marginal_pd", "at_risk", "loss", "ecl"]].sum(skipna=False)
    years = years.assign(exposure=years["at_risk"] / years["marginal_pd"], lgd=years["loss"] / years["at_risk"])
    shown = years.reset_index()[["scenario", "year", "marginal_pd", "exposure", "lgd", "ecl"]]
    rows: list[Any] = shown.astype(object).where(shown.notna(), None).to_dict("records")
    return rows
