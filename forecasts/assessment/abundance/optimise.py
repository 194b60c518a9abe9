"""Minimising the objective over some of the parameters, within their bounds."""

from dataclasses import dataclass
from typing import Any, Self

import jax
import numpy as np
import pandas as pd
from scipy.optimize import minimize

from forecasts.assessment.abundance.model import hessian, value_and_gradient
from forecasts.assessment.abundance.observations import ModelData
from forecasts.assessment.abundance.parameters import Priors, priors_of
from forecasts.core.arrays import Array

# These tolerances are all judgements.
MIN_CURVATURE = 1e-8  # so that a flat direction has a vast variance rather than none
BOUND_TOLERANCE = 1e-3  # how near a bound counts as on it, on the working scale
NEWTON_TOLERANCE = 1e-9  # the gain still expected of a Newton step

Mask = Any


@dataclass(frozen=True, eq=False)
class Surface:
    """The objective for one river and model. `moving` marks the parameters that a search may change."""

    data: ModelData
    priors: Priors
    low: Array
    high: Array

    @classmethod
    def of(cls, table: pd.DataFrame, data: ModelData) -> Self:
        return cls(jax.device_put(data), jax.device_put(priors_of(table)), table.low.to_numpy(), table.high.to_numpy())

    def at(self, vector: Array) -> tuple[float, Array]:
        loss, gradient = value_and_gradient(vector, self.data, self.priors)
        return float(loss), np.asarray(gradient)

    def curvature(self, vector: Array, moving: Mask) -> Array:
        return np.asarray(hessian(vector, self.data, self.priors))[np.ix_(moving, moving)]

    def on_bound(self, vector: Array) -> Mask:
        return (vector < self.low + BOUND_TOLERANCE) | (vector > self.high - BOUND_TOLERANCE)

    def quasi_newton(self, start: Array, moving: Mask) -> Array:
        """Minimise from a distant start, by L-BFGS-B."""
        vector = start.copy()

        def reduced(values: Array) -> tuple[float, Array]:
            vector[moving] = values
            loss, gradient = self.at(vector)
            return loss, gradient[moving]

        if moving.any():
            bounds = np.column_stack([self.low, self.high])[moving]
            options = {"maxiter": 2000, "maxcor": 20, "ftol": 1e-11}
            vector[moving] = minimize(
                reduced, start[moving], jac=True, method="L-BFGS-B", bounds=bounds, options=options
            ).x
        return vector

    def newton(self, vector: Array, moving: Mask) -> Array:
        """Refine a nearby minimum by Newton steps, halving each step until it improves the objective."""
        for _ in range(50):
            step, gain = self.newton_step(vector, moving)
            if not gain > NEWTON_TOLERANCE:
                break
            loss, step = self.at(vector)[0], step / max(1, np.abs(step).max())
            trials = (np.where(moving, np.clip(vector + step / 2**n, self.low, self.high), vector) for n in range(20))
            if (better := next((trial for trial in trials if self.at(trial)[0] < loss), None)) is None:
                break
            vector = better
        return vector

    def newton_step(self, vector: Array, moving: Mask) -> tuple[Array, float]:
        """The step, and what it is expected to gain. A parameter pressed against its bound stays there."""
        gradient, step = self.at(vector)[1], np.zeros_like(vector)
        pressed = np.where(gradient > 0, vector < self.low + BOUND_TOLERANCE, vector > self.high - BOUND_TOLERANCE)
        inside = moving & ~pressed
        root = inverse_root(self.curvature(vector, inside))
        step[inside] = -root @ (root.T @ gradient[inside])
        return step, -float(gradient @ step) / 2


def inverse_root(curvature: Array) -> Array:
    """A matrix R for which R R' is the inverse. A direction that is flat or curves down gets `MIN_CURVATURE`."""
    values, directions = np.linalg.eigh(np.nan_to_num(curvature))
    return directions / np.sqrt(np.maximum(values, MIN_CURVATURE))
