from pathlib import Path

from models_py._released._forms import Function, released_form
from warehouse.database.sql import identifier
from warehouse.reading import table


@released_form(table, "csv_relation", when=lambda types="", **_: not isinstance(types, str))
def _typed(
    living: Function, path: Path, delimiter: str, skip: int, names: list[str], types: dict[str, str] | None = None
) -> str:
    """All columns are text, unless some are given `types`. Then a blank is null."""
    texts = living(path, delimiter, skip, names)
    if not types:
        return texts
    cells = (f"cast(nullif({identifier(n)}, '') as {types.get(n, 'varchar')}) as {identifier(n)}" for n in names)
    return f"(select {', '.join(cells)} from {texts})"
