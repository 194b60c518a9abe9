"""Ricker and Beverton-Holt curves through recruits R and eggs E, with lognormal errors.

`assess_stock_recruit` has the equations. Ricker's a = ln alpha and b = a / beta are those of DFO Res. Doc. 94/3.
Each parameter is an array that holds the least-squares estimate first, and then draws from the posterior under flat
priors on ln alpha, ln sigma and beta (Ricker) or ln beta (Beverton-Holt). Reference points are laid out the same way.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import lambertw, stdtrit

from forecasts.core.arrays import Array

DRAWS = 20_000  # a judgement


@dataclass(frozen=True, eq=False)
class RickerEstimate:
    alpha: Array
    beta: Array

    def recruits(self, eggs: Array) -> Array:
        return self.alpha[0] * eggs * np.exp(-self.beta[0] * eggs)

    def parameters(self) -> dict[str, Array]:
        a, peak_eggs = np.log(self.alpha), self._peak()
        return {
            "a": a,
            "b": a * peak_eggs,
            "peak_eggs_per_m2": peak_eggs,
            "peak_recruits": self.alpha * peak_eggs / np.e,
        }

    def reference_points(self) -> dict[str, Array]:
        """The curve's reference points, for recruits measured in eggs.

        They are zero for a stock that cannot replace itself, and infinite for a curve with no peak.
        """
        alpha = self.alpha.clip(min=1)
        share = 1 - lambertw(np.e / alpha).real
        with np.errstate(invalid="ignore"):
            points = np.array([np.log(alpha), share, share * (alpha * np.exp(-share) - 1)]) * self._peak()
        return _named(*np.where(self.beta > 0, points, np.inf))

    def _peak(self) -> Array:
        return np.where(self.beta > 0, 1 / self.beta, np.inf)


@dataclass(frozen=True, eq=False)
class BevertonHolt:
    """A fitted Beverton-Holt curve.

    The slope, alpha, is identified if the data rise from the origin. The ceiling is identified if they level off.
    """

    alpha: Array
    beta: Array
    slope_identified: bool
    ceiling_identified: bool

    def recruits(self, eggs: Array) -> Array:
        return self.alpha[0] * eggs / (1 + self.beta[0] * eggs)

    def parameters(self) -> dict[str, Array]:
        named = {"a": np.log(self.alpha)} if self.slope_identified else {}
        return named | ({"peak_recruits": self.alpha / self.beta} if self.ceiling_identified else {})

    def reference_points(self) -> dict[str, Array]:
        alpha = self.alpha.clip(min=1)
        points = _named(*np.array([alpha - 1, np.sqrt(alpha) - 1, (np.sqrt(alpha) - 1) ** 2]) / self.beta)
        return {
            name: values
            for name, values in points.items()
            if self.ceiling_identified and (self.slope_identified or "msy" not in name)
        }


def _named(replacement: Array, msy: Array, surplus: Array) -> dict[str, Array]:
    return {"replacement_eggs_per_m2": replacement, "msy_eggs_per_m2": msy, "msy_surplus_eggs_per_m2": surplus}


def fit_ricker(eggs: Array, recruits: Array) -> RickerEstimate:
    random, df = np.random.default_rng(0), len(eggs) - 2
    best, covariance = np.polyfit(eggs, np.log(recruits / eggs), 1, cov=True)
    errors = random.multivariate_normal([0, 0], covariance, DRAWS) / np.sqrt(random.chisquare(df, (DRAWS, 1)) / df)
    slope, intercept = np.vstack([best, best + errors]).T
    return RickerEstimate(np.exp(intercept.clip(-300, 300)), -slope)


def fit_beverton_holt(eggs: Array, recruits: Array) -> BevertonHolt:
    """Fit the curve over a grid of beta, which runs from proportional to constant recruitment.

    For a given beta, the estimate of ln alpha is a simple mean.
    """
    random, n = np.random.default_rng(0), len(eggs)
    beta = np.geomspace(0.01 / eggs.max(), 100 / eggs.min(), 4000)
    logs = np.log(recruits / eggs) + np.log1p(np.outer(beta, eggs))
    mean, squares = logs.mean(axis=1), (n * logs.var(axis=1)).clip(min=1e-12)
    relative = squares / squares.min()
    weight = relative ** (-(n - 1) / 2)
    chosen = np.append(squares.argmin(), random.choice(len(beta), DRAWS, p=weight / weight.sum()))
    errors = np.append(0, random.standard_t(n - 1, DRAWS)) * np.sqrt(squares[chosen] / (n * (n - 1)))
    rejected = relative > 1 + stdtrit(n - 2, 0.975) ** 2 / (n - 2)
    return BevertonHolt(
        np.exp(mean[chosen] + errors), beta[chosen], slope_identified=rejected[-1], ceiling_identified=rejected[0]
    )
