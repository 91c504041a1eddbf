"""Prefect flows and schedules: thin tasks over `warehouse`."""
