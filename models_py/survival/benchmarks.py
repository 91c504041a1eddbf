"""The regressions that survival models are measured against. They learn from closed episodes only."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from statsmodels.regression.linear_model import OLS

from models_py.arrays import Floats, with_constant

_INTERACTING_TERMS = 6
_INTERACTION_LEVEL = 0.01


def independent_columns(terms: pd.DataFrame) -> list[str]:
    """The columns that neither a constant nor earlier columns can reproduce."""
    matrix = with_constant(terms.to_numpy(dtype=float))
    gram, kept = matrix.T @ matrix, [0]
    for place in range(1, len(gram)):
        explained = gram[place, kept] @ np.linalg.solve(gram[np.ix_(kept, kept)], gram[kept, place])
        if gram[place, place] - explained > 1e-8 * gram[place, place]:
            kept.append(place)
    return [terms.columns[place - 1] for place in kept[1:]]


def _with_products(terms: pd.DataFrame, pairs: list[tuple[str, str]]) -> pd.DataFrame:
    return terms.assign(**{f"{one} x {other}": terms[one] * terms[other] for one, other in pairs})


@dataclass(frozen=True)
class LeastSquares:
    pairs: list[tuple[str, str]]
    coefficients: pd.DataFrame

    @classmethod
    def fit(cls, terms: pd.DataFrame, lgd: Floats, loans: Floats) -> "LeastSquares":
        """Main effects, and those products of the leading terms that are significant. Errors cluster by loan."""

        def estimate(pairs: list[tuple[str, str]]) -> pd.DataFrame:
            design = _with_products(terms, pairs)
            names = independent_columns(design)
            with np.errstate(divide="ignore", invalid="ignore"):  # A perfect fit has errors of zero.
                fit = OLS(lgd, with_constant(design[names].to_numpy())).fit("pinv", "cluster", {"groups": loans})
                columns = {"coefficient": fit.params, "std_error": fit.bse, "p_value": fit.pvalues}
            return pd.DataFrame(columns, index=pd.Index(["constant", *names], name="term"))

        candidates = list(combinations(terms.columns[:_INTERACTING_TERMS], 2))
        p_values = estimate(candidates)["p_value"]
        pairs = [(one, other) for one, other in candidates if p_values.get(f"{one} x {other}", 1) < _INTERACTION_LEVEL]
        return cls(pairs, estimate(pairs))

    def predict(self, terms: pd.DataFrame) -> Floats:
        design = _with_products(terms, self.pairs)[self.coefficients.index[1:]].to_numpy()
        return with_constant(design) @ self.coefficients["coefficient"].to_numpy(dtype=float)


@dataclass(frozen=True)
class TwoGroupLogit:
    """Equations 2.2 and 2.3: the chance of a low loss weighs the two groups' mean LGDs."""

    coefficients: pd.DataFrame
    low_mean: float
    high_mean: float

    @classmethod
    def fit(cls, terms: pd.DataFrame, lgd: Floats, threshold: float) -> "TwoGroupLogit":
        is_low = lgd <= threshold
        values = np.zeros(terms.shape[1] + 1)
        means = [float(lgd.mean())] * 2
        if terms.shape[1] and 0 < is_low.sum() < len(lgd):
            # A faint penalty keeps the fit finite when a term separates the groups.
            fit = LogisticRegression(C=100, solver="newton-cholesky").fit(terms.to_numpy(), is_low)
            values = np.append(fit.intercept_, fit.coef_)
            means = [float(lgd[is_low].mean()), float(lgd[~is_low].mean())]
        return cls(pd.DataFrame({"coefficient": values}, pd.Index(["constant", *terms], name="term")), *means)

    def predict(self, terms: pd.DataFrame) -> Floats:
        chance: Floats = expit(with_constant(terms.to_numpy()) @ self.coefficients["coefficient"].to_numpy())
        return chance * self.low_mean + (1 - chance) * self.high_mean
