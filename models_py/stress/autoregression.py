"""Linear and two-regime vector autoregressions. Column 0 is the change in the rate's logit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Booleans, Floats, Integers, least_squares

_SPARE_DEGREES_OF_FREEDOM = 5


@dataclass(frozen=True)
class Rows:
    """The periods that have all their lags. x is a constant, then every variable at lag 1, then at lag 2, ..."""

    y: Floats
    x: Floats
    switch: Floats
    periods: Integers

    @classmethod
    def of(cls, data: Floats, lags: int, switch_column: int = 0, delay: int = 1, reach: int = 0) -> "Rows":
        """`data` is (periods, k), with NaN where a period is missing or left out. `reach` asks for more history."""
        reach = max(reach, lags, delay)
        padded = np.vstack([np.full((reach, data.shape[1]), np.nan), data])
        shifted = [padded[reach - lag : len(padded) - lag] for lag in range(reach + 1)]
        kept = np.flatnonzero(np.isfinite(np.hstack(shifted)).all(axis=1))
        x = np.hstack([np.ones((len(data), 1)), *shifted[1 : lags + 1]])
        return cls(data[kept], x[kept], shifted[delay][kept, switch_column], kept)

    @property
    def fewest_to_fit(self) -> int:
        return self.x.shape[1] + self.y.shape[1] + _SPARE_DEGREES_OF_FREEDOM


@dataclass(frozen=True)
class Regime:
    """Coefficients are (terms, equations), in the order of `Rows.x`. A term that is left out has 0 and no error."""

    coefficients: Floats
    covariance: Floats
    std_errors: Floats
    residuals: Floats

    @classmethod
    def fit(cls, rows: Rows, is_in: Booleans, drops_own_lags: bool = False) -> "Regime":
        x, y = rows.x[is_in], rows.y[is_in]
        is_free = np.ones((x.shape[1], y.shape[1]), bool)
        is_free[1 :: y.shape[1], 0] = not drops_own_lags
        coefficients, unscaled = np.zeros(is_free.shape), np.full(is_free.shape, np.nan)
        for equation, free in enumerate(is_free.T):
            inverse = np.linalg.pinv(x[:, free])
            coefficients[free, equation], unscaled[free, equation] = inverse @ y[:, equation], (inverse**2).sum(axis=1)
        residuals, freedom = y - x @ coefficients, len(y) - is_free.sum(axis=0)
        covariance = residuals.T @ residuals / np.sqrt(np.outer(freedom, freedom))
        return cls(coefficients, covariance, np.sqrt(unscaled * np.diag(covariance)), residuals)

    @property
    def companion(self) -> Floats:
        size, k = self.coefficients.shape[0] - 1, self.coefficients.shape[1]
        return np.vstack([self.coefficients[1:].T, np.eye(size - k, size)])

    @property
    def largest_root(self) -> float:
        """At 1 or more, shocks do not die out."""
        return float(np.abs(np.linalg.eigvals(self.companion)).max())

    def impulse_responses(self, horizon: int) -> Floats:
        """(horizon + 1, response, impulse), to one standard deviation. Generalised, so the order is of no account."""
        k = len(self.covariance)
        impact = self.covariance / np.sqrt(np.diag(self.covariance))
        return np.array([np.linalg.matrix_power(self.companion, h)[:k, :k] @ impact for h in range(horizon + 1)])


@dataclass(frozen=True)
class Autoregression:
    """One regime, `all`; or `low`, where the delayed switch variable is at or below the threshold, and `high`."""

    regimes: dict[str, Regime]
    switch_column: int = 0
    delay: int = 1
    threshold: float = np.nan

    @property
    def lags(self) -> int:
        terms, k = next(iter(self.regimes.values())).coefficients.shape
        return int((terms - 1) // k)

    @classmethod
    def linear(cls, rows: Rows, drops_own_lags: bool = False) -> "Autoregression":
        return cls({"all": Regime.fit(rows, np.ones(len(rows.y), bool), drops_own_lags)})


def fit_regimes(rows: Rows, threshold: float, drops_own_lags: bool = False) -> dict[str, Regime]:
    is_low = rows.switch <= threshold
    return {"low": Regime.fit(rows, is_low, drops_own_lags), "high": Regime.fit(rows, ~is_low, drops_own_lags)}


def misfit(residuals: Floats) -> float:
    """n times the log determinant of the residuals' covariance."""
    return float(len(residuals) * np.linalg.slogdet(residuals.T @ residuals / len(residuals))[1])


def search_thresholds(rows: Rows, min_share: float) -> pd.DataFrame:
    """The paper's AIC and the sum of squares at each observed value that leaves both regimes enough rows."""
    count, parameters = len(rows.y), 2 * rows.x.shape[1] * rows.y.shape[1]
    fewest = max(np.ceil(min_share * count), rows.fewest_to_fit)
    found = []
    for threshold in np.unique(rows.switch):
        is_low = rows.switch <= threshold
        if fewest <= is_low.sum() <= count - fewest:
            residuals = [least_squares(rows.x[side], rows.y[side])[1] for side in (is_low, ~is_low)]
            # A variable that stands still within a regime, such as a rate at its floor, would fit perfectly.
            if all(has_full_rank(side, rows.y) for side in residuals):
                fit, squares = sum(map(misfit, residuals)), sum((side**2).sum() for side in residuals)
                found.append((threshold, is_low.sum(), fit + 2 * parameters, fit + np.log(count) * parameters, squares))
    return pd.DataFrame(found, columns=["threshold", "low_periods", "aic", "bic", "least_squares"])


def has_full_rank(residuals: Floats, data: Floats) -> bool:
    scale = data.std(axis=0)
    return bool((scale > 1e-12).all() and np.linalg.svd(residuals / scale, compute_uv=False).min() > 1e-6)
