"""Capital, through the dbt models: against published risk weights, S&P's counts, and books whose truth is known."""

from io import StringIO

import numpy as np
import pandas as pd
import pytest
from scipy.stats import beta, norm
from sklearn.metrics import roc_auc_score

from tests.support.panels import flows, history, month
from tests.support.plain_dbt import run_dbt
from tests.support.rated_banks import (
    CONVERSION,
    GRADES,
    from_default_counts,
    grade_errors,
    simulated_bank,
    tape,
    yearly_panel,
)
from tests.support.workspaces import ROOT, SHARED, Marts, assert_same, built, landed, needs_shared, write_frames
from warehouse.build import preview
from warehouse.calibration.approve import approve
from warehouse.cli import main
from warehouse.errors import LgdError

ANSWERS, CLASSES = SHARED / "reference/capital", {"qrre": "revolving_transactor", "qrre_revolver": "revolving_retail"}
CLASSES["qrre_transactor"] = "revolving_transactor"
FIRM = {"exposure_class": "corporate", "pd": 0.01, "lgd": 0.01}
RULES = pd.read_csv(
    StringIO("""loan_id,exposure_class,pd,lgd,balance,collateral_type,collateral_value,months,repayment,interest_rate,is_revolving,credit_limit,is_cancellable
60% LTV,corporate,0.01,0.01,600,property,1000,,,0,,,
80% LTV,corporate,0.01,0.01,800,property,1000,,,0,,,
half in cash,corporate,0.01,0.01,1000,cash,500,,,0,,,
car,other_retail,0.01,0.01,1000,other,1000,,,0,,,
untyped,other_retail,0.01,0.01,1000,,5000,,,0,,,
home,mortgage,0.00001,0.01,1000,,100,,,0,,,
card,revolving_retail,0.00001,0.01,200,cash,1000,,,0,true,1000,
cancellable,revolving_transactor,0.00001,0.9,200,,,,,0,true,1000,true
annuity,corporate,0.01,0.4,1000,,,72,annuity,0.08,,,
linear,corporate,0.01,0.4,1000,,,72,linear,0.08,,,
bullet,corporate,0.01,0.4,1000,,,48,bullet,0.08,,,
undated,corporate,0.01,0.4,1000,,,0,,0,,,
no class,,0.01,0.4,1000,,,,,0,,,
""")
).fillna({"repayment": "bullet"})
SMES = [
    FIRM | {"loan_id": name, "balance": balance, "annual_sales": sales, "obligor_id": obligor, "exposure_class": kind}
    for name, balance, sales, obligor, kind in [
        ("small", 1e6, 1e7, None, "corporate"),
        ("one of two", 6e6, 1e7, "x", "corporate"),
        ("the other", 4e6, 1e7, "x", "other_retail"),
        ("its home", 9e6, 1e7, "x", "mortgage"),
        ("too large", 1e6, 1.01e8, None, "corporate"),
        ("household", 0.0, 0, None, "other_retail"),
    ]
]
FEW = pd.DataFrame({"year": 2020, "grade": ["A", "B", "C"], "obligors": [100, 400, 300], "defaults": [0, 2, 1]})
BY_CHANCE = FEW.assign(obligors=[3, 4000, 4000], defaults=[1, 20, 80])
CONFIDENCES = (0.5, 0.75, 0.999)


def published(name):
    table = pd.read_csv(ANSWERS / name)
    return table.assign(exposure_class=table["exposure_class"].replace(CLASSES))


def as_tape(table):
    """A bullet's maturity is a whole month, so interest makes up the rest: CRR 162 averages over its flows."""
    months = np.ceil(12 * table["maturity"].round(9) - 1e-9)
    gap = months - 12 * table["maturity"]
    rate = 12 * gap / (months * (12 * table["maturity"] - (months + 1) / 2))
    columns = {"months": months, "annual_sales": 1e6 * table["sales_eur_m"], "interest_rate": rate.fillna(0).abs()}
    return tape(table[["exposure_class", "pd", "lgd"]].assign(**columns))


def with_defaults():
    """Commercial mortgages that always recover in full, so that the floor is their LGD in-default."""
    past = [history(f"old{n}", [0, 95, 125], 600, "liquidated", start=n) for n in range(40)]
    panel = pd.concat([*past, *(history(name, [0, 95], owed, start=41) for name, owed in (("60%", 600), ("80%", 800)))])
    loans = panel[["loan_id"]].drop_duplicates().assign(collateral_type="property", collateral_value=1000)
    return {
        "loans": loans,
        "loan_months": panel,
        "cash_flows": flows(*((f"old{n}", n + 2, "recovery", 600) for n in range(40))),
    }


def with_relapses():
    """Ten loans perform a year before the end. One of them had just cured, and soon defaults again."""
    again = history("again", [0, 95, *[0] * 6, 95, *[125] * 10], 600)
    panel = pd.concat([again, *(history(f"good {n}", [0] * 19, 600) for n in range(9))])
    return {"loan_months": panel.assign(rating="A")}


def old_cars():
    car = {"exposure_class": "other_retail", "pd": 0.01, "lgd": 0.01, "collateral_type": "other"}
    return tape([car | {"collateral_value": 1000, "origination_date": month(108)}])


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    root, simulated = (
        tmp_path_factory.mktemp("capital"),
        {name: simulated_bank(1, name == "rated") for name in ("rated", "scored")},
    )
    pool = [{"exposure_class": "revolving_retail", "pd": 0.05, "lgd": 1.0, "balance": 1.0}] * 1000
    rules = tape(RULES)
    own_ead = pd.DataFrame({"loan_id": ["card", "cancellable"], "ead": 210, "purpose": "capital"})
    rules["own_estimates"] = pd.concat([rules["own_estimates"], own_ead])
    books = {
        name: (frames, {"ratings": list(GRADES), "exposure_class": "revolving_retail"})
        for name, (frames, _) in simulated.items()
    }
    books |= {
        "rules": (rules, {}),
        "smes": (tape(SMES), {"eur_rate": 2, "currency": "BGN"}),
        "pool": (tape(pool), {"currency": "EUR"}),
        "floors": (
            with_defaults(),
            {"exposure_class": "corporate", "input_floors": True, "downturn_fallback_cap": 0, "margin_c_std_errors": 0},
        ),
    }
    margins = {"ratings": list("ABC"), "margin_a": 0.1, "margin_b": 0.05, "margin_c_std_errors": 0}
    in_default = tape([{"exposure_class": "corporate", "pd": 0.01, "lgd": 0.4, "days_past_due": 120, "entity": "x"}])
    in_default["own_estimates"]["lgd"] = [0.5, 0.4]
    generous = tape([FIRM | {"exposure_class": "mortgage", "lgd": 0.2, "entity": "generous"}])
    generous["own_estimates"]["pd"] = [0.01, 0.5]
    books |= {
        "by chance": (from_default_counts(BY_CHANCE), margins),
        "tape in default": (in_default, {}),
        "generous": (generous, {}),
        "relapses": (with_relapses(), {"ratings": ["A"]}),
        "old cars": (old_cars(), {"collateral_depreciation": 0.5}),
    }
    for level in CONFIDENCES:
        books[f"few {level}"] = (
            from_default_counts(FEW),
            {"ratings": list(FEW["grade"]), "low_default_confidence": level},
        )
    if SHARED.is_dir():
        counts = pd.read_csv(SHARED / "data/sp_ratings/sp_defaults_1981_2000.csv")
        moves = pd.read_csv(SHARED / "data/sp_ratings/sp_migrations_2000.csv").rename(
            columns={"from_grade": "grade", "to_grade": "to"}
        )
        sizes = pd.read_csv(ANSWERS / "crr3_sme_supporting_factor.csv")["total_owed_eur"]
        books |= {
            "basel": (as_tape(published("basel3_cre99_risk_weights.csv")), {}),
            "crr3": (as_tape(published("crr3_risk_weights.csv")), {}),
            "sme sizes": (tape(FIRM | {"balance": size, "annual_sales": 1e7} for size in sizes), {}),
            "sp": (from_default_counts(counts), {"ratings": list(counts["grade"].unique())}),
            "sp moves": (
                yearly_panel(moves.drop(columns="ecb_z").assign(year=2000)),
                {"ratings": list(moves["grade"].unique())},
            ),
        }
    portfolios = {name: write_frames(root / name, frames, settings=own) for name, (frames, own) in books.items()}
    config = {"portfolios": portfolios, "settings": {"discount": 0, "projection_backtests": 0}}
    return built(root, config, ["capital"]), {name: truth for name, (_, truth) in simulated.items()}


@pytest.fixture
def marts(bank):
    return bank[0]


def loans(marts, portfolio):
    return marts("capital_requirements", portfolio=portfolio).set_index("loan_id")


@needs_shared
@pytest.mark.parametrize(
    ("portfolio", "file", "column", "scale", "tolerance", "count"),
    [
        ("basel", "basel3_cre99_risk_weights.csv", "published_rw_pct", 100, 0.01, 144),
        ("crr3", "crr3_risk_weights.csv", "risk_weight", 1, 1e-6, 176),
    ],
)
def test_published_risk_weights(marts, portfolio, file, column, scale, tolerance, count):
    found = loans(marts, portfolio)["risk_weight"].rename(int).sort_index()
    assert len(found) == count
    np.testing.assert_allclose(scale * found, published(file)[column], rtol=0, atol=tolerance)


@needs_shared
def test_published_sme_factors(marts):
    expected = pd.read_csv(ANSWERS / "crr3_sme_supporting_factor.csv")["factor"]
    np.testing.assert_allclose(loans(marts, "sme sizes")["sme_factor"], expected, rtol=0, atol=1e-8)


def test_the_sme_factor_counts_the_obligors_loans_but_its_home_in_euros(marts):
    found, blended = loans(marts, "smes"), (0.7619 + 0.85) / 2
    expected = {"small": 0.7619, "one of two": blended, "the other": blended, "its home": blended, "too large": 1}
    expected["household"] = 1
    assert found["sme_factor"].to_dict() == pytest.approx(expected)
    np.testing.assert_allclose(found["rwa"], found["risk_weight"] * found["ead"] * pd.Series(expected)[found.index])
    assert found.loc["too large", "correlation"] - found.loc["small", "correlation"] == pytest.approx(0.04)


def test_floors(marts):
    found = loans(marts, "rules")
    lgds = {
        "60% LTV": 0.1,
        "80% LTV": 0.1375,
        "half in cash": 0.125,
        "car": 0.21,
        "untyped": 0.3,
        "home": 0.05,
        "card": 0.5,
    }
    assert found["lgd"][list(lgds)].to_dict() == pytest.approx(lgds)
    assert list(found["pd"][["home", "card", "cancellable"]]) == [0.0005, 0.001, 0.0005]
    assert list(found["ead"][["card", "cancellable"]]) == [360, 240]
    assert marts.one("expected_credit_losses", portfolio="rules", loan_id="60% LTV")["ecl"] == pytest.approx(0.06)


def test_a_commercial_mortgage_in_default_has_its_own_floor(marts):
    found = marts("defaulted_exposures", portfolio="floors").set_index("loan_id")
    assert found["lgd_in_default"].to_dict() == pytest.approx({"60%": 0.1, "80%": 0.1375})
    assert loans(marts, "floors")["rwa"].to_dict() == pytest.approx({"60%": 750, "80%": 1375})
    assert marts.one("long_run_lgd", portfolio="floors", segment="(none)")["final_lgd"] == pytest.approx(0.1, abs=0.001)


def test_collateral_counts_at_what_is_left_of_its_value(marts):
    """Worth 500 after a year, it covers 30% of the loan after its haircut."""
    assert loans(marts, "old cars")["lgd"].item() == pytest.approx(0.3 * 0.15 + 0.7 * 0.3)


def test_a_default_with_no_history_takes_the_lenders_lgd_and_its_provision(marts):
    found = marts.one("capital_requirements", portfolio="tape in default")
    assert list(found[["provision", "expected_loss", "rwa"]]) == pytest.approx([400, 400, 12.5 * (500 - 400)])


def test_an_excess_counts_up_to_its_cap(marts):
    """CRR 154(3) at a PD of 1% and an LGD of 20%. The provision is 100, and the expected loss 2."""
    worst = norm.cdf((norm.ppf(0.01) + 0.15**0.5 * norm.ppf(0.999)) / 0.85**0.5)
    rwa, found = 12.5 * 0.2 * (worst - 0.01) * 1000, marts.one("capital_totals", entity="generous")
    assert list(found[["rwa", "excess_before_cap", "excess"]]) == pytest.approx([rwa, 98, 0.006 * rwa])


def test_margins_raise_a_pd_and_one_chance_default_in_a_small_grade_does_not_lift_the_worse_ones(marts):
    found = marts("pd_grades", portfolio="by chance")["pd"]
    assert list(found) == pytest.approx([1.15 * 21 / 4003, 1.15 * 21 / 4003, 1.15 * 0.02])


def test_a_relapse_is_a_default_of_its_cohort(marts):
    found = marts.one("pd_backtests", portfolio="relapses")
    assert list(found[["obligors", "defaults"]]) == [10, 1]


def test_explain_follows_a_performing_loan_to_its_rwa(marts, capsys):
    loan = marts("capital_requirements", portfolio="scored").iloc[0]
    assert main(["explain", "-w", str(marts.workspace.root), loan["loan_id"], "--portfolio", "scored"]) == 0
    said = capsys.readouterr().out
    assert all(title in said for title in ("\nRegulatory PD\n", "\nRegulatory LGD\n", loan["rating"]))
    shown = [float(word) for word in said.split("\nCapital\n")[1].splitlines()[-1].split()]
    assert shown[2] == pytest.approx(loan["rwa"], rel=1e-3)


@pytest.mark.long
def test_under_a_calibration_capital_is_the_same_and_the_approved_pds_are_tested(marts):
    approve(marts.workspace, "first", "Committee")
    approved = Marts(preview(marts.workspace, {"calibration": "first"}, only=["capital"]).workspace)
    assert_same(approved("capital_requirements"), marts("capital_requirements"))
    tested, fresh = approved("pd_backtests", portfolio="rated"), marts("pd_backtests", portfolio="rated").tail(5)
    assert_same(tested[["obligors", "defaults"]], fresh[["obligors", "defaults"]])
    assert list(tested["tested_pd"]) == list(marts("pd_grades", portfolio="rated")["pd"])
    assert approved.one("pd_tests", portfolio="rated")["auc_p_value"] > 0


def test_dbts_unit_tests_pass(marts, tmp_path):
    database = str(marts.workspace.build_database)
    done, results = run_dbt(ROOT, tmp_path, "test", "--select", "test_type:unit", LGD_DATABASE=database)
    assert done.returncode == 0, done.stdout
    assert len(results) > 30


def test_maturity_is_the_mean_time_of_the_flows(marts):
    def years(payments):
        return np.average(np.arange(1, len(payments) + 1), weights=payments) / 12

    linear = 1 / 72 + 0.08 / 12 * (1 - np.arange(72) / 72)
    expected = {
        "annuity": years(np.ones(72)),
        "linear": years(linear),
        "bullet": years(0.08 / 12 + np.eye(48)[-1]),
        "undated": 5,
    }
    assert loans(marts, "rules")["maturity_years"][list(expected)].to_dict() == pytest.approx(expected)


def test_a_loan_with_no_class_has_no_rwa_and_currencies_are_never_added(marts):
    assert loans(marts, "rules").loc["no class", ["rwa", "expected_loss"]].isna().all()
    assert marts.findings("rules").loc["no_capital_class", "exposure"] == 1000
    totals = marts.one("capital_totals", currency="BGN")
    assert (totals["rwa"], totals["ead"]) == pytest.approx((loans(marts, "smes")["rwa"].sum(), 21e6))
    assert totals["shortfall"] == pytest.approx(0.01 * (12e6 * 0.25 / 1.5 + 4e6 * 0.3 + 9e6 * 0.05) - 21e6 * 1e-4)


@pytest.mark.parametrize("level", CONFIDENCES)
def test_pluto_and_tasches_bounds(marts, level):
    found = marts("pd_grades", portfolio=f"few {level}")
    np.testing.assert_allclose(found["low_default_bound"], beta.ppf(level, [4, 4, 2], [797, 697, 299]))
    assert (found["pd"] >= found["low_default_bound"]).all()
    assert found["pd"].is_monotonic_increasing
    if SHARED.is_dir():
        paper = pd.read_csv(ANSWERS / "pluto_tasche.csv").query("table == '5.4-5.6' and confidence == @level")
        np.testing.assert_allclose(100 * found["low_default_bound"], paper["scipy_pd_pct"], atol=1e-5)


@needs_shared
def test_s_and_ps_grades(marts):
    answers, found = pd.read_csv(ANSWERS / "sp_grade_answers.csv"), marts("pd_grades", portfolio="sp")
    tested = marts("pd_backtests", portfolio="sp", cohort_month="1999-12-01")
    ours = [found["long_run_default_rate"], found["std_error"], tested["tested_pd"], tested["jeffreys_p_value"]]
    theirs = answers[["mean_yearly_rate", "std_error_of_mean", "mean_rate_1981_1999", "jeffreys_p_2000"]]
    np.testing.assert_allclose(np.transpose(ours), theirs, rtol=0, atol=1e-8)
    assert 0.0005 < found["pd"].iloc[0] < 0.0015


@needs_shared
def test_the_ecbs_statistics_on_s_and_ps_counts(marts):
    answers = pd.read_csv(ANSWERS / "ecb_pd_test_answers.csv", index_col=0)["value"]
    years = marts("pd_tests", portfolio="sp").set_index("cohort_month")
    for year, cohort in (("1990", "1989-12-01"), ("2000", "1999-12-01")):
        found = years.loc[cohort, ["auc", "coefficient_of_variation", "herfindahl_index"]]
        assert list(found) == pytest.approx([answers[f"{name}_{year}"] for name in ("auc", "cv", "hi")], abs=1e-7)
    assert years["auc_variance"].iloc[-1] == pytest.approx(answers["auc_variance_2000"], abs=1e-7)
    widths = marts.one("pd_tests", portfolio="sp moves")[["upper_bandwidth", "lower_bandwidth"]]
    assert list(widths) == pytest.approx([answers["mwb_upper"], answers["mwb_lower"]], abs=1e-7)
    theirs = pd.read_csv(SHARED / "data/sp_ratings/sp_migrations_2000.csv", index_col=[0, 1])["ecb_z"].dropna()
    ours = marts("rating_migrations", portfolio="sp moves").set_index(["from_rating", "to_rating"])["z"]
    np.testing.assert_allclose(ours[theirs.index], theirs, atol=1e-6)


def test_the_auc_and_its_test(marts):
    counts = marts("pd_backtests", portfolio="rated").query("cohort_month == cohort_month.max()")
    weights = [*counts["defaults"], *(counts["obligors"] - counts["defaults"])]
    latest = marts("pd_tests", portfolio="rated").iloc[-1]
    assert latest["auc"] == pytest.approx(roc_auc_score([1] * 5 + [0] * 5, [*range(5)] * 2, sample_weight=weights))
    assert latest["auc_p_value"] == pytest.approx(
        norm.sf((latest["initial_auc"] - latest["auc"]) / latest["auc_variance"] ** 0.5)
    )


def test_simulated_grades_and_conversion_factors(bank):
    errors = grade_errors(*bank)
    assert errors.groupby("portfolio").size().min() >= 5
    assert errors.abs().max() < 3
    np.testing.assert_allclose(bank[0]("conversion_factors")["conversion_factor"], [CONVERSION] * 2, atol=0.05)
    found = loans(bank[0], "rated").join(
        bank[0]("expected_credit_losses", portfolio="rated").set_index("loan_id")["balance"]
    )
    np.testing.assert_allclose((found["ead"] - found["balance"]) / (1000 - found["balance"]), CONVERSION, atol=0.05)


def test_the_regulatory_tail_is_the_capital_of_a_pool(marts):
    """1,000 loans at a PD of 5% and a correlation of 4% have exactly 117 and 151 defaults at these percentiles."""
    found = marts("loss_distribution", portfolio="pool", horizon_months=12).set_index("percentile").loc[[0.99, 0.999]]
    assert (abs(found["regulatory_loss"] - [117, 151]) <= 3 * found["regulatory_loss_error"] + 1).all()
    unexpected = found["regulatory_loss"][0.999] - found["regulatory_mean_loss"][0.999]
    assert unexpected == pytest.approx(loans(marts, "pool")["rwa"].sum() / 12.5, rel=0.08)


def test_three_years_of_a_pool_of_bullets(marts):
    """30 months at a PD of 5% a year and an LGD of 100%, with a 12-month provision until the last half year."""
    found, alive = marts("capital_scenarios", portfolio="pool", scenario="base"), 0.95 ** np.array([0, 1, 2, 2.5])
    np.testing.assert_allclose(found["defaulted_provisions"], 1000 * (1 - alive))
    np.testing.assert_allclose(found["provisions"], 1000 * (1 - alive[[1, 2, 3, 3]]))
    np.testing.assert_allclose(found["charge"][1:], np.diff(found["provisions"]))
    np.testing.assert_allclose(found["rwa"], found["rwa"][0] * alive * [1, 1, 1, 0], atol=1e-6)


def test_bad_input_names_its_place(tmp_path, capsys):
    frames = tape([FIRM | {"pd": 5, "rating": "A"}, FIRM | {"rating": "Z"}])
    config = {"portfolios": {"bank": write_frames(tmp_path / "data", frames, settings={"ratings": ["A", "B"]})}}
    with pytest.raises(LgdError, match=r"own_estimates\.csv, line 2.*pd"):
        landed(tmp_path, config, "settings")
    frames["own_estimates"].assign(pd=0.05).to_csv(tmp_path / "data/own_estimates.csv", index=False)
    assert main(["check", "-w", str(tmp_path)]) == 1
    assert "loans.csv" in (said := capsys.readouterr().err) and "`ratings`" in said


@pytest.mark.study
def test_over_five_seeds_nine_grades_in_ten_are_within_two_standard_errors(tmp_path):
    banks = {f"{seed} {rated}": simulated_bank(seed, rated) for seed in range(1, 6) for rated in (True, False)}
    portfolios = {name: write_frames(tmp_path / name, frames) for name, (frames, _) in banks.items()}
    settings = {"ratings": list(GRADES), "exposure_class": "revolving_retail", "discount": 0, "projection_backtests": 0}
    marts = built(tmp_path, {"portfolios": portfolios, "settings": settings}, ["capital"])
    errors = grade_errors(marts, {name: truth for name, (_, truth) in banks.items()})
    factors = marts("conversion_factors")["conversion_factor"] - CONVERSION
    print(
        "measured:",
        len(errors),
        (errors.abs() < 2).groupby(lambda key: key[0][2:]).mean().to_dict(),
        factors.abs().max(),
    )
    assert (errors.abs() < 2).mean() >= 0.9
    assert factors.abs().max() < 0.05
