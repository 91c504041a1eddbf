"""The far percentiles of a year's loss, from the loan files on, against simulated books' true ones."""

import numpy as np
import pytest

from tests.support.seeds import allowing_for_chance, study_and_twin
from tests.support.tail_books import KINDS, LEVELS, tail_book
from tests.support.workspaces import built

pytestmark = pytest.mark.long


@pytest.mark.parametrize("seeds", study_and_twin(range(1, 6)))
def test_with_a_few_huge_loans_and_with_crises(tmp_path, seeds):
    books = {f"{kind} {seed}": tail_book(tmp_path, kind, seed) for kind in KINDS for seed in seeds}
    config = {
        "portfolios": {name: entry for name, (entry, _, _) in books.items()},
        "macro": {name: series for _, macro, _ in books.values() for name, series in macro.items()},
        "settings": {"discount": 0, "projection_backtests": 0},
    }
    found = built(tmp_path, config, ["projection"])("loss_distribution", horizon_months=12)
    ours = found.pivot(index="portfolio", columns="percentile", values="performing_loss")[LEVELS]
    ratios = np.array([ours.loc[name] / truth for name, (*_, truth) in books.items()]).reshape(len(KINDS), -1, 2)
    print("measured:", dict(zip(KINDS, ratios.mean(axis=1).round(3).tolist(), strict=True)), ratios.round(2).tolist())
    assert abs(ratios.mean(axis=1) - 1).max() <= allowing_for_chance(0.25, seeds)
