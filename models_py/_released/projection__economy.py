from models_py.projection.assumptions import CURRENT

__all__ = ["RATE_HALF_LIFE"]

RATE_HALF_LIFE = CURRENT.rate_half_life
