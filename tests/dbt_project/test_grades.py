"""Provisions that heed each loan's state, on simulated banks whose future is known."""

import numpy as np
import pandas as pd
import pytest

from tests.support.banks import LITTLE_MAI, truth_of, write_bank
from tests.support.workspaces import built
from warehouse.simulator import Bank, write_macro, write_tables

pytestmark = pytest.mark.study

PATTERNS = ("collateral", "resumed_payments")
CRISIS = {seed: Bank(25_000, seed, patterns=PATTERNS) for seed in range(61, 66)}
CALM = {seed: Bank(25_000, seed, has_crisis=False, patterns=PATTERNS) for seed in range(66, 71)}
BANKS = CRISIS | CALM
GRADINGS = {
    "bands": {"current_ltv": [0.6, 0.8], "is_paying": "auto"},
    "auto": {"current_ltv": "auto", "is_paying": "auto"},
}


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root, portfolios, macro = tmp_path_factory.mktemp("grades"), {}, {}
    for seed, bank in BANKS.items():
        files, index = write_bank(bank, root / f"bank {seed}"), f"index {seed}"
        macro[index] = write_macro(bank, root / f"macro {seed}/economy.csv")["house_prices"]
        for name, grade_by in GRADINGS.items():
            portfolios[f"{name} {seed}"] = files | {"settings": {"collateral_index": index, "grade_by": grade_by}}
    return built(root, {"portfolios": portfolios, "macro": macro, "settings": {"discount": "contract"} | LITTLE_MAI})


@pytest.fixture(scope="module")
def modelled(tmp_path_factory):
    root = tmp_path_factory.mktemp("modelled")
    portfolios = {
        "modelled 61": write_bank(BANKS[61], root / "bank"),
        "too few": write_tables(Bank(500, seed=1), root / "small", "parquet")
        | {"settings": {"min_model_episodes": 10**6}},
    }
    macro = {"index": write_macro(BANKS[61], root / "macro/economy.csv")["house_prices"]}
    settings = {"discount": "contract", "provision_model": "multistate", "forest_trees": 5, "collateral_index": "index"}
    return built(root, {"portfolios": portfolios, "macro": macro, "settings": settings | LITTLE_MAI})


def against_truth(marts, name, seed, elbe="elbe"):
    """The RMSE of each loan's ELBE over that of its segment's curve, and total provisions over the loss that came."""
    truth = truth_of(BANKS[seed]).dropna(subset="loss_to_come")
    loans = marts("defaulted_exposures", portfolio=f"{name} {seed}").merge(truth, on="loan_id", validate="1:1")
    assert len(loans) == len(truth) > 300
    true_lgd = loans["loss_to_come"] / loans["balance"]
    own, pooled = (np.sqrt(np.mean((loans[column] - true_lgd) ** 2)) for column in (elbe, "segment_elbe"))
    return own / pooled, (loans[elbe] * loans["balance"]).sum() / loans["loss_to_come"].sum()


@pytest.mark.parametrize("name", GRADINGS)
def test_grades_beat_the_segments_curve_and_keep_the_total(marts, name):
    rmse_ratios, totals = np.array([against_truth(marts, name, seed) for seed in BANKS]).T
    print(f"measured: {name}: RMSE ratios {rmse_ratios.round(3)}, totals {totals.round(3)}")
    assert rmse_ratios.max() <= 0.9
    after_crisis, calm = totals[: len(CRISIS)], totals[len(CRISIS) :]
    print(f"measured: {name}: calm {calm.mean():.3f}, after a crisis {after_crisis.mean():.3f}")
    assert abs(after_crisis.mean() - 1) < 0.05
    assert abs(calm.mean() - 1) < 0.05


def test_a_loan_that_pays_and_has_equity_is_provisioned_less(marts):
    curves = marts("in_default_curves_by_grade", portfolio="bands 61", segment="mortgage", months_in_default=6)
    elbe = curves.set_index("grade")["elbe"]
    assert elbe["current_ltv up to 0.6, is_paying true"] + 0.1 < elbe["current_ltv over 0.8, is_paying true"]
    assert elbe["current_ltv over 0.8, is_paying true"] + 0.1 < elbe["current_ltv over 0.8, is_paying false"]


def test_the_model_sets_provisions_at_its_pools_level(modelled):
    rmse_ratio, total = against_truth(modelled, "modelled", 61)
    print(f"measured: multistate: RMSE ratio {rmse_ratio:.3f}, total {total:.3f}")
    assert rmse_ratio <= 0.9
    loans = modelled("defaulted_exposures", portfolio="modelled 61")
    assert set(loans["elbe_source"]) == {"multistate"}
    np.testing.assert_allclose(loans["expected_loss"], loans["elbe"] * loans["balance"])
    means = loans.groupby("segment")[["elbe", "segment_elbe"]].mean()
    # The scaling stops at a total loss, which can leave the mean a little short.
    pd.testing.assert_series_equal(means["elbe"], means["segment_elbe"], check_names=False, atol=0.005)


def test_without_a_proven_model_the_curve_stands_and_a_warning_says_so(modelled):
    assert set(modelled("defaulted_exposures", portfolio="too few")["elbe_source"]) == {"segment"}
    assert modelled.findings("too few").loc["provision_model_unused", "severity"] == "warning"
