"""Simulated banks with real books' patterns, against the futures that the simulator knows."""

from typing import get_args

import numpy as np
import pytest

from tests.support.workspaces import built
from warehouse.simulator import Bank, write_tables
from warehouse.simulator.patterns import Form, Pattern

# Some patterns show only beside another.
PATTERNS = [
    *(name for name in get_args(Pattern) if name not in ("drawings_in_ead", "total_losses")),
    "cards drawings_in_ead",
    *(f"{name} balances_only" for name in ("total_losses", "write_downs", "cards", "new_ids")),
]


def bank(*patterns):
    """About 3,000 defaults, a quarter of them open. With no crisis, the past is a fair guide to their future."""
    loans = 14_000 if "obligors" in patterns else 21_000
    return Bank(loans, seed=5, years=15, growth=0.15, has_crisis=False, patterns=patterns)


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("patterns")
    portfolios = {name: write_tables(bank(*name.split()), root / name, "parquet") for name in PATTERNS}
    portfolios |= {form: write_tables(bank(), root / form, "parquet", form) for form in get_args(Form)}
    return built(root, {"portfolios": portfolios, "settings": {"discount": "contract"}})


@pytest.mark.parametrize("name", PATTERNS)
def test_each_pattern_gives_the_true_lgd_and_expected_loss(marts, name):
    simulated = bank(*name.split())
    truth = simulated.truth()
    expected_loss = marts.one("defaulted_totals", portfolio=name, segment="(all)")["expected_loss"]
    ratio = expected_loss / truth["loss_to_come"].sum()
    if name == "late_start":
        truth = truth[truth["default_month"] >= simulated.dates((simulated.months - 1) // 3)]
    found = marts.one("long_run_lgd", portfolio=name, segment="(all)")
    error = found["long_run_lgd"] - truth["lgd"].clip(lower=0).mean()
    print(f"measured: {name}: {len(truth)} defaults, LGD {100 * error:+.2f} points, expected loss {ratio:.3f}")
    assert 2700 < len(truth) < 3400
    assert abs(error) < 0.015
    assert abs(ratio - 1) < 0.1

    if "balances_only" not in name:
        # Where the ledger is whole, each loss is exact once a relapse or a late recovery has had time to show.
        settled = truth.query("end_month < '2019' and default_month > '2010'")
        both = settled.merge(marts("default_episodes", portfolio=name), "left", ["loan_id", "default_month"])
        np.testing.assert_allclose(both["realised_lgd"], both["lgd"], atol=1e-9)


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
