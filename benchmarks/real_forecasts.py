"""Each model's error over the random walk's, on the real arrears series in ../shared. Prints Markdown."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.support.real_arrears import PREDICTORS, SERIES, arrears_config
from tests.support.workspaces import built


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        scores = pd.concat(
            built(Path(folder, country), arrears_config(country), ["default_rates"])("forecast_scores")
            for country in PREDICTORS
        )
    for horizon in (1, 6):
        ratios = scores[scores["horizon"] == horizon].pivot_table("rmse_ratio", "model", "series")[list(SERIES)]
        ratios["geometric mean"] = np.exp(np.log(ratios).mean(axis=1))
        print(f"\n| Horizon {horizon} | " + " | ".join(ratios.columns) + " |\n|" + "---|" * (ratios.shape[1] + 1))
        for model, row in ratios.drop("random_walk").iterrows():
            print(f"| `{model}` | " + " | ".join(f"{ratio:.2f}" for ratio in row) + " |")
        recommended = scores[(scores["horizon"] == horizon) & (scores["model"] == "combination")]
        print(f"\nThe recommended 70% interval covered {recommended['coverage'].mean():.0%}.")


if __name__ == "__main__":
    main()
