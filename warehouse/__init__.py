"""Workspaces, landing of files, running dbt, publishing, the simulator and the command line."""

import sys

from warehouse.core.moved import MovedModules

sys.meta_path.append(MovedModules())
