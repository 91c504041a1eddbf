"""What a preview would change, if it were published."""

from typing import TextIO

import pandas as pd

from warehouse.database.sql import literal
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import open_published
from warehouse.publishing.query import print_table
from warehouse.workspace import Workspace

# Without the projection, the provision is the expected loss on loans in default.
_PROVISIONS = {
    "ecl_totals": "select portfolio, segment, stage, as_of_month, loans, ecl",
    "defaulted_totals": "select portfolio, segment, 3 as stage, as_of_month, loans, expected_loss as ecl",
}
_CHANGES = """
    with cells as (
        select portfolio, segment, stage, before.as_of_month as month_before, after.as_of_month as month_after,
            coalesce(before.loans, 0) as loans_before, coalesce(after.loans, 0) as loans_after,
            if(before.loans is null, {absent}, before.ecl) as ecl_before,
            if(after.loans is null, 0, after.ecl) as ecl_after
        from ({before}) as before full join ({after}) as after using (portfolio, segment, stage)
        where segment <> '(all)'
    )
    select *, ecl_after - ecl_before as change from cells order by portfolio, segment, stage
"""


def changes(workspace: Workspace) -> pd.DataFrame:
    """The provision as it is published and as it is previewed, by portfolio, segment and stage."""
    with open_published(workspace.preview.published_database) as connection:
        if workspace.main.published_database.exists():
            connection.execute(f"attach {literal(workspace.main.published_database)} as published (read_only)")
        mart = next((name for name in _PROVISIONS if name in table_names(connection, "lgd", "marts")), None)
        if mart is None:
            return pd.DataFrame()
        after, is_published = (
            f"{_PROVISIONS[mart]} from lgd.marts.{mart}",
            mart in table_names(connection, "published", "marts"),
        )
        before = f"{_PROVISIONS[mart]} from published.marts.{mart}" if is_published else f"{after} where false"
        return connection.execute(
            _CHANGES.format(before=before, after=after, absent=0 if is_published else "null")
        ).df()


def print_changes(workspace: Workspace, out: TextIO) -> None:
    table, figures = changes(workspace), ["loans_before", "loans_after", "ecl_before", "ecl_after", "change"]
    for portfolio, rows in table.groupby("portfolio") if len(table) else ():
        before, after = (rows[name].max() for name in ("month_before", "month_after"))
        published = "nothing published" if pd.isna(before) else f"published at {before:%Y-%m}"
        previewed = "gone from the preview" if pd.isna(after) else f"previewed at {after:%Y-%m}"
        out.write(f"\n{portfolio}: {published}, {previewed}\n\n")
        stages = rows.groupby("stage")[figures].sum(skipna=False).reset_index().assign(segment="(all)")
        whole = rows[figures].sum(skipna=False).to_frame().T.assign(segment="(all)", stage="all")
        parts = [rows, stages, whole] if rows["segment"].nunique() > 1 else [rows, whole]
        shown = pd.concat(parts)[["segment", "stage", *figures]].astype(dict.fromkeys(figures[:2], int)).round(2)
        print_table(list(shown.columns), shown.astype(object).where(shown.notna(), None).to_numpy().tolist(), out)
    out.write(
        "\nNothing was published. Add --preview to `lgd query`, `explain`, `report` or `approve` to read this run.\n"
    )
