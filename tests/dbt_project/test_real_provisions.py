"""The projection on real loans as they stood at past months, against what then came."""

import shutil
import zipfile
from datetime import date

import duckdb
import pandas as pd
import pytest

from models_py.projection.exposure import Schedule
from tests.support.auto_loans import CUTS, against_the_loss_that_came, as_they_stood
from tests.support.workspaces import ROOT, SHARED, Marts, needs_shared
from warehouse.build import build
from warehouse.workspace import Workspace

pytestmark = [needs_shared, pytest.mark.long]

EVERY_MONTH = [str(month) for month in pd.period_range("2018-06", "2020-06", freq="M")]


@pytest.mark.parametrize("months", [CUTS, pytest.param(EVERY_MONTH, marks=pytest.mark.study)], ids=["cuts", "all"])
def test_car_loans_with_a_short_history_build_and_say_what_they_cannot_know(tmp_path, months):
    marts = as_they_stood(tmp_path, months)
    loans, found = marts("expected_credit_losses"), against_the_loss_that_came(marts)
    assert loans.groupby("portfolio")["pd_12m"].count().gt(0).to_dict() == dict.fromkeys(months, True)
    print("measured:", (found["ecl"] / found["came"]).round(2).to_dict(), found["ecl"].sum() / found["came"].sum())
    # Later defaults lost more than any that the cuts had seen, so ECL falls short: see docs/methods/accuracy.md.
    assert 0.6 < found["ecl"].sum() / found["came"].sum() < 1.35
    assert all(marts.findings(cut).loc["projection_thin", "severity"] == "warning" for cut in CUTS)


def test_multifamily_loans_owe_what_their_schedules_say_three_years_later(tmp_path):
    root = shutil.copytree(ROOT / "examples/freddie_multifamily", tmp_path / "bank")
    zipfile.ZipFile(SHARED / "data/freddie_multifamily/MLPD_datamart.zip").extractall(root / "data")
    build(workspace := Workspace.open(root), date(2009, 12, 1), ["projection"])
    loans = Marts(workspace).sql("from trace.int_projected_loans")
    projected = (loans["balance"] * Schedule.of(loans, 3).share(36.0).ravel()).set_axis(loans["loan_id"])
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        query = (
            "select loan_id, balance from work.base_multifamily__quarters where month = '2012-12-01' and status = 100"
        )
        owed = connection.execute(query).df().set_index("loan_id")["balance"]
    survivors = owed.index.intersection(projected.index)
    print("measured:", len(survivors), projected[survivors].sum(), owed[survivors].sum())
    assert projected[survivors].sum() == pytest.approx(owed[survivors].sum(), rel=0.1)
