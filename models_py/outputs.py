"""A dbt Python model returns one table, so one fit's several outputs travel in it as JSON rows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd


class Outputs:
    """Named tables that grow by pieces. A view from `labelled` adds its labels to every row."""

    def __init__(self) -> None:
        self._pieces: dict[str, list[pd.DataFrame]] = defaultdict(list)
        self._labels: dict[str, Any] = {}

    def labelled(self, **labels: Any) -> "Outputs":
        view = Outputs()
        view._pieces, view._labels = self._pieces, self._labels | labels
        return view

    def add(self, name: str, rows: pd.DataFrame | Iterable[Mapping[str, Any]], **labels: Any) -> None:
        frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
        if len(frame):
            self._pieces[name].append(frame.assign(**(self._labels | labels)))

    def finding(self, check_name: str, example: str | None = None) -> None:
        """A case for `data_quality`. The seed `messages` words it."""
        self.add("findings", [{"check_name": check_name, "example": example}])

    def __getitem__(self, name: str) -> pd.DataFrame:
        pieces = self._pieces.get(name)
        return pd.concat(pieces, ignore_index=True) if pieces else pd.DataFrame()

    def as_table(self) -> pd.DataFrame:
        # The first row fixes the columns' types when there is no other.
        names, rows = ["none"], ["{}"]
        for name, pieces in self._pieces.items():
            for piece in pieces:
                lines = piece.to_json(orient="records", lines=True, double_precision=15, date_format="iso")
                names += [name] * len(piece)
                rows += lines.rstrip("\n").split("\n")
        return pd.DataFrame({"output": names, "fields": rows})
