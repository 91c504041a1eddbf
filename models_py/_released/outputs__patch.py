import pandas as pd

from models_py._released._forms import Function, released_form
from models_py.outputs import Outputs


@released_form(Outputs, "as_table")
def _as_json_rows(living: Function, self: Outputs) -> pd.DataFrame:
    # The first row fixes the columns' types when there is no other.
    rows = [("none", "{}")]
    for name, pieces in self._pieces.items():
        for piece in pieces:
            lines = piece.to_json(orient="records", lines=True, double_precision=15, date_format="iso")
            rows += [(name, line) for line in lines.rstrip("\n").split("\n")]
    return pd.DataFrame(rows, columns=["output", "fields"])
