"""Where the dbt project and its seeds lie, and what tells this code from any other."""

import csv
import hashlib
import tomllib
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the project inside the package; a checkout has it at the top level.
PROJECT_ROOT = _PACKAGE / "_dbt" if (_PACKAGE / "_dbt").is_dir() else _PACKAGE.parent
PACKAGE = "lgd_warehouse"
_COMPUTING_PACKAGES = (
    "arch",
    "dbt-core",
    "dbt-duckdb",
    "duckdb",
    "numpy",
    "pandas",
    "pyarrow",
    "scikit-learn",
    "scikit-survival",
    "scipy",
    "statsmodels",
)


@cache
def code_fingerprint() -> str:
    """Changes with any code that works out a figure."""
    folders = (PROJECT_ROOT / "dbt_project", PROJECT_ROOT / "seeds", _PACKAGE.parent / "models_py")
    files = sorted(path for folder in folders for path in folder.rglob("*.*") if "__pycache__" not in path.parts)
    digest = hashlib.sha256(repr([version(package) for package in _COMPUTING_PACKAGES]).encode())
    for path in (PROJECT_ROOT / "dbt_project.yml", *files):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


def code_version() -> str:
    """A checkout's is read from its own file, since what was installed from it stays as it was at the time."""
    if (project := PROJECT_ROOT / "pyproject.toml").exists():
        return str(tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"])
    return version("lgd-warehouse")


@cache
def code_hash() -> str:
    """Of the product's own files. A checkout and a wheel of the same code have the same one."""
    folders = [
        PROJECT_ROOT / "dbt_project",
        PROJECT_ROOT / "seeds",
        *(_PACKAGE.parent / name for name in ("flows", "models_py", "warehouse")),
    ]
    digest = hashlib.sha256((PROJECT_ROOT / "dbt_project.yml").read_bytes().replace(b"\r\n", b"\n"))
    for folder in folders:
        names = (
            path.relative_to(folder) for path in folder.rglob("*") if path.suffix in (".py", ".sql", ".yml", ".csv")
        )
        for name in sorted(name.as_posix() for name in names if name.parts[0] != "_dbt"):
            digest.update(name.encode() + (folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@cache
def node_names() -> frozenset[str]:
    """The product's models and seeds."""
    files = [*(PROJECT_ROOT / "dbt_project" / "models").rglob("*.*"), *(PROJECT_ROOT / "seeds").iterdir()]
    return frozenset(path.stem for path in files if path.suffix in (".sql", ".py", ".csv"))


def seed_column(seed: str, column: str) -> list[str]:
    with (PROJECT_ROOT / "seeds" / f"{seed}.csv").open(encoding="utf-8") as file:
        return [row[column] for row in csv.DictReader(file)]
