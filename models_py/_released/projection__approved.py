import pandas as pd

from models_py._released.projection__fitting import Inputs
from models_py.projection.parameters import Fitted, misfits

__all__ = ["MisfitError", "as_json", "from_json"]


class MisfitError(Exception):
    pass


def as_json(fitted: Fitted) -> str:
    return fitted.as_json()


def from_json(text: str | None, inputs: Inputs, macro: pd.DataFrame, origin: int) -> Fitted:
    fitted = Fitted.from_json(text, macro, origin)
    if problems := list(misfits(text, fitted, [inputs.defaulted, inputs.loans])):
        raise MisfitError("; ".join(problems))
    return fitted
