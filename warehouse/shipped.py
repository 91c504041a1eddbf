"""Where the dbt project and its seeds lie."""

import csv
from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries the project inside the package; a checkout has it at the top level.
PROJECT_ROOT = _PACKAGE / "_dbt" if (_PACKAGE / "_dbt").is_dir() else _PACKAGE.parent


def seed_column(seed: str, column: str) -> list[str]:
    with (PROJECT_ROOT / "seeds" / f"{seed}.csv").open(encoding="utf-8") as file:
        return [row[column] for row in csv.DictReader(file)]
