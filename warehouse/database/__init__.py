"""Connections to DuckDB, and quoting for its SQL."""
