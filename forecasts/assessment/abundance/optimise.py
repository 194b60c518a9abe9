"""Minimising the objective over some of the parameters, within their bounds."""

from dataclasses import dataclass
from typing import Any, Self

import jax
import numpy as np
import pandas as pd
from scipy.optimize import minimize

from forecasts.assessment.abundance.model import hessian, value_and_gradient
from forecasts.assessment.abundance.observations import Data
from forecasts.assessment.abundance.parameters import Priors, priors_of
from forecasts.core.distribution import Array

FLAT = 1e-8  # the least curvature allowed for, so that a flat direction has a vast variance rather than none
NEAR = 1e-3  # to a bound, on the working scale
SETTLED = 1e-9  # the gain still expected of a Newton step

Mask = Any


@dataclass(frozen=True, eq=False)
class Surface:
    """The objective for one river and model. `moving` marks the parameters that a search may change."""

    data: Data
    priors: Priors
    low: Array
    high: Array

    @classmethod
    def of(cls, table: pd.DataFrame, data: Data) -> Self:
        return cls(jax.device_put(data), jax.device_put(priors_of(table)), table.low.to_numpy(), table.high.to_numpy())

    def at(self, vector: Array) -> tuple[float, Array]:
        height, gradient = value_and_gradient(vector, self.data, self.priors)
        return float(height), np.asarray(gradient)

    def curvature(self, vector: Array, moving: Mask) -> Array:
        return np.asarray(hessian(vector, self.data, self.priors))[np.ix_(moving, moving)]

    def on_bound(self, vector: Array) -> Mask:
        return (vector < self.low + NEAR) | (vector > self.high - NEAR)

    def descend(self, start: Array, moving: Mask) -> Array:
        """From far away, by L-BFGS-B."""
        vector = start.copy()

        def reduced(values: Array) -> tuple[float, Array]:
            vector[moving] = values
            height, gradient = self.at(vector)
            return height, gradient[moving]

        if moving.any():
            bounds = np.column_stack([self.low, self.high])[moving]
            options = {"maxiter": 2000, "maxcor": 20, "ftol": 1e-11}
            vector[moving] = minimize(
                reduced, start[moving], jac=True, method="L-BFGS-B", bounds=bounds, options=options
            ).x
        return vector

    def settle(self, vector: Array, moving: Mask) -> Array:
        """From nearby, by Newton steps that are halved until they gain."""
        for _ in range(50):
            step, gain = self.newton_step(vector, moving)
            if not gain > SETTLED:
                break
            height, step = self.at(vector)[0], step / max(1, np.abs(step).max())
            trials = (np.where(moving, np.clip(vector + step / 2**n, self.low, self.high), vector) for n in range(20))
            if (better := next((trial for trial in trials if self.at(trial)[0] < height), None)) is None:
                break
            vector = better
        return vector

    def newton_step(self, vector: Array, moving: Mask) -> tuple[Array, float]:
        """The step, and what it is expected to gain. A parameter pressed against its bound stays there."""
        gradient, step = self.at(vector)[1], np.zeros_like(vector)
        pressed = np.where(gradient > 0, vector < self.low + NEAR, vector > self.high - NEAR)
        inside = moving & ~pressed
        root = inverse_root(self.curvature(vector, inside))
        step[inside] = -root @ (root.T @ gradient[inside])
        return step, -float(gradient @ step) / 2


def inverse_root(curvature: Array) -> Array:
    """A matrix R for which R R' is the inverse. A direction that is flat, or curves down, counts as `FLAT`."""
    values, directions = np.linalg.eigh(np.nan_to_num(curvature))
    return directions / np.sqrt(np.maximum(values, FLAT))
