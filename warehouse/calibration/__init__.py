"""Approved parameters: keeping them, checking them, and applying them to a later month."""
