"""A dbt Python model returns one table, so each of a fit's outputs travels in it as a column of typed structs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

_TYPES = {
    "varchar": pa.string(),
    "integer": pa.int32(),
    "bigint": pa.int64(),
    "double": pa.float64(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
}


def columns(**names_of_type: str) -> dict[str, pa.DataType]:
    """An output's declaration, such as `columns(varchar="model scenario", double="rate")`."""
    return {name: _TYPES[kind] for kind, names in names_of_type.items() for name in names.split()}


FINDINGS = columns(varchar="portfolio check_name example")
# A fit as JSON, for a calibration to keep; and why an approved one cannot be applied.
PARAMETERS = columns(varchar="portfolio parameters")
MISFITS = columns(varchar="portfolio problem")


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

    def as_table(self, declared: Mapping[str, Mapping[str, pa.DataType]]) -> pa.Table:
        """A row for each row of each output, in which `output` names the one column that is not null."""
        if unknown := self._pieces.keys() - declared.keys():
            raise ValueError(f"the output `{min(unknown)}` is not declared")
        schema = pa.schema({"output": pa.string()} | {name: pa.struct(types) for name, types in declared.items()})
        tables = [schema.empty_table()]
        for name in self._pieces:
            frame, types = self[name], declared[name]
            if unknown := set(frame.columns) - types.keys():
                raise ValueError(f"the output `{name}` has no column `{min(unknown)}`")
            cells = [_typed(frame[c], kind) if c in frame else pa.nulls(len(frame), kind) for c, kind in types.items()]
            rows = pa.StructArray.from_arrays(cells, list(types))
            tables.append(pa.table({"output": pa.repeat(name, len(frame)), name: rows}))
        return pa.concat_tables(tables, promote_options="default")


def as_frame(relation: Any, order: str, wanted: str = "*") -> pd.DataFrame:
    """A DuckDB relation's rows. Maps stay in Arrow, since a million Python dictionaries would not fit."""
    table = relation.order(order).select(wanted).to_arrow_table()
    return table.to_pandas(types_mapper=lambda kind: pd.ArrowDtype(kind) if pa.types.is_map(kind) else None)


def _typed(values: pd.Series, kind: pa.DataType) -> pa.Array:
    """An infinite number is unknown."""
    if kind == pa.float64():
        numbers = values.to_numpy(float, na_value=np.nan)
        return pa.array(numbers, mask=~np.isfinite(numbers))
    cells = pa.array(values, from_pandas=True).cast(kind)
    return cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
