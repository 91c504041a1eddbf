import html
from typing import Any

import pandas as pd

from warehouse.report.plotting import AMBER, BLUE, GREY, NAVY, PALETTE, RED, TEAL

__all__ = [
    "AMBER", "BLUE", "GREY", "NAVY", "PALETTE", "RED", "TEAL", "Trace", "band", "bars", "figure", "layer", "line"
]  # fmt: skip

Trace = dict[str, Any]


def _plain(values: Any) -> list[Any]:
    """Plotly reads some tags in its labels, so text is escaped for it too."""
    cells = pd.Series(values).astype(object).where(pd.Series(values).notna(), None)
    return [
        f"{c:%Y-%m-%d}" if isinstance(c, pd.Timestamp) else html.escape(c, quote=False) if isinstance(c, str) else c
        for c in cells
    ]


def _trace(name: object, x: Any, y: Any, **style: Any) -> Trace:
    return {"name": html.escape(str(name), quote=False), "x": _plain(x), "y": _plain(y), **style}


def line(name: object, x: Any, y: Any, colour: str, dash: str = "solid", width: float = 2, **style: Any) -> Trace:
    return _trace(name, x, y, mode="lines", line={"color": colour, "dash": dash, "width": width}, **style)


def bars(name: object, x: Any, y: Any, colour: str, **style: Any) -> Trace:
    return _trace(name, x, y, type="bar", marker={"color": colour}, **style)


def layer(name: str, x: Any, y: Any, colour: str) -> Trace:
    return _trace(name, x, y, mode="lines", line={"width": 0}, fillcolor=colour, stackgroup="one")


def band(name: str, x: Any, lower: Any, upper: Any, opacity: float, **style: Any) -> Trace:
    outline = ([*x, *list(x)[::-1]], [*lower, *list(upper)[::-1]])
    return _trace(
        name, *outline, mode="none", fill="toself", fillcolor=f"rgba(63,124,184,{opacity})", hoverinfo="skip", **style
    )


def figure(traces: list[Trace], x_title: str, y_title: str, y_format: str = ".0%", **layout: Any) -> dict[str, Any]:
    axis = {"automargin": True, "gridcolor": "#e8ebef", "zerolinecolor": "#c9ced6"}
    fixed = {
        "font": {"family": "Helvetica, Arial, sans-serif", "size": 12, "color": "#222b36"},
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "showlegend": len(traces) > 1,
        "xaxis": axis | {"title": {"text": x_title, "standoff": 6}, "showgrid": False} | layout.pop("xaxis", {}),
        "yaxis": axis | {"title": {"text": y_title, "standoff": 6}, "tickformat": y_format, "rangemode": "tozero"},
    }
    return {"data": traces, "layout": fixed | layout}
