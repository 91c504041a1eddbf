"""The distribution of a book's loss: defaults come together through one normal factor, and through drawn economies.

The largest obligors default one by one, each with an LGD of its own. The others are pools that draw a count
of defaults.
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from models_py.arrays import Floats, Integers
from models_py.projection.terms import column

DRAWS, _BATCHES = 60_000, 20
_GRID = np.linspace(-4.5, 4.5, 181)
# An obligor is large if its default would cost this share of the book's expected loss.
_LARGE_SHARE, _MOST_LARGE = 0.02, 200
_SIZE_BAND, _PD_BAND = np.log(4), 0.05


@dataclass(frozen=True)
class Shocks:
    """What each draw multiplies a segment's chances of default by, and its LGDs."""

    defaults: Floats | float = 1.0
    lgd: Floats | float = 1.0


@dataclass(frozen=True)
class Simulation:
    """`obligors` have segment, obligor, pd, ead, lgd, correlation and dispersion.

    Dispersion is the variance of LGD, as a share of the most that its mean allows.
    """

    obligors: pd.DataFrame
    seed: int
    shocks: Mapping[Hashable, Shocks] = field(default_factory=dict)
    draws: int = DRAWS

    def losses(self) -> Iterator[tuple[Hashable, str | None, Floats]]:
        """Each draw's loss on each large obligor, and under None on each pool, with their segments."""
        rng, book = np.random.default_rng(self.seed), self.obligors.query("pd > 0 and ead * lgd > 0")
        # One draw from each slice of the factor's distribution leaves less to chance.
        factor = ndtri((rng.permutation(self.draws) + rng.random(self.draws)) / self.draws)
        sizes = book["ead"] * book["lgd"]
        large = sizes[sizes > _LARGE_SHARE * (sizes @ book["pd"])].nlargest(_MOST_LARGE).index
        places = np.rint(np.interp(factor, _GRID, np.arange(len(_GRID)))).astype(int)
        numbers: dict[str, int] = {}
        for row, chances in zip(book.loc[large].to_dict("records"), _conditional(book.loc[large]), strict=True):
            shocks, loss = self.shocks.get(row["segment"], Shocks()), np.zeros(self.draws)
            # An obligor with loans in several segments has one luck in all of them.
            luck = np.random.default_rng([self.seed, 1, numbers.setdefault(row["obligor"], len(numbers))])
            failed = np.flatnonzero(luck.random(self.draws) < chances[places] * shocks.defaults)
            mean = row["lgd"] * np.broadcast_to(shocks.lgd, self.draws)[failed]
            loss[failed] = row["ead"] * _drawn_lgd(rng, mean, row["dispersion"])
            yield row["segment"], row["obligor"], loss
        small = book.drop(large)
        bands = np.log(sizes.drop(large) / sizes.drop(large).max()).clip(-4 * _SIZE_BAND) // _SIZE_BAND
        for (segment, _), pool in small.groupby([small["segment"], bands]):
            yield segment, None, _pool_loss(rng, pool, factor, self.shocks.get(segment, Shocks()))


def _conditional(rows: pd.DataFrame) -> Floats:
    """(rows, grid): the chance of default at each value of the factor, by Vasicek's model."""
    chances, correlations = (column(rows, name)[:, None] for name in ("pd", "correlation"))
    return np.asarray(ndtr((ndtri(chances) + np.sqrt(correlations) * _GRID) / np.sqrt(1 - correlations)))


def _drawn_lgd(rng: np.random.Generator, mean: Floats, dispersion: float) -> Floats:
    if not dispersion:
        return mean
    held, strength = np.clip(mean, 1e-6, 1 - 1e-6), 1 / min(dispersion, 0.99) - 1
    return np.asarray(rng.beta(held * strength, (1 - held) * strength) + mean - held)


def _pool_loss(rng: np.random.Generator, pool: pd.DataFrame, factor: Floats, shocks: Shocks) -> Floats:
    size, lgd = pool["ead"] * pool["lgd"], pool["lgd"].clip(upper=1)
    sums = pool.assign(count=1, size=size, square=size**2 + pool["ead"] ** 2 * pool["dispersion"] * lgd * (1 - lgd))
    sums = sums.assign(expected=sums["pd"] * size, correlated=sums["correlation"])
    cells = sums.groupby([np.log(pool["pd"]) // _PD_BAND, pool["correlation"].round(2)])[
        ["count", "size", "square", "expected", "correlated"]
    ].sum()
    chances = _conditional(
        pd.DataFrame({"pd": cells["expected"] / cells["size"], "correlation": cells["correlated"] / cells["count"]})
    )
    count, total, square = (
        np.interp(factor, _GRID, column(cells, name) @ chances) for name in ("count", "size", "square")
    )
    defaults: Integers = rng.binomial(len(pool), np.clip(count / len(pool) * shocks.defaults, 0, 1))
    mean, second = total / np.maximum(count, 1e-300), square / np.maximum(count, 1e-300)
    shape = mean**2 / np.maximum(second - mean**2, 1e-12 * mean**2 + 1e-300)
    return np.asarray(rng.gamma(defaults * shape) * mean / np.maximum(shape, 1e-300) * shocks.lgd)


def summarised(losses: Floats, levels: Floats) -> pd.DataFrame:
    """The percentile and the expected shortfall at each level. Their errors come from batches of the draws."""

    def figures(draws: Floats) -> Floats:
        ordered = np.sort(draws)
        firsts = np.minimum(np.rint(levels * len(draws)).astype(int), len(draws) - 1)
        return np.array([ordered[np.maximum(firsts - 1, 0)], [ordered[first:].mean() for first in firsts]])

    errors = np.std([figures(batch) for batch in np.array_split(losses, _BATCHES)], axis=0, ddof=1) / np.sqrt(_BATCHES)
    names = ("loss", "expected_shortfall", "loss_error", "shortfall_error")
    return pd.DataFrame(dict(zip(names, (*figures(losses), *errors), strict=True))).assign(
        percentile=levels, mean_loss=losses.mean()
    )
