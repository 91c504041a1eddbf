"""The report in Chromium, on two month ends of two simulated portfolios. Other cases are edits of a copy of them."""

import re
import shutil
from datetime import date

import duckdb
import pandas as pd
import pytest

from tests.support.browser import LAPTOP, PHONE, exhibit, exhibits, needs_chromium, number, opened, too_wide
from tests.support.calibrations import configure
from tests.support.workspaces import Marts, make_workspace
from warehouse.build import build
from warehouse.calibration.approve import approve
from warehouse.publishing.closing import close
from warehouse.report.page import write_report
from warehouse.simulator import Bank, write_macro, write_tables
from warehouse.workspace import Workspace

pytestmark = [pytest.mark.long, needs_chromium]

BANK = Bank(4000, seed=7, years=9, patterns=("collateral", "maturities"))
REGISTER = Bank(700, seed=7, years=9)
NOVEMBER, DECEMBER, PARTS = date(2013, 11, 1), date(2013, 12, 1), ["projection", "capital"]
CARDS, SLUMP = "cards & <i>loans</i>", "<u>slump</u>"
OVERRIDES = """portfolio,segment,multiplier,elbe,reason,author,expiry
bank,business,,90%,<b>Fraud</b>,Workouts,2030-01
bank,mortgage,1.2,,Flood `risk`,Credit committee,2030-01
"""


def two_month_ends(root):
    """A simulated bank, and a register of defaults that leaves most parts empty. November is approved and closed."""
    bank = write_tables(BANK, root / "data", "parquet")
    panel = pd.read_parquet(next((root / "data").glob("loan_months*")))
    owed = panel[panel["closure"].isna()].groupby("month")["balance"].sum().astype(float)
    (owed + 5000).round(2).to_csv(root / "ledger.csv")
    bank |= {"control_totals": "ledger.csv", "values": {"segment": {"consumer": CARDS}}}
    classes = {"mortgage": "mortgage", "business": "corporate", CARDS: "other_retail"}
    bank["settings"] = {"grade_by": {"current_ltv": [0.7]}, "exposure_class": classes}
    config = {
        "portfolios": {"bank": bank, "register": write_tables(REGISTER, root / "few", "parquet", "register")},
        "macro": write_macro(BANK, root / "macro" / "economy.csv"),
        "scenarios": {SLUMP: {"values": {"unemployment": {"2014Q1": 11, "2015Q4": 14}}, "weight": 0.3}},
        "settings": {"projection_backtests": 1},
    }
    workspace = make_workspace(root, config)
    build(workspace, NOVEMBER, PARTS)
    approve(workspace, "2013", "The committee")
    close(workspace, NOVEMBER, "Finance")
    (root / "overrides.csv").write_text(OVERRIDES)
    configure(workspace, lambda config: config.update(overrides="overrides.csv", calibration="2013"))
    build(workspace, only=PARTS)
    return workspace


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    workspace = two_month_ends(tmp_path_factory.mktemp("report"))
    write_report(workspace)
    return Marts(workspace)


@pytest.fixture
def edited(marts, tmp_path):
    """The report of a copy of the warehouse, after some SQL."""

    def report(script):
        workspace = Workspace(tmp_path)
        workspace.published.mkdir(exist_ok=True)
        shutil.copy(marts.workspace.published_database, workspace.published_database)
        with duckdb.connect(workspace.published_database) as connection:
            connection.execute(f"use marts; {script}")
        return write_report(workspace)

    return report


def choose(page, portfolio, segment=None):
    page.select_option("#portfolio", label=portfolio)
    if segment:
        page.select_option("#segment", label=segment)


def column(shown, heading):
    return {row[0]: number(row[shown["headings"].index(heading)]) for row in shown["rows"]}


def provisions(marts, month, where="true"):
    """Each stage's and their total, summed from the loans."""
    rows = marts.sql(
        f"select sum(ecl) as ecl from history.expected_credit_losses where as_of_month = ? and {where} "
        "group by rollup (stage) order by stage nulls last",
        month,
    )
    return rows["ecl"].to_numpy()


@pytest.mark.parametrize(
    ("choice", "where"),
    [
        (["Whole book"], "true"),
        (["bank"], "portfolio = 'bank'"),
        (["bank", CARDS], f"portfolio = 'bank' and segment = '{CARDS}'"),
    ],
)
def test_the_first_screen_has_the_provision_its_stages_and_its_movement(marts, choice, where):
    now, before = provisions(marts, DECEMBER, where), provisions(marts, NOVEMBER, where)
    with opened(marts.workspace.report) as (page, complaints):
        choose(page, *choice)
        what, why = exhibit(page, "What is the provision?"), exhibit(page, "Why did it move?")
        boxes = [card.bounding_box() for card in page.locator(".card:visible").all()]
        assert (page.evaluate("scrollY"), complaints) == (0, [])
    assert len(boxes) == 6
    assert max(box["y"] + box["height"] for box in boxes) <= LAPTOP["height"]
    assert list(column(what, "Provision").values()) == pytest.approx(now, abs=1)
    assert list(column(what, "Change").values()) == pytest.approx(now - before, abs=2)
    assert sum(number(amount) for _, amount in why["rows"]) == pytest.approx(now[-1] - before[-1], abs=5)
    assert "since Nov 2013" in why["text"]


def test_the_other_answers_are_the_marts(marts):
    with opened(marts.workspace.report) as (page, _):
        header = page.inner_text("header")
        choose(page, "bank")
        titles = ("What is the capital?", "What could we lose?", "Can we trust it?")
        capital, downside, trust = (dict(exhibit(page, title)["rows"]) for title in titles)
        minimum = page.inner_text(".card.capital:visible .answer b")
        overlays = column(exhibit(page, "Overlays and overrides in force"), "Judgement")
        described = exhibit(page, "What each scenario assumes")["rows"]
    assert "the last close was Nov 2013. It applies the calibration 2013." in header
    rwa = marts.sql(
        "select sum(rwa) as rwa from history.capital_requirements group by as_of_month order by as_of_month"
    )
    assert minimum == f"{0.08 * rwa['rwa'][1] / 1e6:.2f}m"
    assert number(capital["Risk-weighted assets (RWA)"]) == pytest.approx(rwa["rwa"][1], abs=1)
    assert number(capital["RWA since Nov 2013"]) == pytest.approx(rwa["rwa"][1] - rwa["rwa"][0], abs=1)
    slump = marts.one("scenario_percentiles", portfolio="bank", horizon_months=12, scenario=SLUMP)
    tail = marts.one("loss_distribution", portfolio="bank", horizon_months=12, percentile=0.99)
    assert number(downside[f"Worst scenario: {SLUMP}"]) == pytest.approx(slump["loss"], abs=1)
    assert number(downside["One year in a hundred"]) == pytest.approx(tail["loss"], abs=1)
    assert trust["General ledger"] == "Differs by 5,000"
    mortgages = marts("expected_credit_losses", portfolio="bank", segment="mortgage")["model_ecl"].sum()
    assert list(overlays) == ["<b>Fraud</b>", "Flood `risk`"]
    assert overlays["Flood `risk`"] == pytest.approx(0.2 * mortgages, abs=1)
    assert described[1][:2] == [SLUMP, "30.0%"]
    assert re.fullmatch(r"unemployment from \S+ to 14\.0% by \w+ 2015\.", described[1][2])


def test_each_bridge_sums_and_ends_at_the_figure_that_it_names(marts):
    now, before = provisions(marts, DECEMBER), provisions(marts, NOVEMBER)
    with opened(marts.workspace.report) as (page, _):
        moved = column(exhibit(page, "From the last month to this one"), "Stage 2")
        to_stage_3 = column(exhibit(page, "From regulatory expected loss to stage 3"), "Amount")
        charged = column(exhibit(page, "The charge to profit and loss"), "Amount")
        choose(page, "bank")
        related = column(exhibit(page, "How the loss figures relate"), "Total")
    in_default = marts("defaulted_exposures")["expected_loss"].sum()
    charge = marts.sql("select sum(debit - credit)::double from journal where account_role = 'impairment_charge'")
    for bridge, first, last in (
        (moved, before[1], now[1]),
        (to_stage_3, in_default, now[2]),
        (charged, now[-1] - before[-1], charge.iloc[0, 0]),
    ):
        *steps, end = bridge.values()
        assert (steps[0], sum(steps), end) == pytest.approx((first, last, last), abs=5)
    assert list(related.values()) == pytest.approx(
        [
            marts("expected_credit_losses", portfolio="bank")["ecl"].sum(),
            marts("ecl_by_scenario", portfolio="bank", scenario="base")["ecl"].sum(),
            marts.one("scenario_percentiles", portfolio="bank", horizon_months=12, scenario="base")["loss"],
            marts("capital_requirements", portfolio="bank")["expected_loss"].sum(),
        ],
        abs=1,
    )


def test_every_exhibit_follows_the_filter_or_says_that_it_does_not(marts):
    with opened(marts.workspace.report) as (page, _):
        assert not any(own["is_unfiltered"] for own in exhibits(page))
        choose(page, "bank")
        whole = {own["title"]: own for own in exhibits(page)}
        assert {own["scope"].split(":")[0] for own in whole.values() if not own["is_unfiltered"]} == {"bank"}
        choose(page, "bank", "mortgage")
        shown = exhibits(page)
    following = [own for own in shown if not own["is_unfiltered"]]
    assert len(following) > 25
    assert {own["scope"] for own in following} == {"bank: mortgage"}
    for own in following:
        if own["rows"] and whole.get(own["title"], {}).get("scope") == "bank":
            assert own["rows"] != whole[own["title"]]["rows"], own["title"]
        assert not {"business", CARDS, "All segments"} & {cell for row in own["rows"] for cell in row}, own["title"]
    others = [own for own in shown if own["is_unfiltered"]]
    assert {own["scope"] for own in others} == {"bank", "Whole book"}
    assert all("does not follow the filter" in own["text"] for own in others)


def test_the_filter_survives_a_link_a_reload_and_a_print(marts):
    with opened(marts.workspace.report) as (page, complaints):
        choose(page, "bank", CARDS)
        shown = [(own["title"], own["rows"]) for own in exhibits(page)]
        page.click("nav a[href='#trust']")
        page.reload()
        assert page.locator("#segment option:checked").inner_text() == CARDS
        page.emulate_media(media="print")
        assert [(own["title"], own["rows"]) for own in exhibits(page)] == shown
        assert f"This print shows: bank: {CARDS}" in page.inner_text("header")
        page.goto(f"{marts.workspace.report.as_uri()}?portfolio=bank&segment=gone")
        assert (exhibits(page)[0]["scope"], complaints) == ("bank", [])


@pytest.mark.parametrize("viewport", [LAPTOP, {"width": 800, "height": 1100}, PHONE], ids=["laptop", "tablet", "phone"])
def test_nothing_scrolls_sideways_and_the_contents_stay_in_reach(marts, viewport):
    with opened(marts.workspace.report, viewport) as (page, _):
        page.evaluate("document.querySelectorAll('details').forEach((own) => { own.open = true })")
        for choice in (["bank", CARDS], ["Whole book"]):
            choose(page, *choice)
            assert too_wide(page) == []
        for link in page.locator("nav a").all():
            link.click()
            bar, target = page.locator(".top").bounding_box(), page.locator(link.get_attribute("href")).bounding_box()
            assert 0 <= bar["y"] + bar["height"] <= target["y"] + 1 < viewport["height"] / 2


def test_a_phone_also_holds_huge_amounts_and_long_names(edited):
    report = edited(
        """
        update ecl_totals set ecl = 1e6 * ecl, balance = 1e6 * balance;
        update allowance_movements set allowance = 1e6 * allowance;
        update loss_projections set loss = 1e6 * loss, scenario = if(scenario = 'base', scenario, repeat('wide', 15));
        """
    )
    with opened(report, PHONE) as (page, _):
        choose(page, "bank")
        assert too_wide(page) == []


def test_every_chart_has_its_figures_in_a_table(marts):
    with opened(marts.workspace.report) as (page, _):
        charts = [own for own in exhibits(page) if own["legend"]]
        assert len(charts) == page.locator("svg:visible").count() > 15
        curve, tail = exhibit(page, "ELBE and LGD in-default: mortgage"), exhibit(page, "How bad could it get?")
    for chart in charts:
        assert chart["rows"]
        assert (chart["all_rows"] or [chart["headings"]])[0][1:] == chart["legend"]
    elbe = marts("in_default_curves", portfolio="bank", segment="mortgage", method="eba").query("own_sample_size > 0")
    elbe = elbe.set_index("months_in_default")["elbe"]
    assert column(curve, "ELBE")["12"] == pytest.approx(elbe[12], abs=0.00051)
    assert {int(row[0]): number(row[1]) for row in curve["all_rows"][1:]} == pytest.approx(elbe.to_dict(), abs=0.00051)
    losses = marts("loss_distribution", portfolio="bank", horizon_months=24).sort_values("percentile")["loss"]
    assert list(column(tail, "In 24 months").values()) == pytest.approx(list(losses), abs=1)


def test_a_swipe_over_a_chart_scrolls_and_the_print_is_still_whole(marts):
    def printed():
        """What is drawn on the pages, without the file's date."""
        return re.findall(rb"(?s)> stream\n(.*?)endstream", page.pdf(prefer_css_page_size=True))

    with opened(marts.workspace.report, PHONE, has_touch=True) as (page, complaints):
        choose(page, "bank", "mortgage")
        untouched, chart = printed(), page.locator(".frame:visible").first
        chart.tap()
        chart.dblclick()
        box, scrolled = chart.bounding_box(), page.evaluate("scrollY")
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        fingers = page.context.new_cdp_session(page)
        for step, kind in enumerate(["touchStart", *["touchMove"] * 8]):
            fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - 12 * step}]})
        fingers.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        page.wait_for_function("(before) => scrollY > before", arg=scrolled)
        assert printed() == untouched
        assert len(untouched) > 5

        # The width of A4 within its margins.
        page.set_viewport_size({"width": 695, "height": 1000})
        page.emulate_media(media="print")
        outside = """(paths) => paths.filter((path) => {
            const box = path.getBBox();
            return Math.min(box.x, box.y) < -0.1 || Math.max(box.x + box.width, box.y + box.height) > 100.1;
        }).length"""
        assert (too_wide(page), page.locator("svg:visible path").evaluate_all(outside), complaints) == ([], 0, [])


def test_a_committee_reads_no_setting_and_every_warning_and_users_text_stays_text(marts):
    with opened(marts.workspace.report) as (page, _):
        shown, record = exhibits(page), page.inner_text("#record")
        assert page.locator("main u, main figure td b, main td i:not(.up, .down)").count() == 0
        listed, beside = exhibit(page, "Warnings")["rows"], page.locator("figure .caution:visible").all_inner_texts()
    for own in shown:
        said = own["text"].replace("Flood `risk`", "")
        assert not re.search(r"`|lgd\.yml|\b[a-z]+_[a-z_]+\b", said), own["title"]
        for name, meaning in (("ELBE", "best estimate"), ("LGD", "loss given default"), ("RWA", "risk-weighted")):
            assert name not in said or meaning in said.lower(), own["title"]
    warnings = marts("data_quality", severity="warning")
    assert len(listed) == len(warnings) > 0
    assert any("differs from the general ledger" in line for line in beside)
    assert [finding for finding in warnings["finding"] if finding.replace("`", "") not in record] == []


def test_every_rejected_back_test_is_shown_with_its_verdict(edited):
    report = edited(
        """
        update backtests
        set is_rejected = (portfolio, segment, estimate, months_in_default) = ('bank', 'mortgage', 'elbe', 12);
        update projection_tests set is_rejected = (group_name, measure) = ('business', 'defaults');
        update projection_tests set projected = 10, actual = 20 where is_rejected;
        update pd_backtests set is_rejected = false;
        update provision_backtests set is_rejected = false, claim = 1000, expected_value = 700, realised_value = 650,
            mean_shortfall = -0.01;
        """
    )
    with opened(report) as (page, _):
        choose(page, "bank")
        assert dict(exhibit(page, "Can we trust it?")["rows"])["Back-tests"].startswith("2 of ")
        projected, estimated = exhibit(page, "Back-tests that were rejected")["rows"]
        assert projected[1:6] == ["business", "Defaults, 12 months", "10", "20", "Understated"]
        assert estimated[1:3] == ["mortgage", "ELBE at month 12"]
        for title, name in (
            ("Projected defaults and losses", "business"),
            ("Loss estimates on closed workouts", "mortgage"),
        ):
            verdicts = [(row[1], "Rejected" in row, "Not rejected" in row) for row in exhibit(page, title)["rows"]]
            assert [loans for loans, _, is_sound in verdicts if not is_sound] == [name]
            assert (name, True, False) in verdicts
        provided = exhibit(page, "Last year's provisions in default")
    assert provided["rows"][-1][4:7] == ["+50", "+5.0%", "−1.0%"]
    assert "opposite signs" in provided["text"]


def test_an_unknown_provision_is_not_shown_as_a_smaller_one(edited):
    report = edited(
        """
        update ecl_totals set ecl = null where portfolio = 'register' and segment in ('business', '(all)');
        update allowance_movements set allowance = null
        where portfolio = 'register' and step in ('credit_risk', 'closing');
        """
    )
    with opened(report) as (page, _):
        assert page.locator(".answer b:visible").all_inner_texts()[:2] == ["Unknown", "Unknown"]
        assert [row[1] == "unknown" for row in exhibit(page, "What is the provision?")["rows"]] == [0, 0, 1, 1]
        choose(page, "bank")
        assert "unknown" not in exhibit(page, "What is the provision?")["text"].lower()


@pytest.mark.parametrize(
    ("change", "reason"),
    [("currency = portfolio", "currency"), ("as_of_month = as_of_month - length(portfolio)::int * 31", "month")],
)
def test_portfolios_that_cannot_be_added_are_not(edited, change, reason):
    with opened(edited(f"update portfolios set {change}")) as (page, _):
        assert f"do not share one {reason}" in page.inner_text("#summary")
        assert {own["scope"] for own in exhibits(page) if own["section"] in ("summary", "provision", "movement")} == {
            "bank",
            "register",
        }


def test_a_new_portfolio_is_a_step_and_no_part_of_the_opening(marts, edited):
    report = edited(
        """
        delete from journal where portfolio = 'register';
        delete from allowance_movements where portfolio = 'register' and step <> 'closing';
        update allowance_movements set from_month = null where portfolio = 'register';
        insert into allowance_movements select * replace ('opening' as step) from allowance_movements
        where portfolio = 'register';
        """
    )
    with opened(report) as (page, _):
        moved = column(exhibit(page, "From the last month to this one"), "Provision")
        *steps, charge = column(exhibit(page, "The charge to profit and loss"), "Amount").values()
    assert (moved["Nov 2013"], moved["Portfolios reported for the first time"], sum(steps)) == pytest.approx(
        (
            provisions(marts, NOVEMBER, "portfolio = 'bank'")[-1],
            provisions(marts, DECEMBER, "portfolio = 'register'")[-1],
            charge,
        ),
        abs=3,
    )


def test_empty_parts_say_why(marts, edited):
    with opened(marts.workspace.report) as (page, _):
        choose(page, "register")
        assert "only the loans in default" in exhibit(page, "What is the provision?")["text"]
        assert "exposure class" in exhibit(page, "Risk-weighted assets (RWA)")["text"]
        assert "was not built" in exhibit(page, "Loan-level LGD models, on test loans")["text"]
    names = marts.sql("select table_name from duckdb_tables() where schema_name = 'marts'")["table_name"]
    always = {"runs", "data_quality", "macro_series", "scenario_paths", "input_files", "closed_months"}
    for action, kept, said in (
        ("drop table", always | {"portfolios"}, "was not built"),
        ("delete from", always | {"portfolios"}, "no loans on the book"),
        ("delete from", always, "no loans on the book"),
    ):
        with opened(edited("".join(f"{action} {name};" for name in set(names) - kept))) as (page, complaints):
            assert (said in exhibit(page, "What is the provision?")["text"], complaints) == (True, [])


def test_figures_kept_from_an_earlier_run_are_marked(edited):
    with opened(edited("update runs set stale_marts = 'capital_requirements,capital_totals'")) as (page, _):
        marked = [own["title"] for own in exhibits(page) if "From an earlier run" in own["text"]]
    assert marked == ["What is the capital?", "Risk-weighted assets (RWA)", "What provisions do to own funds"]
