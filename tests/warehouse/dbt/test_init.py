"""`lgd init` among a user's files, and the options for their dbt project. Nothing here runs dbt."""

import pytest
import yaml

from tests.support.workspaces import CASES, make_workspace, tables_in
from warehouse.build import Build
from warehouse.cli import main
from warehouse.dbt.own_project import DbtOptions
from warehouse.errors import LgdError
from warehouse.workspace import Workspace

OURS, UTILS = {"local": ".lgd/project"}, {"local": "utils"}


@pytest.fixture
def root(tmp_path):
    (tmp_path / "dbt_project.yml").write_text("name: bank\nprofile: bank\n")
    return tmp_path


@pytest.mark.parametrize(
    ("file", "text", "expected"),
    [
        ("packages.yml", "", [OURS]),
        ("packages.yml", "# Kept.\npackages:\n", [OURS]),
        ("packages.yml", "# Kept.\npackages: []\n", [OURS]),
        ("packages.yml", "packages:\n- local: utils", [OURS, UTILS]),
        ("packages.yml", "packages:\r\n  # Kept.\r\n    - local: utils\r\n", [OURS, UTILS]),
        ("dependencies.yml", "packages:\n  - local: utils\nprojects: []\n", [OURS, UTILS]),
    ],
)
def test_the_package_is_added_to_their_list(root, file, text, expected):
    (root / file).write_bytes(text.encode())
    assert main(["init", str(root)]) == 0
    after = (root / file).read_text()
    assert (yaml.safe_load(after)["packages"], "# Kept." in after) == (expected, "# Kept." in text)
    assert [path.name for path in Workspace.open(root).package_lists] == [file]
    assert not (root / "profiles.yml").exists()


def test_a_list_in_another_style_is_left_to_them(root, capsys):
    (root / "packages.yml").write_text(text := "packages: [{local: utils}]\n")
    assert main(["init", str(root)]) == 0
    assert (root / "packages.yml").read_text() == text
    assert "Add `- local: .lgd/project` to the packages in packages.yml" in capsys.readouterr().err


def test_a_second_run_changes_nothing(root):
    assert main(["init", str(root)]) == 0
    before = {path: path.read_bytes() for path in root.iterdir() if path.is_file()}
    assert main(["init", str(root), "--dbt-only"]) == 0
    assert {path: path.read_bytes() for path in root.iterdir() if path.is_file()} == before


@pytest.mark.parametrize(
    ("options", "publish", "message"),
    [
        (DbtOptions(target="prod"), {}, "--target is for a dbt project of your own"),
        (DbtOptions(variables="region=north"), {}, "--vars: 'region=north' is no YAML mapping"),
        (DbtOptions(), {"own_marts": ["by_regoin"]}, "you have no model 'by_regoin'. Did you mean `by_region`"),
    ],
)
def test_mistakes_are_named(tmp_path, options, publish, message):
    workspace = make_workspace(tmp_path, {"portfolios": {"p": tables_in(CASES / "worked")}, "publish": publish})
    workspace.user_models.mkdir()
    (workspace.user_models / "by_region.sql").write_text("select 1")
    with pytest.raises(LgdError, match=message):
        Build.prepare(workspace, dbt=options).transform()
