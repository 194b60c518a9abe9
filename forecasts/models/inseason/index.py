"""The forecast from the other data, updated by the index sites (traps and camps) that have reported."""

from contextlib import suppress

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.contract.model import Model
from forecasts.models.inseason import remaining_run, updated
from forecasts.models.inseason.steps import bayes_update
from forecasts.stats.scores import reported_quantiles
from forecasts.stats.student_t import StudentT


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """log R = w0 x prior + the sum of w x each index's own estimate, weighted by generalised least squares.

    Where a census has reported, the prior is the mean of `updated` and `remaining_run`. Otherwise it is the
    pre-season forecast.

    Parameters
    ----------
    inputs
        Needs an index site with counts and returns in one earlier season.
    preseason
        The pooled pre-season forecast.

    References
    ----------
    Staton and Catalano (doi:10.1139/cjfas-2018-0176) update a prior by an index in a similar way; see `bayes_update`.
    """
    if not inputs.table.indices:
        message = Message("This model needs counts from an index site, such as a trap or a camp.")
        raise NotEnoughData(message.coded("needs_index", "minor"))
    estimates = bayes_update.site_estimates(inputs, inputs.table.indices)
    return bayes_update.update(inputs, _without_indices(inputs, preseason), estimates)


def _without_indices(inputs: ModelInput, preseason: StudentT) -> StudentT:
    try:
        quantiles = remaining_run.predict(inputs, preseason)
    except NotEnoughData:
        return preseason
    with suppress(NotEnoughData):  # until the run has begun
        both = (quantiles + updated.predict(inputs, preseason)) / 2
        quantiles = np.where(np.isnan(both), quantiles, both)
    census = StudentT.from_quantiles(reported_quantiles(quantiles, inputs.z))
    absent = np.isnan(census.loc)
    loc, scale = np.where(absent, preseason.loc, census.loc), np.where(absent, preseason.scale, census.scale)
    return StudentT(loc, scale, census.df)


MODEL = Model(
    name="index",
    label=Bilingual("Index sites", "Sites indicateurs"),
    stage="inseason",
    prior_weight=2.0,  # a judgement
    predict=predict,
)
