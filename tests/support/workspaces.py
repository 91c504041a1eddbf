"""Make, build and query workspaces. A build is slow, so a module's cases share one as portfolios."""

import json
from pathlib import Path

import duckdb
import pandas as pd
import pytest
import yaml

from warehouse.build import Build, build
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.publishing.format import open_published
from warehouse.workspace import Workspace

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the real data in ../shared is absent")


def make_workspace(root, config):
    root.mkdir(parents=True, exist_ok=True)
    plain = json.loads(json.dumps(config, default=str))
    (root / "lgd.yml").write_text(yaml.safe_dump(plain, sort_keys=False))
    return Workspace.open(root)


def tables_in(folder, **keys):
    """The portfolio entry for a folder of files that are named after the input tables."""
    return {"format": "tables"} | {f.stem: str(f) for f in folder.iterdir() if f.stem in INPUT_TABLES} | keys


def write_frames(folder, frames, **keys):
    folder.mkdir(parents=True)
    for name, frame in frames.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    return tables_in(folder, **keys)


class Marts:
    def __init__(self, workspace):
        self.workspace = workspace

    def sql(self, query, *parameters):
        with open_published(self.workspace.published_database) as connection:
            connection.execute("use lgd.marts")
            return connection.execute(query, parameters).df()

    def __call__(self, mart, **equal):
        """A mart's rows where the given columns have the given values, without those columns."""
        where = " and ".join(f'"{name}" = ?' for name in equal) or "true"
        return self.sql(f"from {mart} where {where}", *equal.values()).drop(columns=list(equal))

    def one(self, mart, **equal):
        rows = self(mart, **equal)
        assert len(rows) == 1, rows
        return rows.iloc[0]

    def findings(self, portfolio):
        return self.sql("from data_quality where portfolio is not distinct from ?", portfolio).set_index("check_name")


def built(root, config, only=("in_default",), **options):
    workspace = make_workspace(root, config)
    build(workspace, only=only and list(only), **options)
    return Marts(workspace)


def landed(root, config, table):
    """One landed table, without the cost of running dbt."""
    workspace = make_workspace(root, config)
    with workspace.locked():
        Build.prepare(workspace).land()
    with duckdb.connect(workspace.build_database, read_only=True) as connection:
        return connection.execute(f"from landing.{table} order by all").df()


def assert_same(left, right, tolerance=1e-9):
    assert len(left) > 0
    left, right = left.reset_index(drop=True), right.reset_index(drop=True)
    pd.testing.assert_frame_equal(left, right, check_dtype=False, rtol=tolerance, atol=tolerance)


def assert_episodes_match(episodes, expected_file):
    expected = pd.read_csv(expected_file, dtype={"loan_id": str}, parse_dates=["default_month", "end_month"])
    expected = expected.sort_values(["loan_id", "episode_number"]).reset_index(drop=True)
    found = episodes[list(expected)].reset_index(drop=True)
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=0, atol=1e-6)
