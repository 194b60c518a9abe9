"""The forecast for a season in which the run has failed, and the chance that this is such a season."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit, logit

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.expansion import to_returns
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.contract.model import Model
from forecasts.models.inseason import updated
from forecasts.models.inseason.steps import bayes_update
from forecasts.models.inseason.steps.candidates import Candidates
from forecasts.models.inseason.steps.run_progress import expected_total, progress
from forecasts.models.inseason.steps.timing_and_pace import timing_and_pace
from forecasts.seasons.daily import DailyCounts
from forecasts.stats.student_t import StudentT, log_t_density

# Judgements.
PRIOR_CHANCE = 0.03  # of a failure. Before half-way, it is less in proportion, as a late start is common
TYPICAL_SHARE, SHARE_SD = 0.1, 0.5  # a failed run over the pre-season forecast: its median, and its log SD
LEAST_CHANCE = 0.03  # below this, the model is left out
INDEX_DF = 7  # of the error in the indices' estimate


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """Bayes's rule, with a prior that lies far below the pre-season forecast.

    The other models rely on the run's usual size, so they interpret a tenth of the usual fish as a very late run. This
    model interprets the counts without regard to that size. Its chance is the posterior probability of the failed-run
    prior, against the pre-season forecast.

    Parameters
    ----------
    inputs
        Needs what `updated` needs, or with no census what `index` needs.
    preseason
        Sets the location of both priors.

    References
    ----------
    runcast's own. docs/methods/forecast.md gives an outline.
    """
    quantiles, chances = inputs.cached(_forecast, preseason)
    if not (chances[:, -1] > 0).any():
        raise NotEnoughData(
            Message("The counts show no sign that the run has failed.").coded("no_sign_of_failure", "minor")
        )
    return quantiles


def chance(inputs: ModelInput, preseason: StudentT) -> Array:
    return inputs.cached(_forecast, preseason)[1]


def _forecast(inputs: ModelInput, preseason: StudentT) -> tuple[Array, Array]:
    census = inputs.table.census
    if inputs.table.indices and (census is None or inputs.days_at(census).max() < 0):
        return _from_indices(inputs, preseason)
    ready, census = inputs.cached(updated.is_ready), inputs.census()
    expected = inputs.cached(expected_total, preseason, census)
    count, passed = census.to_date(inputs.days_at(census))[..., None], _passed(inputs, [census])
    usual_total = np.expm1(_on_grid(expected.loc))
    # A count below that of a typical failure is judged as one, so that fewer fish can never make a failure less likely.
    added = (usual_total * passed[..., None] * TYPICAL_SHARE - count).clip(0)
    run, counts = Candidates.above(count + added, usual_total), inputs.cached(timing_and_pace, preseason, census)
    log_likelihood = counts.log_likelihood_of(run, added / passed[..., None].clip(1e-9))
    log_posterior, chances = _against_the_usual(run, log_likelihood, expected, ready * passed)
    remaining = (np.expm1(run.quantiles(log_posterior, inputs.z)) - run.count).clip(0)
    # Half of the fish to come then shrink with the count, and half may still be on their way.
    log_total = np.log1p(count + remaining * (1 + count / run.count.clip(1e-9)) / 2)
    return to_returns(inputs, np.where(ready[..., None], log_total, np.nan)), chances


def _from_indices(inputs: ModelInput, preseason: StudentT) -> tuple[Array, Array]:
    """The failed-run forecast and its chance with no census. The likelihood is the indices' joint estimate."""
    sites = bayes_update.without_prior(inputs, bayes_update.site_estimates(inputs, inputs.table.indices))
    ready = ~np.isnan(sites.loc + preseason.loc)
    run = Candidates.above(np.zeros((*ready.shape, 1)), np.expm1(_on_grid(preseason.loc)))
    passed = _passed(inputs, inputs.table.indices)
    miss = (run.log_total - _on_grid(sites.loc)) / _on_grid(sites.scale).clip(1e-3)
    log_posterior, chances = _against_the_usual(run, log_t_density(miss, INDEX_DF), preseason, ready * passed)
    return np.where(ready[..., None], run.quantiles(log_posterior, inputs.z), np.nan), chances


def _passed(inputs: ModelInput, sites: Sequence[DailyCounts]) -> Array:
    """The share of the run (day, season) that has usually passed, at the site where that share is largest."""
    return np.max([inputs.cached(progress, site).usual_share for site in sites], axis=0)


def _against_the_usual(
    run: Candidates, log_likelihood: Array, expected: StudentT, passed: Array
) -> tuple[Array, Array]:
    """The log posterior (day, season, candidate) of a failed run, and the chance (day, season) of one."""

    def log_posterior(loc: Array, sd: Array | float) -> Array:
        return log_likelihood + run.log_spacing - ((run.log_total - loc) / sd) ** 2 / 2 - np.log(sd)

    loc = _on_grid(expected.loc)
    failed, usual = (
        log_posterior(loc + np.log(TYPICAL_SHARE), SHARE_SD),
        log_posterior(loc, _on_grid(expected.scale).clip(0.1)),
    )
    prior = PRIOR_CHANCE * np.minimum(2 * passed, 1)
    chances = expit(logit(prior) + np.logaddexp.reduce(failed, axis=-1) - np.logaddexp.reduce(usual, axis=-1))
    # The least chance is taken off, so that the forecast does not jump when the model comes in.
    return failed, ((chances - LEAST_CHANCE) / (1 - LEAST_CHANCE)).clip(0)


def _on_grid(values: Array) -> Array:
    return np.nan_to_num(values, nan=1)[..., None]


MODEL = Model(
    name="failed_run",
    label=Bilingual("A failed run", "Effondrement de la montaison"),
    stage="inseason",
    prior_weight=PRIOR_CHANCE,
    predict=predict,
    chance=chance,
)
