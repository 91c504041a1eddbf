"""Two years' defaults on the real US mortgages, projected from five past dates, beside those that came."""

import tempfile
from pathlib import Path

from tests.support.rmbs import refitted_at

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(refitted_at(Path(folder)).round(2))
