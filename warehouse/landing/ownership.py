"""Which relations of a dbt project's build database are the product's. It holds the user's snapshots too.

The product lists what it makes in `lgd_warehouse.relations`, and drops nothing that is not listed there.
"""

import shutil
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
import yaml

from warehouse.core.shipped import PACKAGE, PROJECT_ROOT, node_names
from warehouse.database.sql import identifier
from warehouse.errors import LgdError
from warehouse.landing.schemas import FILE_TABLES, SMALL_TABLES
from warehouse.workspace import Workspace

# A schema and a name, in lower case.
Relation = tuple[str, str]

_RECORD = f"{PACKAGE}.relations"
# A table of these that has the name of one of the product's models is published.
_PUBLISHED_SCHEMAS = ("marts", "parameters", "reporting")


@cache
def layer_configs() -> dict[str, Any]:
    """What dbt_project.yml sets for each folder of the product's models."""
    return dict(yaml.safe_load((PROJECT_ROOT / "dbt_project.yml").read_bytes())["models"][PACKAGE])


@cache
def model_relations() -> dict[Path, Relation]:
    """Where each of the product's models is built, by its file under `models`."""
    folder = PROJECT_ROOT / "dbt_project" / "models"
    files = (path.relative_to(folder) for path in folder.rglob("*.*") if path.suffix in (".sql", ".py"))
    return {file: (layer_configs().get(file.parts[0], {}).get("+schema", "work"), file.stem) for file in files}


@cache
def product_relations() -> frozenset[Relation]:
    """All that a whole build makes."""
    landed = (("landing", table) for table in FILE_TABLES | SMALL_TABLES)
    tests = (("failures", path.stem) for path in (PROJECT_ROOT / "dbt_project" / "tests").rglob("*.sql"))
    seeds = (("work", path.stem) for path in (PROJECT_ROOT / "seeds").glob("*.csv"))
    return frozenset((*model_relations().values(), *landed, *tests, *seeds))


def make_room(workspace: Workspace) -> None:
    """Drop what the last build made, and list what this one will."""
    database = workspace.build_database
    database.parent.mkdir(parents=True, exist_ok=True)
    if not workspace.is_dbt_project:
        for stale in database.parent.glob(f"{database.name}*"):
            shutil.rmtree(stale) if stale.is_dir() else stale.unlink()
        return
    with duckdb.connect(database) as connection:
        present = _present(connection)
        made = _listed(connection) if (PACKAGE, "relations") in present else _made_by_a_release(workspace, set(present))
        _refuse(workspace, set(present) - made)
        connection.execute("begin")
        for schema, name in made & present.keys():
            connection.execute(f"drop {present[schema, name]} {identifier(schema)}.{identifier(name)}")
        connection.execute(f"create schema if not exists {PACKAGE}")
        connection.execute(
            f"create or replace table {_RECORD} as select unnest(?) as schema_name, unnest(?) as name",
            [list(column) for column in zip(*sorted(product_relations()), strict=True)],
        )
        connection.execute("commit")


def check_what_they_built(workspace: Workspace) -> None:
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        _refuse(workspace, set(_present(connection)) - _listed(connection))


def _present(connection: duckdb.DuckDBPyConnection) -> dict[Relation, str]:
    found = connection.execute("select table_schema, table_name, table_type from information_schema.tables").fetchall()
    return {(schema.lower(), name.lower()): kind.removeprefix("BASE ") for schema, name, kind in found}


def _listed(connection: duckdb.DuckDBPyConnection) -> set[Relation]:
    return set(connection.execute(f"from {_RECORD}").fetchall())


def _made_by_a_release(workspace: Workspace, present: set[Relation]) -> set[Relation]:
    """Earlier releases kept no list. They had no `reporting`, and allowed no file of the user's a name of theirs."""
    if ("landing", "run") not in present:
        return set()
    files = (workspace.own_files(folder, ".sql", ".py", ".csv") for folder in ("models", "seeds", "snapshots"))
    theirs = {path.stem.lower() for paths in files for path in paths}
    published = {path.stem.lower() for path in (workspace.main.published / "parquet").glob("*.parquet")}
    copies = published | {path.stem.lower() for path in workspace.own_files("models", ".sql", ".py")}
    return {("own_marts", name) for name in copies} | {
        (schema, name)
        for schema, name in product_relations()
        if schema != "reporting" and not (schema in ("work", "marts") and name in theirs)
    }


def _refuse(workspace: Workspace, theirs: set[Relation]) -> None:
    """The product would replace these, or publish them as its own."""
    clashes = sorted(
        f"{schema}.{name}"
        for schema, name in theirs
        if (schema, name) in product_relations()
        or schema == "own_marts"
        or (schema in _PUBLISHED_SCHEMAS and name in node_names())
    )
    if clashes:
        raise LgdError(
            f"{workspace.main.build_database} has {', '.join(clashes)}, which the product did not make, where it keeps "
            "tables of its own. They were left as they are. Move them to another schema, or rename them."
        )
