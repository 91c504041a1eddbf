"""How figures are written. An unknown one is never written as zero."""

from collections.abc import Callable
from typing import Any

import pandas as pd

Format = Callable[[Any], str]
TOTAL = "(all)"


def _number(spec: str) -> Format:
    def write(value: Any) -> str:
        if pd.isna(value):
            return "unknown"
        written = format(value, spec)
        # What rounds to zero has no sign.
        return written.replace("-", "−") if written.strip("+-0.,%") else written.lstrip("+-")

    return write


amount, change, decimal = _number(",.0f"), _number("+,.0f"), _number(".3f")
percent, fine_percent, percent_change = _number(".1%"), _number(".2%"), _number("+.1%")


def short(value: Any) -> str:
    """An amount for a headline, such as 15.53m."""
    if pd.isna(value):
        return "Unknown"
    for unit, size in (("tn", 1e12), ("bn", 1e9), ("m", 1e6)):
        if abs(value) >= size:
            return _number(",.2f")(value / size) + unit
    return amount(value)


def p_value(value: Any) -> str:
    return "<0.001" if not pd.isna(value) and value < 0.001 else decimal(value)


def text(value: Any) -> str:
    return "" if pd.isna(value) else str(value)


def words(name: Any) -> str:
    """One of the product's own codes, as a reader would say it."""
    return text(name).replace("_", " ").capitalize()


def month(value: Any) -> str:
    return "unknown" if pd.isna(value) else f"{value:%b %Y}"


def segment_name(value: Any) -> str:
    return {TOTAL: "All segments", "(none)": "No segment"}.get(value, text(value))


def scenario_name(value: Any) -> str:
    return "Base" if value == "base" else text(value)


def verdict(is_rejected: Any) -> str:
    return "Not tested" if pd.isna(is_rejected) else "Rejected" if is_rejected else "Not rejected"


def counted(count: float, noun: str) -> str:
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def ratio(part: Any, whole: Any) -> float:
    return float("nan") if pd.isna(part) or pd.isna(whole) or not whole else float(part / whole)


PROSE = (text, words, month, segment_name, scenario_name, verdict)
"""The formats whose cells stand to the left, and may wrap."""
