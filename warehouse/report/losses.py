"""The report's sections on the loans in default and on realised losses."""

from plotly.colors import sample_colorscale

from warehouse.report import charts
from warehouse.report.blocks import Block, Marts, Section, amount, change, percent, steps_that_moved, table, text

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
    return Section("LGD, and the loans in default", [_averages(marts), _totals(marts), _movement(marts)])


def _averages(marts: Marts) -> Block:
    title, rows = "Loss on a new default", marts.by_segment("long_run_lgd")
    if rows.empty:
        return marts.missing(title, "long_run_lgd", "no_defaults")
    columns = {"segment": ("Segment", text), "defaults": ("Defaults", amount), "open_share": ("Still open", percent)}
    columns |= {"closed_lgd": ("Closed LGD", percent), "long_run_lgd": ("Long-run LGD", percent)}
    columns |= {"std_error": ("Std. error", percent), "downturn_lgd": ("Downturn LGD", percent)}
    if "final_lgd" in rows:  # A restored run of an earlier release has none.
        columns["final_lgd"] = ("With margins", percent)
    columns |= {"reference_value": ("Reference value", percent), "reliability": ("Evidence", text)}
    return table(title, "long_run_lgd", rows, columns)


def _totals(marts: Marts) -> Block:
    title, rows = "Loans now in default", marts.by_segment("defaulted_totals")
    if rows.empty:
        return marts.missing(title, "defaulted_totals", otherwise="No loan is in default.")
    columns = {"segment": ("Segment", text), "loans": ("Loans", amount), "balance": ("Balance", amount)}
    columns |= {"elbe": ("ELBE", percent), "lgd_in_default": ("LGD in-default", percent)}
    return table(
        title, "defaulted_totals", rows, columns | {"expected_loss": ("Expected loss", amount), "rwa": ("RWA", amount)}
    )


def _movement(marts: Marts) -> Block:
    title, rows = "Movement in expected loss", marts.by_segment("expected_loss_movement")
    if rows.empty:
        needs = "It needs an earlier month in the history. `lgd backfill` adds some."
        return marts.missing(title, "expected_loss_movement", otherwise=needs)
    steps = {"new_defaults": "New defaults", "exits": "Exits", "balance_changes": "Balances", "ageing": "Ageing"}
    steps |= {"changed_parameters": "Parameters"}
    steps |= steps_that_moved(rows, {"changed_calibration": "Calibration", "overrides": "Overrides"})
    columns = {"segment": ("Segment", text), "opening_expected_loss": (f"{rows['from_month'][0]:%Y-%m}", amount)}
    columns |= {name: (heading, change) for name, heading in steps.items()}
    columns["closing_expected_loss"] = (f"{rows['to_month'][0]:%Y-%m}", amount)
    return table(title, "expected_loss_movement", rows, columns)


def realised(marts: Marts) -> Section:
    return Section("Realised losses", [_distribution(marts), _recoveries(marts)])


def _distribution(marts: Marts) -> Block:
    title = "Distribution of realised LGD"
    rows = marts.rows(
        "default_episodes",
        "select outcome, (least(greatest(floor(realised_lgd * 20), -1), 20) + 0.5) / 20 as lgd, count(*) as episodes "
        "from {} where realised_lgd is not null group by all order by all",
    )
    if rows.empty:
        return marts.missing(
            title, "default_episodes", "no_defaults", otherwise="It needs a closed episode with an LGD."
        )
    colours = {"cured": charts.TEAL, "repaid": charts.BLUE, "liquidated": charts.RED, "sold": charts.AMBER}
    traces = [
        charts.bars(name, own["lgd"], own["episodes"], colours[str(name)], width=0.046)
        for name, own in rows.groupby("outcome")
    ]
    figure = charts.figure(
        traces, "Realised LGD", "Closed episodes", ",~g", barmode="stack", xaxis={"tickformat": ".0%"}
    )
    return Block(title, "default_episodes", "The end bars hold all below 0% and from 100% up.", figure)


def _recoveries(marts: Marts) -> Block:
    title, rows = "Recovery by default year", marts.rows("recovery_curves", _WHOLE)
    if rows.empty:
        return marts.missing(
            title, "recovery_curves", "no_defaults", otherwise="It needs an episode that is not excluded."
        )
    years = list(rows.groupby("default_year"))
    colours = sample_colorscale("Viridis", [0.9 * place / len(years) for place in range(len(years))])
    traces = [
        charts.line(
            year,
            own["months_in_default"],
            own["cumulative_recovery_rate"],
            colour,
            width=1.4,
            showlegend=place % -(-len(years) // 5) == 0,
        )
        for place, ((year, own), colour) in enumerate(zip(years, colours, strict=True))
    ]
    note = "Undiscounted and net of costs; a cure recovers its balance. Later years are lighter."
    return Block(title, "recovery_curves", note, charts.figure(traces, "Months in default", "Share of EAD recovered"))
