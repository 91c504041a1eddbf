"""The projection's engine on random loans, models and economies, and the typed outputs that carry its results."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit

from models_py.outputs import Outputs, columns
from models_py.projection.economy import Economy
from models_py.projection.engine import BY_LOAN, YEARLY, Model, project
from models_py.projection.scores import Sample, Score, Term, fit_slopes
from models_py.projection.severity import Severity
from models_py.projection.transitions import Chain, Move, State

ORIGIN, YEARS = 100, 30


def random_case(seed, step):
    rng = np.random.default_rng(seed)
    jobless = 0.06 + rng.normal(0, 0.002, ORIGIN + 1).cumsum()
    history = pd.DataFrame({"series": "u", "kind": "rate", "direction": 1, "month_number": range(ORIGIN + 1)})
    base = Economy.base(history.assign(state=jobless), None, ORIGIN, 720)
    economy = base.beside([base.under({"u": np.linspace(0, rise, 24)[None]}) for rise in (0.02, 0.06)])
    slopes = {term: rng.uniform(0, 5) for term in economy.arrears_terms(ORIGIN)} | {
        Term("LTV", True): rng.uniform(0, 2)
    }

    def move(level, terms):
        return Move(Score(level + rng.normal(), terms), rng.normal(0, 0.3))

    states = (
        State(bucket, move(level, slopes), move(-4, {}), np.append(0, rng.dirichlet([1, 1])))
        for bucket, level in ((0, -5), (2, 0))
    )
    severity = Severity(Score(rng.normal(), {Term("LTV", True): 1.0}), 1.0, 12, 0.0)
    count = 6
    loans = pd.DataFrame(
        {
            "balance": rng.uniform(0, 1000, count),
            "collateral_value": rng.choice([np.nan, 500, 2000], count),
            "interest_rate": rng.choice([-0.005, 0, 0.3], count),
            "months_left": rng.choice([np.nan, 1, 7, 61, 359], count),
            "bucket": rng.integers(0, 5, count),
            "origination_number": rng.choice([np.nan, 0, ORIGIN], count),
        }
    )
    unknown = dict.fromkeys(("credit_limit", "expected_drawing", "last_default_number"), np.nan)
    loans = loans.assign(kept=0.98, valued_number=ORIGIN, **unknown)
    return loans, Model(Chain(tuple(states)), severity, [], step, 3), economy


@pytest.mark.parametrize(("seed", "step"), list(enumerate([1, 3, 6, 12] * 2)))
def test_each_loans_chances_sum_to_one_and_its_loss_grows_with_the_horizon_and_the_stress(seed, step):
    loans, model, economy = random_case(seed, step)
    together = project(loans, model, economy, YEARS)
    for place in range(len(loans)):
        alone = project(loans.iloc[[place]], model, economy, YEARS)
        yearly = dict(zip(YEARLY, alone.yearly, strict=True))
        np.testing.assert_allclose(yearly["defaults"] + yearly["repayments"] + yearly["survivors"], 1)
        assert (yearly["survivors"][:, -1] == 0).all()
        assert (alone.yearly >= 0).all()
        assert (yearly["loss"][2] >= yearly["loss"][1]).all()
        np.testing.assert_allclose(alone.lifetime[:, :, 0], together.lifetime[:, :, place])
    assert (together.lifetime >= together.first_year).all()
    assert together.lifetime[BY_LOAN.index("ecl")].sum() > 0


def test_slopes_equal_statsmodels_and_one_of_the_wrong_sign_is_dropped():
    rng = np.random.default_rng(1)
    table = rng.normal(size=(50_000, 3))
    outcome = (rng.random(len(table)) < expit(-2 + table @ [0.7, -0.5, -0.4])).astype(float)
    terms = [Term("bad", True), Term("free"), Term("wrong", True)]
    found = fit_slopes(Sample(dict(zip(terms, table.T, strict=True)), outcome, np.ones(len(table))))
    expected = sm.Logit(outcome, sm.add_constant(table[:, :2])).fit(disp=False).params[1:]
    assert found == pytest.approx(dict(zip(terms, expected, strict=False)), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "row", "message"),
    [("loans", {"eccl": 1.0}, "`loans` has no column `eccl`"), ("lonas", {"ecl": 1.0}, "`lonas` is not declared")],
)
def test_an_output_that_was_not_declared_fails(name, row, message):
    outputs = Outputs()
    outputs.add(name, [row])
    with pytest.raises(ValueError, match=message):
        outputs.as_table({"loans": columns(double="ecl")})
