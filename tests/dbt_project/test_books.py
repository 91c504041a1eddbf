"""Real banks' patterns, on books small enough to work on paper. Paragraphs are those of EBA/GL/2017/16."""

import numpy as np
import pandas as pd
import pytest

from tests.support.books import book, case_portfolios, made_up_portfolios
from tests.support.monthly import fingerprint
from tests.support.panels import history, month
from tests.support.workspaces import built, make_workspace, write_frames
from warehouse.build import build
from warehouse.commands.summary import say_warnings
from warehouse.errors import LgdError

NONE = np.nan


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("books")
    config = {"portfolios": case_portfolios(root) | made_up_portfolios(root), "forecasts": {"origins": 1}}
    return built(root, config, ["in_default", "default_rates"])


def episodes(marts, portfolio):
    return marts("default_episodes", portfolio=portfolio).set_index("loan_id")


@pytest.mark.parametrize(
    ("portfolio", "expected"),
    [
        ("card_redraw answered", [("A", "liquidated", 1.02)]),
        ("card_redraw, by loan answered", [("A", "liquidated", 1.02)]),
        ("cure_with_higher_balance answered", [("C1", "cured", 0)]),
        ("dropped_costs", [("A", "liquidated", 0.5)]),
        ("flag_only answered", [("A", "cured", 0)]),
        ("forborne", [("A", "open", NONE)]),
        ("immaterial_flag answered", [("A", "liquidated", 0.6)]),
        ("immaterial_flag, by amount answered", [("A", "liquidated", 0.6)]),
        ("ledger_with_write_off_rows", [("A", "liquidated", 0.4)]),
        ("ledger_with_write_off_rows answered", [("A", "liquidated", 0.4)]),
        ("quarterly_cure", [("A", "cured", 0), ("B", "liquidated", 0.6)]),
        ("register_interest answered", [("A", "cured", 0)]),
        ("register_interest, accrued answered", [("A", "cured", 0)]),
        ("rekeyed answered", [("A", "liquidated", 0.6)]),
        ("rekeyed, by next answered", [("A", "liquidated", 0.6)]),
        ("reversal_larger_than_ead", [("A", "liquidated", 0.4), ("B", "liquidated", 2.6)]),
        ("sold_removed answered", [("A", "sold", 0.9), ("B", "liquidated", 0.3)]),
        ("tiny_ead answered", [("A", "liquidated", 0.4), ("B", "liquidated", 0.4)]),
        ("vanished_repaid", [("A", "repaid", 0), ("B", "liquidated", 0.6)]),
        ("write_down_balances answered", [("A", "liquidated", 0.7)]),
        ("write_down_ledger answered", [("A", "liquidated", 0.7)]),
        ("write_off_read_as_cure", [("W1", "removed", NONE)]),
        ("write_off_read_as_cure answered", [("W1", "liquidated", 1)]),
        ("write_off_read_as_cure, repaid answered", [("W1", "repaid", 0)]),
        # Proceeds fall in the quarter before the closing row.
        ("quarterly", [("at once", "liquidated", 0.6), ("open", "open", NONE), ("sold early", "liquidated", 0.3)]),
        ("materiality", [("material", "open", NONE), ("unknown", "open", NONE)]),
        ("by days", [("late", "open", NONE)]),
        # The new loan's 2,000 go a quarter to a, which has its own cost of 100.
        ("consolidated", [("a", "liquidated", 0.6), ("b", "liquidated", 0.5)]),
        # Of the 1,000 booked at the first hand-over, 200 were cash.
        ("chain", [("a", "liquidated", 0.5)]),
        ("register ids", [("a", "liquidated", 0.6)]),
        (
            "write-offs",
            [
                *(("at once", "liquidated", 0.7), ("before", "liquidated", 0.7), ("cures", "cured", 0.6)),
                *(("gross", "liquidated", 0.7), ("lagged", "liquidated", 0.7), ("settles", "repaid", 0.6)),
                *(("too much", "liquidated", 0.7), ("twice", "cured", 0.6), ("twice", "liquidated", 0.75)),
            ],
        ),
        ("register write-offs", [("cures", "cured", 0.3)]),
        (
            "zeros",
            [
                ("after cure", "cured", 0),
                ("lost", "liquidated", 0.8),
                ("repaid", "repaid", 0),
                ("straight off", "liquidated", 1),
            ],
        ),
        ("stopped", [("pays half", "open", NONE), ("repays", "repaid", 0), ("written off", "liquidated", 1)]),
        ("stopped, balances", [("pays half", "open", NONE), ("repays", "repaid", 0), ("written off", "liquidated", 1)]),
        ("vanished", [("pays half", "liquidated", 0.5), ("repays", "repaid", 0), ("written off", "liquidated", 1)]),
        ("vanished, no ledger", [(loan, "removed", NONE) for loan in ("pays half", "repays", "written off")]),
        ("sales", [("in default", "sold", 0.75)]),
        ("no proceeds", [("no row", "liquidated", NONE), ("not yet", "liquidated", NONE)]),
        ("no proceeds, zero", [("no row", "liquidated", 1), ("not yet", "liquidated", NONE)]),
        # Interest of 10 on 1,200, and then of 5 on 600. The late month pays none.
        ("imputed", [("a", "cured", -15 / 1200)]),
        # At a discount of 0, a card that cures has earned just its interest: 1% of each month's opening balance.
        ("card", [("card", "cured", -(10 + 10.1 + 11.1 + 10) / 1000)]),
        # It paid 300 and still owes 10 more, so it drew 310.
        ("card ledger", [("card", "liquidated", 1.01)]),
        # Six months on 1,000 and six on 500, at 0.2% a month.
        ("indirect", [("a", "liquidated", 0.518)]),
    ],
)
def test_episodes_and_their_losses(marts, portfolio, expected):
    found = episodes(marts, portfolio)
    assert list(found["outcome"].items()) == [(loan, outcome) for loan, outcome, _ in expected]
    np.testing.assert_allclose(found["realised_lgd"], [lgd for *_, lgd in expected], atol=1e-6)


@pytest.mark.parametrize(
    ("case", "warning", "answer"),
    [
        ("card_redraw", "balances_go_both_ways", "revolving"),
        ("cure_with_higher_balance", "cure_above_ead", "revolving"),
        ("flag_only", "flag_holds_probation", "default_by"),
        ("immaterial_flag", "flag_contradicts_days", "past_due_amount"),
        ("register_interest", "cure_loses_interest", "closing_balance"),
        ("rekeyed", "may_be_refinanced", "previous_loan_id"),
        ("sold_removed", "removed_with_proceeds", "sold"),
        ("tiny_ead", "large_drawings", "drawings"),
        ("write_down_balances", "unexplained_fall", "write_off"),
        ("write_down_ledger", "unexplained_fall", "write_off"),
        ("write_off_read_as_cure", "zero_balance", "zero_balance"),
    ],
)
def test_a_case_warns_until_it_is_answered(marts, case, warning, answer):
    found = marts.findings(case).loc[warning]
    assert (found["severity"], found["affected"]) == ("warning", 1)
    assert answer in found["answered_by"].split(", ")
    assert f"`{answer}" in found["finding"]
    assert found["exposure"] > 0
    left = marts("data_quality", portfolio=f"{case} answered", part="realised", severity="warning")
    # Once rises are drawings, the next question is whether they raise the exposure.
    assert set(left["check_name"]) == ({"large_drawings"} if answer == "revolving" else set())


@pytest.mark.parametrize(
    ("portfolio", "check_name", "examples"),
    [
        ("quarterly_cure", "snapshots_miss_short_defaults", "quarterly"),
        ("half_yearly", "step_inferred", "half_yearly"),
        ("quarter missing", "missing_months", "a"),
        ("mixed", "mixed_steps", "a"),
        ("mixed, set", "rows_between_snapshots", "sound"),
        ("forborne", "restructured", "A"),
        ("materiality", "immaterial_arrears", "slight; small"),
        ("obligors", "obligor_default", "b"),
        ("obligors unset", "obligor_partly_in_default", "a"),
        ("old default", "default_before_history", "old"),
        ("consolidated", "loans_joined", "b to c; a to c"),
        ("both alive", "link_not_followed", "a to b: both are owed at once"),
        ("unread", "loan_column_unread", "is_revolving REV"),
        ("write-offs", "write_off_above_claim", "too much"),
        ("reversal_larger_than_ead", "extreme_lgd", "B"),
        ("reversal_larger_than_ead", "negative_amounts", "recovery"),
        ("stopped", "stale_episode", "pays half"),
        ("stopped", "closure_inferred", "repays; written off"),
        ("no proceeds, zero", "proceeds_taken_as_zero", "no row"),
        ("imputed", "interest_imputed", "a"),
        ("card", "drawings_inferred", "card"),
        ("panel and register", "default_not_in_register", "unlisted"),
        ("panel and register", "register_contradicts_panel", "closed: the panel has closed it"),
    ],
)
def test_findings_name_their_cases(marts, portfolio, check_name, examples):
    assert marts.findings(portfolio).loc[check_name, "examples"] == examples


@pytest.mark.parametrize(
    ("portfolio", "loan", "start", "end"),
    [
        ("quarterly_cure", "A", 122, 128),
        ("flag_only answered", "A", 120, 124),
        ("half_yearly", "a", 11, 23),
        ("annual", "a", 23, 47),
        ("quarter missing", "a", 5, 17),
        ("mixed, set", "a", 5, 11),
        ("no days", "a", 1, 2),
        ("restructured", "held", 1, 15),
        ("restructured", "before", 6, 15),
        ("restructured", "from the start", 0, 3),
        ("obligors", "a", 2, 6),
        ("obligors", "b", 2, 6),
    ],
)
def test_when_a_loan_cures(marts, portfolio, loan, start, end):
    found = episodes(marts, portfolio).loc[loan]
    assert list(found[["default_month", "end_month", "outcome"]]) == [month(start), month(end), "cured"]


@pytest.mark.parametrize(
    ("portfolio", "expected"),
    [
        ("quarterly_cure", 0.3),
        ("immaterial_flag answered", 0.6),
        ("sold_removed answered", 0.6),
        ("vanished_repaid", 0.3),
        ("tiny_ead answered", 0.4),
    ],
)
def test_long_run_lgd_with_nothing_left_in_default(marts, portfolio, expected):
    assert marts.one("long_run_lgd", portfolio=portfolio, segment="(all)")["long_run_lgd"] == pytest.approx(expected)
    assert marts("defaulted_exposures", portfolio=portfolio).empty


def test_elbe_is_on_the_whole_claim(marts):
    curve = marts("in_default_curves", portfolio="write_down_ledger answered", segment="(all)", method="eba")
    np.testing.assert_allclose(curve["elbe"][:4], 0.7)


def test_expected_loss_is_net_of_write_offs_and_rwa_is_on_the_claim(marts):
    loans = marts("defaulted_exposures", portfolio="written down").set_index("loan_id").loc[["open", "beyond"]]
    np.testing.assert_allclose(loans[["balance", "written_off", "elbe"]], [[600, 400, 0.7], [100, 900, 0.7]])
    np.testing.assert_allclose(loans["expected_loss"], [300, 0])
    np.testing.assert_allclose(loans["rwa"], 1000 * loans["risk_weight"])
    totals = marts.one("defaulted_totals", portfolio="written down", segment="(all)")
    assert list(totals[["balance", "written_off", "expected_loss", "elbe"]]) == pytest.approx([700, 1300, 300, 0.7])


def test_ead_holds_this_defaults_earlier_write_offs_once(marts):
    assert list(episodes(marts, "write-offs")["ead"]) == [1000] * 8 + [400]
    assert list(episodes(marts, "register write-offs")["ead"]) == [1000]


def test_drawings_in_ead_enter_the_residual_loss_until_they_are_drawn(marts):
    months = marts("episode_months", portfolio="tiny_ead answered", loan_id="A")
    assert list(months["residual_lgd"]) == pytest.approx([0.4, 0.4])
    curve = marts("recovery_curves", portfolio="tiny_ead answered", segment="(all)")
    assert curve["cumulative_recovery_rate"].iloc[-1] == pytest.approx(0.6)


def test_a_default_from_before_the_data_is_provisioned_at_its_age_and_estimates_nothing(marts):
    assert episodes(marts, "old default")["exclusion_reason"].dropna().to_dict() == {"old": "start_unobserved"}
    loan = marts.one("defaulted_exposures", portfolio="old default", loan_id="old")
    # The one workout that ended took a month and brought 40%, which falls in a line to nothing at 120 months.
    assert (loan["months_in_default"], loan["expected_loss"]) == (13, pytest.approx(1000 - 400 * 107 / 119))
    assert [episodes(marts, name)["exclusion_reason"].count() for name in ("stock", "no stock")] == [20, 0]


def test_a_quarter_is_not_stale_before_the_next_is_due(marts):
    assert not episodes(marts, "quarterly")["is_stale"].any()
    assert not {"missing_months", "data_ends_early"} & set(marts.findings("quarterly").index)
    assert list(marts("default_rates", portfolio="mixed, set", segment="(all)")["month"].dt.month % 3) == [0] * 10


def test_the_gap_to_a_closing_balance_is_spread_evenly(marts):
    assert list(marts("episode_months", portfolio="closing gap")["balance"]) == pytest.approx([1000, 1050, 1000, 1050])


def test_a_register_takes_the_panels_balances_and_rolls_them_on(marts):
    months = marts("episode_months", portfolio="panel and register", loan_id="agrees")
    assert list(months["balance"]) == pytest.approx([1000, 950, 950, 750, 750])
    book_then = marts.one("default_rates", portfolio="panel and register", segment="(all)", month=month(4))
    assert book_then["npl_ratio"] == pytest.approx((750 + 1000) / 3750)


@pytest.mark.parametrize(
    ("portfolio", "at", "segment", "expected"),
    [
        ("default_rate_arrears", 143, "(all)", 0.3),
        ("obligors unset", 12, "(all)", 1 / 4),
        ("obligors", 12, "(all)", 1 / 3),
        ("obligors", 12, "s", 1 / 3),
        ("obligors", 12, "t", 1),
    ],
)
def test_the_one_year_default_rate_of_paragraph_73(marts, portfolio, at, segment, expected):
    found = marts.one("default_rates", portfolio=portfolio, segment=segment, month=month(at))
    assert found["one_year_default_rate"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("portfolio", "table", "expected"),
    [
        ("ledger_with_write_off_rows", "cash_flows", {"counted": 1, "ignored": 1}),
        ("ledger_with_write_off_rows answered", "cash_flows", {"counted": 1, "written_off": 1}),
        ("consolidated", "cash_flows", {"counted": 2, "hand_over": 3}),
        ("consolidated", "loan_months", {"in_episode": 7, "hand_over": 2}),
    ],
)
def test_rows_that_are_no_cash_are_counted(marts, portfolio, table, expected):
    rows = marts("row_accounting", portfolio=portfolio, input_table=table)
    assert dict(zip(rows["treatment"], rows["row_count"], strict=True)) == expected


def test_every_warning_has_examples_and_an_answer(marts):
    warnings = marts("data_quality", severity="warning")
    assert warnings["check_name"].nunique() > 25
    assert set(warnings.loc[warnings[["examples", "answered_by"]].isna().any(axis=1), "check_name"]) == set()


def test_the_weightiest_warnings_are_printed_first(marts):
    said = []
    say_warnings(marts.workspace, said.append)
    stakes = [float(line.split("case(s), ")[1].split(" at stake")[0].replace(",", "")) for line in said[:-1]]
    assert stakes == sorted(stakes, reverse=True)
    assert stakes[0] == marts("data_quality", severity="warning")["exposure"].max()


def test_bad_links_and_settings_stop_the_build_and_lose_nothing(marts):
    root, rows = marts.workspace.root, [history(loan, [90]) for loan in "abc"]

    def linked(*previous):
        return book(*rows, loans={"loan_id": list("abc"), "previous_loan_id": previous})[0]

    plain = write_frames(root / "plain", {"loan_months": pd.concat(rows)})
    portfolios = {
        "cycle": write_frames(root / "cycle", linked("c", "a", "b")),
        "split": write_frames(root / "split", linked(None, "a", "a")),
        "flagless": plain | {"settings": {"default_by": "flag"}},
        "nobody": plain | {"settings": {"default_level": "obligor"}},
    }
    before = fingerprint(root)
    with pytest.raises(LgdError) as refusal:
        build(make_workspace(root, {"portfolios": portfolios}), only=["realised"])
    for message in (
        "loans.csv, portfolio `cycle`, loan `a`: `previous_loan_id` or `next_loan_id` leads from this loan back",
        "loans.csv, portfolio `split`, loan `a`: by `previous_loan_id` or `next_loan_id`, more than one loan",
        "portfolio `flagless`: `default_by: flag` needs values",
        "portfolio `nobody`: `default_level: obligor` needs values",
    ):
        assert message in str(refusal.value)
    assert fingerprint(root) == before
