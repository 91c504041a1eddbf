"""Two ways to train: the paper's, and one that learns what a ridge regression leaves."""

from collections.abc import Callable

import numpy as np

from models_py.arrays import Floats
from models_py.network.layers import ARCHITECTURES, Networks, random_networks

_PAPER_RATE, _PAPER_ITERATIONS, _PAPER_SPREAD = 0.7, 500, 0.02
_ADAM_RATE, _ADAM_ITERATIONS = 0.02, 150
# Gaussian priors, against squared errors summed over cohorts. The first layer's is centred on zero, which is no
# correction. The others' are centred on their random start: pulled to zero too, the whole network goes dead.
_INPUT_DECAY, _DEEP_DECAY = 0.003, 0.01
_RESIDUAL_SPREAD = 0.05


def train_as_the_paper(architecture: str, slopes: Floats, x: Floats, y: Floats, weights: Floats, seed: int) -> Networks:
    """Full-batch gradient descent on raw inputs. `weights` is zero in the cells that a network must not see."""
    networks = random_networks(
        architecture, slopes, x.shape[2], y.shape[-1], np.random.default_rng(seed), _PAPER_SPREAD
    )
    # Per cohort, not per cell. A PReLU output is unbounded, and diverges at that rate, so it takes the smaller step.
    count = (weights > 0).sum(axis=(1, 2), keepdims=True) / (1 if architecture == "B" else y.shape[-1])
    for _ in range(_PAPER_ITERATIONS):
        for layer, gradient in zip(networks.weights, networks.gradients(x, y, (weights > 0) / count), strict=True):
            layer -= _PAPER_RATE * gradient
    return networks


def train_with_adam(
    architecture: str, slopes: Floats, x: Floats, residuals: Floats, weights: Floats, seed: int
) -> Callable[[Floats], Floats]:
    """A function from standardised inputs to residuals. It starts near zero, and weight decay holds it there."""
    networks = random_networks(architecture, slopes, x.shape[2], residuals.shape[-1], np.random.default_rng(seed), None)
    # Residuals of any size are brought to one spread about 1/2, where a sigmoid and a PReLU are both nearly straight.
    variance = (weights * residuals**2).sum(axis=(1, 2), keepdims=True) / weights.sum(axis=(1, 2), keepdims=True).clip(
        1e-12
    )
    scale = np.sqrt(variance).clip(1e-9) / _RESIDUAL_SPREAD
    y, has_sigmoid_output = 0.5 + residuals / scale, ARCHITECTURES[architecture] < 4
    _adam(networks, x, y, weights, 0 if has_sigmoid_output else 0.5, (_INPUT_DECAY, _DEEP_DECAY), seed)
    return lambda inputs: scale * (networks.predict(inputs) - 0.5)


def _adam(
    networks: Networks,
    x: Floats,
    y: Floats,
    weights: Floats,
    bias: Floats | float,
    decay: tuple[float, float],
    seed: int,
) -> None:
    """Train in place, from an output that is only this `bias`. `decay` is the first layer's, and then the others'."""
    networks.weights[0][:, :-1] = networks.weights[-1][:] = 0
    networks.weights[-1][:, -1] = bias
    # A sigmoid's slope is at most 1/4, so the same prior on the curve is 16 times as tight on an output without one.
    decays = (1 if ARCHITECTURES[networks.architecture] < 4 else 16) * np.repeat(decay, [1, 3])
    priors = [(layer.copy(), own) for layer, own in zip(networks.weights, decays, strict=True)]
    networks.weights[0][:, :-1] = np.random.default_rng(seed).normal(0, 0.3, networks.weights[0][:, :-1].shape)
    moments = [(np.zeros_like(layer), np.zeros_like(layer)) for layer in networks.weights]
    for step in range(1, _ADAM_ITERATIONS + 1):
        rate = _ADAM_RATE * min(1, 2 * (1 - step / (_ADAM_ITERATIONS + 1)))
        gradients = networks.gradients(x, y, weights)
        for layer, gradient, (centre, own), (first, second) in zip(
            networks.weights, gradients, priors, moments, strict=True
        ):
            gradient[:, :-1] += own * (layer - centre)[:, :-1]
            first += 0.1 * (gradient - first)
            second += 0.01 * (gradient**2 - second)
            layer -= rate * first / (1 - 0.9**step) / (np.sqrt(second / (1 - 0.99**step)) + 1e-9)
