"""A neural network that forecasts cohort ELBE curves from unemployment."""
