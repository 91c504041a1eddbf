"""Small cases whose answers can be checked on paper."""

import numpy as np
import pandas as pd
import pytest

from tests.support.panels import flows, history, month, register
from tests.support.workspaces import CASES, assert_episodes_match, built, tables_in, write_frames

pytestmark = pytest.mark.long

ODD_NAME = "o'brien {{ x }}"
CURE = [90, 0, 0, 0]


def study_frames():
    def sold(loan, days=(90, 120, 150), **columns):
        return history(loan, list(days), closure="liquidated", **columns)

    months = [
        sold("kept", balance=[1000, 1100, 0], accrued_interest=[None, None, 50]),
        sold("never_late", days=(0, 30, 60)),
        history("removed_later", [*CURE, 0], closure="removed"),
        sold("modified", is_modified=[False, True, False]),
        sold("deferred", is_deferred=[True, False, False]),
        sold("no_balance", balance=0.0),
        history("unsold", [90] * 5, is_foreclosed=[False] * 4 + [True]),
        sold("outlier"),
    ]
    sales = [(loan, 2, "recovery", 600) for loan in ("kept", "never_late", "modified", "deferred", "no_balance")]
    return {"loan_months": pd.concat(months), "cash_flows": flows(*sales, ("outlier", 2, "recovery", 1600))}


def register_frames():
    defaults = register(
        ("cures", 0, 1000, 6, "cured"),
        ("merged", 0, 1000, 3, "cured"),
        ("merged", 11, 950, 14, "liquidated"),
        ("twice", 0, 1000, 3, "cured"),
        ("twice", 12, 500, 14, "liquidated"),
        ("open", 10, 1000, None, None),
    )
    ledger = flows(
        ("cures", 0, "recovery", 100),
        ("cures", 2, "cost", 30),
        ("cures", 3, "drawing", 50),
        ("cures", 7, "recovery", 999),
        ("merged", 6, "recovery", 50),
        ("merged", 14, "recovery", 400),
        ("twice", 6, "recovery", 500),
        ("twice", 20, "recovery", 100),
        ("open", 12, "recovery", 250),
    )
    return {"defaults": defaults, "cash_flows": ledger}


def mai_frames():
    """Four quarterly cohorts of one loan of 100, with recoveries in months 1 and 2, all seen to the end."""
    recoveries = {"a": (50, 30), "b": (40, 20), "c": (20, 20), "d": (10, 10)}
    defaults = register(*[(loan, 3 * n, 100, 3 * n + 2, "liquidated") for n, loan in enumerate(recoveries)])
    ledger = [
        (loan, 3 * n + t + 1, "recovery", paid[t]) for n, (loan, paid) in enumerate(recoveries.items()) for t in (0, 1)
    ]
    return {"defaults": defaults, "cash_flows": flows(*ledger)}


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("worked") / f"{ODD_NAME} [a=1]"
    root.mkdir()
    (root / "rate.csv").write_text("date,rate\n2010-01-01,3\n2010-02-01,4\n")
    contract = {"discount": "contract"}
    cure = {"loan_months": pd.concat([history("early", CURE, rate=0.06), history("late", CURE, start=9)])}
    odd = cure | {"loans": pd.DataFrame({"loan_id": ["early", "late"], "segment": "=1+1 {% x %}", "select": [7, 8]})}
    two_loans = {
        "defaults": register(("lost", 0, 100, 6, "liquidated"), ("repaid", 0, 100, 12, "repaid")),
        "cash_flows": flows(("repaid", 12, "recovery", 100)),
    }
    mai = contract | {"max_workout_months": 2, "downturn_window": {"from": "2010-07", "to": "2010-09"}}
    portfolios = {
        "worked": tables_in(CASES / "worked", settings=contract),
        "spanish": tables_in(CASES / "worked_spanish_excel", settings=contract),
        "study": write_frames(root / "study", study_frames(), payments="balances", settings={"rules": "study"}),
        "eba": tables_in(root / "study", payments="balances", settings=contract),
        "register": write_frames(root / "register", register_frames(), settings=contract),
        "mai": write_frames(root / "mai", mai_frames(), settings=mai),
        "mai window": tables_in(root / "mai", settings=mai | {"mai_window": ["2010-01", "2010-06"]}),
        "two loans": write_frames(root / "two", two_loans, settings=contract),
        "reference": write_frames(root / "cure", cure),
        "fixed": tables_in(root / "cure", settings={"discount": 0.1}),
        "one month cures": tables_in(root / "cure", settings=contract | {"cure_months": 1}),
        ODD_NAME: write_frames(root / "odd", odd, settings=contract),
        "no defaults": write_frames(root / "none", {"loan_months": history("fine", [0, 30, 0])}),
        "all open": write_frames(root / "open", {"loan_months": history("open", [90, 120])}, settings=contract),
        "all open, assumed": tables_in(root / "open", settings=contract | {"unresolved_lgd": 0.4}),
    }
    macro = {"reference_rate": {"file": "rate.csv", "unit": "percent"}}
    return built(root, {"portfolios": portfolios, "macro": macro}, only=None)


@pytest.mark.parametrize("portfolio", ["worked", "spanish"])
def test_the_worked_case_row_for_row(marts, portfolio):
    assert_episodes_match(marts("default_episodes", portfolio=portfolio), CASES / "worked/expected_episodes.csv")


def test_a_recent_cure_is_provisional_and_a_repurchase_has_its_reason(marts):
    episodes = marts("default_episodes", portfolio="worked", episode_number=1).set_index("loan_id")
    assert list(episodes.loc[["cures", "redefault_after_9"], "is_provisional_cure"]) == [True, False]
    assert episodes["exclusion_reason"].dropna().to_dict() == {"repurchased": "removed"}


def test_study_rules_count_rises_and_accrued_interest_and_eba_rules_do_not(marts):
    study, eba = (marts.one("default_episodes", portfolio=name, loan_id="kept") for name in ("study", "eba"))
    assert study["realised_lgd"] == pytest.approx(1 - (600 - 100 - 50) / 1000)
    assert eba["realised_lgd"] == pytest.approx(1 - 600 / 1000)


def test_the_study_waterfall_takes_each_episode_once(marts):
    reasons = marts("default_episodes", portfolio="study").set_index("loan_id")["exclusion_reason"].dropna()
    assert reasons.to_dict() == {
        "deferred": "deferred",
        "modified": "modified",
        "never_late": "never_90_days",
        "no_balance": "zero_ead",
        "outlier": "residual_out_of_range",
        "removed_later": "removed",
        "unsold": "unsold_foreclosure",
    }
    assert list(marts("exclusion_waterfall", portfolio="study")["episodes_after"]) == [
        7,
        6,
        5,
        4,
        3,
        3,
        2,
        2,
        2,
        1,
        1,
        1,
    ]
    assert list(marts("default_episodes", portfolio="eba")["exclusion_reason"].dropna()) == ["zero_ead"]


def test_register_episodes(marts):
    episodes = marts("default_episodes", portfolio="register")
    assert list(episodes["loan_id"]) == ["cures", "merged", "open", "twice", "twice"]
    assert list(episodes["end_month"]) == [month(n) for n in (6, 14, 20, 3, 14)]
    np.testing.assert_allclose(episodes["realised_lgd"], [0.03, 0.55, np.nan, 0, 0.8], atol=1e-12)
    balances = marts("episode_months", portfolio="register", loan_id="cures")["balance"]
    assert list(balances) == [900, 900, 900, 950, 950, 950]
    exposure = marts.one("defaulted_exposures", portfolio="register")
    assert (exposure["balance"], exposure["months_in_default"]) == (750, 10)


def test_mai_on_paper(marts):
    # Cohort ELBE at month 0: .2, .4, .6, .8; at month 1: 2/5, 2/3, 3/4, 8/9; at month 2: all 1.
    # The downturn is cohort c. The third of four values is percentile 66.7; 66 falls short, and 68 does not.
    def percentile(p):
        return np.percentile([[0.2, 0.4, 0.6, 0.8], [2 / 5, 2 / 3, 3 / 4, 8 / 9], [1] * 4], p, axis=1)

    short, over = percentile(66) - [0.6, 0.75, 1], percentile(68) - [0.6, 0.75, 1]
    search = marts("mai_search", portfolio="mai", segment="(all)").set_index("percentile")
    assert search.loc[66, "mai"] == pytest.approx(np.sqrt(sum(short**2) / 3) + np.sqrt(sum(short**2) / 2))
    assert search.loc[68, "mai"] == pytest.approx(np.sqrt(sum(over**2) / 3))
    assert list(search.index[search["is_chosen"]]) == [66]
    curves = marts("in_default_curves", portfolio="mai", segment="(all)", method="mai")
    assert list(curves["elbe"]) == pytest.approx([1 - 200 / 400, 1 - 80 / 280, 1])
    # The add-on is .596 - .5 at month 0, and the running maximum keeps it at month 1.
    assert list(curves["lgd_in_default"]) == pytest.approx([0.596, 1 - 80 / 280 + 0.096, 1])


def test_mai_warns_when_the_downturn_is_worse_than_the_estimation_set(marts):
    curve = marts.one("in_default_curves", portfolio="mai window", segment="(all)", method="mai", months_in_default=0)
    assert (curve["elbe"], curve["mai_percentile"]) == (pytest.approx(0.3), 100)
    assert "mai_percentile_100" in marts.findings("mai window").index


def test_written_off_money_stays_at_risk(marts):
    keys = {"portfolio": "two loans", "segment": "(all)"}
    assert marts.one("in_default_curves", method="mai", months_in_default=0, **keys)["elbe"] == pytest.approx(0.5)
    assert marts.one("survival_curves", months_in_default=120, **keys)["unrecovered_share"] == pytest.approx(0.5)
    assert list(marts("recovery_curves", **keys)["cumulative_recovery_rate"]) == [0] * 12 + [0.5]


def test_recovery_curves_of_a_cohort_with_younger_loans(marts):
    # Month 1: 120 of 400. Month 2: 80 of the 280 left. Nothing is censored before then.
    curve = marts("recovery_curves", portfolio="mai", segment="(all)", default_year=2010)
    assert list(curve["cumulative_recovery_rate"]) == pytest.approx([0, 0.3, 0.5])


def test_discount_rates(marts):
    reference = marts("default_episodes", portfolio="reference").set_index("loan_id")

    def lgd(rate, interest):
        """Three months' imputed interest, and then the cure."""
        return 1 - (1 + rate) ** -0.25 - sum(interest * (1 + rate) ** (-t / 12) for t in (1, 2, 3))

    assert reference.loc["early", "realised_lgd"] == pytest.approx(lgd(0.08, 0.005))
    assert reference.loc["late", "exclusion_reason"] == "no_discount_rate"
    assert list(marts("default_episodes", portfolio="fixed")["realised_lgd"]) == pytest.approx(
        [lgd(0.1, 0.005), lgd(0.1, 0)]
    )


def test_the_cure_period_is_a_setting(marts):
    assert list(marts("default_episodes", portfolio="one month cures")["duration_months"]) == [1, 1]


def test_users_names_stay_text(marts):
    assert set(marts("long_run_lgd", portfolio=ODD_NAME)["segment"]) == {"(all)", "=1+1 {% x %}"}
    assert list(marts("episode_drivers", portfolio=ODD_NAME, driver="select")["numeric_value"]) == [7, 8]


def test_a_portfolio_without_defaults_has_empty_marts_and_says_why(marts):
    assert marts("in_default_curves", portfolio="no defaults").empty
    assert "no_defaults" in marts.findings("no defaults").index
    assert marts("lgd_model_scores").empty
    assert "too_few_to_model" in marts.findings("worked").index


def test_an_unknown_loss_is_not_zero(marts):
    exposure = marts.one("defaulted_exposures", portfolio="all open")
    assert exposure[["elbe", "lgd_in_default", "expected_loss", "rwa"]].isna().all()
    assert marts("defaulted_totals", portfolio="all open")["expected_loss"].isna().all()
    assert "unresolved_lgd" in marts.findings("all open").loc["loss_unknown", "finding"]
    assert marts.one("defaulted_exposures", portfolio="all open, assumed")["expected_loss"] == pytest.approx(400)


def test_every_mart_and_column_is_described(marts):
    undescribed = """
        select table_name, column_name from duckdb_columns() where schema_name = 'marts' and coalesce(comment, '') = ''
        union all
        select table_name, null from duckdb_tables() where schema_name = 'marts' and coalesce(comment, '') = ''
    """
    assert marts.sql(undescribed).empty
    assert len(marts.sql("from duckdb_columns() where schema_name = 'marts'")) > 200
