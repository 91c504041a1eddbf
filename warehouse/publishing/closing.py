"""`lgd close` and `lgd reopen`."""

from datetime import UTC, date, datetime
from typing import Any

from warehouse.config.loader import load_config
from warehouse.core.shipped import code_hash, code_version
from warehouse.errors import LgdError, shown
from warehouse.publishing.baseline import ECL
from warehouse.publishing.months import RUN_FILE, Cell, Months
from warehouse.publishing.seals import sha256, verify_files, write_record
from warehouse.publishing.staging import Publication, publication
from warehouse.workspace import Workspace


def close(workspace: Workspace, month: date, by: str, note: str | None = None) -> dict[str, Any]:
    """Seal a published month, and with it all earlier ones. Return what `closed_months` says of it."""
    _check_given("--by", by, "Name the person or the committee that closes the month.")
    day = month.isoformat()
    with workspace.locked(), publication(workspace, load_config(workspace.config_file), verifies=False) as change:
        months = change.months
        verify_files(workspace, months)
        totals = _closing_totals(change, day)
        cells = [cell for cell in months.cells if cell.month and cell.month <= day and not months.is_frozen(cell.month)]
        files = {months.file(cell) for cell in cells}
        files |= {file.with_name(RUN_FILE) for file in files if file.with_name(RUN_FILE).exists()}
        runs = {run["run_id"]: run for portfolio in totals if (run := months.run_of(Cell(ECL, portfolio, day)))}
        amounts = {currency for _, currency in totals.values()}
        summary = {
            **_signed("close", day, by),
            "version": 1 + sum(earlier["month"] == day for earlier in months.closes),
            "note": note,
            "run_id": ",".join(sorted(runs)),
            "allowance": str(sum(amount for amount, _ in totals.values())) if len(amounts) == 1 else None,
        }
        details = {
            "allowances": {portfolio: str(amount) for portfolio, (amount, _) in totals.items()},
            "runs": [run.get("run", run) | {"resolved_settings": run.get("settings")} for run in runs.values()],
            "files": {f"{file.parent.name}/{file.name}": sha256(file) for file in sorted(files)},
        }
        months.closes.append(closed := write_record(workspace, months, summary, details))
        change.commit(change.current_run(), str(months.current_run))
    return closed


def reopen(workspace: Workspace, month: date, by: str, reason: str) -> None:
    """Withdraw the latest close. It stays on record, with its files."""
    _check_given("--by", by, "Name the person or the committee that reopens the month.")
    _check_given("--reason", reason, "Say why the month is reopened.")
    with workspace.locked(), publication(workspace, load_config(workspace.config_file), verifies=False) as change:
        months = change.months
        if month.isoformat() != months.last_closed:
            latest = (
                f"Only the latest close, {months.last_closed[:7]}, can be."
                if months.last_closed
                else "No month is closed."
            )
            raise LgdError(f"{month:%Y-%m} cannot be reopened. {latest} See marts.closed_months.")
        summary = _signed("reopening", month.isoformat(), by) | {"reason": reason}
        months.standing_closes[-1]["reopened"] = write_record(workspace, months, summary, {})
        change.commit(change.current_run(), str(months.current_run))


def _check_given(flag: str, text: str, remedy: str) -> None:
    if not text.strip():
        raise LgdError(f"{flag} is blank. {remedy}")


def _signed(event: str, month: str, by: str) -> dict[str, Any]:
    code = {"code_version": code_version(), "code_hash": code_hash()}
    return {"event": event, "month": month, "by": by, "at": f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}", **code}


def _portfolios_at(months: Months, day: str) -> list[str]:
    if months.is_frozen(day):
        raise LgdError(f"{day[:7]} is closed already, as is every month up to {str(months.last_closed)[:7]}.")
    cells = [cell for cell in months.cells if cell.table == "portfolios" and cell.portfolio and cell.month]
    if not (portfolios := sorted(str(cell.portfolio) for cell in cells if cell.month == day)):
        published = sorted({str(cell.month)[:7] for cell in cells if not months.is_frozen(cell.month)})
        raise LgdError(
            f"{day[:7]} has not been published. Run `lgd build --as-of {day[:7]}`, or close one of the open months: "
            f"{', '.join(published[-12:]) or 'there are none'}."
        )
    return portfolios


def _closing_totals(change: Publication, day: str) -> dict[str, tuple[Any, str | None]]:
    """Each portfolio's allowance and currency. A month that could not be signed is refused."""
    months, totals = change.months, {}
    for portfolio in _portfolios_at(months, day):
        cannot = f"{day[:7]} cannot be closed: the portfolio {shown(portfolio)}"
        if Cell(ECL, portfolio, day) not in months.cells:
            raise LgdError(
                f"{cannot} has no provision for it. Run `lgd build --as-of {day[:7]}` with the part `projection`."
            )
        query = (
            "select count(*) - count(ecl), min(loan_id) filter (ecl is null), sum(cast(round(ecl, "
            "2) as decimal(18, 2)))"
        )
        [(unknown, example, allowance)] = change.connection.execute(
            f"{query} from {months.rows([Cell(ECL, portfolio, day)])}"
        ).fetchall()
        if unknown:
            raise LgdError(
                f"{cannot} has {unknown:,} loan(s) with no ECL, such as {shown(example)}. marts.data_quality says why. "
                "Give `own_estimates` or `overrides` for them, and build again."
            )
        [row] = (
            change.connection.sql(f"from {months.rows([Cell('portfolios', portfolio, day)])}")
            .to_arrow_table()
            .to_pylist()
        )
        if row.get("currency") == "(several)":
            raise LgdError(
                f"{cannot} has amounts in several currencies. Pick one with `where`, or set `currency` if they are "
                "converted to it, and build again."
            )
        totals[portfolio] = (allowance or 0, row.get("currency"))
    return totals
