"""What the report holds, in order, and how far each exhibit can follow the filter."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Flag, auto

from warehouse.report import (
    backtests,
    bridges,
    capital,
    curves,
    downside,
    losses,
    movement,
    outlook,
    provision,
    summary,
    trust,
)
from warehouse.report.exhibits import Exhibit
from warehouse.report.scope import Scope


class Level(Flag):
    """The scopes that an exhibit can be made for."""

    WORKSPACE = auto()
    """All portfolios together, adding none of their amounts."""
    BOOK = auto()
    """The sum of the portfolios, if they have one month and one currency."""
    PORTFOLIO = auto()
    SEGMENT = auto()
    WITH_PORTFOLIOS = auto()
    """Each portfolio's is shown after the book's."""
    WITH_SEGMENTS = auto()
    """Each segment's is shown after its portfolio's."""


Maker = Callable[[Scope], list[Exhibit]]


@dataclass(frozen=True)
class Chapter:
    id: str
    title: str
    makers: list[tuple[Maker, Level]]


_OWN = Level.PORTFOLIO | Level.SEGMENT
_ANY = Level.BOOK | _OWN

SUMMARY = Chapter(
    "summary",
    "Summary",
    [
        (summary.what, _ANY),
        (summary.why, _ANY),
        (summary.how_much_capital, _ANY),
        (summary.how_bad, _ANY),
        (summary.how_sure, Level.BOOK | Level.PORTFOLIO),
        (summary.attention, Level.BOOK | Level.PORTFOLIO),
    ],
)
QUESTIONS = [
    Chapter(
        "provision",
        "What is the provision?",
        [
            (provision.stages, _ANY),
            (provision.parts, _ANY | Level.WITH_PORTFOLIOS),
            (provision.weighting, _OWN),
            (provision.overrides, _ANY),
            (bridges.measures, _ANY),
            (bridges.to_stage_3, _ANY),
        ],
    ),
    Chapter(
        "movement",
        "Why did it move?",
        [(movement.by_stages, _ANY), (movement.charge, _ANY), (movement.transfers, _ANY), (provision.trend, _ANY)],
    ),
    Chapter("capital", "What is the capital?", [(capital.requirements, _ANY), (capital.own_funds, Level.WORKSPACE)]),
    Chapter(
        "downside",
        "What could we lose?",
        [
            (downside.scenarios, Level.PORTFOLIO),
            (downside.by_scenario, _OWN),
            (downside.distribution, Level.PORTFOLIO),
            (capital.under_scenarios, _OWN),
        ],
    ),
    Chapter(
        "trust",
        "Can we trust it?",
        [
            (trust.checks, Level.BOOK | Level.PORTFOLIO),
            (trust.warnings, Level.WORKSPACE | Level.PORTFOLIO),
            (trust.rejected, Level.WORKSPACE | _OWN),
            (trust.ledger, Level.PORTFOLIO),
            (trust.drift, _OWN),
            (trust.closed_months, Level.WORKSPACE),
        ],
    ),
]
FOR_VALIDATORS = [
    Chapter(
        "backtests",
        "Back-tests",
        [
            (backtests.projection, _OWN),
            (backtests.projection_by_date, _OWN),
            (backtests.provisions, _OWN),
            (backtests.workouts, _OWN),
            (backtests.grades, _OWN),
        ],
    ),
    Chapter("lgd", "Loss given default", [(losses.averages, _OWN), (losses.spread, _OWN), (losses.recoveries, _OWN)]),
    Chapter(
        "defaulted",
        "Loans in default",
        [
            (losses.now_in_default, _OWN),
            (movement.in_default, _OWN),
            (curves.of_segment, Level.SEGMENT),
            (curves.mai, _OWN),
        ],
    ),
    Chapter(
        "models",
        "Challenger models",
        [(make, Level.PORTFOLIO) for make in (outlook.loan_models, outlook.network_scores, outlook.network_curves)],
    ),
    Chapter(
        "forecasts",
        "Forecasts and stress test",
        [
            (outlook.default_rate, _OWN | Level.WITH_SEGMENTS),
            (outlook.economy, Level.WORKSPACE),
            (outlook.bad_loan_rate, Level.WORKSPACE),
        ],
    ),
]
