"""The report's section on the calibration's drift, and on overrides."""

from warehouse.report.blocks import Block, Format, Marts, Section, amount, decimal, percent, table, text

_MEASURES = {
    "expected_loss": ("Expected loss", amount),
    "rwa": ("RWA", amount),
    "long_run_lgd": ("Long-run LGD", percent),
    "downturn_lgd": ("Downturn LGD", percent),
    "final_lgd": ("LGD with margins", percent),
    "elbe": ("ELBE", percent),
    "lgd_in_default": ("LGD in-default", percent),
    "default_rate": ("Last year's default rate", percent),
    "recovered_share": ("Worth of last year's defaults", percent),
    "mix_by_segment": ("Stability of segments", decimal),
    "mix_by_age": ("Stability of ages in default", decimal),
    "mix_by_grade": ("Stability of grades", decimal),
}
_OVERRIDES = """
    select segment, override_reason, override_author, strftime(override_expiry, '%Y-%m') as expiry, count(*) as loans,
        weighted_avg(model_elbe, balance) as model_elbe, weighted_avg(elbe, balance) as elbe,
        sum(expected_loss) as expected_loss
    from {} where override_reason is not null group by all order by expected_loss desc
"""


def calibration(marts: Marts) -> Section:
    """It has no blocks where there is neither."""
    return Section("Calibration and overrides", [*_drift(marts), *_overrides(marts)])


def _drift(marts: Marts) -> list[Block]:
    rows = marts.by_segment(
        "calibration_drift",
        "select *, case when has_drifted then 'drifted' when not has_drifted then 'within' end as verdict "
        f"from {{}} where segment = '(all)' or has_drifted order by segment, list_position({list(_MEASURES)}, measure)",
    )
    if rows.empty:
        return []
    for column in ("approved", "today"):
        rows[column] = [_MEASURES[name][1](value) for name, value in zip(rows["measure"], rows[column], strict=True)]
    rows["measure"] = [_MEASURES[name][0] for name in rows["measure"]]
    columns: dict[str, tuple[str, Format]] = {"segment": ("Segment", text), "measure": ("Measure", text)}
    columns |= {"approved": ("Approved", str), "today": ("Estimated today", str), "verdict": ("Tolerance", text)}
    note = "Provisions use the approved figures. A segment is listed only where it has drifted."
    return [table(f"Drift from {rows['calibration'].iloc[0]}", "calibration_drift", rows, columns, note)]


def _overrides(marts: Marts) -> list[Block]:
    has_column = "override_reason" in marts.rows("defaulted_exposures", "from {} limit 0")
    if not has_column or (rows := marts.rows("defaulted_exposures", _OVERRIDES)).empty:
        return []
    columns: dict[str, tuple[str, Format]] = {
        "segment": ("Segment", text),
        "override_reason": ("Reason", text),
        "override_author": ("By", text),
        "expiry": ("Until", text),
        "loans": ("Loans", amount),
        "model_elbe": ("Model's ELBE", percent),
        "elbe": ("ELBE", percent),
        "expected_loss": ("Expected loss", amount),
    }
    return [table("Overrides in force", "defaulted_exposures", rows, columns)]
