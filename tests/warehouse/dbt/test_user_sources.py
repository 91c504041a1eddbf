"""A data engineer's own dbt sources, by the steps of docs/dbt-sources.md."""

import json
import re
import shlex
import shutil

import duckdb
import pytest
import yaml

from tests.support.guides import code_blocks
from tests.support.workspaces import CASES, Marts, assert_episodes_match
from warehouse.cli import main
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.workspace import Workspace

GUIDE = "docs/dbt-sources.md"


@pytest.fixture(scope="module")
def guided(tmp_path_factory):
    home = tmp_path_factory.mktemp("guide")
    scaffold, build = code_blocks(GUIDE, "sh")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        for line in scaffold.splitlines():
            assert main(shlex.split(line)[1:]) == 0
        shutil.copytree(CASES / "worked", home / "bank/data/cards")
        with duckdb.connect(home / "bank/core.duckdb") as core:
            core.execute("create table loans as select 7 as loan_id, 'x' as rating")
            core.execute(
                "create table cash_flows as select 7 loan_id, date '2021-01-20' date, 'recovery' kind, 530 amount"
            )
            core.execute(
                "create table defaults as select 7 id, date '2020-01-31' started, 1000 exposure, 6 rate_percent, "
                "date '2021-01-15' ended, 'W' result"
            )
        [model] = code_blocks(GUIDE, "sql")
        (home / "bank/models/leasing/stg_leasing__defaults.sql").write_text(model)
        (home / "bank/models/leasing/stg_leasing__loans.sql").write_text(
            """select loan_id, rating as "select", 'a' as "o'k" from {{ source('raw_leasing', 'loans') }}"""
        )
        for line in build.splitlines():
            assert main(shlex.split(line)[1:]) == 0
    return home / "bank"


def test_sources_over_files_give_the_worked_case(guided):
    episodes = Marts(Workspace.open(guided))("default_episodes", portfolio="cards")
    assert_episodes_match(episodes, CASES / "worked/expected_episodes.csv")


def test_sources_over_an_attached_database(guided):
    marts = Marts(Workspace.open(guided))
    assert marts.one("default_episodes", portfolio="leasing")["realised_lgd"] == pytest.approx(0.5)
    assert list(marts("episode_drivers", portfolio="leasing")["driver"]) == ["o'k", "select"]


def test_they_appear_in_the_lineage(guided):
    parents = json.loads((guided / ".lgd/project/target/manifest.json").read_text())["parent_map"]
    assert "model.own_bank.stg_leasing__defaults" in parents["model.lgd_warehouse.stg_dbt__defaults"]
    assert "source.own_bank.raw_leasing.defaults" in (guided / "published/docs.html").read_text()


def test_the_scaffold_offers_every_input_column(guided):
    for table in ("loans", "loan_months", "cash_flows"):
        model = (guided / f"models/cards/stg_cards__{table}.sql").read_text()
        assert [column.name for column in INPUT_TABLES[table]] == re.findall(r' as "(\w+)",', model)
    assert 'as "credit_limit"' in (guided / "models/cards/stg_cards__loan_months.sql").read_text()


def test_the_scaffold_keeps_the_users_comments(guided):
    assert "# Uncomment what you have" in (guided / "lgd.yml").read_text()


def failed_build(guided, tmp_path, capsys, edits):
    root = shutil.copytree(guided, tmp_path / "bank", symlinks=True)
    for name, (old, new) in edits.items():
        [model] = root.glob(f"models/*/{name}.sql")
        assert old in model.read_text()
        model.write_text(model.read_text().replace(old, new))
    assert main(["build", "-w", str(root), "--only", "realised"]) == 1
    return capsys.readouterr().err


def test_columns_are_held_to_the_contract(guided, tmp_path, capsys):
    error = failed_build(
        guided,
        tmp_path,
        capsys,
        {
            "stg_leasing__defaults": ("exposure as ead,", ""),
            "stg_cards__loan_months": ('as "closure"', 'as "closed"'),
            "stg_cards__cash_flows": ("as double", "as varchar"),
        },
    )
    assert "stg_leasing__defaults.sql: the column `ead` is missing" in error
    assert "stg_cards__loan_months.sql: `closed` is no column of `loan_months`" in error
    assert "stg_cards__cash_flows.sql: `amount` is varchar where double is due" in error


def test_values_are_held_to_the_contract(guided, tmp_path, capsys):
    edits = {"stg_leasing__defaults": (" / 100", ""), "stg_cards__cash_flows": ('cast("kind" as varchar)', "'fee'")}
    error = failed_build(guided, tmp_path, capsys, edits)
    assert "stg_leasing__defaults, portfolio `leasing`, loan `7`, 2020-01: `interest_rate` is not" in error
    assert "`kind` must be recovery, cost or drawing" in error


def test_a_monthly_driver_that_jinja_would_read_is_refused(guided, tmp_path, capsys):
    config = shutil.copytree(guided, tmp_path / "bank") / "lgd.yml"
    config.write_text(yaml.safe_dump(yaml.safe_load(config.read_text()) | {"settings": {"monthly_drivers": ["{{x}}"]}}))
    assert main(["build", "-w", str(config.parent), "--only", "realised"]) == 1
    assert "of `monthly_drivers` is no plain name" in capsys.readouterr().err
