"""A study over many seeds stays out of CI, and its twin on the first seed runs in it."""

import pytest


def study_and_twin(seeds):
    """The parameters of a fixture that gives the seeds."""
    return [pytest.param(seeds[:1], id="one seed"), pytest.param(seeds, id="every seed", marks=pytest.mark.study)]


def allowing_for_chance(bound, seeds):
    """A target is set for the mean over the seeds. One seed alone may miss by twice as much."""
    return bound if len(seeds) > 1 else 2 * bound
