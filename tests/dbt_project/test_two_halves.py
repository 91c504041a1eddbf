"""Application reads only parameters, today's loans, scenarios and the lender's estimates, by dbt's own lineage."""

import re
from copy import deepcopy

import pytest

from tests.support.manifest import models
from tests.support.workspaces import ROOT
from warehouse.config.binding import Binding, binding_of
from warehouse.config.settings import Settings
from warehouse.core.declared import models_with

pytestmark = pytest.mark.slow

# All that these read, up to the boundary, is application.
FIGURES = ["loan_risks", "expected_credit_losses", "defaulted_exposures", "scenario_losses", "capital_totals"]


def role(node):
    return node["config"]["meta"].get("role")


def upstream(nodes, names, stops=lambda node: False):
    """The named models and all that they read, without going past those at which it `stops`."""
    seen, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            parents = [] if stops(nodes[name]) else nodes[name]["depends_on"]["nodes"]
            waiting += [parent.split(".")[-1] for parent in parents if parent.startswith("model.")]
    return seen


def application(nodes):
    reached = upstream(nodes, FIGURES, lambda node: role(node) in ("parameter", "today"))
    return {name for name in reached if role(nodes[name]) not in ("parameter", "today")}


def crossings(nodes):
    """Estimation rests on the history, so a path through it ends in the loan layer too."""
    return {
        name
        for name in application(nodes)
        if "loan_layer" in nodes[name]["tags"] or role(nodes[name]) == "evidence" or name.startswith("fit_")
    }


def test_application_reads_history_and_estimates_only_through_parameters():
    assert {"apply_projection", "apply_multistate", "int_open_episodes"} <= application(models())
    assert crossings(models()) == set()


@pytest.mark.parametrize("parent", ["int_episodes", "int_segment_estimates", "fit_projection", "transition_rates"])
def test_a_path_around_the_parameters_is_found(parent):
    nodes = deepcopy(models())
    nodes["int_projected_loans"]["depends_on"]["nodes"].append(f"model.lgd_warehouse.{parent}")
    assert crossings(nodes)


def test_todays_loans_rest_on_no_estimate():
    nodes = models()
    behind = upstream(nodes, [name for name, node in nodes.items() if role(node) == "today"])
    assert {nodes[name]["fqn"][2] for name in behind if nodes[name]["fqn"][1] == "intermediate"} <= {
        "loans",
        "shared",
        "macro",
        "findings",
    }
    assert [name for name in behind if role(nodes[name]) in ("parameter", "evidence")] == []


def test_a_calibration_reaches_exactly_the_models_that_declare_it():
    nodes = models()
    switched = {
        name
        for name, node in nodes.items()
        if "source.lgd_warehouse.landing.approved_rows" in node["depends_on"]["nodes"]
    }
    assert switched == {name for name, node in nodes.items() if role(node) in ("parameter", "evidence")}
    assert switched == {model.name for model in models_with("role", "parameter", "evidence")}


def test_application_reads_no_setting_that_waits_for_the_next_calibration():
    waiting = [name for name, field in Settings.model_fields.items() if binding_of(field) is Binding.WAITS]
    assert "margin_a" in waiting
    pattern = rf"\b(?:portfolios|settings)\.({'|'.join(waiting)})\b"
    assert [found for name in application(models()) for found in re.findall(pattern, models()[name]["raw_code"])] == []


def test_no_dbt_variable_is_read():
    files = [path for path in (ROOT / "dbt_project").rglob("*.*") if path.suffix in (".sql", ".yml")]
    assert [path.name for path in files if re.search(r"\bvar\(", path.read_text())] == []
