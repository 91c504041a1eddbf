"""Macro stress tests of a bad-loan rate with a threshold VAR."""
