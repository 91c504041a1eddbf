"""A prior for a portfolio's link to the economy, from a long series of system-wide arrears."""

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from models_py.projection.assumptions import CURRENT
from models_py.projection.economy import Economy, is_within
from models_py.projection.scores import Term, logit


def proxy_link(arrears: pd.Series, economy: Economy) -> dict[Term, float]:
    """Slopes of the proxy's log odds on the economy's terms, none of the wrong sign. `arrears` is by month number.

    Yearly changes are set against yearly changes, as both series drift for reasons of their own.
    """
    odds = pd.Series(logit(arrears.to_numpy()), arrears.index)[lambda values: values.index <= economy.origin]
    start = max((series.history.index[0] for series in economy.series.values()), default=economy.origin) + 24
    months = odds.index[(odds.index - 12).isin(odds.index) & (odds.index >= start)].to_numpy()
    months = months[~is_within(months, economy.excluded, 12)]
    if len(months) < 12 * CURRENT.link_min_years or not economy.stresses:
        return {}
    now, before = economy.arrears_terms(months), economy.arrears_terms(months - 12)
    table = np.column_stack([now[term][0] - before[term][0] for term in now])
    changes = odds[months].to_numpy() - odds[months - 12].to_numpy()
    slopes = nnls(table - table.mean(axis=0), changes - changes.mean())[0]
    return {term: float(slope) for term, slope in zip(now, slopes, strict=True) if slope > 0}
