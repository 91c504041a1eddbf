"""The trees that a calibration keeps give scikit-learn's own predictions."""

import json
from dataclasses import asdict

import numpy as np
import pytest
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

from models_py.survival.trees import Boosted, Trees


@pytest.mark.parametrize("classes", [None, [0, 3], [0, 1, 3]])
def test_plain_trees_equal_the_fitted_model(classes):
    random = np.random.default_rng(1)
    points = random.normal(size=(2000, 4)).round(1)
    signal = points[:, 0] * points[:, 1] + random.normal(size=2000)
    if classes is None:
        model = HistGradientBoostingRegressor(max_iter=20).fit(points, signal)
    else:
        model = HistGradientBoostingClassifier(max_iter=20).fit(points, np.digitize(signal, range(len(classes) - 1)))
    fitted = Boosted(model, classes, 4 if classes else 1)
    kept = Trees(**json.loads(json.dumps(asdict(fitted.plain()))))
    unseen = random.normal(size=(500, 4)).round(2)
    np.testing.assert_allclose(kept(unseen), fitted(unseen), rtol=0, atol=1e-12)
