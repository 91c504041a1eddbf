"""Code blocks from the docs, so that tests run what readers copy."""

import re

from tests.support.workspaces import ROOT


def code_blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)


# Those that need the demo's other parts, or a calibration. tests/dbt_project/test_reporting.py checks the rest.
_COOKBOOK = [query for query in code_blocks("docs/cookbook.md", "sql") if "reporting" not in query]
COOKBOOK_ON_JUDGEMENTS = [query for query in _COOKBOOK if re.search("calibration_drift|override_reason", query)]
COOKBOOK_ON_THE_DEMO = [query for query in _COOKBOOK if query not in COOKBOOK_ON_JUDGEMENTS]
