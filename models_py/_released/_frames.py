"""An earlier release's frames, with the columns that the living code has come to read."""

from typing import Any

import numpy as np
import pandas as pd

_LACKING: dict[str, Any] = {"phase": 0, "is_revolving": False, "rating": None, "stated_rating": None}
_UNKNOWN = ("size", "maturity_number", "origination_number", "sold_after", "months_lasted")


def widened(frame: pd.DataFrame) -> pd.DataFrame:
    lacking = _LACKING | dict.fromkeys(_UNKNOWN, np.nan)
    return frame.assign(**{name: value for name, value in lacking.items() if name not in frame})
