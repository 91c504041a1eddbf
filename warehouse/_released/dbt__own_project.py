from warehouse.core.shipped import PACKAGE
from warehouse.dbt.adoption import adopt
from warehouse.dbt.own_project import COPIES, other_packages
from warehouse.workspace import Workspace

__all__ = ["create_project", "marts_folder", "selectors"]


def create_project(workspace: Workspace) -> str:
    return f" {adopt(workspace, is_new=False)}".rstrip()


def marts_folder(workspace: Workspace) -> str:
    return f"{workspace.dbt_definition['name']}.marts" if workspace.is_dbt_project else f"{PACKAGE}.workspace.marts"


def selectors(workspace: Workspace) -> list[str]:
    if workspace.is_dbt_project:
        return [f"+package:{name}" for name in (workspace.dbt_definition["name"], *other_packages(workspace))]
    return [f"+path:{copy}" for copy in COPIES.values()] if workspace.is_bare else []
