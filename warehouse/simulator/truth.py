"""The loss that each simulated episode will have once it has ended, worked apart from the warehouse's SQL."""

import numpy as np
import pandas as pd

from warehouse.simulator.behaviour import CURED
from warehouse.simulator.economy import Floats
from warehouse.simulator.histories import COST, Histories


def residual_lgd(histories: Histories, discount_rate: Floats, age: int) -> Floats:
    """For each episode, the loss on its balance at `age` months in default; NaN if it had ended by then."""
    episodes, flows = histories.episodes, histories.flows
    start, end = episodes["start"].to_numpy(), episodes["end"].to_numpy()
    is_cured = episodes["outcome"].to_numpy() == CURED

    owner, month = flows["episode"].to_numpy(), flows["month"].to_numpy()
    wait = month - start[owner] - age
    counts = (wait > 0) & ~(is_cured[owner] & (month > end[owner]))
    signed = np.where(flows["kind"] == COST, -flows["amount"], flows["amount"])
    value = np.bincount(owner, counts * signed * (1 + discount_rate[owner]) ** (-wait / 12), len(episodes))
    notional = is_cured * episodes["end_balance"].to_numpy() * (1 + discount_rate) ** (-(end - start - age) / 12)

    rows = histories.months[histories.months["episode"] >= 0]
    rows = rows[rows["month"].to_numpy() == start[rows["episode"].to_numpy()] + age]
    balance = pd.Series(rows["balance"].to_numpy(), rows["episode"].to_numpy()).reindex(episodes.index).to_numpy()
    return np.where(end - start > age, 1 - (value + notional) / balance, np.nan)
