"""Each step from a loan's rows to its provision and RWA: the marts' figures, and what the marts say that they mean."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TextIO

from warehouse.errors import shown
from warehouse.explaining.loan import Loan, Row, find_loans
from warehouse.explaining.term_structure import by_year, term_structure
from warehouse.publishing.format import open_published
from warehouse.publishing.query import print_table
from warehouse.workspace import Workspace


@dataclass(frozen=True)
class Step:
    """`columns` are those to show: by default all."""

    title: str
    rule: str
    rows: list[Row] = field(default_factory=list)
    columns: str = ""


def _step(loan: Loan, title: str, mart: str, rows: list[Row], columns: str) -> Step:
    """Its rule is the mart's own description of each column that is marked with a star, so none is told twice."""
    comments = loan.comments(mart)
    marked = [name.rstrip("*") for name in columns.split() if name.endswith("*")]
    rule = "\n".join(f"{name}: {comments[name]}" for name in marked if name in comments)
    return Step(title, rule if rows else "It has none.", rows, columns.replace("*", ""))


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
            for step in (*_rows(loan), *_episodes(loan), *_provisions(loan), *_credit_losses(loan), *_capital(loan)):
                _print(step, out)


def _print(step: Step, out: TextIO) -> None:
    lines = (textwrap.fill(line, 116, initial_indent="  ", subsequent_indent="    ") for line in step.rule.split("\n"))
    out.write("\n".join(["", step.title, *lines, ""]))
    if step.rows:
        # A column that is asked for stays if it is null, since that says unknown.
        names = [name for name in step.columns.split() if name in step.rows[0]] or [
            name for name in step.rows[0] if any(row[name] is not None for row in step.rows)
        ]
        out.write("\n")
        print_table(names, ([row[name] for name in names] for row in step.rows), out)


def _rows(loan: Loan) -> Iterator[Step]:
    if links := loan.rows("loan_links"):
        yield _step(loan, "Links", "loan_links", links, "loan_id next_loan_id month share*")
    inputs = loan.input_rows()
    if inputs is None:
        rule = "The inputs of this run are not at hand here, so these are its months in default, if it has any."
        columns = "episode_number month days_past_due balance written_off"
        yield Step("Rows", rule, loan.rows("episode_months"), columns)
    for table, rows in (inputs or {}).items():
        if rows:
            yield Step(f"Rows of {table}", "As they were read, up to the as-of month.", rows)


def _episodes(loan: Loan) -> Iterator[Step]:
    columns = (
        "default_basis* default_level default_days_past_due* cure_months* restructured_cure_months* redefault_months*"
    )
    yield _step(loan, "Default and cure", "portfolios", [loan.book], columns)
    episodes = loan.rows("default_episodes")
    columns = "loan_id episode_number segment default_month end_month outcome ead*"
    yield _step(loan, "Episodes", "default_episodes", episodes, columns)
    for episode in episodes:
        number, own = episode["episode_number"], "loan_id = $id and episode_number = $number order by month"
        flows = loan.rows("episode_cash_flows", own, id=episode["loan_id"], number=number)
        columns = "month kind origin* amount discount_factor* discounted_amount"
        yield _step(loan, f"Flows of episode {number}", "episode_cash_flows", flows, columns)
        columns = "ead discount_rate* recoveries costs_and_drawings realised_lgd*"
        columns += "".join(f" {name}*" for name in ("drawings_in_ead", "exclusion_reason") if episode.get(name))
        yield _step(loan, f"Realised loss of episode {number}", "default_episodes", [episode], columns)


def _provisions(loan: Loan) -> Iterator[Step]:
    for exposure in loan.rows("defaulted_exposures"):
        age = min(exposure["months_in_default"], loan.book["max_workout_months"])
        own, keys = "segment = $segment and months_in_default = $age", {"segment": exposure["segment"], "age": age}
        rows = loan.rows("in_default_curves", f"{own} and method = 'eba'", **keys)
        columns = "segment months_in_default elbe* downturn_add_on* margin_of_conservatism* unexpected_loss_add_on"
        yield _step(loan, "Curve", "in_default_curves", rows, f"{columns} reliability")
        if grade := exposure.get("grade"):
            rows = loan.rows("in_default_curves_by_grade", f"{own} and grade = $grade", grade=grade, **keys)
            yield _step(loan, "Grade", "in_default_curves_by_grade", rows, "grade* elbe add_on sample_size reliability")
        if exposure.get("override_reason"):
            columns = "model_elbe* elbe model_lgd_in_default* lgd_in_default override_author override_expiry"
            yield _step(loan, "Override", "defaulted_exposures", [exposure], f"{columns} override_reason")
        columns = "balance written_off elbe_source* elbe expected_loss*"
        yield _step(loan, "Provision", "defaulted_exposures", [exposure], columns)
        columns = "elbe input_floor lgd_in_default* risk_weight* rwa*"
        yield _step(loan, "RWA", "defaulted_exposures", [exposure], columns)


def _credit_losses(loan: Loan) -> Iterator[Step]:
    losses = loan.rows("expected_credit_losses")
    if not losses:
        is_built = "projection" in loan.run["parts"].split(",")
        yield Step("Expected credit loss", "It is not on the book." if is_built else "The projection was not built.")
        return
    if not (months := term_structure(loan)).empty:
        rule = (
            "The chance of a first default in each year, and of one after a cure, their mean exposure and LGD, and the "
        )
        yield Step("Term structure", rule + "loss discounted to today. It sums to `ecl_lifetime`.", by_year(months))
    if risks := loan.rows("loan_risks"):
        columns = "scenario pd_12m pd_lifetime ead* lgd ecl_12m ecl_lifetime pd_source* lgd_source ead_source"
        yield _step(loan, "Risk by scenario", "loan_risks", risks, columns)
    columns = "stage* stage_reason* balance pd_at_origination* pd_12m pd_lifetime lgd ecl_12m* ecl_lifetime* ecl*"
    yield _step(loan, "Expected credit loss", "expected_credit_losses", losses, columns)


def _capital(loan: Loan) -> Iterator[Step]:
    for row in loan.rows("capital_requirements"):
        if row["pd_source"] == "grade":
            own = {"segment": row["segment"], "rating": row["rating"]}
            grades = loan.rows("pd_grades", "segment = $segment and rating = $rating", **own)
            columns = "rating years defaults long_run_default_rate* margin_of_conservatism* low_default_bound* pd*"
            yield _step(loan, "Regulatory PD", "pd_grades", grades, columns)
        if row["lgd_source"] == "segment" and not row["is_in_default"]:
            segments = loan.rows("long_run_lgd", "segment in ($segment, '(all)')", segment=row["segment"])
            columns = "segment long_run_lgd downturn_lgd* margin_of_conservatism"
            yield _step(loan, "Regulatory LGD", "long_run_lgd", segments, columns)
        columns = "exposure_class* pd pd_source lgd_floor* lgd* lgd_source ead* maturity_years* correlation"
        yield _step(loan, "Inputs of the risk weight", "capital_requirements", [row], columns)
        columns = "risk_weight* sme_factor* rwa* expected_loss* provision backstop*"
        yield _step(loan, "Capital", "capital_requirements", [row], columns)
