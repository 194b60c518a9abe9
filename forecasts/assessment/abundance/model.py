"""The model and its likelihood (DFO Res. Docs 2003/108, 2003/119 and 2009/080).

For each year and size, with returns N, spawners S, effort E, and h the share of the catch that dies:

    u = 1 - exp(-q E^b)        catch = N u        S = N (1 - h u)        eggs = sum of S x fecundity
    fence = N        dive = q_dive S        redds = q_redds S        boat = S (1 - exp(-q_boat km))
    juveniles of age a, a + 1 years on = x / (1 + x / R0), with x = alpha eggs

Indices are lognormal, and recaptures hypergeometric. A year effect is a normal shift in ln q, or in logit q_dive,
for both sizes.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.nn import log_sigmoid, sigmoid, softplus
from jax.scipy.special import gammaln

from forecasts.assessment.abundance.indices import SIGMA_OF
from forecasts.assessment.abundance.jax_setup import compiled
from forecasts.assessment.abundance.observations import ModelData
from forecasts.assessment.abundance.parameters import ANNUAL, POSITION, SINGLE, Priors

Traced = Any  # a JAX array, or a NumPy one on its way in
SIGMA_POSITIONS = np.array([POSITION[sigma] for sigma in SIGMA_OF.values()])
EPSILON = 1e-12  # a judgement: keeps a logarithm finite when every fish is killed


class Trajectory(NamedTuple):
    """The run that one set of parameters implies, as logarithms by size and year."""

    returns: Traced
    spawners: Traced
    eggs: Traced
    fishing: Traced  # q E^b
    predicted: Traced  # by index and year


def run_of(vector: Traced, data: ModelData) -> Trajectory:
    def values(first: str, count: int = 1) -> Traced:
        return vector[POSITION[first] : POSITION[first] + count, None]

    abundance, annual_share, catch_effects, dive_effects = vector[len(SINGLE) :].reshape(len(ANNUAL), -1)
    share = log_sigmoid((values("share_small") + annual_share) * np.array([[1.0], [-1.0]]))
    log_q = values("log_q_small", 2) + catch_effects
    fishing = log_q + jnp.exp(values("effort_power")) * data.log_effort
    caught = -jnp.expm1(-jnp.exp(fishing))
    survival = jnp.log(1 + EPSILON - data.killed * data.fished * caught)
    returns = abundance + share - jnp.where(data.of_returns, 0, survival)
    spawners = returns + survival

    fish, total = jnp.exp(spawners), jnp.logaddexp(*spawners)[None]
    eggs = (fish + data.released[:2] + data.released[2] * jnp.exp(share)) * data.fecundity[:, None] + EPSILON
    detected = log_sigmoid(values("q_dive") + dive_effects)
    shocked = jnp.log(-jnp.expm1(-jnp.exp(values("log_q_boat") + data.log_boat_km)))
    hatched = values("log_alpha_age0", 3) + jnp.log(eggs.sum(axis=0))
    predicted = [
        returns + jnp.log(caught),
        returns,
        spawners + detected,
        total + detected,
        total + values("q_redds"),
        total + shocked,
        hatched - softplus(hatched - values("r0_age0", 3)),
    ]
    return Trajectory(returns, spawners, jnp.log(eggs), fishing, jnp.concatenate(predicted))


def objective(vector: Traced, data: ModelData, priors: Priors) -> Traced:
    """The negative log-likelihood with any normal priors, less constants.

    At its best sigma, an index's term is the reports' concentrated form, w (n / 2) ln(SS / n), plus a constant.
    """
    run, log_sigma = run_of(vector, data), vector[SIGMA_POSITIONS, None]
    residuals = (data.log_observed - run.predicted) * jnp.exp(-log_sigma)
    natural = jnp.where(priors.logged, jnp.exp(vector), jnp.where(priors.logit, sigmoid(vector), vector))
    misfit = (data.weight * (log_sigma + residuals**2 / 2)).sum() + _recaptures(run, data)
    log_spread = vector[POSITION["sigma_catch_effects"] :][:2, None]
    effects = vector[-priors.effects.size :].reshape(2, -1) * jnp.exp(-log_spread)
    misfit += (priors.effects * (log_spread + effects**2 / 2)).sum()
    return misfit + (priors.precision * (natural - priors.mean) ** 2).sum() / 2


def _recaptures(run: Trajectory, data: ModelData) -> Traced:
    """The negative log-likelihood of the recaptures.

    A population smaller than the number of fish handled is impossible. It gets a steep penalty, not an infinite one, so
    that a search can recover.
    """
    marked, examined, recaptured, weight = data.marks
    fish = data.marks_of @ jnp.exp(jnp.concatenate([run.returns, run.spawners])[:, data.marks_year])
    handled = marked + examined - recaptured
    shortfall = softplus(2 * (handled - fish))
    fish = fish + shortfall / 2 + 1
    terms = gammaln(jnp.stack([fish, fish - handled, fish - marked, fish - examined]))
    return (weight * (terms[0] + terms[1] - terms[2] - terms[3] + shortfall)).sum()


value_and_gradient = compiled(jax.value_and_grad(objective))
hessian = compiled(jax.hessian(objective))
runs_of = compiled(jax.vmap(run_of, (0, None)))
prediction_slopes = compiled(jax.jacfwd(lambda vector, data: run_of(vector, data).predicted))
