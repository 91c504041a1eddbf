"""Projected over true two-year losses, on two kinds of simulated bank that meet a second crisis or a calm."""

import tempfile
from pathlib import Path

from tests.support.second_crises import product_bank, ratios_to_truth, savings_bank

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        ratios = ratios_to_truth(Path(folder), [product_bank, savings_bank], range(6, 11))
    print(ratios.round(2).to_string(), ratios.groupby(["bank", "cut"]).agg(["mean", "std"]).round(2), sep="\n\n")
