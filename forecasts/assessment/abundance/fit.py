"""The maximum-likelihood fit: the best of several seeded starts, and the curvature there."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from forecasts.assessment.abundance.marginal import marginal_sigmas
from forecasts.assessment.abundance.observations import Observations, observe
from forecasts.assessment.abundance.optimise import Mask, Surface, inverse_root
from forecasts.assessment.abundance.parameters import SIGMAS, parameter_table
from forecasts.assessment.base.result import listed
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES, AbundanceModel
from forecasts.core.arrays import Array
from forecasts.core.messages import NotEnoughData

START_SHIFTS = (0, 1, -1, 2, 0.5, -0.5)  # a judgement: each start's shift in log abundance
CONVERGED = 1e-4  # a judgement: the most that a further Newton step may be expected to gain
FEWEST_SHARES = 3  # a judgement


@dataclass(frozen=True, eq=False)
class Fit:
    """A maximum-likelihood fit of the abundance model.

    `table` is the parameter table with the fitted `value`, its `se` and whether it is `on_bound`.

    root     R R' is the covariance of the whole vector
    optima   the end point of each start with its objective, best first. Starts in which a sigma collapsed are left
             out, unless that happened in all of them.
    """

    model: AbundanceModel
    observed: Observations
    surface: Surface
    table: pd.DataFrame
    root: Array
    optima: list[tuple[float, Array]]
    converged: bool
    warnings: list[str]

    @property
    def vector(self) -> Array:
        return self.table.value.to_numpy()


def fit_model(river: River, model: AbundanceModel) -> Fit:
    warnings: list[str] = []
    observed = observe(river, model, warnings)
    table = parameter_table(model, observed)
    _require_scale(table, observed)
    if (thin := _years_of_one_size(table, observed)).any():
        table = _with_borrowed_shares(model, observed, table, thin, warnings)
    return _fit(model, observed, table, warnings)


def is_marginal(model: AbundanceModel) -> bool:
    """Whether the sigmas are estimated by marginal likelihood, which year effects always require."""
    return model.sigma_method == "marginal" or model.catch.year_effects or model.dive.year_effects


def _fit(model: AbundanceModel, observed: Observations, table: pd.DataFrame, warnings: list[str]) -> Fit:
    surface, free = Surface.of(table, observed.data), table.free.to_numpy()
    sigmas = free & table.name.isin(SIGMAS).to_numpy()
    held = sigmas & is_marginal(model)
    moving, start = free & ~held, table.value.to_numpy()
    residual_df, sigmas_converged = np.zeros(len(table)), True
    if held.any():
        near = surface.newton(surface.quasi_newton(start, moving), moving)
        start = np.where(held, marginal_sigmas(surface, table, near, held)[0], start)
    optima = _optima(surface, table, start, moving, sigmas)
    vector = optima[0][1]
    if held.any():
        vector, residual_df, sigmas_converged = marginal_sigmas(surface, table, vector, held)

    on_bound = free & surface.on_bound(vector)
    inside = moving & ~on_bound
    root = np.zeros((len(table), inside.sum()))
    root[inside] = inverse_root(surface.curvature(vector, inside))
    se = np.where(held, 1 / np.sqrt(2 * np.maximum(residual_df - 1, 1e-3)), np.linalg.norm(root, axis=1))
    converged = sigmas_converged and surface.newton_step(vector, moving)[1] < CONVERGED
    return Fit(
        model,
        observed,
        surface,
        table.assign(value=vector, se=se, on_bound=on_bound),
        root,
        optima,
        converged,
        warnings,
    )


def _optima(
    surface: Surface, table: pd.DataFrame, start: Array, moving: Mask, sigmas: Mask
) -> list[tuple[float, Array]]:
    """Search from each seeded start, and return the optima found.

    The sigmas are freed last. The likelihood grows without limit as a sigma falls to zero, so a search that ends there
    has not found a true optimum.
    """
    random, abundance = np.random.default_rng(0), (table.name == "log_abundance").to_numpy()
    ends = []
    for level in START_SHIFTS:
        shifted = start + level * abundance + random.normal(0, 0.3, len(start)) * bool(level)
        vector = np.where(moving, np.clip(shifted, surface.low, surface.high), start)
        vector = surface.quasi_newton(surface.quasi_newton(vector, moving & ~sigmas), moving)
        ends.append(surface.newton(vector, moving))
    whole = [end for end in ends if not (sigmas & moving & surface.on_bound(end) & (end < start)).any()]
    losses = [(surface.at(end)[0], end) for end in whole or ends]
    if not (finite := [optimum for optimum in losses if np.isfinite(optimum[0])]):
        raise NotEnoughData("The likelihood cannot be computed. Check [abundance.parameters] and the tables.")
    return sorted(finite, key=lambda optimum: optimum[0])


def _require_scale(table: pd.DataFrame, observed: Observations) -> None:
    rates = table[table.used & table.name.str.match("q_|log_q_|log_alpha_")]
    stated = (~rates.free | (rates.precision > 0)).any()
    if not (stated or observed.has("fence_small", "fence_large").any() or observed.marks.recaptured.any()):
        raise NotEnoughData(
            "Every series is a relative index, so absolute abundance cannot be estimated. Add fence counts or "
            "mark-recapture samples, or give a catchability a fixed value or a prior under [abundance.parameters], "
            "such as q_dive = { mean = 0.57, sd = 0.11 }."
        )


def _years_of_one_size(table: pd.DataFrame, observed: Observations) -> pd.Series:
    """Mark the annual shares of small salmon that have neither data for both sizes nor a prior."""
    small, large = (observed.has(f"catch_{size}", f"fence_{size}", f"dive_{size}") for size in SIZES)
    shares = (table.name == "annual_share_small") & table.free & (table.precision == 0)
    return shares & ~table.year.isin(observed.years[small & large])


def _with_borrowed_shares(
    model: AbundanceModel, observed: Observations, table: pd.DataFrame, thin: pd.Series, warnings: list[str]
) -> pd.DataFrame:
    """Give each of the `thin` shares a prior, from the mean and spread of the other years in a first fit."""
    others = (table.name == "annual_share_small") & table.free & ~thin
    if others.sum() < FEWEST_SHARES:
        raise NotEnoughData(
            f"An annual share of small salmon needs {FEWEST_SHARES} years with a figure for both sizes. Set "
            'share_small = "constant" under [abundance].'
        )

    def with_prior(mean: float, sd: float) -> pd.DataFrame:
        return table.assign(prior_mean=table.prior_mean.mask(thin, mean), precision=table.precision.mask(thin, sd**-2))

    shares = expit(_fit(model, observed, with_prior(0.5, 0.3), []).table.value[others])
    warnings.append(
        f"No series gives both sizes in {listed(table.year[thin])}, so the share of small salmon takes a prior from "
        "the other years."
    )
    return with_prior(shares.mean(), max(shares.std(), 0.01))
