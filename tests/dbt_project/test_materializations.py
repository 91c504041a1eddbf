"""The project's own materializations keep dbt's contracts, on which the marts' columns rest."""

import shutil

import yaml

from tests.support.plain_dbt import run_dbt
from tests.support.workspaces import ROOT

MODELS = {
    "right_table": ("fresh_table", "1 as amount", "success"),
    "right_view": ("fresh_view", "1 as amount", "success"),
    "renamed_in_table": ("fresh_table", "1 as total", "error"),
    "renamed_in_view": ("fresh_view", "1 as total", "error"),
    "retyped": ("fresh_table", "'1' as amount", "error"),
    "with_null": ("fresh_table", "cast(null as integer) as amount", "error"),
}


def test_a_model_that_breaks_its_contract_fails(tmp_path):
    for folder in ("macros", "models"):
        (tmp_path / folder).mkdir()
    shutil.copy(ROOT / "dbt_project/macros/materializations.sql", tmp_path / "macros")
    shutil.copy(ROOT / "profiles.yml", tmp_path)
    (tmp_path / "dbt_project.yml").write_text("name: contracts\nprofile: lgd_warehouse\n")
    described = []
    for name, (materialization, selected, _) in MODELS.items():
        (tmp_path / f"models/{name}.sql").write_text(f"select {selected}")
        column = {"name": "amount", "data_type": "integer", "constraints": [{"type": "not_null"}]}
        config = {"materialized": materialization, "contract": {"enforced": True}}
        described.append({"name": name, "config": config, "columns": [column]})
    (tmp_path / "models/_models.yml").write_text(yaml.safe_dump({"models": described}))
    _, by_id = run_dbt(tmp_path, tmp_path / "target", "run", "--target", "scratch")
    results = {node.split(".")[-1]: result for node, result in by_id.items()}
    statuses = {name: result["status"] for name, result in results.items()}
    assert statuses == {name: status for name, (*_, status) in MODELS.items()}
    assert "NOT NULL constraint failed" in results["with_null"]["message"]
    for name in ("renamed_in_table", "renamed_in_view", "retyped"):
        assert "enforced contract that failed" in results[name]["message"]
