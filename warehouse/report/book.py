"""The report's opening section: the whole book's expected credit loss, and what it may lose."""

from itertools import cycle

from warehouse.report import charts
from warehouse.report.blocks import Block, Marts, Section, amount, change, percent, steps_that_moved, table, text

_WHOLE = "from {} where segment = '(all)'"
_TOTALS = """
        sum(loans) as loans,
        if(count(balance) = count(*), sum(balance), null) as owed,
        if(count(ecl) = count(*), sum(ecl), null) as loss,
        if(count(base_ecl) = count(*), sum(base_ecl), null) as base_loss,
        loss / nullif(owed, 0) as cover
"""
_STAGES = f"""
    select coalesce(stage::varchar, 'All') as stage_name, {_TOTALS}
    from {{}} where segment = '(all)' group by segment, rollup (stage) order by stage_name
"""
_SEGMENTS = f"select segment, {_TOTALS} from {{}} group by segment order by segment"


def tiles(marts: Marts) -> list[tuple[str, str, str]]:
    """Label, figure and a remark."""
    scope = "the loans in default" if marts.finding("projection_needs_panel") else "the book"
    return [
        ("Expected credit loss", amount(row["loss"]), f"{percent(row['cover'])} of {scope}")
        for row in marts.rows("ecl_totals", _STAGES).tail(1).to_dict("records")
    ]


def whole_book(marts: Marts) -> Section:
    blocks = [
        _stages(marts),
        *_segments(marts),
        _movement(marts),
        *_scenarios(marts),
        _distribution(marts),
        *_backtests(marts),
    ]
    return Section("The whole book", blocks)


def _stages(marts: Marts) -> Block:
    title, rows = "Expected credit loss by stage", marts.rows("ecl_totals", _STAGES)
    if rows.empty:
        return marts.missing(title, "ecl_totals", otherwise="It needs loans on the book.")
    columns = {"stage_name": ("Stage", text), "loans": ("Loans", amount), "owed": ("Balance", amount)}
    columns |= {"base_loss": ("In the base scenario", amount), "loss": ("ECL", amount), "cover": ("Cover", percent)}
    note = marts.finding("projection_needs_panel", "projection_no_defaults", "ecl_unknown", "ecl_lacks_scenario")
    return table(title, "ecl_totals", rows, columns, note or "ECL is weighted over the scenarios.")


def _segments(marts: Marts) -> list[Block]:
    rows = marts.by_segment("ecl_totals", _SEGMENTS)
    columns = {"segment": ("Segment", text), "loans": ("Loans", amount), "owed": ("Balance", amount)}
    columns |= {"loss": ("ECL", amount), "cover": ("Cover", percent)}
    return [table("Expected credit loss by segment", "ecl_totals", rows, columns)] if len(rows) > 1 else []


def _movement(marts: Marts) -> Block:
    title, rows = "Movement in ECL", marts.by_segment("ecl_movement")
    if rows.empty:
        return marts.missing(title, "ecl_movement", otherwise="It needs an earlier month's ECL in the history.")
    steps = {"new_loans": "New loans", "exits": "Exits", "stage_moves": "Stages", "balance_changes": "Balances"}
    steps |= {"changed_scenarios": "Scenarios", "changed_parameters": "Parameters"}
    steps |= steps_that_moved(
        rows, {"changed_risk": "Risk", "changed_calibration": "Calibration", "overrides": "Overrides"}
    )
    columns = {"segment": ("Segment", text), "opening_ecl": (f"{rows['from_month'][0]:%Y-%m}", amount)}
    columns |= {name: (heading, change) for name, heading in steps.items()}
    return table(title, "ecl_movement", rows, columns | {"closing_ecl": (f"{rows['to_month'][0]:%Y-%m}", amount)})


def _scenarios(marts: Marts) -> list[Block]:
    title = "Losses by scenario"
    rows = marts.rows("scenario_losses", _WHOLE + " order by horizon_months, scenario <> 'base', expected_loss")
    if rows.empty:
        return [marts.missing(title, "scenario_losses", otherwise="It needs loans on the book.")]
    columns = {"scenario": ("Scenario", text), "horizon_months": ("Months", amount)}
    columns |= {"default_rate": ("Default rate", percent), "lgd": ("LGD", percent)}
    columns |= {"performing_expected_loss": ("On performing", amount)}
    columns |= {"defaulted_expected_loss": ("On defaulted", amount), "expected_loss": ("Expected loss", amount)}
    note = marts.finding("scenario_no_link", "scenario_extrapolates") or ""
    listed = table(title, "scenario_losses", rows, columns | {"change_from_base": ("From base", change)}, note)
    if rows["scenario"].nunique() == 1:
        return [listed, marts.missing("Other scenarios", "scenario_losses", "scenario_not_applied", "no_scenarios")]
    traces = [
        charts.bars(name, own["horizon_months"].astype(str) + " months", own["expected_loss"], colour)
        for (name, own), colour in zip(rows.groupby("scenario", sort=False), cycle(charts.PALETTE))
    ]
    figure = charts.figure(traces, "", "Expected loss", "~s")
    return [listed, Block("Performing and defaulted loans together", "scenario_losses", "", figure)]


def _distribution(marts: Marts) -> Block:
    title, rows = "Distribution of the loss", marts.rows("loss_distribution")
    if rows.empty:
        return marts.missing(title, "loss_distribution", "no_loss_distribution")
    traces = [
        charts.line(f"{horizon} months", own["percentile"], own["loss"], colour)
        for (horizon, own), colour in zip(rows.groupby("horizon_months"), charts.PALETTE, strict=False)
    ]
    figure = charts.figure(traces, "Percentile", "Loss", "~s", xaxis={"tickformat": ".0%"})
    return Block(title, "loss_distribution", "Over the stress test's simulated economies.", figure)


def _backtests(marts: Marts) -> list[Block]:
    rows = marts.rows("projection_backtests", _WHOLE + " and horizon_months = 24 order by origin")
    if rows.empty:
        return [marts.missing("Back-test", "projection_backtests", "no_projection_backtest")]
    origins, blocks = [f"{origin:%Y-%m}" for origin in rows["origin"]], []
    for name, label in (("defaults", "Defaults"), ("loss", "Loss")):
        sides = (("Projected", "projected", charts.BLUE), ("Actual", "actual", charts.NAVY))
        traces = [charts.bars(side, origins, rows[f"{column}_{name}"], colour) for side, column, colour in sides]
        figure = charts.figure(traces, "Projected from", label, "~s", xaxis={"type": "category"})
        note = "Refitted at each date, and given the economy that came."
        if rows[f"projected_{name}"].notna().any():
            blocks.append(Block(f"Back-test: {name} in two years", "projection_backtests", note, figure))
    return blocks
