"""The schema `reporting`, the catalogue and the cookbook, over three month ends of one workspace."""

import re
import shutil
import tarfile

import duckdb
import pandas as pd
import pytest
import yaml

from tests.support.accounts import ESTIMATES, bullets
from tests.support.panels import flows, history, month, random_portfolio
from tests.support.workspaces import CASES, ROOT, Marts, assert_same, make_workspace, write_frames
from warehouse.build import Build, build
from warehouse.cli import main
from warehouse.core.declared import declared_models, models_with
from warehouse.errors import LgdError
from warehouse.publishing.format import open_published
from warehouse.simulator import Bank, write_tables
from warehouse.workspace import Workspace

pytestmark = pytest.mark.long

OCTOBER, NOVEMBER, DECEMBER = month(9), month(10), month(11)
TABLES = [model for model in declared_models() if model.layer == "reporting"]
FACTS = models_with("joins", ...)
RECIPES = dict(
    re.findall(r"^### ([^\n]+)\n.*?^```sql\n(.*?)^```", (ROOT / "docs/cookbook.md").read_text(), re.M | re.S)
)
SECRET = "Borrower number"

# Its name and its ids would give another portfolio's keys, if a slash were not escaped.
WORKED, QUARTERLY = "by/hand", "by"
PANEL = pd.concat(
    [
        history("steady", [0, 0, 0, 0], [1000, 900, 800, 700], start=8),
        history("slips", [0, 35, 65, 95], 2000, start=8),
        history("recovers", [0, 35, 0, 0], 300, start=8),
        history("repaid", [0, 0, 0], [400, 400, 0], "repaid", start=8),
        history("skips a month", [0, 0], 50, start=8, step=2),
        history("blank", [0, None, 0, 0], 60, start=8),
        history("lost", [65, 95, 125], 700, "liquidated", start=8),
        history("new", [0], 5000, start=10),
    ]
)
ROLLS = [
    (9, "current", "current", 2, 1400),
    (9, "current", "30 to 59 days", 2, 2300),
    (9, "current", "missing", 1, 50),
    (9, "current", "unknown", 1, 60),
    (9, "60 to 89 days", "default", 1, 700),
    (10, "current", "current", 1, 900),
    (10, "current", "repaid", 1, 400),
    (10, "30 to 59 days", "60 to 89 days", 1, 2000),
    (10, "30 to 59 days", "current", 1, 300),
    (10, "unknown", "current", 1, 60),
    (10, "default", "liquidated", 1, 700),
]
QUARTERS = pd.concat(
    [
        history("hand/steady", [0, 0, 0, 35], 100, start=1, step=3),
        history("defaults", [0, 0, 95, 185], 200, start=1, step=3),
        history("repaid between", [0, 0], 400, start=1, step=3),
        history("repaid between", [0], 0, "repaid", start=5),
    ]
)
QUARTERLY_ROLLS = [
    (4, "current", "current", 3, 700),
    (7, "current", "current", 1, 100),
    (7, "current", "default", 1, 200),
    (7, "current", "repaid", 1, 400),
    (10, "current", "30 to 59 days", 1, 100),
    (10, "default", "default", 1, 200),
]
ODD_NAME = 'it\'s_"{{_odd_}}"'
ATTRIBUTES = {
    "Post Code": "01234",
    "branch": "17",
    "Score": 700,
    "income": 1234.5,
    "reviewed": "2010-03-31",
    "is_staff": "true",
    "portfolio": "theirs",
    ODD_NAME: "'); drop table x; --",
    "Full Name": SECRET,
    "Customer": SECRET,
    "hobby": "chess",
}


def write_worked(root, panel, **keys):
    ledger = flows(("lost", 10, "recovery", 200), ("lost", 10, "cost", 30), ("lost", 10, "cost", 30))
    frames = {"loans": bullets(panel, **ATTRIBUTES), "loan_months": panel, "cash_flows": ledger}
    shutil.rmtree(root / "worked", ignore_errors=True)
    keys |= {"columns": {"loans": {"obligor_id": "Customer"}}, "units": {"branch": "category"}}
    return write_frames(root / "worked", frames | {"own_estimates": ESTIMATES}, **keys)


def reconfigured(marts, root, **publish):
    shutil.copytree(marts.workspace.root, root)
    config = yaml.safe_load(marts.workspace.config_file.read_text())
    return config | {"publish": publish}


@pytest.fixture(scope="module")
def october(tmp_path_factory):
    """Built with capital, and closed."""
    root = tmp_path_factory.mktemp("october")
    frames = {"loans": bullets(QUARTERS), "loan_months": QUARTERS, "cash_flows": flows(("defaults", 10, "cost", 1))}
    (root / "overrides.csv").write_text("portfolio,multiplier,reason,author,expiry\nbank,1.1,why,credit,2011-06\n")
    config = {
        "portfolios": {
            "bank": write_tables(Bank(1500, seed=61, years=6), root / "bank", "parquet"),
            WORKED: write_worked(root, PANEL),
            QUARTERLY: write_frames(root / "quarterly", frames | {"own_estimates": ESTIMATES}),
        },
        "settings": {"discount": "contract", "exposure_class": "other_retail", "projection_backtests": 0},
        "scenarios": {"bad": {"weight": 0}},
        "overrides": "overrides.csv",
        "financial_year_end": 10,
        "publish": {"private_columns": ["Full Name", "Customer"]},
    }
    config["portfolios"]["bank"] |= {
        table: str(root / "bank" / f"{table}_*.parquet") for table in ("loans", "loan_months", "cash_flows")
    }
    build(workspace := make_workspace(root, config), OCTOBER.date(), ["capital"])
    assert main(["close", "2010-10", "--by", "committee", "-w", str(root)]) == 0
    return Marts(workspace)


@pytest.fixture(scope="module")
def marts(october, tmp_path_factory):
    """November, with capital."""
    workspace = Workspace.open(shutil.copytree(october.workspace.root, tmp_path_factory.mktemp("november") / "copy"))
    build(workspace, NOVEMBER.date(), ["capital"])
    return Marts(workspace)


@pytest.fixture(scope="module")
def december(marts, tmp_path_factory):
    """Only `realised`. The files have lost a loan and gained a portfolio, and one more column is private."""
    root = tmp_path_factory.mktemp("december") / "copy"
    config = reconfigured(marts, root, private_columns=["full_name", "obligor_id", "hobby"])
    config["portfolios"][WORKED] = write_worked(root, PANEL.query("loan_id != 'repaid'"))
    config["portfolios"]["unruly"] = write_frames(root / "unruly", random_portfolio(3, months=12))
    build(workspace := make_workspace(root, config), DECEMBER.date(), ["realised"])
    return Marts(workspace)


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """A release's workspace with months of provisions, one loan of which the files no longer have."""
    root = tmp_path_factory.mktemp("upgraded")
    with tarfile.open(CASES / "release_2/workspace.tar.xz") as archive:
        archive.extractall(root, filter="data")
    marts = Marts(Workspace.open(root / "workspace"))
    gone = marts.sql("select min(loan_id) as loan_id from history.expected_credit_losses where portfolio = 'term'")
    for file in (root / "workspace" / "term").glob("*.parquet"):
        rows = pd.read_parquet(file)
        rows[~rows["loan_id"].isin(gone["loan_id"])].to_parquet(file, index=False)
    build(marts.workspace, only=["realised"])
    return marts


def _step(condition, value):
    return f"select sum({value}) from allowance_movements where {condition}"


# Where each fact's amounts come from, and each amount's total there. Some are worked out from another mart.
TOTALS = {
    "fact_provisions": (
        "history.expected_credit_losses",
        {
            "loans": "select sum(loans) from history.ecl_totals where segment = '(all)'",
            "balance": "select sum(balance) from history.ecl_totals where segment = '(all)'",
            "ecl": "select sum(ecl) from history.ecl_totals where segment = '(all)'",
            "overlay": "sum(ecl / 11) filter (portfolio = 'bank')",
            "expected_defaults": "sum(pd_12m) - count(*) filter (stage = 3)",
            "loans_without_ecl": "count(*) - count(ecl)",
        },
    ),
    "fact_capital": (
        "history.capital_requirements",
        {name: f"sum({name})" for name in ("ead", "rwa", "backstop")}
        | {
            "loans": "select sum(loans) from history.capital_totals",
            "regulatory_expected_loss": "sum(expected_loss)",
            "loans_without_rwa": "count(*) - count(rwa)",
        },
    ),
    "fact_defaulted_loans": (
        "history.defaulted_exposures",
        {
            "loans": "select sum(loans) from history.defaulted_totals where segment = '(all)'",
            "balance": "select sum(balance) from history.defaulted_totals where segment = '(all)'",
            "claim": "select sum(balance + written_off) from history.defaulted_totals where segment = '(all)'",
            "elbe_amount": "sum(elbe * (balance + written_off))",
            "lgd_in_default_amount": "sum(lgd_in_default * (balance + written_off))",
            "regulatory_expected_loss": "sum(expected_loss)",
            "loans_without_estimate": "count(*) - count(expected_loss)",
        },
    ),
    "fact_allowance_movements": (
        "journal",
        {
            f"{step}_{name}": _step(f"step = '{step}'", name)
            for step in ("opening", "closing")
            for name in ("gross_amount", "allowance")
        }
        | {
            "gross_amount_change": _step(
                "step in ('opening', 'closing')", "if(step = 'closing', gross_amount, -gross_amount)"
            ),
            "allowance_change": "sum(credit - debit) filter (account_role = 'allowance')",
            "charge": "sum(debit - credit) filter (account_role = 'impairment_charge')",
            "written_off": "sum(credit) filter (account_role = 'loans')",
            "unknown_amounts": _step("true", "(allowance is null)::integer"),
        },
    ),
    "fact_scenarios": (
        "history.ecl_by_scenario",
        {"scenario_ecl": "sum(ecl)", "weighted_ecl": "select sum(ecl) from history.expected_credit_losses"},
    ),
    "fact_defaults": (
        "default_episodes",
        {
            "defaults": "count(*)",
            "ead": "sum(ead)",
            "realised_defaults": "count(realised_lgd)",
            "realised_exposure": "sum(ead) filter (realised_lgd is not null)",
            "realised_loss": "select sum(ead) - sum(discounted) from default_episodes left join (select portfolio, "
            "loan_id, episode_number, sum(discounted_amount) as discounted from episode_cash_flows group by all) "
            "using (portfolio, loan_id, episode_number) where realised_lgd is not null",
        },
    ),
    "fact_recoveries": (
        "episode_cash_flows",
        {
            "amount": "sum(amount)",
            "discounted_amount": "sum(discounted_amount)",
            "unreported_flows": "count(*) - count(amount)",
        },
    ),
    "fact_roll_rates": (
        "(from snapshots where loans is not null qualify month < max(month) over (partition by portfolio))",
        {"loans": "sum(loans)", "balance": "sum(balance)", "loans_without_balance": "0 * count(*)"},
    ),
    "fact_vintages": (
        "default_episodes where episode_number = 1",
        {
            "new_loans": "select count(*) from first_rows",
            "new_balance": "select sum(balance) from first_rows",
            "first_defaults": "count(*)",
            "first_default_ead": "sum(ead)",
        },
    ),
}
NOT_AMOUNTS = {
    *("stage", "other_stage", "step_number", "episode_number", "from_order", "to_order"),
    *("months_in_default", "months_on_book", "months_followed"),
}


def bank_file(marts, table):
    return pd.read_parquet(next((marts.workspace.root / "bank").glob(f"{table}_*.parquet")))


def joined(fact, dimensions=None):
    joins = (f"join reporting.{table} using ({key})" for key, table in (dimensions or fact.meta["joins"]).items())
    return f"reporting.{fact.name} as fact {' '.join(joins)}"


def assert_keys_and_joins_hold(marts):
    for table in TABLES:
        key = ", ".join(table.meta["key"])
        assert marts.sql(f"select {key} from reporting.{table.name} group by all having count(*) > 1").empty, table.name
    for fact in FACTS:
        counts = f"select (select count(*) from reporting.{fact.name}), count(*) from {joined(fact)}"
        [(alone, together)] = marts.sql(counts).to_numpy()
        assert alone == together, fact.name


@pytest.mark.parametrize("fact", FACTS, ids=lambda fact: fact.name)
def test_every_amount_sums_to_the_marts_total_over_every_join(marts, fact):
    source, totals = TOTALS[fact.name]
    numbers = {name for name, kind, _ in fact.columns if re.match("integer|bigint|double|decimal", kind)}
    assert set(totals) == numbers - NOT_AMOUNTS
    panels = (bank_file(marts, "loan_months"), PANEL, QUARTERS)
    first_rows = pd.concat(
        panel[pd.to_datetime(panel["month"]) <= NOVEMBER].sort_values("month").drop_duplicates("loan_id")[["balance"]]
        for panel in panels
    )
    with open_published(marts.workspace.published_database) as connection:
        connection.register("first_rows", first_rows)
        connection.execute("use lgd.marts")
        for name, total in totals.items():
            query = total if total.startswith("select") else f"select {total} from {source}"
            [(expected,)] = connection.execute(query).fetchall()
            assert expected or re.match("loans_without|unknown|unreported|backstop", name), name
            for dimensions in (*({key: table} for key, table in fact.meta["joins"].items()), None):
                [(found,)] = connection.execute(f"select sum(fact.{name}) from {joined(fact, dimensions)}").fetchall()
                assert float(found) == pytest.approx(float(expected), rel=1e-9), (name, dimensions)


@pytest.mark.parametrize("workspace", ["october", "marts", "december", "upgraded"])
def test_the_tables_are_as_declared_and_the_same_in_parquet(workspace, request):
    marts = request.getfixturevalue(workspace)
    listed = marts.sql("select table_name from information_schema.tables where table_schema = 'reporting'")
    assert sorted(listed["table_name"]) == sorted(table.name for table in TABLES)
    assert len(listed) <= 12
    assert_keys_and_joins_hold(marts)
    for table in TABLES:
        found = marts.sql(
            "select column_name, lower(replace(data_type, ',', ', ')), comment from duckdb_columns() "
            "where schema_name = 'reporting' and table_name = ? order by column_index",
            table.name,
        )
        assert tuple(map(tuple, found.to_numpy()))[: len(table.columns) if table.name == "dim_loan" else None] == (
            table.columns
        )
        rows = marts.sql(f"from reporting.{table.name} order by all")
        assert not rows.isin(["(all)"]).any().any()
        files = str(marts.workspace.published / "parquet" / "reporting" / table.name / "*.parquet")
        pd.testing.assert_frame_equal(marts.sql("from read_parquet(?) order by all", files), rows)


@pytest.mark.parametrize(("portfolio", "expected"), [(WORKED, ROLLS), (QUARTERLY, QUARTERLY_ROLLS)])
def test_rolls_worked_by_hand(marts, portfolio, expected):
    found = marts("reporting.fact_roll_rates", portfolio=portfolio)
    found = found[["month", "from_state", "to_state", "loans", "balance"]].itertuples(index=False, name=None)
    assert sorted(found) == sorted((month(index), *rest) for index, *rest in expected)


def test_the_lenders_columns_keep_their_names_and_get_their_types(marts):
    types = marts.sql("describe reporting.dim_loan").set_index("column_name")["column_type"]
    loan = marts.one("reporting.dim_loan", portfolio=WORKED, loan_id="steady")
    expected = {
        "post_code": ("VARCHAR", "01234"),
        "branch": ("VARCHAR", "17"),
        "score": ("BIGINT", 700),
        "income": ("DOUBLE", 1234.5),
        "reviewed": ("DATE", pd.Timestamp("2010-03-31")),
        "is_staff": ("BOOLEAN", True),
        "own_portfolio": ("VARCHAR", "theirs"),
        "maturity_date": ("DATE", month(200)),
        "origination_year": ("INTEGER", 2010),
        ODD_NAME: ("VARCHAR", ATTRIBUTES[ODD_NAME]),
    }
    assert {name: (types[name], loan[name]) for name in expected} == expected


def test_the_calendar_knows_the_financial_year_and_the_close(marts):
    months = marts("reporting.dim_month").set_index("month").loc[[OCTOBER, NOVEMBER]]
    assert months[["quarter", "financial_year", "is_closed"]].to_numpy().tolist() == [
        ["2010Q4", 2010, True],
        ["2010Q4", 2011, False],
    ]


def test_private_columns_are_in_no_table_even_after_a_restore(marts, december, tmp_path):
    for table in TABLES:
        assert not marts(f"reporting.{table.name}").isin([SECRET]).any().any()
    assert "hobby" in marts("reporting.dim_loan")
    assert "hobby" not in december("reporting.dim_loan")
    restored = Marts(Workspace.open(shutil.copytree(december.workspace.root, tmp_path / "copy")))
    assert main(["restore", "-w", str(restored.workspace.root)]) == 0
    assert restored.one("runs", is_current=True)["as_of_month"] == NOVEMBER
    assert "hobby" not in restored("reporting.dim_loan")
    assert_keys_and_joins_hold(restored)


def test_a_misspelt_private_column_publishes_nothing_even_by_force(december, tmp_path):
    config = reconfigured(december, root := tmp_path / "copy", private_columns=["ful_name"])
    with pytest.raises(LgdError, match=r"private_columns: `loans` has no column `ful_name`.* full_name,"):
        build(make_workspace(root, config), DECEMBER.date(), ["realised"], force=True)
    assert_same(Marts(Workspace.open(root))("runs"), december("runs"))


def test_a_key_cannot_be_private(tmp_path):
    config = {"portfolios": {"p": write_worked(tmp_path, PANEL, segment_by="hobby")}}
    for name in ("loan_id", "Hobby"):
        with pytest.raises(LgdError, match="cannot be kept out"):
            Build.prepare(make_workspace(tmp_path, config | {"publish": {"private_columns": [name]}})).land()


@pytest.mark.parametrize("fact", models_with("reads_history"), ids=lambda fact: fact.name)
def test_a_closed_month_stays_and_fewer_parts_lose_nothing(october, marts, december, fact):
    rows = f"from reporting.{fact.name} where month <= ? order by all"
    assert_same(december.sql(rows, OCTOBER), october.sql(rows, OCTOBER), 0)
    assert_same(december.sql(rows, DECEMBER), marts.sql(rows, DECEMBER), 0)
    assert set(december(f"reporting.{fact.name}")["month"]) == {OCTOBER, NOVEMBER}


def test_a_loan_that_left_the_files_keeps_its_columns_even_if_the_database_is_lost(december, tmp_path):
    copy = Marts(Workspace.open(shutil.copytree(december.workspace.root, tmp_path / "copy")))
    copy.workspace.published_database.write_bytes(b"damaged")
    assert main(["restore", "-w", str(copy.workspace.root)]) == 0
    for marts in (december, copy):
        gone = marts.one("reporting.dim_loan", is_in_files=False)
        assert (gone["loan_id"], gone["score"]) == ("repaid", 700)


@pytest.mark.parametrize(
    ("fact", "mart", "amount"),
    [("fact_provisions", "expected_credit_losses", "ecl"), ("fact_defaulted_loans", "defaulted_exposures", "balance")],
)
def test_a_releases_months_are_in_the_facts(upgraded, fact, mart, amount):
    found = upgraded.sql(
        f"select month, sum({amount}) as total from reporting.{fact} join reporting.dim_loan using (loan_key) "
        "group by all order by all"
    )
    expected = f"select as_of_month as month, sum({amount}) as total from history.{mart} group by all order by all"
    assert len(found) == 3
    assert_same(found, upgraded.sql(expected))
    assert len(upgraded("reporting.dim_loan", is_in_files=False)) == 1


def test_the_catalogue_lists_every_table_whichever_parts_ran(marts, december):
    catalogue = december("catalogue").set_index("table_name")
    folders = (ROOT / "dbt_project" / "models" / layer for layer in ("marts", "reporting"))
    assert sorted(catalogue.index) == sorted(path.stem for folder in folders for path in folder.rglob("*.sql"))
    assert set(catalogue["audience"]) == {"analysts", "finance", "risk", "validators", "engineers"}
    assert list(catalogue.index[catalogue["key_columns"].isna()]) == ["episode_cash_flows"]
    assert list(catalogue.index[catalogue["description"].str.startswith("The provision")]) == ["expected_credit_losses"]
    assert catalogue.loc["ecl_totals", ["key_columns", "totals_column", "earlier_months_in"]].tolist() == [
        "portfolio, segment, stage",
        "segment",
        "history.ecl_totals",
    ]
    assert set(catalogue.index) <= set(re.findall(r"`(\w+)`", (ROOT / "docs/marts.md").read_text()))
    for name in marts.sql("select table_name from duckdb_tables() where schema_name = 'marts'")["table_name"]:
        with_totals = marts(name).filter(["segment", "entity"]).isin(["(all)"]).any()
        assert set(with_totals.index[with_totals]) <= {catalogue.loc[name, "totals_column"]}, name


def answer(marts, question):
    query = RECIPES[question]
    assert len(query.splitlines()) <= 12
    assert not re.search(r"(from|join) (?!reporting\.|'published/parquet/reporting/|last_two)", query)
    return marts.sql(query)


def with_attributes(marts, mart):
    """A mart's rows, with the bank's own file beside them. The other portfolios have no such columns."""
    loans = bank_file(marts, "loans")[["loan_id", "region", "ltv", "origination_date"]].assign(portfolio="bank")
    rows = marts(mart).merge(loans, "left", ["portfolio", "loan_id"])
    return rows.assign(
        origination_year=pd.to_datetime(rows["origination_date"]).dt.year.fillna(2010),
        ltv_band=pd.cut(rows["ltv"], [0, 0.6, 0.8, 99], labels=["0 to 60%", "60 to 80%", "over 80%"]).astype(object),
    )


@pytest.mark.parametrize(
    ("question", "keys"),
    [
        ("What is the provision?", ["portfolio", "stage"]),
        ("ECL by entity", ["entity"]),
        ("ECL by vintage", ["origination_year"]),
        ("ECL by region", ["region"]),
        ("ECL by LTV", ["ltv_band"]),
    ],
)
def test_the_cookbooks_ecl_by_any_attribute(marts, question, keys):
    loans = with_attributes(marts, "history.expected_credit_losses")
    expected = loans.groupby(["as_of_month", *keys], dropna=False)["ecl"].sum().reset_index()
    assert len(expected) > 4
    assert_same(answer(marts, question)[["month", *keys, "ecl"]], expected.rename(columns={"as_of_month": "month"}))


def test_the_cookbooks_movement_and_cost_of_risk(marts):
    steps = marts("allowance_movements").groupby(["to_month", "step"])["allowance"].sum()
    found = answer(marts, "Why did the provision move?").set_index(["month", "step"])["amount"]
    assert found.to_dict() == pytest.approx(steps.to_dict())
    lines = marts("journal", portfolio="bank", account_role="impairment_charge")
    gross = marts("history.ecl_totals", portfolio="bank", segment="(all)").groupby("as_of_month")["balance"].sum()
    [cost] = answer(marts, "What is the cost of risk?").query("portfolio == 'bank'")["cost_of_risk"]
    assert cost == pytest.approx(12 * (lines["debit"] - lines["credit"]).sum() / gross.mean())


def test_the_cookbooks_largest_movers(marts):
    loans = marts("history.expected_credit_losses").pivot_table(
        "ecl", ["portfolio", "loan_id"], "as_of_month", "sum", 0
    )
    changes = (loans[NOVEMBER] - loans[OCTOBER]).sort_values(key=abs, ascending=False).head(20)
    found = answer(marts, "Which twenty loans moved most?").set_index(["portfolio", "loan_id"])["change"]
    assert found.to_dict() == pytest.approx(changes.to_dict())


def test_the_cookbooks_figure_as_reported_needs_only_parquet(october, december, monkeypatch):
    monkeypatch.chdir(december.workspace.root)
    found = duckdb.sql(RECIPES["What was reported for the closed months, from Parquet?"]).df()
    expected = october("ecl_totals", segment="(all)").groupby(["as_of_month", "portfolio"])["ecl"].sum().reset_index()
    assert_same(found, expected.rename(columns={"as_of_month": "month"}))


def test_the_cookbooks_roll_rates(marts):
    rates = answer(marts, "What are the roll rates, month by month?")
    worked = rates[(rates["portfolio"] == WORKED) & (rates["month"] == OCTOBER) & (rates["from_state"] == "current")]
    assert list(worked["roll_rate"]) == pytest.approx([2 / 6, 2 / 6, 1 / 6, 1 / 6])
    found = rates.query("portfolio == 'bank' and from_state != 'default'").groupby(["from_state", "to_state"])["moved"]
    moves = marts("transition_rates", portfolio="bank", segment="(all)").replace({"to_state": {"matured": "repaid"}})
    assert found.sum().to_dict() == moves.groupby(["from_state", "to_state"])["loan_periods"].sum().to_dict()


def test_the_cookbooks_vintage_curves(marts):
    made = pd.to_datetime(bank_file(marts, "loans")["origination_date"])
    first = with_attributes(marts, "default_episodes").query("portfolio == 'bank' and episode_number == 1")
    ages = first["default_month"].dt.to_period("M").astype(int)
    ages -= pd.to_datetime(first["origination_date"]).dt.to_period("M").astype(int)
    curves = answer(marts, "How does each vintage default?").query("portfolio == 'bank' and vintage < 2010")
    assert curves["default_rate"].max() > 0.05
    for vintage, age, rate in curves[["vintage", "months_on_book", "default_rate"]].itertuples(index=False):
        defaults = ((first["origination_year"] == vintage) & (ages <= age)).sum()
        assert rate == pytest.approx(defaults / (made.dt.year == vintage).sum())
        assert age <= 12 * (2010 - vintage) - 1


def test_the_cookbooks_realised_lgd(marts):
    closed = with_attributes(marts, "default_episodes").dropna(subset=["realised_lgd", "region"])
    regions = closed.assign(loss=closed["realised_lgd"] * closed["ead"]).groupby("region")
    found = answer(marts, "What is realised LGD by region, or by any other attribute?").dropna(subset="region")
    assert list(found["lgd_by_count"]) == pytest.approx(list(regions["realised_lgd"].mean()))
    assert list(found["lgd_by_exposure"]) == pytest.approx(list(regions["loss"].sum() / regions["ead"].sum()))
    assert len(found) > 2


def test_the_cookbooks_capital_and_scenarios(marts):
    expected = marts("history.capital_totals").dropna(subset="rwa").set_index(["as_of_month", "entity"])["rwa"]
    found = answer(marts, "What is the capital?").query("unknown == 0").set_index(["month", "entity"])["rwa"]
    assert len(found) > 2
    assert found.to_dict() == pytest.approx(expected.to_dict())
    base = answer(marts, "What would the provision be under each scenario?").query("scenario == 'base'")
    totals = marts("history.ecl_totals", segment="(all)").groupby("as_of_month")["base_ecl"].sum()
    assert list(base["ecl"]) == pytest.approx(list(totals))
