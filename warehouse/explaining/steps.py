"""Each step from a loan's rows to its provision and RWA: the marts' figures, and the rule that made them."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TextIO

from warehouse.errors import shown
from warehouse.explaining.loan import Loan, Row, find_loans
from warehouse.publishing.format import open_published
from warehouse.publishing.query import print_table
from warehouse.workspace import Workspace

_ORIGINS = {
    "ledger": "a row of `cash_flows`",
    "balance_change": "a change in the balance",
    "closing_balance": "the balance that was repaid at the closure",
    "cure": "the balance at the cure, taken as recovered (paragraph 135)",
    "imputed_interest": "interest, taken as paid while the loan was up to date",
    "indirect_cost": "the setting `indirect_cost_rate`",
    "accrued_interest": "interest that the claim accrued",
}
_SOURCES = {
    "segment": "ELBE is its segment's curve at its age.",
    "grade": "ELBE is its grade's curve at its age.",
    "multistate": "ELBE is the multistate model's, scaled to the mean of its segment's curves.",
    "projection": "ELBE is the projection's, under the base economy.",
    "override": "An override replaced the model's ELBE.",
}


@dataclass(frozen=True)
class Step:
    """`columns` are those to show: by default all."""

    title: str
    rule: str
    rows: list[Row] = field(default_factory=list)
    columns: str = ""


def explain(workspace: Workspace, loan_id: str, portfolio: str | None, out: TextIO) -> None:
    with open_published(workspace.published_database) as connection:
        connection.execute("set enable_progress_bar = false")
        for loan in find_loans(workspace, connection, loan_id, portfolio):
            month, name = loan.book["as_of_month"], loan.run.get("calibration")
            basis = f"under the calibration {name}" if name else "on its own estimates"
            out.write(f"Loan {shown(loan_id)} of {shown(loan.portfolio)}, as of {month:%Y-%m}\n")
            out.write(f"Run {loan.run['run_id']}, {basis}. Paragraphs are those of EBA/GL/2017/16.\n")
            if loan.run["stale_marts"]:
                out.write("This was a partial build: the parts that it left out are from an earlier run.\n")
            for step in (*_rows(loan), *_episodes(loan), *_provisions(loan), *_credit_losses(loan)):
                _print(step, out)


def _print(step: Step, out: TextIO) -> None:
    out.write(f"\n{step.title}\n{textwrap.fill(step.rule, 116, initial_indent='  ', subsequent_indent='  ')}\n")
    if step.rows:
        # A column that is asked for stays if it is null, since that says unknown.
        names = [name for name in step.columns.split() if name in step.rows[0]] or [
            name for name in step.rows[0] if any(row[name] is not None for row in step.rows)
        ]
        out.write("\n")
        print_table(names, ([row[name] for name in names] for row in step.rows), out)


def _rows(loan: Loan) -> Iterator[Step]:
    if links := loan.rows("loan_links"):
        rule = f"These ids are one history, which the marts keep under {shown(loan.ids[0])}. A hand-over is neither a "
        yield Step("Links", rule + "closure nor a recovery (paragraph 136).", links, "loan_id next_loan_id month share")
    inputs = loan.input_rows()
    if inputs is None:
        rule = "The inputs of this run are not at hand here, so these are its months in default, if it has any."
        columns = "episode_number month days_past_due balance written_off"
        yield Step("Rows", rule, loan.rows("episode_months"), columns)
    for table, rows in (inputs or {}).items():
        if rows:
            yield Step(f"Rows of {table}", "As they were read, up to the as-of month.", rows)


def _default_rule(loan: Loan) -> str:
    settings = loan.settings
    days = f"at {settings.default_days_past_due} days past due"
    rules = {"days": days, "flag": "when it is flagged", "either": f"{days}, or when it is flagged"}
    if (when := rules.get(loan.book.get("default_basis", "either"))) is None:
        rule = "The register says when a default starts and ends."
    else:
        rule = f"A loan defaults {when}, and cures after {settings.cure_months} clean months."
    if loan.book.get("default_level") == "obligor":
        rule += " It is in default while any loan of its obligor is."
    return (
        f"{rule} A default within {settings.redefault_months} months of a cure continues the episode (paragraph 101)."
    )


def _episodes(loan: Loan) -> Iterator[Step]:
    episodes = loan.rows("default_episodes")
    columns = "loan_id episode_number segment default_month end_month outcome ead"
    yield Step("Episodes", _default_rule(loan) + ("" if episodes else " It has no default."), episodes, columns)
    for episode in episodes:
        number, own = episode["episode_number"], "loan_id = $id and episode_number = $number order by month"
        flows = loan.rows("episode_cash_flows", own, id=episode["loan_id"], number=number)
        origins = "; ".join(f"`{o}` is {_ORIGINS[o]}" for o in dict.fromkeys(flow["origin"] for flow in flows))
        rule = f"They are discounted to the default month at the {loan.book['discount_method']} rate. {origins}."
        columns = "month kind origin amount discount_factor discounted_amount"
        yield Step(f"Flows of episode {number}", rule if flows else "It has none.", flows, columns)
        if episode["exclusion_reason"]:
            rule = f"It has no LGD, and enters no estimate: {episode['exclusion_reason']}. See exclusion_waterfall."
        elif episode["outcome"] == "open":
            rule = "It is open, so it has no realised LGD yet."
        else:
            rule = "LGD is 1 less the discounted flows over EAD (paragraphs 131 and 132). A write-off is no flow."
            rule += " Drawings raise the exposure too." if episode.get("drawings_in_ead") else ""
        columns = "ead discount_rate recoveries costs_and_drawings realised_lgd"
        yield Step(f"Realised loss of episode {number}", rule, [episode], columns)


def _provisions(loan: Loan) -> Iterator[Step]:
    for exposure in loan.rows("defaulted_exposures"):
        age = min(exposure["months_in_default"], loan.book["max_workout_months"])
        own, keys = "segment = $segment and months_in_default = $age", {"segment": exposure["segment"], "age": age}
        columns = (
            "segment months_in_default elbe downturn_add_on margin_of_conservatism unexpected_loss_add_on reliability"
        )
        rule = "What its segment's defaults of this age went on to lose, and the add-on's parts (paragraph 193)."
        yield Step("Curve", rule, loan.rows("in_default_curves", f"{own} and method = 'eba'", **keys), columns)
        if grade := exposure.get("grade"):
            rows = loan.rows("in_default_curves_by_grade", f"{own} and grade = $grade", grade=grade, **keys)
            rule = f"Its values of {', '.join(loan.settings.grade_by)} set its grade, which has its own curve."
            yield Step("Grade", rule, rows, "grade elbe add_on sample_size reliability")
        if exposure.get("override_reason"):
            rule = "A judgement replaces the model's figure (paragraph 187). Unless it gives LGD in-default too, that "
            columns = (
                "model_elbe elbe model_lgd_in_default lgd_in_default override_author override_expiry override_reason"
            )
            yield Step("Override", rule + "keeps the model's add-on (paragraph 192).", [exposure], columns)
        rule = (
            f"{_SOURCES[exposure.get('elbe_source', 'segment')]} Expected loss is ELBE times the balance and what is "
        )
        rule += "written off, less what is written off (paragraph 179)."
        yield Step("Provision", rule, [exposure], "balance written_off elbe expected_loss")
        rule = "The risk weight is 12.5 times LGD in-default less ELBE (CRR, articles 153 and 154), on the same claim."
        rule += "" if exposure["input_floor"] is None else f" LGD in-default is at least {exposure['input_floor']:g}."
        yield Step("RWA", rule, [exposure], "elbe lgd_in_default risk_weight rwa")


def _credit_losses(loan: Loan) -> Iterator[Step]:
    bounds = loan.settings.stage_2
    reasons = {
        "performing": "Nothing moves it out of stage 1.",
        "days_past_due": f"It is in stage 2, as it is past {bounds.days_past_due} days late.",
        "restructured": "It is in stage 2, as it was restructured lately.",
        "pd_increase": f"It is in stage 2, as its PD is over {bounds.pd_floor:g} and {bounds.pd_ratio:g} times "
        "that expected when it was made.",
        "in_default": "It is in stage 3. Its LGD is its ELBE at the contract rate, weighted over the scenarios.",
    }
    losses = loan.rows("expected_credit_losses")
    for loss in losses:
        rule = reasons[loss["stage_reason"]]
        if loss["stage"] < 3:
            horizon = "12 months" if loss["stage"] == 1 and loan.settings.standard == "ifrs9" else "its lifetime"
            rule += f" Under `{loan.settings.standard}`, it takes the projected loss from defaults within {horizon},"
            rule += (
                " discounted at its rate and weighted over the scenarios. RWA is not worked out for performing loans."
            )
        columns = "stage balance pd_at_origination pd_12m pd_lifetime lgd ecl_12m ecl_lifetime ecl"
        yield Step("Expected credit loss", rule, [loss], columns)
    if not losses:
        is_built = "projection" in loan.run["parts"].split(",")
        yield Step("Expected credit loss", "It is not on the book." if is_built else "The projection was not built.")
