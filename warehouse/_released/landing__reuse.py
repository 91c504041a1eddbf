from warehouse.landing.reuse import take_record
from warehouse.workspace import Workspace

__all__ = ["take_built"]


def take_built(workspace: Workspace, inputs: str) -> bool:
    return take_record(workspace, inputs) is not None
