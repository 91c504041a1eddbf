from dataclasses import replace

from warehouse._released.report__blocks import Marts, Section, scope_of, section
from warehouse.report import backtests, curves

__all__ = ["in_default"]


def in_default(marts: Marts) -> Section:
    title, scope = "ELBE and LGD in-default", scope_of(marts)
    parts = [section(title, replace(scope, segment=name), curves.of_segment) for name in scope.segments()]
    parts.append(section(title, scope, curves.mai, backtests.provisions, backtests.workouts))
    return Section(title, [block for part in parts for block in part.blocks])
