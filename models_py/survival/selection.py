"""Choose drivers as in section 3.5 of the study, on closed training episodes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_float_dtype
from scipy import stats

from models_py.arrays import Floats, least_squares, with_constant
from models_py.survival.bins import Bins, find_bins
from models_py.survival.encoding import LinearEncoder, TreeEncoder, as_levels, common_levels, dummies

MAX_MISSING_SHARE = 0.7
UNIVARIATE_LEVEL = 0.01
MAX_CORRELATION = 0.9
MAX_VIF = 10
FAMILY_LEVEL = 0.05

Report = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Selection:
    """`linear` holds the drivers that passed every step. `trees` holds all that are neither empty nor constant."""

    linear: LinearEncoder
    trees: TreeEncoder
    report: pd.DataFrame


def select_drivers(drivers: pd.DataFrame, lgd: Floats) -> Selection:
    report = {str(name): _screen(column, lgd) for name, column in drivers.items()}

    def remaining() -> list[str]:
        return sorted((name for name in report if not report[name]["dropped_at"]), key=lambda n: report[n]["p_value"])

    usable = [name for name in report if report[name]["dropped_at"] not in ("missing", "constant")]
    _drop_collinear(drivers[[name for name in remaining() if is_float_dtype(drivers[name])]], report)
    blocks = {name: _block(drivers[name]) for name in remaining()}
    chosen = _forward_by_aic(blocks, lgd)
    for name in blocks:
        if name not in chosen:
            report[name]["dropped_at"] = "aic"
        elif _partial_p_value(blocks, chosen, name, lgd) > FAMILY_LEVEL / len(chosen):
            report[name]["dropped_at"] = "bonferroni"
    codings: dict[str, Bins | list[str]] = {}
    for name in (name for name in chosen if not report[name]["dropped_at"]):
        if not is_float_dtype(drivers[name]):
            codings[name] = common_levels(drivers[name])
        elif bins := find_bins(drivers[name].to_numpy(), lgd):
            codings[name], report[name]["information_value"] = bins, bins.information_value
        else:
            report[name]["dropped_at"] = "binning"
    table = pd.DataFrame([{"driver": name, **row} for name, row in report.items()])
    return Selection(LinearEncoder(codings), TreeEncoder.fit(drivers[usable]), table)


def _kruskal(groups: pd.Series, lgd: Floats) -> float:
    return float(stats.kruskal(*(lgd[(groups == level).to_numpy()] for level in groups.unique())).pvalue)


def _screen(column: pd.Series, lgd: Floats) -> dict[str, Any]:
    is_numeric, is_known = is_float_dtype(column), column.notna().to_numpy()
    row: dict[str, Any] = {"kind": "number" if is_numeric else "category", "missing_share": 1 - is_known.mean()}
    grouped = column if is_numeric else as_levels(column, common_levels(column))
    if row["missing_share"] > MAX_MISSING_SHARE:
        return row | {"dropped_at": "missing"}
    if grouped.nunique(dropna=False) < 2:
        return row | {"dropped_at": "constant"}
    p_values = [1.0]
    if np.ptp(lgd) > 0 and not is_numeric:
        p_values.append(_kruskal(grouped, lgd))
    if np.ptp(lgd) > 0 and is_numeric and not is_known.all():
        p_values.append(_kruskal(column.isna(), lgd))  # Having no value may itself tell.
    if is_numeric and column.nunique() > 1 and np.ptp(lgd[is_known]) > 0:
        row["spearman"], p_value = stats.spearmanr(column[is_known], lgd[is_known])
        p_values.append(p_value)
    return row | {"p_value": min(p_values), "dropped_at": None if min(p_values) < UNIVARIATE_LEVEL else "univariate"}


def _drop_collinear(numbers: pd.DataFrame, report: Report) -> None:
    """The columns come strongest first, so of two alike the weaker goes."""
    ranks = numbers.rank(pct=True).fillna(0.5)
    correlation = ranks.corr().fillna(0)
    kept: list[str] = []
    for name in ranks:
        column = ranks[name].to_numpy()
        unexplained = least_squares(with_constant(ranks[kept].to_numpy()), column)[1].var()
        report[str(name)]["vif"] = column.var() / max(unexplained, 1e-12) if column.var() > 1e-12 else 1.0
        if (correlation[name][kept].abs() > MAX_CORRELATION).any():
            report[str(name)]["dropped_at"] = "correlation"
        elif report[str(name)]["vif"] > MAX_VIF:
            report[str(name)]["dropped_at"] = "vif"
        else:
            kept.append(str(name))


def _block(column: pd.Series) -> Floats:
    """A driver's regressors. Ranks keep one outlier from deciding."""
    if not is_float_dtype(column):
        return dummies(column, common_levels(column)).to_numpy()
    return np.column_stack([column.rank(pct=True).fillna(0.5), column.isna()]).astype(float)


def _fit(blocks: dict[str, Floats], names: list[str], lgd: Floats) -> tuple[float, int]:
    """The residual sum of squares and the number of free coefficients."""
    regressors = np.column_stack([np.ones(len(lgd)), *(blocks[name] for name in names)])
    coefficients, _, rank, _ = np.linalg.lstsq(regressors.T @ regressors, regressors.T @ lgd, rcond=1e-11)
    return max(float(((lgd - regressors @ coefficients) ** 2).sum()), 1e-12), int(rank)


def _forward_by_aic(blocks: dict[str, Floats], lgd: Floats) -> list[str]:
    def aic(names: list[str]) -> float:
        squares, size = _fit(blocks, names, lgd)
        return float(len(lgd) * np.log(squares) + 2 * size)

    chosen: list[str] = []
    while scores := {name: aic([*chosen, name]) for name in blocks if name not in chosen}:
        best = min(scores, key=scores.__getitem__)
        if scores[best] >= aic(chosen) - 1e-6:
            break
        chosen.append(best)
    return chosen


def _partial_p_value(blocks: dict[str, Floats], chosen: list[str], name: str, lgd: Floats) -> float:
    full, size = _fit(blocks, chosen, lgd)
    reduced, fewer = _fit(blocks, [other for other in chosen if other != name], lgd)
    if size == fewer:
        return 1.0
    ratio = (reduced - full) / (size - fewer) / (full / (len(lgd) - size))
    return float(stats.f.sf(ratio, size - fewer, len(lgd) - size))
