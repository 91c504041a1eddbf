"""The published warehouse: writing it in one step, and reading it."""
