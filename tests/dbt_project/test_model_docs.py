"""Every model says what it is for and what a row is. tests/test_demo.py holds the keys to a build."""

import re

import duckdb
import pytest

from tests.support.model_keys import key_faults
from warehouse.core.declared import Declared, declared_models
from warehouse.core.shipped import PROJECT_ROOT

MODELS = PROJECT_ROOT / "dbt_project" / "models"
FILES = {
    path.stem: path
    for layer in ("staging", "intermediate", "parameters")
    for path in (MODELS / layer).rglob("*.*")
    if path.suffix in (".sql", ".py")
}
# `key: null` says that rows may repeat. Beside findings and Python models with several outputs, only these may.
WITHOUT_A_KEY = """
    int_backtest_measures int_book_months int_episode_flows int_inferred_flows int_key_faults int_last_snapshot
    int_ledger int_ledger_flows int_link_paths int_linked_months int_own_estimates int_provision_outcomes
    stg_dbt__cash_flows
"""


def test_every_model_gives_its_purpose_grain_and_key():
    described = {
        model.name
        for model in declared_models()
        if re.fullmatch(r".+\. One (row|message).*\.", model.description) and "key" in model.meta
    }
    assert FILES.keys() - described == set()


def test_only_lists_of_cases_and_entries_go_without_a_key():
    keyless = {model.name for model in declared_models() if model.name in FILES and model.meta.get("key") is None}
    others = {name for name in keyless if "_findings" not in name and FILES[name].suffix == ".sql"}
    assert others == set(WITHOUT_A_KEY.split())


def test_no_model_after_the_input_tables_knows_a_portfolios_format():
    later = [path for path in FILES.values() if "staging" not in path.relative_to(MODELS).parts]
    later += [path for path in (MODELS / "marts").rglob("*.sql") if path.stem != "portfolios"]  # It shows the format.
    assert [path.name for path in later if re.search(r"freddie|fannie|\w\.format\b(?!\()", path.read_text())] == []


@pytest.mark.parametrize(
    ("name", "key", "fault"),
    [
        ("rows", ["id", "month"], None),
        ("rows", ["own.month"], "has 2 rows for {'own.month': 1}"),
        ("rows", ["id"], "has 2 rows for {'id': None}"),
        ("rows", [], "has 3 rows for {}"),
        ("rows", ["misspelt"], "misspelt"),
        ("absent", ["id"], "was not built"),
    ],
)
def test_the_check_of_keys_finds_a_wrong_one(tmp_path, name, key, fault):
    with duckdb.connect(tmp_path / "made.duckdb") as connection:
        given = "(values ('a', 1), (null, 1), (null, 2)) as given (id, month)"
        connection.execute(f"create table rows as select *, {{'month': month}} as own from {given}")
    found = key_faults(tmp_path / "made.duckdb", [Declared(name, "intermediate", None, {"key": key})])
    assert fault in found[name] if fault else found == {}
