"""Give a build the earlier months' published figures, from which dbt explains the movement."""

from datetime import date

from warehouse.database.sql import literal
from warehouse.landing.schemas import SMALL_TABLES
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import open_published
from warehouse.workspace import Workspace

# Every loan of every month would be too many. Of the last two, one may be the month that is being built again.
_LAST_TWO_MONTHS = """
    semi join (
        select portfolio, as_of_month from history.ecl_totals where as_of_month <= {as_of}
        group by 1, 2 qualify row_number() over (partition by portfolio order by as_of_month desc) <= 2
    ) using (portfolio, as_of_month)
"""
# The landed table, its mart, and which rows.
_HISTORY = (
    ("history_exposures", "defaulted_exposures", ""),
    ("history_curves", "in_default_curves", "where method = 'eba'"),
    ("history_grade_curves", "in_default_curves_by_grade", ""),
    ("history_ecl", "expected_credit_losses", _LAST_TWO_MONTHS),
)


def land_history(workspace: Workspace, as_of: date | None) -> None:
    if not workspace.main.published_database.exists():
        return
    with open_published(workspace.main.published_database) as connection:
        connection.execute(f"attach {literal(workspace.build_database)} as built")
        for table, mart, rows in _HISTORY:
            if mart in table_names(connection, "lgd", "history"):
                # An earlier release's history lacks the newer columns.
                kept = f"columns(lambda name: name in {list(SMALL_TABLES[table])})"
                chosen = rows.format(as_of=literal(as_of or date.max))
                connection.execute(
                    f"insert into built.landing.{table} by name select {kept} from history.{mart} {chosen}"
                )
