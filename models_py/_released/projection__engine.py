import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.projection.assumptions import CURRENT
from models_py.projection.economy import Economy
from models_py.projection.engine import Projected, project
from models_py.projection.exposure import life_of
from models_py.projection.frames import in_chunks
from models_py.projection.model import Model
from models_py.projection.upgrade import pd_expected_at_origination

__all__ = ["LONGEST_LIFE", "life_of", "pd_expected_at_origination", "project_in_chunks"]

LONGEST_LIFE = CURRENT.longest_life


def project_in_chunks(loans: pd.DataFrame, model: Model, economy: Economy, years: int) -> tuple[Projected, Floats]:
    parts = in_chunks(loans, lambda chunk: project(chunk, model, economy, years))
    by_loan = (np.concatenate([getattr(part, name) for part in parts], axis=2) for name in ("first_year", "lifetime"))
    whole = Projected(np.sum([part.yearly for part in parts], axis=0), *by_loan)
    return whole, pd_expected_at_origination(loans, model, economy)
