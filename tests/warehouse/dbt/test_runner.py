import psutil
import pytest

from tests.support.workspaces import CASES, make_workspace, tables_in
from warehouse.build import build
from warehouse.errors import LgdError


def test_a_refused_file_leaves_no_dbt_waiting(tmp_path):
    (tmp_path / "loan_months.csv").write_text("loan_id,month,balance,days_past_due\na,never,1,0\n")
    workspace = make_workspace(tmp_path, {"portfolios": {"p": tables_in(tmp_path)}})
    before = set(psutil.Process().children())
    with pytest.raises(LgdError, match="never"):
        build(workspace, only=["realised"])
    assert set(psutil.Process().children()) <= before


def test_a_model_that_does_not_parse_is_named(tmp_path):
    workspace = make_workspace(tmp_path, {"portfolios": {"p": tables_in(CASES / "worked")}})
    workspace.user_models.mkdir()
    (workspace.user_models / "mine.sql").write_text("select {{ 1 + }}")
    with pytest.raises(LgdError, match=r"(?s)nothing was published.*mine\.sql"):
        build(workspace, only=["realised"])
