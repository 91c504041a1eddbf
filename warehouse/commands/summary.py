"""What a person should hear of after a build."""

from collections.abc import Callable

from warehouse.publishing.copying import table_names
from warehouse.publishing.format import open_published
from warehouse.workspace import Workspace

_SHOWN = 8
_WARNINGS = """
    select
        concat_ws(': ', portfolio, finding) || chr(10) || '  ' || concat_ws(
            '; ',
            format('{:,} case(s)', affected) || coalesce(format(', {:,.0f} at stake', exposure), ''),
            'such as ' || regexp_replace(examples, '[[:cntrl:]]', ' ', 'g'),
            'see ' || answered_by
        )
    from marts.data_quality
    where severity = 'warning'
    order by exposure desc nulls last, affected desc, portfolio, check_name
"""


def say_warnings(workspace: Workspace, say: Callable[[str], None]) -> None:
    with open_published(workspace.published_database) as connection:
        warnings = connection.execute(_WARNINGS).fetchall()
        [(stale,)] = connection.execute("select stale_marts from marts.runs where is_current").fetchall()
    for (warning,) in warnings[:_SHOWN]:
        say(f"warning: {warning}")
    if len(warnings) > _SHOWN:
        say(f"{len(warnings) - _SHOWN} more warning(s) are in marts.data_quality.")
    if stale:
        names = stale.split(",")
        rest = f", and {len(names) - _SHOWN} more in marts.runs.stale_marts" if len(names) > _SHOWN else ""
        say(f"warning: not rebuilt, and kept from an earlier run: {', '.join(names[:_SHOWN])}{rest}")


def run_summary(workspace: Workspace, run_id: str) -> list[dict[str, str]]:
    """A row of headline figures for each portfolio of one run."""
    figures = {"long_run_lgd": ("defaults", "long_run_lgd"), "defaulted_totals": ("loans", "expected_loss", "rwa")}
    with open_published(workspace.published_database) as connection:
        kept = table_names(connection, "lgd", "history")
        joins = {mart: columns for mart, columns in figures.items() if mart in kept}
        listed = "".join(
            f", round({mart}.{column}, 4) as {column}" for mart, columns in joins.items() for column in columns
        )
        sources = "".join(
            f" left join (from history.{mart} where segment = '(all)') as {mart} using (run_id, portfolio)"
            for mart in joins
        )
        result = connection.execute(
            f"select portfolio, portfolios.as_of_month{listed} from history.portfolios{sources} where run_id = ?",
            [run_id],
        )
        names = [column[0] for column in result.description]
        return [dict(zip(names, map(str, row), strict=True)) for row in result.fetchall()]
