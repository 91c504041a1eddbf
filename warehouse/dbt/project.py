"""Assemble the dbt project that a workspace builds: ours, with the user's models beside it."""

import shutil

import yaml

from warehouse.config.schema import Config
from warehouse.engine import duckdb_settings
from warehouse.errors import LgdError, shown
from warehouse.parts import NEEDS
from warehouse.shipped import PROJECT_ROOT, code_fingerprint
from warehouse.workspace import Workspace


def assemble_project(workspace: Workspace, config: Config, parts: list[str]) -> dict[str, str]:
    """Write the project, with the folders of the given parts, and return the environment that its profile reads.

    dbt renders its own files as Jinja, so users' paths travel in the environment instead.
    """
    project = workspace.dbt_project
    for folder in ("dbt_project", "seeds"):
        shutil.rmtree(project / folder, ignore_errors=True)
        shutil.copytree(
            PROJECT_ROOT / folder,
            project / folder,
            copy_function=shutil.copyfile,
            # dbt parses all that it finds, selected or not.
            ignore=shutil.ignore_patterns("__pycache__", "*_unit_tests.yml", *(set(NEEDS) - set(parts))),
        )
    if workspace.user_models.is_dir():
        user_models = project / "dbt_project" / "models" / "workspace"
        shutil.copytree(workspace.user_models, user_models, copy_function=shutil.copyfile)
    _check_models_exist(workspace, config)

    definition = yaml.safe_load((PROJECT_ROOT / "dbt_project.yml").read_text(encoding="utf-8"))
    definition["vars"]["source_portfolios"] = [
        {
            "number": number,
            "models": portfolio.models,
            "monthly_drivers": _plain_drivers(name, config.settings_of(name).monthly_drivers),
        }
        for number, (name, portfolio) in enumerate(config.portfolios.items())
        if portfolio.format == "dbt"
    ]
    if workspace.user_models.is_dir():
        definition["models"]["lgd_warehouse"]["workspace"] = {"+materialized": "view"}
    (project / "dbt_project.yml").write_text(yaml.safe_dump(definition), encoding="utf-8")

    workspace.fits.mkdir(exist_ok=True)
    environment = {
        "LGD_FITS": workspace.fits.relative_to(workspace.root).as_posix(),
        "LGD_CODE": code_fingerprint(),
        "LGD_DATABASE": workspace.build_database.relative_to(workspace.root).as_posix(),
        "LGD_PARTS": ",".join(parts),
        "LGD_PROVISION_MODELS": ",".join(config.provision_models),
    }
    profiles = yaml.safe_load((PROJECT_ROOT / "profiles.yml").read_text(encoding="utf-8"))
    output = profiles["lgd_warehouse"]["outputs"]["duckdb"]
    # The database is made anew for each build, so frequent checkpoints would only hold the models up.
    output["config_options"] = duckdb_settings(config) | {"checkpoint_threshold": "1GB"}
    for alias, database in config.databases.items():
        if not (workspace.root / database.file).is_file():
            raise LgdError(f"lgd.yml, databases.{alias}: {database.file} does not exist. Correct the path.")
        variable = f"LGD_ATTACH_{alias.upper()}"
        # dbt-duckdb puts the path between quotes without escaping it.
        environment[variable] = database.file.replace("'", "''")
        attachment = {"path": f"{{{{ env_var('{variable}') }}}}", "alias": alias, "read_only": True}
        output.setdefault("attach", []).append(attachment)
    (project / "profiles.yml").write_text(yaml.safe_dump(profiles), encoding="utf-8")
    return environment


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
    present = {path.stem for path in workspace.user_models.rglob("*.sql")}
    for name, portfolio in config.portfolios.items():
        for table, model in portfolio.models.items():
            if model not in present:
                raise LgdError(
                    f"lgd.yml, portfolios.{name}.models.{table}: there is no {model}.sql under "
                    f"{workspace.user_models}. Write it, or start from `lgd add-source`."
                )
