"""Commands that draw on several layers."""
