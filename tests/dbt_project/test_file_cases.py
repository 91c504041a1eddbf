"""Exports as users have them, and drafts of `lgd inspect`, from the files to their right figures."""

import gzip
import shutil

import pandas as pd
import pytest
import yaml

from tests.support.files import observations
from tests.support.workspaces import CASES, SHARED, assert_episodes_match, built, landed, needs_shared
from warehouse.errors import LgdError
from warehouse.inspection.draft import draft

FILES = CASES / "files"
# What each refusal says, and the portfolio's keys that answer it.
REFUSED = {
    "arrears_in_months": ("units: {days_past_due: months}", {"units": {"days_past_due": "months"}}),
    "sas_day_numbers": ("date_epoch: sas", {"date_epoch": "sas"}),
    "placeholder_date_moves_as_of": (
        "flows.csv, column `date`, loan 'B': 2099-12",
        {
            "cash_flows": {
                "file": FILES / "placeholder_date_moves_as_of/flows.csv",
                "where": {"date": {"not": "2099-12-31"}},
            }
        },
    ),
    "small_reference_rate_without_unit": ("unit: percent", {}),
    "excel_error_cells": (r"defaults.xlsx \[Sheet\], line 2, column `end_date`, cell E2", None),
}
LGD_OF_LOAN_A = {
    "accounting_zero_dash": 0.4,
    "excel_percent_cells": 0.436620,
    "line_break_in_a_cell": 0.4,
    "sas_datetime": 0.4,
    "small_reference_rate_without_unit": 0.521989,
}
SERIES = {
    "ecb_portal_short_rows": {"2020-09": 7.1, "2020-12": 7.2},
    "eurostat_sdmx_csv": {"2023-01": 9.0, "2023-02": 8.9, "2023-03": 8.8, "2023-04": 8.7},
    "eurostat_tsv": {"2023-02": 3.4, "2023-03": 3.5, "2023-04": 3.6},
    "ine_long_table": {"2022-04": 12.1, "2022-07": 12.2, "2022-10": 12.3},
    "sdmx_csv": {"2023-01": 2.1, "2023-02": 2.4, "2023-03": 2.7, "2023-04": 3.0},
    "two_digit_year_quarters": {"2021-01": 1.1, "2021-04": 1.2, "2021-07": 1.3, "2021-10": 1.4},
}
SPANISH = {
    "loan_id": "Nº de préstamo",
    "segment": "Segmento",
    "origination_date": "Fecha de concesión",
    "maturity_date": "Fecha de vencimiento",
    "month": "Mes",
    "balance": "Saldo pendiente",
    "days_past_due": "Días de mora",
    "interest_rate": "Tipo de interés",
    "current_ltv": "LTV actual",
    "is_default": "En incumplimiento",
    "closure": "Motivo de cierre",
    "default_date": "Fecha de impago",
    "ead": "Exposición",
    "end_date": "Fecha fin",
    "outcome": "Resultado",
    "date": "Fecha",
    "kind": "Concepto",
    "amount": "Importe",
    "funded_amnt": "Importe financiado",
    "original_ltv": "LTV original",
    "original_amount": "Monto original",
    "state": "Estado",
    "quarter": "Trimestre",
    "unemployment": "Tasa de paro",
}
BOOKS = {"worked": CASES / "worked_spanish_excel"}
if SHARED.is_dir():
    BOOKS |= {"club": SHARED / "data/lending_club", "rmbs": SHARED / "data/us_rmbs"}


def config_of(case):
    return yaml.safe_load((FILES / case / "lgd.yml").read_text())


def under_spanish_headers(folder, target):
    """The files' names tell nothing either."""
    target.mkdir()
    for number, path in enumerate(sorted(folder.glob("*.csv*"))):
        lines = (
            (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
            .decode("cp1252")
            .split("\n")
        )
        index, delimiter = (2, ";") if ";" in lines[2] else (0, ",")
        lines[index] = delimiter.join(SPANISH.get(name.strip().lower(), name) for name in lines[index].split(delimiter))
        (target / f"{number}.csv").write_bytes("\n".join(lines).encode("cp1252"))
    return target


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root, portfolios = tmp_path_factory.mktemp("files"), {}
    for case in {*LGD_OF_LOAN_A, *REFUSED} - {"excel_error_cells"}:
        config = config_of(case)
        [book] = config["portfolios"].values()
        files = {key: FILES / case / name for key, name in book.items() if key not in ("format", "units")}
        portfolios[case] = book | files | {"settings": config.get("settings")} | REFUSED.get(case, ("", {}))[1]
    macro = {"reference_rate": {"file": FILES / "small_reference_rate_without_unit/rate.csv", "unit": "percent"}}
    for name, folder in BOOKS.items():
        for language, files in (("en", folder), ("es", under_spanish_headers(folder, root / name))):
            config = yaml.safe_load(draft([str(files)]))
            [book] = config["portfolios"].values()
            # The one answer that is added.
            book.setdefault("settings", {})["discount"] = 0 if name == "rmbs" else "contract"
            portfolios[f"{name} {language}"] = book
            macro |= {f"{key} {language}": series for key, series in config.get("macro", {}).items()}
    return built(root, {"portfolios": dict(sorted(portfolios.items())), "macro": macro}, only=["realised"])


def episodes(marts, case):
    rows = marts("default_episodes", portfolio=case)
    return [
        (row.loan_id, f"{row.default_month:%Y-%m}", f"{row.end_month:%Y-%m}", row.outcome) for row in rows.itertuples()
    ]


def test_every_case_is_here():
    assert {path.name for path in FILES.iterdir()} == {*REFUSED, *LGD_OF_LOAN_A, *SERIES, "no_data_code_in_driver"}


@pytest.mark.parametrize("case", REFUSED)
def test_refusals(tmp_path, case):
    with pytest.raises(LgdError, match=REFUSED[case][0]):
        landed(shutil.copytree(FILES / case, tmp_path / case), config_of(case), "files")


@pytest.mark.parametrize("case", SERIES)
def test_series(tmp_path, case):
    rows = landed(shutil.copytree(FILES / case, tmp_path / case), config_of(case), "macro_observations")
    assert (observations(rows), rows["is_percent"].all()) == (SERIES[case], True)
    assert set(rows["period_months"]) == {1 if "sdmx" in case or "tsv" in case else 3}


def test_no_data_codes_leave_a_driver_as_blanks_would(tmp_path):
    case = "no_data_code_in_driver"
    rows = landed(shutil.copytree(FILES / case, tmp_path / case), config_of(case), "tables_loans")
    expected = pd.read_csv(FILES / case / "loans.csv", na_values="ND1")["ltv"]
    pd.testing.assert_series_equal(pd.DataFrame(list(rows["drivers"]))["ltv"].astype(float), expected)


@pytest.mark.parametrize("case", LGD_OF_LOAN_A)
def test_realised_lgd(marts, case):
    found = marts.one("default_episodes", portfolio=case, loan_id="A")
    assert found["realised_lgd"] == pytest.approx(LGD_OF_LOAN_A[case], abs=1e-6)


def test_dates(marts):
    assert episodes(marts, "sas_datetime") == [("A", "2020-01", "2021-01", "liquidated")]
    assert [row[1:3] for row in episodes(marts, "sas_day_numbers")] == [("2010-03", "2011-03"), ("2015-06", "2016-06")]
    assert [row[:2] for row in episodes(marts, "arrears_in_months")] == [("M1", "2021-02"), ("M2", "2021-02")]
    assert episodes(marts, "placeholder_date_moves_as_of")[1] == ("B", "2021-03", "2021-06", "open")
    assert episodes(marts, "line_break_in_a_cell")[1][::3] == ("B", "open")


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_draft_of_the_worked_case(marts, language):
    assert_episodes_match(
        marts("default_episodes", portfolio=f"worked {language}"), CASES / "worked/expected_episodes.csv"
    )


@needs_shared
@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize(("book", "count", "mean"), [("club", 6431, 0.928859), ("rmbs", 1160, 0.591896)])
def test_the_drafts_of_real_books(marts, book, language, count, mean):
    found = marts("default_episodes", portfolio=f"{book} {language}")["realised_lgd"]
    assert (found.count(), found.mean()) == (count, pytest.approx(mean, abs=5e-7))
    assert marts.one("macro_series", series=f"unemployment {language}", period="2000-04-01")["value"] == pytest.approx(
        0.038
    )
