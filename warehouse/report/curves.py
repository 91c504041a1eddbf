"""For validators: what a loan loses, by how long it has been in default."""

from warehouse.report.exhibits import Exhibit, drawn, missing
from warehouse.report.formats import segment_name
from warehouse.report.plotting import AMBER, NAVY, PALETTE, RED, Chart, Series
from warehouse.report.scope import Scope

KEY_AGES = (0, 3, 6, 12, 24, 36, 48, 60, 84)
_PARTS = {
    "elbe": ("ELBE", "#5d80ab"),
    "downturn_add_on": ("Downturn", AMBER),
    "margin_of_conservatism": ("Margins", "#c4d8ec"),
    "unexpected_loss_add_on": ("Unexpected loss", RED),
}


def by_age(series: list[Series], y_title: str = "Share of the claim") -> Chart:
    return Chart(series, "Months in default", y_title, key_points=KEY_AGES)


def _named(scope: Scope, title: str) -> str:
    return title if scope.segment in (None, "(none)") else f"{title}: {segment_name(scope.segment)}"


def of_segment(scope: Scope) -> list[Exhibit]:
    """No total is drawn: it falls or rises with age as the mix of segments changes."""
    title = _named(scope, "ELBE and LGD in-default")
    rows = scope.rows(
        "in_default_curves",
        "from {} where method = 'eba' and lgd_in_default is not null and own_sample_size > 0 "
        "order by months_in_default",
    )
    if rows.empty:
        return [missing(scope, title, "in_default_curves", "No default of its own has closed with a known loss.")]
    rows = rows.set_index("months_in_default")
    series = [
        Series(name, rows[column], colour, "layer")
        for column, (name, colour) in _PARTS.items()
        if column == "elbe" or rows[column].ne(0).any()
    ]
    series.append(Series("LGD in-default", rows["lgd_in_default"], NAVY))
    rough = rows.index[rows["reliability"] != "adequate"]
    note = "LGD in-default is ELBE and the add-ons above it."
    note += f" From month {rough.min()} the evidence is thin." if len(rough) else ""
    return [drawn(title, "in_default_curves", by_age(series), note), *_of_grades(scope)]


def _of_grades(scope: Scope) -> list[Exhibit]:
    rows = scope.rows("in_default_curves_by_grade", "from {} where sample_size > 0 order by grade, months_in_default")
    if rows.empty:
        return []
    sizes = rows.groupby("grade")["sample_size"].sum()
    shown = sorted(sizes.nlargest(len(PALETTE)).index)
    rows = rows.set_index("months_in_default")
    series = [
        Series(grade.replace("_", " "), rows.loc[rows["grade"] == grade, "elbe"], colour)
        for grade, colour in zip(shown, PALETTE, strict=False)
    ]
    note = "Provisions use these curves, and RWA adds the segment's add-on."
    note += f" These are the {len(shown)} largest of {len(sizes)} grades." if len(sizes) > len(shown) else ""
    return [drawn(_named(scope, "ELBE by grade"), "in_default_curves_by_grade", by_age(series), note)]


def mai(scope: Scope) -> list[Exhibit]:
    title = "The Mixed Adjustment Indicator (MAI) method, for comparison"
    rows = scope.rows(
        "in_default_curves", "from {} where method = 'mai' and lgd_in_default is not null order by months_in_default"
    )
    if rows.empty:
        return [missing(scope, title, "in_default_curves", "It needs open defaults both in a downturn and outside it.")]
    rows = rows.set_index("months_in_default")
    series = [Series("ELBE", rows["elbe"], NAVY), Series("LGD in-default", rows["lgd_in_default"], AMBER)]
    note = f"At percentile {rows['mai_percentile'].iloc[0]}. Written-off exposure stays in, so it rises to 100%. "
    return [
        drawn(title, "in_default_curves", by_age(series, "Share not yet recovered"), f"{note}No provision uses it.")
    ]
