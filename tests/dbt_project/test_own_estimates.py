"""The lender's own PD, LGD and EAD: on one month's tape, beside a history, and from a dbt model."""

import numpy as np
import pandas as pd
import pytest

from tests.support.panels import flows, history, month
from tests.support.workspaces import built, landed, make_workspace, write_frames
from warehouse.api import Warehouse
from warehouse.build import build
from warehouse.errors import LgdError

WEIGHTS = {"base": 0.5, "mild": 0.3, "severe": 0.2}
CUMULATIVE_PDS = {"base": [0.02, 0.05, 0.09], "mild": [0.03, 0.08, 0.13], "severe": [0.06, 0.15, 0.22]}
RATE, BALANCE, MONTHS = 0.09, 240_000, 54


def tape(*rows):
    """Rows of loan_id, balance, months to maturity, rating, and anything else."""
    table = pd.DataFrame(
        {"loan_id": name, "balance": balance, "rating": rating, "days_past_due": 0, "interest_rate": 0.0}
        | {"maturity_date": months and month(months), "origination_date": month(0), "segment": "all"}
        | dict(*more)
        for name, balance, months, rating, *more in rows
    )
    panel = table[["loan_id", "balance", "days_past_due", "interest_rate"]].assign(month=month(0))
    if "rating_now" in table:
        panel["rating"] = table.pop("rating_now")
    return {"loans": table.drop(columns=["balance", "days_past_due", "interest_rate"]), "loan_months": panel}


def estimates(*rows):
    return {"own_estimates": pd.DataFrame(rows)}


def with_history():
    past = [history(f"good{n}", [0] * 10, closure="repaid") for n in range(30)]
    past += [history(f"lost{n}", [0, 0, 45, 95, 125], [1000] * 4 + [0], "liquidated") for n in range(10)]
    today = [history(name, [0], start=11) for name in ("fitted", "own pd", "own lgd")]
    ledger = flows(*((f"lost{n}", 4, "recovery", 600) for n in range(10)))
    own = estimates({"loan_id": "own pd", "pd": 0.1}, {"loan_id": "own lgd", "lgd": 0.8})
    return {"loan_months": pd.concat(past + today), "cash_flows": ledger} | own


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("own")
    matrix = {15e6: 0.003, 7.5e6: 0.016, 4e6: 0.036, 2.5e6: 0.066, 1e6: 0.106}
    books = {
        "example 8": tape(("loan", 1e6, 120, None))
        | estimates({"loan_id": "loan", "pd": 0.005, "lgd": 0.25, "ead": 1e6}),
        "example 12": tape(*((str(n), owed, None, None) for n, owed in enumerate(matrix)))
        | estimates(
            *({"loan_id": n, "pd": 1, "lgd": lgd, "ead": owed} for n, (owed, lgd) in enumerate(matrix.items()))
        ),
        "years": tape(("loan", BALANCE, MONTHS, "B", {"interest_rate": RATE}))
        | estimates(
            *(
                {"rating": "B", "scenario": name, "horizon_months": 12 * year, "pd": chance}
                for name, chances in CUMULATIVE_PDS.items()
                for year, chance in enumerate(chances, 1)
            ),
            {"horizon_months": 18, "lgd": 0.4},
            {"horizon_months": 30, "lgd": 0.3},
            {"scenario": "severe", "lgd": 0.6},
        ),
        "levels": tape(
            ("by loan", 100, 24, "A", {"segment": "x"}),
            ("by both", 100, 24, "A", {"segment": "x"}),
            ("by rating", 100, 24, "A", {"segment": "y"}),
            ("by segment", 100, 24, "Z", {"segment": "x"}),
            ("by none", 100, 24, None, {"segment": "y"}),
            ("fallen", 100, 24, "A", {"segment": "y", "rating_now": "C"}),
            ("endless", 100, None, "A", {"segment": "y"}),
            ("in default", 100, 24, "A", {"segment": "y", "days_past_due": 120}),
        )
        | estimates(
            {"loan_id": "by loan", "pd": 0.011},
            {"rating": "A", "segment": "x", "pd": 0.012},
            {"rating": "A", "pd": 0.013},
            {"rating": "C", "pd": 0.2},
            {"segment": "x", "scenario": "base", "pd": 0.014},
            {"pd": 0.015, "lgd": 0.5},
            {"pd": 0.9, "purpose": "capital"},
            {"loan_id": "misspelt", "lgd": 0.1},
        ),
        "no lgd": tape(("loan", 100, 24, None)) | estimates({"pd": 0.1}),
        "history": with_history(),
    }
    portfolios = {name: write_frames(root / name, frames) for name, frames in books.items()}
    scenarios = {name: {"weight": weight} for name, weight in WEIGHTS.items() if name != "base"}
    return built(root, {"portfolios": portfolios, "scenarios": scenarios}, ["projection"])


@pytest.mark.parametrize(("portfolio", "ecl"), [("example 8", 1250), ("example 12", 580_000)])
def test_the_examples_of_ifrs_9(marts, portfolio, ecl):
    assert marts("expected_credit_losses", portfolio=portfolio)["ecl"].sum(skipna=False) == pytest.approx(
        ecl, rel=1e-12
    )


def month_by_month(scenario):
    """As a spreadsheet would do it. A loan that is 90 days late has missed its last three instalments."""
    instalment, owed = BALANCE * (RATE / 12) / (1 - (1 + RATE / 12) ** -MONTHS), [BALANCE]
    alive, yearly = 1, [1, *(1 - chance for chance in CUMULATIVE_PDS[scenario])]
    for t in range(1, MONTHS + 1):
        owed.append(owed[-1] * (1 + RATE / 12) - instalment)
        year = min((t + 11) // 12, 3)
        defaults = alive * (1 - (yearly[year] / yearly[year - 1]) ** (1 / 12))
        alive -= defaults
        lgd = 0.6 if scenario == "severe" else 0.4 if t <= 18 else 0.3
        yield defaults * owed[max(t - 3, 0)] * lgd / (1 + RATE) ** (t / 12)


def test_several_years_with_interest_and_three_scenarios(marts):
    losses = pd.DataFrame({name: list(month_by_month(name)) for name in WEIGHTS})
    found = marts.one("expected_credit_losses", portfolio="years")
    assert found["ecl_lifetime"] == pytest.approx(losses.sum() @ pd.Series(WEIGHTS), rel=1e-10)
    assert found["ecl"] == pytest.approx(losses[:12].sum() @ pd.Series(WEIGHTS), rel=1e-10)
    traced = Warehouse(marts.workspace).term_structure("loan", "years")
    np.testing.assert_allclose(traced.pivot(index="month", columns="scenario", values="ecl"), losses, rtol=1e-10)


def test_the_narrowest_level_stands_for_each_figure_apart(marts):
    found = marts("loan_risks", portfolio="levels", scenario="base").set_index("loan_id")
    expected = {"by loan": 0.011, "by both": 0.012, "by rating": 0.013, "by segment": 0.014, "by none": 0.015}
    assert found["pd_12m"][list(expected)].to_dict() == pytest.approx(expected)
    assert found.loc["by both", ["pd_source", "lgd_source"]].tolist() == ["own: rating and segment", "own: portfolio"]
    assert marts.one("loan_risks", loan_id="by segment", scenario="mild")["pd_12m"] == pytest.approx(0.015)
    assert marts.findings("levels").loc["own_estimate_unused", "examples"] == "misspelt"


def test_stage_2_sets_todays_rating_against_that_at_origination(marts):
    found = marts("expected_credit_losses", portfolio="levels").set_index("loan_id")
    assert found.query("stage == 2")["stage_reason"].to_dict() == {"fallen": "pd_increase"}
    assert found.loc["fallen", ["pd_at_origination", "pd_12m"]].tolist() == pytest.approx([0.013, 0.2])
    assert set(marts.findings("levels").loc["own_pd_no_origination", "examples"].split("; ")) == {
        "by none",
        "by segment",
    }


def test_what_cannot_be_known_is_null(marts):
    endless = marts.one("expected_credit_losses", loan_id="endless")
    assert (endless["ecl"], np.isnan(endless["ecl_lifetime"])) == (pytest.approx(0.65), True)
    unknown = marts.one("expected_credit_losses", portfolio="no lgd")
    assert (unknown["pd_12m"], np.isnan(unknown["ecl"])) == (pytest.approx(0.1), True)
    assert {"ecl_unknown", "own_scenario_moves_nothing"} <= set(marts.findings("no lgd").index)
    assert "own_scenario_moves_nothing" not in marts.findings("years").index


def test_a_loan_in_default_takes_lgd_times_its_exposure(marts):
    assert marts.one("expected_credit_losses", loan_id="in default")[["stage", "ecl"]].tolist() == [3, 50]


def test_with_a_history_the_rest_is_fitted_and_the_fitted_figure_stands_beside(marts):
    found = marts("loan_risks", portfolio="history", scenario="base").set_index("loan_id")
    assert found["fitted_ecl_12m"].tolist() == pytest.approx([found.loc["fitted", "ecl_12m"]] * 3)
    assert found.loc["own pd", "ecl_12m"] == pytest.approx(0.1 * 1000 * 0.4)
    assert found.loc["own lgd", "ecl_12m"] == pytest.approx(2 * found.loc["fitted", "ecl_12m"])
    total = marts.one("loss_projections", portfolio="history", segment="(all)", scenario="base", horizon_months=12)
    assert total["loss"] == pytest.approx(found["ecl_12m"].sum())


def test_a_users_dbt_model_gives_the_pds(tmp_path):
    models = {
        "loans": "select 'a' as loan_id, 'B' as rating, date '2030-01-01' as maturity_date",
        "loan_months": "select 'a' as loan_id, date '2024-12-31' as month, 500 as balance, 0 as days_past_due, "
        "0 as interest_rate",
        "own_estimates": "select null::varchar as loan_id, 'B' as rating, 0.04 as pd, 0.5 as lgd, null::double as ead "
        "union all select 'a', null, null, null, 800",
    }
    (tmp_path / "models").mkdir()
    for table, sql in models.items():
        (tmp_path / "models" / f"my_{table}.sql").write_text(sql)
    portfolio = {"format": "dbt", "models": {table: f"my_{table}" for table in models}}
    marts = built(tmp_path, {"portfolios": {"bank": portfolio}}, ["projection"])
    assert marts.one("expected_credit_losses")["ecl"] == pytest.approx(0.04 * 0.5 * 800)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"pd": 5}, r"own_estimates.csv, line 3, column `pd`: '5.0' is not a number from 0 to 1.*percent"),
        ({"pd": 0.1, "horizon_months": 1.5}, "line 3, column `horizon_months`: '1.5' is not a whole number"),
        ({"loan_id": "a", "ead": -1}, "line 3, column `ead`"),
    ],
)
def test_a_bad_value_is_refused_with_its_line(tmp_path, row, message):
    entry = write_frames(tmp_path / "files", tape(("a", 1, 1, "A")) | estimates({"rating": "A", "pd": 0.01}, row))
    with pytest.raises(LgdError, match=message):
        landed(tmp_path, {"portfolios": {"bank": entry}}, "tables_own_estimates")


def test_rows_that_contradict_one_another_are_refused(tmp_path):
    rows = [{"rating": "A", "pd": 0.02}, {"rating": "A", "horizon_months": 24, "pd": 0.01}, {"ead": 5}]
    rows += [{"rating": "B", "lgd": 0.1}, {"rating": "B", "lgd": 0.2}, {"scenario": "advers", "pd": 0.1}]
    entry = write_frames(tmp_path / "files", tape(("a", 1, 1, "A")) | estimates(*rows))
    with pytest.raises(LgdError) as refusal:
        build(make_workspace(tmp_path, {"portfolios": {"bank": entry}}), only=["projection"], force=True)
    for words in (
        "rating `A`, `pd` at 24 months: it is lower",
        "Give the row a `loan_id`",
        "rating `B`, `lgd`",
        "`advers`",
    ):
        assert refusal.match(words)
