"""Long-run LGD and expected loss against the truth, on ten simulated banks with each pattern of real books."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.support.patterns import BOOKS, errors, portfolios
from tests.support.workspaces import built

SEEDS = range(1, 11)


def main() -> None:
    for patterns in sys.argv[1:] or BOOKS:
        with tempfile.TemporaryDirectory() as name:
            config = {"portfolios": portfolios(Path(name), [patterns], SEEDS), "settings": {"discount": "contract"}}
            marts = built(Path(name), config)
            defaults, lgd, loss = np.array([errors(marts, patterns, seed) for seed in SEEDS]).T
        print(
            f"{patterns or 'tidy'}: {defaults.mean():,.0f} defaults; LGD {100 * lgd.mean():+.1f} points "
            f"({100 * lgd.min():+.1f} to {100 * lgd.max():+.1f}); expected loss {loss.mean():.2f} of the truth "
            f"({loss.min():.2f} to {loss.max():.2f})",
            flush=True,
        )


if __name__ == "__main__":
    main()
