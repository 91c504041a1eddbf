"""Assemble the product's dbt project for a workspace: as a package of the user's, or with their bare models in it."""

import json
import re
import shutil
from collections.abc import Collection
from itertools import accumulate
from pathlib import Path

import duckdb
import yaml

from warehouse.config.schema import Config
from warehouse.core.parts import NEEDS, PART_OF_MODEL
from warehouse.core.shipped import PACKAGE, PROJECT_ROOT, code_fingerprint
from warehouse.database.files import is_whole_parquet
from warehouse.dbt import own_project
from warehouse.dbt.profile import profiles, write_own_profile
from warehouse.errors import LgdError, shown
from warehouse.landing.ownership import layer_configs, model_relations
from warehouse.workspace import Workspace

# A ref of one argument, in SQL or Python.
_REF = re.compile(r"""\bref\((?=(?:"\w+"|'\w+'|\w+)\))""")
_CONSTRAINT = re.compile(r"\{type: (not_null|primary_key|unique|check)\b")
_HAND_OVER = "{{ lgd_warehouse.hand_over_own_results(results) if execute and env_var('LGD_HAND_OVER', '') else '' }}"


def assemble_project(
    workspace: Workspace, config: Config, parts: list[str], options: own_project.DbtOptions | None = None
) -> dict[str, str]:
    """Write the project, and return the environment that its models read."""
    own_project.check_names(workspace)
    own_project.check_models_exist(workspace, config)
    # dbt parses all that it finds, selected or not. But the user's models may ref any part.
    write_package(workspace, config, set() if workspace.has_own_dbt else set(NEEDS) - set(parts))
    workspace.fits.mkdir(parents=True, exist_ok=True)
    for fit in workspace.fits.glob("*.parquet"):
        if not is_whole_parquet(fit):
            fit.unlink()
    environment = {
        "LGD_FITS": workspace.fits.relative_to(workspace.root).as_posix(),
        "LGD_CODE": code_fingerprint(),
        "LGD_PARTS": ",".join(parts),
        "LGD_PROVISION_MODELS": ",".join(name for name in config.provision_models if PART_OF_MODEL[name] in parts),
    }
    (workspace.dbt_project / "profiles.yml").write_text(yaml.safe_dump(profiles(workspace, config)), encoding="utf-8")
    if workspace.is_dbt_project:
        environment["LGD_BUILD_DATABASE"] = workspace.build_database.relative_to(workspace.root).as_posix()
        environment["LGD_DATABASES"] = json.dumps({alias: own.file for alias, own in config.databases.items()})
        write_own_profile(workspace.main, config)
        own_project.install_packages(workspace, environment, options.arguments(workspace, "deps") if options else [])
    return environment


def install_package(workspace: Workspace, config: Config) -> None:
    """`lgd deps`. It reads no data, and so works in a fresh clone."""
    if not workspace.is_dbt_project:
        raise LgdError(f"{workspace.root} is no dbt project. Make it one with `lgd init DIR --dbt-only`.")
    write_package(workspace, config)
    own_project.install_packages(workspace, {})


def write_package(workspace: Workspace, config: Config, unread_parts: Collection[str] = ()) -> None:
    project, is_bare = workspace.dbt_project, workspace.is_bare
    for folder in ("dbt_project", "seeds"):
        shutil.rmtree(project / folder, ignore_errors=True)
        shutil.copytree(
            PROJECT_ROOT / folder,
            project / folder,
            copy_function=_copy_as_package if workspace.is_dbt_project else shutil.copyfile,
            ignore=shutil.ignore_patterns("__pycache__", "*_unit_tests.yml", *unread_parts),
        )
    for folder, copy in own_project.COPIES.items():
        shutil.rmtree(project / copy, ignore_errors=True)
        if is_bare and (workspace.root / folder).is_dir():
            shutil.copytree(workspace.root / folder, project / copy, copy_function=shutil.copyfile)

    definition = yaml.safe_load((PROJECT_ROOT / "dbt_project.yml").read_text(encoding="utf-8"))
    sources = [
        {
            "number": number,
            "project": workspace.dbt_definition.get("name", PACKAGE),
            "models": portfolio.models,
            "monthly_drivers": _plain_drivers(name, config.settings_of(name).monthly_drivers),
        }
        for number, (name, portfolio) in enumerate(config.portfolios.items())
        if portfolio.format == "dbt"
    ]
    (project / "dbt_project/macros/source_portfolios.sql").write_text(
        f"{{% macro source_portfolios() %}}{{{{ return({sources!r}) }}}}{{% endmacro %}}\n", encoding="utf-8"
    )
    if is_bare:
        definition["models"][PACKAGE]["workspace"] = {"+materialized": "view"}
        definition["test-paths"].append(own_project.COPIES["tests"])
    if workspace.has_own_dbt:
        definition["on-run-end"] = [_HAND_OVER]
    (project / "dbt_project.yml").write_text(yaml.safe_dump(definition), encoding="utf-8")


def _copy_as_package(source: str, copy: str) -> None:
    text = Path(source).read_bytes().decode()
    if source.endswith((".sql", ".py")):
        # dbt looks for a ref in the root project first, and would take the user's `loans` for the product's.
        text = _REF.sub(f'ref("{PACKAGE}", ', text)
    elif source.endswith(".yml"):
        # A root project that makes views of all its models would be warned of each table's constraints.
        text = _CONSTRAINT.sub(r"\g<0>, warn_unsupported: false", text)
    Path(copy).write_bytes(text.encode())


def unbuilt_models(workspace: Workspace, engine: str = "duckdb") -> list[str]:
    """The product's models that the last build had no need of, with all that reads them."""
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        built = set(connection.execute("select table_schema, table_name from information_schema.tables").fetchall())
    folder = workspace.dbt_project / "dbt_project" / "models"
    return sorted(
        f"fqn:{PACKAGE}.{'.'.join(file.with_suffix('').parts)}+"
        for file, relation in model_relations().items()
        if relation not in built and (folder / file).exists() and not (engine == "spark" and _is_loan_layer(file))
    )


def _is_loan_layer(file: Path) -> bool:
    """Spark builds these, and hands over only those that the other models read."""
    levels = accumulate(file.parts, lambda level, folder: level.get(folder, {}), initial=layer_configs())
    return any(level.get("+tags") == "loan_layer" for level in levels)


def _plain_drivers(portfolio: str, names: list[str]) -> list[str]:
    """dbt renders these as Jinja, so only plain names may pass."""
    for name in names:
        if not name.isidentifier():
            raise LgdError(
                f"lgd.yml, portfolio {shown(portfolio)}: {shown(name)} of `monthly_drivers` is no plain name. "
                "Rename the column in your model with letters, digits and _ alone."
            )
    return names
