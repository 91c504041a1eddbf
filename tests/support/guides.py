"""Code blocks from the docs, so that tests run what readers copy."""

import re

from tests.support.workspaces import ROOT


def code_blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)
