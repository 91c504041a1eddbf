"""A logit with priors: plain terms that must be clear to stay, and factors whose levels shrink as far as the data say.

A factor's effects are `basis @ u`, with each u normal about zero. The variance of u is estimated by marginal likelihood
(Wood and Fasiolo, 2017, Biometrics 73, 1071).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag
from scipy.special import expit

from models_py.arrays import Booleans, Floats, Integers
from models_py.projection.assumptions import CURRENT

_MOST_STEPS, _TOLERANCE = 40, 1e-3
_FIRST_VARIANCE, _VARIANCES = 0.05, (1e-6, 4.0)


class FitError(ArithmeticError):
    """The fit did not converge."""


@dataclass(frozen=True)
class Factor:
    """`basis` is (levels, parameters). A factor that is `always_kept` is spared the test of its evidence."""

    basis: Floats
    always_kept: bool = False

    @classmethod
    def unordered(cls, levels: int, always_kept: bool = False) -> "Factor":
        """Each level shrinks towards the mean of all. The last level, which every factor has, is the unknown one."""
        return cls(np.eye(levels + 1), always_kept)

    @classmethod
    def ordered(cls, levels: int, always_kept: bool = False) -> "Factor":
        """A random walk: each level shrinks towards its neighbours, and one beyond the data equals the nearest."""
        steps = np.tri(levels, levels - 1, -1)
        return cls(block_diag(steps - steps.mean(axis=0), 1.0), always_kept)

    @classmethod
    def lasting(cls, levels: int, memory: float) -> "Factor":
        """An autoregression, for what the loans of one period share."""
        gaps = np.abs(np.subtract.outer(np.arange(levels + 1), np.arange(levels + 1)))
        return cls(np.linalg.cholesky(memory**gaps), always_kept=True)


@dataclass(frozen=True)
class Problem:
    """`table` is (rows, terms), standardised. Each term has a prior, a sign (or 0) and the z that it needs to stay."""

    table: Floats
    outcome: Floats
    weights: Floats
    prior_means: Floats
    prior_precisions: Floats
    signs: Floats
    needed: Floats
    factors: Sequence[Factor]
    codes: Sequence[Integers]


@dataclass(frozen=True)
class Solution:
    """The terms and factors that were kept, by their place in the problem."""

    slopes: dict[int, float]
    effects: dict[int, Floats]


def solve(problem: Problem) -> Solution:
    """Fit, drop what is not clear, and fit again until all that is left stays."""
    fit = _Fit(problem, np.arange(problem.table.shape[1]), list(range(len(problem.factors))))
    while True:
        fit.converge()
        terms, factors = fit.survivors()
        if terms.all() and factors.all():
            return fit.solution()
        fit = fit.narrowed(terms, factors)


class _Fit:
    """Its parameters are the intercept, the kept terms' slopes, and then each kept factor's u."""

    def __init__(self, problem: Problem, terms: Integers, factors: list[int]) -> None:
        self.problem, self.terms, self.factors = problem, terms, factors
        rows, bases = len(problem.outcome), [problem.factors[place].basis for place in factors]
        self.plain = np.column_stack([np.ones(rows), problem.table[:, terms]])
        self.basis = block_diag(*bases) if bases else np.zeros((0, 0))
        firsts = np.cumsum([0, *(len(basis) for basis in bases)])
        levels = np.array([problem.codes[place] + first for place, first in zip(factors, firsts, strict=False)], int)
        starts = np.arange(rows + 1) * len(bases)
        self.levels = sparse.csr_array((np.ones(levels.size), levels.T.ravel(), starts), shape=(rows, firsts[-1]))
        ends = self.plain.shape[1] + np.cumsum([0, *(basis.shape[1] for basis in bases)])
        self.blocks = [slice(start, end) for start, end in pairwise(ends)]
        self.means = np.concatenate([[0], problem.prior_means[terms], np.zeros(self.basis.shape[1])])
        self.values, self.variances = self.means.copy(), np.full(len(bases), _FIRST_VARIANCE)
        share = np.average(problem.outcome, weights=problem.weights)
        self.values[0] = np.log(share / (1 - share))

    def narrowed(self, terms: Booleans, factors: Booleans) -> "_Fit":
        fit = _Fit(
            self.problem,
            self.terms[terms],
            [place for place, stays in zip(self.factors, factors, strict=True) if stays],
        )
        sizes = [block.stop - block.start for block in self.blocks]
        fit.values = self.values[np.concatenate([[True], terms, np.repeat(factors, sizes)]).astype(bool)]
        fit.variances = self.variances[factors]
        return fit

    @property
    def _precisions(self) -> Floats:
        sizes = [block.stop - block.start for block in self.blocks]
        return np.concatenate([[1e-9], self.problem.prior_precisions[self.terms], np.repeat(1 / self.variances, sizes)])

    def _odds(self, values: Floats) -> Floats:
        plain = self.plain.shape[1]
        return self.plain @ values[:plain] + self.levels @ (self.basis @ values[plain:])

    def _cross_products(self, weights: Floats) -> Floats:
        weighted = self.plain * weights[:, None]
        mixed = self.basis.T @ (self.levels.T @ weighted)
        among = self.basis.T @ (self.levels.T @ self.levels.multiply(weights[:, None])).toarray() @ self.basis
        return np.block([[self.plain.T @ weighted, mixed.T], [mixed, among]])

    def _loss(self, values: Floats, odds: Floats) -> float:
        misfit = self.weights @ (np.logaddexp(0, odds) - self.problem.outcome * odds)
        return float(misfit + self._precisions @ (values - self.means) ** 2 / 2)

    def converge(self) -> None:
        """Newton's method. Each step also moves the factors' variances, on the likelihood's quadratic form."""
        outcome, given, odds = self.problem.outcome, self.problem.weights, self._odds(self.values)
        for step in range(_MOST_STEPS):
            chance = expit(odds)
            if step < 2:
                # Sampled rows, and shares, hold more or less evidence than their weights say.
                dispersion = np.sum((given * (outcome - chance)) ** 2) / (given @ (chance * (1 - chance)))
                self.weights = given / max(dispersion, 0.01)
            self.residuals = self.weights * (outcome - chance)
            self.information = self._cross_products(self.weights * chance * (1 - chance))
            gradient = np.append(self.plain.T @ self.residuals, self.basis.T @ (self.levels.T @ self.residuals))
            move = self._proposal(self.information @ (self.values - self.means) + gradient, step < 6) - self.values
            before = self._loss(self.values, odds)
            while self._loss(self.values + move, odds := self._odds(self.values + move)) > before + 1e-9:
                move /= 2
            self.values = self.values + move
            if move @ self.information @ move < _TOLERANCE * len(move):
                return
        raise FitError("the logit did not converge")

    def _proposal(self, pull: Floats, moves_variances: bool) -> Floats:
        for _ in range(3 if moves_variances and self.blocks else 0):
            inverse = np.linalg.inv(self.information + np.diag(self._precisions))
            values, spread = inverse @ pull, np.diag(inverse)
            for place, block in enumerate(self.blocks):
                freedom = np.sum(1 - spread[block] / self.variances[place])
                self.variances[place] = np.clip(values[block] @ values[block] / max(freedom, 1e-9), *_VARIANCES)
        self.inverse = np.linalg.inv(self.information + np.diag(self._precisions))
        return self.means + self.inverse @ pull

    def survivors(self) -> tuple[Booleans, Booleans]:
        """Drop the worst term until none is bad, on the quadratic form. Errors are White's, with the factors' own."""
        problem, values, inverse, count = self.problem, self.values, self.inverse, len(self.terms)
        scatter = self._cross_products(self.residuals**2) + np.diag(self._precisions)
        signs, needed, stays = problem.signs[self.terms], problem.needed[self.terms], np.ones(count, bool)
        while stays.any():
            rows = inverse[1 : count + 1]
            z = values[1 : count + 1] / np.sqrt(np.maximum(((rows @ scatter) * rows).sum(axis=1), 1e-300))
            merit = np.where(stays, np.where(signs, signs * z, np.abs(z)) / needed, np.inf)
            if merit[worst := int(merit.argmin())] >= 1:
                break
            stays[worst], pull = False, inverse[:, worst + 1] / inverse[worst + 1, worst + 1]
            values, inverse = values - pull * values[worst + 1], inverse - np.outer(pull, inverse[worst + 1])

        def evidence(block: slice, variance: float) -> float:
            """Savage and Dickey's ratio: the prior's density at zero over the posterior's."""
            own = inverse[block, block]
            return float(values[block] @ np.linalg.solve(own, values[block]) + np.linalg.slogdet(own / variance)[1]) / 2

        factors = [
            problem.factors[place].always_kept or evidence(block, variance) > CURRENT.factor_evidence
            for place, block, variance in zip(self.factors, self.blocks, self.variances, strict=True)
        ]
        return stays, np.array(factors, bool)

    def solution(self) -> Solution:
        slopes = {int(place): float(value) for place, value in zip(self.terms, self.values[1:], strict=False)}
        bases = (self.problem.factors[place].basis for place in self.factors)
        effects = (basis @ self.values[block] for basis, block in zip(bases, self.blocks, strict=True))
        return Solution(slopes, dict(zip(self.factors, effects, strict=True)))


def without_factors(problem: Problem) -> Problem:
    return replace(problem, factors=(), codes=())
