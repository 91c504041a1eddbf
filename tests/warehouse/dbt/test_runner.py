import pytest

from tests.support.workspaces import CASES, make_workspace, tables_in
from warehouse.build import build
from warehouse.errors import LgdError


def test_a_model_that_does_not_parse_is_named(tmp_path):
    workspace = make_workspace(tmp_path, {"portfolios": {"p": tables_in(CASES / "worked")}})
    workspace.user_models.mkdir()
    (workspace.user_models / "mine.sql").write_text("select {{ 1 + }}")
    with pytest.raises(LgdError, match=r"(?s)nothing was published.*mine\.sql"):
        build(workspace, only=["realised"])
