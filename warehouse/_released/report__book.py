from warehouse._released.report__blocks import Marts, Section, amount, percent, scope_of, section
from warehouse.report import backtests, downside, movement, provision
from warehouse.report.formats import ratio

__all__ = ["tiles", "whole_book"]


def tiles(marts: Marts) -> list[tuple[str, str, str]]:
    of = "the loans in default" if marts.finding("projection_needs_panel") else "the book"
    return [
        ("Expected credit loss", amount(row.ecl), f"{percent(ratio(row.ecl, row.balance))} of {of}")
        for row in provision.by_stage(scope_of(marts)).tail(1).itertuples()
    ]


def whole_book(marts: Marts) -> Section:
    today = (provision.stages, provision.parts, movement.by_stages)
    ahead = (downside.by_scenario, downside.distribution, backtests.projection_by_date)
    return section("The whole book", scope_of(marts), *today, *ahead)
