"""The report's section on loans in default: the curves of each segment and grade, and their back-tests."""

from dataclasses import replace

import pandas as pd

from warehouse.report import charts
from warehouse.report.blocks import Block, Marts, Section, amount, decimal, percent, table, text

_WHOLE = "from {} where segment = '(all)'"
_MOST_SEGMENTS = 12


def in_default(marts: Marts) -> Section:
    whole = marts.rows("in_default_curves", _WHOLE + " and lgd_in_default is not null")
    blocks = [*_segments(marts), _mai(marts, whole), _provision_backtests(marts), _backtests(marts)]
    return Section("ELBE and LGD in-default", blocks)


def _segments(marts: Marts) -> list[Block]:
    """No total is shown: it falls or rises with age as the mix of segments changes."""
    rows = marts.rows(
        "in_default_curves",
        "from {} where method = 'eba' and segment <> '(all)' and lgd_in_default is not null and own_sample_size > 0 "
        "order by max(own_sample_size) over (partition by segment) desc, segment, months_in_default",
    )
    if rows.empty:
        needs = "It needs a closed episode."
        return [marts.missing("ELBE by segment", "in_default_curves", "no_defaults", "loss_unknown", otherwise=needs)]
    grades = marts.rows("in_default_curves_by_grade", "from {} where sample_size > 0")
    segments, blocks = list(rows.groupby("segment", sort=False)), []
    for segment, seen in segments[:_MOST_SEGMENTS]:
        name = "All loans" if segment == "(none)" and len(segments) == 1 else str(segment)
        blocks.append(replace(_eba(name, seen), segment=str(segment)))
        if len(grades) and len(own := grades[grades["segment"] == segment]):
            blocks.append(replace(_grades(name, own), segment=str(segment)))
    if len(segments) > _MOST_SEGMENTS:
        rest = f"The {len(segments) - _MOST_SEGMENTS} smallest segments are not drawn. The mart has their curves."
        blocks.append(Block("Other segments", "in_default_curves", needs=rest))
    return blocks


def _grades(segment: str, rows: pd.DataFrame) -> Block:
    sizes = rows.groupby("grade")["sample_size"].sum()
    shown = sorted(sizes.nlargest(len(charts.PALETTE)).index)
    traces = [
        charts.line(grade, own["months_in_default"], own["elbe"], colour)
        for (grade, own), colour in zip(rows[rows["grade"].isin(shown)].groupby("grade"), charts.PALETTE, strict=False)
    ]
    note = "Provisions use these curves, and RWA adds the segment's add-on."
    note += f" These are the {len(shown)} largest of {len(sizes)} grades." if len(sizes) > len(shown) else ""
    figure = charts.figure(traces, "Months in default", "Share of the claim")
    # Grades have long names, which at the usual size would leave the curves no room.
    figure["layout"]["legend"]["font"] = {"size": 8}
    return Block(f"{segment}: ELBE by grade", "in_default_curves_by_grade", note, figure)


def _eba(segment: str, seen: pd.DataFrame) -> Block:
    title = f"{segment}: ELBE and the add-on's parts"
    parts = {"elbe": ("ELBE", charts.NAVY), "downturn_add_on": ("Downturn", charts.AMBER)}
    parts |= {
        "margin_of_conservatism": ("Conservatism", "#9fc0df"),
        "unexpected_loss_add_on": ("Unexpected loss", charts.RED),
    }
    traces = [
        charts.layer(name, seen["months_in_default"], seen[column], colour) for column, (name, colour) in parts.items()
    ]
    rough = seen.loc[seen["reliability"] != "adequate", "months_in_default"]
    veil = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": "rgba(255,255,255,0.45)",
        "line": {"width": 0},
    }
    shapes = [veil | {"x0": int(rough.min()), "x1": int(seen["months_in_default"].max())}] if len(rough) else []
    note = "The top edge is LGD in-default."
    note += f" From month {rough.min()} (faded) the evidence is thin." if len(rough) else ""
    return Block(
        title,
        "in_default_curves",
        note,
        charts.figure(traces, "Months in default", "Share of the claim", shapes=shapes),
    )


def _provision_backtests(marts: Marts) -> Block:
    title = "Back-test of last year's provisions"
    rows = marts.by_segment(
        "provision_backtests",
        "select *, case when is_rejected then 'rejected' else 'not rejected' end as verdict from {} "
        "where p_value is not null",
    )
    if rows.empty:
        return marts.missing(
            title, "provision_backtests", "no_defaults", otherwise="It needs loans in default a year ago."
        )
    columns = {"segment": ("Segment", text), "sample_size": ("Loans", amount)}
    columns |= {"expected_value": ("Expected worth", amount), "realised_value": ("Proved worth", amount)}
    columns |= {"mean_shortfall": ("Mean shortfall", percent), "p_value": ("p-value", decimal)}
    note = "All loans then in default, closed since or not."
    return table(title, "provision_backtests", rows, columns | {"verdict": ("t-test", text)}, note)


def _mai(marts: Marts, rows: pd.DataFrame) -> Block:
    title, own = "Method mai, for comparison", rows[rows["method"] == "mai"] if len(rows) else rows
    if own.empty:
        return marts.missing(title, "in_default_curves", "no_defaults", "mai_unavailable")
    curves = (("ELBE", "elbe", charts.NAVY), ("LGD in-default", "lgd_in_default", charts.AMBER))
    traces = [charts.line(name, own["months_in_default"], own[column], colour) for name, column, colour in curves]
    note = f"At percentile {own['mai_percentile'].iloc[0]}. Written-off exposure stays in, so it rises to 100%."
    return Block(
        title, "in_default_curves", note, charts.figure(traces, "Months in default", "Share not yet recovered")
    )


def _backtests(marts: Marts) -> Block:
    title = "The ECB's back-tests, on closed workouts"
    rows = marts.rows(
        "backtests",
        "select *, case when is_rejected then 'rejected' when not is_rejected then 'not rejected' end as verdict "
        + _WHOLE
        + " and p_value is not null",
    )
    if rows.empty:
        return marts.missing(title, "backtests", "no_defaults", "backtest_unavailable")
    rows["estimate"] = rows["estimate"].map({"elbe": "ELBE", "lgd_in_default": "LGD in-default"})
    columns = {
        "estimate": ("Estimate", text),
        "months_in_default": ("At month", amount),
        "sample_size": ("Workouts", amount),
    }
    columns |= {
        "mean_estimate": ("Estimated", percent),
        "mean_realised": ("Realised", percent),
        "p_value": ("p-value", decimal),
    }
    columns |= {"verdict": ("t-test", text), "reliability": ("Evidence", text)}
    return table(
        title, "backtests", rows, columns, "ELBE is tested on both sides, and LGD in-default for being too low."
    )
