from warehouse._released.report__blocks import Marts, Section, scope_of, section
from warehouse.report import provision, trust

__all__ = ["calibration"]


def calibration(marts: Marts) -> Section:
    return section("Calibration and overrides", scope_of(marts), trust.drift, provision.overrides)
