"""The episodes that a model learns from or predicts."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from models_py.arrays import Booleans, Floats, Integers

FOLDS = 5


@dataclass(frozen=True)
class Sample:
    """All the frames are indexed by episode id.

    episodes: loan_id, segment, fold, is_closed, is_mature, outcome, age, discount_rate, lgd.
    drivers: a float or text column for each candidate driver.
    recoveries: the survival table, with month, is_event and weight.
    residuals: month and residual_lgd, at some ages of the closed episodes.
    states: month, and a float column for each thing known of the loan then. It may lack any row.
    """

    episodes: pd.DataFrame
    drivers: pd.DataFrame
    recoveries: pd.DataFrame
    residuals: pd.DataFrame
    max_months: int
    states: pd.DataFrame = field(default_factory=lambda: pd.DataFrame({"month": np.zeros(0, np.int64)}))

    def __len__(self) -> int:
        return len(self.episodes)

    def where(self, is_kept: "Booleans | pd.Series[bool]") -> "Sample":
        kept = self.episodes.index[np.asarray(is_kept)]
        recoveries, residuals, states = (
            frame[frame.index.isin(kept)] for frame in (self.recoveries, self.residuals, self.states)
        )
        return Sample(self.episodes.loc[kept], self.drivers.loc[kept], recoveries, residuals, self.max_months, states)

    def state(self, positions: Integers, months: Integers) -> Floats:
        """What was known of the episodes at those positions, in those months of their default."""
        wanted = pd.MultiIndex.from_arrays([self.episodes.index[positions], months])
        return self.states.set_index("month", append=True).reindex(wanted).to_numpy(float)

    @property
    def closed(self) -> "Sample":
        return self.where(self.episodes["is_closed"])

    @property
    def lgd(self) -> Floats:
        return self.episodes["lgd"].to_numpy(dtype=float)

    @property
    def folds(self) -> Integers:
        return self.episodes["fold"].to_numpy(dtype=np.int64)

    def owners(self, rows: pd.DataFrame) -> Integers:
        """The position of each row's episode."""
        return self.episodes.index.get_indexer(rows.index).astype(np.int64)


def pivot_drivers(long: pd.DataFrame, episode_ids: pd.Index) -> pd.DataFrame:
    """One column per driver, from rows of episode_id, driver, value and numeric_value."""
    columns = {}
    for name, rows in long.set_index("episode_id").groupby("driver"):
        is_numeric = rows["numeric_value"].notna().any()
        columns[name] = rows["numeric_value"].astype(float) if is_numeric else rows["value"].astype(object)
    return pd.DataFrame(columns).reindex(episode_ids)
