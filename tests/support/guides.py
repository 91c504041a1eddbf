"""Code blocks from the docs, so that tests run what readers copy."""

import re

from tests.support.workspaces import ROOT


def code_blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)


_COOKBOOK = code_blocks("docs/cookbook.md", "sql")
COOKBOOK_ON_JUDGEMENTS = [query for query in _COOKBOOK if re.search("calibration_drift|override_reason", query)]
COOKBOOK_ON_THE_DEMO = [query for query in _COOKBOOK if query not in COOKBOOK_ON_JUDGEMENTS]
