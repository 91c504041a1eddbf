from warehouse._released.report__blocks import Marts, Section, amount, change, percent, scope_of, section
from warehouse._released.report__curves import in_default
from warehouse.report import losses, movement

__all__ = ["headline_tiles", "headlines", "in_default", "realised"]

_WHOLE = "from {} where segment = '(all)'"


def headline_tiles(marts: Marts) -> list[tuple[str, str, str]]:
    """Label, figure and a remark."""
    tiles = []
    for lgd in marts.rows("long_run_lgd", _WHOLE).itertuples():
        tiles.append(
            (
                "Long-run LGD",
                percent(lgd.long_run_lgd),
                f"{amount(lgd.defaults)} defaults; {lgd.reliability!s} evidence",
            )
        )
        tiles.append(("Downturn LGD", percent(lgd.downturn_lgd), f"{lgd.downturn_basis!s} add-on"))
    moved = marts.rows("expected_loss_movement", _WHOLE)
    for total in marts.rows("defaulted_totals", _WHOLE).itertuples():
        since = "".join(
            f"; {change(row['closing_expected_loss'] - row['opening_expected_loss'])} since {row['from_month']:%Y-%m}"
            for row in moved.to_dict("records")
        )
        tiles.append(("Balance in default", amount(total.balance), f"{amount(total.loans)} loan(s)"))
        tiles.append(("Their expected loss", amount(total.expected_loss), f"ELBE {percent(total.elbe)}{since}"))
        tiles.append(("RWA", amount(total.rwa), f"LGD in-default {percent(total.lgd_in_default)}"))
    return tiles


def headlines(marts: Marts) -> Section:
    makers = (losses.averages, losses.now_in_default, movement.in_default)
    return section("LGD, and the loans in default", scope_of(marts), *makers)


def realised(marts: Marts) -> Section:
    return section("Realised losses", scope_of(marts), losses.spread, losses.recoveries)
