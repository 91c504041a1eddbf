"""Simulated banks with real books' patterns, against the futures that the simulator knows."""

from typing import get_args

import numpy as np
import pytest

from tests.support.banks import LITTLE_MAI, truth_of, write_bank
from tests.support.patterns import BOOKS, bank, errors, portfolios
from tests.support.workspaces import assert_same, built
from warehouse.simulator.patterns import Form, Pattern

pytestmark = pytest.mark.long

# What 750 open workouts go on to lose varies by 5% from one seed to the next, so the targets are held on a mean.
# Write-downs take most of that loss ahead, so what is left varies more, and they have all the benchmark's seeds.
SEEDS = {patterns: range(1, 11 if "write_downs" in patterns else 4) for patterns in BOOKS}
# Each retelling of a book, and the book that it must give again.
RETOLD = dict.fromkeys(("own_flag", "immaterial_arrears", "new_ids", "sales", "zero_balances", "vanishing"), "") | {
    "new_ids balances_only": "balances_only"
}


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("patterns")
    entries = portfolios(root, [*RETOLD, *BOOKS], [1])
    entries |= {form: write_bank(bank("", 1), root / form, form) for form in get_args(Form)}
    return built(root, {"portfolios": entries, "settings": {"discount": "contract"} | LITTLE_MAI})


@pytest.fixture(scope="module")
def every_seed(tmp_path_factory):
    root, entries = tmp_path_factory.mktemp("seeds"), {}
    for patterns, seeds in SEEDS.items():
        entries |= portfolios(root, [patterns], seeds)
    return built(root, {"portfolios": entries, "settings": {"discount": "contract"} | LITTLE_MAI})


def test_every_pattern_is_tried():
    of_grades_and_projection = {"collateral", "resumed_payments", "maturities"}
    assert {*" ".join([*BOOKS, *RETOLD]).split(), *of_grades_and_projection} == set(get_args(Pattern))


@pytest.mark.study
@pytest.mark.parametrize("patterns", BOOKS)
def test_each_pattern_gives_the_true_lgd_and_expected_loss(every_seed, patterns):
    defaults, lgd_error, loss_ratio = np.mean([errors(every_seed, patterns, seed) for seed in SEEDS[patterns]], axis=0)
    assert 2800 < defaults < 3300
    assert abs(lgd_error) < 0.015
    assert abs(loss_ratio - 1) < 0.1


@pytest.mark.parametrize("patterns", [name for name in BOOKS if "balances_only" not in name])
def test_with_a_whole_ledger_each_settled_loss_is_exact(marts, patterns):
    # A year is long enough for a relapse or a late recovery to have shown.
    settled = truth_of(bank(patterns, 1)).query("end_month < '2019' and default_month > '2010'")
    both = settled.merge(marts("default_episodes", portfolio=f"{patterns} 1"), "left", ["loan_id", "default_month"])
    assert len(both) > 1000
    np.testing.assert_allclose(both["realised_lgd"], both["lgd"], atol=1e-9)


@pytest.mark.parametrize(("patterns", "original"), RETOLD.items())
def test_a_retelling_gives_the_same_episodes_and_provisions(marts, patterns, original):
    columns = ["loan_id", "default_month", "ead", "realised_lgd"]
    assert_same(*(marts("default_episodes", portfolio=f"{name} 1")[columns] for name in (patterns, original)))
    for mart, figure in (("long_run_lgd", "long_run_lgd"), ("defaulted_totals", "expected_loss")):
        retold, plain = (marts(mart, portfolio=f"{name} 1")[figure] for name in (patterns, original))
        # Without closures, a loss that happened to recover the whole balance passes for a repayment.
        np.testing.assert_allclose(retold, plain, rtol=0.005)


def test_the_same_book_agrees_in_every_form_on_the_episodes_that_all_can_see(marts):
    episodes = marts.sql(
        """
        with closed as (from default_episodes where list_contains(?, portfolio) and realised_lgd is not null),
        paired as (
            select other.portfolio, loan_id, monthly.episode_number, other.realised_lgd
            from closed as monthly join closed as other using (loan_id)
            where monthly.portfolio = 'monthly'
                and other.default_month between monthly.default_month and monthly.end_month + interval 2 month
        )
        pivot paired on portfolio in (monthly, quarterly, register, panel_and_register) using first(realised_lgd)
        """,
        list(get_args(Form)),
    )[list(get_args(Form))]
    means = episodes.dropna().clip(lower=0).mean()
    print("measured:", len(episodes.dropna()), "of", len(episodes), means.round(4).to_dict())
    assert len(episodes.dropna()) > 0.9 * len(episodes) > 1800
    assert means.max() - means.min() < 0.01
    assert episodes["quarterly"].isna().sum() > 50
    assert "snapshots_miss_short_defaults" in marts.findings("quarterly").index


@pytest.mark.parametrize("form", ["register", "panel_and_register"])
def test_a_register_gives_the_panels_estimates(marts, form):
    found, panel = (marts("long_run_lgd", portfolio=name)["long_run_lgd"] for name in (form, "monthly"))
    np.testing.assert_allclose(found, panel, atol=0.01)
    assert marts("data_quality", portfolio=form, part="realised", severity="warning").empty
