import pandas as pd

from models_py.arrays import Floats
from models_py.projection.distribution import multipliers
from models_py.projection.economy import Economy
from models_py.projection.model import Model

__all__ = ["performing_losses"]


def performing_losses(loans: pd.DataFrame, ecl: Floats, base_loss: Floats, model: Model, economy: Economy) -> Floats:
    exposure, lgd = multipliers(loans, ecl, model, economy)
    return base_loss * exposure * lgd
