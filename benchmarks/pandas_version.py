"""Episodes and realised LGD from simulated Freddie Mac files, as a careful pandas user would write them.

It reads file by file, only the columns needed, and keeps only loans that default. It is a yardstick: it checks
no input, and knows only the codes and signs that the simulator writes.
"""

from pathlib import Path

import numpy as np
import pandas as pd

COLUMNS = {
    0: "loan_id",
    1: "period",
    2: "balance",
    3: "status",
    7: "modified",
    8: "code",
    10: "rate",
    14: "proceeds",
    16: "costs",
    26: "removal",
}


def defaulted_rows(path: Path) -> pd.DataFrame:
    rows = pd.read_csv(path, sep="|", header=None, usecols=list(COLUMNS), dtype={0: "category", 7: "category"}).rename(
        columns=COLUMNS
    )
    rows["is_default"] = (rows["status"] >= 3) | (rows["code"] == 3)
    return rows[rows.groupby("loan_id", observed=True)["is_default"].transform("any")].astype({"loan_id": str})


def episodes(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(
        t=rows["period"] // 100 * 12 + rows["period"] % 100, balance=rows["removal"].fillna(rows["balance"])
    )
    rows = rows.sort_values(["loan_id", "t"], ignore_index=True)
    loan = pd.Series(pd.factorize(rows["loan_id"])[0])
    is_clean = ~rows["is_default"] & rows["code"].isna()
    follows = (loan == loan.shift(2)) & (rows["t"] - rows["t"].shift(2) == 2)
    is_third = is_clean & is_clean.shift(1, fill_value=False) & is_clean.shift(2, fill_value=False) & follows
    is_modified = rows["modified"].notna()
    restructured = (
        rows["t"].where(is_modified & ~is_modified.groupby(loan).shift(fill_value=True)).groupby(loan).ffill()
    )
    is_third &= ~(rows["t"] - restructured < 12)
    spell = rows["is_default"].groupby(loan).cumsum()
    cure = rows["t"].where(is_third).groupby([loan, spell]).transform("min")
    is_start = rows["is_default"] & ((spell == 1) | (rows["t"] - cure.shift() >= 9))
    rows = rows.assign(episode_number=is_start.groupby(loan).cumsum(), episode=is_start.cumsum(), cure=cure)
    rows = rows[rows["episode_number"] > 0]
    final_cure = rows.groupby("episode")["cure"].transform("last", skipna=False)
    rows = rows.assign(cure=final_cure)[~(rows["t"] > final_cure)]

    by_episode = rows.groupby("episode")
    fall = (
        (by_episode["balance"].shift() - rows["balance"]).clip(lower=0).where(~rows.duplicated(["episode", "balance"]))
    )
    is_paid_off = (rows["t"] == rows["cure"]) | (rows["code"] == 1)
    interest = by_episode["balance"].shift() * by_episode["rate"].shift() / 1200
    fall = fall.fillna(0) + interest.where((rows["status"] == 0) & rows["code"].isna()).fillna(0)
    flow = fall + rows["balance"] * is_paid_off - rows["proceeds"].fillna(0) - rows["costs"].fillna(0)
    years = (rows["t"] - by_episode["t"].transform("first")) / 12
    rows = rows.assign(
        value=flow / (1 + by_episode["rate"].transform("first") / 100) ** years,
        has_ended=is_paid_off | (rows["code"] == 3),
    )
    found = rows.groupby("episode").agg(
        loan_id=("loan_id", "first"),
        episode_number=("episode_number", "first"),
        ead=("balance", "first"),
        value=("value", "sum"),
        has_ended=("has_ended", "any"),
    )
    return found.assign(realised_lgd=np.where(found["has_ended"], 1 - found["value"] / found["ead"], np.nan))


def write_episodes(files: list[Path], target: Path) -> None:
    episodes(pd.concat(map(defaulted_rows, files), ignore_index=True)).to_csv(target, index=False)
