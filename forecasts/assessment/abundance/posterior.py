"""The posterior, by NumPyro's No-U-Turn sampler.

Priors are uniform between each parameter's bounds, on its natural scale, times any normal prior. A `profile` sigma is
uniform on its logarithm, which gives the other parameters the reports' concentrated likelihood. A `marginal` sigma has
the prior described in `marginal`. The sampler works in an unbounded space, which is rescaled by the fit's curvature so
that the posterior is nearly spherical.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
from jax.nn import log_sigmoid, sigmoid
from numpyro.diagnostics import effective_sample_size, split_gelman_rubin
from numpyro.infer.hmc import hmc
from scipy.special import logit

from forecasts.assessment.abundance.diagnostics import FEWEST_EFFECTIVE, R_HAT
from forecasts.assessment.abundance.fit import Fit, is_marginal
from forecasts.assessment.abundance.jax_setup import compiled
from forecasts.assessment.abundance.marginal import PRIOR_SQUARES
from forecasts.assessment.abundance.model import Traced, objective
from forecasts.assessment.abundance.observations import ModelData
from forecasts.assessment.abundance.parameters import SIGMAS, Priors
from forecasts.core.arrays import Array

CHAINS, WARMUP, BATCH = 4, 400, 50  # judgements; chains are checked after each batch of draws
MAX_DRAWS_FACTOR = 5  # a judgement: a chain gives up past this many times the effective draws asked for
TARGET_ACCEPTANCE = 0.9  # a judgement


class Target(NamedTuple):
    """The posterior, and the map from the sampler's space to the free parameters, which are `free` in `vector`."""

    data: ModelData
    priors: Priors
    vector: Array
    free: Any
    low: Array
    width: Array
    centre: Array
    root: Array
    logged: Array  # 1 where the prior is uniform on the exponential of the working value
    logit: Array  # 1 where it is uniform on its inverse logit
    prior_squares: Array  # for a marginal sigma, and otherwise 0


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws from the posterior. `table` has a row for each free parameter, with its `r_hat` and `effective` draws."""

    vectors: Array  # a row for each draw, chain after chain
    table: pd.DataFrame
    divergences: int


def sample_posterior(fit: Fit, effective_draws: int, progress: Callable[[float], None] | None = None) -> Posterior:
    """Sample four seeded chains until they converge and every year has its effective draws, or a cap is reached."""
    target = jax.device_put(target_of(fit))
    origins = np.random.default_rng(0).normal(size=(CHAINS, len(target.free)))
    states = [_begin(origin, chain, target) for chain, origin in enumerate(origins)]
    batches: list[list[Any]] = []
    wanted, done = WARMUP + max(effective_draws, FEWEST_EFFECTIVE), 0.0
    with ThreadPoolExecutor(CHAINS) as pool:
        while True:
            moved = list(pool.map(lambda state: jax.block_until_ready(_advance(state, target)), states))
            states = [state for state, _ in moved]
            batches.append([drawn for _, drawn in moved])
            if (steps := BATCH * len(batches)) >= wanted:
                posterior = _gathered(fit, batches[WARMUP // BATCH :])
                if _enough(posterior.table, effective_draws) or steps >= WARMUP + MAX_DRAWS_FACTOR * effective_draws:
                    return posterior
                wanted = steps + (steps - WARMUP) // 2
            if progress:
                progress(done := max(done, steps / wanted))


def _gathered(fit: Fit, batches: list[list[Any]]) -> Posterior:
    values, diverged = (np.hstack([[chain[part] for chain in batch] for batch in batches]) for part in (0, 1))
    vectors = np.tile(fit.vector, (diverged.size, 1))
    vectors[:, fit.table.free] = np.concatenate(values)
    table = fit.table[fit.table.free].assign(r_hat=split_gelman_rubin(values), effective=effective_sample_size(values))
    return Posterior(vectors, table, int(diverged.sum()))


def _enough(table: pd.DataFrame, effective_draws: int) -> bool:
    needed = np.where(table.name == "log_abundance", effective_draws, FEWEST_EFFECTIVE)
    return bool(((table.effective >= needed) & (table.r_hat < R_HAT)).all())


def target_of(fit: Fit) -> Target:
    table, free = fit.table[fit.table.free], fit.table.free.to_numpy()
    low, width, sigmas = table.low.to_numpy(), (table.high - table.low).to_numpy(), table.name.isin(SIGMAS).to_numpy()
    place = np.clip((table.value.to_numpy() - low) / width, 0.01, 0.99)
    curvature, held = fit.surface.curvature(fit.vector, free), sigmas & is_marginal(fit.model)
    curvature[held], curvature[:, held] = 0, 0
    curvature[held, held] = table.se[held] ** -2
    stretch = width * place * (1 - place)
    values, directions = np.linalg.eigh(np.nan_to_num(curvature) * np.outer(stretch, stretch))
    root = directions / np.sqrt(np.maximum(values, 0) + 0.5) @ directions.T  # the bounds add some curvature
    logged = (table.link == "log") & (held | ~sigmas)
    links = (logged.to_numpy(float), (table.link == "logit").to_numpy(float), PRIOR_SQUARES * held)
    return Target(
        fit.surface.data, fit.surface.priors, fit.vector, np.flatnonzero(free), low, width, logit(place), root, *links
    )


def log_density(values: Traced, target: Target) -> Traced:
    """The log posterior density of the free parameters, on their working scales and within their bounds."""
    uniform = target.logged * values + target.logit * (log_sigmoid(values) + log_sigmoid(-values))
    uniform -= target.prior_squares * jnp.exp(-2 * values) / 2
    return uniform.sum() - objective(jnp.asarray(target.vector).at[target.free].set(values), target.data, target.priors)


def _values(position: Traced, target: Target) -> tuple[Traced, Traced]:
    """The free parameters at a point of the sampler's space, and the log Jacobian of that map."""
    place = target.centre + target.root @ position
    return target.low + target.width * sigmoid(place), (log_sigmoid(place) + log_sigmoid(-place)).sum()


def _potential(target: Target) -> Callable[[Traced], Traced]:
    def energy(position: Traced) -> Traced:
        values, log_jacobian = _values(position, target)
        return -log_density(values, target) - log_jacobian

    return energy


_first_state, _next_state = hmc(potential_fn_gen=_potential, algo="NUTS")


def _start(origin: Traced, chain: int, target: Target) -> Any:
    return _first_state(
        origin,
        WARMUP,
        step_size=0.2,
        target_accept_prob=TARGET_ACCEPTANCE,
        trajectory_length=None,
        max_tree_depth=8,
        model_args=(target,),
        rng_key=jax.random.key(chain),
    )


def _stride(state: Any, target: Target) -> Any:
    def step(state: Any, _: None) -> Any:
        state = _next_state(state, model_args=(target,))
        return state, (_values(state.z, target)[0], state.diverging)

    return jax.lax.scan(step, state, length=BATCH)


_begin, _advance = compiled(_start), compiled(_stride, optimised=True)
