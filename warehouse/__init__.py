"""Workspaces, landing of files, running dbt, publishing, the simulator and the command line."""

import sys

from models_py._released import keep_released_names
from warehouse.core.moved import MovedModules

sys.meta_path.append(MovedModules())
keep_released_names(__name__)
