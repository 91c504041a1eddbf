"""`lgd demo`: a simulated bank, built end to end."""

import shlex
import shutil
import sys
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import yaml

from warehouse.build import build
from warehouse.errors import LgdError
from warehouse.publishing.closing import close
from warehouse.publishing.query import print_query
from warehouse.report.page import write_report
from warehouse.simulator import Bank, write_macro, write_tables
from warehouse.workspace import Workspace

_FIRST_LINE = "# Written by `lgd demo`. Every loan and series here is simulated.\n"
_OVERLAY = """segment,add_amount,in_stage,reason,author,start,expiry
business,250000,1,A simulated overlay for a risk that the history does not show,The demo,{year}-12,{next_year}-06
"""
_WHOLE_BOOK = """
    select stage, loans, round(balance)::bigint as balance, round(ecl)::bigint as ecl, round(ecl / balance, 4) as cover
    from ecl_totals where segment = '(all)' order by stage
"""
_CAPITAL = """
    select entity, round(columns('^(ead|rwa|expected_loss|provisions|shortfall|excess)$'))::bigint
    from capital_totals order by entity
"""
_HEADLINES = """
    select
        segment,
        defaults,
        round(closed_lgd, 3) as closed_lgd,
        round(long_run_lgd, 3) as long_run_lgd,
        round(downturn_lgd, 3) as downturn_lgd,
        loans as in_default,
        round(elbe, 3) as elbe,
        round(lgd_in_default, 3) as lgd_in_default,
        round(expected_loss)::bigint as expected_loss
    from long_run_lgd left join defaulted_totals using (portfolio, segment)
    order by segment
"""


def _recession(bank: Bank, rise: float, weight: float) -> dict[str, Any]:
    """Unemployment climbs by `rise` points over six quarters."""
    last, year = 100 * float(bank.economy.unemployment[bank.months - 1]), bank.first_year + bank.years
    path = {f"{year + n // 4}Q{n % 4 + 1}": round(last + rise * min(n + 1, 6) / 6, 1) for n in range(8)}
    return {"values": {"unemployment": path}, "weight": weight}


def demo_bank(loans: int = 20_000, seed: int = 1) -> Bank:
    return Bank(loans=loans, seed=seed, patterns=("collateral", "resumed_payments", "maturities"))


def write_demo(root: Path, bank: Bank) -> Workspace:
    workspace = Workspace(root.resolve())
    config_file = workspace.config_file
    is_demo = config_file.is_file() and config_file.read_bytes().startswith(_FIRST_LINE.strip().encode())
    if not is_demo and (config_file.exists() or (root / "simulated").exists() or workspace.published.exists()):
        raise LgdError(f"{root} holds a workspace that is no demo. Name a new folder: `lgd demo DIR`.")
    root.mkdir(parents=True, exist_ok=True)
    config_file.write_text(_FIRST_LINE, encoding="utf-8")
    # An earlier demo's closed months would refuse this one's figures.
    for folder in (root / "simulated", workspace.published):
        shutil.rmtree(folder, ignore_errors=True)
    config = {
        "title": "Credit losses of a simulated bank",
        "portfolios": {"simulated_bank": write_tables(bank, root / "simulated")},
        "macro": write_macro(bank, root / "simulated" / "macro.csv"),
        "stress": {
            "rate": "simulated_bank",
            "variables": {"gdp": "log_diff", "spread": "level", "unemployment": "diff"},
            "threshold": "spread",
            "frequency": "quarterly",
            # In a new book's first years, arrears only rise.
            "since": bank.first_year + 2,
        },
        "scenarios": {"adverse": _recession(bank, 3, weight=0.2), "severe": _recession(bank, 6, weight=0.05)},
        "overrides": "simulated/overrides.csv",
        "settings": {
            "exposure_class": {"mortgage": "mortgage", "consumer": "other_retail", "business": "corporate"},
            # One of them then starts on the eve of the bank's first crisis.
            "projection_backtests": 5,
            "macro_drivers": ["unemployment", "house_prices"],
            "collateral_index": "house_prices",
            "grade_by": {"current_ltv": [0.6, 0.8], "is_paying": "auto"},
        },
    }
    year = bank.first_year + bank.years - 1
    (root / "simulated" / "overrides.csv").write_text(_OVERLAY.format(year=year, next_year=year + 1), encoding="utf-8")
    config_file.write_text(_FIRST_LINE + yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return workspace


def run_demo(folder: str, loans: int, seed: int, say: Callable[[str], None], months: int = 2) -> None:
    """Publish the bank's last `months` month ends, and close all but the latest."""
    if loans < 1 or seed < 0 or not 1 <= months <= 60:
        raise LgdError("--loans must be at least 1, --seed at least 0, and --months from 1 to 60.")
    bank = demo_bank(loans, seed)
    say(f"Simulating a bank: {loans:,} loans over {bank.years} years")
    workspace = write_demo(Path(folder), bank)
    for number in range(bank.months - months, bank.months - 1):
        month = date(bank.first_year + number // 12, number % 12 + 1, 1)
        say(f"The month end of {month:%Y-%m}")
        build(workspace, month, ["capital"], say)
        close(workspace, month, "The demo", "A simulated month end.")
    build(workspace, say=say)
    report = write_report(workspace)
    print(f"\nSimulated bank at {bank.first_year + bank.years - 1}-12\n")
    for query in (_WHOLE_BOOK, _CAPITAL, _HEADLINES):
        print_query(workspace, query, "table", sys.stdout)
        print()
    where = shlex.quote(folder)
    print(
        f"Next:\n  open {report}\n"
        f'  lgd query -w {where} "from defaulted_exposures limit 5"\n'
        f'  lgd query -w {where} "select check_name, finding from data_quality"'
    )
