"""Workspaces, landing of files, running dbt, publishing, the simulator and the command line."""
