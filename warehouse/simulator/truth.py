"""The loss that each simulated episode will have once it has ended, worked apart from the warehouse's SQL."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from warehouse.simulator.behaviour import CURED
from warehouse.simulator.economy import Floats
from warehouse.simulator.histories import DRAWING, RECOVERY, WRITE_OFF, Histories, Positions
from warehouse.simulator.patterns import INDIRECT_COST_RATE, Pattern


def rows_at(histories: Histories, age: int | Positions) -> pd.DataFrame:
    """Each episode's row of the panel at `age` months in default."""
    wanted = histories.episodes["start"].to_numpy() + age
    rows = histories.months[histories.months["episode"] >= 0]
    rows = rows[rows["month"].to_numpy() == wanted[rows["episode"].to_numpy()]]
    return rows.set_index("episode").reindex(histories.episodes.index)


def _flows(histories: Histories, patterns: Collection[Pattern]) -> pd.DataFrame:
    """Cash, with the costs that no ledger books."""
    flows = histories.flows[histories.flows["kind"] != WRITE_OFF]
    if "costs" not in patterns:
        return flows
    rows = histories.months[histories.months["episode"] >= 0]
    rows = rows[rows["month"].to_numpy() < histories.episodes["end"].to_numpy()[rows["episode"].to_numpy()]]
    overheads = rows.assign(month=rows["month"] + 1, amount=rows["balance"] * INDIRECT_COST_RATE / 12)
    return pd.concat([flows, overheads[["episode", "month", "amount"]]])


def residual_lgd(
    histories: Histories,
    discount_rate: Floats,
    age: int | Positions,
    patterns: Collection[Pattern] = (),
    has_default_costs: bool = False,
) -> Floats:
    """For each episode, the loss on its claim at `age` months in default; NaN if it had ended by then."""
    episodes, flows = histories.episodes, _flows(histories, patterns)
    start, end = episodes["start"].to_numpy(), episodes["end"].to_numpy()
    is_cured = episodes["outcome"].to_numpy() == CURED

    owner, month, kind = (flows[name].to_numpy() for name in ("episode", "month", "kind"))
    wait = month - (start + age)[owner]
    is_later = (wait > 0) | (has_default_costs & (wait == 0) & (kind != RECOVERY) & (kind != DRAWING))
    counts = is_later & ~(is_cured[owner] & (month > end[owner]))
    values = counts * flows["amount"].to_numpy() * (1 + discount_rate[owner]) ** (-wait / 12)
    net = np.bincount(owner, np.where(kind == RECOVERY, values, -values), len(episodes))
    drawn = np.bincount(owner, values * (kind == DRAWING), len(episodes)) * ("drawings_in_ead" in patterns)
    notional = is_cured * episodes["end_balance"].to_numpy() * (1 + discount_rate) ** (-(end - start - age) / 12)

    claim = rows_at(histories, age)[["balance", "written_off"]].to_numpy(float).sum(axis=1)
    return np.where(end - start > age, (claim - net - notional) / (claim + drawn), np.nan)
