"""Four weight layers with biases, in numpy. Many networks train at once, stacked on a first axis."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import expit

from models_py.arrays import Floats

# How many of the four layers, from the first, are PReLU. The rest are sigmoid (Table 5 of the paper).
ARCHITECTURES = {"A": 0, "B": 4, "C": 1, "D": 2}
# The paper gives no widths. These match its 17 inputs and outputs.
HIDDEN_WIDTHS = (17, 17, 17)


@dataclass(frozen=True)
class Networks:
    """`weights[layer]` is (networks, inputs + 1, outputs), with the bias last. `slopes` is (networks, 1, 1)."""

    architecture: str
    weights: list[Floats]
    slopes: Floats

    def _activations(self, x: Floats) -> tuple[list[Floats], list[Floats]]:
        """Each layer's input, with the output last, and each layer's derivative."""
        values, derivatives = [x], []
        for layer, weights in enumerate(self.weights):
            net = values[-1] @ weights[:, :-1] + weights[:, -1:]
            if layer < ARCHITECTURES[self.architecture]:
                derivatives.append(np.where(net < 0, self.slopes, 1))
                values.append(net * derivatives[-1])
            else:
                values.append(expit(net))
                derivatives.append(values[-1] * (1 - values[-1]))
        return values, derivatives

    def predict(self, x: Floats) -> Floats:
        """x is (networks, rows, inputs)."""
        return self._activations(x)[0][-1]

    def loss(self, x: Floats, y: Floats, cell_weights: Floats) -> Floats:
        """Half the weighted sum of squared errors, for each network."""
        return np.asarray((cell_weights * (self.predict(x) - y) ** 2).sum(axis=(1, 2)) / 2)

    def gradients(self, x: Floats, y: Floats, cell_weights: Floats) -> list[Floats]:
        """Of `loss`. Derived afresh: the paper's equations 10 to 15 have wrong signs."""
        values, derivatives = self._activations(x)
        upstream, gradients = cell_weights * (values[-1] - y), []
        for layer in reversed(range(len(self.weights))):
            delta = upstream * derivatives[layer]
            gradients.append(np.concatenate([values[layer].mT @ delta, delta.sum(axis=1, keepdims=True)], axis=1))
            upstream = delta @ self.weights[layer][:, :-1].mT
        return gradients[::-1]


def random_networks(
    architecture: str, slopes: Floats, inputs: int, outputs: int, rng: np.random.Generator, spread: float | None
) -> Networks:
    """Weights are N(0, `spread`), or without one are scaled to each layer's inputs."""
    widths = (inputs, *HIDDEN_WIDTHS, outputs)
    weights = [rng.normal(0, spread or size**-0.5, (len(slopes), size + 1, width)) for size, width in pairwise(widths)]
    return Networks(architecture, weights, slopes.reshape(-1, 1, 1))
