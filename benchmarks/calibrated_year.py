"""A year under one calibration, on simulated banks and on real mortgages: what moves, and what warns."""

import argparse
import tempfile
from datetime import date
from pathlib import Path

from tests.support.calibrations import APPROVED_AT, PARAMETER_MARTS, banks_workspace, configure, real_drift
from tests.support.workspaces import SHARED, Marts
from warehouse.build import build
from warehouse.calibration.approve import approve

_WARNINGS = """
    select portfolio, min(as_of_month) filter (has_drifted) as first_warning,
        count(distinct as_of_month) filter (has_drifted) as months_with_one,
        string_agg(distinct measure, ', ') filter (has_drifted) as measures
    from history.calibration_drift group by portfolio order by portfolio
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[2, 3, 4])
    with tempfile.TemporaryDirectory() as folder:
        workspace = banks_workspace(Path(folder), parser.parse_args().seeds, 12_000)
        build(workspace, APPROVED_AT, ["projection"])
        approve(workspace, "first", "The benchmark")
        configure(workspace, lambda config: config.update(calibration="first"))
        for number in range(APPROVED_AT.month, APPROVED_AT.month + 12):
            build(workspace, date(APPROVED_AT.year + number // 12, number % 12 + 1, 1), ["projection"])
        marts = Marts(workspace)
        for mart in PARAMETER_MARTS:
            figures = "* exclude (as_of_month, run_id, calibration)"
            rows = marts.sql(f"select {figures}, count(*) as months from history.{mart} group by all")
            print(f"{mart}: {(rows['months'] != 13).sum()} of {len(rows):,} rows are not the same in all 13 months")
        for mart in ("expected_loss_movement", "ecl_movement"):
            steps = marts.sql(f"select changed_parameters, changed_calibration from history.{mart}")
            print(f"{mart}, the largest of {len(steps)} rows: {steps.abs().max(skipna=False).to_dict()}")
        print(marts.sql(_WARNINGS).to_string(index=False))
        if SHARED.is_dir():
            print(real_drift(Path(folder) / "real").to_string())


if __name__ == "__main__":
    main()
