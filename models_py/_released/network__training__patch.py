"""In the first release `train_with_adam` learnt `y` itself and returned `Networks`. Now it returns a function."""

from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.special import logit

from models_py._released._forms import Function, released_form
from models_py.arrays import Floats
from models_py.network import training
from models_py.network.layers import ARCHITECTURES, Networks, random_networks


class _Trained:
    """The two releases' arguments look alike, so the result is both. The networks are trained only if they are used."""

    def __init__(self, function: Function, train: Function) -> None:
        self._function, self._train = function, train

    @cached_property
    def _networks(self) -> Networks:
        return self._train()

    def __call__(self, inputs: Floats) -> Floats:
        return self._function(inputs)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._networks, name)


def _from_mean_curve(architecture: str, slopes: Floats, x: Floats, y: Floats, weights: Floats, seed: int) -> Networks:
    networks = random_networks(architecture, slopes, x.shape[2], y.shape[-1], np.random.default_rng(seed), None)
    curve = np.clip((weights * y).sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-12), 0.01, 0.995)
    bias = curve if ARCHITECTURES[architecture] == 4 else logit(curve)
    training._adam(networks, x, y, weights, bias, (0.03, 0.1), seed)
    return networks


@released_form(training, "train_with_adam", when=lambda **_: True)
def _either(
    living: Function, architecture: str, slopes: Floats, x: Floats, y: Floats, weights: Floats, seed: int
) -> _Trained:
    given = (architecture, slopes, x, y, weights, seed)
    return _Trained(living(*given), partial(_from_mean_curve, *given))
