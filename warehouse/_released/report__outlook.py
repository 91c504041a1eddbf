from dataclasses import replace

from warehouse._released.report__blocks import Marts, Section, scope_of, section
from warehouse.report import downside, outlook

__all__ = ["default_rates", "macro_forecasts", "models", "scenario_losses", "stress"]


def models(marts: Marts) -> Section:
    makers = (outlook.loan_models, outlook.network_scores, outlook.network_curves)
    return section("The models side by side", scope_of(marts), *makers)


def default_rates(marts: Marts) -> Section:
    title, scope = "Default-rate forecasts", scope_of(marts)
    names = scope.segments()
    scopes = [scope, *(replace(scope, segment=name) for name in sorted(names) if names != ["(none)"])]
    return Section(title, [block for own in scopes for block in section(title, own, outlook.default_rate).blocks])


def macro_forecasts(marts: Marts) -> list[Section]:
    forecasts = section("Forecasts of macro series", scope_of(marts), outlook.economy)
    return [forecasts] if forecasts.blocks else []


def scenario_losses(marts: Marts) -> Section:
    return section("Scenario losses", scope_of(marts), downside.by_scenario, outlook.network_curves)


def stress(marts: Marts) -> Section:
    return section("Stress test", scope_of(marts), outlook.bad_loan_rate)
