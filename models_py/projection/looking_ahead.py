"""Where some of today's loans will stand after each of three years in each scenario, for provisions and RWA then."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.outputs import Outputs
from models_py.projection.applying import Application, Book
from models_py.projection.economy import Economy
from models_py.projection.engine import valued_periods
from models_py.projection.exposure import Schedule
from models_py.projection.frames import by_segment
from models_py.projection.model import Model
from models_py.projection.neutral import NeutralOutlook
from models_py.projection.own_curves import OwnEstimates
from models_py.projection.own_risks import own_groups
from models_py.projection.parameters import Fitted
from models_py.projection.terms import column
from models_py.projection.upgrade import as_read_by

_MONTHS = np.array([12, 24, 36])
_FIRST_LATE_BUCKET = 2


def look_ahead(parameters: pd.DataFrame, book: Book, macro: pd.DataFrame) -> Outputs:
    outputs = Outputs()
    for row in parameters.to_dict("records"):
        own, text = book.of(row["portfolio"]), None if pd.isna(row["parameters"]) else row["parameters"]
        application = Application(Fitted.from_json(text, macro, row["origin_number"]), own)
        economy, names = application.economy, list(application.scenarios)
        for segment, loans in by_segment(own.loans):
            model = application.fitted.model_of(segment)
            fitted, _ = application.project_fitted(model, loans)
            for group in own_groups(loans, own.own_choices, own.own_curves, names, fitted, economy):
                if group.own.hazard or model.chain.states:
                    for table in _years(group.loans, model, economy.path(group.path), group.own):
                        outputs.add("years", table, scenario=names[group.path])
    return outputs


def _years(loans: pd.DataFrame, model: Model, economy: Economy, own: OwnEstimates) -> Iterator[pd.DataFrame]:
    """Amounts are expected values as of today, so they allow for the chance that the loan has gone by then."""
    ends, states = _MONTHS[:, None], model.chain.states
    gone, defaulted, lost, defaults_next, ecl_12m, ecl_lifetime = np.zeros((6, len(_MONTHS), len(loans)))
    mass = np.zeros((max(len(states), 1), len(_MONTHS), len(loans)))
    growth = (1 + column(loans, "interest_rate")) ** (ends / 12)
    for valued in valued_periods(loans, model, economy, economy.assumptions.longest_life // 12, own):
        period = valued.period
        exposure = (period.defaults + period.redefaults) * valued.exposure
        loss, is_past, is_next = exposure * valued.contract_lgd, period.start < ends, period.start < ends + 12
        gone += is_past * (period.defaults + period.repaid)
        defaulted += is_past * exposure
        lost += is_past * loss
        defaults_next += (is_next & ~is_past) * period.defaults
        ecl_12m += (is_next & ~is_past) * loss * valued.discount * growth
        ecl_lifetime += ~is_past * loss * valued.discount * growth
        for place, held in enumerate(period.states):
            mass[place] += (is_past & (period.end == ends)) * held
    read = as_read_by(model, loans)
    alive, owed = np.maximum(1 - gone, 0), Schedule.of(read, model.step).share(ends.astype(float))
    shares = mass / np.maximum(mass.sum(axis=0), 1e-300)
    for year, months in enumerate(_MONTHS):
        late: Floats = sum(
            (shares[n, year] for n, s in enumerate(states) if s.bucket >= _FIRST_LATE_BUCKET), np.zeros(len(loans))
        )
        score = (
            np.nan if own.hazard else NeutralOutlook(read, model, economy).score(list(shares[:, year]), months).ravel()
        )
        figures = {
            "surviving_share": alive[year] * owed[year],
            "late_share": late,
            "score": score,
            "pd_12m": defaults_next[year] / np.maximum(alive[year], 1e-12),
            "defaulted_exposure": defaulted[year],
            "loss": lost[year],
            "ecl_12m": ecl_12m[year],
            "ecl_lifetime": ecl_lifetime[year],
        }
        yield pd.DataFrame({"loan_key": loans["loan_key"].to_numpy(), "year": months // 12} | figures)
