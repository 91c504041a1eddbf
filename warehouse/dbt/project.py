"""Assemble the product's dbt project for a workspace: as a package of the user's, or with their bare models in it."""

import shutil

import duckdb
import yaml

from warehouse.config.schema import Config
from warehouse.core.parts import NEEDS, PART_OF_MODEL
from warehouse.core.shipped import PACKAGE, PROJECT_ROOT, code_fingerprint
from warehouse.database.files import is_whole_parquet
from warehouse.dbt import own_project
from warehouse.dbt.profile import profiles, write_own_profile
from warehouse.errors import LgdError, shown
from warehouse.workspace import Workspace


def assemble_project(workspace: Workspace, config: Config, parts: list[str]) -> dict[str, str]:
    """Write the project, and return the environment that its models read."""
    project, is_bare = workspace.dbt_project, workspace.has_own_dbt and not workspace.is_dbt_project
    own_project.check_names(workspace)
    _check_models_exist(workspace, config)
    # dbt parses all that it finds, selected or not. But the user's models may ref any part.
    unread = set() if workspace.has_own_dbt else set(NEEDS) - set(parts)
    for folder in ("dbt_project", "seeds"):
        shutil.rmtree(project / folder, ignore_errors=True)
        shutil.copytree(
            PROJECT_ROOT / folder,
            project / folder,
            copy_function=shutil.copyfile,
            ignore=shutil.ignore_patterns("__pycache__", "*_unit_tests.yml", *unread),
        )
    for folder, copy in own_project.COPIES.items():
        shutil.rmtree(project / copy, ignore_errors=True)
        if is_bare and (workspace.root / folder).is_dir():
            shutil.copytree(workspace.root / folder, project / copy, copy_function=shutil.copyfile)

    definition = yaml.safe_load((PROJECT_ROOT / "dbt_project.yml").read_text(encoding="utf-8"))
    sources = [
        {
            "number": number,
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
        definition["on-run-end"] = ["{{ lgd_warehouse.hand_over_own_results(results) }}"]
    (project / "dbt_project.yml").write_text(yaml.safe_dump(definition), encoding="utf-8")

    workspace.fits.mkdir(parents=True, exist_ok=True)
    for fit in workspace.fits.glob("*.parquet"):
        if not is_whole_parquet(fit):
            fit.unlink()
    environment = {
        "LGD_FITS": workspace.fits.relative_to(workspace.root).as_posix(),
        "LGD_CODE": code_fingerprint(),
        "LGD_OWN_MARTS": own_project.marts_folder(workspace),
        "LGD_PARTS": ",".join(parts),
        "LGD_PROVISION_MODELS": ",".join(name for name in config.provision_models if PART_OF_MODEL[name] in parts),
    }
    (project / "profiles.yml").write_text(yaml.safe_dump(profiles(workspace, config)), encoding="utf-8")
    if workspace.is_dbt_project:
        write_own_profile(workspace.main, config)
        own_project.install_packages(workspace, environment)
    return environment


def unbuilt_models(workspace: Workspace) -> list[str]:
    """The project's models that the last build had no need of, with all that reads them."""
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        built = {name for (name,) in connection.execute("select table_name from information_schema.tables").fetchall()}
    files = (workspace.dbt_project / "dbt_project" / "models").rglob("*.*")
    return sorted(f"{path.stem}+" for path in files if path.suffix in (".sql", ".py") and path.stem not in built)


def _plain_drivers(portfolio: str, names: list[str]) -> list[str]:
    """dbt renders these as Jinja, so only plain names may pass."""
    for name in names:
        if not name.isidentifier():
            raise LgdError(
                f"lgd.yml, portfolio {shown(portfolio)}: {shown(name)} of `monthly_drivers` is no plain name. "
                "Rename the column in your model with letters, digits and _ alone."
            )
    return names


def _check_models_exist(workspace: Workspace, config: Config) -> None:
    present = own_project.model_names(workspace)
    for name, portfolio in config.portfolios.items():
        for table, model in portfolio.models.items():
            if model not in present:
                raise LgdError(
                    f"lgd.yml, portfolios.{name}.models.{table}: there is no {model}.sql under "
                    f"{workspace.user_models}. Write it, or start from `lgd add-source`."
                )
