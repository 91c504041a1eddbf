from typing import Literal

__all__ = ["Unit"]

Unit = Literal["percent", "fraction"]
