"""The simulated tail against the one-factor model's exact one."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, norm

from models_py.projection.tail import Simulation, summarised
from tests.support.workspaces import SHARED

LEVELS = np.array([0.99, 0.999])


def exact_tail(loans, chance, correlation):
    factor = np.linspace(-7, 7, 1401)
    given = norm.cdf((norm.ppf(chance) + np.sqrt(correlation) * factor) / np.sqrt(1 - correlation))
    counts = np.arange(loans + 1)
    cumulative = np.average(binom.cdf(counts[:, None], loans, given), 1, norm.pdf(factor))
    beyond = np.diff(np.maximum(np.append(0, cumulative), LEVELS[:, None]))
    return np.searchsorted(cumulative, LEVELS), beyond @ counts / (1 - LEVELS)


@pytest.mark.parametrize("case", [(100, 0.01, 0.12), (1000, 0.01, 0.12), (1000, 0.05, 0.04), (1000, 0.005, 0.24)])
def test_equal_loans(case):
    loans, chance, correlation = case
    book = pd.DataFrame({"obligor": range(loans)}).assign(
        segment="s", pd=chance, ead=1.0, lgd=1.0, correlation=correlation, dispersion=0.0
    )
    found = summarised(sum(loss for *_, loss in Simulation(book, seed=0).losses()), LEVELS)
    quantiles, shortfalls = exact_tail(*case)
    if SHARED.is_dir():
        theirs = (
            pd.read_csv(SHARED / "reference/capital/one_factor_tails.csv", index_col=[0, 1, 2]).sort_index().loc[case]
        )
        np.testing.assert_allclose(
            [quantiles, shortfalls], theirs[["quantile_defaults", "expected_shortfall_defaults"]].T, 1e-3
        )
    assert (abs(found["loss"] - quantiles) <= 3 * found["loss_error"] + 0.01).all()
    assert (abs(found["expected_shortfall"] - shortfalls) <= 3 * found["shortfall_error"]).all()
    assert (found["loss_error"] < 0.06 * quantiles).all()
