"""`lgd inspect` on files that need guesses and questions. Whole books are built in test_file_cases."""

import re

import yaml

from tests.support.files import observations, xlsx
from tests.support.workspaces import SHARED, landed, needs_shared
from warehouse.cli import main


def test_a_portuguese_workbook_with_codes_and_units(inspect, tmp_path):
    panel = [["Nº do contrato", "Data-base", "Saldo devedor", "Parcelas em atraso", "Taxa de juros", "Situação"]]
    panel += [["A", f"2020-0{n}", 100.5, n, 12.5, "Baixado a prejuízo" if n == 4 else "Ativo"] for n in range(1, 5)]
    ledger = [
        ["Contrato", "Data", "Tipo", "Valor"],
        ["A", "2020-04", "Recebimento", 60],
        ["A", "2020-04", "Despesa", 5],
    ]
    text, config = inspect({"banco.xlsx": xlsx(Um=panel, Dois=ledger)})
    rows = landed(tmp_path, config, "tables_loan_months")
    assert (list(rows["days_past_due"]), set(rows["interest_rate"])) == ([30, 60, 90, 120], {0.125})
    assert list(rows["closure"].fillna("")) == ["", "", "", "liquidated"]
    assert config["portfolios"]["book"]["values"]["kind"] == {"Despesa": "cost", "Recebimento": "recovery"}
    assert re.search(r'balance: "Saldo devedor"  # GUESS', text)


def test_columns_are_told_by_their_contents(inspect):
    _, config = inspect({"x.csv": "k1,k2,k3,k4\nA,2020-02-28,recovery,600.5\nB,2020-03-30,cost,80\n"})
    assert config["portfolios"]["book"]["columns"] == {
        "cash_flows": {"loan_id": "k1", "date": "k2", "kind": "k3", "amount": "k4"}
    }


def test_a_tape_is_both_loans_and_defaults(inspect, tmp_path):
    _, config = inspect({"tape.csv": "Loan No,FICO,Default Date,EAD\n1,700,,\n2,600,2020-03-31,500\n3,650,,\n"})
    assert list(landed(tmp_path, config, "tables_defaults")["loan_id"]) == ["2"]
    assert config["portfolios"]["book"]["loans"] == {"file": "tape.csv"}


def test_what_it_cannot_know_is_a_question(inspect):
    register = "loan_id;default_date;ead;end_date;outcome\nA;01/02/2020;1.234;18701;Z9\n"
    text, config = inspect({"d.csv": register, "f.csv": "loan_id,date,amount\nA,2020-03,-5\n"})
    questions = " ".join(re.findall(r"^ *#(.*)", text, re.MULTILINE))
    for asked in ("date_order", "decimal", "date_epoch", "is 'Z9'", '"+": recovery', "discounted"):
        assert asked in questions
    assert set(config["portfolios"]["book"]) == {"format", "defaults", "cash_flows"}


def test_headings_and_file_names_stay_text(inspect, tmp_path):
    name, heading = "no: [1] #x.csv", "EAD: {it's} #\\"
    _, config = inspect({name: f'loan_id,default_date,{heading},"a\nb: c"\nA,2020-01,1000,x\n'})
    assert list(config) == ["portfolios"]
    assert list(landed(tmp_path, config, "tables_defaults")["ead"]) == [1000]


def test_series(inspect, tmp_path):
    long = "geo,TIME_PERIOD,OBS_VALUE\nES,2023-01,12.5\nES,2023-02,13\n"
    _, config = inspect({"tasa_de_paro.csv": long})
    assert config == {"macro": {"unemployment": {"file": "tasa_de_paro.csv", "unit": "percent"}}}
    assert observations(landed(tmp_path, config, "macro_observations")) == {"2023-01": 12.5, "2023-02": 13}


@needs_shared
def test_agency_files_and_one_that_is_no_input(capsys):
    assert main(["inspect", str(SHARED / "data/fannie_sample"), str(SHARED / "data/sas")]) == 0
    text = capsys.readouterr().out
    assert yaml.safe_load(text)["portfolios"]["fannie_mae"]["format"] == "fannie_mae"
    assert "2,545" in text


def test_words_that_run_together(inspect):
    _, config = inspect({"x.csv": "LOANID,REPORTMONTH,BALANCE,DAYSPASTDUE,TERM\nA,2020-01,9,0,0\nA,2020-02,9,30,36\n"})
    assert config["portfolios"]["book"]["columns"]["loan_months"]["days_past_due"] == "DAYSPASTDUE"
