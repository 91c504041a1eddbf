"""Provisions that heed each loan's state, on simulated banks whose future is known."""

import numpy as np
import pandas as pd
import pytest

from tests.support.banks import LITTLE_MAI, truth_of, write_bank
from tests.support.seeds import allowing_for_chance, study_and_twin
from tests.support.workspaces import built
from warehouse.simulator import Bank, write_macro, write_tables

pytestmark = pytest.mark.long

PATTERNS = ("collateral", "resumed_payments")
CRISIS = {seed: Bank(25_000, seed, patterns=PATTERNS) for seed in range(61, 66)}
CALM = {seed: Bank(25_000, seed, has_crisis=False, patterns=PATTERNS) for seed in range(66, 71)}
BANKS = CRISIS | CALM
GRADINGS = {
    "bands": {"current_ltv": [0.6, 0.8], "is_paying": "auto"},
    "auto": {"current_ltv": "auto", "is_paying": "auto"},
}


@pytest.fixture(scope="module", params=study_and_twin(list(BANKS)))
def seeds(request):
    return request.param


@pytest.fixture(scope="module")
def marts(tmp_path_factory, seeds):
    root, portfolios, macro = tmp_path_factory.mktemp("grades"), {}, {}
    for seed in seeds:
        files, index = write_bank(BANKS[seed], root / f"bank {seed}"), f"index {seed}"
        macro[index] = write_macro(BANKS[seed], root / f"macro {seed}/economy.csv")["house_prices"]
        for name, grade_by in GRADINGS.items():
            portfolios[f"{name} {seed}"] = files | {"settings": {"collateral_index": index, "grade_by": grade_by}}
    modelled = {"provision_model": "multistate", "collateral_index": "index 61"}
    fitted = {"forest_trees": 5, "min_model_episodes": 100}
    portfolios["modelled 61"] = portfolios["bands 61"] | {"settings": modelled | fitted}
    portfolios["too few"] = write_tables(Bank(500, seed=1), root / "small", "parquet") | {"settings": modelled}
    settings = {"discount": "contract", "min_model_episodes": 10**6} | LITTLE_MAI
    return built(root, {"portfolios": portfolios, "macro": macro, "settings": settings})


def against_truth(marts, name, seed, elbe="elbe"):
    """The RMSE of each loan's ELBE over that of its segment's curve, and total provisions over the loss that came."""
    truth = truth_of(BANKS[seed]).dropna(subset="loss_to_come")
    loans = marts("defaulted_exposures", portfolio=f"{name} {seed}").merge(truth, on="loan_id", validate="1:1")
    assert len(loans) == len(truth) > 300
    true_lgd = loans["loss_to_come"] / loans["balance"]
    own, pooled = (np.sqrt(np.mean((loans[column] - true_lgd) ** 2)) for column in (elbe, "segment_elbe"))
    return own / pooled, (loans[elbe] * loans["balance"]).sum() / loans["loss_to_come"].sum()


@pytest.mark.parametrize("name", GRADINGS)
def test_grades_beat_the_segments_curve_and_keep_the_total(marts, seeds, name):
    found = pd.DataFrame([against_truth(marts, name, seed) for seed in seeds], seeds, ["rmse_ratio", "total"])
    totals = found["total"].groupby(lambda seed: "after a crisis" if seed in CRISIS else "calm").mean()
    print(f"measured: {name}: RMSE ratios {list(found['rmse_ratio'].round(3))}, totals {totals.round(3).to_dict()}")
    assert found["rmse_ratio"].max() <= 0.9
    assert (totals - 1).abs().max() < allowing_for_chance(0.05, seeds)


def test_a_loan_that_pays_and_has_equity_is_provisioned_less(marts):
    curves = marts("in_default_curves_by_grade", portfolio="bands 61", segment="mortgage", months_in_default=6)
    elbe = curves.set_index("grade")["elbe"]
    assert elbe["current_ltv up to 0.6, is_paying true"] + 0.1 < elbe["current_ltv over 0.8, is_paying true"]
    assert elbe["current_ltv over 0.8, is_paying true"] + 0.1 < elbe["current_ltv over 0.8, is_paying false"]


def test_the_model_sets_provisions_at_its_pools_level(marts):
    rmse_ratio, total = against_truth(marts, "modelled", 61)
    print(f"measured: multistate: RMSE ratio {rmse_ratio:.3f}, total {total:.3f}")
    assert rmse_ratio <= 0.9
    loans = marts("defaulted_exposures", portfolio="modelled 61")
    assert set(loans["elbe_source"]) == {"multistate"}
    np.testing.assert_allclose(loans["expected_loss"], loans["elbe"] * loans["balance"])
    means = loans.groupby("segment")[["elbe", "segment_elbe"]].mean()
    # The scaling stops at a total loss, which can leave the mean a little short.
    pd.testing.assert_series_equal(means["elbe"], means["segment_elbe"], check_names=False, atol=0.005)


def test_without_a_proven_model_the_curve_stands_and_a_warning_says_so(marts):
    assert set(marts("defaulted_exposures", portfolio="too few")["elbe_source"]) == {"segment"}
    assert marts.findings("too few").loc["provision_model_unused", "severity"] == "warning"
