"""What a person should hear of after a build."""

from collections.abc import Callable

from warehouse.publishing.format import open_published
from warehouse.workspace import Workspace

_SHOWN = 8


def say_warnings(workspace: Workspace, say: Callable[[str], None]) -> None:
    with open_published(workspace.published_database) as connection:
        warnings = connection.execute(
            "select concat_ws(': ', portfolio, finding) from marts.data_quality where severity = 'warning'"
        ).fetchall()
        [(stale,)] = connection.execute("select stale_marts from marts.runs where is_current").fetchall()
    for (warning,) in warnings[:_SHOWN]:
        say(f"warning: {warning}")
    if len(warnings) > _SHOWN:
        say(f"{len(warnings) - _SHOWN} more warning(s) are in marts.data_quality.")
    if stale:
        say(f"warning: not rebuilt, and kept from an earlier run: {stale.replace(',', ', ')}")
