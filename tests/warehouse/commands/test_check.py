"""`lgd check`, and what long commands show on a terminal."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.files import write
from tests.support.workspaces import CASES
from warehouse.cli import main

CONFIG = """\
portfolios:
  p:
    format: tables
    loans: loans.csv
    loan_months: months.csv
    cashflows: flows.csv
  q: {format: tables, defaults: register.csv, cash_flows: nowhere.csv, segment_by: region}
macro:
  rate: {file: rate.csv}
settings: {discount: 5, cure_months: 0, collateral_index: prices}
"""
FILES = {
    "lgd.yml": CONFIG,
    "loans.csv": "loan_id,segment\na,x\nb,x,too many\nc,x\nc,y\n",
    "months.csv": "loan_id,month,balance,days_past_due,closure\n"
    + "a,2020-01,ten,0,\na,2020-02,1,0,\na,2020-02,1,0,\nb,2020-13,n/k,0,gone\nstranger,2020-01,1,0,\n",
    "flows.csv": "loan_id,date,kind,amount\nghost,2020-02,recovery,1\nb,2020-02,recovery,1\na,2099-12,cost,0\n",
    "register.csv": "loan_id,default_date,exposure,end_date,outcome\n"
    + "a,2020-01,1,2019-01,cured\nb,2020-01,1,2020-05,Fallido\nc,2020-01,1,,\nc,2020-06,1,2020-09,\n",
    "rate.csv": "d,a\n2020-01,1\n2020-02,high\n",
}
FAULTS = [
    "line 6, portfolios.p: unknown key `cashflows`",
    "line 10, settings.discount: 5 is not a fraction",
    "line 10, settings.cure_months",
    "'p': `collateral_index` names 'prices'",
    "'q': `collateral_index` names 'prices'",
    "rate.csv, line 3: 'high'",
    "loans.csv, line 3: the row has 3 fields",
    "months.csv, line 2, column `balance`: 'ten'.* 2 rows have this fault: lines 2, 5. Other values: 'n/k'",
    "months.csv, line 5, column `month`",
    "months.csv, line 5, column `closure`",
    "flows.csv, column `date`, loan 'a': 2099-12",
    "months.csv, loan 'a', 2020-02: the loan has more than one row",
    "loans.csv, loan 'c': the loan has more than one row",
    "months.csv, loan 'stranger': the loan is unknown",
    "flows.csv, loan 'ghost', 2020-02: this cash flow is for an unknown loan",
    "register.csv, line 1: .*lacks 'ead'",
    "register.csv, line 3, column `outcome`: 'Fallido'",
    "no file matches 'nowhere.csv'",
    "register.csv, loan 'a', 2020-01: `end_date` is before",
    "register.csv, loan 'c', 2020-06: this default starts before",
    "portfolios.q: `segment_by` must name",
]


def test_one_run_lists_every_fault_and_none_that_only_follows_from_another(tmp_path, capsys):
    write(tmp_path, FILES)
    assert main(["check", "-w", str(tmp_path)]) == 1
    printed = capsys.readouterr().err
    assert [fault for fault in FAULTS if not re.search(fault, printed)] == []
    assert printed.startswith(f"error: {len(FAULTS)} fault(s)")
    assert "such cases" not in printed
    assert "\nportfolios.p.loan_months (3)\n- " in printed
    assert not (tmp_path / "published").exists()


def test_a_sound_workspace_passes_in_plain_lines(tmp_path, capsys):
    root = shutil.copytree(CASES / "worked_spanish_excel", tmp_path / "w")
    assert main(["check", "-w", str(root)]) == 0
    printed = capsys.readouterr()
    assert "loans.csv: 17 rows of loans. Read as Windows-1252" in printed.out
    assert (printed.out.splitlines()[-1], printed.err) == ("No faults found.", "")


def test_a_terminal_shows_the_stage_the_rows_and_the_time_left(tmp_path):
    pty = pytest.importorskip("pty")
    root = shutil.copytree(CASES / "worked", tmp_path / "w")
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "warehouse", "check", "-w", root]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120", "NO_COLOR": "1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as process:
        os.close(terminal)
        shown = b"".join(iter(lambda: read_or_end(screen), b"")).decode()
        assert process.stdout.read().endswith(b"No faults found.\n")
    os.close(screen)
    assert re.search(r"Landing loan_months.csv .* rows .*:.* left", shown)


def read_or_end(screen):
    try:
        return os.read(screen, 4096)
    except OSError:
        return b""
