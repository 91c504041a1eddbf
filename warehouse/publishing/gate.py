"""Compare a build with what was published before, and name the jumps that should hold it back."""

from warehouse.config.operation import Gate
from warehouse.database.sql import literal
from warehouse.errors import shown
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import open_published
from warehouse.workspace import Workspace

# Each mart's figures. `keys` are the columns that say whose they are.
_FIGURES = {
    "row_accounting": "select {keys}, 'rows of ' || input_table, sum(row_count) filter (treatment <> 'after_as_of')",
    "long_run_lgd": "select {keys}, 'long-run LGD', max(long_run_lgd) filter (segment = '(all)')",
    "defaulted_totals": "select {keys}, 'expected loss', max(expected_loss) filter (segment = '(all)')",
    "ecl_totals": "select {keys}, 'ECL', case when count(ecl) = count(*) then sum(ecl) filter (segment = '(all)') end",
}
# The baseline is the latest month that is later than neither this build nor the marts now published.
_COMPARISON = """
    with before (portfolio, month, figure, value) as ({before}),
    now (portfolio, figure, value) as ({now}),
    baselines as (
        select portfolio, max(kept.as_of_month) as month, max(new.as_of_month) as new_month
        from history.portfolios as kept
        join marts.portfolios as old using (portfolio)
        left join built.marts.portfolios as new using (portfolio)
        where kept.as_of_month <= least(old.as_of_month, new.as_of_month)
        group by portfolio
    ),
    sizes as (select portfolio, count(*) as episodes from marts.default_episodes group by portfolio)
    select portfolio, figure, before.value, now.value,
        greatest(datediff('month', month, new_month), 1), coalesce(episodes, 0)
    from before join baselines using (portfolio, month)
    left join now using (portfolio, figure) left join sizes using (portfolio)
    where before.value is not null
    order by all
"""


def find_jumps(workspace: Workspace, gate: Gate) -> list[str]:
    if not workspace.published_database.exists():
        return []
    with open_published(workspace.published_database) as connection:
        connection.execute(f"attach {literal(workspace.build_database)} as built (read_only)")
        shared = set(table_names(connection, "lgd", "history")) & set(table_names(connection, "built", "marts"))
        if "row_accounting" not in shared:
            return []

        def figures(schema: str, keys: str) -> str:
            selects = (
                f"{select.format(keys=keys)} from {schema}.{mart} group by all"
                for mart, select in _FIGURES.items()
                if mart in shared
            )
            return " union all ".join(selects)

        query = _COMPARISON.format(
            before=figures("history", "portfolio, as_of_month"), now=figures("built.marts", "portfolio")
        )
        rows = connection.execute(query).fetchall()
    jumps = []
    for portfolio, figure, before, now, months, episodes in rows:
        if key := _broken_bound(gate, figure, before, now, months, episodes >= gate.min_episodes):
            after = "nothing" if now is None else f"{now:,.6g}"
            jumps.append(
                f"portfolio {shown(portfolio)}: {figure} went from {before:,.6g} to {after}, past `gate.{key}`"
            )
    return jumps


def _broken_bound(gate: Gate, figure: str, before: float, now: float | None, months: int, is_large: bool) -> str | None:
    """Lost rows are suspect in any portfolio. The other figures of a small one jump by nature."""
    if figure.startswith("rows"):
        if (now or 0) < before * (1 - gate.max_row_fall):
            return "max_row_fall"
        return "max_row_rise" if is_large and (now or 0) > before * (1 + gate.max_row_rise * months) else None
    if figure == "long-run LGD":
        key, allowed = "max_lgd_change", gate.max_lgd_change
    else:
        key, allowed = "max_expected_loss_change", gate.max_expected_loss_change * before
    return key if is_large and (now is None or abs(now - before) > allowed * months) else None
