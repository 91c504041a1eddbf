"""Forecasts of default rates, or of any other rate, on the logit scale."""
