"""Expected credit loss on simulated books of ordinary products, against their exact truth."""

import numpy as np
import pytest

from tests.support.product_books import PRODUCTS, beside_the_truth, products_workspace, ratios
from tests.support.seeds import allowing_for_chance, study_and_twin
from tests.support.workspaces import Marts
from warehouse.build import build

pytestmark = pytest.mark.long

WITH_BANDS = {"cards": 1, "ratings": 4}
WARNED = {
    "no crisis": "scenario_effect_unfounded",
    "only 2020": "scenario_effect_unfounded",
    "long workouts": "ecl_rests_on_open_workouts",
}
OWN_ERRORS = ("projection_backtest_off", "projection_departs", "lifetime_departs")
ORDINARY = [name for name, product in PRODUCTS.items() if product.grades != "rating" and not product.economy]
ORDINARY = [name for name in ORDINARY if name not in (*WITH_BANDS, *WARNED, "hidden shock")]


@pytest.fixture(scope="module", params=study_and_twin(range(1, 6)))
def seeds(request):
    return request.param


@pytest.fixture(scope="module")
def books(tmp_path_factory, seeds):
    """The twin's books are half the size, but for those that are judged by band or by loan, and have one back-test."""
    whole = {*WITH_BANDS, "moving ratings"} if len(seeds) == 1 else PRODUCTS
    cases = [(name, seed, 1 if name in whole else 0.5) for name in PRODUCTS for seed in seeds]
    workspace, truth = products_workspace(
        tmp_path_factory.mktemp("products"), cases, projection_backtests=min(len(seeds), 4)
    )
    build(workspace, only=["projection"])
    return Marts(workspace), beside_the_truth(Marts(workspace), truth)


def assert_near_one(found, bound):
    print("measured:", found.round(3).T.to_dict())
    assert len(found) > 0
    assert (abs(found - 1) <= bound).all(axis=None)


@pytest.mark.parametrize("name", ORDINARY)
def test_twelve_month_and_lifetime_loss(books, seeds, name):
    loans = books[1].query("product == @name and stage < 3")
    assert_near_one(ratios(loans, ["product"], ("ecl_12m", "ecl_lifetime")), allowing_for_chance(0.1, seeds))


@pytest.mark.parametrize("name", WITH_BANDS)
def test_each_band_of_utilisation_and_group_of_ratings(books, seeds, name):
    loans = books[1].query("product == @name and stage < 3")
    loans = loans.assign(band=loans["grade"] // WITH_BANDS[name])
    assert_near_one(ratios(loans, ["product", "band"]).sort_index(), allowing_for_chance(0.25, seeds))


@pytest.mark.parametrize("name", ["plain", "calm after crisis"])
def test_stage_3(books, seeds, name):
    loans = books[1].query("product == @name and stage == 3")
    assert_near_one(ratios(loans, ["product"], ("ecl_lifetime",)), allowing_for_chance(0.15, seeds))


def test_stage_2_follows_the_true_rise_in_lifetime_pd(books):
    loans = books[1].query("product == 'moving ratings' and stage < 3 and is_late == False")
    rise = loans["pd_lifetime_true"] / loans["pd_lifetime_at_origination_true"]
    caught, wrong = ((loans.loc[rows, "stage"] == 2).mean() for rows in (rise >= 4, rise <= 1))
    print(f"measured: stage 2 has {caught:.3f} of {(rise >= 4).sum()} that rose fourfold, {wrong:.4f} of the others")
    assert caught >= 0.7 and wrong < 0.05
    assert "pd_increase" in set(loans["stage_reason"])


@pytest.mark.parametrize("name", WARNED)
def test_what_the_history_cannot_show_is_warned_of_with_its_amount(books, seeds, name):
    for seed in seeds:
        finding = books[0].findings(f"{name} {seed}").loc[WARNED[name]]
        assert finding["severity"] == "warning" and finding["exposure"] > 0


@pytest.mark.parametrize("name", ["no crisis, with a proxy", "only 2020, with a proxy"])
def test_a_proxy_gives_the_adverse_loss(books, seeds, name):
    marts, loans = books
    truth = loans.query("product == @name and stage < 3").groupby("portfolio")["adverse_loss_24m"].sum()
    ours = marts("loss_projections", segment="(all)", scenario="adverse", horizon_months=24).set_index("portfolio")
    ratio = np.mean(ours["loss"][truth.index] / truth)
    print(f"measured: {name}: {ratio:.3f}")
    assert abs(ratio - 1) <= allowing_for_chance(0.25, seeds)


def test_books_that_are_projected_rightly_seldom_raise_a_back_test_warning(books, seeds):
    names = {f"{name} {seed}" for name in ORDINARY for seed in seeds}
    warned = names & set(books[0]("data_quality", severity="warning").query("check_name in @OWN_ERRORS")["portfolio"])
    print(f"measured: {len(warned)} of {len(names)} warned: {sorted(warned)}")
    assert names <= set(books[0]("projection_tests")["portfolio"])
    assert len(warned) < allowing_for_chance(0.1, seeds) * len(names)


def test_a_plain_book_gets_at_most_one_warning(books, seeds):
    for seed in seeds:
        assert len(books[0].findings(f"plain {seed}").query("severity == 'warning'")) <= 1


def test_the_back_test_finds_a_pattern_that_no_model_has(books, seeds):
    for seed in seeds:
        assert "projection_backtest_off" in books[0].findings(f"hidden shock {seed}").index
