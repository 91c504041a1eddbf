"""The cases of `cases/exports` whose right answers are figures of a build. The others are tested as they land."""

import pytest
import yaml

from tests.support.files import export_case
from tests.support.workspaces import built
from warehouse.inspection.draft import draft


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("exports")
    config = export_case(root, "policy_rate_change_dates")
    config["macro"]["reference_rate"]["carry_forward"] = True
    export_case(root / "drafted", "instalment_as_arrears")
    config["portfolios"]["drafted"] = yaml.safe_load(draft([str(root / "drafted/panel.csv")]))["portfolios"]["book"]
    return built(root, config, only=["realised"])


def test_a_default_between_two_changes_of_the_rate_is_discounted(marts):
    found = marts.one("default_episodes", portfolio="book", loan_id="A")
    assert (found["discount_rate"], found["realised_lgd"]) == pytest.approx((0.054, 1 - 0.6 / 1.054))
    assert not {"macro_gap", "no_discount_rate"} & set(marts("data_quality")["check_name"])


def test_an_instalment_hides_no_default(marts):
    found = marts("default_episodes", portfolio="drafted")
    assert [(row.loan_id, f"{row.default_month:%Y-%m}") for row in found.itertuples()] == [
        ("L1", "2024-04"),
        ("L2", "2024-04"),
    ]
